//! Sections, blocks and their copies.

use super::record::{self, Record};
use super::{UNITS, entity};
use crate::drawing::reading::{MAX_CONTROL_POINTS, Tally, too_many_points};
use crate::drawing::{Drawing, Frame, Item};
use crate::{Error, Parsed};
use geom_core::glam::DMat3;
use geom_core::{Curve, DVec3};
use std::collections::{HashMap, HashSet};
use std::rc::Rc;
use std::sync::Arc;

/// The deepest nesting of blocks.
const MAX_DEPTH: usize = 100;

/// An entity on this layer takes the layer of the INSERT that draws it.
pub(super) const DEFAULT_LAYER: &str = "0";

/// Reads the curves of model space from a text or binary file of any release.
///
/// Blocks are copied to where they are inserted. Text, hatches, dimensions and all other entities
/// that are not curves are counted in the warnings.
pub fn read(bytes: &[u8]) -> Result<Parsed<Drawing>, Error> {
    if bytes.starts_with(b"AC10") {
        return Err(Error::Invalid("this is a DWG file; save it as DXF".into()));
    }
    let text;
    let mut tally = Tally::default();
    let pairs = if bytes.starts_with(record::BINARY_MARK) {
        record::binary_pairs(bytes)?
    } else {
        text = record::decode(bytes);
        let after_end = text.lines().map(str::trim).skip_while(|&line| line != "EOF");
        for _ in after_end.filter(|&line| line == "ENTITIES") {
            tally.add("skipped sections after the file's EOF", "ENTITIES");
        }
        record::text_pairs(&text)?
    };
    let records = Record::all(&pairs);
    let mut reader = Reader { tally, ..Reader::default() };
    let (mut model, mut millimetres_per_unit) = (Vec::new(), None);
    for section in records.split_inclusive(|record| record.is("ENDSEC")) {
        let start = section.iter().position(|record| record.is("SECTION"));
        for stray in &section[..start.unwrap_or(section.len())] {
            if !stray.is("EOF") && !stray.is("ENDSEC") {
                reader.tally.add("skipped entities outside every section", &stray.kind());
            }
        }
        let Some(start) = start else { continue };
        let (head, body) = match &section[start..] {
            [head, body @ .., end] if end.is("ENDSEC") || end.is("EOF") => (*head, body),
            _ => return Err(section[start].error("the file ends inside it, so it is cut short")),
        };
        match head.name(2).unwrap_or_default().to_ascii_uppercase().as_str() {
            "HEADER" => {
                let declared = unit(head)?;
                if millimetres_per_unit.zip(declared).is_some_and(|(old, new)| old != new) {
                    return Err(head.error("a second HEADER gives another unit; keep one"));
                }
                millimetres_per_unit = declared.or(millimetres_per_unit);
                reader.declares_release |= head.repeats(9).any(|variable| variable.is("$ACADVER"));
            }
            "TABLES" => reader.note_layers(body)?,
            "BLOCKS" => reader.note_blocks(body),
            "ENTITIES" => model.push(body),
            "OBJECTS" => reader.note_clips(body),
            _ => {}
        }
    }
    if model.is_empty() {
        return Err(Error::Invalid("the file has no ENTITIES section".into()));
    }
    let model = model.concat();
    let parts = reader.parts(&model, 0)?;
    let mut items = Vec::new();
    place(&parts, &|point| point, &DEFAULT_LAYER.into(), &mut items)?;
    // Names that differ only in letter case are one layer.
    let mut spellings = HashMap::new();
    for item in &mut items {
        let key = item.layer.to_uppercase();
        let is_off = reader.layers_off.contains(&key);
        item.layer = spellings.entry(key).or_insert_with(|| item.layer.clone()).clone();
        if is_off {
            reader.tally.add("kept curves on layers that are off or frozen", &item.layer);
        }
    }
    let value = Drawing::from_items(items, Frame::Model { millimetres_per_unit });
    Ok(Parsed { value, warnings: reader.tally.into_warnings() })
}

fn unit(header: Record) -> Result<Option<f64>, Error> {
    let is_units = |variable: &Record| variable.is("$INSUNITS");
    let code = header.repeats(9).find(is_units).map_or(Ok(0), |units| units.integer(70))?;
    Ok(usize::try_from(code).ok().and_then(|code| UNITS.get(code.checked_sub(1)?)).copied())
}

/// A file that names no release counts as release 12, which has no SPLINE. Some programs (ezdxf is
/// one) then pass over the stated degree and take 3, so only a cubic means the same to all.
fn check_undeclared_spline(entity: Record, curve: &Curve<DVec3>) -> Result<(), Error> {
    match curve.segments.iter().map(|segment| segment.degree()).find(|&degree| degree != 3) {
        None => Ok(()),
        Some(degree) => Err(entity.error(format!(
            "it has degree {degree} in a file that names no DXF release, where other programs take \
             degree 3 and find its knots wrong; add $ACADVER to the header, or save as DXF 2000 or later"
        ))),
    }
}

/// The content of a block or of model space, before any copy is made.
#[derive(Default)]
struct Parts<'a> {
    parts: Vec<(Record<'a>, Arc<str>, Part<'a>)>,
    /// Control points and inserts, once all copies are made.
    size: usize,
    /// How deep inserts nest below this one.
    height: usize,
}

enum Part<'a> {
    Curve(Curve<DVec3>),
    Insert(Box<Insert<'a>>),
}

struct Insert<'a> {
    block: Rc<Parts<'a>>,
    base: DVec3,
    linear: DMat3,
    position: DVec3,
    /// The number of copies and the step between them, for columns and for rows.
    grid: [(usize, DVec3); 2],
}

#[derive(Default)]
struct Reader<'a> {
    /// Each block's header and entities, under its name in upper case.
    blocks: HashMap<String, (Record<'a>, &'a [Record<'a>])>,
    /// `None` while a block is being read.
    finished: HashMap<String, Option<Rc<Parts<'a>>>>,
    layers_off: HashSet<String>,
    /// The handles of the extension dictionaries that hold a clip.
    clips: HashSet<String>,
    declares_release: bool,
    tally: Tally,
}

impl<'a> Reader<'a> {
    fn note_layers(&mut self, tables: &[Record]) -> Result<(), Error> {
        for layer in tables.iter().filter(|record| record.is("LAYER")) {
            if layer.integer(70)? & 1 != 0 || layer.integer(62)? < 0 {
                self.layers_off.extend(layer.name(2).map(|name| name.to_uppercase()));
            }
        }
        Ok(())
    }

    fn note_clips(&mut self, objects: &[Record]) {
        let is_clip = |pair: &record::Pair| pair.code == 3 && pair.value == "ACAD_FILTER";
        let holders = objects.iter().filter(|object| object.pairs().any(is_clip));
        self.clips.extend(holders.filter_map(|holder| Some(holder.name(5)?.to_uppercase())));
    }

    fn note_blocks(&mut self, section: &'a [Record<'a>]) {
        for block in section.split(|record| record.is("ENDBLK")) {
            if let [head, entities @ ..] = block {
                let name = head.name(2).unwrap_or_default().to_uppercase();
                if self.blocks.insert(name.clone(), (*head, entities)).is_some() {
                    self.tally.add("took the last of blocks that share a name", &name);
                }
            }
        }
    }

    fn parts(&mut self, records: &'a [Record<'a>], depth: usize) -> Result<Parts<'a>, Error> {
        let mut all = Parts::default();
        for group in records.chunk_by(|_, next| next.is("VERTEX")) {
            let (entity, kind) = (group[0], group[0].kind());
            let (part, size) = if kind == "SEQEND" {
                continue;
            } else if depth == 0 && entity.integer(67)? == 1 {
                self.tally.add("skipped entities in paper space", &kind);
                continue;
            } else if entity.integer(60)? == 1 {
                self.tally.add("skipped invisible entities", &kind);
                continue;
            } else if kind == "INSERT" {
                let Some(insert) = self.insert(entity, depth)? else { continue };
                let copies = insert.grid[0].0.saturating_mul(insert.grid[1].0);
                let size = copies.saturating_mul(insert.block.size + 1);
                all.height = all.height.max(insert.block.height + 1);
                (Part::Insert(Box::new(insert)), size)
            } else {
                let curve = entity::curve(entity, &group[1..])?;
                if kind == "SPLINE" && !self.declares_release {
                    curve.iter().try_for_each(|curve| check_undeclared_spline(entity, curve))?;
                }
                let Some(curve) = curve else {
                    self.tally.add("skipped entities that are not curves", &kind);
                    continue;
                };
                if curve.segments.is_empty() {
                    self.tally.add("skipped entities of no length", &kind);
                    continue;
                }
                let size = curve.segments.iter().map(|segment| segment.points().len()).sum();
                (Part::Curve(curve), size)
            };
            all.size = all.size.saturating_add(size);
            if all.size > MAX_CONTROL_POINTS {
                return Err(entity.error(too_many_points()));
            }
            let layer = entity.name(8).filter(|name| !name.is_empty());
            all.parts.push((entity, layer.as_deref().unwrap_or(DEFAULT_LAYER).into(), part));
        }
        Ok(all)
    }

    fn insert(&mut self, entity: Record, depth: usize) -> Result<Option<Insert<'a>>, Error> {
        const EXTERNAL: i64 = 4;
        let name = entity.name(2).unwrap_or_default();
        let key = name.to_uppercase();
        let found = self.blocks.get(&key).copied();
        let Some((head, entities)) = found.filter(|b| b.0.integer(70).unwrap_or(0) & EXTERNAL == 0)
        else {
            self.tally.add("skipped inserts of blocks that are not in this file", &name);
            return Ok(None);
        };
        if entity.name(360).is_some_and(|handle| self.clips.contains(&handle.to_uppercase())) {
            self.tally.add("read inserts whole, without their clip (XCLIP)", &name);
        }
        let too_deep = || entity.error(format!("blocks nest deeper than the limit of {MAX_DEPTH}"));
        let block = match self.finished.get(&key) {
            Some(Some(block)) => block.clone(),
            Some(None) => return Err(entity.error(format!("block {name:?} contains itself"))),
            None if depth >= MAX_DEPTH => return Err(too_deep()),
            None => {
                self.finished.insert(key.clone(), None);
                let block = Rc::new(self.parts(entities, depth + 1)?);
                self.finished.insert(key, Some(block.clone()));
                block
            }
        };
        if depth + block.height >= MAX_DEPTH {
            return Err(too_deep());
        }
        let plane = entity::object_axes(entity)?;
        let turned = plane * DMat3::from_rotation_z(entity.number_or(50, 0.0)?.to_radians());
        let [x, y, z] = [41, 42, 43].map(|code| entity.number_or(code, 1.0));
        // The grid turns with the insert, but is not scaled. With no spacing, copies coincide.
        let along = |count, spacing, axis: DVec3| -> Result<(usize, DVec3), Error> {
            let (count, spacing) = (entity.integer(count)?.max(1), entity.number_or(spacing, 0.0)?);
            Ok((if spacing == 0.0 { 1 } else { count as usize }, axis * spacing))
        };
        Ok(Some(Insert {
            block,
            base: head.point_or(10, DVec3::ZERO)?,
            linear: turned * DMat3::from_diagonal(DVec3::new(x?, y?, z?)),
            position: plane * entity.point_or(10, DVec3::ZERO)?,
            grid: [along(70, 44, turned.x_axis)?, along(71, 45, turned.y_axis)?],
        }))
    }
}

fn place(
    parts: &Parts,
    to_world: &dyn Fn(DVec3) -> DVec3,
    inherited: &Arc<str>,
    items: &mut Vec<Item<Curve<DVec3>>>,
) -> Result<(), Error> {
    for (entity, layer, part) in &parts.parts {
        let layer = if **layer == *DEFAULT_LAYER { inherited } else { layer };
        match part {
            Part::Curve(curve) => {
                let curve = curve.map(to_world);
                for segment in &curve.segments {
                    segment.validate().map_err(|cause| entity.error(cause))?;
                }
                items.push(Item { layer: layer.clone(), ..Item::new(curve, items.len()) });
            }
            Part::Insert(insert) => {
                let [(columns, across), (rows, up)] = insert.grid;
                for copy in 0..columns * rows {
                    let step = across * (copy % columns) as f64 + up * (copy / columns) as f64;
                    let origin = insert.position + step;
                    let placed = |point| to_world(insert.linear * (point - insert.base) + origin);
                    place(&insert.block, &placed, layer, items)?;
                }
            }
        }
    }
    Ok(())
}
