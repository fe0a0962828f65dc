//! Indices into arrays of any dimension, with the first axis fastest.

/// The most parameters that a model may have.
pub const MAX_PARAMETERS: usize = 8;

/// One number an axis; those past the last axis are 0.
pub type Index = [usize; MAX_PARAMETERS];

/// The step in the flat array along each axis.
pub fn strides(shape: &[usize]) -> Index {
    let (mut strides, mut step) = (Index::default(), 1);
    for (stride, count) in strides.iter_mut().zip(shape) {
        *stride = step;
        step *= count;
    }
    strides
}

pub fn flatten(index: &[usize], strides: &[usize]) -> usize {
    index.iter().zip(strides).map(|(at, stride)| at * stride).sum()
}

pub fn unflatten(mut flat: usize, shape: &[usize]) -> Index {
    let mut index = Index::default();
    for (at, count) in index.iter_mut().zip(shape) {
        (*at, flat) = (flat % count, flat / count);
    }
    index
}

/// Every index of an array, in the order in which it is stored.
pub fn all(shape: &[usize]) -> impl Iterator<Item = Index> + use<> {
    let mut counts = [1; MAX_PARAMETERS];
    counts[..shape.len()].copy_from_slice(shape);
    let mut next = Index::default();
    (0..counts.iter().product()).map(move |_: usize| {
        let current = next;
        for (at, count) in next.iter_mut().zip(counts) {
            *at += 1;
            if *at < count {
                break;
            }
            *at = 0;
        }
        current
    })
}

/// The first three numbers of `values`, filled up with `fill`.
pub fn three<T: Copy>(values: &[T], fill: T) -> [T; 3] {
    [0, 1, 2].map(|at| values.get(at).copied().unwrap_or(fill))
}

/// Every combination of one number from each line, the first line fastest, in one list.
pub fn lattice_points(lines: &[Vec<f64>]) -> Vec<f64> {
    let places = all(&lines.iter().map(Vec::len).collect::<Vec<_>>());
    places.flat_map(|at| lines.iter().zip(at).map(|(line, at)| line[at])).collect()
}
