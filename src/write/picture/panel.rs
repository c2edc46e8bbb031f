//! Draws one sheet, one piece of stock or one loose piece.

use std::sync::{Arc, OnceLock};

use kurbo::BezPath;

use super::looks::{Colour, INK, Look, MARK_INK};
use super::scene::{Lettering, Picture, PlacedPath};
use crate::geometry::{Affine, Point, Rect, Region, Ring};
use crate::model::{Backdrop, Cloth, Job, Layout, Piece, Placement, Role, Sheet, Stock, Text};
use crate::write::figures;
use crate::write::label::Label;
use crate::write::text::Decimal;

/// How far a drawn edge may stray, in pixels. It leaves room to zoom in.
const TOLERANCE: f64 = 0.02;

/// In pixels.
const TALLEST_LABEL: f64 = 12.0;
const NARROWEST_STRIPE: f64 = 4.0;
const CROSS_ARM: f64 = 4.0;

/// Between a doubtful place and the box round it, in pixels.
const DOUBT_ROOM: f64 = 12.0;

/// A picture of a rectangle of the plane, being drawn.
struct Panel {
    picture: Picture,
    /// Pixels to the millimetre.
    scale: f64,
    to_pixels: Affine,
}

/// A piece as paths at one scale, about its own centre so that far coordinates keep their digits.
struct PieceMotif {
    from_pixels: Affine,
    body: Arc<BezPath>,
    details: [(Arc<BezPath>, Look); 2],
    label: Label,
}

/// Draws the sheets of a layout at one scale.
pub struct SheetPainter<'a> {
    layout: &'a Layout,
    scale: f64,
    shows_photos: bool,
    motifs: Vec<OnceLock<PieceMotif>>,
}

impl<'a> SheetPainter<'a> {
    pub fn new(layout: &'a Layout, scale: f64) -> Self {
        Self {
            layout,
            scale,
            shows_photos: true,
            motifs: layout.job().pieces().iter().map(|_| OnceLock::new()).collect(),
        }
    }

    /// For a page that is sent again and again.
    pub fn without_photos(self) -> Self {
        Self { shows_photos: false, ..self }
    }

    /// The sheet, with its remnant and the tool's moves between cuts if any are given.
    pub fn paint(&self, index: usize, remnant: Option<&Stock>, moves: &[(Point, Point)]) -> Picture {
        let sheet = &self.layout.sheets()[index];
        let stock = self.layout.stock_of(sheet);
        let backdrop = stock.backdrop.as_ref().filter(|_| self.shows_photos);
        let mut panel = Panel::of_material(&stock, backdrop, self.scale);
        if let Some(remnant) = remnant {
            let region = remnant.region();
            panel.area(region.rings(), Look::REMNANT, Some(format!("Remnant, {}", figures::area(region.area()))));
        }
        for placement in &sheet.placements {
            let piece = &self.layout.job().pieces()[placement.piece];
            let motif = self.motifs[placement.piece].get_or_init(|| PieceMotif::new(piece, self.scale));
            let look = Look::piece(placement.piece);
            let look = if backdrop.is_some() { look.sheer() } else { look };
            panel.piece(piece, motif, placement.transform(), look, title(piece, placement));
            panel.text(motif.label.placed(placement.transform(), TALLEST_LABEL / self.scale), INK, "label");
        }
        panel.zones(&stock);
        panel.cloth(self.layout.job(), sheet, stock.outline.bounds());
        let legs = moves.iter().map(|&(from, to)| vec![from, to]);
        panel.picture.draw(path(legs, false, panel.to_pixels), Look::CUT_PATH, None);
        panel.picture
    }
}

fn title(piece: &Piece, placement: &Placement) -> String {
    let mirrored = if placement.pose.mirrored { ", mirrored" } else { "" };
    let locked = if placement.locked { ", locked" } else { "" };
    format!("{}, {}°{mirrored}{locked}", piece.name, Decimal(placement.pose.angle, 2))
}

pub fn stock_picture(stock: &Stock, scale: f64) -> Picture {
    let mut panel = Panel::of_material(stock, stock.backdrop.as_ref(), scale);
    panel.zones(stock);
    panel.picture
}

pub fn piece_picture(piece: &Piece, index: usize, scale: f64) -> Picture {
    let mut panel = Panel::new(piece.shape.bounds(), scale);
    panel.piece(piece, &PieceMotif::new(piece, scale), Affine::IDENTITY, Look::piece(index), piece.name.clone());
    panel.picture
}

impl Panel {
    fn new(bounds: Rect, scale: f64) -> Self {
        let to_pixels = Affine::translate((-bounds.x0, -bounds.y1)).then_scale_non_uniform(scale, -scale);
        Self { picture: Picture { size: bounds.size() * scale, ..Picture::default() }, scale, to_pixels }
    }

    fn area<'a>(&mut self, rings: impl Iterator<Item = &'a Ring>, look: Look, title: Option<String>) {
        self.picture.draw(area_path(rings, self.scale, self.to_pixels), look, title);
    }

    fn of_material(stock: &Stock, backdrop: Option<&Arc<Backdrop>>, scale: f64) -> Self {
        let mut panel = Self::new(backdrop.map_or_else(|| stock.outline.bounds(), |photo| photo.bounds), scale);
        match backdrop {
            Some(backdrop) => panel.traced(&stock.region(), backdrop),
            None => panel.area(stock.region().rings(), Look::MATERIAL, None),
        }
        panel
    }

    /// The photo, the material's edges on it, and a box round each doubt.
    fn traced(&mut self, material: &Region, backdrop: &Arc<Backdrop>) {
        self.picture.photos.push((backdrop.clone(), self.picture.size.to_rect()));
        self.area(material.rings().chain([&Ring::rectangle(backdrop.bounds)]), Look::UNUSED, None);
        Look::TRACED.into_iter().for_each(|look| self.area(material.rings(), look, None));
        let room = DOUBT_ROOM / self.scale;
        for doubt in &backdrop.doubts {
            let frame = Ring::rectangle(doubt.inflate(room, room).intersect(backdrop.bounds));
            self.area([&frame].into_iter(), Look::DOUBT, Some("In doubt: see the warnings".into()));
        }
    }

    fn zones(&mut self, stock: &Stock) {
        for zone in &stock.zones {
            self.area(
                zone.region().rings(),
                Look::zone(zone.quality),
                Some(format!("Zone of quality {}", zone.quality)),
            );
        }
    }

    /// The folds, the lines of the repeat if they can be told apart, and a cross on each match point.
    fn cloth(&mut self, job: &Job, sheet: &Sheet, Rect { x0, y0, x1, y1 }: Rect) {
        let (Cloth { spread, repeat, repeat_start: start, .. }, scale) = (*job.cloth(), self.scale);
        let (level, upright) = (|y: f64| [(x0, y), (x1, y)], |x: f64| [(x, y0), (x, y1)]);
        let stripes = |start: f64, period: f64, end: f64| {
            let all = (0..).map(move |number| start.rem_euclid(period) + f64::from(number) * period);
            all.take_while(move |&at| period * scale >= NARROWEST_STRIPE && at <= end)
        };
        let checks = stripes(start.y, repeat.y, y1).map(level).chain(stripes(start.x, repeat.x, x1).map(upright));
        let folds = [y0, y1].into_iter().zip(spread.folds()).filter(|fold| fold.1).map(|fold| level(fold.0));
        let points = sheet
            .placements
            .iter()
            .flat_map(|at| job.pieces()[at.piece].tailoring.matches.iter().map(|point| at.transform() * point.at));
        let arm = CROSS_ARM / scale;
        let crosses = points.flat_map(|Point { x, y }| [[(x - arm, y), (x + arm, y)], [(x, y - arm), (x, y + arm)]]);
        let all: [(Vec<_>, Look); 3] =
            [(checks.collect(), Look::REPEAT), (folds.collect(), Look::FOLD), (crosses.collect(), Look::MATCH)];
        for (lines, look) in all.into_iter().filter(|(lines, _)| !lines.is_empty()) {
            let lines = lines.into_iter().map(|ends| ends.map(Point::from).to_vec());
            self.picture.draw(path(lines, false, self.to_pixels), look, None);
        }
    }

    fn piece(&mut self, piece: &Piece, motif: &PieceMotif, transform: Affine, look: Look, title: String) {
        let at = self.to_pixels * transform * motif.from_pixels;
        self.picture.shapes.push(PlacedPath { path: motif.body.clone(), at, look, title: Some(title) });
        for (path, look) in motif.details.iter().filter(|(path, _)| !path.is_empty()) {
            self.picture.shapes.push(PlacedPath { path: path.clone(), at, look: *look, title: None });
        }
        for text in &piece.artwork.texts {
            self.text(text.transformed(transform), MARK_INK, "mark");
        }
    }

    fn text(&mut self, text: Text, colour: Colour, class: &'static str) {
        let (at, height) = (self.to_pixels * text.at, text.height * self.scale);
        self.picture.lettering.push(Lettering { content: text.content, at, height, angle: -text.angle, colour, class });
    }
}

impl PieceMotif {
    fn new(piece: &Piece, scale: f64) -> Self {
        let to_pixels = Affine::translate(-piece.shape.bounds().center().to_vec2()).then_scale(scale);
        let strokes = |role: Role| {
            let drawn = piece.artwork.strokes.iter().filter(|stroke| stroke.role == role);
            Arc::new(path(drawn.map(|stroke| stroke.curve.flattened(TOLERANCE / scale)), false, to_pixels))
        };
        Self {
            from_pixels: to_pixels.inverse(),
            body: area_path(piece.shape.rings(), scale, to_pixels).into(),
            details: [(strokes(Role::Mark), Look::MARK), (strokes(Role::Slit), Look::SLIT)],
            label: Label::fitted(piece),
        }
    }
}

fn area_path<'a>(rings: impl Iterator<Item = &'a Ring>, scale: f64, to_pixels: Affine) -> BezPath {
    path(rings.map(|ring| ring.simplified(TOLERANCE / scale).points().to_vec()), true, to_pixels)
}

fn path(polylines: impl Iterator<Item = Vec<Point>>, closed: bool, to_pixels: Affine) -> BezPath {
    let mut path = BezPath::new();
    for points in polylines.filter(|points| !points.is_empty()) {
        path.move_to(to_pixels * points[0]);
        // A lone point is drawn to itself, so that it shows as a dot.
        points[1.min(points.len() - 1)..].iter().for_each(|&point| path.line_to(to_pixels * point));
        if closed {
            path.close_path();
        }
    }
    path
}
