//! Formulas in x, y, z and a model's attributes.
//!
//! A power binds tighter than a sign, so that `exp(-x^2)` means what it does on paper.

use crate::spline::jet::EVERYWHERE;
use crate::{Error, Frame, Order, Volume};
use std::f64::consts;

/// The deepest nesting of brackets, signs and powers.
const MAX_DEPTH: usize = 64;

type Unary = fn(f64) -> f64;
type Binary = fn(f64, f64) -> f64;

const UNARY: [(&str, Unary); 17] = [
    ("sin", f64::sin),
    ("cos", f64::cos),
    ("tan", f64::tan),
    ("asin", f64::asin),
    ("acos", f64::acos),
    ("atan", f64::atan),
    ("sinh", f64::sinh),
    ("cosh", f64::cosh),
    ("tanh", f64::tanh),
    ("exp", f64::exp),
    ("ln", f64::ln),
    ("log", f64::ln),
    ("log10", f64::log10),
    ("sqrt", f64::sqrt),
    ("abs", f64::abs),
    ("floor", f64::floor),
    ("sign", |x| if x == 0.0 { 0.0 } else { x.signum() }),
];

const BINARY: [(&str, Binary); 6] = [
    ("atan2", f64::atan2),
    ("pow", f64::powf),
    ("min", f64::min),
    ("max", f64::max),
    ("hypot", f64::hypot),
    ("mod", f64::rem_euclid),
];

/// The operators between two terms, and how tightly each binds.
const INFIX: [(&str, u8, Binary); 11] = [
    ("^", 5, f64::powf),
    ("**", 5, f64::powf),
    ("*", 3, |a, b| a * b),
    ("/", 3, |a, b| a / b),
    ("%", 3, f64::rem_euclid),
    ("+", 2, |a, b| a + b),
    ("-", 2, |a, b| a - b),
    ("<=", 1, |a, b| f64::from(a <= b)),
    (">=", 1, |a, b| f64::from(a >= b)),
    ("<", 1, |a, b| f64::from(a < b)),
    (">", 1, |a, b| f64::from(a > b)),
];

const SIGN: u8 = 4;

enum Step {
    Number(f64),
    Coordinate(usize),
    Attribute(usize),
    Unary(Unary),
    Binary(Binary),
}

/// A formula in postfix order, and what it stands for.
pub struct Formula {
    steps: Vec<Step>,
    pub role: String,
}

struct Parser<'a> {
    text: &'a str,
    rest: &'a str,
    attributes: &'a [String],
    formula: Formula,
}

impl Parser<'_> {
    fn fault(&self, cause: &str) -> Error {
        let column = 1 + self.text[..self.text.len() - self.rest.len()].chars().count();
        Error::Invalid(format!(
            "{}, column {column} of \"{:.80}\": {cause}",
            self.formula.role, self.text
        ))
    }

    fn accept(&mut self, word: &str) -> bool {
        self.rest = self.rest.trim_start();
        self.rest.strip_prefix(word).map(|rest| self.rest = rest).is_some()
    }

    /// Reads what follows an opening bracket or a comma, and then `end`.
    fn enclosed(&mut self, end: &str, depth: usize) -> Result<(), Error> {
        self.terms(0, depth)?;
        if self.accept(end) { Ok(()) } else { Err(self.fault(&format!("expected \"{end}\""))) }
    }

    /// Reads terms joined by operators that bind at least as tightly as `least`.
    fn terms(&mut self, least: u8, depth: usize) -> Result<(), Error> {
        if depth > MAX_DEPTH {
            return Err(self.fault("it is nested too deeply"));
        }
        self.term(depth + 1)?;
        loop {
            self.rest = self.rest.trim_start();
            let found = INFIX.iter().find(|(word, ..)| self.rest.starts_with(word));
            let Some(&(word, binding, operation)) = found.filter(|found| found.1 >= least) else {
                return Ok(());
            };
            self.accept(word);
            // Powers group to the right, and all else to the left.
            self.terms(binding + u8::from(binding < SIGN), depth + 1)?;
            self.formula.steps.push(Step::Binary(operation));
        }
    }

    fn term(&mut self, depth: usize) -> Result<(), Error> {
        let step = if self.accept("(") {
            return self.enclosed(")", depth);
        } else if self.accept("+") {
            return self.terms(SIGN, depth);
        } else if self.accept("-") {
            self.terms(SIGN, depth)?;
            Step::Unary(|x| -x)
        } else if self.rest.starts_with(|c: char| c.is_ascii_digit() || c == '.') {
            let most = self
                .rest
                .bytes()
                .take(400)
                .take_while(|b| b.is_ascii_digit() || b".eE+-".contains(b))
                .count();
            let found =
                (1..=most).rev().find_map(|end| Some((self.rest[..end].parse().ok()?, end)));
            let (number, end) = found.ok_or_else(|| self.fault("expected a number"))?;
            self.rest = &self.rest[end..];
            Step::Number(number)
        } else {
            self.named(depth)?
        };
        self.formula.steps.push(step);
        Ok(())
    }

    fn named(&mut self, depth: usize) -> Result<Step, Error> {
        let end =
            self.rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(self.rest.len());
        let (name, rest) = self.rest.split_at(end);
        let unknown = self.fault(&match name {
            "" => "expected a number, a name or a bracket".into(),
            _ => format!("\"{name:.40}\" is no coordinate, attribute or function"),
        });
        self.rest = rest;
        if !name.is_empty() && self.accept("(") {
            if let Some(&(_, function)) = UNARY.iter().find(|known| known.0 == name) {
                return self.enclosed(")", depth).map(|()| Step::Unary(function));
            }
            let &(_, function) = BINARY.iter().find(|known| known.0 == name).ok_or(unknown)?;
            self.enclosed(",", depth)?;
            return self.enclosed(")", depth).map(|()| Step::Binary(function));
        }
        let constants =
            [("pi", consts::PI), ("PI", consts::PI), ("π", consts::PI), ("e", consts::E)];
        (["x", "y", "z"].iter().position(|axis| *axis == name).map(Step::Coordinate))
            .or(self.attributes.iter().position(|other| other == name).map(Step::Attribute))
            .or(constants.iter().find(|known| known.0 == name).map(|known| Step::Number(known.1)))
            .ok_or(unknown)
    }
}

impl Formula {
    pub fn constant(value: f64, role: String) -> Self {
        Self { steps: vec![Step::Number(value)], role }
    }

    /// An attribute's name, whatever its letters, or a formula.
    pub fn parse(text: &str, attributes: &[String], role: String) -> Result<Self, Error> {
        if let Some(at) = attributes.iter().position(|name| name == text) {
            return Ok(Self { steps: vec![Step::Attribute(at)], role });
        }
        let mut parser =
            Parser { text, rest: text, attributes, formula: Self { steps: Vec::new(), role } };
        parser.terms(0, 0)?;
        if parser.rest.is_empty() {
            Ok(parser.formula)
        } else {
            Err(parser.fault("expected an operator"))
        }
    }

    /// The values at some parameters of a block, which have these frames. Each must be in `range`,
    /// which `wanted` puts into words.
    pub fn values(
        &self,
        block: &Volume,
        (points, frames): (&[f64], &[Frame]),
        (range, wanted): (std::ops::RangeInclusive<f64>, &str),
    ) -> Result<Vec<f64>, Error> {
        let (k, mut attributes, mut stack) = (block.attributes().len(), Vec::new(), Vec::new());
        if self.steps.iter().any(|step| matches!(step, Step::Attribute(_))) {
            attributes.resize(frames.len() * k, 0.0);
            block.fill(points, Order::Value, &EVERYWHERE, &mut attributes);
        }
        let value = |(at, frame): (usize, &Frame)| {
            for step in &self.steps {
                let mut pop = || stack.pop().unwrap_or(f64::NAN);
                let value = match *step {
                    Step::Number(number) => number,
                    Step::Coordinate(axis) => frame.position[axis],
                    Step::Attribute(attribute) => attributes[at * k + attribute],
                    Step::Unary(function) => function(pop()),
                    Step::Binary(function) => {
                        let right = pop();
                        function(pop(), right)
                    }
                };
                stack.push(value);
            }
            match stack.pop().unwrap_or(f64::NAN) {
                value if range.contains(&value) => Ok(value),
                value => Err(Error::Invalid(format!(
                    "{} is {value} at {:.6}, but must be {wanted}",
                    self.role, frame.position
                ))),
            }
        };
        frames.iter().enumerate().map(value).collect()
    }
}
