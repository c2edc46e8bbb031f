//! A font's name, which DXF gives as a file and SVG as a list of families.

pub enum Font<'a> {
    /// One of the fonts of lines that CAD programs bring, by its file.
    Strokes(&'a str),
    TrueTypeFile(&'a str),
    Families(&'a str),
}

/// CSS's kinds of font, and one of each that most machines have.
const GENERIC: [(&str, &str); 5] = [
    ("sans-serif", "Arial"),
    ("sans", "Arial"),
    ("system-ui", "Arial"),
    ("serif", "Times New Roman"),
    ("monospace", "Courier New"),
];

/// Fonts of lines that drawings name without their extension.
const STROKED: [&str; 9] = ["txt", "monotxt", "simplex", "complex", "roman", "iso", "italic", "gbcbig", "standard"];

impl<'a> Font<'a> {
    pub fn named(name: &'a str) -> Self {
        let lower = name.to_lowercase();
        match lower.rsplit_once('.').map(|(_, extension)| extension) {
            Some("ttf" | "otf" | "ttc") => Self::TrueTypeFile(name),
            Some("shx" | "lff" | "cxf") => Self::Strokes(name),
            _ if !name.contains([' ', ',']) && STROKED.iter().any(|stem| lower.starts_with(stem)) => {
                Self::Strokes(name)
            }
            _ => Self::Families(name),
        }
    }

    /// The one family that it stands for.
    pub fn family(&self) -> &'a str {
        match *self {
            Self::Strokes(path) | Self::TrueTypeFile(path) => {
                let file = path.rsplit(['/', '\\']).next().unwrap_or(path);
                file.rsplit_once('.').map_or(file, |(stem, _)| stem)
            }
            Self::Families(list) => {
                let first = list.split(',').next().unwrap_or(list).trim().trim_matches(['"', '\'']);
                GENERIC.iter().find(|(kind, _)| first.eq_ignore_ascii_case(kind)).map_or(first, |(_, family)| family)
            }
        }
    }

    pub fn file(&self) -> String {
        match self {
            Self::Strokes(file) | Self::TrueTypeFile(file) => (*file).into(),
            Self::Families(_) => format!("{}.ttf", self.family()),
        }
    }

    pub fn css(&self) -> String {
        match self {
            Self::Families(list) => (*list).into(),
            _ => format!("'{}', sans-serif", self.family().replace('\'', "")),
        }
    }
}
