//! The archive, whose parts are unpacked within a budget.

use crate::{Error, text};
use quick_xml::XmlVersion;
use quick_xml::events::{BytesStart, Event};
use std::collections::HashMap;
use std::io::{Cursor, Read};
use zip::ZipArchive;

/// The most bytes that are unpacked: some twelve million triangles.
const MAX_UNPACKED: u64 = 1 << 30;

/// Meshes shrink to a tenth or so, and only filler to less than this share.
const MAX_RATIO: u64 = 200;

/// What any archive may unpack to, however small it is.
const FREE_BYTES: u64 = 1 << 24;

pub const RELATIONSHIPS: &str = "_rels/.rels";
pub const USUAL_MODEL: &str = "3D/3dmodel.model";

pub struct Package<'a> {
    archive: ZipArchive<Cursor<&'a [u8]>>,
    /// Each entry's index, under its [`part_name`].
    entries: HashMap<String, usize>,
    budget: u64,
}

/// The one spelling of a part's name: it ignores letter case, and may escape bytes as `%20`.
pub fn part_name(path: &str) -> String {
    let path = text::percent_decoded(path.trim().as_bytes()).replace('\\', "/");
    path.trim_start_matches("./").trim_start_matches('/').to_lowercase()
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::Invalid(format!("not a whole 3MF archive ({cause}); is the file cut short?"))
}

impl<'a> Package<'a> {
    pub fn open(bytes: &'a [u8]) -> Result<Self, Error> {
        let archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
        let names = archive.file_names().enumerate();
        let entries = names.filter_map(|(at, name)| Some((part_name(&name.ok()?), at))).collect();
        let budget = (MAX_RATIO * bytes.len() as u64).clamp(FREE_BYTES, MAX_UNPACKED);
        Ok(Self { archive, entries, budget })
    }

    /// The content of a part, if there is one of that name.
    pub fn part(&mut self, name: &str) -> Result<Option<Vec<u8>>, Error> {
        let Some(&index) = self.entries.get(&part_name(name)) else { return Ok(None) };
        let entry = self.archive.by_index(index).map_err(damaged)?;
        let (size, mut bytes) = (entry.size(), Vec::new());
        self.budget = self.budget.checked_sub(size).ok_or_else(|| {
            let limit = format!("1 GiB, or {MAX_RATIO} times its size");
            Error::Invalid(format!("the archive unpacks to more than the limit of {limit}"))
        })?;
        // Asking for one byte more reaches the end, where the checksum is tested.
        if entry.take(size + 1).read_to_end(&mut bytes).map_err(damaged)? as u64 != size {
            return Err(damaged("a part is not of its stated size"));
        }
        Ok(Some(bytes))
    }

    /// The name of the part that holds the build.
    pub fn root_model(&mut self) -> Result<String, Error> {
        let mut root = None;
        if let Some(bytes) = self.part(RELATIONSHIPS)? {
            for_each_element(RELATIONSHIPS, &bytes, |_, element| {
                let [kind, target] = attributes(element, ["Type", "Target"])?;
                if kind.is_some_and(|kind| kind.ends_with("/3dmodel")) {
                    root = root.take().or(target.map(String::from));
                }
                Ok(())
            })?;
        }
        Ok(part_name(root.as_deref().unwrap_or(USUAL_MODEL)))
    }
}

/// Visits each element of a part with the number of elements around it. The XML is streamed, since
/// a tree would take several times the memory of the mesh. Errors get the part's name and the line.
pub fn for_each_element(
    part: &str,
    bytes: &[u8],
    mut visit: impl FnMut(usize, &BytesStart) -> Result<(), String>,
) -> Result<(), Error> {
    const MAX_DEPTH: usize = 200;
    let text = text::decode(bytes);
    let (mut reader, mut depth) = (quick_xml::Reader::from_str(&text), 0usize);
    loop {
        let visited = match reader.read_event() {
            Ok(Event::Eof) if depth == 0 => return Ok(()),
            Ok(Event::Eof) => Err("the XML is cut short".into()),
            Ok(Event::Start(_)) if depth == MAX_DEPTH => {
                Err(format!("elements are nested deeper than the limit of {MAX_DEPTH}"))
            }
            Ok(Event::Start(element)) => visit(depth, &element).map(|()| depth += 1),
            Ok(Event::Empty(element)) => visit(depth, &element),
            Ok(Event::End(_)) => {
                depth = depth.saturating_sub(1);
                Ok(())
            }
            Ok(Event::DocType(_)) => Err("3MF allows no DOCTYPE, and so no entities".into()),
            Ok(_) => Ok(()),
            Err(error) => Err(format!("the XML is broken: {error}")),
        };
        if let Err(cause) = visited {
            let read = text.bytes().take(reader.buffer_position() as usize);
            let line = 1 + read.filter(|&byte| byte == b'\n').count();
            return Err(Error::Invalid(format!("{part:.80}, line {line}: {cause:.200}")));
        }
    }
}

/// The values of the attributes of these names, whatever their prefix and letter case.
pub fn attributes<'a, const N: usize>(
    element: &'a BytesStart,
    names: [&str; N],
) -> Result<[Option<std::borrow::Cow<'a, str>>; N], String> {
    let mut values = [const { None }; N];
    for attribute in element.attributes().with_checks(false) {
        let attribute = attribute.map_err(|error| format!("the XML is broken: {error}"))?;
        let name = attribute.key.local_name().into_inner();
        if let Some(at) = names.iter().position(|wanted| wanted.eq_ignore_ascii_case(name))
            && attribute.key.as_namespace_binding().is_none()
        {
            let value = attribute.normalized_value(XmlVersion::Implicit1_0);
            values[at] = Some(value.map_err(|error| format!("the XML is broken: {error}"))?);
        }
    }
    Ok(values)
}
