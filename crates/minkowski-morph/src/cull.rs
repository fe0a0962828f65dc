//! Cells that are surely inside a sum, so that the fill need not see what happens there.
//!
//! Nearly all of a large convolution lies deep inside. The inner cells of each operand are moved
//! to boundary points of the other; cycles take shortcuts through the cells so covered, and the
//! covered cells are united with the fill.

use crate::region::Region;
use crate::ring::{bounds, edges};
use geom_core::{DVec2, Shape};

/// Cells this near an edge, in cells, count as cut by it. It covers all rounding.
const MARGIN: f64 = 1e-6;

/// Rows of bits, one a cell.
struct Raster {
    words_per_row: usize,
    words: Vec<u64>,
}

impl Raster {
    fn new(columns: usize, rows: usize) -> Self {
        let words_per_row = columns.div_ceil(64);
        Self { words_per_row, words: vec![0; words_per_row * rows] }
    }

    fn word(&mut self, x: usize, y: usize) -> &mut u64 {
        &mut self.words[y * self.words_per_row + x / 64]
    }

    fn get(&self, x: usize, y: usize) -> bool {
        self.words[y * self.words_per_row + x / 64] >> (x % 64) & 1 == 1
    }

    /// The cells that are set, row by row.
    fn cells(&self) -> impl Iterator<Item = (usize, usize)> + '_ {
        self.words.iter().enumerate().flat_map(move |(index, &word)| {
            let rests = std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)));
            let (x, y) = (index % self.words_per_row * 64, index / self.words_per_row);
            rests.take_while(|&rest| rest != 0).map(move |r| (x + r.trailing_zeros() as usize, y))
        })
    }

    /// The words with every cell moved right by `cells`. Rows must have that much room.
    fn shifted(words: &[u64], cells: usize, out: &mut Vec<u64>) {
        let bits = cells % 64;
        out.clear();
        out.resize(cells / 64, 0);
        out.extend(words.first().map(|word| word << bits));
        out.extend(words.windows(2).map(|pair| pair[1] << bits | pair[0] >> 1 >> (63 - bits)));
        out.truncate(words.len());
    }
}

/// The cells that a sum covers.
pub struct Cover {
    low: DVec2,
    cell: DVec2,
    /// The number of cells along each side.
    side: usize,
    covered: Raster,
    /// The number of covered cells below and to the left of each corner.
    totals: Vec<u32>,
    /// How many words were marked.
    marks: usize,
}

impl Cover {
    /// Covers the sum of two shapes on the grid with about `resolution` cells along each side.
    pub fn new(a: &Region, b: &Region, resolution: usize) -> Self {
        let ([a_low, a_high], [b_low, b_high]) = (bounds(a.points()), bounds(b.points()));
        // A border of free cells stays on every side.
        let cell = ((a_high - a_low + b_high - b_low + 1.0) / (resolution - 3) as f64).ceil();
        let mut covered = Raster::new(resolution, resolution);
        let (mut moved, mut marks) = (Vec::new(), 0);
        for (body, body_low, path, path_low) in [(a, a_low, b, b_low), (b, b_low, a, a_low)] {
            let blocks =
                inner_blocks(&body.area.map(|point| (point - body_low) / cell), resolution);
            let path = path.rings().flat_map(edges).map(|ends| ends.map(|p| (p - path_low) / cell));
            let Some(last) = blocks.iter().rposition(|&word| word != 0) else { continue };
            let blocks = &blocks[..(last + 1).next_multiple_of(covered.words_per_row)];
            let mut column = usize::MAX;
            for (y, x) in boundary_cells_by_column(path, resolution).cells() {
                if x != column {
                    Raster::shifted(blocks, x, &mut moved);
                    column = x;
                }
                let rows = &mut covered.words[y * covered.words_per_row..];
                rows.iter_mut().zip(&moved).for_each(|(word, moved)| *word |= moved);
                marks += moved.len();
            }
        }
        let mut totals = vec![0; (resolution + 1) * (resolution + 1)];
        for (y, words) in covered.words.chunks(covered.words_per_row).enumerate() {
            let (below, row) = totals[y * (resolution + 1)..].split_at_mut(resolution + 1);
            let mut in_row = 0;
            for (x, (total, below)) in row[1..].iter_mut().zip(&below[1..]).enumerate() {
                in_row += (words[x / 64] >> (x % 64) & 1) as u32;
                *total = below + in_row;
            }
        }
        Self { low: a_low + b_low, cell, side: resolution, covered, totals, marks }
    }

    /// The height of all the cells together.
    pub fn height(&self) -> f64 {
        self.cell.y * self.side as f64
    }

    /// About how long this took to make.
    pub fn nanoseconds(&self) -> f64 {
        (self.marks / 4 + self.totals.len()) as f64
    }

    /// The cell of a point of the sum.
    #[inline]
    pub fn cell_of(&self, point: DVec2) -> [u32; 2] {
        ((point - self.low) / self.cell).to_array().map(|place| place as u32)
    }

    /// Whether the box around three cells is all covered.
    #[inline]
    pub fn covers(&self, [a, b, c]: [[u32; 2]; 3]) -> bool {
        let low = |axis: usize| a[axis].min(b[axis]).min(c[axis]);
        let high = |axis: usize| a[axis].max(b[axis]).max(c[axis]) + 1;
        let (left, right, bottom, top) = (low(0), high(0), low(1), high(1));
        let total = |x: u32, y: u32| self.totals[y as usize * (self.side + 1) + x as usize];
        total(right, top) + total(left, bottom) - total(left, top) - total(right, bottom)
            == (right - left) * (top - bottom)
    }

    /// The rings around the covered cells.
    pub fn outlines(&self) -> Vec<Vec<DVec2>> {
        // Headings, counter-clockwise from east, and the cell ahead on the left of a corner.
        const HEADINGS: [[isize; 2]; 4] = [[1, 0], [0, 1], [-1, 0], [0, -1]];
        const AHEAD_LEFT: [[isize; 2]; 4] = [[0, 0], [-1, 0], [-1, -1], [0, -1]];
        let moved =
            |at: [usize; 2], by: [isize; 2]| [0, 1].map(|k| at[k].wrapping_add_signed(by[k]));
        let covered = |[x, y]: [usize; 2]| self.covered.get(x, y);
        let Raster { words_per_row, words } = &self.covered;
        let below = std::iter::repeat_n(&0, *words_per_row).chain(words);
        let bottoms = words.iter().zip(below).map(|(word, below)| word & !below).collect();
        let bottoms = Raster { words_per_row: *words_per_row, words: bottoms };
        let mut walked = Raster::new(self.side, self.side);
        let mut rings = Vec::new();
        for (x, y) in bottoms.cells() {
            let (mut at, mut heading, mut ring) = ([x, y], 0, Vec::new());
            while heading != 0 || !walked.get(at[0], at[1]) {
                if heading == 0 {
                    *walked.word(at[0], at[1]) |= 1 << (at[0] % 64);
                }
                at = moved(at, HEADINGS[heading]);
                let right = (heading + 3) % 4;
                if !covered(moved(at, AHEAD_LEFT[heading])) {
                    heading = (heading + 1) % 4;
                } else if covered(moved(at, AHEAD_LEFT[right])) {
                    heading = right;
                } else {
                    continue;
                }
                ring.push(self.low + DVec2::new(at[0] as f64, at[1] as f64) * self.cell);
            }
            rings.extend((!ring.is_empty()).then_some(ring));
        }
        rings
    }
}

/// The cells that, with their three neighbours below and to the left, lie wholly inside `shape`.
/// Moved by any point of cell `c`, such a block still holds its own cell moved by `c`.
fn inner_blocks(shape: &Shape, side: usize) -> Vec<u64> {
    let (mut cut, mut inside) = (Raster::new(side, side), Raster::new(side, side));
    for [from, to] in shape.rings().flat_map(edges) {
        let [low, high] = bounds([from, to]);
        let slope = (to.x - from.x) / (to.y - from.y);
        let x_at = |y: f64| (from.x + (y - from.y) * slope).clamp(low.x, high.x);
        for y in (low.y - MARGIN) as usize..=(high.y + MARGIN) as usize {
            let (bottom, middle) = (y as f64, y as f64 + 0.5);
            let ends = match low.y < high.y {
                true => [x_at(bottom - 2.0 * MARGIN), x_at(bottom + 1.0 + 2.0 * MARGIN)],
                false => [low.x, high.x],
            };
            let (left, right) = (ends[0].min(ends[1]) - MARGIN, ends[0].max(ends[1]) + MARGIN);
            (left as usize..=right as usize).for_each(|x| *cut.word(x, y) |= 1 << (x % 64));
            if low.y <= middle && middle < high.y {
                let x = x_at(middle) as usize;
                *inside.word(x, y) ^= 1 << (x % 64);
            }
        }
    }
    // A cell is inside after an odd number of crossings; every row holds an even number.
    let mut odd = 0u64;
    for (word, cut) in inside.words.iter_mut().zip(&cut.words) {
        let parity = [1, 2, 4, 8, 16, 32].iter().fold(*word, |bits, by| bits ^ bits << by) ^ odd;
        odd = 0u64.wrapping_sub(parity >> 63);
        *word = parity & !cut;
    }
    let mut pairs = Vec::new();
    Raster::shifted(&inside.words, 1, &mut pairs);
    pairs.iter_mut().zip(&inside.words).for_each(|(pair, word)| *pair &= word);
    let below = std::iter::repeat_n(&0, inside.words_per_row).chain(&pairs);
    pairs.iter().zip(below).map(|(pair, below)| pair & below).collect()
}

/// Cells that hold a point of the boundary, with x and y swapped.
fn boundary_cells_by_column(boundary: impl Iterator<Item = [DVec2; 2]>, side: usize) -> Raster {
    let mut cells = Raster::new(side, side);
    for [from, to] in boundary {
        let samples = (to - from).abs().max_element() as usize + 1;
        let stride = (to - from) / samples as f64;
        for point in (0..samples).map(|sample| from + stride * sample as f64) {
            *cells.word(point.y as usize, point.x as usize) |= 1 << (point.y as usize % 64);
        }
    }
    cells
}
