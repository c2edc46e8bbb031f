//! One trouble of a workshop's photos at a time.

use std::f64::consts::FRAC_PI_2;

use image::codecs::jpeg::JpegEncoder;
use image::{ImageEncoder, imageops};

use super::super::{Options, PhotoScale, read};
use super::studio::{BLACK, CREAM, GREY, Glare, STEEL, Shadow, Shot, bar, ellipse, hand, pen_ring};
use super::survey::PhotoVerdict;
use crate::geometry::{Point, Region, Vec2};

const CONCRETE: Option<[u8; 3]> = Some([95, 95, 100]);

/// With two holes.
fn plain() -> Shot {
    Shot { columns: 800, ..Shot::plain(2) }
}

fn tilted() -> Shot {
    Shot { floor: CONCRETE, tilt: [0.35, 0.1, -0.06], columns: 1000, ..plain() }
}

fn middle() -> Point {
    plain().outline.bounds().center()
}

/// So far back from the tip of the neck.
fn on_neck(back: f64) -> Point {
    plain().outline.points().iter().max_by(|a, b| a.x.total_cmp(&b.x)).map(|&tip| tip - (back, 0.0)).unwrap()
}

fn ruler(at: Point) -> Vec<(Region, [u8; 3])> {
    vec![(Region::enclosed_by([&bar(at, 300.0, 30.0, FRAC_PI_2)]), STEEL)]
}

fn by(scale: PhotoScale) -> Options {
    Options { scale: Some(scale), ..Options::default() }
}

#[track_caller]
fn assert_right(PhotoVerdict { gained, lost, warnings }: PhotoVerdict) {
    assert!(gained == 0.0 && lost < 0.035 && warnings.is_empty(), "gains {gained} mm², loses {lost}: {warnings:?}");
}

#[track_caller]
fn assert_told(told: &[String], words: &[&str]) {
    assert!(told.iter().any(|message| words.iter().all(|word| message.contains(word))), "{told:?}");
}

#[test]
fn a_shadow_over_the_neck_costs_nothing() {
    for (hide, softness) in [(plain().hide, 1.0), (plain().hide, 15.0), (BLACK, 1.0), (CREAM, 1.0)] {
        let shape = bar(on_neck(70.0) + (500.0, 0.0), 1000.0, 3000.0, 0.1);
        assert_right(
            Shot { hide, shadows: vec![Shadow { shape, depth: 0.65, softness }], ..plain() }.verdict().unwrap(),
        );
    }
}

#[test]
fn a_pale_hide_on_a_pale_table_has_only_its_true_holes() {
    let shot = Shot { hide: CREAM, grain: 0.06, mottling: 0.1, lift: Some(Vec2::new(3.0, -3.0)), ..plain() };
    let reading = shot.read(&Options::default()).unwrap();
    assert_eq!(reading.stock[0].holes.len(), 2);
    assert_right(shot.judge(reading));
}

#[test]
fn glare_is_leather_until_it_could_hide_a_hole() {
    let glaring = |strength: f32| {
        let glare = Some(Glare { centre: middle() - (0.0, 120.0), radius: 110.0, strength });
        Shot { hide: BLACK, glare, ..plain() }.verdict().unwrap()
    };
    assert_right(glaring(0.3));
    let blinding = glaring(1.5);
    assert_eq!(blinding.gained, 0.0);
    assert_told(&blinding.warnings, &["glare", "near pixel"]);
}

#[test]
fn a_table_on_a_floor_is_not_the_stock() {
    assert_right(Shot { floor: CONCRETE, ..plain() }.verdict().unwrap());
}

#[test]
fn a_table_corrects_perspective_whichever_way_it_is_named() {
    let shot = tilted();
    let (length, width) = shot.size;
    let reading = shot.read(&Options::default()).unwrap();
    let bounds = reading.stock[0].outline.bounds();
    assert_right(shot.judge(reading));
    let turned = shot.read(&by(PhotoScale::Table(width, length))).unwrap().stock[0].outline.bounds();
    assert!((turned.x0 - (width - bounds.y1)).abs() < 1.5 && (turned.y0 - bounds.x0).abs() < 1.5, "{turned:?}");
}

#[test]
fn a_table_shows_up_a_wrong_scale() {
    let shot = tilted();
    let by_hide = shot.read(&by(PhotoScale::MaterialWidth(1000.0))).unwrap();
    assert_told(&by_hide.warnings, &["tilted", "table=LENGTHxWIDTH"]);
    let mismeasured = shot.read(&by(PhotoScale::Table(2.0 * shot.size.0, shot.size.1))).unwrap();
    assert_told(&mismeasured.warnings, &["proportions"]);
}

#[test]
fn corners_given_by_hand_stand_for_a_table_that_does_not_show() {
    let shot = Shot { floor: None, ..tilted() };
    assert_told(&[shot.verdict().err().unwrap().to_string()], &["no table", "--table-corners"]);
    let (length, width) = shot.size;
    let corners = [(0.0, width), (length, 0.0), (length, width), (0.0, 0.0)].map(|corner| shot.pixel_of(corner.into()));
    let with = |text: &str| shot.read(&Options { table_corners: Some(text.parse().unwrap()), ..Options::default() });
    assert_right(shot.judge(with(&corners.map(|Point { x, y }| format!("{x:.0},{y:.0}")).join(" ")).unwrap()));
    assert_told(&[with("0,0 10,10 20,20 500,9").unwrap_err().to_string()], &["1000 x 750 pixels"]);
}

#[test]
fn a_hidden_end_is_refused_where_it_would_stretch_the_rest() {
    for back in [5.0, 70.0] {
        let refusal = Shot { things: ruler(on_neck(back)), ..plain() }.verdict().err().unwrap().to_string();
        assert_told(&[refusal], &["at the right", "ruler", "hide="]);
    }
    let on_table = Shot { things: ruler(on_neck(70.0)), ..tilted() }.verdict().unwrap();
    assert_eq!(on_table.gained, 0.0);
    assert_told(&on_table.warnings, &["at the right", "ruler", "not used"]);
}

#[test]
fn a_ruler_of_the_very_colour_of_the_hide_is_known_by_its_shape() {
    let ruler = bar(Point::new(middle().x, plain().outline.bounds().y1 - 80.0), 300.0, 30.0, FRAC_PI_2);
    let verdict = Shot { things: vec![(Region::enclosed_by([&ruler]), plain().hide)], ..plain() }.verdict().unwrap();
    assert_told(&verdict.warnings, &["at the top", "ruler"]);
}

#[test]
fn a_hand_is_left_out_and_named() {
    let tips = Point::new(middle().x, plain().outline.bounds().y0 + 190.0);
    let verdict = Shot { things: vec![(hand(tips, -FRAC_PI_2), [190, 135, 100])], ..plain() }.verdict().unwrap();
    assert_eq!(verdict.gained, 0.0);
    assert_told(&verdict.warnings, &["at the bottom", "hand"]);
}

#[test]
fn a_hide_of_the_colour_of_shade_is_never_trusted() {
    let shot = Shot { hide: GREY, lift: Some(Vec2::new(5.0, -4.0)), ..plain() };
    assert_told(&shot.verdict().unwrap().warnings, &["shadow may pass for leather"]);
}

#[test]
fn chalk_makes_zones_only_on_request() {
    let [blue, yellow, red] = [(-260.0, 0.0), (0.0, 0.0), (260.0, 0.0)].map(|offset| middle() + offset);
    let sticker = middle() + (0.0, 170.0);
    let things = vec![
        (pen_ring(blue, 70.0, 5.0), [90, 140, 220]),
        (pen_ring(yellow, 55.0, 9.0), [235, 215, 90]),
        (pen_ring(red, 50.0, 5.0), [220, 50, 60]),
        (Region::enclosed_by([&ellipse(sticker, (22.0, 22.0), 0.0)]), [90, 140, 220]),
    ];
    let shot = Shot { things, holes: Vec::new(), ..tilted() };
    let unasked = shot.read(&Options::default()).unwrap();
    assert_eq!((unasked.stock[0].holes.len(), unasked.stock[0].zones.len(), &unasked.warnings[..]), (4, 0, &[][..]));

    let zones = ["blue=2", "Yellow=1", "white=3"].map(|zone| zone.parse().unwrap()).into();
    let reading = shot.read(&Options { zones, ..Options::default() }).unwrap();
    assert_told(&reading.warnings, &["white lines", "defects"]);
    let (stock, region) = (&reading.stock[0], reading.stock[0].region());
    let qualities = |point: Point| -> Vec<u32> {
        stock.zones.iter().filter(|zone| zone.region().contains(point)).map(|zone| zone.quality).collect()
    };
    for (point, expected) in [(blue, &[2][..]), (blue + (72.0, 0.0), &[2]), (yellow, &[1]), (blue + (95.0, 0.0), &[])] {
        assert!(region.contains(point), "{point}");
        assert_eq!(qualities(point), expected, "{point}");
    }
    assert!(!region.contains(red) && !region.contains(sticker));
    assert_eq!((stock.holes.len(), stock.zones.len()), (2, 2), "{:?}", stock.holes);
}

#[test]
fn a_photo_is_turned_as_its_camera_says() {
    // One tag, which says to turn the picture a quarter clockwise.
    let exif = b"MM\0\x2a\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0\x06\0\0\0\0\0\0";
    let (shot, mut bytes) = (tilted(), Vec::new());
    let mut encoder = JpegEncoder::new_with_quality(&mut bytes, 85);
    encoder.set_exif_metadata(exif.to_vec()).unwrap();
    encoder.encode_image(&imageops::rotate270(&shot.image())).unwrap();
    assert_right(shot.judge(read(&bytes, "hide", &by(shot.scale())).unwrap()));
}
