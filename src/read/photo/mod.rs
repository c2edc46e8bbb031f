//! A hide from a photo or scan against a plain background.
//!
//! Only what looks like sound leather counts as material: the background, holes and marks do not.
//! Every step errs towards less material.

mod colour;
mod mask;
#[cfg(test)]
mod tests;

use std::io::Cursor;

use image::{DynamicImage, ImageDecoder, ImageError, ImageReader, RgbImage, imageops};

use super::options::PhotoScale;
use super::reading::StockReading;
use crate::geometry::{Affine, Ring};
use crate::model::Stock;
use crate::{Error, Result, limits};
use mask::Mask;

/// Larger images are reduced to this many pixels a side: about a millimetre each on a whole hide.
const WORKING_SIZE: u32 = 2400;

/// A ring drawn round a defect still encloses it if its ends miss by this many millimetres.
const PEN_GAP: f64 = 10.0;

/// Flaws of fewer pixels are noise. Smoothing spreads even the smallest real mark over nine.
const LEAST_FLAW: usize = 4;

/// How many pixels the edges are drawn in by: one to pay for straightening them, one for safety.
const INSET: usize = 2;

pub fn read(bytes: &[u8], name: &str, scale: Option<PhotoScale>) -> Result<StockReading> {
    let scale = scale.ok_or_else(|| Error::new("a photo has no size of its own", PhotoScale::SYNTAX))?;
    let (image, reduction) = decode(bytes)?;
    let mut sound = colour::sound_material(&image)?;
    sound.fill_gaps_smaller_than(LEAST_FLAW);
    let (whole, _) = sound.largest_part();
    let pixel = match scale {
        PhotoScale::Pixel(size) => size * reduction,
        PhotoScale::ImageWidth(width) => width / f64::from(image.width()),
        // Sound material ends about a pixel short of the true edge on each side.
        PhotoScale::MaterialWidth(width) => width / (whole.columns_spanned() + 3) as f64,
    };
    let reach = ((PEN_GAP / 2.0 / pixel).round() as usize).clamp(INSET, INSET.max(image.width() as usize / 100));
    let usable = whole.shrunk(reach).largest_part().0.grown(reach - INSET);

    let to_millimetres = Affine::translate((0.0, -f64::from(image.height()))).then_scale_non_uniform(pixel, -pixel);
    let mut rings: Vec<Ring> =
        usable.edges().iter().map(|ring| ring.simplified(1.0).transformed(to_millimetres)).collect();
    rings.sort_by(|a, b| b.area().total_cmp(&a.area()));
    let mut rings = rings.into_iter();
    let outline = rings.next().ok_or_else(colour::nothing_found)?;
    let stock = Stock { holes: rings.collect(), count: Some(1), ..Stock::new(name, outline) };
    Ok(StockReading { warnings: findings(&stock, &sound, &whole), stock: vec![stock] })
}

fn findings(stock: &Stock, sound: &Mask, whole: &Mask) -> Vec<String> {
    let (size, flaws) = (stock.outline.bounds().size(), stock.holes.len());
    let mut findings = vec![format!(
        "recognised {:.0} x {:.0} mm of material; holes and marks: {flaws}; draw it with `hornero inspect` to be sure",
        size.width, size.height
    )];
    if whole.touches_border() {
        findings.push("the material runs out of the picture, so only the part in view is used".into());
    }
    if sound.largest_part().1 > whole.count() / 10 {
        findings.push("only the largest stretch of material is used; give each hide a photo of its own".into());
    }
    findings
}

/// The image, upright and of working size, and how many of the file's pixels span one of its own.
fn decode(bytes: &[u8]) -> Result<(RgbImage, f64)> {
    let damaged =
        |error: ImageError| Error::new(format!("the image cannot be decoded ({error})"), "save it as PNG or JPEG");
    let reader = ImageReader::new(Cursor::new(bytes)).with_guessed_format().map_err(|error| damaged(error.into()))?;
    let mut decoder = reader.into_decoder().map_err(damaged)?;
    let (width, height) = decoder.dimensions();
    limits::IMAGE_PIXELS.check(u64::from(width) * u64::from(height))?;
    if is_cut_short_jpeg(bytes) {
        return Err(Error::new("the image stops short", "copy the whole file again"));
    }
    let orientation = decoder.orientation().map_err(damaged)?;
    let mut image = DynamicImage::from_decoder(decoder).map_err(damaged)?;
    image.apply_orientation(orientation);
    let image = opaque(image);
    // A whole factor keeps the pixels square.
    let factor = width.max(height).div_ceil(WORKING_SIZE);
    let (columns, rows) = (image.width() / factor, image.height() / factor);
    if columns.min(rows) < 16 {
        return Err(Error::new("the image is too small to show an outline", "use the photo at its full size"));
    }
    let cropped = imageops::crop_imm(&image, 0, 0, columns * factor, rows * factor);
    Ok((imageops::thumbnail(&*cropped, columns, rows), f64::from(factor)))
}

/// The decoder would paint the missing rows grey. Within scan data, FF D9 can only be the end.
fn is_cut_short_jpeg(bytes: &[u8]) -> bool {
    let last = |marker: u8| bytes.windows(2).rposition(|pair| pair == [0xFF, marker]);
    // Phones append video to a photo, so anything may follow a distant end marker.
    let has_trailer = last(0xD9) > Some(bytes.len() / 2);
    bytes.starts_with(&[0xFF, 0xD8]) && last(0xD9) < last(0xDA) && !has_trailer
}

/// Sets a cut-out on a colour that no hide has.
fn opaque(image: DynamicImage) -> RgbImage {
    if !image.color().has_alpha() {
        return image.into_rgb8();
    }
    let image = image.into_rgba8();
    RgbImage::from_fn(image.width(), image.height(), |x, y| match image.get_pixel(x, y).0 {
        [red, green, blue, 128..=255] => [red, green, blue].into(),
        _ => [0, 255, 255].into(),
    })
}
