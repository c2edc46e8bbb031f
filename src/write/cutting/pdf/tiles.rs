//! A marker spread over sheets of paper that overlap, behind a cover with their map.

use std::collections::{BTreeMap, BTreeSet};

use super::canvas::Canvas;
use super::document::Document;
use crate::geometry::{Affine, Curve, Point, Rect, Ring, Vec2, bounds_of};
use crate::model::{Dashes, Role, in_letters};
use crate::write::cutting::chords;
use crate::write::cutting::legend::{LEADING, Legend, add_end_lines, printed};
use crate::write::cutting::plan::{CutLine, CutPlan, Purpose, Tool};
use crate::write::label::LETTER_WIDTH;
use crate::write::text::{Decimal, counted, shortened};
use crate::{Error, Result, limits};

/// In millimetres: the edge that printers do not reach, the strip under a tile for its name and ruler, and the height
/// of a capital there and on the cover.
const EDGE: f64 = 7.0;
const FOOTER: f64 = 10.0;
const LETTER: f64 = 2.5;

/// The sides that paper may have, in millimetres.
const SMALLEST_PAPER: f64 = 140.0;
const LARGEST_PAPER: f64 = 100_000.0;

/// How far, in millimetres, the chords may stray that decide which tiles a line is on.
const ROUGH: f64 = 0.2;

/// In millimetres.
#[derive(Debug, Clone, Copy)]
pub struct Tiling {
    /// Its sides, in either order.
    pub paper: Vec2,
    pub overlap: f64,
}

impl Tiling {
    pub const USUAL_OVERLAP: f64 = 10.0;

    pub fn validate(self) -> Result<()> {
        let (short, long) = (self.paper.x.min(self.paper.y), self.paper.x.max(self.paper.y));
        if short < SMALLEST_PAPER || long > LARGEST_PAPER {
            let remedy = format!("give sides of {SMALLEST_PAPER} to {LARGEST_PAPER} mm");
            return Err(Error::new(format!("paper of {long} by {short} mm cannot be tiled on"), remedy));
        }
        let most = ((short - 2.0 * EDGE - FOOTER) / 2.0).floor();
        if self.overlap > most {
            let problem = format!("an overlap of {} mm takes more than half of a tile", self.overlap);
            return Err(Error::new(problem, format!("give at most {most} mm, or larger paper")));
        }
        Ok(())
    }
}

/// Its row from the top, and its column from the left.
type Tile = (usize, usize);

/// Rows are lettered and columns numbered.
fn name((row, column): Tile) -> String {
    format!("{}{}", in_letters(row), column + 1)
}

struct Grid {
    paper: Vec2,
    overlap: f64,
    /// What is tiled.
    bounds: Rect,
    /// Where a tile lies on its paper.
    window: Rect,
    step: Vec2,
    rows: usize,
    columns: usize,
}

impl Grid {
    fn new(paper: Vec2, overlap: f64, bounds: Rect) -> Result<Self> {
        let window = Rect::new(EDGE, EDGE + FOOTER, paper.x - EDGE, paper.y - EDGE);
        let step = window.size().to_vec2() - Vec2::new(overlap, overlap);
        let count = |length: f64, step: f64| ((length - overlap) / step).ceil().max(1.0);
        let (rows, columns) = (count(bounds.height(), step.y), count(bounds.width(), step.x));
        limits::TILES.check((rows * columns) as u64)?;
        Ok(Self { paper, overlap, bounds, window, step, rows: rows as usize, columns: columns as usize })
    }

    /// The part of the marker that a tile shows.
    fn shown(&self, (row, column): Tile) -> Rect {
        let (x0, y1) = (self.bounds.x0 + self.step.x * column as f64, self.bounds.y1 - self.step.y * row as f64);
        Rect::new(x0, y1 - self.window.height(), x0 + self.window.width(), y1)
    }

    /// The tile that lies on top at a point, when each covers the overlap of those before it.
    fn tile_at(&self, point: Point) -> Tile {
        let (row, column) = ((self.bounds.y1 - point.y) / self.step.y, (point.x - self.bounds.x0) / self.step.x);
        ((row as usize).min(self.rows - 1), (column as usize).min(self.columns - 1))
    }

    /// The tiles that lie on top along a polyline.
    fn tiles_on(&self, points: &[Point]) -> BTreeSet<Tile> {
        let mut tiles: BTreeSet<Tile> = points.iter().map(|&point| self.tile_at(point)).collect();
        for ends in points.windows(2) {
            let ((row, column), (last_row, last_column)) = (self.tile_at(ends[0]), self.tile_at(ends[1]));
            let between = |a: usize, b: usize| a.min(b) + 1..=a.max(b);
            let along = ends[1] - ends[0];
            let rows = between(row, last_row).map(|row| (self.shown((row, 0)).y1 - ends[0].y) / along.y);
            let columns = between(column, last_column).map(|column| (self.shown((0, column)).x0 - ends[0].x) / along.x);
            let mut crossings: Vec<f64> = rows.chain(columns).collect();
            crossings.sort_by(f64::total_cmp);
            tiles.extend(crossings.windows(2).map(|pair| self.tile_at(ends[0] + along * pair[0].midpoint(pair[1]))));
        }
        tiles
    }
}

/// Something to draw, with a polyline along it.
struct Item<'a> {
    draw: Box<dyn Fn(&mut Canvas) + 'a>,
    course: Vec<Point>,
    /// It belongs to a piece, and so is worth a page.
    is_needed: bool,
}

fn items(plan: &CutPlan) -> Vec<Item<'_>> {
    let (engravings, lines) = plan.figures();
    let [engravings, lines] = [engravings, lines].map(|figures| {
        figures.into_iter().map(|figure| Item {
            draw: Box::new(move |canvas| canvas.figure(figure)),
            course: figure.iter().flat_map(|line| chords::runs(&line.curve, None, ROUGH)).flatten().collect(),
            is_needed: figure[0].copy.is_some(),
        })
    });
    let texts = plan.texts.iter().map(|(text, tool)| Item {
        draw: Box::new(move |canvas| canvas.text(text, tool)),
        course: text.corners().into(),
        is_needed: true,
    });
    engravings.chain(texts).chain(lines).collect()
}

pub fn tiles(mut plan: CutPlan, legend: &Legend, tiling: Tiling) -> Result<Vec<u8>> {
    tiling.validate()?;
    legend.add_edges(&mut plan);
    add_end_lines(&mut plan);
    let items = items(&plan);
    let laid = |paper: Vec2| {
        // A little larger, so that lines on the marker's edges are not half hidden.
        let grid = Grid::new(paper, tiling.overlap, plan.bounds.inflate(1.0, 1.0))?;
        let needed = items.iter().filter(|item| item.is_needed).flat_map(|item| grid.tiles_on(&item.course));
        let pages: BTreeMap<Tile, Vec<&Item>> = needed.map(|tile| (tile, Vec::new())).collect();
        Ok((grid, pages))
    };
    let (short, long) = (tiling.paper.x.min(tiling.paper.y), tiling.paper.x.max(tiling.paper.y));
    let ways: [Result<_>; 2] = [(short, long), (long, short)].map(|paper| laid(paper.into()));
    let fewest = ways.into_iter().min_by_key(|way| way.as_ref().map_or(usize::MAX, |(_, pages)| pages.len()));
    let (grid, mut pages) = fewest.expect("there are two ways")?;
    for item in &items {
        // What lies under an overlap or just beside a tile shows on it too.
        let reach = grid.overlap + 5.0;
        let extent = bounds_of(item.course.iter().copied()).inflate(reach, reach);
        let (first, last) =
            (grid.tile_at(Point::new(extent.x0, extent.y1)), grid.tile_at(Point::new(extent.x1, extent.y0)));
        for row in first.0..=last.0 {
            pages.range_mut((row, first.1)..=(row, last.1)).for_each(|(_, shown)| shown.push(item));
        }
    }
    let mut document = Document::new();
    document.page(grid.paper, |canvas| cover(canvas, &grid, &plan, legend, &Vec::from_iter(pages.keys().copied())));
    for (&tile, shown) in &pages {
        document.page(grid.paper, |canvas| {
            let shift = grid.window.origin() - grid.shown(tile).origin();
            canvas.shifted(shift, Some(grid.window), |canvas| shown.iter().for_each(|item| (item.draw)(canvas)));
            furnish(canvas, &grid, tile, &legend.style);
        });
    }
    Ok(document.finish(&legend.style))
}

fn black() -> Tool {
    Tool { colour: [0; 3], ..Tool::usual(Purpose::Label) }
}

fn grey() -> Tool {
    Tool { colour: [140; 3], ..black() }
}

fn frame(canvas: &mut Canvas, rect: Rect, tool: Tool) {
    canvas.line(&CutLine::loose((&Ring::rectangle(rect)).into(), tool));
}

/// A tile's frame, the lines on which its neighbours' frames go, its name and a ruler.
fn furnish(canvas: &mut Canvas, grid: &Grid, tile: Tile, style: &str) {
    let Rect { x0, y0, x1, y1 } = grid.window;
    frame(canvas, grid.window, grey());
    let dashed = Tool { dashes: Dashes::new(None, [2.0, 2.0]), ..grey() };
    let (right, below) = (x1 - grid.overlap, y0 + grid.overlap);
    if tile.1 + 1 < grid.columns {
        canvas.rule(&[Point::new(right, y0), Point::new(right, y1)], &dashed);
    }
    if tile.0 + 1 < grid.rows {
        canvas.rule(&[Point::new(x0, below), Point::new(x1, below)], &dashed);
    }
    let title = printed(name(tile), Point::new(x0, EDGE + 1.5), 6.0, 0.0);
    let after = title.at + title.baseline() + Vec2::new(3.0, 0.0);
    let ruler_at = Point::new(x1 - 65.0, EDGE + 4.0);
    let room = ((ruler_at.x - after.x) / (LETTER_WIDTH * LETTER)) as usize;
    let words = format!("row {} of {}, column {} of {}  {style}", tile.0 + 1, grid.rows, tile.1 + 1, grid.columns);
    canvas.text(&title, &black());
    canvas.text(&printed(shortened(&words, room.saturating_sub(1)), after, LETTER, 0.0), &black());
    ruler(canvas, ruler_at, 5, 2);
}

/// Centimetres above a line, and inches below it.
fn ruler(canvas: &mut Canvas, at: Point, centimetres: u32, inches: u32) {
    for (count, step, side, unit) in [(centimetres, 10.0, 1.0, "cm"), (inches, 25.4, -1.0, "in")] {
        let tick = |number: u32| at + Vec2::new(step * f64::from(number), 0.0);
        canvas.rule(&[at, tick(count)], &black());
        (0..=count).for_each(|number| canvas.rule(&[tick(number), tick(number) + (0.0, 3.0 * side)], &black()));
        let beside = tick(count) + Vec2::new(2.0, if side > 0.0 { 0.7 } else { -0.7 - LETTER });
        canvas.text(&printed(format!("{count} {unit}"), beside, LETTER, 0.0), &black());
    }
}

fn cover(canvas: &mut Canvas, grid: &Grid, plan: &CutPlan, legend: &Legend, printed_tiles: &[Tile]) {
    let mut lines = legend.lines(grid.window.width(), LETTER);
    lines.extend([
        String::new(),
        format!("{}, which overlap by {} mm.", counted(printed_tiles.len(), "tile"), Decimal(grid.overlap, 1)),
        "Print at actual size, and check the ruler.".into(),
        "Trim each tile's left and top edge to its frame,".into(),
        "and lay it on its neighbours' dashed lines.".into(),
        "Tiles with no name on the map are not printed.".into(),
    ]);
    let mut at = Point::new(EDGE, grid.window.y1 - LETTER);
    for line in lines {
        canvas.text(&printed(line, at, LETTER, 0.0), &black());
        at.y -= LEADING * LETTER;
    }
    ruler(canvas, at - Vec2::new(0.0, 4.0), 10, 4);

    let room = Rect::new(EDGE, EDGE, grid.window.x1, (at.y - 14.0).max(2.0 * EDGE));
    let all = grid.shown((0, 0)).union(grid.shown((grid.rows - 1, grid.columns - 1)));
    let scale = (room.width() / all.width()).min(room.height() / all.height());
    let to_map = Affine::translate((-all.x0, -all.y1)).then_scale(scale).then_translate((room.x0, room.y1).into());
    let outlines = plan.lines.iter().filter(|line| line.tool.purpose == Purpose::Piece(Role::Outline));
    let small = |curve: &Curve| CutLine::loose(curve.transformed(to_map), black());
    outlines.for_each(|line| canvas.line(&small(&line.curve)));
    for &tile in printed_tiles {
        let shown = grid.shown(tile);
        let cell = to_map.transform_rect_bbox(Rect { x1: shown.x0 + grid.step.x, y0: shown.y1 - grid.step.y, ..shown });
        let height = (cell.size().min_side() / 5.0).min(2.0 * LETTER);
        frame(canvas, cell, grey());
        let corner = Point::new(cell.x0 + height / 3.0, cell.y1 - 4.0 * height / 3.0);
        canvas.text(&printed(name(tile), corner, height, 0.0), &Tool::usual(Purpose::Label));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_go_on_past_z() {
        assert_eq!([(0, 0), (25, 9), (26, 0), (52, 1)].map(name), ["A1", "Z10", "AA1", "BA2"]);
    }

    #[test]
    fn a_line_needs_each_tile_that_it_crosses_and_no_other() {
        let paper = Vec2::new(110.0 + 2.0 * EDGE, 110.0 + 2.0 * EDGE + FOOTER);
        let grid = Grid::new(paper, 10.0, Rect::new(0.0, 0.0, 310.0, 310.0)).unwrap();
        let crossed = grid.tiles_on(&[Point::new(5.0, 300.0), Point::new(305.0, 120.0)]);
        assert_eq!(
            ((grid.rows, grid.columns), Vec::from_iter(crossed)),
            ((3, 3), vec![(0, 0), (0, 1), (1, 1), (1, 2)])
        );
    }
}
