//! A picture as PNG. The font is built in, so it looks the same on every machine.

use kurbo::{BezPath, PathEl};
use tiny_skia::{
    Color, FillRule, FilterQuality, IntSize, LineCap, LineJoin, Paint, PathBuilder, Pixmap, PixmapPaint, Stroke,
    Transform,
};
use ttf_parser::{Face, GlyphId, OutlineBuilder};

use super::looks::Colour;
use super::scene::{Lettering, Picture, PlacedPath};
use crate::geometry::{Affine, Rect};
use crate::model::Backdrop;
use crate::write::label::LETTER_WIDTH;

/// A larger picture is scaled down to this many.
const MOST_PIXELS: f64 = 30e6;

/// Smaller lettering, in pixels, could not be read and is left out.
const SMALLEST_LETTER: f64 = 4.0;

impl Picture {
    pub fn to_png(&self) -> Vec<u8> {
        let zoom = (MOST_PIXELS / self.size.area()).sqrt().min(1.0);
        let [width, height] = [self.size.width, self.size.height].map(|side| (side * zoom).ceil().max(1.0) as u32);
        let mut pixmap = Pixmap::new(width, height).expect("the size is bounded, and not zero");
        pixmap.fill(Color::WHITE);
        self.photos.iter().for_each(|(photo, place)| draw_photo(&mut pixmap, photo, place.scale_from_origin(zoom)));
        self.shapes.iter().for_each(|shape| draw_shape(&mut pixmap, shape, zoom));
        let font = Face::parse(epaint_default_fonts::HACK_REGULAR, 0).expect("the built-in font is sound");
        for text in self.lettering.iter().filter(|text| text.height * zoom >= SMALLEST_LETTER) {
            draw_text(&mut pixmap, text, &font, zoom);
        }
        pixmap.encode_png().expect("a pixmap can be written to memory")
    }
}

fn paint([red, green, blue]: Colour, opacity: f32) -> Paint<'static> {
    let mut paint = Paint::default();
    paint.set_color_rgba8(red, green, blue, (255.0 * opacity) as u8);
    paint
}

fn transform(affine: Affine) -> Transform {
    let [a, b, c, d, e, f] = affine.as_coeffs().map(|coefficient| coefficient as f32);
    Transform::from_row(a, b, c, d, e, f)
}

fn draw_photo(pixmap: &mut Pixmap, photo: &Backdrop, place: Rect) {
    let opaque = photo.rgb.chunks_exact(3).flat_map(|pixel| [pixel[0], pixel[1], pixel[2], u8::MAX]).collect();
    let Some(source) = IntSize::from_wh(photo.columns, photo.rows).and_then(|size| Pixmap::from_vec(opaque, size))
    else {
        return;
    };
    let at =
        Affine::scale_non_uniform(place.width() / f64::from(photo.columns), place.height() / f64::from(photo.rows));
    let paint = PixmapPaint { quality: FilterQuality::Bilinear, ..PixmapPaint::default() };
    pixmap.draw_pixmap(0, 0, source.as_ref(), &paint, transform(at.then_translate(place.origin().to_vec2())), None);
}

fn draw_shape(pixmap: &mut Pixmap, PlacedPath { path, at, look, .. }: &PlacedPath, zoom: f64) {
    let (Some(path), at) = (polylines(path), transform(at.then_scale(zoom))) else { return };
    if let Some((colour, opacity)) = look.fill {
        pixmap.fill_path(&path, &paint(colour, opacity), FillRule::EvenOdd, at, None);
    }
    let stroke =
        Stroke { width: look.width, line_cap: LineCap::Round, line_join: LineJoin::Round, ..Stroke::default() };
    pixmap.stroke_path(&path, &paint(look.stroke, 1.0), &stroke, at, None);
}

fn polylines(path: &BezPath) -> Option<tiny_skia::Path> {
    let mut builder = PathBuilder::new();
    for element in path.iter() {
        match (element, element.end_point()) {
            (PathEl::MoveTo(to), _) => builder.move_to(to.x as f32, to.y as f32),
            (_, Some(to)) => builder.line_to(to.x as f32, to.y as f32),
            (_, None) => builder.close(),
        }
    }
    builder.finish()
}

fn draw_text(pixmap: &mut Pixmap, text: &Lettering, font: &Face, zoom: f64) {
    let capital = font.glyph_index('H').and_then(|glyph| font.glyph_bounding_box(glyph)).map_or(1, |rect| rect.y_max);
    let baseline = Affine::scale(text.height).then_rotate(text.angle.to_radians()).then_translate(text.at.to_vec2());
    let unit = 1.0 / f64::from(capital);
    for (column, letter) in (0..).zip(text.content.chars()) {
        let mut outline = GlyphOutline(PathBuilder::new());
        font.outline_glyph(font.glyph_index(letter).unwrap_or(GlyphId(0)), &mut outline);
        let Some(path) = outline.0.finish() else { continue };
        let in_line = Affine::new([unit, 0.0, 0.0, -unit, LETTER_WIDTH * f64::from(column), 0.0]);
        let at = transform((baseline * in_line).then_scale(zoom));
        pixmap.fill_path(&path, &paint(text.colour, 1.0), FillRule::Winding, at, None);
    }
}

struct GlyphOutline(PathBuilder);

impl OutlineBuilder for GlyphOutline {
    fn move_to(&mut self, x: f32, y: f32) {
        self.0.move_to(x, y);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.0.line_to(x, y);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.0.quad_to(x1, y1, x, y);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.0.cubic_to(x1, y1, x2, y2, x, y);
    }

    fn close(&mut self) {
        self.0.close();
    }
}
