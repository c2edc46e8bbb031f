//! The layers, line types and text styles that a file's entities name, each under a name of its own.

use std::collections::{HashMap, HashSet};
use std::hash::Hash;

use super::groups::name;
use crate::model::{Dashes, Setting, palette};
use crate::write::cutting::font::Font;
use crate::write::cutting::plan::Tool;
use crate::write::cutting::{Dialect, DxfVersion};

pub struct Catalogue {
    is_r12: bool,
    /// By their names in lower case, with the colour of the first thing on each.
    pub layers: SymbolTable<String, u8>,
    pub line_types: SymbolTable<Dashes, Vec<f64>>,
    pub text_styles: SymbolTable<Typeface, Typeface>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Typeface {
    pub font: String,
    pub bold: bool,
    pub italic: bool,
}

pub struct SymbolTable<K, V> {
    pub entries: Vec<(String, V)>,
    places: HashMap<K, usize>,
    /// In lower case, since case does not tell names apart.
    taken: HashSet<String>,
}

pub const SOLID_LINE_TYPES: [&str; 3] = ["ByBlock", "ByLayer", "Continuous"];
pub const STANDARD: &str = "Standard";

impl Catalogue {
    pub fn new(dialect: Dialect) -> Self {
        Self {
            is_r12: dialect.dxf_version == DxfVersion::R12,
            layers: SymbolTable::without(&[]),
            line_types: SymbolTable::without(&SOLID_LINE_TYPES),
            text_styles: SymbolTable::without(&[STANDARD]),
        }
    }

    /// R12 has only numbers. Later releases have the true colour, and a basic one for programs that skip it.
    pub fn colour_index(&self, tool: &Tool) -> u8 {
        let nearest = || palette::nearest(tool.colour, if self.is_r12 { u8::MAX } else { palette::LAST_BASIC });
        tool.colour_index.filter(|&index| index != 0).unwrap_or_else(nearest)
    }

    pub fn layer(&mut self, tool: &Tool, colour_index: u8) -> &str {
        self.layers.name(tool.layer.to_lowercase(), || (allowed(&tool.layer, self.is_r12), colour_index))
    }

    pub fn line_type(&mut self, dashes: &Dashes) -> &str {
        let name = || allowed(dashes.name.as_deref().unwrap_or("DASHED"), self.is_r12);
        self.line_types.name(dashes.clone(), || (name(), dashes.lengths.clone()))
    }

    /// `None` for the standard one.
    pub fn text_style(&mut self, setting: &Setting) -> Option<&str> {
        let is_standard = setting.font.is_none() && !setting.bold && !setting.italic;
        let font = setting.font.clone().unwrap_or_else(|| "sans-serif".into());
        let face = Typeface { font, bold: setting.bold, italic: setting.italic };
        let entry = || (allowed(Font::named(&face.font).family(), self.is_r12), face.clone());
        (!is_standard).then(|| self.text_styles.name(face.clone(), entry))
    }
}

impl<K: Eq + Hash, V> SymbolTable<K, V> {
    fn without(names: &[&str]) -> Self {
        Self {
            entries: Vec::new(),
            places: HashMap::new(),
            taken: names.iter().map(|name| name.to_lowercase()).collect(),
        }
    }

    /// The name of `key`. A new one gets the name that `entry` wishes for, with a number if that is taken.
    fn name(&mut self, key: K, entry: impl FnOnce() -> (String, V)) -> &str {
        let place = *self.places.entry(key).or_insert_with(|| {
            let (wish, value) = entry();
            let stem: String = wish.chars().take(24).collect();
            let numbered = (self.entries.len() + 1..).map(|number| format!("{stem}_{number}"));
            let name = [wish].into_iter().chain(numbered).find(|name| self.taken.insert(name.to_lowercase()));
            self.entries.push((name.unwrap_or_default(), value));
            self.entries.len() - 1
        });
        &self.entries[place].0
    }
}

/// A name without the characters that CAD programs refuse in a table. R12 allows few, and only 31.
fn allowed(words: &str, is_r12: bool) -> String {
    let allowed = if is_r12 {
        let plain = deunicode::deunicode(words);
        plain
            .trim()
            .chars()
            .take(31)
            .map(|c| if c.is_ascii_alphanumeric() || "$-".contains(c) { c } else { '_' })
            .collect()
    } else {
        name(words).replace(['<', '>', '/', '\\', '"', ':', ';', '?', '*', '|', ',', '=', '`', '^'], "_")
    };
    if allowed.is_empty() { "_".into() } else { allowed }
}
