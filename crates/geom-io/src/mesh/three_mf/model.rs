//! One model part: its objects and its build, as they are written.

use super::package::{attributes, for_each_element, part_name};
use crate::Error;
use crate::mesh::words::{MAX_NAME, in_range};
use crate::text::quoted;
use geom_core::glam::DAffine3;
use geom_core::{DVec3, TriangleMesh};
use quick_xml::XmlVersion;
use quick_xml::events::BytesStart;
use std::collections::HashMap;

const UNITS: [(&str, f64); 6] = [
    ("millimeter", 1.0),
    ("micron", 1e-3),
    ("centimeter", 10.0),
    ("inch", 25.4),
    ("foot", 304.8),
    ("meter", 1e3),
];

/// Elements of extensions that change an object's shape, which must not be passed over.
const OTHER_SHAPES: [&str; 5] =
    ["beamlattice", "booleanshape", "displacementmesh", "levelset", "slicestack"];

/// The namespaces that a file may require: the core, and the extensions that are read or that
/// leave the shape alone.
const SUPPORTED: [&str; 4] = [
    "http://schemas.microsoft.com/3dmanufacturing/core/2015/02",
    "http://schemas.microsoft.com/3dmanufacturing/production/2015/06",
    "http://schemas.microsoft.com/3dmanufacturing/material/2015/02",
    "http://schemas.microsoft.com/3dmanufacturing/trianglesets/2021/07",
];

/// An item of the build, or a component of an object.
#[derive(Clone)]
pub struct Placement {
    pub part: String,
    pub object: u32,
    pub transform: DAffine3,
}

#[derive(Default)]
pub struct Object {
    pub mesh: TriangleMesh,
    pub components: Vec<Placement>,
    /// False for supports and a slicer's modifiers.
    pub is_model: bool,
    pub name: String,
    pub colour: Option<[u8; 4]>,
    /// The group of properties that its triangles take theirs from, unless they name another.
    group: Option<u32>,
}

pub struct Model {
    /// The unit's name, and its length in millimetres.
    pub unit: (&'static str, f64),
    pub objects: HashMap<u32, Object>,
    pub build: Vec<Placement>,
    /// The colours of each group of properties.
    palettes: HashMap<u32, Vec<Option<[u8; 4]>>>,
}

impl Model {
    pub fn read(part: &str, bytes: &[u8]) -> Result<Self, Error> {
        let mut model = Self {
            unit: UNITS[0],
            objects: HashMap::new(),
            build: Vec::new(),
            palettes: HashMap::new(),
        };
        let (mut current, mut palette, mut has_root) = (None, None, false);
        for_each_element(part, bytes, |depth, element| {
            let name = element.local_name().into_inner();
            let is = |known: &str| name.eq_ignore_ascii_case(known);
            if depth <= 2 {
                model.objects.extend(current.take());
                palette = None;
            }
            match (depth, &mut current) {
                (0, _) if is("model") => {
                    check_extensions(element)?;
                    (model.unit, has_root) = (unit(element)?, true);
                }
                (0, _) => return Err("the root element must be <model>".into()),
                (2, _) if is("item") => model.build.push(placement(element, part)?),
                (2, _) if is("object") => current = Some(model.begin_object(element)?),
                (5, Some((_, object))) if is("vertex") => object.add_vertex(element)?,
                (5, Some((_, object))) if is("triangle") => {
                    if object.mesh.triangles.is_empty() {
                        let [group, entry] =
                            attributes(element, ["pid", "p1"])?.map(|text| whole(text.as_deref()));
                        object.colour =
                            model.colour(group.or(object.group), entry).or(object.colour);
                    }
                    object.add_triangle(element)?;
                }
                (2, _) if is("basematerials") || is("colorgroup") => {
                    palette = whole(attributes(element, ["id"])?[0].as_deref());
                }
                (3, None) if is("base") || is("color") => {
                    let [shown, plain] = attributes(element, ["displaycolor", "color"])?;
                    if let Some(id) = palette {
                        model
                            .palettes
                            .entry(id)
                            .or_default()
                            .push(shown.or(plain).and_then(|text| rgba(&text)));
                    }
                }
                (4, Some((_, object))) if is("component") => {
                    object.components.push(placement(element, part)?);
                }
                _ if OTHER_SHAPES.into_iter().any(is) => {
                    return Err(format!("<{name}> is not read; export the objects as meshes"));
                }
                _ => {}
            }
            Ok(())
        })?;
        model.objects.extend(current);
        has_root.then_some(model).ok_or_else(|| Error::Invalid(format!("{part:.80} is empty")))
    }

    fn begin_object(&self, element: &BytesStart) -> Result<(u32, Object), String> {
        let [id, kind, name, group, entry] =
            attributes(element, ["id", "type", "name", "pid", "pindex"])?;
        let id = index("id", id.as_deref())?;
        if self.objects.contains_key(&id) {
            return Err(format!("two objects have the id {id}"));
        }
        let is_model = kind.is_none_or(|kind| kind.trim().eq_ignore_ascii_case("model"));
        let name = name.unwrap_or_default().chars().take(MAX_NAME).collect();
        let group = whole(group.as_deref());
        let colour = self.colour(group, whole(entry.as_deref()));
        Ok((id, Object { is_model, name, colour, group, ..Object::default() }))
    }

    fn colour(&self, group: Option<u32>, entry: Option<u32>) -> Option<[u8; 4]> {
        *self.palettes.get(&group?)?.get(entry? as usize)?
    }
}

impl Object {
    pub fn of(components: Vec<Placement>) -> Self {
        Self { components, ..Self::default() }
    }

    fn add_vertex(&mut self, element: &BytesStart) -> Result<(), String> {
        let [x, y, z] = attributes(element, ["x", "y", "z"])?
            .map(|value| number(&value.ok_or("a vertex needs x, y and z")?));
        self.mesh.vertices.push(in_range(DVec3::new(x?, y?, z?))?);
        Ok(())
    }

    fn add_triangle(&mut self, element: &BytesStart) -> Result<(), String> {
        let count = self.mesh.vertices.len();
        let [a, b, c] = attributes(element, ["v1", "v2", "v3"])?.map(|value| {
            match index("each of v1, v2 and v3", value.as_deref())? {
                vertex if (vertex as usize) < count => Ok(vertex),
                vertex => {
                    Err(format!("a triangle uses vertex {vertex}, but there are only {count}"))
                }
            }
        });
        self.mesh.triangles.push([a?, b?, c?]);
        Ok(())
    }
}

/// The specification forbids processing a model that requires an extension which is not supported.
fn check_extensions(model: &BytesStart) -> Result<(), String> {
    let [required] = attributes(model, ["requiredextensions"])?;
    for prefix in required.iter().flat_map(|prefixes| prefixes.split_whitespace()) {
        let binding = model.try_get_attribute(format!("xmlns:{prefix}").as_str()).ok().flatten();
        let namespace = binding.and_then(|b| b.normalized_value(XmlVersion::Implicit1_0).ok());
        let name = namespace.as_deref().map_or(prefix, str::trim);
        if !SUPPORTED.contains(&name) {
            let name: String = name.chars().take(100).collect();
            return Err(format!(
                "the file requires the extension {name:?}, which is not read; export plain meshes"
            ));
        }
    }
    Ok(())
}

fn unit(element: &BytesStart) -> Result<(&'static str, f64), String> {
    let [Some(name)] = attributes(element, ["unit"])? else { return Ok(UNITS[0]) };
    let found = UNITS.into_iter().find(|(known, _)| known.eq_ignore_ascii_case(name.trim()));
    let known = || UNITS.map(|(known, _)| known).join(", ");
    found.ok_or_else(|| format!("the unit {} is none of {}", quoted(&name), known()))
}

fn placement(element: &BytesStart, own_part: &str) -> Result<Placement, String> {
    let [object, part, matrix] = attributes(element, ["objectid", "path", "transform"])?;
    let words = matrix.iter().flat_map(|matrix| matrix.split_whitespace());
    let numbers: Vec<f64> = words.take(13).map(number).collect::<Result<_, _>>()?;
    // The format multiplies row vectors, so its rows are our columns.
    let transform = match numbers.len() {
        0 => DAffine3::IDENTITY,
        12 => DAffine3::from_cols_slice(&numbers),
        _ => return Err("a transform needs 12 numbers".into()),
    };
    Ok(Placement {
        part: part.map_or_else(|| own_part.into(), |part| part_name(&part)),
        object: index("objectid", object.as_deref())?,
        transform,
    })
}

fn number(text: &str) -> Result<f64, String> {
    let number = text.trim().parse::<f64>().ok().filter(|number| number.is_finite());
    number.ok_or_else(|| format!("{} is not a finite number", quoted(text)))
}

fn index(name: &str, text: Option<&str>) -> Result<u32, String> {
    let text = text.unwrap_or_default();
    text.trim().parse().map_err(|_| format!("{name} must be a whole number, not {}", quoted(text)))
}

/// A property's number. One that cannot be read loses a colour, and no more.
fn whole(text: Option<&str>) -> Option<u32> {
    text?.trim().parse().ok()
}

/// `#RRGGBB` or `#RRGGBBAA`.
fn rgba(text: &str) -> Option<[u8; 4]> {
    let digits = text.trim().strip_prefix('#')?;
    let value = u32::from_str_radix(digits, 16).ok()?;
    match digits.len() {
        6 => Some((value << 8 | 0xff).to_be_bytes()),
        8 => Some(value.to_be_bytes()),
        _ => None,
    }
}
