//! The colours and lines of every picture.

pub type Colour = [u8; 3];

pub const INK: Colour = [0x26, 0x2b, 0x33];
pub const MARK_INK: Colour = [0x1f, 0x4f, 0xa8];

/// Soft enough for dark lettering, and none is the red of a defect or the green of a remnant.
const PIECE_COLOURS: [Colour; 10] = [
    [0x8f, 0xb8, 0xde],
    [0xf2, 0xc1, 0x7d],
    [0xb9, 0xa7, 0xd9],
    [0x8c, 0xcf, 0xc8],
    [0xee, 0xa9, 0x94],
    [0xe8, 0xdc, 0x8e],
    [0xe3, 0xae, 0xcb],
    [0xb5, 0xcd, 0x96],
    [0xa9, 0xb4, 0xc4],
    [0xcf, 0xb3, 0x96],
];

/// For quality 0, 1, 2 and so on. The last serves all better ones.
const ZONE_COLOURS: [Colour; 4] = [[0xd0, 0x2b, 0x2b], [0xe8, 0x71, 0x1a], [0xd9, 0xa4, 0x00], [0x8a, 0x5c, 0xc2]];

pub fn piece_colour(piece: usize) -> Colour {
    PIECE_COLOURS[piece % PIECE_COLOURS.len()]
}

#[derive(Clone, Copy)]
pub struct Look {
    /// What a page's style sheet and toggles know it by.
    pub class: &'static str,
    /// With its opacity.
    pub fill: Option<(Colour, f32)>,
    pub stroke: Colour,
    /// In pixels.
    pub width: f32,
}

impl Look {
    pub const MATERIAL: Self =
        Self { class: "material", fill: Some(([0xf1, 0xed, 0xe4], 1.0)), stroke: [0x7d, 0x76, 0x68], width: 1.2 };
    /// Over a photo, a pale line on a dark one shows against any colour.
    pub const TRACED: [Self; 2] = [
        Self { class: "material", fill: None, stroke: INK, width: 2.6 },
        Self { class: "material", fill: None, stroke: [0x5c, 0xff, 0xe1], width: 1.2 },
    ];
    /// Veils what a photo shows besides the material.
    pub const UNUSED: Self = Self { class: "unused", fill: Some(([0x3a, 0x6e, 0xd8], 0.2)), stroke: INK, width: 0.5 };
    pub const DOUBT: Self = Self { class: "doubt", fill: None, stroke: [0xff, 0x1f, 0x3d], width: 2.5 };
    pub const REMNANT: Self =
        Self { class: "remnant", fill: Some(([0x3f, 0xa3, 0x5b], 0.22)), stroke: [0x2c, 0x82, 0x45], width: 1.0 };
    pub const MARK: Self = Self { class: "mark", fill: None, stroke: MARK_INK, width: 0.7 };
    pub const SLIT: Self = Self { class: "slit", fill: None, stroke: INK, width: 1.0 };
    pub const FOLD: Self = Self { class: "material", fill: None, stroke: [0x0b, 0x7a, 0x75], width: 4.0 };
    pub const REPEAT: Self = Self { class: "material", fill: None, stroke: [0x8d, 0x86, 0x78], width: 0.3 };
    pub const MATCH: Self = Self { class: "mark", fill: None, stroke: [0xd0, 0x2b, 0x2b], width: 1.5 };
    pub const CUT_PATH: Self = Self { class: "cut-path", fill: None, stroke: [0xc4, 0x16, 0x6c], width: 1.5 };

    pub fn piece(piece: usize) -> Self {
        Self { class: "piece", fill: Some((piece_colour(piece), 1.0)), stroke: INK, width: 1.0 }
    }

    /// Lets a photo show through.
    pub fn sheer(self) -> Self {
        Self { fill: self.fill.map(|(colour, opacity)| (colour, 0.65 * opacity)), ..self }
    }

    pub fn zone(quality: u32) -> Self {
        let colour = ZONE_COLOURS[(quality as usize).min(ZONE_COLOURS.len() - 1)];
        Self { class: "zone", fill: Some((colour, 0.35)), stroke: colour, width: 0.8 }
    }
}
