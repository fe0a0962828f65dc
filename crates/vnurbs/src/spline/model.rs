//! Models of several blocks.

use crate::error::require;
use crate::{Error, Volume};
use geom_core::NurbsVolume;

/// One or more blocks with the same number of parameters and the same attributes.
#[derive(Clone, Debug)]
pub struct Model {
    blocks: Vec<Volume>,
}

impl Model {
    /// A model of these blocks.
    ///
    /// # Errors
    ///
    /// If there are none, or they differ in their attributes or their number of parameters.
    pub fn new(blocks: Vec<Volume>) -> Result<Self, Error> {
        require!(TooFew, !blocks.is_empty(), "a model needs at least one block");
        for (at, block) in blocks.iter().enumerate() {
            let alike = block.attributes() == blocks[0].attributes()
                && block.axes.len() == blocks[0].axes.len();
            require!(Mismatch, alike, "blocks 0 and {at} differ in their parameters or attributes");
        }
        Ok(Self { blocks })
    }

    /// A model from what a file holds.
    ///
    /// # Errors
    ///
    /// As [`new`](Self::new) and [`Volume::new`].
    pub fn from_stored(blocks: Vec<NurbsVolume>) -> Result<Self, Error> {
        Self::new(blocks.into_iter().map(Volume::try_from).collect::<Result<_, _>>()?)
    }

    /// The blocks as plain splines: with their levels summed, and without masks or constants.
    pub fn to_stored(&self) -> Vec<NurbsVolume> {
        self.blocks.iter().map(NurbsVolume::from).collect()
    }

    /// The blocks; there is at least one.
    pub fn blocks(&self) -> &[Volume] {
        &self.blocks
    }

    /// The attributes' names.
    pub fn attributes(&self) -> &[String] {
        self.blocks[0].attributes()
    }

    /// The number of parameters.
    pub fn dimension(&self) -> usize {
        self.blocks[0].axes.len()
    }
}

impl From<Volume> for Model {
    fn from(volume: Volume) -> Self {
        Self { blocks: vec![volume] }
    }
}
