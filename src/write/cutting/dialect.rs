//! What the program that opens a cutting file can read, and how it wants holes marked.

#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct Dialect {
    pub dxf_version: DxfVersion,
    /// Of DXF and SVG.
    pub unit: Unit,
}

#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub enum DxfVersion {
    R12,
    /// Or R2007, if a name needs it.
    #[default]
    R2004,
}

#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub enum Unit {
    #[default]
    Millimetre,
    Inch,
}

/// What holes get in place of their own layer and colour.
#[derive(Debug, Clone, Default)]
pub struct HoleStyle {
    pub layer: Option<String>,
    /// With its DXF number, if it was chosen by one.
    pub colour: Option<([u8; 3], Option<u8>)>,
}

impl Unit {
    pub fn millimetres(self) -> f64 {
        match self {
            Self::Millimetre => 1.0,
            Self::Inch => 25.4,
        }
    }
}
