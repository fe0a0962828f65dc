//! Lists of different lengths in one allocation, as in a compressed sparse row matrix.

/// A list of items for each key below a bound, in one allocation.
pub struct Jagged<T> {
    starts: Vec<u32>,
    items: Vec<T>,
}

impl<T: Copy + Default> Jagged<T> {
    /// Each list keeps the order of `entries`.
    pub fn new(keys: usize, entries: impl Iterator<Item = (u32, T)> + Clone) -> Self {
        let mut starts = vec![0; keys + 2];
        entries.clone().for_each(|(key, _)| starts[key as usize + 2] += 1);
        for key in 2..starts.len() {
            starts[key] += starts[key - 1];
        }
        let mut items = vec![T::default(); starts[keys + 1] as usize];
        entries.for_each(|(key, item)| {
            items[starts[key as usize + 1] as usize] = item;
            starts[key as usize + 1] += 1;
        });
        starts.pop();
        Self { starts, items }
    }

    pub fn single(items: Vec<T>) -> Self {
        Self { starts: vec![0, items.len() as u32], items }
    }

    #[inline]
    pub fn get(&self, key: u32) -> &[T] {
        &self.items[self.starts[key as usize] as usize..self.starts[key as usize + 1] as usize]
    }

    pub fn lists(&self) -> impl Iterator<Item = &[T]> {
        (0..self.starts.len() as u32 - 1).map(|key| self.get(key))
    }

    pub fn sorted(mut self) -> Self
    where
        T: Ord,
    {
        for ends in self.starts.windows(2) {
            self.items[ends[0] as usize..ends[1] as usize].sort_unstable();
        }
        self
    }
}
