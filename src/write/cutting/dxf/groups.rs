//! DXF's pairs of a group code and a value.

use std::fmt::Display;

use crate::geometry::Point;
use crate::write::cutting::{Dialect, DxfVersion};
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

pub struct GroupWriter {
    pub out: String,
    pub dialect: Dialect,
    last_handle: u32,
}

impl GroupWriter {
    pub fn new(dialect: Dialect) -> Self {
        Self { out: String::new(), dialect, last_handle: Handle::PLOT_STYLE.0 }
    }

    pub fn is_r12(&self) -> bool {
        self.dialect.dxf_version == DxfVersion::R12
    }

    /// A group that R12 lacks.
    pub fn modern(&mut self, code: u16, value: impl Display) -> &mut Self {
        if self.is_r12() { self } else { self.put(code, value) }
    }

    pub fn class(&mut self, name: &str) -> &mut Self {
        self.modern(100, name)
    }

    /// Users' words. R12 has no UTF-8, so there they are escaped, as far as a string has room.
    pub fn words(&mut self, code: u16, words: &str) -> &mut Self {
        if !self.is_r12() {
            return self.put(code, words);
        }
        let mut room: usize = 255;
        let escaped = words.chars().map(|letter| match letter.is_ascii() {
            true => letter.to_string(),
            false => letter.encode_utf16(&mut [0; 2]).iter().map(|unit| format!("\\U+{unit:04X}")).collect(),
        });
        let fitting = escaped.take_while(|letter| room.checked_sub(letter.len()).map(|left| room = left).is_some());
        self.put(code, fitting.collect::<String>())
    }

    pub fn put(&mut self, code: u16, value: impl Display) -> &mut Self {
        put!(self.out, "{code:>3}\n{value}\n");
        self
    }

    pub fn real(&mut self, code: u16, value: f64) -> &mut Self {
        self.put(code, Decimal(value, 12))
    }

    pub fn length(&mut self, code: u16, millimetres: f64) -> &mut Self {
        self.real(code, millimetres / self.dialect.unit.millimetres())
    }

    pub fn flat_point(&mut self, code: u16, point: Point) -> &mut Self {
        self.length(code, point.x).length(code + 10, point.y)
    }

    pub fn point(&mut self, code: u16, point: Point) -> &mut Self {
        self.flat_point(code, point).put(code + 20, 0)
    }

    /// R12 does without them.
    pub fn handle(&mut self, code: u16, handle: Handle) -> &mut Self {
        self.modern(code, format_args!("{:X}", handle.0))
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

/// The words of a text, with DXF's control sequences made literal.
pub fn literal(words: &str) -> String {
    let line = shortened(&one_line(words), 250).replace('^', "^ ");
    let line = line.replace("\\U+", "\\U+005CU+").replace("\\M+", "\\U+005CM+");
    if line.contains("%%") { line.replace('%', "%%%") } else { line }
}
