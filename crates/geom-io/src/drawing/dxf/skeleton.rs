//! The header, tables, blocks and objects that CAD programs demand around the entities.
//!
//! The file is of AutoCAD 2007, the first release in UTF-8, and holds no time or random number.

use super::UNITS;
use std::fmt::Display;
use std::io::{Result, Write};

/// Handles that others refer to. All the rest are counted from [`FIRST_FREE`].
pub(super) const MODEL_SPACE: &str = "1F";
const SPACES: [(&str, &str); 2] = [(MODEL_SPACE, "*Model_Space"), ("1B", "*Paper_Space")];
const FIRST_FREE: usize = 0x30;

/// More handles than the skeleton takes, apart from the layers'.
const OWN_HANDLES: usize = 0x20;

pub(super) struct Writer<'a> {
    out: &'a mut dyn Write,
    next_handle: usize,
}

impl<'a> Writer<'a> {
    /// Writes all that comes before the first entity. The entities may take `handles` handles.
    pub fn begin(
        out: &'a mut dyn Write,
        layers: &[&str],
        millimetres_per_unit: Option<f64>,
        handles: usize,
    ) -> Result<Self> {
        let mut file = Self { out, next_handle: FIRST_FREE };
        let unit = UNITS.iter().position(|&unit| Some(unit) == millimetres_per_unit);
        let seed = FIRST_FREE + OWN_HANDLES + layers.len() + handles;
        let metric = u8::from(!matches!(unit, Some(0..=2 | 7..=9 | 20..)));
        file.words("0 SECTION 2 HEADER 9 $ACADVER 1 AC1021 9 $DWGCODEPAGE 3 ANSI_1252")?;
        file.words(&format!("9 $HANDSEED 5 {seed:X} 9 $MEASUREMENT 70 {metric}"))?;
        file.words(&format!("9 $INSUNITS 70 {}", unit.map_or(0, |index| index + 1)))?;
        file.words("0 ENDSEC 0 SECTION 2 CLASSES 0 ENDSEC 0 SECTION 2 TABLES")?;
        file.table("VPORT", "", &[], "")?;
        file.table("LTYPE", "Linetype", &["ByBlock", "ByLayer", "Continuous"], "72 65 73 0 40 0")?;
        file.table("LAYER", "Layer", layers, "62 7 6 Continuous 370 -3 390 F")?;
        file.table("STYLE", "TextStyle", &["Standard"], "40 0 41 1 50 0 71 0 42 2.5 3 txt")?;
        file.table("VIEW", "", &[], "")?;
        file.table("UCS", "", &[], "")?;
        file.table("APPID", "RegApp", &["ACAD"], "")?;
        file.words("0 TABLE 2 DIMSTYLE 5 A 330 0 100 AcDbSymbolTable 70 0 100 AcDbDimStyleTable")?;
        file.words("0 ENDTAB 0 TABLE 2 BLOCK_RECORD 5 1 330 0 100 AcDbSymbolTable 70 2")?;
        for (handle, name) in SPACES {
            file.words(&format!("0 BLOCK_RECORD 5 {handle} 330 1 100 AcDbSymbolTableRecord"))?;
            file.words(&format!("100 AcDbBlockTableRecord 2 {name}"))?;
        }
        file.words("0 ENDTAB 0 ENDSEC 0 SECTION 2 BLOCKS")?;
        for (owner, name) in SPACES {
            file.entity("BLOCK", owner, "0")?;
            file.words(&format!("100 AcDbBlockBegin 2 {name} 70 0 10 0 20 0 30 0 3 {name}"))?;
            file.pair(1, "")?;
            file.entity("ENDBLK", owner, "0")?;
            file.words("100 AcDbBlockEnd")?;
        }
        file.words("0 ENDSEC 0 SECTION 2 ENTITIES")?;
        Ok(file)
    }

    pub fn end(mut self) -> Result<()> {
        self.words("0 ENDSEC 0 SECTION 2 OBJECTS 0 DICTIONARY 5 C 330 0 100 AcDbDictionary 281 1")?;
        self.words("3 ACAD_GROUP 350 D 3 ACAD_PLOTSTYLENAME 350 E")?;
        self.words("0 DICTIONARY 5 D 330 C 100 AcDbDictionary 281 1")?;
        self.words("0 ACDBDICTIONARYWDFLT 5 E 330 C 100 AcDbDictionary 281 1 3 Normal 350 F")?;
        self.words("100 AcDbDictionaryWithDefault 340 F 0 ACDBPLACEHOLDER 5 F 330 E")?;
        self.words("0 ENDSEC 0 EOF")
    }

    pub fn pair(&mut self, code: u16, value: impl Display) -> Result<()> {
        writeln!(self.out, "{code:>3}\n{value}")
    }

    /// Writes pairs given as codes and values with spaces between them.
    pub fn words(&mut self, pairs: &str) -> Result<()> {
        let mut words = pairs.split(' ');
        while let Some((code, value)) = words.next().zip(words.next()) {
            writeln!(self.out, "{code:>3}\n{value}")?;
        }
        Ok(())
    }

    /// Starts an entity and returns its handle.
    pub fn entity(&mut self, kind: &str, owner: &str, layer: &str) -> Result<String> {
        self.pair(0, kind)?;
        let handle = self.handle(owner)?;
        self.pair(100, "AcDbEntity")?;
        self.pair(8, layer)?;
        Ok(handle)
    }

    fn handle(&mut self, owner: &str) -> Result<String> {
        let handle = format!("{:X}", self.next_handle);
        self.next_handle += 1;
        self.pair(5, &handle)?;
        self.pair(330, owner)?;
        Ok(handle)
    }

    fn table(&mut self, kind: &str, class: &str, names: &[&str], rest: &str) -> Result<()> {
        self.words(&format!("0 TABLE 2 {kind}"))?;
        let table = self.handle("0")?;
        self.words(&format!("100 AcDbSymbolTable 70 {}", names.len().min(i16::MAX as usize)))?;
        for name in names {
            self.pair(0, kind)?;
            self.handle(&table)?;
            self.words(&format!("100 AcDbSymbolTableRecord 100 AcDb{class}TableRecord"))?;
            self.pair(2, name)?;
            self.pair(70, 0)?;
            self.words(rest)?;
        }
        self.pair(0, "ENDTAB")
    }
}
