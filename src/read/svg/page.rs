//! The true size of a drawing, which depends on the program that saved it.

use roxmltree::Node;
use svgtypes::{Align, AspectRatio, Length, LengthUnit, ViewBox};

use super::survey::{any_attribute, name};
use crate::geometry::{Affine, Point, Rect, Vec2};
pub use crate::read::drawing::Producer;
use crate::read::length::INCH;
use crate::read::text::excerpt;
use crate::{Error, Result};

pub struct Page {
    pub producer: Producer,
    /// From user units, with y down, to millimetres from the page's lower left corner.
    pub to_millimetres: Affine,
    /// In user units.
    pub viewport: Vec2,
    /// In millimetres, if the file gives a size.
    pub bounds: Option<Rect>,
    /// What was assumed about the unit, if anything was.
    pub guess: Option<String>,
}

impl Producer {
    fn of(root: Node<'_, '_>) -> Self {
        let near_the_top = root.document().descendants().take(50);
        let comments: String = near_the_top.filter(Node::is_comment).filter_map(|comment| comment.text()).collect();
        let inkscape = root.attributes().find(|a| a.name() == "version" && a.namespace().is_some_and(is_inkscape));
        let minor = inkscape.and_then(|version| version.value().strip_prefix("0.")?.get(..2)?.parse::<u32>().ok());
        let is_named = |name: &str| comments.contains(name);
        match minor {
            _ if root.namespaces().any(|space| space.uri().contains("freesewing")) => Self::FreeSewing,
            _ if is_named("Boxes.py") => Self::BoxesPy,
            Some(..92) => Self::OldInkscape,
            _ if is_named("Adobe Illustrator") => Self::Illustrator,
            _ if is_named("CorelDRAW") => Self::CorelDraw,
            _ if inkscape.is_some() || is_named("Inkscape") => Self::Inkscape,
            // Its "responsive" page has no size, which is a further sign.
            _ if signs_of_illustrator(root) + usize::from(!root.has_attribute("width")) >= 2 => Self::Illustrator,
            _ => Self::Unknown,
        }
    }

    pub fn pixels_to_the_inch(self) -> f64 {
        match self {
            Self::OldInkscape => 90.0,
            Self::Illustrator => 72.0,
            _ => 96.0,
        }
    }
}

/// Illustrator's "Export As" leaves no comment. It names the root for the only layer and numbers its
/// classes. This counts those signs.
fn signs_of_illustrator(root: Node<'_, '_>) -> usize {
    const LAYERS: [&str; 10] =
        ["Layer_", "Ebene_", "Calque_", "Capa_", "Livello_", "Laag_", "Camada_", "Warstwa_", "Слой_", "レイヤー_"];
    let is_numbered = |word: &str, stem: &str| word.strip_prefix(stem).is_some_and(|rest| rest.parse::<u32>().is_ok());
    let mut classes = root.descendants().filter_map(|node| node.attribute("class"));
    let is_layer = |id: &str| LAYERS.iter().any(|stem| is_numbered(id, stem));
    usize::from(root.has_attribute("data-name") || root.attribute("id").is_some_and(is_layer))
        + usize::from(classes.any(|class| is_numbered(class, "cls-") || is_numbered(class, "st")))
}

/// Whether a shape gives a size in millimetres, inches or the like. That makes a bare number a pixel.
fn has_physical_shapes(root: Node<'_, '_>) -> bool {
    let is_physical =
        |text: &str| text.trim().parse().is_ok_and(|length: Length| millimetres_in(length.unit).is_some());
    let shapes =
        root.descendants().filter(|node| matches!(name(*node), "rect" | "circle" | "ellipse" | "line" | "svg"));
    let mut attributes = shapes.flat_map(|shape| shape.attributes());
    attributes.any(|a| matches!(a.name(), "width" | "height" | "r" | "rx" | "x2" | "y2") && is_physical(a.value()))
}

fn is_inkscape(namespace: &str) -> bool {
    namespace.contains("inkscape")
}

impl Page {
    pub fn of(root: Node<'_, '_>, unit: Option<f64>) -> Result<Self> {
        let producer = Producer::of(root);
        let sides = [side(root, "width")?, side(root, "height")?];
        let view = view_box(root)?;
        let is_physical = sides.iter().flatten().any(|side| millimetres_in(side.unit).is_some());
        let in_pixels = is_physical
            || sides.iter().flatten().any(|side| side.unit == LengthUnit::Px)
            || matches!(producer, Producer::OldInkscape | Producer::Inkscape | Producer::Illustrator)
            || has_physical_shapes(root);
        let pixel = if in_pixels { INCH / producer.pixels_to_the_inch() } else { 1.0 };
        let [width, height] =
            sides.map(|side| side.map(|side| side.number * millimetres_in(side.unit).unwrap_or(pixel)));

        let scale = match (unit, view) {
            (Some(unit), _) => Vec2::splat(unit),
            (None, Some(view)) => {
                fitted(root, width.map(|w| w / view.width()), height.map(|h| h / view.height()), pixel)
            }
            (None, None) => Vec2::splat(pixel),
        };
        let view = view.unwrap_or(Rect::new(0.0, 0.0, width.unwrap_or(0.0) / pixel, height.unwrap_or(0.0) / pixel));
        let dpi = producer.pixels_to_the_inch();
        let guess = match (unit, is_physical, in_pixels) {
            (None, false, false) if signs_of_illustrator(root) > 0 => {
                Some("it states no unit, so millimetres were assumed, but it may be in Illustrator's 72dpi".to_owned())
            }
            (None, false, false) => Some("it states no unit, so millimetres were assumed".to_owned()),
            (None, false, true) => Some(format!("it is sized in pixels, which were taken as {dpi} to the inch")),
            (None, true, _) if dpi != 96.0 && !root.has_attribute("viewBox") => {
                Some(format!("it has no viewBox, so its pixels were taken as {dpi} to the inch"))
            }
            _ => None,
        };
        Ok(Self {
            producer,
            to_millimetres: Affine::translate((-view.x0, -view.y1)).then_scale_non_uniform(scale.x, -scale.y),
            viewport: if view.area() > 0.0 { view.size().to_vec2() } else { Vec2::splat(100.0) },
            bounds: (view.area() > 0.0)
                .then(|| Rect::from_origin_size(Point::ZERO, (view.width() * scale.x, view.height() * scale.y))),
            guess: guess.map(|guess| format!("{guess}; --unit overrides that")),
        })
    }

    /// A length in user units, where `whole` is what a percentage or an `em` is taken of.
    pub fn user_units(&self, length: Length, whole: f64) -> f64 {
        let per_millimetre = self.producer.pixels_to_the_inch() / INCH;
        length.number
            * match length.unit {
                LengthUnit::Percent => whole / 100.0,
                LengthUnit::Em => whole,
                LengthUnit::Ex => whole / 2.0,
                unit => millimetres_in(unit).map_or(1.0, |size| size * per_millimetre),
            }
    }
}

fn millimetres_in(unit: LengthUnit) -> Option<f64> {
    match unit {
        LengthUnit::Mm => Some(1.0),
        LengthUnit::Cm => Some(10.0),
        LengthUnit::In => Some(INCH),
        LengthUnit::Pt => Some(INCH / 72.0),
        LengthUnit::Pc => Some(INCH / 6.0),
        _ => None,
    }
}

/// The millimetres in a user unit, along x and y, from what each side of the page implies.
fn fitted(root: Node<'_, '_>, across: Option<f64>, down: Option<f64>, pixel: f64) -> Vec2 {
    let (x, y) = (across.or(down).unwrap_or(pixel), down.or(across).unwrap_or(pixel));
    let aspect: AspectRatio = root.attribute("preserveAspectRatio").and_then(|t| t.parse().ok()).unwrap_or_default();
    // Programs round the page and the viewBox differently, which must not change a round size.
    let snapped = |scale: f64| {
        let usual = [1.0, 0.01, 0.1, 10.0, INCH, INCH / 72.0, INCH / 90.0, INCH / 96.0, INCH / 1000.0];
        usual.into_iter().find(|usual| (scale / usual - 1.0).abs() < 2e-6).unwrap_or(scale)
    };
    match aspect.align {
        Align::None => Vec2::new(snapped(x), snapped(y)),
        _ => Vec2::splat(snapped(if aspect.slice { x.max(y) } else { x.min(y) })),
    }
}

/// The page's width or height, unless it is left to the viewer.
fn side(root: Node<'_, '_>, name: &str) -> Result<Option<Length>> {
    let Some(text) = any_attribute(root, name).map(str::trim).filter(|text| !matches!(*text, "auto" | "")) else {
        return Ok(None);
    };
    match text.to_lowercase().replace(' ', "").parse::<Length>() {
        Ok(length) if matches!(length.unit, LengthUnit::Percent | LengthUnit::Em | LengthUnit::Ex) => Ok(None),
        Ok(length) if (1e-9..1e12).contains(&length.number) => Ok(Some(length)),
        _ => Err(Error::new(format!("the page's {name} is `{}`", excerpt(text)), "give it a size such as `297mm`")),
    }
}

fn view_box(root: Node<'_, '_>) -> Result<Option<Rect>> {
    let Some(text) = root.attribute("viewBox") else { return Ok(None) };
    match text.trim().parse::<ViewBox>() {
        Ok(ViewBox { x, y, w, h }) if [x, y, w, h].iter().all(|term| term.abs() < 1e15) && w.min(h) > 1e-9 => {
            Ok(Some(Rect::new(x, y, x + w, y + h)))
        }
        _ => Err(Error::new(format!("the viewBox is `{}`", excerpt(text)), "give it an x, y, width and height")),
    }
}
