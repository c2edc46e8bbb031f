//! DXF's pairs of a group code and a value.

use std::fmt::Display;

use crate::geometry::Point;
use crate::write::text::{Decimal, one_line, put, shortened};

/// A string may have 255 bytes in a name or in extended data.
const MOST_LETTERS_IN_A_NAME: usize = 63;

/// The name under which roles and pieces are attached to entities.
pub const APPLICATION: &str = "HORNERO";

/// What identifies an object in the file. It is written in hexadecimal.
#[derive(Clone, Copy)]
pub struct Handle(pub u32);

impl Handle {
    pub const NONE: Self = Self(0);
    pub const MODEL_SPACE: Self = Self(1);
    pub const PAPER_SPACE: Self = Self(2);
    pub const DICTIONARY: Self = Self(3);
    pub const GROUPS: Self = Self(4);
    pub const PLOT_STYLES: Self = Self(5);
    pub const PLOT_STYLE: Self = Self(6);
}

pub struct Groups {
    pub out: String,
    last_handle: u32,
}

impl Groups {
    pub fn new() -> Self {
        Self { out: String::new(), last_handle: Handle::PLOT_STYLE.0 }
    }

    pub fn put(&mut self, code: u16, value: impl Display) -> &mut Self {
        put!(self.out, "{code:>3}\n{value}\n");
        self
    }

    pub fn real(&mut self, code: u16, value: f64) -> &mut Self {
        self.put(code, Decimal(value, 12))
    }

    pub fn flat_point(&mut self, code: u16, point: Point) -> &mut Self {
        self.real(code, point.x).real(code + 10, point.y)
    }

    pub fn point(&mut self, code: u16, point: Point) -> &mut Self {
        self.flat_point(code, point).put(code + 20, 0)
    }

    pub fn handle(&mut self, code: u16, handle: Handle) -> &mut Self {
        self.put(code, format_args!("{:X}", handle.0))
    }

    pub fn new_handle(&mut self) -> Handle {
        self.last_handle += 1;
        Handle(self.last_handle)
    }

    /// Begins an object that others refer to.
    pub fn known_object(&mut self, kind: &str, handle: Handle, owner: Handle) -> &mut Self {
        self.put(0, kind).handle(5, handle).handle(330, owner)
    }

    pub fn object(&mut self, kind: &str, owner: Handle) -> &mut Self {
        let handle = self.new_handle();
        self.known_object(kind, handle, owner)
    }

    pub fn section(&mut self, name: &str, contents: impl FnOnce(&mut Self)) {
        contents(self.put(0, "SECTION").put(2, name));
        self.put(0, "ENDSEC");
    }
}

/// A name on one line, and short enough.
pub fn name(words: &str) -> String {
    shortened(one_line(words).trim(), if words.is_ascii() { 255 } else { MOST_LETTERS_IN_A_NAME })
}

/// A layer's name without the characters that CAD programs refuse there.
pub fn layer_name(words: &str) -> String {
    let allowed = name(words).replace(['<', '>', '/', '\\', '"', ':', ';', '?', '*', '|', ',', '=', '`', '^'], "_");
    if allowed.is_empty() { "_".into() } else { allowed }
}

/// The words of a text, with DXF's control sequences made literal.
pub fn literal(words: &str) -> String {
    let line = shortened(&one_line(words), 250).replace('^', "^ ");
    let line = line.replace("\\U+", "\\U+005CU+").replace("\\M+", "\\U+005CM+");
    if line.contains("%%") { line.replace('%', "%%%") } else { line }
}

/// The nearest of the basic colours of AutoCAD's index, for programs that read no true colour.
pub fn colour_index(colour: [u8; 3]) -> usize {
    const BASIC: [[u8; 3]; 9] = [
        [255, 0, 0],
        [255, 255, 0],
        [0, 255, 0],
        [0, 255, 255],
        [0, 0, 255],
        [255, 0, 255],
        [0, 0, 0],
        [128, 128, 128],
        [192, 192, 192],
    ];
    let distance = |other: [u8; 3]| (0..3).map(|k| u32::from(colour[k].abs_diff(other[k])).pow(2)).sum::<u32>();
    (1..).zip(BASIC).min_by_key(|&(_, basic)| distance(basic)).map_or(7, |(index, _)| index)
}
