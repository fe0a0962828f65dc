//! Arrays on the nodes and cells of up to three axes, as VTK and the voxel formats give them.

use super::packed::{MAX_VALUES, count_of, invalid};
use crate::Error;
use crate::number::{UNUSABLE, is_usable};
use geom_core::glam::DMat3;
use geom_core::{DVec3, StructuredGrid};

/// The most attributes of a grid.
const MAX_ATTRIBUTES: usize = 4096;

pub struct Array {
    name: String,
    width: usize,
    values: Vec<f64>,
    of_cells: bool,
}

#[derive(Default)]
pub struct Dataset {
    pub shape: [usize; 3],
    /// The index of the first node, where the file gives an extent.
    pub start: DVec3,
    pub origin: [f64; 3],
    pub direction: Option<DMat3>,
    pub spacing: [f64; 3],
    pub coordinates: [Vec<f64>; 3],
    pub points: Vec<f64>,
    pub arrays: Vec<Array>,
    /// In a legacy file, the size of the section under way, and whether it is of cells.
    pub section: Option<(usize, bool)>,
    pub of_strings: usize,
    pub masks: usize,
    /// How many nodes and cells are blanked.
    pub blanked: [usize; 2],
    /// Which nodes and cells are blanked or ghosts; empty if nothing says.
    pub hidden: [Vec<bool>; 2],
}

impl Dataset {
    pub fn new(shape: &[usize]) -> Result<Self, Error> {
        if count_of(shape.iter().copied().chain([4]))? == 0 || !(1..=3).contains(&shape.len()) {
            return Err(invalid("a grid in space has one to three axes, each with nodes"));
        }
        let shape = [0, 1, 2].map(|axis| *shape.get(axis).unwrap_or(&1));
        Ok(Self { shape, spacing: [1.0; 3], ..Self::default() })
    }

    /// One array named `value`, with `width` components.
    pub fn of_voxels(shape: &[usize], width: usize, values: Vec<f64>) -> Result<Self, Error> {
        let arrays = vec![Array { name: "value".into(), width, values, of_cells: false }];
        Ok(Self { arrays, ..Self::new(shape)? })
    }

    pub fn nodes(&self) -> usize {
        self.shape.iter().fold(1, |all, &count| count.saturating_mul(all))
    }

    pub fn cells(&self) -> [usize; 3] {
        self.shape.map(|count| count.saturating_sub(1).max(1))
    }

    pub fn hide(&mut self, of_cells: bool, marks: impl ExactSizeIterator<Item = bool>) {
        let hidden = &mut self.hidden[usize::from(of_cells)];
        hidden.resize(hidden.len().max(marks.len()), false);
        hidden.iter_mut().zip(marks).for_each(|(hidden, mark)| *hidden |= mark);
    }

    /// Takes in an array, which is empty if it holds strings.
    pub fn add(&mut self, name: String, of_cells: bool, values: Vec<f64>) {
        let width =
            values.len() / if of_cells { self.cells().iter().product() } else { self.nodes() };
        if ["vtkGhostType", "vtkGhostLevels", "vtkValidPointMask"].contains(&&*name) && width == 1 {
            // In `vtkGhostType` one bit hides a node and another a cell; the first marks a ghost.
            let bit = if of_cells { 32 } else { 2 };
            let is_marked = |mark: f64, bits: u8| match &*name {
                "vtkGhostType" => mark as u8 & bits != 0,
                "vtkGhostLevels" => mark != 0.0 && bits & 1 == 1,
                _ => mark == 0.0,
            };
            self.blanked[usize::from(of_cells)] +=
                values.iter().filter(|&&mark| is_marked(mark, bit)).count();
            self.hide(of_cells, values.iter().map(|&mark| is_marked(mark, bit | 1)));
            self.masks += 1;
            // A resampled file's mask tells its user which values count, so it stays.
            if name != "vtkValidPointMask" {
                return;
            }
        }
        match width {
            0 => self.of_strings += 1,
            _ => self.arrays.push(Array { name, width, values, of_cells }),
        }
    }

    pub fn warnings(&self) -> Vec<String> {
        let (averaged, strings) =
            (self.arrays.iter().filter(|array| array.of_cells).count(), self.of_strings);
        let warnings = [
            (averaged > 0)
                .then(|| format!("averaged {averaged} array(s) of cell data onto the nodes")),
            (strings > 0).then(|| format!("passed over {strings} array(s) of strings")),
        ];
        warnings.into_iter().flatten().collect()
    }

    /// Puts NaN at hidden nodes and in hidden cells, and returns which cells hold no data at all.
    pub fn apply_masks(&mut self) -> Vec<bool> {
        for array in &mut self.arrays {
            let tuples =
                array.values.chunks_mut(array.width).zip(&self.hidden[usize::from(array.of_cells)]);
            tuples.filter(|(_, hidden)| **hidden).for_each(|(tuple, _)| tuple.fill(f64::NAN));
        }
        if !self.arrays.is_empty() && self.arrays.iter().all(|array| array.of_cells) {
            let is_void = |cell: usize| {
                self.arrays.iter().all(|array| array.values[cell * array.width].is_nan())
            };
            let void: Vec<bool> = (0..self.cells().iter().product()).map(is_void).collect();
            self.hide(true, void.into_iter());
        }
        let [across, up, _] = self.cells();
        let has_corner = |cell: usize| {
            let at = [cell % across, cell / across % up, cell / across / up];
            (0..8).any(|corner: usize| {
                let [x, y, z] =
                    [0, 1, 2].map(|a| (at[a] + (corner >> a & 1)).min(self.shape[a] - 1));
                self.hidden[0][x + self.shape[0] * (y + self.shape[1] * z)]
            })
        };
        if self.hidden[0].contains(&true) {
            let touched: Vec<bool> = (0..self.cells().iter().product()).map(has_corner).collect();
            self.hide(true, touched.into_iter());
        }
        std::mem::take(&mut self.hidden[1])
    }

    /// The mean of one component over the cells around a node that have a value.
    fn mean(&self, array: &Array, node: [usize; 3], component: usize) -> f64 {
        let cells = self.cells();
        let cell = |corner: usize| {
            let [i, j, k] =
                [0, 1, 2].map(|a| node[a].saturating_sub(corner >> a & 1).min(cells[a] - 1));
            array.values[(i + cells[0] * (j + cells[1] * k)) * array.width + component]
        };
        let known = || (0..8).map(cell).filter(|value| !value.is_nan());
        known().sum::<f64>() / known().count() as f64
    }

    fn index(&self, node: usize) -> [usize; 3] {
        [
            node % self.shape[0],
            node / self.shape[0] % self.shape[1],
            node / self.shape[0] / self.shape[1],
        ]
    }

    pub fn to_grid(&self) -> Result<StructuredGrid, Error> {
        let width = 3 + self.arrays.iter().map(|array| array.width).sum::<usize>();
        if width > MAX_ATTRIBUTES || width * self.nodes() > MAX_VALUES {
            let limits = format!("{MAX_ATTRIBUTES} attributes or {MAX_VALUES} numbers");
            return Err(Error::Invalid(format!("the grid is past the limit of {limits}")));
        }
        let mut attributes = ["x", "y", "z"].map(String::from).to_vec();
        for Array { name, width, .. } in &self.arrays {
            for component in 0..*width {
                let name = match width {
                    1 => name.clone(),
                    3 => format!("{name}_{}", attributes[component]),
                    _ => format!("{name}_{}", component + 1),
                };
                let is_taken = attributes.contains(&name);
                attributes.push(if is_taken {
                    format!("{name}_{}", attributes.len())
                } else {
                    name
                });
            }
        }
        let mut values = Vec::with_capacity(width * self.nodes());
        for node in 0..self.nodes() {
            let index = self.index(node);
            let step =
                (self.start + DVec3::from(index.map(|at| at as f64))) * DVec3::from(self.spacing);
            let step = self.direction.map_or(step, |direction| direction * step);
            values.extend(index.into_iter().enumerate().map(|(axis, at)| {
                let given = self.points.get(3 * node + axis).or(self.coordinates[axis].get(at));
                given.copied().unwrap_or(self.origin[axis] + step[axis])
            }));
            for array in &self.arrays {
                match array.of_cells {
                    true => values.extend((0..array.width).map(|at| self.mean(array, index, at))),
                    false => values.extend(&array.values[node * array.width..][..array.width]),
                }
            }
        }
        if self.points.is_empty()
            && !values.chunks(width).flat_map(|node| &node[..3]).all(|&value| is_usable(value))
        {
            return Err(Error::Invalid(format!(
                "by the origin and the spacing, a position {UNUSABLE}"
            )));
        }
        Ok(StructuredGrid { shape: self.shape.to_vec(), attributes, values })
    }
}
