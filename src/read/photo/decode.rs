//! From the bytes of a file to an upright image of working size.

use std::io::Cursor;

use image::{DynamicImage, ImageDecoder, ImageError, ImageReader, RgbImage};

use crate::{Error, Result, limits};

/// Larger images are reduced to this many pixels a side: about a millimetre each on a whole hide.
const WORKING_SIZE: u32 = 2400;

/// A cut-out is set on this colour, which no hide has.
const TRANSPARENT: [u8; 3] = [0, 255, 255];

pub struct Photo {
    pub image: RgbImage,
    /// How many of the file's pixels span one of the image's.
    pub reduction: f64,
    /// Whether transparency says where the material ends.
    pub is_cut_out: bool,
}

pub fn decode(bytes: &[u8]) -> Result<Photo> {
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
    if width.min(height) < 16 * factor.max(1) {
        return Err(Error::new("the image is too small to show an outline", "use the photo at its full size"));
    }
    let is_cut_out = image.get_pixel(0, 0).0 == TRANSPARENT;
    Ok(Photo { image: if factor > 1 { reduced(&image, factor) } else { image }, reduction: factor.into(), is_cut_out })
}

/// Each pixel is the mean of a square of `factor` a side.
fn reduced(image: &RgbImage, factor: u32) -> RgbImage {
    RgbImage::from_fn(image.width() / factor, image.height() / factor, |x, y| {
        let (mut red, mut green, mut blue) = (0, 0, 0);
        for row in y * factor..(y + 1) * factor {
            for column in x * factor..(x + 1) * factor {
                let pixel = image.get_pixel(column, row);
                (red, green, blue) =
                    (red + u32::from(pixel[0]), green + u32::from(pixel[1]), blue + u32::from(pixel[2]));
            }
        }
        let mean = |sum: u32| ((sum + factor * factor / 2) / (factor * factor)) as u8;
        [mean(red), mean(green), mean(blue)].into()
    })
}

/// The decoder would paint the missing rows grey. Within scan data, FF D9 can only be the end.
fn is_cut_short_jpeg(bytes: &[u8]) -> bool {
    let last = |marker: u8| bytes.windows(2).rposition(|pair| pair == [0xFF, marker]);
    // Phones append video to a photo, so anything may follow a distant end marker.
    let has_trailer = last(0xD9) > Some(bytes.len() / 2);
    bytes.starts_with(&[0xFF, 0xD8]) && last(0xD9) < last(0xDA) && !has_trailer
}

fn opaque(image: DynamicImage) -> RgbImage {
    if !image.color().has_alpha() {
        return image.into_rgb8();
    }
    let image = image.into_rgba8();
    RgbImage::from_fn(image.width(), image.height(), |x, y| match image.get_pixel(x, y).0 {
        [red, green, blue, 128..=255] => [red, green, blue].into(),
        _ => TRANSPARENT.into(),
    })
}
