//! Gerber or "ISO" cut data: blocks that end in `*`, straight moves, and whole units.

use std::collections::HashMap;

use super::chords::{self, Foot, Steps};
use super::dialect::Unit;
use super::legend::Legend;
use super::plan::{CutLine, CutPlan, Purpose};
use crate::geometry::{Point, bounds_of};
use crate::model::{Feature, Role, Text};
use crate::write::text::{Decimal, ascii, put};

/// How far a chord may stray from its curve, in millimetres.
const TOLERANCE: f64 = 0.04;

/// A slit that starts within this many millimetres of the finished outline is cut on the way round it.
const ON_THE_EDGE: f64 = 0.25;

/// In millimetres. A longer slit is cut before the outline, while the piece is still held.
const LONGEST_NOTCH: f64 = 50.0;

const MOST_LETTERS: usize = 36;

/// The codes that lower a tool and raise it.
type Tool = [&'static str; 2];
const KNIFE: Tool = ["M14", "M15"];
const PEN: Tool = ["D1", "D2"];

/// A run of the knife or the pen, with the notches that are cut from it.
struct Pass<'a> {
    line: &'a CutLine,
    points: Vec<Point>,
    notches: Vec<(Foot, Vec<Point>)>,
}

pub fn render(plan: &CutPlan, legend: &Legend) -> Vec<u8> {
    let (code, per_millimetre) = if plan.dialect.unit == Unit::Inch { ("G70", 1000.0 / 25.4) } else { ("G71", 10.0) };
    let mut cutter = CutWriter { out: String::new(), steps: Steps::over(plan.bounds, per_millimetre) };
    let [length, width] = [plan.bounds.width(), plan.bounds.height()].map(|side| Decimal(side / 1000.0, 3));
    let folds: String = legend.folds.iter().map(|y| format!("/FOLD={}mm", Decimal(y - plan.bounds.y0, 2))).collect();
    put!(cutter.out, "H1*{code}*M70*D2*M15*\nM20*{}/L={length}m/B={width}m{folds}*\n", inert(&legend.style));
    let (mut numbers, mut current) = (HashMap::new(), None);
    for pass in passes(plan) {
        if let Some(copy) = pass.line.copy.filter(|&copy| current.replace(copy) != Some(copy)) {
            let (next, is_new) = (numbers.len() + 1, !numbers.contains_key(&copy));
            put!(cutter.out, "N{}*\nD2*M15*\n", numbers.entry(copy).or_insert(next));
            plan.labels[copy].iter().filter(|_| is_new).for_each(|label| cutter.label(label));
        }
        match pass.line.tool.purpose {
            _ if is_drilled(pass.line) => cutter.drill(bounds_of(pass.points).center()),
            Purpose::Piece(Role::Slit | Role::Hole | Role::Outline) => cutter.run(pass, KNIFE),
            _ => cutter.run(pass, PEN),
        }
    }
    (cutter.out + "M0*\n").into_bytes()
}

fn is_drilled(line: &CutLine) -> bool {
    let is_named = line.curve.as_dot().is_some() && line.tool.layer.to_lowercase().contains("drill");
    line.feature == Some(Feature::Drill) || is_named
}

/// The plan's lines in their order. A cutter works piece by piece, so where the order allows it a piece is marked
/// just before it is cut.
fn passes(plan: &CutPlan) -> Vec<Pass<'_>> {
    let mut lines: Vec<&CutLine> = plan.lines.iter().collect();
    if !plan.is_swept {
        let last: HashMap<_, _> = lines.iter().enumerate().map(|(turn, line)| (line.copy, turn)).collect();
        lines.sort_by_key(|line| last[&line.copy]);
    }
    let mut passes: Vec<Pass> = Vec::new();
    let mut outlines: HashMap<Option<usize>, Vec<usize>> = HashMap::new();
    for line in lines {
        let dashes = line.tool.dashes.as_ref().filter(|_| !is_drilled(line));
        for points in chords::runs(&line.curve, dashes, TOLERANCE) {
            if line.tool.purpose == Purpose::Piece(Role::Outline) {
                outlines.entry(line.copy).or_default().push(passes.len());
            }
            passes.push(Pass { line, points, notches: Vec::new() });
        }
    }
    for index in 0..passes.len() {
        let own = outlines.get(&passes[index].line.copy).map_or(&[][..], Vec::as_slice);
        if let Some((outline, foot, is_backwards)) = mouth(&passes[index], own, &passes, plan.kerf) {
            let mut notch = std::mem::take(&mut passes[index].points);
            if is_backwards {
                notch.reverse();
            }
            passes[outline].notches.push((foot, notch));
        }
    }
    passes.retain(|pass| !pass.points.is_empty());
    passes
}

/// If `slit` is a notch: which of `outlines` it opens on and where, and whether it does so by its far end.
fn mouth(slit: &Pass, outlines: &[usize], passes: &[Pass], kerf: f64) -> Option<(usize, Foot, bool)> {
    let [first, .., last] = slit.points[..] else { return None };
    let length = || slit.points.windows(2).map(|ends| ends[0].distance(ends[1])).sum::<f64>();
    if slit.line.tool.purpose != Purpose::Piece(Role::Slit) || slit.line.curve.closed || length() > LONGEST_NOTCH {
        return None;
    }
    [(first, false), (last, true)].into_iter().find_map(|(end, is_backwards)| {
        outlines.iter().find_map(|&outline| {
            let foot = Foot::of(end, &passes[outline].points)?;
            (foot.gap <= kerf / 2.0 + ON_THE_EDGE).then_some((outline, foot, is_backwards))
        })
    })
}

/// Users' words, such that nothing in them ends a block or reads as a code. The end is kept, where the size is.
fn inert(words: &str) -> String {
    let letters: Vec<char> = ascii(words).trim_matches(|letter: char| !letter.is_ascii_graphic()).chars().collect();
    let mut text = String::new();
    for (index, &letter) in letters.iter().enumerate() {
        text.push(match letter {
            '(' => '[',
            ')' => ']',
            _ if letter.is_ascii_alphanumeric() || " -_.,+=#&'[]".contains(letter) => letter,
            _ => '_',
        });
        let begins_word = index == 0 || !letters[index - 1].is_ascii_alphabetic();
        let mut after = letters[index + 1..].iter().skip_while(|sign| "+-".contains(**sign));
        if begins_word
            && "DGHMNXY".contains(letter.to_ascii_uppercase())
            && after.next().is_some_and(char::is_ascii_digit)
        {
            text.push('_');
        }
    }
    const KEPT_AT_THE_END: usize = 10;
    if text.len() > MOST_LETTERS {
        text.replace_range(MOST_LETTERS - KEPT_AT_THE_END - 1..text.len() - KEPT_AT_THE_END, "_");
    }
    text
}

struct CutWriter {
    out: String,
    steps: Steps,
}

impl CutWriter {
    fn go(&mut self, [x, y]: [u64; 2]) {
        put!(self.out, "X{x}Y{y}*\n");
    }

    fn order(&mut self, code: &str) {
        put!(self.out, "{code}*\n");
    }

    fn drill(&mut self, at: Point) {
        self.go(self.steps.to(at));
        self.order("M43");
    }

    fn label(&mut self, label: &Text) {
        let (corners, words) = (label.corners(), inert(&label.content));
        let [x, y] = self.steps.to(corners[0].midpoint(corners[2]));
        if !words.is_empty() {
            put!(self.out, "X{x}Y{y}M31*{words}*\n");
        }
    }

    /// At each notch the knife goes in, lifts, returns to the outline and plunges again.
    fn run(&mut self, pass: Pass, [down, up]: Tool) {
        let mut here = self.steps.to(pass.points[0]);
        self.go(here);
        self.order(down);
        for (point, notch) in chords::with_feet(&pass.points, pass.notches) {
            self.advance(&mut here, point);
            let foot = here;
            notch.into_iter().flatten().for_each(|point| self.advance(&mut here, point));
            if std::mem::replace(&mut here, foot) != foot {
                self.order(up);
                self.go(foot);
                self.order(down);
            }
        }
        self.order(up);
    }

    fn advance(&mut self, here: &mut [u64; 2], to: Point) {
        let stop = self.steps.to(to);
        if std::mem::replace(here, stop) != stop {
            self.go(stop);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_words_end_a_block_or_read_as_a_code() {
        assert_eq!(inert("a*M14*X9Y-9*\nm0"), "a_M_14_X_9Y_-9_ m_0");
        assert_eq!([inert("B Sleeve2 (left) XXL"), inert("Рукав 50%")], ["B Sleeve2 [left] XXL", "Rukav 50_"]);
        let long = inert(&format!("A {} XL", "front ".repeat(20)));
        assert!(long.len() == MOST_LETTERS && long.starts_with("A front") && long.ends_with(" XL"), "{long}");
    }
}
