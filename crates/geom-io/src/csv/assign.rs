//! Choosing the columns of coordinates under a header that may not name them exactly.

use super::Table;
use crate::{Error, Parsed};

/// The words of a column's name in lower case: `seed_x`, `Seed X (mm)` and `seedX` all hold `x`.
pub(super) fn words(name: &str) -> Vec<String> {
    let (mut spaced, mut before) = (String::new(), ' ');
    for c in name.chars() {
        if before.is_lowercase() && c.is_uppercase() || before.is_numeric() != c.is_numeric() {
            spaced.push(' ');
        }
        spaced.extend(c.to_lowercase());
        before = c;
    }
    spaced.split(|c: char| !c.is_alphanumeric()).filter(|w| !w.is_empty()).map(From::from).collect()
}

impl Table {
    /// A column for each of `names`, with a warning wherever the header leaves a doubt.
    ///
    /// A column is found by its name, or else by a word of its name, as `x` in `seed_x`; x, y
    /// and z are also ParaView's `Points:0` to `Points:2`. Names that
    /// are still without one take the other columns of numbers in order.
    ///
    /// ```
    /// let table = geom_io::csv::read(b"depth,y,east x\n3,2,1\n")?.value;
    /// let found = table.assign(&["x", "y", "z"])?;
    /// assert_eq!((found.value, found.warnings.len()), (vec![2, 1, 0], 1));
    /// # Ok::<(), geom_io::Error>(())
    /// ```
    pub fn assign(&self, names: &[impl AsRef<str>]) -> Result<Parsed<Vec<usize>>, Error> {
        let names: Vec<&str> = names.iter().map(AsRef::as_ref).collect();
        let Some(header) = self.names() else { return self.require(&names).map(Parsed::new) };
        let position = |name: &str| {
            self.column(&format!("Points:{}", ["x", "y", "z"].iter().position(|n| *n == name)?))
        };
        let mut found: Vec<_> =
            names.iter().map(|name| self.column(name).or_else(|| position(name))).collect();
        let mut numeric = self.numeric_columns();
        // An unnamed first column is the row number that data frames write.
        if numeric.len() > names.len() && header[0].is_empty() {
            numeric.retain(|&column| column > 0);
        }
        let mut is_sure = !found.contains(&None);
        let holds =
            |column: usize, name: &str| words(&header[column]).contains(&name.to_lowercase());
        // Where the first columns hold none of the names, a later `velocity_x` is no coordinate.
        let by_words = numeric.iter().take(names.len()).any(|&c| names.iter().any(|n| holds(c, n)));
        for (at, name) in names.iter().enumerate().filter(|_| by_words) {
            let is_free = |column: &usize| !found.contains(&Some(*column));
            found[at] =
                found[at].or(numeric.iter().copied().filter(is_free).find(|&c| holds(c, name)));
        }
        is_sure |= !found.contains(&None) && numeric.len() == names.len();
        let mut others = numeric.iter().copied().filter(|column| !found.contains(&Some(*column)));
        let columns: Option<Vec<usize>> =
            found.iter().map(|c| c.or_else(|| others.next())).collect();
        let (wanted, listed) = (names.join(", "), |columns: &[usize]| {
            columns.iter().map(|&column| &header[column][..]).collect::<Vec<_>>().join(", ")
        });
        let too_few = || Error::Invalid(format!("too few columns of numbers; expected {wanted}"));
        let mut parsed = Parsed::new(columns.ok_or_else(too_few)?);
        if !is_sure {
            let taken = listed(&parsed.value);
            parsed
                .warnings
                .push(format!("took the columns {taken} for {wanted}; name them so to be sure"));
        }
        Ok(parsed)
    }
}
