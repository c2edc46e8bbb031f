use std::path::Path;

use super::*;
use crate::Result;
use crate::geometry::bounds_of;
use crate::model::{Mirroring, Piece, Role};
use crate::read::dxf::Dxf;
use crate::read::dxf::tests::file;
use crate::read::{PieceReading, materials};

/// A rectangle whose boundary comes in two open polylines, with its grain upright.
fn block(name: &str, size: &str, width: u32, extra: &str) -> String {
    format!(
        "0 BLOCK|2 {name}_{size}|0 TEXT|8 1|1 PIECE NAME: {name}|0 TEXT|8 1|1 Size: {size}|\
         0 LWPOLYLINE|8 1|10 0|20 0|10 {width}|20 0|10 {width}|20 200|10 {width}|20 500|\
         0 LWPOLYLINE|8 1|10 {width}|20 500|10 0|20 500|10 0|20 0|\
         0 LINE|8 7|10 50|20 400|11 50|21 100|0 LINE|8 84|10 0|20 0|11 {width}|21 0|{extra}|0 ENDBLK|"
    )
}

fn style(blocks: &[String], texts: &str, options: &Options) -> Result<PieceReading> {
    let inserts = blocks.iter().map(|block| format!("0 INSERT|8 1|{}|", block.split('|').nth(1).unwrap()));
    let entities = inserts.collect::<String>() + texts;
    let dxf = Dxf::parse(file(&[("BLOCKS", &blocks.concat()), ("ENTITIES", &entities)]).as_bytes())?;
    Ok(read(&dxf, Path::new("style.dxf"), &crate::read::Options { garment: options.clone(), ..Default::default() })?
        .unwrap())
}

fn shirt(options: &Options) -> Result<PieceReading> {
    const FOLD: &str = "0 LINE|8 6|10 0|20 0|11 0.1|21 500";
    let back = format!(
        "{FOLD}|0 TEXT|8 1|1 Quantity: 1,0|0 TEXT|8 1|1 Fabric: Shell|0 POINT|8 4|10 200|20 200|30 -5|0 POINT|8 13|10 90|20 90"
    );
    let cuff = "0 TEXT|8 1|1 Quantity: 1,1|0 TEXT|8 1|1 Fabric: Rib";
    let blocks = [
        block("Back", "S", 180, FOLD),
        block("Back", "M", 200, &back),
        block("Cuff", "S", 90, ""),
        block("Cuff", "M", 100, cuff),
    ];
    style(&blocks, "0 TEXT|8 1|1 Sample Size: M|0 TEXT|8 1|1 Units: METRIC", options)
}

fn summary(garment: &PieceReading) -> Vec<(&str, u32, f64, f64)> {
    let sizes = garment.pieces.iter().map(|piece| (piece, piece.shape.bounds().size().round()));
    sizes.map(|(piece, size)| (piece.name.as_str(), piece.quantity, size.width, size.height)).collect()
}

fn count(piece: &Piece, role: Role) -> usize {
    piece.artwork.strokes.iter().filter(|stroke| stroke.role == role).count()
}

#[test]
fn the_sample_size_is_unfolded_paired_and_laid_along_the_grain() {
    let garment = shirt(&Options::default()).unwrap();
    assert_eq!(summary(&garment), [("Back", 1, 500.0, 400.0), ("Cuff", 2, 500.0, 100.0)]);
    let [back, cuff] = &garment.pieces[..] else { panic!() };
    assert_eq!((back.mirroring, cuff.mirroring), (Mirroring::Never, Mirroring::Copies(1)));
    assert_eq!((count(back, Role::Slit), count(back, Role::Mark)), (2, 3));
    assert_eq!(cuff.rotations.as_ref().unwrap().listed().unwrap(), [0.0, 180.0]);
    assert_eq!(materials::of(&garment.pieces), ["Shell", "Rib"]);
    for notch in back.artwork.strokes.iter().filter(|stroke| stroke.role == Role::Slit) {
        assert!(back.shape.contains(notch.curve.segments[0].end()));
        assert!((bounds_of(notch.curve.flattened(0.1)).height() - 5.0).abs() < 0.01);
    }
}

#[test]
fn other_sizes_inherit_quantity_fabric_and_notches() {
    let options =
        Options { sizes: Some("s=3, M".parse().unwrap()), fabric: Some("shell".into()), ..Options::default() };
    let garment = shirt(&options).unwrap();
    assert_eq!(summary(&garment), [("Back S", 3, 500.0, 360.0), ("Back M", 1, 500.0, 400.0)]);
    assert_eq!((count(&garment.pieces[0], Role::Slit), materials::of(&garment.pieces).len()), (2, 1));
}

#[test]
fn no_notch_is_cut_at_the_sew_line() {
    let notched = |notches: &str| {
        let piece = style(&[block("Yoke", "M", 300, notches)], "", &Options::default()).unwrap().pieces.remove(0);
        let slits = piece.artwork.strokes.iter().filter(|stroke| stroke.role == Role::Slit);
        let depths = slits.map(|slit| bounds_of(slit.curve.flattened(0.1)).size().max_side().round());
        (depths.collect::<Vec<_>>(), count(&piece, Role::Mark))
    };
    assert_eq!(notched("0 POINT|8 4|10 0|20 90|30 6|0 POINT|8 4|10 12|20 90|30 6"), (vec![6.0], 2));
    assert_eq!(notched("0 LINE|8 4|10 0|20 90|11 5|21 90|0 LINE|8 4|10 12|20 90|11 17|21 90"), (vec![5.0], 2));
    assert_eq!(notched("0 POINT|8 4|10 12|20 90|30 5|39 2"), (vec![5.0], 1));
    assert_eq!(notched("0 POINT|8 4|10 4|20 90|30 9"), (vec![3.0], 1));
}

#[test]
fn a_garment_too_small_to_wear_may_be_in_centimetres() {
    let strap = "0 BLOCK|2 A|0 TEXT|8 1|1 Piece Name: strap|0 CIRCLE|8 1|40 30|0 ENDBLK|".to_owned();
    let warnings = style(&[strap], "0 TEXT|8 1|1 Units: METRIC", &Options::default()).unwrap().warnings;
    assert!(warnings.iter().any(|warning| warning.contains("`--unit cm`")), "{warnings:?}");
}

#[test]
fn nap_and_tilt_set_the_angles() {
    let piece = shirt(&Options { one_way: true, tilt: 2.0, ..Options::default() }).unwrap().pieces.remove(1);
    assert!(piece.one_way);
    assert_eq!(piece.rotations.unwrap().listed().unwrap(), [0.0, 1.0, 2.0, 358.0, 359.0]);
}

#[test]
fn a_wrong_choice_lists_the_right_ones() {
    let refusal = |options: Options| shirt(&options).unwrap_err().to_string();
    assert!(refusal(Options { sizes: "XL=1".parse().ok(), ..Options::default() }).contains("S, M"));
    assert!(refusal(Options { fabric: Some("Denim".into()), ..Options::default() }).contains("Shell, Rib"));
    assert!(["", "S=", "S=-1", "S=0", "=2", "S,s"].iter().all(|text| text.parse::<SizeRatio>().is_err()));
}

#[test]
fn an_aama_pair_in_inches_is_said_to_be_a_guess() {
    let garment =
        style(&[block("Leg", "M", 100, "0 TEXT|8 1|1 Quantity: 2")], "0 TEXT|1 UNITS: ENGLISH", &Options::default())
            .unwrap();
    assert_eq!(summary(&garment), [("Leg", 2, 12_700.0, 2540.0)]);
    assert!(garment.pieces[0].mirroring == Mirroring::Copies(1) && garment.warnings[0].contains("pairs"));
}

#[test]
fn a_mirror_line_through_a_whole_piece_unfolds_nothing() {
    let whole = block("Yoke", "M", 100, "0 LINE|8 6|10 50|20 0|11 50|21 500|0 TEXT|8 1|1 Quantity: 0,0");
    assert_eq!(summary(&style(&[whole], "", &Options::default()).unwrap()), [("Yoke", 1, 500.0, 100.0)]);
}

#[test]
fn an_ordinary_block_on_layer_1_is_no_garment() {
    let plain = file(&[("BLOCKS", "0 BLOCK|2 disc|0 CIRCLE|8 1|40 5|0 ENDBLK"), ("ENTITIES", "0 INSERT|2 disc")]);
    let dxf = Dxf::parse(plain.as_bytes()).unwrap();
    assert!(read(&dxf, Path::new("disc.dxf"), &Default::default()).unwrap().is_none());
}
