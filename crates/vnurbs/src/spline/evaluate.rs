//! Values and derivatives at points, by the general path or the tuned one.

use crate::error::{MAX_VALUES, bounded_product, require};
use crate::index::{self, Index, MAX_PARAMETERS};
use crate::spline::axis::MAX_DEGREE;
use crate::spline::jet::{
    EVERYWHERE, Order, Patch, add_scaled, derivatives_along, divide_by_weight,
};
use crate::spline::kernel;
use crate::{Error, Volume};
use geom_core::parallel;

/// Points of a batch that one thread takes at a time.
const CHUNK: usize = 1 << 15;

/// A net of more numbers than this, 512 KiB, is taken not to fit a core's own cache.
const CACHED: usize = 1 << 16;

impl Volume {
    /// The attributes at a point; NaN for one that is [masked](Self::with_mask) there.
    ///
    /// # Errors
    ///
    /// [`Error::Outside`] for a point outside the domain by more than 1e-12 of its size.
    pub fn evaluate(&self, point: &[f64]) -> Result<Vec<f64>, Error> {
        let mut values = vec![0.0; self.attributes().len()];
        self.evaluate_into(point, Order::Value, &mut values).map(|()| values)
    }

    /// Writes the rows of `order` at a point to `out`.
    ///
    /// With two or three parameters, degrees up to 3 and fewer than 32 attributes, values and first
    /// derivatives take vector instructions and allocate nothing.
    ///
    /// # Errors
    ///
    /// As [`evaluate`](Self::evaluate), and if `point` or `out` has the wrong length.
    pub fn evaluate_into(&self, point: &[f64], order: Order, out: &mut [f64]) -> Result<(), Error> {
        let (n, wanted) = (self.axes.len(), order.rows(self.axes.len()) * self.attributes().len());
        require!(Mismatch, point.len() == n, "the model has {n} parameters, not {}", point.len());
        require!(
            Mismatch,
            out.len() == wanted,
            "the result has {wanted} numbers, not {}",
            out.len()
        );
        self.check_inside(point)?;
        self.fill(point, order, &EVERYWHERE, out);
        self.blank(point, out);
        Ok(())
    }

    /// The rows of `order` for each of `points`, which follow each other in one list, in parallel.
    ///
    /// # Errors
    ///
    /// [`Error::Outside`] names the first point that is outside.
    pub fn evaluate_batch(&self, points: &[f64], order: Order) -> Result<Vec<f64>, Error> {
        let (n, size) = (self.axes.len(), order.rows(self.axes.len()) * self.attributes().len());
        require!(Mismatch, points.len().is_multiple_of(n), "each point needs {n} parameters");
        self.check_inside(points)?;
        let mut out = vec![0.0; bounded_product([points.len() / n, size], MAX_VALUES, "results")?];
        parallel::fill(&mut out, CHUNK * size, &|chunk, out| {
            let points = &points[chunk * CHUNK * n..][..out.len() / size * n];
            if n > 1 && self.net.len() > CACHED && points.len() >= n * CHUNK / 8 {
                self.fill_by_region(points, order, out);
            } else {
                self.fill(points, order, &EVERYWHERE, out);
            }
            self.blank(points, out);
        });
        Ok(out)
    }

    /// Takes the points by regions of the last two axes, so that a region's controls are fetched once.
    fn fill_by_region(&self, points: &[f64], order: Order, out: &mut [f64]) {
        const SIDE: usize = 16;
        const GROUP: usize = 64;
        let (n, size) = (self.axes.len(), order.rows(self.axes.len()) * self.attributes().len());
        let scales = [n - 2, n - 1].map(|a| (a, (SIDE << 24) / self.axes[a].spans.len()));
        let mut regions: Vec<Vec<usize>> = vec![Vec::new(); SIDE * SIDE];
        for (at, point) in points.chunks_exact(n).enumerate() {
            let [across, up] = scales.map(|(a, scale)| (self.axes[a].find(point[a]) * scale) >> 24);
            regions[across + SIDE * up].push(at);
        }
        let (mut gathered, mut results) = (vec![0.0; GROUP * n], vec![0.0; GROUP * size]);
        for group in regions.concat().chunks(GROUP) {
            for (to, &at) in gathered.chunks_exact_mut(n).zip(group) {
                to.copy_from_slice(&points[at * n..][..n]);
            }
            let results = &mut results[..group.len() * size];
            self.fill(&gathered[..group.len() * n], order, &EVERYWHERE, results);
            for (from, &at) in results.chunks_exact(size).zip(group) {
                out[at * size..][..size].copy_from_slice(from);
            }
        }
    }

    fn check_inside(&self, points: &[f64]) -> Result<(), Error> {
        // Nearly always all are inside, which a loop without an exit sees quickest, on vectors.
        const GROUP: usize = 64;
        if points.len() > GROUP * self.axes.len() {
            let end = |end: usize| self.axes.iter().map(|a| a.domain()[end]).collect::<Vec<_>>();
            let [low, high] = [0, 1].map(|at| end(at).repeat(GROUP));
            let all_inside = |group: &[f64]| {
                let bounded = group.iter().zip(&low).zip(&high);
                bounded.fold(true, |all, ((t, low), high)| all & (t >= low) & (t <= high))
            };
            if points.chunks(low.len()).all(all_inside) {
                return Ok(());
            }
        }
        for (point, parameters) in points.chunks(self.axes.len()).enumerate() {
            for (axis, (along, &value)) in self.axes.iter().zip(parameters).enumerate() {
                if !along.contains(value) {
                    return Err(Error::Outside { point, axis, value, domain: along.domain() });
                }
            }
        }
        Ok(())
    }

    /// Evaluates points that are not checked.
    #[inline]
    pub(crate) fn fill(&self, points: &[f64], order: Order, patch: &Patch, out: &mut [f64]) {
        if kernel::suits(self, order) {
            return kernel::fill(self, points, order, patch, out);
        }
        self.fill_generally(points, order, patch, out);
    }

    /// The first attribute at a point that is not checked, of a volume that has no other.
    pub(crate) fn scalar(&self, point: &[f64]) -> f64 {
        let mut value = [0.0];
        self.fill(&point[..self.axes.len()], Order::Value, &EVERYWHERE, &mut value);
        value[0]
    }

    /// Any degree and any number of parameters, straight from the definition.
    fn fill_generally(&self, points: &[f64], order: Order, patch: &Patch, out: &mut [f64]) {
        let (n, width, deepest) = (self.axes.len(), self.width, order as usize);
        let orders: Vec<usize> = self.axes.iter().map(|axis| axis.degree() + 1).collect();
        let along = |row| std::array::from_fn(|axis| derivatives_along(row, axis, n));
        let rows: Vec<Index> = (0..order.rows(n)).map(along).collect();
        let mut basis = [[[0.0; MAX_DEGREE + 1]; 3]; MAX_PARAMETERS];
        let (mut line, mut sums) = (vec![0.0; 3 * width], vec![0.0; rows.len() * width]);
        let results = out.chunks_mut(rows.len() * self.attributes().len());
        for (point, out) in points.chunks(n).zip(results) {
            let mut base = 0;
            for (a, axis) in self.axes.iter().enumerate() {
                let span = patch.map_or_else(|| axis.find(point[a]), |cell| cell[a]);
                (0..=deepest).for_each(|d| axis.basis(span, point[a], d, &mut basis[a][d]));
                base += axis.spans[span].first * self.steps[a];
            }
            sums.fill(0.0);
            for at in index::all(&orders[1..]) {
                let controls = &self.net[base + index::flatten(&at, &self.steps[1..])..];
                for (line, weights) in line.chunks_mut(width).zip(&basis[0][..=deepest]) {
                    line.fill(0.0);
                    for (&weight, control) in
                        weights[..orders[0]].iter().zip(controls.chunks(width))
                    {
                        add_scaled(line, weight, control);
                    }
                }
                for (sum, row) in sums.chunks_mut(width).zip(&rows) {
                    let weight = (1..n).map(|a| basis[a][row[a]][at[a - 1]]).product();
                    add_scaled(sum, weight, &line[row[0] * width..]);
                }
            }
            match self.is_rational() {
                true => divide_by_weight(&sums, width, n, out),
                false => out.copy_from_slice(&sums),
            }
        }
    }
}
