//! What the pages are made of.

use crate::model::{Layout, Stock, remnant};
use crate::write::cutting::Planner;
use crate::write::figures;
use crate::write::picture::SheetPainter;
use crate::write::text::Escaped;

const STYLE: &str = include_str!("page.css");
const VIEWER: &str = include_str!("viewer.js");

/// The size in pixels that the largest sheet is drawn to fit. The browser scales it from there.
const DRAWN_WIDTH: f64 = 1200.0;
const DRAWN_HEIGHT: f64 = 800.0;

/// The class of each thing that can be hidden, its name, and whether it shows at first.
const TOGGLES: [(&str, &str, bool); 5] = [
    ("label", "Names", true),
    ("mark", "Marks", true),
    ("zone", "Zones", true),
    ("remnant", "Remnant", true),
    ("cut-path", "Cut path", false),
];

/// A whole page. `script` runs after the viewer.
pub fn page(title: &str, body: &str, script: &str) -> String {
    let script =
        if script.is_empty() { String::new() } else { format!("<script type=\"module\">\n{script}</script>\n") };
    format!(
        "<!doctype html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <link rel=\"icon\" href=\"data:,\">\n<title>{title}</title>\n<style>\n{STYLE}</style>\n</head>\n\
         <body>\n<h1>{title}</h1>\n{body}<div id=\"tip\" role=\"tooltip\" hidden></div>\n\
         <script type=\"module\">\n{VIEWER}</script>\n{script}</body>\n</html>\n",
        title = Escaped(title)
    )
}

/// The switches for what the drawings show. Those for [`Overlays`] come only with `overlays`.
pub fn toolbar(overlays: bool) -> String {
    let toggle = |&(class, name, shown): &(&str, &str, bool)| {
        let checked = if shown { " checked" } else { "" };
        format!("<label><input type=\"checkbox\" id=\"show-{class}\"{checked}> {name}</label>\n")
    };
    let toggles: String = TOGGLES[..if overlays { TOGGLES.len() } else { 3 }].iter().map(toggle).collect();
    format!(
        "<nav>\n{toggles}<button id=\"fit\" type=\"button\">Fit</button>\n\
         <span class=\"hint\">Scroll to zoom, drag to pan</span>\n</nav>\n"
    )
}

pub fn figure_list(figures: &[(&str, String)]) -> String {
    let entry = |(name, value): &(&str, String)| format!("<div><dt>{name}</dt><dd>{}</dd></div>\n", Escaped(value));
    format!("<dl>\n{}</dl>\n", figures.iter().map(entry).collect::<String>())
}

/// What a report draws over its sheets, which takes too long for a live page.
pub struct Overlays<'a> {
    planner: Planner<'a>,
    /// With the index of its sheet.
    pub remnant: Option<(usize, Stock)>,
}

impl<'a> Overlays<'a> {
    pub fn of(layout: &'a Layout) -> Self {
        Self { planner: Planner::new(layout), remnant: remnant::locate(layout) }
    }
}

/// The pixels to a millimetre at which every sheet of these layouts fits.
pub fn scale_for<'a>(layouts: impl IntoIterator<Item = &'a Layout>) -> f64 {
    let sizes = |layout: &'a Layout| layout.sheets().iter().map(|sheet| layout.stock_of(sheet).pictured().size());
    let fits =
        layouts.into_iter().flat_map(sizes).map(|size| (DRAWN_WIDTH / size.width).min(DRAWN_HEIGHT / size.height));
    fits.fold(f64::INFINITY, f64::min)
}

/// A figure for each sheet. `prefix` tells their ids from those of another layout in the page.
pub fn sheet_figures(layout: &Layout, scale: f64, prefix: &str, overlays: Option<&Overlays>) -> Vec<String> {
    let painter = SheetPainter::new(layout, scale);
    let painter = if overlays.is_some() { painter } else { painter.without_photos() };
    let figure = |index: usize| {
        let remnant = overlays.and_then(|overlays| overlays.remnant.as_ref()).filter(|(sheet, _)| *sheet == index);
        let moves = overlays.map_or(Vec::new(), |overlays| overlays.planner.cut_path(&layout.sheets()[index]));
        let id = format!("{prefix}sheet-{}", index + 1);
        let picture = painter.paint(index, remnant.map(|(_, stock)| stock), &moves);
        let (drawing, share) = (picture.to_svg(&id), picture.width() / DRAWN_WIDTH);
        let caption = figures::caption(layout, index);
        format!(
            "<figure class=\"sheet\" id=\"{id}\" style=\"--share:{share:.4}\">\n\
            <figcaption>{}</figcaption>\n{drawing}</figure>\n",
            Escaped(&caption)
        )
    };
    (0..layout.sheets().len()).map(figure).collect()
}

/// A table of cells that are HTML already.
pub fn table(headings: &[&str], rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let head: String = headings.iter().map(|heading| format!("<th>{heading}</th>")).collect();
    let row = |cells: Vec<String>| format!("<tr><td>{}</td></tr>\n", cells.join("</td><td>"));
    let body: String = rows.into_iter().map(row).collect();
    format!("<table>\n<thead><tr>{head}</tr></thead>\n<tbody>\n{body}</tbody>\n</table>\n")
}

/// The pieces that are short of their quantity; nothing if there are none.
pub fn unplaced(layout: &Layout) -> String {
    let short = layout.unplaced();
    if short.is_empty() {
        return String::new();
    }
    let rows = short.into_iter().map(|short| {
        vec![
            Escaped(&short.piece.name).to_string(),
            format!("{} of {}{}", short.count, short.piece.quantity, short.hands_in_words()),
            figures::size(short.piece.shape.bounds()),
        ]
    });
    format!(
        "<section id=\"unplaced\">\n<h2>Not placed</h2>\n{}</section>\n",
        table(&["Piece", "Missing", "Size"], rows)
    )
}
