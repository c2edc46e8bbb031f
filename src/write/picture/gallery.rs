//! Sets captioned panels out in rows, all at one scale.

use kurbo::Size;

use super::looks::INK;
use super::panel::{SheetPainter, piece_picture, stock_picture};
use super::scene::{Lettering, Picture};
use super::sketch::Sketch;
use crate::geometry::Point;
use crate::model::{Layout, Piece, Stock};
use crate::write::figures;
use crate::write::label::LETTER_WIDTH;
use crate::write::text::{one_line, shortened};

// All in pixels.
const USUAL_WIDTH: f64 = 1800.0;
const USUAL_HEIGHT: f64 = 1250.0;
const WIDEST: f64 = 8000.0;
/// A long roll widens the picture rather than be thinner than this.
const THINNEST: f64 = 300.0;
const NARROWEST_CELL: f64 = 150.0;
const GAP: f64 = 28.0;
const HEADING: f64 = 15.0;
const CAPTION: f64 = 10.5;
const LEADING: f64 = 1.75;

pub fn of_layout(layout: &Layout) -> Picture {
    let sizes: Vec<Size> = layout.sheets().iter().map(|sheet| layout.stock_of(sheet).pictured().size()).collect();
    let shown = ["Density", "Placed", "Length", "Sheets"];
    let figures = figures::of(layout).into_iter().filter(|(name, _)| shown.contains(name));
    let heading: Vec<String> = figures.map(|(name, value)| format!("{name} {value}")).collect();
    let grid = GalleryGrid::fitting(&sizes);
    let painter = SheetPainter::new(layout, grid.scale);
    grid.picture(&heading.join("  ·  "), |index| (painter.paint(index, None, &[]), figures::caption(layout, index)))
}

/// The pieces, and after them each drawing that has doubts.
pub fn of_pieces(pieces: &[Piece], sketches: &[Sketch]) -> Picture {
    let bounds = pieces.iter().map(|piece| piece.shape.bounds()).chain(sketches.iter().map(Sketch::bounds));
    let grid = GalleryGrid::fitting(&bounds.map(|bounds| bounds.size()).collect::<Vec<_>>());
    let copies: u64 = pieces.iter().map(|piece| u64::from(piece.quantity)).sum();
    let legend = if sketches.is_empty() { "" } else { "  ·  Lines in doubt are magenta" };
    grid.picture(&format!("Pieces {}  ·  Copies {copies}{legend}", pieces.len()), |index| {
        if let Some(sketch) = index.checked_sub(pieces.len()).map(|index| &sketches[index]) {
            return (sketch.picture(grid.scale), format!("{}: as drawn", sketch.name));
        }
        let piece = &pieces[index];
        let caption = format!("{} × {}: {}", piece.quantity, piece.name, figures::size(piece.shape.bounds()));
        (piece_picture(piece, index, grid.scale), caption)
    })
}

pub fn of_stock(all: &[Stock]) -> Picture {
    let grid = GalleryGrid::fitting(&all.iter().map(|stock| stock.pictured().size()).collect::<Vec<_>>());
    let heading = "Stock  ·  Zones of quality 0 are red, 1 orange, 2 yellow, higher violet";
    let has_zones = all.iter().any(|stock| !stock.zones.is_empty());
    grid.picture(if has_zones { heading } else { "Stock" }, |index| {
        let stock = &all[index];
        let (size, area) = (figures::size(stock.outline.bounds()), figures::area(stock.region().area()));
        (stock_picture(stock, grid.scale), format!("{}: {size}, {area}", stock.id))
    })
}

struct GalleryGrid {
    /// Pixels to the millimetre.
    scale: f64,
    /// The top left corner and the width of each panel's cell, below the heading.
    cells: Vec<(Point, f64)>,
    size: Size,
}

impl GalleryGrid {
    /// The largest scale at which panels of these sizes, in millimetres, fit the usual picture.
    /// Very many panels get a taller one.
    fn fitting(sizes: &[Size]) -> Self {
        let largest = sizes.iter().fold(Size::new(1e-6, 1e-6), |largest, &size| largest.max(size));
        let width = (THINNEST * largest.width / largest.height).clamp(USUAL_WIDTH, WIDEST);
        let height = USUAL_HEIGHT.max(2.0 * Self::at_scale(sizes, 0.0, width).size.height);
        let mut grid = Self::at_scale(sizes, (width / largest.width).min(height / largest.height), width);
        while grid.size.height > height {
            grid = Self::at_scale(sizes, grid.scale * 0.97, width);
        }
        grid
    }

    fn at_scale(sizes: &[Size], scale: f64, width: f64) -> Self {
        let (mut corner, mut size, mut cells) = (Point::ZERO, Size::ZERO, Vec::new());
        for &panel in sizes {
            let cell = (panel.width * scale).max(NARROWEST_CELL);
            if corner.x > 0.0 && corner.x + cell > width {
                corner = Point::new(0.0, size.height + GAP);
            }
            cells.push((corner, cell));
            size = size.max(Size::new(corner.x + cell, corner.y + panel.height * scale + 2.0 * LEADING * CAPTION));
            corner.x += cell + GAP;
        }
        Self { scale, cells, size }
    }

    fn picture(&self, heading: &str, panel: impl Fn(usize) -> (Picture, String)) -> Picture {
        let top = GAP + HEADING + GAP;
        let width = self.size.width.max(LETTER_WIDTH * HEADING * heading.chars().count() as f64);
        let mut picture =
            Picture { size: Size::new(width + 2.0 * GAP, top + self.size.height + GAP / 2.0), ..Picture::default() };
        picture.lettering.push(words(heading.into(), Point::new(GAP, GAP + HEADING), HEADING));
        for (index, &(corner, cell)) in self.cells.iter().enumerate() {
            let (corner, (panel, caption)) = (corner + (GAP, top), panel(index));
            for (row, line) in (1..).zip(caption_lines(&caption, cell + GAP / 2.0)) {
                let baseline = corner + (0.0, panel.size.height + f64::from(row) * LEADING * CAPTION);
                picture.lettering.push(words(line, baseline, CAPTION));
            }
            picture.paste(panel, corner);
        }
        picture
    }
}

/// The caption on one line or, broken at its last colon, on two.
fn caption_lines(caption: &str, width: f64) -> Vec<String> {
    let (caption, letters) = (one_line(caption), (width / (LETTER_WIDTH * CAPTION)) as usize);
    match caption.rsplit_once(": ") {
        Some((name, rest)) if caption.chars().count() > letters => {
            vec![shortened(name, letters), shortened(rest, letters)]
        }
        _ => vec![shortened(&caption, letters)],
    }
}

fn words(content: String, at: Point, height: f64) -> Lettering {
    Lettering { content, at, height, angle: 0.0, colour: INK, class: "caption" }
}
