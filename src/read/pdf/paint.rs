//! Colours and dashes, as far as they tell one line from another.

use hayro_interpret::hayro_syntax::object::{Array, Dict, Name, Object};
use hayro_interpret::hayro_syntax::page::Resources;

use crate::geometry::Affine;
use crate::model::{Colour, Dashes, Fill, Style};

/// Every dashed curve carries a copy of its dashes.
const MOST_DASHES: usize = 32;

/// What strokes or fills are painted with.
#[derive(Clone, Default)]
pub struct Ink {
    pub colour: Colour,
    is_clear: bool,
    space: Space,
}

#[derive(Clone, Default)]
enum Space {
    /// Grey, RGB or CMYK, by the number of its levels.
    #[default]
    Process,
    /// A named ink, such as `CutContour`. It counts as black.
    Spot(String),
    /// A palette or a pattern, which count as black too.
    Other,
}

#[derive(Clone, Default)]
pub struct Paint {
    pub line: Ink,
    pub fill: Ink,
    /// In the user's units.
    dashes: Vec<f64>,
}

impl Ink {
    fn mix(&mut self, levels: &[f64]) {
        let shares = match (&self.space, levels) {
            (Space::Process, &[grey]) => [grey; 3],
            (Space::Process, &[red, green, blue]) => [red, green, blue],
            (Space::Process, &[cyan, magenta, yellow, black]) => {
                [cyan, magenta, yellow].map(|ink| (1.0 - ink) * (1.0 - black))
            }
            _ => [0.0; 3],
        };
        self.colour = shares.map(|share| (255.0 * share).round() as u8);
    }

    fn choose_space(&mut self, name: &Name, resources: &Resources) {
        let mut terms = resources.color_spaces.get::<Array>(name).into_iter().flat_map(|terms| terms.iter::<Object>());
        let mut next_name = || terms.next().and_then(Object::into_name);
        self.space = match next_name().as_ref().unwrap_or(name).as_str() {
            "Separation" => {
                next_name().map_or(Space::Other, |ink| Space::Spot(crate::read::text::excerpt(ink.as_str())))
            }
            "DeviceN" | "Indexed" | "Lab" | "Pattern" => Space::Other,
            _ => Space::Process,
        };
        self.colour = [0; 3];
    }

    pub fn spot(&self) -> Option<String> {
        if let Space::Spot(name) = &self.space { Some(name.clone()) } else { None }
    }
}

impl Paint {
    pub fn obey(&mut self, operator: &[u8], operands: &[&Object], numbers: &[f64], resources: &Resources) {
        let ink = if operator[0].is_ascii_uppercase() { &mut self.line } else { &mut self.fill };
        match (&operator.to_ascii_lowercase()[..], operands) {
            (b"g" | b"rg" | b"k", _) => {
                ink.space = Space::Process;
                ink.mix(numbers);
            }
            (b"sc" | b"scn", _) => ink.mix(numbers),
            (b"cs", [Object::Name(name)]) => ink.choose_space(name, resources),
            (b"d", [Object::Array(lengths), ..]) => self.dashes = lengths.iter().take(MOST_DASHES).collect(),
            (b"gs", [Object::Name(name)]) => self.adopt(&resources.get_ext_g_state(name).unwrap_or_default()),
            _ => {}
        }
    }

    fn adopt(&mut self, state: &Dict) {
        for (key, ink) in [("CA", &mut self.line), ("ca", &mut self.fill)] {
            ink.is_clear = state.get::<f64>(key).map_or(ink.is_clear, |opacity| opacity <= 0.0);
        }
        if let Some(lengths) = state.get::<Array>("D").and_then(|pattern| pattern.iter::<Array>().next()) {
            self.dashes = lengths.iter().take(MOST_DASHES).collect();
        }
    }

    /// Of a path that is stroked or not, and filled by the even-odd rule, the other, or not. `None` if nothing shows.
    pub fn style(&self, is_stroked: bool, even_odd: Option<bool>, transform: Affine) -> Option<Style> {
        let has_line = is_stroked && !self.line.is_clear;
        let fill = even_odd.filter(|_| !self.fill.is_clear);
        let scale = transform.determinant().abs().sqrt();
        // An odd number of lengths is run through twice.
        let dashes = self.dashes.repeat(1 + self.dashes.len() % 2);
        (has_line || fill.is_some()).then(|| Style {
            colour: Some(if has_line { self.line.colour } else { self.fill.colour }),
            fill: fill.map(|even_odd| Fill { colour: self.fill.colour, even_odd, bare: !has_line }),
            dashes: Dashes::new(None, dashes.iter().map(|length| length * scale)).filter(|_| has_line),
            ..Style::default()
        })
    }
}
