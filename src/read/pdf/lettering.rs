//! Text, as words with a place and never as outlines. The library lays out each text object, and decodes its fonts.

use std::collections::BTreeMap;
use std::fmt::Write;

use hayro_interpret::font::{Glyph, GlyphRun};
use hayro_interpret::hayro_cmap::BfString;
use hayro_interpret::hayro_syntax::content::TypedIter;
use hayro_interpret::hayro_syntax::object::Object;
use hayro_interpret::hayro_syntax::page::Resources;
use hayro_interpret::hayro_syntax::xref::XRef;
use hayro_interpret::{
    BlendMode, ClipPath, Context, Device, DrawMode, DrawProps, Image, ImageDrawProps, InterpreterCache,
    InterpreterSettings, SoftMask, interpret,
};
use kurbo::BezPath;

use crate::geometry::{Affine, Point, Rect, Vec2, nearest_on_segment};
use crate::model::{Setting, Style, Text};

/// The library gives glyphs in thousandths of an em.
const EM: f64 = 1000.0;

/// In ems: a capital's height, the least gap that parts two words, and the least that parts two texts.
const CAPITAL: f64 = 0.72;
const WORD_GAP: f64 = 0.17;
const TEXT_GAP: f64 = 1.5;

/// The last of each operator whose effect outlasts its text object.
#[derive(Clone, Default)]
pub struct TextState(BTreeMap<Vec<u8>, String>);

pub struct Typesetter<'a> {
    xref: &'a XRef,
    cache: InterpreterCache<'a>,
    /// The open text object's operators, written out again.
    object: String,
    lines: Lines,
}

#[derive(Default)]
struct Lines {
    /// Each with the end of its baseline.
    texts: Vec<(Text, Point)>,
    /// Of the text object being set: its look, and the area that is not clipped away.
    style: Style,
    visible: Rect,
}

impl<'a> Typesetter<'a> {
    pub fn new(xref: &'a XRef) -> Self {
        Self { xref, cache: InterpreterCache::new(), object: String::new(), lines: Lines::default() }
    }

    pub fn note(&mut self, operator: &[u8], operands: &[&Object], state: &mut TextState) {
        if self.object.is_empty() {
            self.object = state.0.values().map(String::as_str).chain(["BT\n"]).collect();
        }
        let mut line = String::new();
        operands.iter().for_each(|operand| write_out(operand, &mut line, true));
        line += &format!("{}\n", String::from_utf8_lossy(operator));
        self.object += &line;
        if matches!(operator, b"Tf" | b"Tc" | b"Tw" | b"Tz" | b"TL" | b"Ts" | b"Tr") {
            state.0.insert(operator.into(), line);
        }
    }

    /// Ends the text object, and keeps what shows of it within `visible`.
    pub fn set(&mut self, resources: &Resources<'a>, transform: Affine, style: Style, visible: Rect) {
        let object = std::mem::take(&mut self.object);
        (self.lines.style, self.lines.visible) = (style, visible);
        let mut context = Context::new(transform, visible, &self.cache, self.xref, InterpreterSettings::default());
        interpret(TypedIter::new(object.as_bytes()), resources, &mut context, &mut self.lines);
    }

    pub fn discard(&mut self) {
        self.object.clear();
    }

    pub fn count(&self) -> usize {
        self.lines.texts.len()
    }

    pub fn finish(self) -> Vec<Text> {
        let measured = |(text, end): (Text, Point)| {
            let setting = Setting { length: text.at.distance(end) / text.height, ..Setting::default() };
            Text { content: text.content.trim_end().into(), setting: Some(setting), ..text }
        };
        self.lines.texts.into_iter().map(measured).collect()
    }
}

fn write_out(operand: &Object, out: &mut String, is_outermost: bool) {
    match operand {
        Object::Number(number) => _ = write!(out, "{}", number.as_f64()),
        Object::Name(name) => {
            out.push('/');
            name.iter().for_each(|byte| _ = write!(out, "#{byte:02x}"));
        }
        Object::String(string) => {
            out.push('<');
            string.as_bytes().iter().for_each(|byte| _ = write!(out, "{byte:02x}"));
            out.push('>');
        }
        Object::Array(items) if is_outermost => {
            out.push('[');
            items.iter::<Object>().for_each(|item| write_out(&item, out, false));
            out.push(']');
        }
        _ => {}
    }
    out.push(' ');
}

impl Lines {
    /// Files place words, or even letters, one by one, so those that follow on are joined.
    fn add(&mut self, letters: &str, place: Affine, advance: f64) {
        let (at, end) = (place * Point::ZERO, place * Point::new(advance, 0.0));
        let along = Vec2::from_angle((place * Point::new(EM, 0.0) - at).atan2());
        let em = along.cross(place * Point::new(0.0, EM) - at).abs();
        if !(em > 1e-3 && em < 1e6 && self.visible.contains(at) && end.distance(at) < 100.0 * em) {
            return;
        }
        if let Some((text, last)) = self.texts.last_mut() {
            let (gap, step) = (along.dot(at - *last) / em, along.cross(at - *last) / em);
            let is_parallel = along.dot(Vec2::from_angle(text.angle.to_radians())) > 0.999;
            if is_parallel && step.abs() < 0.2 && (-0.5..TEXT_GAP).contains(&gap) && text.style == self.style {
                let needs_space = gap > WORD_GAP && letters != " " && !text.content.ends_with(' ');
                text.content.extend(needs_space.then_some(" ").into_iter().chain([letters]));
                *last = end;
                return;
            }
        }
        if !letters.trim().is_empty() {
            let text = Text::new(letters, at, CAPITAL * em, along.atan2().to_degrees());
            self.texts.push((Text { style: self.style.clone(), ..text }, end));
        }
    }
}

impl<'a> Device<'a> for Lines {
    fn draw_glyph_run(&mut self, run: &GlyphRun<'_, 'a>, props: DrawProps<'a>, mode: &DrawMode) {
        let first = run.glyphs().first().map(|glyph| props.transform * glyph.transform() * Point::ZERO);
        // Text that is filled and then stroked comes twice.
        let is_repeat = matches!(mode, DrawMode::Stroke(_))
            && self.texts.last().zip(first).is_some_and(|((text, end), at)| {
                at.distance(nearest_on_segment(at, text.at, *end)) < 1e-6 && at.distance(*end) > 0.1 * text.height
            });
        for glyph in run.glyphs().iter().filter(|_| !is_repeat && !matches!(mode, DrawMode::Invisible)) {
            let letters = match glyph.as_unicode() {
                Some(BfString::Char(letter)) => letter.to_string(),
                Some(BfString::String(letters)) => letters,
                None => continue,
            };
            let advance = match &**glyph {
                Glyph::Outline(outline) => outline.advance_width(),
                Glyph::Type3(drawn) => drawn.advance_width(),
            };
            let letters = letters.replace(char::is_control, " ");
            self.add(&letters, props.transform * glyph.transform(), advance.map_or(EM / 2.0, f64::from));
        }
    }

    fn draw_path(&mut self, _: &BezPath, _: DrawProps<'a>, _: &DrawMode) {}
    fn draw_image(&mut self, _: Image<'a, '_>, _: ImageDrawProps<'a>) {}
    fn push_clip_path(&mut self, _: &ClipPath) {}
    fn pop_clip(&mut self) {}
    fn push_transparency_group(&mut self, _: f32, _: Option<SoftMask<'a>>, _: BlendMode) {}
    fn pop_transparency_group(&mut self) {}
}
