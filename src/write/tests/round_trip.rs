use super::{sample, sample_with, saved, text_of};
use crate::geometry::{Affine, Point, Polygon, Ring, Vec2};
use crate::model::{Layout, Piece, Placement, Pose, Role, Sheet, Stock, remnant};
use crate::read;
use crate::write::{Options, save_stock};

#[test]
fn a_layout_file_gives_the_same_layout() {
    let filled = sample_with(|draft, _| (draft.fill, draft.pieces[1].quantity) = (true, 3));
    for layout in [sample(), filled] {
        let (_folder, files) = saved(&layout, "layout.json");
        assert_eq!(read::layout(&files[0]).unwrap(), layout);
    }
}

fn role_counts(piece: &Piece) -> [usize; 4] {
    let strokes = &piece.full_artwork().strokes;
    [Role::Mark, Role::Slit, Role::Hole, Role::Outline]
        .map(|role| strokes.iter().filter(|stroke| stroke.role == role).count())
}

fn assert_reads_back(layout: &Layout, name: &str) {
    let (_folder, files) = saved(layout, name);
    for (file, sheet) in files.iter().zip(layout.sheets()) {
        let input = read::Input { path: file.clone(), quantity: None };
        let found = read::pieces(&[input], &read::Options::default()).unwrap();
        assert_eq!(found.pieces.len(), sheet.placements.len(), "{name}: {:?}", found.warnings);
        for placement in &sheet.placements {
            let (piece, bounds) = (&layout.job().pieces()[placement.piece], placement.bounds(layout.job()));
            let lies_there = |read: &&Piece| {
                let other = read.shape.bounds();
                other.center().distance(bounds.center()) + (other.size() - bounds.size()).to_vec2().hypot() < 0.3
            };
            let read = found.pieces.iter().find(lies_there).unwrap_or_else(|| panic!("{name}: {} is lost", piece.name));
            assert!((read.shape.area() / piece.shape.area() - 1.0).abs() < 0.006, "{name}: {}", piece.name);
            assert_eq!(role_counts(read), role_counts(piece), "{name}: {}", piece.name);
            assert_eq!(read.artwork.texts.len(), piece.artwork.texts.len(), "{name}: {}", piece.name);
            assert!(name.ends_with("hpgl") || read.name.starts_with(&piece.name), "{name}: {}", read.name);
        }
    }
}

const CUTTING_FILES: [&str; 3] = ["cut.svg", "cut.hpgl", "cut.dxf"];

#[test]
fn cutting_files_give_the_same_pieces() {
    CUTTING_FILES.iter().for_each(|name| assert_reads_back(&sample(), name));
}

#[test]
fn roles_survive_misleading_layers_and_names() {
    let layout = sample_with(|draft, _| {
        draft.pieces[1].name = "sheet".into();
        for stroke in draft.pieces.iter_mut().flat_map(|piece| &mut piece.artwork.strokes) {
            stroke.style.layer = Some(if stroke.role == Role::Mark { "14" } else { "engrave" }.into());
        }
    });
    CUTTING_FILES.iter().for_each(|name| assert_reads_back(&layout, name));
}

#[test]
fn curved_pieces_that_share_an_edge_stay_apart() {
    let layout = sample_with(|draft, sheets| {
        let leaf = sheets[1].placements[0];
        let at = |mirrored, angle| Placement { pose: Pose { mirrored, angle }, offset: Vec2::new(20.0, 80.0), ..leaf };
        (draft.locked, *sheets) =
            (Vec::new(), vec![Sheet { stock: 0, placements: vec![at(false, 0.0), at(true, 180.0)] }]);
        // Their slits would meet end to end, which a plot cannot tell from one slit.
        draft.pieces[2].artwork.strokes.retain(|stroke| stroke.role != Role::Slit);
        let straight_edge_at_zero = |point: &Point| (point.x, point.y.max(0.0));
        let shape = &mut draft.pieces[2].shape;
        *shape = Polygon::new(Ring::new(shape.outline().points().iter().map(straight_edge_at_zero)), []);
    });
    CUTTING_FILES.iter().for_each(|name| assert_reads_back(&layout, name));
}

#[test]
fn a_remnant_comes_back_as_stock() {
    let (folder, remnant) = (tempfile::TempDir::new().unwrap(), remnant::largest(&sample()).unwrap());
    let measures = |stock: &Stock| {
        let mut zones: Vec<_> =
            stock.zones.iter().map(|zone| (zone.quality, zone.region().area().round() as u32)).collect();
        zones.sort_unstable();
        (stock.region().area().round(), stock.count, zones)
    };
    assert_eq!(measures(&remnant).2, [(0, 2000), (2, 2100)]);
    for name in ["left.json", "left.svg", "left.dxf"] {
        let path = folder.path().join(name);
        save_stock(&remnant, &path, &Options::default()).unwrap();
        let found = read::material(&path, &read::Options::default()).unwrap();
        assert_eq!(found.stock.iter().map(measures).collect::<Vec<_>>(), [measures(&remnant)], "{name}");
    }
}

#[test]
fn a_sparrow_solution_puts_a_mirrored_piece_in_the_same_place() {
    let layout = sample();
    let file: serde_json::Value = serde_json::from_str(&text_of(&layout, "a.sparrow.json")).unwrap();
    let placed = &file["solution"]["layouts"][1]["placed_items"][1];
    let number = |pointer: &str| placed["transformation"].pointer(pointer).unwrap().as_f64().unwrap();
    assert!(placed["item_id"] == 3 && placed["transformation"]["reflected"] == true && file["solution"]["cost"] == 24);
    let theirs = Affine::FLIP_Y.then_rotate(number("/rotation").to_radians());
    let theirs = theirs.then_translate(Vec2::new(number("/translation/0"), number("/translation/1")));
    let point = Point::new(3.0, 7.0);
    assert!((theirs * point).distance(layout.sheets()[1].placements[1].transform() * point) < 1e-9);
}

#[test]
fn the_picture_shows_each_piece_in_its_colour() {
    let (_folder, files) = saved(&sample(), "a.png");
    let picture = image::open(&files[0]).unwrap().into_rgb8();
    let pixels = |piece| picture.pixels().filter(|pixel| pixel.0 == crate::write::picture::piece_colour(piece)).count();
    let (ring, leaves, beam) = (pixels(0) as f64, pixels(2) as f64, pixels(4));
    let area = |piece: usize| sample().job().pieces()[piece].shape.area();
    assert!((ring / leaves / (area(0) / area(2) / 2.0) - 1.0).abs() < 0.05 && (beam as f64) < ring / 100.0);
}
