//! Which bodies the file's products place, and where.

use super::exchange::{Entity, File, fault};
use super::geometry::{Context, MAX_DEPTH};
use super::{style, topology};
use crate::{Error, Parsed};
use geom_core::glam::DAffine3;
use geom_core::{Brep, Placement};
use std::collections::{BTreeMap, BTreeSet};

/// The most occurrences of parts and bodies, with all copies made.
const MAX_OCCURRENCES: usize = 1_000_000;

/// Representations that share one space and one product.
#[derive(Default)]
struct Part {
    name: String,
    is_product: bool,
    is_child: bool,
    /// The numbers of its bodies, each with that of the representation that lists it.
    bodies: BTreeMap<u64, u64>,
    children: Vec<(u64, DAffine3)>,
}

struct Assembly<'a> {
    file: &'a File<'a>,
    /// For each representation, another of its part; the part goes by the last in this chain.
    joined: BTreeMap<u64, u64>,
    parts: BTreeMap<u64, Part>,
}

fn is_shape(kind: &str) -> bool {
    kind.contains("SHAPE_REPRESENTATION")
        && !kind.contains("RELATIONSHIP")
        && !kind.starts_with("CONTEXT")
}

pub fn read<'a>(file: &'a File<'a>) -> Result<Parsed<Brep>, Error> {
    let mut assembly = Assembly { file, joined: BTreeMap::new(), parts: BTreeMap::new() };
    let relations = file.all(|kind| {
        kind == "SHAPE_REPRESENTATION_RELATIONSHIP" || kind.ends_with("_WITH_TRANSFORMATION")
    })?;
    let (placing, plain): (Vec<_>, Vec<_>) =
        relations.iter().partition(|relation| relation.at(4).reference().is_some());
    for relation in plain {
        let [a, b] =
            [relation.reference(2)?, relation.reference(3)?].map(|id| assembly.part_of(id));
        assembly.joined.extend((a != b).then_some((a, b)));
    }
    assembly.list_items()?;
    let products = assembly.name_products()?;
    let children = assembly.children(&products)?;
    placing
        .into_iter()
        .try_for_each(|relation| assembly.place(relation, children.get(&relation.id)))?;
    assembly.build()
}

impl<'a> Assembly<'a> {
    fn part_of(&mut self, representation: u64) -> u64 {
        let chain: Vec<u64> =
            std::iter::successors(Some(representation), |id| self.joined.get(id).copied())
                .collect();
        let (&last, others) = chain.split_last().unwrap_or((&representation, &[]));
        self.joined.extend(others.iter().map(|&id| (id, last)));
        last
    }

    fn part(&mut self, representation: u64) -> &mut Part {
        let id = self.part_of(representation);
        self.parts.entry(id).or_default()
    }

    fn context(&self, representation: u64) -> Result<Context<'a>, Error> {
        Context::of(self.file, &self.file.get(representation)?)
    }

    /// Puts `child` into `parent`, so that the child's placement `from` lies on the parent's `to`.
    fn nest(&mut self, [child, parent]: [u64; 2], [from, to]: [u64; 2]) -> Result<(), Error> {
        let map =
            self.context(parent)?.placement(to)? * self.context(child)?.placement(from)?.inverse();
        self.nest_by([child, parent], map);
        Ok(())
    }

    fn nest_by(&mut self, [child, parent]: [u64; 2], map: DAffine3) {
        self.part(child).is_child = true;
        let child = self.part_of(child);
        self.part(parent).children.push((child, map));
    }

    fn list_items(&mut self) -> Result<(), Error> {
        for shape in self.file.all(is_shape)? {
            for item in shape.references(1)? {
                let item = self.file.get(item)?;
                if topology::BODIES.iter().any(|kind| item.is(kind)) {
                    self.part(shape.id).bodies.entry(item.id).or_insert(shape.id);
                } else if item.is("MAPPED_ITEM") {
                    let map = self.file.get(item.reference(1)?)?;
                    if self.file.get(map.reference(1)?)?.kinds().any(is_shape) {
                        self.nest(
                            [map.reference(1)?, shape.id],
                            [map.reference(0)?, item.reference(2)?],
                        )?;
                    }
                }
            }
        }
        Ok(())
    }

    /// Names the parts that are products, and gives the part of each product's definition.
    fn name_products(&mut self) -> Result<BTreeMap<u64, u64>, Error> {
        let (file, mut products) = (self.file, BTreeMap::new());
        for link in file.all(|kind| kind == "SHAPE_DEFINITION_REPRESENTATION")? {
            let follow =
                |entity: &Entity, index: usize| file.get(entity.at(index).reference()?).ok();
            let definition = follow(&link, 0).and_then(|shape| follow(&shape, 2));
            let Some(definition) = definition
                .filter(|it| it.kinds().any(|kind| kind.starts_with("PRODUCT_DEFINITION")))
            else {
                continue;
            };
            let product = follow(&definition, 2).and_then(|version| follow(&version, 2));
            let names = product
                .map_or(Default::default(), |product| [1, 0].map(|index| product.text(index)));
            products.insert(definition.id, self.part_of(link.reference(1)?));
            let part = self.part(link.reference(1)?);
            (part.is_product, part.name) =
                (true, names.into_iter().find(|name| !name.is_empty()).unwrap_or_default());
        }
        Ok(products)
    }

    /// For each relation that places a component, the part that the product structure calls its child.
    fn children(&self, products: &BTreeMap<u64, u64>) -> Result<BTreeMap<u64, u64>, Error> {
        let child = |link: &Entity| {
            let usage = self
                .file
                .get(self.file.get(link.at(1).reference()?).ok()?.at(2).reference()?)
                .ok()?;
            Some((link.at(0).reference()?, *products.get(&usage.at(4).reference()?)?))
        };
        Ok(self
            .file
            .all(|kind| kind == "CONTEXT_DEPENDENT_SHAPE_REPRESENTATION")?
            .iter()
            .filter_map(child)
            .collect())
    }

    fn place(&mut self, relation: &Entity, child: Option<&u64>) -> Result<(), Error> {
        let (mut shapes, transform) = (
            [relation.reference(2)?, relation.reference(3)?],
            self.file.get(relation.reference(4)?)?,
        );
        let is_swapped = child == Some(&self.part_of(shapes[1]));
        if !transform.is("ITEM_DEFINED_TRANSFORMATION") {
            let map = self.context(shapes[1])?.placement(transform.id)?;
            shapes.rotate_left(usize::from(is_swapped));
            self.nest_by(shapes, if is_swapped { map.inverse() } else { map });
            return Ok(());
        }
        let mut items = [transform.reference(2)?, transform.reference(3)?];
        shapes.rotate_left(usize::from(is_swapped));
        // Exporters that swap the two shapes do not all swap their placements.
        let lists = |shape: u64, item: u64| {
            Ok::<_, Error>(self.file.get(shape)?.references(1)?.contains(&item))
        };
        let is_crossed =
            is_swapped && !(lists(shapes[0], items[0])? && lists(shapes[1], items[1])?);
        items.rotate_left(usize::from(is_crossed));
        self.nest(shapes, items)
    }

    fn build(&self) -> Result<Parsed<Brep>, Error> {
        let has_products = self.parts.values().any(|part| part.is_product);
        let tops =
            self.parts.iter().filter(|(_, part)| !part.is_child && part.is_product == has_products);
        let mut pending: Vec<_> = tops.rev().map(|(&id, _)| (id, DAffine3::IDENTITY, 0)).collect();
        // Parts that all hold one another have no top, and following any of them finds the circle.
        if pending.is_empty() {
            pending.extend(self.parts.keys().map(|&id| (id, DAffine3::IDENTITY, 0)));
        }
        let (mut brep, mut indices, mut seen) = (Brep::default(), BTreeMap::new(), BTreeSet::new());
        let (colours, mut count, mut lacks_unit) = (style::colours(self.file), 0, false);
        while let Some((id, transform, depth)) = pending.pop() {
            let part = &self.parts[&id];
            count += part.children.len() + part.bodies.len();
            if depth > MAX_DEPTH || count > MAX_OCCURRENCES {
                let limits = format!("{MAX_DEPTH} levels or {MAX_OCCURRENCES} occurrences");
                return Err(fault(
                    id,
                    format!("the assembly contains itself, or is past the limit of {limits}"),
                ));
            }
            pending.extend(
                part.children.iter().rev().map(|&(child, map)| (child, transform * map, depth + 1)),
            );
            for (&item, &shape) in &part.bodies {
                let body = *indices.entry(item).or_insert(brep.bodies.len());
                if body == brep.bodies.len() {
                    let context = self.context(shape)?;
                    let mut read = topology::body(context, &self.file.get(item)?)?;
                    if !part.name.is_empty() && (part.bodies.len() == 1 || read.name.is_empty()) {
                        read.name.clone_from(&part.name);
                    }
                    let first_face = read.faces.first().and_then(|face| colours.get(&face.id));
                    read.colour =
                        colours.get(&item).or(colours.get(&shape)).or(first_face).copied();
                    lacks_unit |= context.length.is_none();
                    brep.bodies.push(read);
                }
                // A component may be placed both by a relation and by a mapped item.
                if seen.insert((body, transform.to_cols_array().map(f64::to_bits))) {
                    brep.placements.push(Placement { body, transform });
                }
            }
        }
        let mut parsed = Parsed::new(brep);
        parsed.warnings.extend(
            lacks_unit
                .then(|| "the file declares no unit; one unit is taken as a millimetre".into()),
        );
        let unplaced = self.file.all(|kind| topology::BODIES.contains(&kind))?;
        let unplaced: Vec<_> =
            unplaced.iter().filter(|body| !indices.contains_key(&body.id)).collect();
        let is_other = |kind: &str| {
            ["TESSELLATED_SOLID", "TESSELLATED_SHELL", "CSG_SOLID", "GEOMETRIC_SET"].contains(&kind)
                || kind.ends_with("_AREA_SOLID")
                || kind.ends_with("_FACE_SOLID")
        };
        let others = self.file.all(is_other)?;
        for (left, why) in [
            (unplaced, "bodies that no product places"),
            (others.iter().collect(), "items that are not given by faces and edges"),
        ] {
            parsed.warnings.extend(
                left.first()
                    .map(|first| format!("skipped {} {why}, the first #{}", left.len(), first.id)),
            );
        }
        if parsed.value.bodies.is_empty() {
            let cause = ["the file holds no solid and no shell of faces".into()]
                .into_iter()
                .chain(parsed.warnings);
            return Err(Error::Invalid(cause.collect::<Vec<_>>().join("; ")));
        }
        Ok(parsed)
    }
}
