//! Arrays of binary numbers, and unpacking them within a bound.

use crate::Error;
use std::io::Read;

/// The most numbers in a grid or a model, positions included: 2 GiB.
pub const MAX_VALUES: usize = 1 << 28;

pub fn invalid(cause: impl Into<String>) -> Error {
    Error::Invalid(cause.into())
}

/// The product of some counts, if it is within the limit.
pub fn count_of(counts: impl IntoIterator<Item = usize>) -> Result<usize, Error> {
    let product = counts.into_iter().try_fold(1, usize::checked_mul);
    let too_many = || invalid(format!("the data are past the limit of {MAX_VALUES} numbers"));
    product.filter(|&product| product <= MAX_VALUES).ok_or_else(too_many)
}

/// Exactly `length` bytes. Memory grows only with those that really come.
pub fn unpack(from: impl Read, length: usize) -> Result<Vec<u8>, Error> {
    let (mut bytes, mut from) = (Vec::new(), from.take(length as u64));
    let damaged = |error| invalid(format!("the compressed data are damaged: {error}"));
    from.read_to_end(&mut bytes).map_err(damaged)?;
    if bytes.len() < length {
        return Err(invalid(format!(
            "the file is cut short: {length} bytes of data should follow"
        )));
    }
    // A stream checks its sum when it is read to its end.
    from.into_inner().read(&mut [0]).map(drop).map_err(damaged)?;
    Ok(bytes)
}

/// How one number is stored.
#[derive(Clone, Copy)]
pub struct Element {
    /// `i`, `u` or `f`, as in NumPy.
    kind: char,
    pub size: usize,
    big_endian: bool,
}

impl Element {
    pub fn new(kind: char, size: usize, big_endian: bool) -> Option<Self> {
        let is_known = matches!((kind, size), ('i' | 'u', 1 | 2 | 4 | 8) | ('f', 2 | 4 | 8));
        is_known.then_some(Self { kind, size, big_endian })
    }

    /// The number that these `size` bytes hold.
    pub fn value(self, bytes: &[u8]) -> f64 {
        let push = |bits: u64, &byte: &u8| bits << 8 | u64::from(byte);
        let bits = if self.big_endian {
            bytes.iter().fold(0, push)
        } else {
            bytes.iter().rev().fold(0, push)
        };
        match (self.kind, self.size) {
            ('f', 8) => f64::from_bits(bits),
            ('f', 4) => f32::from_bits(bits as u32).into(),
            ('f', _) => half_precision(bits),
            ('u', _) => bits as f64,
            (_, size) => ((bits << (64 - 8 * size)) as i64 >> (64 - 8 * size)) as f64,
        }
    }

    pub fn read(self, from: impl Read, count: usize) -> Result<Vec<f64>, Error> {
        let bytes = unpack(from, count_of([count])? * self.size)?;
        Ok(bytes.chunks(self.size).map(|bytes| self.value(bytes)).collect())
    }

    /// Numbers apart by spaces or commas, as near as this element can hold them.
    pub fn parse(self, text: &str, count: usize) -> Result<Vec<f64>, Error> {
        let words = text.split(|c: char| c.is_whitespace() || c == ',').filter(|w| !w.is_empty());
        let number = |word: &str| {
            let is_single = (self.kind, self.size) == ('f', 4);
            let number = if is_single { word.parse::<f32>().map(f64::from) } else { word.parse() };
            number.map_err(|_| invalid(format!("\"{word:.24}\" is not a number")))
        };
        let numbers = words.take(count).map(number).collect::<Result<Vec<f64>, _>>()?;
        match numbers.len() == count {
            true => Ok(numbers),
            false => Err(invalid(format!("the file is cut short: {count} numbers should follow"))),
        }
    }
}

fn half_precision(bits: u64) -> f64 {
    let fraction = (bits & 0x3ff) as f64 / 1024.0;
    let size = match bits >> 10 & 31 {
        0 => fraction * 2f64.powi(-14),
        31 if fraction == 0.0 => f64::INFINITY,
        31 => f64::NAN,
        exponent => (1.0 + fraction) * 2f64.powi(exponent as i32 - 15),
    };
    if bits >> 15 == 1 { -size } else { size }
}

/// The values of an array whose axes, the fastest first, are taken in another `order`.
pub fn transposed(values: &[f64], shape: &[usize], order: &[usize]) -> Vec<f64> {
    let steps: Vec<_> =
        order.iter().map(|&a| (shape[a], shape[..a].iter().product::<usize>())).collect();
    let source = |at: usize| {
        steps.iter().fold((at, 0), |(rest, from), (n, step)| (rest / n, from + rest % n * step)).1
    };
    (0..values.len()).map(|at| values[source(at)]).collect()
}
