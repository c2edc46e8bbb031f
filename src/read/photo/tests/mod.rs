mod plane;
mod studio;
mod survey;
mod workshop;

use std::io::Cursor;

use image::codecs::jpeg::JpegEncoder;
use image::{DynamicImage, ImageFormat, RgbImage};

use super::{Options, read};
use crate::Result;
use crate::geometry::{Point, Vec2};
use crate::model::Stock;

/// Millimetres in a pixel of the test photos, which are 1200 x 900 mm.
const PIXEL: f64 = 2.0;
const HOLE: Point = Point::new(400.0, 500.0);
const RINGED: Point = Point::new(750.0, 400.0);
const DOT: Point = Point::new(600.0, 650.0);

struct TestScene {
    background: [f64; 3],
    hide: [f64; 3],
    pen: [f64; 3],
}

const LIGHT_ON_DARK: TestScene =
    TestScene { background: [35., 45., 40.], hide: [205., 170., 120.], pen: [200., 40., 40.] };
const DARK_ON_LIGHT: TestScene =
    TestScene { background: [225., 225., 220.], hide: [75., 45., 30.], pen: [230., 210., 70.] };
const SAME_BRIGHTNESS: TestScene =
    TestScene { background: [60., 140., 90.], hide: [160., 100., 60.], pen: [20., 20., 20.] };

/// How far inside the true hide a point lies, roughly.
fn depth(point: Point) -> f64 {
    let spoke = point - Point::new(600.0, 450.0);
    let round = Vec2::new(spoke.x / 1.35, spoke.y);
    (340.0 + 40.0 * (5.0 * round.atan2()).sin() - round.hypot()).min(point.distance(HOLE) - 30.0)
}

/// A dot, and a ring whose ends miss each other by 6 mm.
fn is_inked(point: Point) -> bool {
    let in_gap = point.x > RINGED.x && (point.y - RINGED.y).abs() < 3.0;
    point.distance(DOT) < 5.0 || ((point.distance(RINGED) - 60.0).abs() < 2.5 && !in_gap)
}

/// Lit from one side, darker at the corners, noisy, and saved as a poor JPEG.
fn photograph(scene: &TestScene) -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(5);
    let image = RgbImage::from_fn(600, 450, |x, y| {
        let point = Point::new((f64::from(x) + 0.5) * PIXEL, 900.0 - (f64::from(y) + 0.5) * PIXEL);
        let surface = match depth(point) > 0.0 {
            true if is_inked(point) => scene.pen,
            true => scene.hide,
            false => scene.background,
        };
        let light = (1.1 - point.x / 3000.0) * (1.0 - 0.25 * (point.distance((600.0, 450.0).into()) / 750.0).powi(2));
        surface.map(|channel| (channel * light + 36.0 * (random.f64() - 0.5)) as u8).into()
    });
    let mut bytes = Vec::new();
    JpegEncoder::new_with_quality(&mut bytes, 50).encode_image(&image).unwrap();
    bytes
}

fn png(image: DynamicImage) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    image.write_to(&mut bytes, ImageFormat::Png).unwrap();
    bytes.into_inner()
}

fn hide(bytes: &[u8], scale: &str) -> Result<Stock> {
    read(bytes, "hide", &Options { scale: Some(scale.parse()?), ..Options::default() })
        .map(|mut reading| reading.stock.remove(0))
}

#[test]
fn all_that_is_recognised_is_sound_and_little_is_lost() {
    for scene in [LIGHT_ON_DARK, DARK_ON_LIGHT, SAME_BRIGHTNESS] {
        let stock = hide(&photograph(&scene), "2mm").unwrap();
        let region = stock.region();
        assert_eq!(stock.holes.len(), 3);
        for point in (0..240 * 180).map(|k| Point::new(f64::from(k % 240), f64::from(k / 240))) {
            let point = (point.to_vec2() * 5.0).to_point();
            let clearance = depth(point).min(point.distance(RINGED) - 62.5).min(point.distance(DOT) - 5.0);
            if !(0.0..22.0).contains(&clearance) {
                assert_eq!(region.contains(point), clearance > 0.0, "{point} on {:?}", scene.background);
            }
        }
    }
}

#[test]
fn every_form_of_scale_agrees() {
    let photo = photograph(&LIGHT_ON_DARK);
    let inside = (0..1200).filter(|&x| (0..900).any(|y| depth(Point::new(x.into(), y.into())) > 0.0)).count();
    let width = |scale: &str| hide(&photo, scale).unwrap().outline.bounds().width();
    for scale in ["12.7dpi", "image=1.2m", &format!("hide={inside}")] {
        assert!((width(scale) / width("2mm/px") - 1.0).abs() < 0.005, "{scale}");
    }
}

#[test]
fn a_large_cut_out_keeps_its_size() {
    let is_hide = |x: u32, y: u32| (500..2500).contains(&x) && (50..250).contains(&y);
    let image = image::RgbaImage::from_fn(3001, 300, |x, y| [0, 0, 0, if is_hide(x, y) { 255 } else { 0 }].into());
    let size = hide(&png(image.into()), "1mm").unwrap().outline.bounds().size();
    assert!((1980.0..2000.0).contains(&size.width) && (180.0..200.0).contains(&size.height), "{size}");
}

#[test]
fn a_useless_photo_says_why() {
    let photo = photograph(&DARK_ON_LIGHT);
    let empty = photograph(&TestScene { background: [128.0; 3], hide: [128.0; 3], pen: [128.0; 3] });
    let cause = |result: Result<Stock>| result.unwrap_err().to_string();
    assert!(cause(hide(&empty, "2mm")).contains("stands out"));
    assert!(cause(hide(&photo[..photo.len() / 2], "2mm")).contains("stops short"));
    assert!(read(&photo, "hide", &Options::default()).unwrap_err().to_string().contains("--scale"));
}
