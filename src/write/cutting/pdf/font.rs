//! The built-in font, embedded so that text looks the same everywhere and can be searched and copied.

use std::collections::BTreeMap;

use epaint_default_fonts::HACK_REGULAR;
use pdf_writer::types::{CidFontType, FontFlags, SystemInfo, UnicodeCmap};
use pdf_writer::{Filter, Name, Pdf, Rect, Ref, Str};
use ttf_parser::{Face, GlyphId};

use super::document::packed;
use crate::write::text::{ascii, one_line};

const NAME: Name = Name(b"Hack-Regular");
const IDENTITY: SystemInfo = SystemInfo { registry: Str(b"Adobe"), ordering: Str(b"Identity"), supplement: 0 };

pub struct Font {
    face: Face<'static>,
    used: BTreeMap<u16, char>,
    /// The height of a capital and the advance of every letter, in ems.
    pub capital: f64,
    pub advance: f64,
}

impl Font {
    pub fn new() -> Self {
        let face = Face::parse(HACK_REGULAR, 0).expect("the built-in font is sound");
        let (capital, em) = (face.glyph_index('H').unwrap_or(GlyphId(0)), f64::from(face.units_per_em()));
        Self {
            capital: f64::from(face.glyph_bounding_box(capital).map_or(1, |rect| rect.y_max)) / em,
            advance: f64::from(face.glyph_hor_advance(capital).unwrap_or(1)) / em,
            face,
            used: BTreeMap::new(),
        }
    }

    pub fn is_used(&self) -> bool {
        !self.used.is_empty()
    }

    /// Two bytes for each glyph. Letters that the font lacks are spelt in ASCII.
    pub fn encode(&mut self, words: &str) -> Vec<u8> {
        let spelt = |letter: char| match self.face.glyph_index(letter) {
            Some(_) => letter.to_string(),
            None => ascii(&letter.to_string()),
        };
        let letters: String = one_line(words).chars().map(spelt).collect();
        let glyphs = letters.chars().filter_map(|letter| Some((self.face.glyph_index(letter)?.0, letter)));
        glyphs
            .flat_map(|(glyph, letter)| {
                self.used.entry(glyph).or_insert(letter);
                glyph.to_be_bytes()
            })
            .collect()
    }

    pub fn embed(&self, pdf: &mut Pdf, id: Ref, next: &mut Ref) {
        let [glyphs, descriptor, file, letters] = [(); 4].map(|()| next.bump());
        pdf.type0_font(id)
            .base_font(NAME)
            .encoding_predefined(Name(b"Identity-H"))
            .descendant_font(glyphs)
            .to_unicode(letters);
        pdf.cid_font(glyphs)
            .subtype(CidFontType::Type2)
            .base_font(NAME)
            .system_info(IDENTITY)
            .font_descriptor(descriptor)
            .default_width((1000.0 * self.advance).round() as f32)
            .cid_to_gid_map_predefined(Name(b"Identity"));
        let thousandths = |units: i16| 1000.0 * f32::from(units) / f32::from(self.face.units_per_em());
        let extent = self.face.global_bounding_box();
        let [x0, y0, x1, y1] = [extent.x_min, extent.y_min, extent.x_max, extent.y_max].map(thousandths);
        pdf.font_descriptor(descriptor)
            .name(NAME)
            .flags(FontFlags::FIXED_PITCH | FontFlags::SYMBOLIC)
            .bbox(Rect::new(x0, y0, x1, y1))
            .italic_angle(0.0)
            .ascent(thousandths(self.face.ascender()))
            .descent(thousandths(self.face.descender()))
            .cap_height(1000.0 * self.capital as f32)
            .stem_v(80.0)
            .font_file2(file);
        pdf.stream(file, &packed(HACK_REGULAR))
            .filter(Filter::FlateDecode)
            .pair(Name(b"Length1"), HACK_REGULAR.len() as i32);
        let mut map = UnicodeCmap::new(Name(b"Letters"), IDENTITY);
        self.used.iter().for_each(|(&glyph, &letter)| map.pair(glyph, letter));
        pdf.cmap(letters, &map.finish());
    }
}
