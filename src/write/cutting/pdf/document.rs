//! The file round the pages: their sizes, layers and font.

use std::collections::BTreeSet;
use std::io::Write;

use flate2::Compression;
use flate2::write::ZlibEncoder;
use pdf_writer::{Content, Filter, Finish, Name, Pdf, Rect, Ref, TextStr};

use super::canvas::{Canvas, FONT};
use super::font::Font;
use crate::geometry::Vec2;
use crate::write::text::one_line;

const POINTS_PER_MM: f64 = 72.0 / 25.4;

/// The sides that a page may have, in its own units.
const SHORTEST_SIDE: f64 = 3.0;
const LONGEST_SIDE: f64 = 14_400.0;

pub struct Document {
    pdf: Pdf,
    next: Ref,
    tree: Ref,
    resources: Ref,
    pages: Vec<Ref>,
    font: Font,
    layers: BTreeSet<&'static str>,
}

pub fn packed(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(bytes).and_then(|()| encoder.finish()).expect("memory can be written to")
}

impl Document {
    pub fn new() -> Self {
        let mut next = Ref::new(1);
        let (tree, resources) = (next.bump(), next.bump());
        Self { pdf: Pdf::new(), next, tree, resources, pages: Vec::new(), font: Font::new(), layers: BTreeSet::new() }
    }

    /// `draw` works in millimetres from the lower left corner.
    pub fn page(&mut self, size: Vec2, draw: impl FnOnce(&mut Canvas)) {
        let user_unit = (size.x.max(size.y) * POINTS_PER_MM / LONGEST_SIDE).ceil().max(1.0);
        let scale = POINTS_PER_MM / user_unit;
        let mut content = Content::new();
        content.transform([scale, 0.0, 0.0, scale, 0.0, 0.0].map(|term| term as f32));
        Canvas::paint(&mut content, &mut self.font, &mut self.layers, draw);
        let (id, stream) = (self.next.bump(), self.next.bump());
        self.pdf.stream(stream, &packed(&content.finish())).filter(Filter::FlateDecode);
        let [length, width] = [size.x, size.y].map(|side| (side * scale).max(SHORTEST_SIDE) as f32);
        let mut page = self.pdf.page(id);
        page.parent(self.tree).media_box(Rect::new(0.0, 0.0, length, width)).contents(stream);
        page.pair(Name(b"Resources"), self.resources);
        if user_unit > 1.0 {
            page.user_unit(user_unit as f32);
        }
        self.pages.push(id);
    }

    pub fn finish(self, title: &str) -> Vec<u8> {
        let Self { mut pdf, mut next, tree, resources, pages, font, layers } = self;
        pdf.pages(tree).count(pages.len() as i32).kids(pages);
        let layers: Vec<(&str, Ref)> = layers.into_iter().map(|name| (name, next.bump())).collect();
        for &(name, id) in &layers {
            pdf.indirect(id).dict().pair(Name(b"Type"), Name(b"OCG")).pair(Name(b"Name"), TextStr(name));
        }
        let font_id = font.is_used().then(|| next.bump());
        font_id.into_iter().for_each(|id| font.embed(&mut pdf, id, &mut next));
        let mut shared = pdf.indirect(resources).dict();
        shared.insert(Name(b"Font")).dict().pairs(font_id.map(|id| (FONT, id)));
        shared.insert(Name(b"Properties")).dict().pairs(layers.iter().map(|&(name, id)| (Name(name.as_bytes()), id)));
        shared.finish();

        let mut catalog = pdf.catalog(next.bump());
        catalog.pages(tree).insert(Name(b"ViewerPreferences")).dict().pair(Name(b"PrintScaling"), Name(b"None"));
        if !layers.is_empty() {
            let ids = || layers.iter().map(|&(_, id)| id);
            let mut properties = catalog.insert(Name(b"OCProperties")).dict();
            properties.insert(Name(b"OCGs")).array().items(ids());
            properties.insert(Name(b"D")).dict().insert(Name(b"Order")).array().items(ids());
        }
        catalog.finish();
        pdf.document_info(next.bump()).title(TextStr(&one_line(title))).producer(TextStr("hornero"));
        pdf.finish()
    }
}
