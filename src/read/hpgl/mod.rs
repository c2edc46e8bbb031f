//! HPGL and HP-GL/2 plots: runs the commands on an imaginary plotter and keeps what it draws.

mod frame;
mod label;
mod line_type;
mod own;
mod pages;
mod pen;
mod scan;
mod shapes;
#[cfg(test)]
mod tests;

use std::collections::BTreeSet;

use frame::PlotFrame;
use label::LabelLettering;
use line_type::LineTypes;
pub use own::is_our_own;
use pen::Pen;
use scan::{Encoded, FORM_FEED, PCL_RESET, Scanner};

use super::drawing::Drawing;
use super::text;
use crate::geometry::{Affine, Point, Segment, Spline, Vec2};
use crate::{Error, Result, limits};

/// The standard plotter unit, in millimetres.
const UNIT: f64 = 0.025;

/// Commands that set up the device or the look of lines, and so change no shape.
const HARMLESS: &str = "AC AD AP AS CA CC CF CM CP CR CS CT CV DL DS DV EC ES FI FN FS FT GM IM IW LA LM MC MG MT NP \
    NR OA OC OD OE OF OH OI OO OP OS OW PC PP PT PW QL RF SA SB SD SG SL SM SS ST SV TD TL TR VA VN VS WU ZF";

struct Plotter {
    pen: Pen,
    frame: PlotFrame,
    to_millimetres: Affine,
    lettering: LabelLettering,
    line_types: LineTypes,
    relative: bool,
    /// After `PM1`, the next point starts a ring even if the pen is down.
    starts_ring: bool,
    /// Those that are finished. The pen has the last.
    pages: Vec<Drawing>,
    labels: u64,
    unknown: BTreeSet<[u8; 2]>,
    guessed_page: bool,
}

/// Reads a plot. `unit` overrides the millimetres in a plotter unit.
pub fn read(bytes: &[u8], unit: Option<f64>) -> Result<Drawing> {
    // Encoded polylines are raw bytes, so only a file that a text editor has marked is decoded.
    let decoded = text::marked_encoding(bytes).map(|_| text::decode(bytes, None));
    let bytes = decoded.as_deref().map_or(bytes, str::as_bytes);
    let mut scanner = Scanner::new(bytes);
    let mut plotter = Plotter::new(unit.unwrap_or(UNIT));
    while let Some(command) = scanner.command() {
        plotter.obey(command, &mut scanner).map_err(|error| error.at(scanner.place()))?;
    }
    let mut drawing = plotter.finish()?;
    if is_our_own(bytes) {
        own::name_our_pens(&mut drawing);
    }
    Ok(drawing)
}

impl Plotter {
    fn new(unit: f64) -> Self {
        Self {
            pen: Pen::default(),
            frame: PlotFrame::new(unit),
            to_millimetres: Affine::scale(unit),
            lettering: LabelLettering::default(),
            line_types: LineTypes::default(),
            relative: false,
            starts_ring: false,
            pages: Vec::new(),
            labels: 0,
            unknown: BTreeSet::new(),
            guessed_page: false,
        }
    }

    fn obey(&mut self, command: [u8; 2], scanner: &mut Scanner<'_>) -> Result<()> {
        match &command {
            b"PU" | b"PD" | b"PA" | b"PR" => {
                match command[1] {
                    b'U' => self.pen.lift()?,
                    b'D' => self.pen.is_down = true,
                    mode => self.relative = mode == b'R',
                }
                while let Some((x, y)) = pair(scanner)? {
                    self.plot(self.point(x, y, self.relative))?;
                }
            }
            b"PE" => scanner.encoded(|step| match step {
                Encoded::Pen(number) => self.select_pen(number),
                Encoded::Move { x, y, pen_down, absolute } => {
                    self.pen.is_down = pen_down;
                    self.plot(self.point(x, y, !absolute))
                }
            })?,
            b"BZ" | b"BR" => self.beziers(scanner, &command == b"BR")?,
            b"CO" => _ = scanner.comment(),
            b"SM" => _ = scanner.byte(),
            b"DT" => self.lettering.set_terminator(scanner),
            b"LB" | b"BL" | b"WD" => {
                let label = self.lettering.label(scanner, &mut self.pen)?;
                self.labels += label.len() as u64;
                limits::ENTITIES.check(self.labels)?;
                self.pen.page.texts.extend(label.into_iter().filter(|_| &command == b"LB"));
            }
            &PCL_RESET => [*b"PG", *b"IN"].into_iter().try_for_each(|command| self.obey_numeric(command, &[]))?,
            &FORM_FEED => self.obey_numeric(*b"PG", &[])?,
            _ => self.obey_numeric(command, &scanner.numbers()?)?,
        }
        Ok(())
    }

    fn obey_numeric(&mut self, command: [u8; 2], numbers: &[f64]) -> Result<()> {
        let first = numbers.first().copied().unwrap_or(0.0);
        match &command {
            b"IN" => {
                (self.frame, self.pen.is_down) = (PlotFrame::new(self.frame.unit()), false);
                self.obey_numeric(*b"DF", &[])?;
                self.pen.move_to(Point::ZERO)?;
            }
            b"DF" => {
                (self.lettering, self.relative) = (LabelLettering::default(), false);
                self.line_types = LineTypes::default();
                self.obey_numeric(*b"LT", &[])?;
                self.obey_numeric(*b"SC", &[])?;
            }
            b"IP" | b"IR" | b"SC" | b"RO" | b"PS" => {
                self.frame.obey(command, numbers)?;
                self.to_millimetres = self.frame.to_millimetres();
            }
            b"PG" | b"AF" | b"AH" | b"FR" | b"BP" => self.pages.extend(self.pen.turn_page()?),
            b"SP" => self.select_pen(first)?,
            b"PM" => {
                self.starts_ring = first == 1.0;
                self.pen.polygon_mode(first)?;
            }
            b"EP" => self.pen.edge_polygon()?,
            b"FP" => self.pen.fill_polygon()?,
            b"UL" => self.line_types.define(numbers),
            b"LT" => {
                let dashes = self.line_types.select(numbers, self.frame.span().hypot());
                if dashes != self.pen.style.dashes {
                    self.pen.end_stroke()?;
                    self.pen.style.dashes = dashes;
                }
            }
            b"SI" | b"SR" | b"DI" | b"DR" | b"LO" => self.lettering.obey(command, numbers, self.frame.span()),
            b"AA" | b"AR" | b"AT" | b"RT" => self.arc(command, numbers)?,
            b"CI" | b"EA" | b"ER" | b"RA" | b"RR" | b"EW" | b"WG" => self.figure(command, numbers)?,
            _ if HARMLESS.split(' ').any(|name| name.as_bytes() == command) => {}
            _ => _ = self.unknown.insert(command),
        }
        Ok(())
    }

    fn point(&self, x: f64, y: f64, relative: bool) -> Point {
        let shift = if relative { self.pen.at.to_vec2() } else { self.to_millimetres.translation() };
        self.to_millimetres.with_translation(shift) * Point::new(x, y)
    }

    fn plot(&mut self, to: Point) -> Result<()> {
        if std::mem::take(&mut self.starts_ring) {
            self.pen.at = to;
        }
        self.guessed_page |= self.pen.is_down && self.frame.is_guessed();
        self.pen.move_to(to)
    }

    fn select_pen(&mut self, number: f64) -> Result<()> {
        let layer = Some(format!("pen {number}"));
        if layer != self.pen.style.layer {
            self.pen.end_stroke()?;
            self.pen.style.layer = layer;
        }
        Ok(())
    }

    fn beziers(&mut self, scanner: &mut Scanner<'_>, relative: bool) -> Result<()> {
        while let Some(first) = pair(scanner)? {
            let (Some(second), Some(third)) = (pair(scanner)?, pair(scanner)?) else { return Err(too_few()) };
            let [b, c, d] = [first, second, third].map(|(x, y)| self.point(x, y, relative));
            self.pen.follow(Segment::Spline(Spline::bezier(&[self.pen.at, b, c, d])))?;
        }
        Ok(())
    }

    fn arc(&mut self, command: [u8; 2], numbers: &[f64]) -> Result<()> {
        // Arcs are round in the plot's own units, which scaling may stretch.
        let from = self.to_millimetres.inverse() * self.pen.at;
        let base = if matches!(&command, b"AR" | b"RT") { from } else { Point::ZERO };
        let segment = match (&command, numbers) {
            (b"AA" | b"AR", &[x, y, degrees, ..]) => shapes::arc_about(base + Vec2::new(x, y), from, degrees),
            (b"AT" | b"RT", &[x1, y1, x2, y2, ..]) => {
                shapes::arc_through(from, base + Vec2::new(x1, y1), base + Vec2::new(x2, y2))
            }
            _ => return Err(too_few()),
        };
        self.pen.follow(segment.transformed(self.to_millimetres))
    }

    fn figure(&mut self, command: [u8; 2], numbers: &[f64]) -> Result<()> {
        let at = self.to_millimetres.inverse() * self.pen.at;
        let curve = shapes::figure(command, numbers, at).ok_or_else(too_few)?;
        self.guessed_page |= self.frame.is_guessed();
        self.pen.figure(curve.transformed(self.to_millimetres))
    }

    fn finish(mut self) -> Result<Drawing> {
        self.pages.extend(self.pen.turn_page()?);
        let drawing = pages::side_by_side(self.pages);
        if drawing.curves.is_empty() {
            return Err(Error::new("the plot draws nothing", "export it again as HPGL, with its outlines"));
        }
        let mut warnings = Vec::new();
        if !self.unknown.is_empty() {
            let names: Vec<_> = self.unknown.iter().take(12).map(|name| String::from_utf8_lossy(name)).collect();
            warnings.push(format!("skipped commands that are not read: {}", names.join(", ")));
        }
        if self.guessed_page {
            warnings.push("it scales itself to a page of no stated size, so A4 was assumed; --unit rescales it".into());
        }
        Ok(Drawing { warnings, plotted: true, ..drawing })
    }
}

fn pair(scanner: &mut Scanner<'_>) -> Result<Option<(f64, f64)>> {
    let Some(x) = scanner.number()? else { return Ok(None) };
    Ok(Some((x, scanner.number()?.ok_or_else(too_few)?)))
}

fn too_few() -> Error {
    Error::new("a command has too few numbers", "the file may be cut short: copy or export it again")
}
