//! `hornero inspect`.

use std::path::{Path, PathBuf};

use serde::Serialize;

use super::console::{Console, Outcome};
use super::roles::{self, RoleRow};
use super::saving::names;
use super::table::Align::{Left, Right};
use super::table::{area, table};
use super::wildcards;
use crate::geometry::{Point, Region, Ring};
use crate::model::{Feature, Mirroring, Piece, Role, Stock};
use crate::request::{Contents, Reading, Request, Rules, Supply};
use crate::write::counted;
use crate::{Result, read, write};

const EXAMPLES: &str = "\
Examples:
  hornero inspect parts/ -o parts.png
  hornero inspect style.dxf --sizes S=1,M=2 --json
  hornero inspect --material hide.jpg --scale hide=180cm -o recognised.png";

/// List and draw the pieces and the material in some files, as nest would read them
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Anything that nest takes
    #[arg(value_name = "INPUT", required_unless_present = "material")]
    inputs: Vec<PathBuf>,

    /// Draw what was read, as .png or .svg; if there are both, pieces go to FILE and stock to FILE-stock (repeats)
    #[arg(short, long, value_name = "FILE")]
    output: Vec<PathBuf>,

    #[command(flatten)]
    stock: Supply,
    #[command(flatten)]
    read: Reading,
    #[command(flatten)]
    rules: Rules,
}

/// Scripts rely on the JSON keys: add to them, never change them.
#[derive(Serialize)]
struct Report<'a> {
    pieces: Vec<PieceRow<'a>>,
    /// The first of `roll_widths`.
    roll_width: Option<f64>,
    roll_widths: Vec<f64>,
    stock: Vec<StockRow<'a>>,
    roles: Vec<RoleRow<'a>>,
    written: Vec<String>,
    warnings: &'a [String],
}

#[derive(Serialize)]
struct PieceRow<'a> {
    id: &'a str,
    name: &'a str,
    quantity: u32,
    area: f64,
    width: f64,
    height: f64,
    holes: usize,
    /// The holes that other pieces may lie in.
    open_holes: usize,
    marks: usize,
    /// `None` for any angle.
    rotations: Option<&'a [f64]>,
    may_flip: bool,
    /// How many of the copies are mirror images.
    mirrored: u32,
    priority: i32,
    quality: Option<u32>,
    material: Option<&'a str>,
    style: Option<&'a str>,
    size: Option<&'a str>,
    /// Whether a grain line or a fold holds it, with its x axis along the roll.
    grain: bool,
    /// Two points on each line that it was opened about, as x1, y1, x2, y2.
    folds: Vec<[f64; 4]>,
    matches: Vec<MatchRow>,
    notches: usize,
}

#[derive(Serialize)]
struct MatchRow {
    at: [f64; 2],
    /// Whether it is matched along the roll, and across it.
    axes: [bool; 2],
}

#[derive(Serialize)]
struct StockRow<'a> {
    id: &'a str,
    /// `None` for as many as needed.
    count: Option<u32>,
    cost: f64,
    area: f64,
    width: f64,
    height: f64,
    holes: usize,
    zones: usize,
}

impl Args {
    pub fn run(self, console: Console) -> Result<Outcome> {
        let Self { inputs, output, stock, read, rules } = self;
        let inputs = wildcards::expanded(inputs).into_iter().map(read::Input::parse).collect::<Result<_>>()?;
        let request = Request { inputs, stock, read, rules, ..Request::default() }.with_job_file()?;
        let Contents { pieces, on_hand, notes } = request.contents()?;
        notes.warnings.iter().for_each(|warning| console.warn(warning));
        let stock = &on_hand.sheets();
        let options = write::Options { inputs: notes.files, ..Default::default() };
        let sketches = roles::sketches(&notes.accounts);
        let drawn =
            output.iter().map(|path| draw(&pieces, &sketches, stock, path, &options)).collect::<Result<Vec<_>>>()?;
        let report = Report {
            pieces: pieces.iter().map(PieceRow::of).collect(),
            roll_width: on_hand.rolls.first().map(|roll| roll.stock.width),
            roll_widths: on_hand.rolls.iter().map(|roll| roll.stock.width).collect(),
            stock: stock.iter().map(StockRow::of).collect(),
            roles: roles::rows(&notes.accounts),
            written: names(&drawn.concat()),
            warnings: &notes.warnings,
        };
        console.report(&report, || report.lines())?;
        Ok(Outcome::Done)
    }
}

fn draw(
    pieces: &[Piece],
    sketches: &[write::Sketch],
    stock: &[Stock],
    path: &Path,
    options: &write::Options,
) -> Result<Vec<PathBuf>> {
    if pieces.is_empty() {
        return write::draw_stock(stock, path, options).map(|()| vec![path.to_owned()]);
    }
    write::draw_pieces(pieces, sketches, path, options)?;
    if stock.is_empty() {
        return Ok(vec![path.to_owned()]);
    }
    let mut name = path.file_stem().unwrap_or_default().to_owned();
    name.extend(["-stock.".as_ref(), path.extension().unwrap_or_default()]);
    let beside = path.with_file_name(name);
    write::draw_stock(stock, &beside, options).map(|()| vec![path.to_owned(), beside])
}

impl Report<'_> {
    fn lines(&self) -> Vec<String> {
        let mut paragraphs = Vec::new();
        paragraphs.extend((!self.roles.is_empty()).then(|| roles::lines(&self.roles)));
        if !self.pieces.is_empty() {
            let copies = self.pieces.iter().map(|piece| piece.quantity as usize).sum();
            let total = area(self.pieces.iter().map(|piece| piece.area * f64::from(piece.quantity)).sum());
            let columns = [
                ("piece", Left),
                ("quantity", Right),
                ("size, mm", Right),
                ("area, mm²", Right),
                ("holes", Right),
                ("marks", Right),
                ("angles", Left),
                ("other", Left),
            ];
            paragraphs.push(table(columns, self.pieces.iter().map(PieceRow::cells)));
            paragraphs.push(vec![format!(
                "{} of {}, {total}",
                counted(copies, "piece"),
                counted(self.pieces.len(), "shape")
            )]);
        }
        let rolls = self.roll_widths.iter().map(|width| format!("a roll {width} mm wide"));
        paragraphs.extend(self.roll_width.map(|_| rolls.collect()));
        if !self.stock.is_empty() {
            let columns = [
                ("stock", Left),
                ("count", Right),
                ("size, mm", Right),
                ("area", Right),
                ("holes", Right),
                ("zones", Right),
            ];
            paragraphs.push(table(columns, self.stock.iter().map(StockRow::cells)));
        }
        paragraphs.extend((!self.written.is_empty()).then(|| vec![format!("wrote {}", self.written.join(", "))]));
        paragraphs.join(&String::new())
    }
}

impl<'a> PieceRow<'a> {
    fn of(piece: &'a Piece) -> Self {
        let size = piece.shape.bounds().size();
        let (area, holes) = net_area_and_holes(piece);
        let marks = piece.artwork.strokes.iter().filter(|stroke| stroke.role < Role::Hole).count();
        let (tailoring, line) = (&piece.tailoring, |from: Point, to: Point| [from.x, from.y, to.x, to.y]);
        let features = || piece.artwork.strokes.iter().filter_map(|stroke| stroke.feature);
        Self {
            id: &piece.id,
            name: &piece.name,
            quantity: piece.quantity,
            area,
            width: size.width,
            height: size.height,
            holes,
            open_holes: piece.shape.holes().len(),
            marks: marks + piece.artwork.texts.len(),
            rotations: piece.rotations.as_ref().and_then(|rotations| rotations.listed()),
            may_flip: piece.mirroring == Mirroring::Optional,
            mirrored: if let Mirroring::Copies(mirrored) = piece.mirroring { mirrored } else { 0 },
            priority: piece.priority,
            quality: piece.min_quality,
            material: piece.material.as_deref(),
            style: tailoring.style.as_deref(),
            size: tailoring.size.as_deref(),
            grain: piece.rotations.is_some()
                && (!tailoring.folds.is_empty() || features().any(|own| own == Feature::Grain)),
            folds: tailoring.folds.iter().map(|fold| line(fold.through, fold.through + fold.along)).collect(),
            matches: tailoring
                .matches
                .iter()
                .map(|point| MatchRow { at: [point.at.x, point.at.y], axes: point.axes })
                .collect(),
            notches: features().filter(|feature| matches!(feature, Feature::Notch(_))).count(),
        }
    }

    fn cells(&self) -> [String; 8] {
        let angles = match self.rotations {
            None => "any".to_owned(),
            Some(angles) if angles.len() > 4 => counted(angles.len(), "angle"),
            Some(angles) => angles.iter().map(f64::to_string).collect::<Vec<_>>().join(","),
        };
        let other = [
            (self.id != self.name).then(|| format!("id `{}`", self.id)),
            self.material.map(|material| format!("of `{material}`")),
            self.size.map(|size| format!("size {size}")),
            self.grain.then(|| "on the grain".to_owned()),
            (!self.folds.is_empty()).then(|| format!("opened about {}", counted(self.folds.len(), "fold"))),
            (!self.matches.is_empty()).then(|| {
                let points = self.matches.iter().map(|MatchRow { at: [x, y], .. }| format!("({x:.1}, {y:.1})"));
                format!("matched at {}", points.collect::<Vec<_>>().join(" and "))
            }),
            (self.holes > self.open_holes)
                .then(|| format!("{} kept clear", counted(self.holes - self.open_holes, "hole"))),
            self.may_flip.then(|| "may flip".to_owned()),
            (self.mirrored > 0).then(|| format!("{} mirrored", self.mirrored)),
            (self.priority != 0).then(|| format!("priority {}", self.priority)),
            self.quality.map(|quality| format!("quality {quality}")),
        ];
        [
            self.name.to_owned(),
            self.quantity.to_string(),
            format!("{:.1} x {:.1}", self.width, self.height),
            format!("{:.1}", self.area),
            self.holes.to_string(),
            self.marks.to_string(),
            angles,
            other.into_iter().flatten().collect::<Vec<_>>().join(", "),
        ]
    }
}

/// Of the piece as it is cut. Its shape lacks the holes that are kept clear of other pieces.
fn net_area_and_holes(piece: &Piece) -> (f64, usize) {
    const FLATNESS: f64 = 0.02;
    const KERF_LOOP: f64 = 0.002;
    let holes = || piece.artwork.strokes.iter().filter(|stroke| stroke.role == Role::Hole && stroke.curve.closed);
    if holes().count() <= piece.shape.holes().len() {
        return (piece.shape.area(), piece.shape.holes().len());
    }
    let rings: Vec<Ring> = holes().map(|hole| hole.curve.ring_round_material(FLATNESS, false)).collect();
    // Grown a little, so that a hole and the loops at its corners count as one.
    let net = Region::from(piece.shape.clone()).difference(&Region::enclosed_by(&rings).offset(KERF_LOOP));
    (net.area(), net.largest().map_or(0, |largest| largest.holes().len()))
}

impl<'a> StockRow<'a> {
    fn of(stock: &'a Stock) -> Self {
        let size = stock.outline.bounds().size();
        Self {
            id: &stock.id,
            count: stock.count,
            cost: stock.cost(),
            area: stock.region().area(),
            width: size.width,
            height: size.height,
            holes: stock.holes.len(),
            zones: stock.zones.len(),
        }
    }

    fn cells(&self) -> [String; 6] {
        [
            self.id.to_owned(),
            self.count.map_or("any".to_owned(), |count| count.to_string()),
            format!("{:.1} x {:.1}", self.width, self.height),
            area(self.area),
            self.holes.to_string(),
            self.zones.to_string(),
        ]
    }
}
