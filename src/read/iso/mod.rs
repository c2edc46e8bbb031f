//! Gerber or "ISO" cut data: runs the blocks on an imaginary cutter and keeps what its tools do.

mod block;
#[cfg(test)]
mod tests;

use std::collections::{BTreeSet, HashMap};

use block::Word;
pub use block::is_cut_data;

use super::drawing::{Drawing, StyledCurve};
use super::folded::open_halves;
use super::length::INCH;
use super::text;
use crate::geometry::{Curve, Point};
use crate::model::{Style, Text};
use crate::{Error, Result, limits};

/// In millimetres: the longest way that the knife goes into a notch before it returns to the outline.
const LONGEST_NOTCH: f64 = 55.0;

/// In millimetres. The format gives none.
const LABEL_HEIGHT: f64 = 5.0;

#[derive(Clone, Copy, PartialEq)]
enum Tool {
    Knife,
    Pen,
}

/// What the next block is, if it is not codes.
#[derive(Clone, Copy, PartialEq)]
enum Awaited {
    Message,
    Label,
    /// A label whose position may come first.
    PlaceOrLabel,
}

#[derive(Default)]
struct Cutter {
    /// The millimetres in a unit, as the user and as the file say.
    forced_unit: Option<f64>,
    unit: Option<f64>,
    at: Point,
    down: Option<Tool>,
    /// The tool that was down last and its way, which may yet go on after a notch.
    run: Option<(Tool, Vec<Point>)>,
    moves: u64,
    awaited: Option<Awaited>,
    has_ended: bool,
    /// The y of each, as our own message states them.
    folds: Vec<f64>,
    piece: Option<i64>,
    names: HashMap<Option<i64>, String>,
    drawn: Vec<(Option<i64>, &'static str, Curve)>,
    texts: Vec<Text>,
    unknown: BTreeSet<String>,
}

/// `unit` overrides the millimetres in a unit of the file.
pub fn read(bytes: &[u8], unit: Option<f64>) -> Result<Drawing> {
    let text = text::decode(bytes, None);
    if !is_cut_data(&text) {
        return Err(Error::new("it is not cut data, whose blocks of codes end in `*`", "export it as Gerber cut data"));
    }
    let (mut cutter, mut line) = (Cutter { forced_unit: unit, ..Cutter::default() }, 1);
    let mut blocks = text.split('*');
    for (number, block) in (1_u64..).zip(&mut blocks) {
        let place = |line: usize| format!("line {line}, block {number}");
        line += block.matches('\n').count();
        cutter.obey(block.trim()).map_err(|error| error.at(place(line)))?;
        if cutter.has_ended {
            break;
        }
    }
    if !cutter.has_ended {
        return Err(Error::new("it lacks the end code M0, so it may be cut short", "copy or export it again"));
    }
    let mut drawing = cutter.finish()?;
    if blocks.any(|block| block.contains(['X', 'x'])) {
        drawing.warnings.push("it goes on after the end code M0, and the rest is not read".into());
    }
    Ok(drawing)
}

impl Cutter {
    fn obey(&mut self, block: &str) -> Result<()> {
        let is_place = || block::words(block).is_ok_and(|words| matches!(words[..], [('X', _), ('Y', _)]));
        match self.awaited.take() {
            Some(Awaited::PlaceOrLabel) if is_place() => self.awaited = Some(Awaited::Label),
            Some(Awaited::Message) => {
                let folds =
                    block.split('/').filter_map(|term| term.strip_prefix("FOLD=")?.strip_suffix("mm")?.parse().ok());
                self.folds.extend(folds.filter(|y: &f64| y.abs() < limits::COORDINATE));
                self.folds.truncate(2);
                return Ok(());
            }
            Some(_) => return self.label(block),
            None => {}
        }
        let words = block::words(block)?;
        let is_axis = |word: &Word| matches!(word.0, 'X' | 'Y');
        let has_place = words.iter().any(is_axis);
        for group in words.chunk_by(|a, b| (a.0, b.0) == ('X', 'Y')) {
            match group[0] {
                ('X' | 'Y', _) => self.go(group)?,
                ('M', 14) => self.lower(Tool::Knife)?,
                ('D', 1) => self.lower(Tool::Pen)?,
                ('M', 15) => _ = self.down.take_if(|tool| *tool == Tool::Knife),
                ('D', 2) => _ = self.down.take_if(|tool| *tool == Tool::Pen),
                ('M', 43 | 44) => {
                    // The drill waits for a move in its own block.
                    words
                        .chunk_by(|a, b| is_axis(a) && is_axis(b))
                        .filter(|to| is_axis(&to[0]))
                        .try_for_each(|to| self.go(to))?;
                    self.keep("DRILL", Curve::dot(self.at))?;
                }
                ('M', 31) => self.awaited = Some(if has_place { Awaited::Label } else { Awaited::PlaceOrLabel }),
                ('M', 20) => self.awaited = Some(Awaited::Message),
                ('M', 0 | 2 | 30) => self.has_ended = true,
                ('N', number) => {
                    self.end_run()?;
                    self.piece = Some(number);
                }
                ('G', 70) => self.unit = Some(INCH / 1000.0),
                ('G', 71) => self.unit = Some(0.1),
                ('G', 90) | ('H' | 'F', _) | ('M', 1 | 70) => {}
                ('G', other) => {
                    let problem = format!("G{other} is not read, and may change what the coordinates mean");
                    return Err(Error::new(problem, "export it with absolute coordinates, in G70 or G71"));
                }
                (letter, number) if self.unknown.len() < 12 => _ = self.unknown.insert(format!("{letter}{number}")),
                _ => {}
            }
        }
        Ok(())
    }

    fn unit(&self) -> f64 {
        self.forced_unit.or(self.unit).unwrap_or(INCH / 100.0)
    }

    fn go(&mut self, axes: &[Word]) -> Result<()> {
        let (from, unit) = (self.at, self.unit());
        for &(axis, units) in axes {
            *(if axis == 'X' { &mut self.at.x } else { &mut self.at.y }) = units as f64 * unit;
        }
        if self.at.x.abs().max(self.at.y.abs()) > limits::COORDINATE {
            let problem = format!("a point is not within the limit of {:e} mm", limits::COORDINATE);
            return Err(Error::new(problem, "correct it, or the file's unit"));
        }
        if let Some(tool) = self.down.filter(|_| self.at != from) {
            self.moves += 1;
            limits::DRAWING_SEGMENTS.check(self.moves)?;
            self.run.get_or_insert_with(|| (tool, vec![from])).1.push(self.at);
        }
        Ok(())
    }

    /// A knife that plunges again a short way back on its own cut has made a notch, and goes on with the outline.
    fn lower(&mut self, tool: Tool) -> Result<()> {
        if self.down.replace(tool) == Some(tool) {
            return Ok(());
        }
        if let Some((Tool::Knife, points)) = self.run.as_mut().filter(|_| tool == Tool::Knife) {
            let mut length = 0.0;
            let is_near = |index: &usize| {
                length += points[*index].distance(points[index + 1]);
                length <= LONGEST_NOTCH
            };
            let foot = (0..points.len() - 1).rev().take_while(is_near).find(|&index| points[index] == self.at);
            if let Some(foot) = foot.filter(|_| points.last() != Some(&self.at)) {
                let notch = Curve::polyline(&points[foot..], false);
                points.truncate(foot + 1);
                return self.keep("NOTCH", notch);
            }
        }
        self.end_run()?;
        self.run = Some((tool, vec![self.at]));
        Ok(())
    }

    fn end_run(&mut self) -> Result<()> {
        let Some((tool, points)) = self.run.take() else { return Ok(()) };
        let layer = if tool == Tool::Knife { "CUT" } else { "MARK" };
        match points[..] {
            [at] if tool == Tool::Pen => self.keep(layer, Curve::dot(at)),
            [first, .., last] => self.keep(layer, Curve::polyline(&points, first == last)),
            _ => Ok(()),
        }
    }

    fn keep(&mut self, layer: &'static str, curve: Curve) -> Result<()> {
        self.drawn.push((self.piece, layer, curve));
        limits::ENTITIES.check(self.drawn.len() as u64)
    }

    /// A piece's first label is its name.
    fn label(&mut self, words: &str) -> Result<()> {
        match self.piece {
            _ if words.is_empty() => {}
            Some(_) if !self.names.contains_key(&self.piece) => _ = self.names.insert(self.piece, text::excerpt(words)),
            _ => self.texts.push(Text::new(text::excerpt(words), self.at, LABEL_HEIGHT, 0.0)),
        }
        limits::ENTITIES.check((self.texts.len() + self.names.len()) as u64)
    }

    fn finish(mut self) -> Result<Drawing> {
        self.end_run()?;
        if self.moves == 0 {
            return Err(Error::new("it neither cuts nor draws", "export it again, with its outlines"));
        }
        let mut drawing = Drawing { plotted: true, ..Drawing::default() };
        if self.unit.or(self.forced_unit).is_none() {
            drawing.warnings.push("it states no unit, so the format's 0.01 in was taken; --unit rescales it".into());
        }
        if !self.unknown.is_empty() {
            drawing
                .warnings
                .push(format!("skipped codes that are not read: {}", Vec::from_iter(self.unknown).join(", ")));
        }
        for (piece, layer, curve) in self.drawn {
            // What the pen draws ahead of the first piece is the marker's own.
            let layer = if layer == "MARK" && piece.is_none() && self.piece.is_some() { "SHEET" } else { layer };
            let list = if curve.as_dot().is_some() { &mut drawing.points } else { &mut drawing.curves };
            let drawn = StyledCurve::new(curve, Style::new(Some(layer.into()), None));
            list.push(StyledCurve { name: self.names.get(&piece).cloned(), ..drawn });
        }
        self.folds.iter().for_each(|&y| open_halves(&mut drawing, y));
        Ok(Drawing { texts: self.texts, ..drawing })
    }
}
