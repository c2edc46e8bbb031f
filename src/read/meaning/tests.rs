use std::f64::consts::{PI, TAU};

use super::*;
use crate::geometry::{Affine, Arc, Curve, Point, Rect, Ring, Segment, Spline, Vec2};
use crate::model::{Piece, Role, Style};

fn path(points: &[(f64, f64)]) -> Curve {
    Curve::polyline(&points.iter().map(|&point| point.into()).collect::<Vec<Point>>(), false)
}

fn rectangle(x: f64, y: f64, width: f64, height: f64) -> Curve {
    (&Ring::rectangle(Rect::new(x, y, x + width, y + height))).into()
}

fn circle(x: f64, y: f64, radius: f64) -> Curve {
    Curve::circle(Point::new(x, y), radius)
}

fn exploded(curves: impl IntoIterator<Item = Curve>) -> Vec<Curve> {
    let segments = curves.into_iter().flat_map(|curve| curve.segments);
    segments.map(|segment| Curve { segments: vec![segment], closed: false }).collect()
}

fn shuffled(mut curves: Vec<Curve>, seed: u64) -> Vec<Curve> {
    let mut random = fastrand::Rng::with_seed(seed);
    random.shuffle(&mut curves);
    curves.into_iter().map(|curve| if random.bool() { curve.reversed() } else { curve }).collect()
}

fn layered<const N: usize>(layers: [(&str, Vec<Curve>); N]) -> Drawing {
    let styled = |(layer, curves): (&str, Vec<Curve>)| {
        let style = Style::new(Some(layer.into()), None);
        curves.into_iter().map(move |curve| StyledCurve::new(curve, style.clone()))
    };
    Drawing { curves: layers.into_iter().flat_map(styled).collect(), ..Drawing::default() }
}

#[derive(Debug)]
struct Assembled {
    pieces: Vec<Piece>,
    warnings: Vec<String>,
}

fn pieces(drawing: Drawing, name: &str, options: &Options) -> Result<Assembled> {
    let Understood { parts, warnings, .. } = of(drawing, name, options)?;
    Ok(Assembled { pieces: crate::read::pieces::of(parts, name), warnings })
}

fn read(drawing: Drawing) -> Assembled {
    pieces(drawing, "part", &Options::default()).unwrap()
}

fn read_curves(curves: Vec<Curve>) -> Assembled {
    read(layered([("0", curves)]))
}

impl Assembled {
    #[track_caller]
    fn has_areas(&self, expected: &[f64]) -> &Self {
        let mut areas: Vec<f64> = self.pieces.iter().map(|piece| piece.shape.area()).collect();
        areas.sort_by(f64::total_cmp);
        let agree =
            areas.len() == expected.len() && areas.iter().zip(expected).all(|(a, b)| (a / b - 1.0).abs() < 0.005);
        assert!(agree, "{areas:?} {:?}", self.warnings);
        self
    }

    #[track_caller]
    fn warns(&self, words: &str) -> &Self {
        assert!(self.warnings.iter().any(|warning| warning.contains(words)), "{:?}", self.warnings);
        self
    }

    fn roles(&self, piece: usize) -> Vec<Role> {
        self.pieces[piece].artwork.strokes.iter().map(|stroke| stroke.role).collect()
    }
}

#[test]
fn a_pocket_is_a_mark_on_a_piece_and_a_piece_on_its_own() {
    let pockets = vec![rectangle(10., 10., 20., 20.), rectangle(200., 0., 30., 20.)];
    let read = read(layered([("front", vec![rectangle(0., 0., 100., 100.)]), ("pocket", pockets)]));
    read.has_areas(&[600.0, 10_000.0]);
    assert_eq!((read.roles(0), read.warnings.len()), (vec![Role::Mark, Role::Outline], 0));
}

#[test]
fn holes_and_islands_alternate() {
    let rings = vec![circle(0., 0., 50.), circle(0., 0., 40.), circle(0., 0., 30.), circle(0., 0., 10.)];
    let read = read_curves(rings);
    read.has_areas(&[800.0 * PI, 900.0 * PI]);
    assert_eq!((read.roles(0), read.warnings.len()), (vec![Role::Hole, Role::Outline], 0));
    assert_eq!(read.pieces[1].name, "part-2");
}

#[test]
fn soup_with_gaps_and_doubles_closes_in_any_order() {
    for seed in 0..30 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut jitter = || Affine::translate((0.02 * random.f64(), 0.02 * random.f64()));
        let lines =
            exploded([rectangle(0., 0., 100., 60.), rectangle(10., 10., 20., 20.), rectangle(0., 0., 100., 60.)]);
        let soup = lines.iter().map(|line| line.transformed(jitter())).collect();
        read_curves(shuffled(soup, seed)).has_areas(&[5600.0]).warns("doubled lines dropped: 4");
    }
}

#[test]
fn arcs_and_splines_survive_and_lie_within_the_shape() {
    let arc = Segment::Arc(Arc::circular(Point::new(50.0, 20.0), 20.0, -PI / 2.0, PI));
    let spline = Segment::Spline(Spline::bezier(&[(50., 40.), (20., 70.), (-30., 10.), (0., 0.)].map(Point::from)));
    let segments = vec![spline, Segment::Line(Point::ZERO, Point::new(50.0, 0.0)), arc];
    let piece = read_curves(shuffled(exploded([Curve { segments, closed: false }]), 1)).pieces.remove(0);
    let outline = &piece.artwork.strokes[0].curve;
    assert_eq!(outline.segments.iter().filter(|segment| !matches!(segment, Segment::Line(..))).count(), 2);
    let grown = crate::geometry::Region::from(piece.shape).offset(1e-4);
    assert!(outline.flattened(1e-4).into_iter().all(|point| grown.contains(point)));
}

#[test]
fn parts_that_share_edges_are_parted() {
    let tiles = vec![rectangle(0., 0., 10., 10.), rectangle(10., 0., 20., 6.), rectangle(0., 10., 7., 5.)];
    read_curves(tiles.clone()).has_areas(&[35.0, 100.0, 120.0]);
    for seed in 0..30 {
        read_curves(shuffled(exploded(tiles.clone()), seed)).has_areas(&[35.0, 100.0, 120.0]);
    }
    let leaning = path(&[(10., 2.), (15., 2.), (15., 8.), (10., 8.)]);
    read_curves(vec![rectangle(0., 0., 10., 10.), leaning]).has_areas(&[30.0, 100.0]);
}

#[test]
fn a_grid_of_long_cuts_gives_its_cells() {
    let lines =
        (0..4).map(|k| f64::from(k) * 10.0).flat_map(|at| [path(&[(at, 0.), (at, 30.)]), path(&[(0., at), (30., at)])]);
    read_curves(lines.collect()).has_areas(&[100.0; 9]).warns("shared edge");
}

#[test]
fn waste_between_touching_parts_is_no_piece() {
    let diamond = |x: f64, y: f64| path(&[(x - 5., y), (x, y - 5.), (x + 5., y), (x, y + 5.), (x - 5., y)]);
    read_curves(exploded([diamond(0., 0.), diamond(10., 0.), diamond(0., 10.), diamond(10., 10.)]))
        .has_areas(&[50.0; 4]);
}

#[test]
fn pieces_that_fill_a_hole_stay_pieces() {
    let curves = vec![
        rectangle(10., 10., 10., 20.),
        rectangle(20., 10., 10., 20.),
        rectangle(10., 10., 20., 20.),
        rectangle(0., 0., 40., 40.),
    ];
    read_curves(curves).has_areas(&[200.0, 200.0, 1200.0]);
}

#[test]
fn roles_in_our_own_files_outrank_layer_names() {
    let curves = vec![circle(5., 5., 2.), circle(20., 20., 9.), circle(20., 20., 9.), rectangle(0., 0., 40., 40.)];
    let mut drawing = layered([("engrave", curves)]);
    for (drawn, role) in drawing.curves.iter_mut().zip(["mark", "outline", "hole", "outline"]) {
        drawn.tags.push(role.into());
    }
    read(drawing).has_areas(&[81.0 * PI, 1600.0 - 81.0 * PI]);
}

#[test]
fn a_line_on_another_layer_does_not_halve_a_part() {
    let across = vec![path(&[(30., 0.), (30., 60.)])];
    let read = read(layered([("0", shuffled(exploded([rectangle(0., 0., 100., 60.)]), 2)), ("fold here", across)]));
    assert_eq!(read.has_areas(&[6000.0]).roles(0), [Role::Slit, Role::Outline]);
}

#[test]
fn an_outline_may_change_layer() {
    let (top, bottom) = (path(&[(0., 0.), (0., 10.), (10., 10.)]), path(&[(0., 0.), (10., 0.), (10., 10.)]));
    read(layered([("a", vec![top]), ("b", vec![bottom])])).has_areas(&[100.0]);
}

#[test]
fn close_parallel_slits_stay_slits() {
    let hinge = (0..4).map(|k| 100.0 + 0.4 * f64::from(k)).map(|x| path(&[(x, 100.), (x, 300.)]));
    let read = read_curves(hinge.chain([rectangle(0., 0., 600., 400.)]).collect());
    assert_eq!(read.has_areas(&[240_000.0]).roles(0), [Role::Slit, Role::Slit, Role::Slit, Role::Slit, Role::Outline]);
}

#[test]
fn selectors_choose_what_is_cut() {
    let mut drawing =
        layered([("Outer", vec![rectangle(0., 0., 50., 50.)]), ("Logo 1", vec![rectangle(5., 5., 10., 10.)])]);
    drawing.curves[1].style.colour = Some([0, 0, 255]);
    let with = |options: Options| pieces(drawing.clone(), "part", &options).unwrap();
    assert_eq!(with(Options::default()).has_areas(&[2500.0]).roles(0), [Role::Hole, Role::Outline]);
    with(Options { hole: vec!["blue".into()], ..Options::default() }).has_areas(&[2400.0]);
    assert_eq!(with(Options { cut: vec!["outer".into()], ..Options::default() }).roles(0), [Role::Mark, Role::Outline]);
    with(Options { mark: vec!["blue".into()], ..Options::default() }).has_areas(&[2500.0]);
    assert_eq!(with(Options { ignore: vec!["log*1".into()], ..Options::default() }).roles(0), [Role::Outline]);
    with(Options { mark: vec!["#FF0000".into()], ..Options::default() }).warns("selects nothing");
}

#[test]
fn our_own_layers_have_their_meaning() {
    let (sheet, part, mark) = (rectangle(0., 0., 99., 99.), rectangle(0., 0., 50., 50.), circle(20., 20., 5.));
    let read = read(layered([("SHEET", vec![sheet]), ("MARK", vec![mark]), ("CUT", vec![part])]));
    assert_eq!(read.has_areas(&[2500.0]).warns("taken for a sheet").roles(0), [Role::Mark, Role::Outline]);
}

#[test]
fn text_and_marks_go_with_their_piece_and_stay_within_it() {
    let marks = vec![path(&[(70., 10.), (200., 10.)]), path(&[(0., 90.), (5., 90.)])];
    let mut drawing =
        layered([("0", vec![rectangle(0., 0., 50., 50.), rectangle(60., 0., 50., 50.)]), ("engrave", marks)]);
    drawing.texts.push(Text::new("B", Point::new(70.0, 20.0), 5.0, 0.0));
    let read = read(drawing);
    let artwork = &read.warns("shortened").warns("on no piece, left out: 1, at (2.50, 90.00)").pieces[1].artwork;
    assert_eq!((artwork.texts.len(), &artwork.strokes[0].curve), (1, &path(&[(70., 10.), (110., 10.)])));
}

#[test]
fn an_open_outline_is_reported_and_its_holes_are_not_pieces() {
    let open = vec![path(&[(5., 0.), (100., 0.), (100., 60.), (0., 60.), (0., 0.)]), circle(30., 30., 5.)];
    let error = pieces(layered([("0", open.clone())]), "part", &Options::default()).unwrap_err().to_string();
    assert!(error.contains("(5.00, 0.00)") && error.contains("5.000 mm apart"), "{error}");
    read_curves([open.clone(), vec![rectangle(200., 0., 10., 10.)]].concat()).has_areas(&[100.0]).warns("open outline");
    let wide = pieces(layered([("0", open)]), "part", &Options { tolerance: Some(6.0), ..Options::default() }).unwrap();
    wide.has_areas(&[6000.0 - 25.0 * PI]).warns("the widest 5.000 mm");
}

#[test]
fn a_bow_tie_is_reported_where_it_crosses() {
    let bow_tie = path(&[(0., 0.), (100., 100.), (100., 0.), (0., 100.), (0., 0.)]);
    for curves in [vec![bow_tie.clone()], shuffled(exploded([bow_tie]), 3)] {
        read_curves(curves).has_areas(&[5000.0]).warns("(50.00, 50.00)");
    }
}

#[test]
fn a_frame_is_told_from_a_plate_with_holes() {
    let parts = [10.0, 60.0].into_iter().flat_map(|x| [rectangle(x, 10., 40., 40.), rectangle(x + 5., 15., 10., 10.)]);
    let nested: Vec<Curve> = [rectangle(0., 0., 200., 100.)].into_iter().chain(parts).collect();
    read_curves(nested).has_areas(&[1500.0, 1500.0]).warns("taken for a sheet");
    let holes = vec![rectangle(10., 10., 40., 40.), rectangle(60., 10., 40., 40.)];
    read(layered([("outer", vec![rectangle(0., 0., 200., 100.)]), ("inner", holes)])).has_areas(&[16_800.0]);
}

#[test]
fn parts_that_graze_each_other_and_their_sheet_stay_parts() {
    let parts = vec![rectangle(-0.15, 0., 300., 100.), rectangle(20., 20., 10., 10.), rectangle(299.7, 10., 40., 40.)];
    let read = read(layered([("parts", parts), ("Plate 600", vec![rectangle(0., 0., 600., 200.)])]));
    read.has_areas(&[1600.0, 29_900.0]).warns("taken for a sheet");
}

#[test]
fn a_mark_in_parts_is_one_stroke_and_a_sliver_is_no_piece() {
    let cuts = vec![rectangle(0., 0., 100., 100.), rectangle(110., 0., 1., 0.02)];
    let read = read(layered([("0", cuts), ("mark", exploded([rectangle(10., 10., 20., 20.)]))]));
    assert_eq!(read.has_areas(&[10_000.0]).warns("slivers").roles(0), [Role::Mark, Role::Outline]);
}

#[test]
fn a_drag_knife_overcut_is_trimmed() {
    let stroke = path(&[(10., 0.1), (40., 0.), (40., 30.), (0., 30.), (0., 0.), (10., 0.), (14., 0.)]);
    let read = read(Drawing { plotted: true, ..layered([("1", vec![stroke])]) });
    assert_eq!(read.has_areas(&[1200.0]).roles(0), [Role::Outline]);
}

#[test]
fn a_seam_line_inside_its_allowance_is_a_mark() {
    let on_the_fold = path(&[(0., 10.), (0., 0.), (60., 0.), (60., 100.), (0., 100.), (0., 90.)]);
    let mut drawing = layered([("", vec![rectangle(0., 10., 50., 80.), on_the_fold, circle(20., 40., 5.)])]);
    drawing.curves[0].tags = vec!["fabric".into()];
    drawing.curves[1].tags = vec!["fabric".into(), "sa".into()];
    assert_eq!(read(drawing).has_areas(&[6000.0]).roles(0), [Role::Mark, Role::Mark, Role::Outline]);
}

#[test]
fn nothing_to_cut_and_unsound_curves_are_errors() {
    let flat = Curve { closed: true, ..path(&[(0., 0.), (5., 0.), (9., 0.)]) };
    for curves in
        [vec![], vec![flat], vec![circle(0., 0., 0.)], vec![circle(f64::NAN, 0., 1.)], vec![circle(0., 0., 1e12)]]
    {
        assert!(pieces(layered([("0", curves)]), "part", &Options::default()).is_err());
    }
}

#[test]
fn large_drawings_assemble() {
    let squares = (0..2500).map(|k| rectangle(f64::from(k % 50) * 12.0, f64::from(k / 50) * 12.0, 10., 10.));
    read_curves(shuffled(exploded(squares), 4)).has_areas(&[100.0; 2500]);
    let round = Ring::new((0..20_000).map(|k| (Vec2::from_angle(f64::from(k) * TAU / 20_000.0) * 100.0).to_point()));
    read_curves(shuffled(exploded([(&round).into()]), 5)).has_areas(&[10_000.0 * PI]);
}

#[test]
fn random_tangles_give_sound_pieces_or_an_error() {
    for seed in 0..300 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut curve = |kind: u64| {
            let [a, b, c] = [(); 3].map(|()| {
                Point::new(f64::from(random.u8(..5)), f64::from(random.u8(..5)) + 0.01 * f64::from(random.u8(..2)))
            });
            match kind % 5 {
                0 => Curve { segments: vec![Segment::Spline(Spline::bezier(&[a, b, c]))], closed: false },
                1 => Curve { segments: vec![Segment::Arc(Arc::circular(a, b.x, 0.0, c.x * PI / 2.0))], closed: false },
                other => Curve::polyline(&[a, b, c], other == 2),
            }
        };
        let drawing = Drawing {
            plotted: seed % 2 == 0,
            ..layered([("0", (0..2 + seed % 12).map(|k| curve(k + seed)).collect())])
        };
        for piece in pieces(drawing, "part", &Options::default()).map_or(Vec::new(), |read| read.pieces) {
            let mut segments = piece.artwork.strokes.iter().flat_map(|stroke| &stroke.curve.segments);
            assert!(piece.shape.area() > 0.0 && segments.all(|segment| segment.is_well_formed(1e3)), "seed {seed}");
        }
    }
}
