//! The normal equations of a small least squares problem, whose rows reach only a few columns back.

/// `JᵀJ x = -Jᵀr`, of which the lower triangle is kept.
#[derive(Clone, Default)]
pub struct NormalEquations {
    matrix: Vec<f64>,
    /// Each row's first column that is not zero. Cholesky's method fills in nothing before it.
    first: Vec<usize>,
    /// `-Jᵀr`, and after solving the step.
    pub right: Vec<f64>,
}

impl NormalEquations {
    pub fn reset(&mut self, count: usize) {
        self.matrix.clear();
        self.matrix.resize(count * count, 0.0);
        self.first.clear();
        self.first.extend(0..count);
        self.right.clear();
        self.right.resize(count, 0.0);
    }

    /// Adds to an entry and to its mirror image.
    #[inline]
    pub fn add(&mut self, row: usize, column: usize, value: f64) {
        let (row, column) = (row.max(column), row.min(column));
        self.matrix[row * self.first.len() + column] += value;
        self.first[row] = self.first[row].min(column);
    }

    /// Solves with the diagonal raised by this share of itself. An unknown that
    /// nothing depends on stays.
    pub fn solve(&mut self, damping: f64) {
        let Self { matrix, first, right } = self;
        let count = first.len();
        for row in 0..count {
            for column in first[row]..=row {
                let shared = first[row].max(first[column])..column;
                let known: f64 =
                    shared.map(|k| matrix[row * count + k] * matrix[column * count + k]).sum();
                let entry = matrix[row * count + column];
                matrix[row * count + column] = match entry * (1.0 + damping) - known {
                    _ if column < row => (entry - known) / matrix[column * count + column],
                    pivot if pivot > 0.0 => pivot.sqrt(),
                    _ => f64::INFINITY,
                };
            }
            let known: f64 = (first[row]..row).map(|k| matrix[row * count + k] * right[k]).sum();
            right[row] = (right[row] - known) / matrix[row * count + row];
        }
        for row in (0..count).rev() {
            right[row] /= matrix[row * count + row];
            (first[row]..row).for_each(|k| right[k] -= matrix[row * count + k] * right[row]);
        }
    }
}
