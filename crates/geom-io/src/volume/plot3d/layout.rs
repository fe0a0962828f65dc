//! Finding the one arrangement of header and arrays that fills a PLOT3D file.

use super::source::Source;
use crate::Error;
use crate::number::{UNUSABLE, is_usable};

/// The reals before each block of a solution: Mach number, angle, Reynolds number and time.
pub const CONDITIONS: usize = 4;

#[derive(Clone, Copy, PartialEq)]
pub enum Content {
    Grid { blanked: bool },
    Solution,
    Functions,
}

pub struct Block {
    pub shape: Vec<usize>,
    pub variables: usize,
    nodes: usize,
    start: usize,
    /// The nodes for which all variables come before the next nodes': all, or one plane.
    group: usize,
}

pub struct Layout<'a> {
    source: &'a Source<'a>,
    pub content: Content,
    pub blocks: Vec<Block>,
    real: usize,
    end: usize,
}

impl<'a> Layout<'a> {
    /// The layout that fits best, among those whose blocks have `shapes` if they are given.
    pub fn detect(
        sources: &'a [Source],
        contents: &[Content],
        shapes: Option<&[&[usize]]>,
    ) -> Option<Self> {
        let mut fitting = Vec::new();
        for source in sources {
            for (counted, rank) in [(true, 3), (false, 3), (true, 2), (false, 2)] {
                for &real in source.sizes().1 {
                    let layouts =
                        contents.iter().map(|&c| Self::new(source, c, counted, rank, real));
                    fitting.extend(layouts.flatten());
                }
            }
        }
        let agrees = |layout: &Self| {
            let found = layout.blocks.iter().map(|block| &block.shape[..]);
            shapes.is_none_or(|shapes| found.eq(shapes.iter().copied()))
        };
        // A count of one block reads just as well as a first axis of one node, which is far rarer.
        let is_odd = |layout: &Self| layout.blocks[0].shape[0] == 1;
        let unlikeliness = |layout: &Self| (layout.source.len() - layout.end, is_odd(layout));
        fitting.into_iter().filter(agrees).min_by_key(unlikeliness)
    }

    fn new(
        source: &'a Source,
        content: Content,
        counted: bool,
        rank: usize,
        real: usize,
    ) -> Option<Self> {
        let integer = source.sizes().0;
        let size =
            |at: usize| usize::try_from(source.integer(at * integer)?).ok().filter(|&n| n > 0);
        let (count, lead) = if counted { (size(0)?, 1) } else { (1, 0) };
        let entries = rank + usize::from(content == Content::Functions);
        let header = count.checked_mul(entries * integer)? + lead * integer;
        let mut ends = source.records().iter().scan(0, |end, length| {
            *end += length;
            Some(*end)
        });
        if !source.records().is_empty() && !ends.any(|end| end == header) {
            return None;
        }
        let mut layout = Self { source, content, blocks: Vec::new(), real, end: header };
        for first in (0..count).map(|block| lead + block * entries) {
            let shape = (first..first + rank).map(size).collect::<Option<Vec<_>>>()?;
            let (variables, before) = match content {
                Content::Grid { .. } => (rank, 0),
                Content::Solution => (rank + 2, CONDITIONS * real),
                Content::Functions => (size(first + rank)?, 0),
            };
            let nodes = shape.iter().try_fold(1usize, |all, &n| all.checked_mul(n))?;
            let start = layout.end + before;
            let length = nodes.checked_mul(layout.node_size(variables))?;
            layout.end = start.checked_add(length).filter(|&end| end <= source.len())?;
            layout.blocks.push(Block { shape, variables, nodes, start, group: nodes });
        }
        layout.find_planes(lead + 1);
        // IBLANK is 0, 1, 2 or minus a block's number; the bits of a real are seldom that small.
        let marks_are_small = || layout.blanks().all(|mark| mark.unsigned_abs() < 1 << 20);
        (source.is_padding(layout.end) && marks_are_small()).then_some(layout)
    }

    fn node_size(&self, variables: usize) -> usize {
        let blanked = self.content == Content::Grid { blanked: true };
        variables * self.real + if blanked { self.source.sizes().0 } else { 0 }
    }

    /// Sees from the records whether the arrays were written one plane at a time.
    fn find_planes(&mut self, header_records: usize) {
        let mut expected = Vec::new();
        for block in self.blocks.iter().filter(|_| !self.source.records().is_empty()) {
            // A record for each variable looks the same when there are as many planes.
            let size = self.node_size(block.variables);
            let Some(&planes) = block.shape.get(2).filter(|&&n| n * self.real != size) else {
                return;
            };
            expected.extend((self.content == Content::Solution).then_some(CONDITIONS * self.real));
            let plane = block.nodes / planes * self.node_size(block.variables);
            expected.extend(std::iter::repeat_n(plane, planes));
        }
        if !expected.is_empty() && self.source.records().get(header_records..) == Some(&expected) {
            self.blocks.iter_mut().for_each(|block| block.group = block.nodes / block.shape[2]);
        }
    }

    /// Every IBLANK; one that is no integer is the least.
    pub fn blanks(&self) -> impl Iterator<Item = i32> {
        let blanked =
            self.blocks.iter().filter(|_| self.content == Content::Grid { blanked: true });
        blanked.flat_map(move |block| {
            (0..block.nodes).map(move |node| {
                let at = self.array(block, node, block.variables)
                    + node % block.group * self.source.sizes().0;
                self.source.integer(at).unwrap_or(i32::MIN)
            })
        })
    }

    /// Where the array starts that holds a variable of this node.
    fn array(&self, block: &Block, node: usize, variable: usize) -> usize {
        let before = node - node % block.group;
        block.start + before * self.node_size(block.variables) + variable * block.group * self.real
    }

    /// The reals before a block of a solution.
    pub fn conditions(&self, index: usize) -> [f64; CONDITIONS] {
        let start = self.blocks[index].start - CONDITIONS * self.real;
        std::array::from_fn(|at| self.source.real(start + at * self.real, self.real))
    }

    /// A block's variables, node after node. Unless they are left for `masks`, all must be usable.
    pub fn values(&self, index: usize, masks: bool) -> Result<Vec<f64>, Error> {
        let block = &self.blocks[index];
        let mut values = Vec::with_capacity(block.nodes * block.variables);
        for node in 0..block.nodes {
            for variable in 0..block.variables {
                let at = self.array(block, node, variable) + node % block.group * self.real;
                let value = self.source.real(at, self.real);
                if !is_usable(value) && !masks {
                    return Err(Error::Invalid(format!(
                        "block {index}, node {node}: {value:e} {UNUSABLE}"
                    )));
                }
                values.push(value);
            }
        }
        Ok(values)
    }
}

/// Why no layout fits.
pub fn no_fit(sources: &[Source], what: &str) -> Error {
    // OVERFLOW puts two more counts after the dimensions, and then a record of many conditions.
    let is_overflow = |source: &Source| match *source.records() {
        [4, sizes, conditions, ..] => {
            source.integer(0).is_some_and(|blocks| 12 * i64::from(blocks) + 8 == sizes as i64)
                && conditions > 32
        }
        [20, conditions, ..] => conditions > 32,
        _ => false,
    };
    Error::Invalid(if sources.iter().any(is_overflow) {
        "this is a Q file in OVERFLOW's dialect, which is not read; convert it to plain PLOT3D"
            .into()
    } else {
        format!("no variant of a PLOT3D {what} has this header and size; is the file cut short?")
    })
}
