//! The sections of a DXF file that bear on what is drawn.

use std::collections::HashMap;

use super::curves::Vertex;
use super::entity::{self, Entity, EntityShape};
use super::groups::{BINARY_SENTINEL, CUT_SHORT, Record, Records};
use super::plane::{Bearings, Plane};
use super::strings::{self, StatedCodePage};
use super::tables::SymbolTables;
use crate::geometry::Point;
use crate::{Error, Result, limits};

#[derive(Default)]
pub struct Document {
    pub tables: SymbolTables,
    /// By their names in capitals.
    pub blocks: HashMap<String, Block>,
    pub entities: Vec<Entity>,
    /// Where the entities were found, if not in the XY plane of model space.
    pub warnings: Vec<String>,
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
        let code_page = StatedCodePage::of(bytes);
        let text = (!bytes.starts_with(BINARY_SENTINEL)).then(|| code_page.decode(bytes));
        let records = || text.as_deref().map_or_else(|| Records::of_binary(bytes, code_page), Records::of_text);
        let level = Parser::default().run(records())?;
        let Some(view) = level.bearings.tilted_plane() else { return Ok(level.finish()) };
        let mut document = Parser { view, ..Parser::default() }.run(records())?.finish();
        document.warnings.push(format!("the drawing lies in {}, and was read face on", view.name()));
        Ok(document)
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
    paper_space: Vec<Entity>,
    /// The plane of model space that is looked at.
    view: Plane,
    bearings: Bearings,
    entity_count: u64,
}

impl<'a> Parser<'a> {
    fn run(mut self, mut records: Records<'a>) -> Result<Self> {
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
                        return Ok(self);
                    }
                    self.section =
                        record.text(2).filter(|_| record.kind == "SECTION").map(|name| name.trim().to_uppercase());
                    self.document.tables.add_header(&record)?;
                }
                (_, Some("TABLES")) => self.document.tables.add(&record)?,
                (_, Some("BLOCKS" | "ENTITIES")) => self.drawn(record)?,
                _ => {}
            }
        }
        match (any_section, entities_ended && self.section.is_none()) {
            (true, true) => Ok(self),
            (true, false) => Err(Error::new(CUT_SHORT, "copy or export the file again")),
            (false, _) => Err(Error::new("it is not DXF: it has no sections", "export it as DXF")),
        }
    }

    /// Takes the first sheet of paper space that holds a drawing, if model space holds none.
    fn finish(self) -> Document {
        let Self { mut document, mut paper_space, .. } = self;
        let draws = |entities: &[Entity]| {
            entities.iter().any(|entity| {
                !matches!(entity.shape, EntityShape::Texts(_) | EntityShape::Point(_) | EntityShape::Skipped(_))
            })
        };
        if !draws(&document.entities) {
            let sheets = document.blocks.iter_mut().filter(|(name, _)| name.starts_with("*PAPER_SPACE"));
            let other = sheets.filter(|(_, sheet)| draws(&sheet.entities)).min_by_key(|(name, _)| *name);
            let sheet =
                other.filter(|_| !draws(&paper_space)).map_or(&mut paper_space, |(_, sheet)| &mut sheet.entities);
            if draws(sheet) {
                document.entities = std::mem::take(sheet);
                document.warnings.push("model space is empty, so paper space was read".into());
            }
        }
        let skipped = |entity| Entity { shape: EntityShape::Skipped("in paper space".into()), ..entity };
        document.entities.extend(paper_space.into_iter().map(skipped));
        document
    }

    /// Notes where an entity of model space lies, and brings its points in space into view.
    fn orient(&mut self, record: &mut Record) -> Result<()> {
        let is_in_space = match (record.kind.as_str(), &self.polyline) {
            ("VERTEX", Some((head, _))) => entity::is_spatial(head)?,
            ("POLYLINE", _) if entity::is_spatial(record)? => return Ok(()),
            (kind, _) => matches!(kind, "LINE" | "SPLINE" | "ELLIPSE" | "POINT" | "MTEXT"),
        };
        match record.kind.as_str() {
            "LINE" | "SPLINE" | "VERTEX" if is_in_space => self.bearings.add_spatial(record)?,
            "ARC" | "CIRCLE" | "ELLIPSE" | "LWPOLYLINE" | "POLYLINE" | "HATCH" | "INSERT" => {
                self.bearings.add_flat(record)?;
            }
            _ => {}
        }
        if is_in_space { self.view.flatten(record) } else { Ok(()) }
    }

    fn drawn(&mut self, mut record: Record<'a>) -> Result<()> {
        const SPLINE_FRAME: i64 = 16;
        const EXTERNAL: i64 = 4;
        if self.block.is_none() && record.integer(67)? != 1 {
            self.orient(&mut record)?;
        }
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
        let (entities, view) = match &mut self.block {
            Some(block) => (&mut block.entities, Plane::default()),
            None if record.integer(67)? == 1 => (&mut self.paper_space, Plane::default()),
            None => (&mut self.document.entities, self.view),
        };
        entities.push(Entity::new(record, vertices, view, &self.document.tables)?);
        Ok(())
    }

    fn end_block(&mut self) {
        self.document.blocks.extend(self.block.take().map(|block| (block.name.to_uppercase(), block)));
    }
}
