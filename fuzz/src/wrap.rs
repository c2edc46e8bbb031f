//! Packs plain bytes as a file. A change to packed bytes seldom gets past their checksum, and so tests little of ours.

use std::io::{Cursor, Write};

use image::{ImageFormat, RgbImage};
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipArchive, ZipWriter};

/// An archive stays as it is. Anything else takes the place of a seed's worksheet.
pub fn workbook(bytes: &[u8]) -> Vec<u8> {
    let (seed, part): (&[u8], _) = match bytes {
        [b'P', b'K', 3, 4, ..] => return bytes.to_vec(),
        [b'<', b'w', ..] => (include_bytes!("../seeds/workbook/parts.xlsx"), "xl/worksheets/sheet1.xml"),
        _ => (include_bytes!("../seeds/workbook/parts.ods"), "content.xml"),
    };
    let mut seed = ZipArchive::new(Cursor::new(seed)).expect("a sound seed");
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for index in 0..seed.len() {
        if seed.index_for_name(part) != Some(index) {
            archive.raw_copy_file(seed.by_index(index).expect("a sound seed")).expect("room in memory");
        }
    }
    let stored = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
    archive.start_file(part, stored).expect("room in memory");
    archive.write_all(bytes).expect("room in memory");
    archive.finish().expect("room in memory").into_inner()
}

/// A PNG or JPEG stays as it is. In anything else, each byte colours one square of a mosaic: `RRRGGGBB`.
pub fn image(bytes: &[u8]) -> Vec<u8> {
    const COLUMNS: u32 = 24;
    const SIDE: u32 = 3;
    let rows = (bytes.len() as u32 / COLUMNS).min(COLUMNS);
    if rows == 0 || matches!(bytes[0], 0x89 | 0xFF) {
        return bytes.to_vec();
    }
    let mosaic = RgbImage::from_fn(COLUMNS * SIDE, rows * SIDE, |x, y| {
        let colour = bytes[(y / SIDE * COLUMNS + x / SIDE) as usize];
        [colour & 0xE0, colour << 3 & 0xE0, colour << 6].into()
    });
    let mut file = Cursor::new(Vec::new());
    mosaic.write_to(&mut file, ImageFormat::Png).expect("room in memory");
    file.into_inner()
}
