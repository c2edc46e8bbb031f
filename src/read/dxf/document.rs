//! The sections of a DXF file that bear on what is drawn.

use std::collections::{HashMap, HashSet};

use super::colour::Colour;
use super::curves::Vertex;
use super::entity::Entity;
use super::groups::{BINARY_SENTINEL, CUT_SHORT, Record, Records};
use super::strings;
use crate::geometry::Point;
use crate::read::length::INCH;
use crate::read::text;
use crate::{Error, Result, limits};

/// Names in DXF ignore case, so the keys here are in capitals.
#[derive(Default)]
pub struct Document {
    /// The millimetres in one unit, if the header says.
    pub unit: Option<f64>,
    pub layers: HashMap<String, Layer>,
    pub dashed_line_types: HashSet<String>,
    pub blocks: HashMap<String, Block>,
    pub entities: Vec<Entity>,
}

pub struct Layer {
    pub colour: Colour,
    pub line_type: String,
    pub frozen: bool,
    pub off: bool,
}

pub struct Block {
    pub name: String,
    pub base: Point,
    /// It stands for another file, which is never opened.
    pub external: bool,
    pub entities: Vec<Entity>,
}

impl Document {
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        if bytes.starts_with(b"AC10") {
            return Err(Error::new("it is a DWG file, not DXF", "save it as DXF from the CAD program"));
        }
        let code_page = strings::code_page(bytes);
        if bytes.starts_with(BINARY_SENTINEL) {
            Parser::default().run(Records::of_binary(bytes, code_page))
        } else {
            Parser::default().run(Records::of_text(&text::decode(bytes, code_page)))
        }
    }

    pub fn block(&self, name: &str) -> Option<&Block> {
        self.blocks.get(&name.to_uppercase())
    }
}

#[derive(Default)]
struct Parser<'a> {
    document: Document,
    section: Option<String>,
    block: Option<Block>,
    polyline: Option<(Record<'a>, Vec<Vertex>)>,
    entity_count: u64,
}

impl<'a> Parser<'a> {
    fn run(mut self, mut records: Records<'a>) -> Result<Document> {
        let (mut entities_ended, mut any_section) = (false, false);
        while let Some(record) = records.next()? {
            if record.kind != "VERTEX"
                && let Some((head, vertices)) = self.polyline.take()
            {
                self.add(&head, &vertices)?;
            }
            match (record.kind.as_str(), self.section.as_deref()) {
                ("SECTION" | "ENDSEC" | "EOF", section) => {
                    entities_ended |= section == Some("ENTITIES");
                    any_section |= record.kind == "SECTION";
                    self.end_block();
                    if record.kind == "EOF" && any_section {
                        return Ok(self.document);
                    }
                    self.section =
                        record.text(2).filter(|_| record.kind == "SECTION").map(|name| name.trim().to_uppercase());
                    self.document.unit = self.document.unit.or(declared_unit(&record)?);
                }
                (_, Some("TABLES")) => self.table_entry(&record)?,
                (_, Some("BLOCKS" | "ENTITIES")) => self.drawn(record)?,
                _ => {}
            }
        }
        match (any_section, entities_ended && self.section.is_none()) {
            (true, true) => Ok(self.document),
            (true, false) => Err(Error::new(CUT_SHORT, "copy or export the file again")),
            (false, _) => Err(Error::new("it is not DXF: it has no sections", "export it as DXF")),
        }
    }

    fn table_entry(&mut self, record: &Record) -> Result<()> {
        let name = strings::name(record.text(2).unwrap_or_default()).to_uppercase();
        if record.kind == "LAYER" {
            let line_type = record.text(6).unwrap_or_default().trim().to_uppercase();
            let (frozen, off) = (record.integer(70)? & 1 == 1, record.integer(62)? < 0);
            self.document.layers.insert(name, Layer { colour: Colour::of(record)?, line_type, frozen, off });
        } else if record.kind == "LTYPE" && record.numbers(49)?.iter().any(|&dash| dash < 0.0) {
            self.document.dashed_line_types.insert(name);
        }
        Ok(())
    }

    fn drawn(&mut self, record: Record<'a>) -> Result<()> {
        const SPLINE_FRAME: i64 = 16;
        const EXTERNAL: i64 = 4;
        match (record.kind.as_str(), &mut self.polyline) {
            ("BLOCK", _) => {
                self.end_block();
                let name = strings::name(record.text(2).or(record.text(3)).unwrap_or_default());
                let external = record.integer(70)? & EXTERNAL != 0;
                self.block = Some(Block { name, base: record.point(10)?, external, entities: Vec::new() });
            }
            ("ENDBLK", _) => self.end_block(),
            ("POLYLINE", _) => self.polyline = Some((record, Vec::new())),
            ("VERTEX", Some((head, vertices))) => {
                if record.integer(70)? & SPLINE_FRAME == 0 {
                    vertices.push((record.point(10)?, record.number_or(42, 0.0)?));
                }
                limits::PIECE_VERTICES.check(vertices.len() as u64).map_err(|error| head.locate(error))?;
            }
            // An ATTDEF is only the template of the ATTRIB that is shown, and a VIEWPORT a window.
            ("SEQEND" | "ATTDEF" | "VIEWPORT", _) => {}
            _ => self.add(&record, &[])?,
        }
        Ok(())
    }

    fn add(&mut self, record: &Record, vertices: &[Vertex]) -> Result<()> {
        self.entity_count += 1;
        limits::ENTITIES.check(self.entity_count)?;
        let entities = self.block.as_mut().map_or(&mut self.document.entities, |block| &mut block.entities);
        entities.push(Entity::new(record, vertices)?);
        Ok(())
    }

    fn end_block(&mut self) {
        self.document.blocks.extend(self.block.take().map(|block| (block.name.to_uppercase(), block)));
    }
}

/// The header has no records of its own: its variables trail the SECTION that opens it.
fn declared_unit(section: &Record) -> Result<Option<f64>> {
    let named = section
        .groups
        .windows(2)
        .find(|pair| pair[0].code == 9 && pair[0].text().trim().eq_ignore_ascii_case("$INSUNITS"));
    let Some(pair) = named else { return Ok(None) };
    Ok(match pair[1].number()? as i64 {
        1 => Some(INCH),
        2 | 21 => Some(12.0 * INCH),
        4 => Some(1.0),
        5 => Some(10.0),
        6 => Some(1000.0),
        8 => Some(INCH / 1e6),
        9 => Some(INCH / 1000.0),
        10 => Some(36.0 * INCH),
        13 => Some(0.001),
        14 => Some(100.0),
        _ => None,
    })
}
