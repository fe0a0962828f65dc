//! The words of a `.vnurbs` file: counts, names, and arrays of numbers that lose no bit.

use super::range_coder;
use crate::Error;
use crate::volume::packed::{count_of, invalid, unpack};
use std::io::Write;

/// An array is stored as multiples of a step only if those stay below this, so that their
/// differences along eight axes still fit 64 bits.
const MAX_MULTIPLE: f64 = (1u64 << 46) as f64;

/// The codings: each number's 64 bits, or multiples of a step.
const BITS: usize = 0;
const MULTIPLES: usize = 1;

/// The greatest number of which all are whole multiples, if those are not too many. Euclid's
/// remainders are exact in floating point.
fn common_step(values: &[f64]) -> Option<f64> {
    let (mut step, largest) = (0.0f64, values.iter().fold(0.0, |all: f64, v| all.max(v.abs())));
    for value in values {
        let mut other = value.abs();
        if step != 0.0 && other % step == 0.0 && value.to_bits() != (-0.0f64).to_bits() {
            continue;
        }
        while other > 0.0 {
            (step, other) = (other, step % other);
        }
        if value.to_bits() == (-0.0f64).to_bits() || (step > 0.0 && largest > MAX_MULTIPLE * step) {
            return None;
        }
    }
    Some(if step == 0.0 { 1.0 } else { step })
}

/// The rows along an axis that each follow another: the start of each, and its length.
fn later_rows(shape: &[usize], axis: usize) -> impl DoubleEndedIterator<Item = (usize, usize)> {
    let (inner, count) = (shape[..axis].iter().product::<usize>(), shape[axis]);
    let rows = shape[axis..].iter().product::<usize>();
    (0..rows).filter(move |row| row % count > 0).map(move |row| (row * inner, inner))
}

/// Small numbers of either sign become small, so that their high bytes are 0.
fn zigzag(word: u64) -> u64 {
    word << 1 ^ (word as i64 >> 63) as u64
}

#[derive(Default)]
pub struct Writer(pub Vec<u8>);

impl Writer {
    pub fn count(&mut self, mut count: usize) {
        while count >= 0x80 {
            self.0.push(count as u8 | 0x80);
            count >>= 7;
        }
        self.0.push(count as u8);
    }

    pub fn bytes(&mut self, bytes: &[u8]) {
        self.count(bytes.len());
        self.0.extend(bytes);
    }

    pub fn names(&mut self, names: &[String]) {
        self.count(names.len());
        names.iter().for_each(|name| self.bytes(name.as_bytes()));
    }

    pub fn list(&mut self, values: &[f64]) -> Result<(), Error> {
        self.count(values.len());
        self.array(values, &[values.len()])
    }

    pub fn indices(&mut self, indices: &[usize]) -> Result<(), Error> {
        self.list(&indices.iter().map(|&index| index as f64).collect::<Vec<_>>())
    }

    pub fn array(&mut self, values: &[f64], shape: &[usize]) -> Result<(), Error> {
        let step = common_step(values);
        let word = |value: &f64| step.map_or(value.to_bits(), |step| (value / step) as i64 as u64);
        let (mut words, mut axes) = (values.iter().map(word).collect::<Vec<u64>>(), 0);
        let cost = |words: &[u64]| {
            words
                .iter()
                .map(|&w| u64::from((zigzag(w) | 1).ilog2() + u32::from(w != 0)))
                .sum::<u64>()
        };
        for axis in 0..shape.len() {
            let mut differences = words.clone();
            for (start, inner) in later_rows(shape, axis) {
                (start..start + inner)
                    .for_each(|at| differences[at] = words[at].wrapping_sub(words[at - inner]));
            }
            if cost(&differences) < cost(&words) {
                (words, axes) = (differences, axes | 1 << axis);
            }
        }
        words.iter_mut().for_each(|word| *word = zigzag(*word));
        let planes = 8 - words.iter().fold(1, |all, word| all | word).leading_zeros() as usize / 8;
        let mut encoder =
            flate2::write::DeflateEncoder::new(Vec::new(), flate2::Compression::default());
        for plane in 0..planes {
            encoder.write_all(
                &words.iter().map(|word| (word >> (8 * plane)) as u8).collect::<Vec<_>>(),
            )?;
        }
        self.count(if step.is_some() { MULTIPLES } else { BITS });
        self.0.extend(step.iter().flat_map(|step| step.to_le_bytes()));
        self.count(axes);
        let deflated = encoder.finish()?;
        // The range coder takes a step for each unit of a word, so it suits only small ones.
        let is_small = planes <= 2 && words.iter().sum::<u64>() < 32 * words.len() as u64;
        let ranged = is_small
            .then(|| range_coder::pack(words.iter().map(|&word| word as u16).collect(), shape));
        let ranged = ranged.flatten().filter(|ranged| ranged.len() < deflated.len());
        self.count(if ranged.is_some() { 0 } else { planes });
        self.bytes(&ranged.unwrap_or(deflated));
        Ok(())
    }
}

pub struct Reader<'a> {
    pub rest: &'a [u8],
    /// The numbers in all arrays so far.
    pub total: usize,
}

pub fn damaged() -> Error {
    invalid("the model is damaged: its parts do not fit together")
}

impl<'a> Reader<'a> {
    pub fn count(&mut self) -> Result<usize, Error> {
        let length = self.rest.iter().take(8).position(|&byte| byte < 0x80).ok_or_else(damaged)?;
        let bytes = self.rest.split_off(..=length).ok_or_else(damaged)?;
        let count =
            bytes.iter().rev().fold(0u64, |count, byte| count << 7 | u64::from(byte & 0x7f));
        count.try_into().map_err(|_| damaged())
    }

    /// A count, and then so many of something.
    pub fn many<T>(
        &mut self,
        one: impl Fn(&mut Self) -> Result<T, Error>,
    ) -> Result<Vec<T>, Error> {
        (0..self.count()?).map(|_| one(self)).collect()
    }

    fn bytes(&mut self) -> Result<&'a [u8], Error> {
        let length = self.count()?;
        self.rest.split_off(..length).ok_or_else(damaged)
    }

    pub fn names(&mut self) -> Result<Vec<String>, Error> {
        self.many(|reader| String::from_utf8(reader.bytes()?.into()).map_err(|_| damaged()))
    }

    pub fn list(&mut self) -> Result<Vec<f64>, Error> {
        let count = self.count()?;
        self.array(&[count])
    }

    pub fn indices(&mut self) -> Result<Vec<usize>, Error> {
        let index = |value: f64| {
            Some(value as usize).filter(|&index| index < 1 << 40 && index as f64 == value)
        };
        self.list()?.into_iter().map(index).collect::<Option<_>>().ok_or_else(damaged)
    }

    pub fn array(&mut self, shape: &[usize]) -> Result<Vec<f64>, Error> {
        let count = count_of(shape.iter().copied())?;
        self.total = count_of([self.total + count])?;
        let step = match self.count()? {
            BITS => None,
            MULTIPLES => self
                .rest
                .split_off(..8)
                .and_then(|b| b.try_into().ok())
                .map(|b| Some(f64::from_le_bytes(b)))
                .ok_or_else(damaged)?,
            _ => return Err(damaged()),
        };
        let (axes, planes @ 0..=8) = (self.count()?, self.count()?) else { return Err(damaged()) };
        let mut words: Vec<u64> = if planes == 0 {
            let small = range_coder::unpack(self.bytes()?, shape).ok_or_else(damaged)?;
            small.into_iter().map(u64::from).collect()
        } else {
            let bytes =
                unpack(flate2::bufread::DeflateDecoder::new(self.bytes()?), count * planes)?;
            let word =
                |at: usize| (0..planes).map(|p| u64::from(bytes[p * count + at]) << (8 * p)).sum();
            (0..count).map(word).collect()
        };
        words.iter_mut().for_each(|word| *word = *word >> 1 ^ (*word & 1).wrapping_neg());
        for axis in (0..shape.len()).filter(|axis| axes >> axis & 1 == 1) {
            for (start, inner) in later_rows(shape, axis) {
                (start..start + inner)
                    .for_each(|at| words[at] = words[at].wrapping_add(words[at - inner]));
            }
        }
        let value = |word: u64| step.map_or(f64::from_bits(word), |step| word as i64 as f64 * step);
        words
            .into_iter()
            .map(|word| Some(value(word)).filter(|v| v.is_finite()))
            .collect::<Option<_>>()
            .ok_or_else(damaged)
    }
}
