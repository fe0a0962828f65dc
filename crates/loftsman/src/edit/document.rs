//! The editor's document. Requests carry the same parts, so whatever opens can be computed.

use super::uploads::Upload;
use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

pub const EXTENSION: &str = "loftsman";
pub const FORMAT: &str = "loftsman-editor";
const VERSION: u64 = 1;

/// Each point is an element of the page.
pub const MAX_POINTS: usize = 10_000;

/// The most that `minkowski-morph` takes.
const MAX_CONTROLS: usize = 49;

/// Declares a setting that is one of a few words.
macro_rules! choice {
    ($name:ident: $($word:ident),+) => {
        #[derive(Clone, Copy, PartialEq, Deserialize, Serialize)]
        #[serde(rename_all = "snake_case")]
        pub enum $name { $($word),+ }
    };
}

choice!(View: Curve, Morph, Space);
choice!(Spacing: Uniform, Centripetal, Chordal);
choice!(Method: Subdivide, Sequential, Fewest, OffCurve);
choice!(Subject: Mesh, Volume);
choice!(Axis: X, Y, Z);
choice!(OperationKind: None, Regularize, Offset);
choice!(Fill: Positive, Nonzero, Outer);
choice!(Compare: Before, Split, After);
choice!(SliceAxis: X, Y, Z, U, V, W);

#[derive(Deserialize, Serialize)]
pub struct Document {
    view: View,
    curve: Curve,
    morph: Morph,
    space: Space,
    /// The content of each file that `space` names, in Base64, by its id.
    files: BTreeMap<String, String>,
}

#[derive(Deserialize, Serialize)]
pub struct Curve {
    pub points: Vec<Point>,
    pub closed: bool,
    pub strict: bool,
    pub spacing: Spacing,
    pub comb: bool,
    pub chords: bool,
    pub tolerance: f64,
    pub method: Method,
    pub feed: f64,
    pub depth: f64,
    #[serde(flatten)]
    pub machine: Machine,
}

/// Settings of G-code. One that is left out has the command's default.
#[derive(Deserialize, Serialize)]
pub struct Machine {
    #[serde(skip_serializing_if = "Option::is_none")]
    plunge_feed: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    safe_height: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    power: Option<f64>,
}

impl Machine {
    pub fn options(&self, feed: Option<f64>) -> loftsman::Machine {
        let machine =
            loftsman::Machine::default().with_feed(feed).with_plunge_feed(self.plunge_feed);
        machine.with_safe_height(self.safe_height).with_power(self.power)
    }
}

/// The same for a mesh, which has no unit or feed of its own.
#[derive(Deserialize, Serialize)]
pub struct Milling {
    #[serde(skip_serializing_if = "Option::is_none")]
    units: Option<loftsman::Unit>,
    #[serde(skip_serializing_if = "Option::is_none")]
    feed: Option<f64>,
    #[serde(flatten)]
    machine: Machine,
}

impl Milling {
    pub fn options(&self) -> loftsman::Machine {
        self.machine.options(self.feed).with_units(self.units.unwrap_or_default())
    }
}

#[derive(Deserialize, Serialize)]
pub struct Point {
    pub x: f64,
    pub y: f64,
    /// In degrees, counter-clockwise from the x axis.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub direction: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub k: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub corner: Option<bool>,
}

#[derive(Deserialize, Serialize)]
pub struct Morph {
    pub controls: Vec<Control>,
    pub t: f64,
    pub blossom: Option<Vec<f64>>,
    pub keep_area: bool,
    pub tolerance: f64,
    pub frames: u16,
    pub in_place: bool,
}

/// Polygons, each its outline and then its holes.
pub type Rings = Vec<Vec<Vec<[f64; 2]>>>;

/// A shape that is scaled and turned, in degrees, about its origin, which is then put at `x`, `y`.
#[derive(Deserialize, Serialize)]
pub struct Control {
    pub name: String,
    pub shape: Rings,
    pub x: f64,
    pub y: f64,
    pub scale: f64,
    pub turn: f64,
}

#[derive(Deserialize, Serialize)]
struct Space {
    subject: Subject,
    section: Section,
    mesh: Mesh,
    volume: Volume,
}

#[derive(Deserialize, Serialize)]
struct Section {
    on: bool,
    axis: Axis,
    at: f64,
    flip: bool,
}

#[derive(Deserialize, Serialize)]
struct Mesh {
    /// `None` stands for the example, which therefore belongs to the format.
    file: Option<Upload>,
    marks: bool,
    operation: Operation,
    compare: Compare,
    waterlines: Waterlines,
}

#[derive(Deserialize, Serialize)]
pub struct Operation {
    pub kind: OperationKind,
    pub fill: Fill,
    pub weld: f64,
    pub distance: f64,
    pub tolerance: Option<f64>,
    pub shell: bool,
    /// The extension of the result, whose precision the guarantee depends on.
    pub format: String,
}

#[derive(Deserialize, Serialize)]
struct Waterlines {
    on: bool,
    tool_radius: f64,
    step: f64,
    #[serde(flatten)]
    milling: Milling,
}

#[derive(Deserialize, Serialize)]
struct Volume {
    /// A model, or a grid and its solutions. None stands for the example.
    files: Vec<Upload>,
    quantity: String,
    slice: Slice,
    iso: Iso,
    rake: Rake,
    critical: bool,
}

#[derive(Deserialize, Serialize)]
struct Slice {
    on: bool,
    axis: SliceAxis,
    /// From 0 to 1 across the model.
    at: f64,
    own_scale: bool,
}

#[derive(Deserialize, Serialize)]
struct Iso {
    on: bool,
    /// `None` stands for the middle of the quantity's range.
    level: Option<f64>,
}

#[derive(Deserialize, Serialize)]
pub struct Rake {
    pub on: bool,
    pub from: [f64; 3],
    pub to: [f64; 3],
    pub seeds: u8,
    pub length: f64,
}

impl Document {
    pub fn read(bytes: &[u8]) -> Result<Self> {
        #[derive(Deserialize)]
        struct Header {
            format: Option<String>,
            version: Option<u64>,
        }
        let text = geom_io::text::decode(bytes);
        let Header { format, version } =
            serde_json::from_str(&text).context("not an editor document, or a damaged one")?;
        ensure!(format.as_deref() == Some(FORMAT), "not an editor document: no format {FORMAT:?}");
        let version = version.filter(|&version| version > 0).context("the version is missing")?;
        ensure!(
            version <= VERSION,
            "this is a {FORMAT} document of version {version}, and this Loftsman reads up to \
             version {VERSION}; open it with a newer Loftsman"
        );
        let document: Self = serde_json::from_str(&text).context("the document is damaged")?;
        document.check().context("the document is damaged")?;
        Ok(document)
    }

    fn check(&self) -> Result<()> {
        let Self { curve, morph, space, files, .. } = self;
        ensure!(curve.points.len() <= MAX_POINTS, "the curve has over {MAX_POINTS} points");
        let (count, most) = (morph.controls.len(), MAX_CONTROLS);
        ensure!((2..=most).contains(&count), "a morph has 2 to {most} shapes, not {count}");
        let fits = morph.blossom.as_ref().is_none_or(|arguments| arguments.len() + 1 == count);
        ensure!(fits, "the blossom needs one argument for each shape but the first");
        for file in space.mesh.file.iter().chain(&space.volume.files) {
            ensure!(files.contains_key(&file.id), "the content of {} is missing", file.name);
        }
        Ok(())
    }
}
