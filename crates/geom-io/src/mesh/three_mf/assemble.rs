//! Every object copied to where the build places it.

use super::model::{Model, Object, Placement};
use super::package::Package;
use crate::mesh::scene::{self, Label, Scene};
use crate::mesh::words::in_range;
use crate::{Error, Parsed, text};
use geom_core::glam::DAffine3;
use geom_core::{DVec3, TriangleMesh};
use std::collections::HashMap;
use std::rc::Rc;

/// The deepest nesting of components.
const MAX_DEPTH: usize = 100;

/// The most vertices, triangles and components together, once every copy is made.
const MAX_SIZE: usize = 30_000_000;

/// PrusaSlicer keeps its modifiers among an object's triangles, and tells them apart only here.
const SLICER_VOLUMES: &str = "Metadata/Slic3r_PE_model.config";
const MODIFIERS: [&str; 4] =
    ["NegativeVolume", "ParameterModifier", "SupportBlocker", "SupportEnforcer"];

/// An object whose components have been found, before any copy is made.
#[derive(Default)]
struct Assembly {
    mesh: TriangleMesh,
    /// Its own name and colour, or else the first that a component has.
    label: Label,
    components: Vec<(DAffine3, Rc<Assembly>)>,
    size: usize,
    /// How deep components nest below this one.
    height: usize,
}

struct Resolver<'a> {
    package: Package<'a>,
    models: HashMap<String, Model>,
    /// `None` while an object's components are being found.
    resolved: HashMap<(String, u32), Option<Rc<Assembly>>>,
    skipped: usize,
}

/// Reads the build as one mesh with an object for each item, in millimetres.
pub fn read(bytes: &[u8]) -> Result<Parsed<Scene>, Error> {
    let mut package = Package::open(bytes)?;
    let root = package.root_model()?;
    let mut resolver =
        Resolver { package, models: HashMap::new(), resolved: HashMap::new(), skipped: 0 };
    let model = resolver.model(&root)?;
    let ((unit, millimetres), components) = (model.unit, model.build.clone());
    if components.is_empty() && !model.objects.is_empty() {
        return Err(Error::Invalid("the build places none of the file's objects".into()));
    }
    let build = resolver.assemble(Object::of(components), 0)?;
    let mut parsed = Parsed::new(Scene::default());
    let Scene { mesh, objects } = &mut parsed.value;
    for (transform, item) in &build.components {
        let start = mesh.triangles.len();
        place(item, DAffine3::from_scale(DVec3::splat(millimetres)) * *transform, mesh)?;
        let triangles = start..mesh.triangles.len();
        objects.extend(
            (!triangles.is_empty()).then(|| scene::Object { label: item.label.clone(), triangles }),
        );
    }

    if millimetres != 1.0 {
        parsed.warnings.push(format!("converted the unit {unit} to millimetres"));
    }
    if resolver.skipped > 0 {
        let count = resolver.skipped;
        parsed.warnings.push(format!("skipped {count} objects that are supports or modifiers"));
    }
    let volumes = resolver.package.part(SLICER_VOLUMES)?.unwrap_or_default();
    let volumes = text::decode(&volumes);
    let count: usize = MODIFIERS.iter().map(|kind| volumes.matches(kind).count()).sum();
    if count > 0 {
        parsed.warnings.push(format!("took {count} of the slicer's modifier volumes as material"));
    }
    Ok(parsed)
}

impl Resolver<'_> {
    fn model(&mut self, part: &str) -> Result<&mut Model, Error> {
        use std::collections::hash_map::Entry;
        Ok(match self.models.entry(part.into()) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(slot) => {
                let missing = || Error::Invalid(format!("the archive has no part {part:.80}"));
                slot.insert(Model::read(part, &self.package.part(part)?.ok_or_else(missing)?)?)
            }
        })
    }

    fn assemble(&mut self, object: Object, depth: usize) -> Result<Assembly, Error> {
        let size = object.mesh.vertices.len() + object.mesh.triangles.len();
        let label = Label { name: object.name, colour: object.colour, ..Label::default() };
        let mut assembly = Assembly { mesh: object.mesh, label, size, ..Assembly::default() };
        for placement in &object.components {
            let component = self.resolve(placement, depth + 1)?;
            assembly.label.colour = assembly.label.colour.or(component.label.colour);
            if assembly.label.name.is_empty() {
                assembly.label.name.clone_from(&component.label.name);
            }
            assembly.size += component.size + 1;
            assembly.height = assembly.height.max(component.height + 1);
            assembly.components.push((placement.transform, component));
            if assembly.size > MAX_SIZE {
                return Err(Error::Invalid(format!(
                    "the build grows past the limit of {MAX_SIZE} vertices, triangles and copies"
                )));
            }
        }
        Ok(assembly)
    }

    fn resolve(&mut self, placement: &Placement, depth: usize) -> Result<Rc<Assembly>, Error> {
        let Placement { part, object: id, .. } = placement;
        let fault = |cause: &str| Error::Invalid(format!("{part:.80}: object {id} {cause}"));
        let too_deep = || fault(&format!("is nested deeper than the limit of {MAX_DEPTH}"));
        let key = (part.clone(), *id);
        let assembly = match self.resolved.get(&key) {
            Some(Some(known)) => known.clone(),
            Some(None) => return Err(fault("contains itself")),
            None if depth > MAX_DEPTH => return Err(too_deep()),
            None => {
                let object = self.model(part)?.objects.remove(id);
                let object = object.ok_or_else(|| fault("is placed, but does not exist"))?;
                self.resolved.insert(key.clone(), None);
                self.skipped += usize::from(!object.is_model);
                let kept = if object.is_model { object } else { Object::default() };
                let assembly = Rc::new(self.assemble(kept, depth)?);
                self.resolved.insert(key, Some(assembly.clone()));
                assembly
            }
        };
        if depth + assembly.height > MAX_DEPTH { Err(too_deep()) } else { Ok(assembly) }
    }
}

fn place(assembly: &Assembly, transform: DAffine3, whole: &mut TriangleMesh) -> Result<(), Error> {
    let first = whole.vertices.len() as u32;
    for &vertex in &assembly.mesh.vertices {
        let placed = in_range(transform.transform_point3(vertex));
        whole.vertices.push(placed.map_err(|why| Error::Invalid(format!("once placed, {why}")))?);
    }
    // A mirror image would be inside out.
    let order = if transform.matrix3.determinant() < 0.0 { [0, 2, 1] } else { [0, 1, 2] };
    whole.triangles.extend(assembly.mesh.triangles.iter().map(|t| order.map(|k| first + t[k])));
    let mut components = assembly.components.iter();
    components.try_for_each(|(own, component)| place(component, transform * *own, whole))
}
