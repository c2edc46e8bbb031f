//! A picture as SVG, alone or within a page.

use std::collections::HashMap;
use std::sync::Arc;

use image::ExtendedColorType;
use image::codecs::jpeg::JpegEncoder;
use kurbo::{BezPath, PathEl};

use super::scene::{Lettering, Picture, PlacedPath};
use crate::geometry::Rect;
use crate::model::Backdrop;
use crate::write::cutting::svg::CAPITAL;
use crate::write::text::{Decimal, Escaped, hex, put};

/// Round the picture, in pixels, so that the outermost lines show whole.
const BORDER: f64 = 2.0;

impl Picture {
    /// An `svg` element. Its ids begin with `prefix`, which must be the only such in a page.
    pub fn to_svg(&self, prefix: &str) -> String {
        let [width, height] = [self.size.width, self.size.height].map(|side| Decimal(side + 2.0 * BORDER, 2));
        let (mut paths, mut uses) = (String::new(), String::new());
        let mut numbers = HashMap::new();
        for shape in &self.shapes {
            let next = numbers.len();
            let number = *numbers.entry(Arc::as_ptr(&shape.path)).or_insert_with(|| {
                put!(paths, "<path id=\"{prefix}-{next}\" d=\"{}\"/>\n", path_data(&shape.path));
                next
            });
            uses += &use_element(shape, &format!("{prefix}-{number}"));
        }
        let photos: String = self.photos.iter().map(|(photo, place)| image_element(photo, *place)).collect();
        let texts: String = self.lettering.iter().map(text_element).collect();
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"-{BORDER} -{BORDER} {width} {height}\" style=\"background:#fff\" fill-rule=\"evenodd\" \
             stroke-linejoin=\"round\" stroke-linecap=\"round\" font-family=\"monospace\">\n\
             <defs>\n{paths}</defs>\n{photos}{uses}{texts}</svg>\n"
        )
    }
}

fn image_element(photo: &Backdrop, place: Rect) -> String {
    let mut jpeg = Vec::new();
    JpegEncoder::new_with_quality(&mut jpeg, 80)
        .encode(&photo.rgb, photo.columns, photo.rows, ExtendedColorType::Rgb8)
        .expect("a small image can be written to memory");
    let [x, y, width, height] = [place.x0, place.y0, place.width(), place.height()].map(|length| Decimal(length, 3));
    format!(
        "<image class=\"photo\" x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\" \
         preserveAspectRatio=\"none\" href=\"data:image/jpeg;base64,{}\"/>\n",
        base64(&jpeg)
    )
}

fn base64(bytes: &[u8]) -> String {
    const DIGITS: &[u8; 64] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    let digits = |three: &[u8]| {
        let bits = three.iter().zip([16, 8, 0]).map(|(&byte, shift)| usize::from(byte) << shift).sum::<usize>();
        [0, 1, 2, 3].map(|place| if place > three.len() { '=' } else { DIGITS[bits >> (18 - 6 * place) & 63].into() })
    };
    bytes.chunks(3).flat_map(digits).collect()
}

fn path_data(path: &BezPath) -> String {
    let command = |element| match element {
        PathEl::MoveTo(to) => format!("M{} {}", Decimal(to.x, 3), Decimal(to.y, 3)),
        PathEl::LineTo(to) | PathEl::QuadTo(_, to) | PathEl::CurveTo(_, _, to) => {
            format!("L{} {}", Decimal(to.x, 3), Decimal(to.y, 3))
        }
        PathEl::ClosePath => "Z".into(),
    };
    path.iter().map(command).collect()
}

fn use_element(PlacedPath { at, look, title, .. }: &PlacedPath, id: &str) -> String {
    let matrix = at.as_coeffs().map(|coefficient| Decimal(coefficient, 6).to_string()).join(" ");
    let mut out = format!("<use href=\"#{id}\" class=\"{}\" transform=\"matrix({matrix})\"", look.class);
    match look.fill {
        Some((colour, 1.0)) => put!(out, " fill=\"{}\"", hex(colour)),
        Some((colour, opacity)) => put!(out, " fill=\"{}\" fill-opacity=\"{opacity}\"", hex(colour)),
        None => out += " fill=\"none\"",
    }
    let title = title.as_ref().map_or(String::new(), |title| format!("<title>{}</title>", Escaped(title)));
    put!(out, " stroke=\"{}\" stroke-width=\"{}\">{title}</use>\n", hex(look.stroke), look.width);
    out
}

fn text_element(text: &Lettering) -> String {
    // Scaled rather than sized, because browsers enforce a least font size.
    format!(
        "<text class=\"{}\" transform=\"translate({} {}) rotate({}) scale({})\" font-size=\"20\" fill=\"{}\">{}</text>\n",
        text.class,
        Decimal(text.at.x, 3),
        Decimal(text.at.y, 3),
        Decimal(text.angle, 2),
        Decimal(text.height / CAPITAL / 20.0, 5),
        hex(text.colour),
        Escaped(&text.content)
    )
}

#[cfg(test)]
mod tests {
    #[test]
    fn base64_pads_its_last_group() {
        assert_eq!(
            [&b"hid"[..], b"hide", b"hides", &[0xfb, 0xff]].map(super::base64),
            ["aGlk", "aGlkZQ==", "aGlkZXM=", "+/8="]
        );
    }
}
