//! Tells a sheet or a drawing's border round the parts from a part with holes.

use std::collections::HashMap;

use super::Evidence;
use super::cuts::Cuts;
use super::hints::Says;
use super::reason::{self, Verdict};
use crate::geometry::{Point, Rect};
use crate::model::Role;
use crate::read::contours::{Contour, Family, Rim};

/// Words in the name of a layer that may hold the sheet, though parts are called so too.
const SHEET_WORDS: [&str; 8] = ["sheet", "plate", "frame", "border", "stock", "material", "page", "background"];

/// A4 to A0 and ANSI A to E, in millimetres.
const PAPERS: [(f64, f64); 10] = [
    (297.0, 210.0),
    (420.0, 297.0),
    (594.0, 420.0),
    (841.0, 594.0),
    (1189.0, 841.0),
    (279.4, 215.9),
    (431.8, 279.4),
    (558.8, 431.8),
    (863.6, 558.8),
    (1117.6, 863.6),
];

/// Boards and plates as they are sold, in millimetres.
const BOARDS: [(f64, f64); 8] = [
    (2440.0, 1220.0),
    (2438.4, 1219.2),
    (2500.0, 1250.0),
    (2000.0, 1000.0),
    (3000.0, 1500.0),
    (3048.0, 1524.0),
    (2800.0, 2070.0),
    (1525.0, 1525.0),
];

/// In millimetres. A shorter rectangle round lettering is a sign or a stencil.
const SHORTEST_SHEET: f64 = 200.0;

/// A rectangle that takes this share of a border is its inner line.
const INNER_BORDER: f64 = 0.75;

/// Rounds of cells that a title block is grown by.
const MOST_CELLS_DEEP: usize = 12;

#[derive(Default)]
pub struct Frames {
    /// For the contours that are, or may be, no parts.
    pub verdicts: HashMap<usize, Verdict>,
    borders: Vec<Rect>,
}

impl Frames {
    pub fn leaves_out(&self, number: usize) -> bool {
        self.verdicts.get(&number).is_some_and(|verdict| verdict.role.is_none())
    }

    pub fn is_in_a_border(&self, point: Point) -> bool {
        self.borders.iter().any(|border| border.inflate(1.0, 1.0).contains(point))
    }
}

#[derive(Clone, Copy, PartialEq)]
enum FrameKind {
    Border,
    Sheet,
    Doubtful,
    Part,
}

pub fn of(cuts: &Cuts, evidence: &Evidence) -> Frames {
    let (family, mut frames) = (&cuts.family, Frames::default());
    let judge = FrameJudge { cuts, family, evidence };
    let is_root =
        |&number: &usize| family.relatives[number].parent.is_none() && family.relatives[number].repeats.is_none();
    let mut levels: Vec<(Vec<usize>, Option<Rect>)> =
        vec![((0..family.relatives.len()).filter(is_root).collect(), None)];
    while let Some((mut siblings, border)) = levels.pop().filter(|_| !evidence.is_sewn()) {
        for cell in border.map(|border| judge.take_title_block(&mut siblings, border)).unwrap_or_default() {
            frames.verdicts.insert(cell, reason::TITLE_BLOCK.leaves_out());
        }
        let holds_all = siblings.iter().all(|&number| judge.could_frame(number));
        for number in siblings {
            let Contour { rim, strand, .. } = &family.contours[number];
            let is_inner_border = border.is_some_and(|border| rim.area >= INNER_BORDER * border.area());
            let kind = if is_inner_border && judge.could_frame(number) {
                FrameKind::Border
            } else {
                judge.kind(number, holds_all)
            };
            let guess = match kind {
                FrameKind::Border | FrameKind::Sheet => reason::FRAME.leaves_out(),
                FrameKind::Doubtful => reason::MAYBE_FRAME.gives(Role::Outline),
                FrameKind::Part => continue,
            };
            let ruling = evidence.options.ruling(strand, guess.reason);
            frames.verdicts.insert(number, ruling.map_or(guess, |flag| Verdict::ruled(flag, false, true)));
            if frames.leaves_out(number) {
                let border = (kind == FrameKind::Border).then_some(rim.bounds);
                frames.borders.extend(border);
                levels.push((family.relatives[number].children.clone(), border));
            }
        }
    }
    frames
}

struct FrameJudge<'a> {
    cuts: &'a Cuts,
    family: &'a Family,
    evidence: &'a Evidence<'a>,
}

impl FrameJudge<'_> {
    fn rim(&self, number: usize) -> &Rim {
        &self.family.contours[number].rim
    }

    fn could_frame(&self, number: usize) -> bool {
        self.rim(number).is_rectangle() && !self.family.relatives[number].children.is_empty()
    }

    /// `holds_all` says that nothing is drawn beside such rectangles.
    fn kind(&self, number: usize, holds_all: bool) -> FrameKind {
        let (frame, children) = (&self.family.contours[number], &self.family.relatives[number].children);
        let inside = self.family.children(number);
        // Holes rarely have holes of their own, counterbores apart, and rarely take most of a part.
        let is_pierced =
            |&&child: &&usize| !self.family.relatives[child].children.is_empty() && !self.rim(child).is_round();
        let pierced = children.iter().filter(is_pierced).count();
        match self.evidence.says(&frame.strand) {
            Says::Stated(_) | Says::Outline => return FrameKind::Part,
            _ if self.could_frame(number) && self.is_border(number, pierced) => return FrameKind::Border,
            Says::Sheet if inside.clone().all(|child| child.rim.is_round()) => return FrameKind::Doubtful,
            Says::Sheet => return FrameKind::Sheet,
            _ if !self.could_frame(number) => return FrameKind::Part,
            _ => {}
        }
        let is_alike = |child: &Contour| child.strand.style == frame.strand.style;
        let set_apart = !inside.clone().any(is_alike);
        let cover = inside.clone().map(|child| child.rim.area).sum::<f64>() / frame.rim.area;
        let varied = inside.clone().any(|child| child.rim.area < 0.9 * self.rim(children[0]).area);
        let crowded = children.len() >= 3 && cover > 0.5 && varied;
        let layer = self.evidence.style(&frame.strand).layer.as_deref().unwrap_or_default().to_lowercase();
        let named = layer.split(|c: char| !c.is_alphabetic()).any(|word| SHEET_WORDS.contains(&word));
        let by_name =
            named && (pierced > 0 || (holds_all && cover > 0.2)) && !inside.clone().all(|child| child.rim.is_round());
        if set_apart && (by_name || inside.clone().any(|child| self.evidence.says(&child.strand) == Says::Outline)) {
            return FrameKind::Sheet;
        }
        if is_of_a_size(&frame.rim, &BOARDS) && !inside.clone().any(|child| child.rim.is_round()) {
            return FrameKind::Sheet;
        }
        // A plate's own style recurs within it: in drilled holes beside its engraving, or in a pocket.
        let is_engraved = |child: &Contour| self.evidence.is_score(&frame.strand, &child.strand);
        let is_drilled = !set_apart && inside.clone().all(|child| !is_alike(child) || child.rim.is_round());
        let is_pocketed = set_apart && children.iter().flat_map(|&child| self.family.children(child)).any(is_alike);
        let is_called_a_cut = set_apart && self.evidence.says(&frame.strand) == Says::Cut;
        if !holds_all || is_pocketed || is_called_a_cut || (is_drilled && !inside.clone().all(is_alike)) {
            return FrameKind::Part;
        }
        // A marker's pieces lie hard against its edges.
        let is_packed =
            cover > 0.5 && inside.clone().filter(|child| self.touches(child.rim.bounds, frame.rim.bounds)).count() >= 2;
        // A file in cutting order draws an outline after all that lies in it.
        let is_cut_last = inside.clone().all(|child| child.strand.source < frame.strand.source);
        let by_content = pierced >= 2 || (set_apart && (pierced > 0 || crowded));
        if is_packed
            || (by_content
                && frame.rim.bounds.size().max_side() >= SHORTEST_SHEET
                && !is_cut_last
                && !inside.clone().all(is_engraved))
        {
            FrameKind::Sheet
        } else if pierced >= 2 || crowded {
            FrameKind::Doubtful
        } else {
            FrameKind::Part
        }
    }

    /// Whether `inner` reaches an edge of `outer`.
    fn touches(&self, inner: Rect, outer: Rect) -> bool {
        let reach = self.evidence.tolerance.join;
        !outer.inflate(-reach, -reach).contains_rect(inner)
    }

    /// A border has two of these signs: a paper's size, a double line, a title block, and parts
    /// within it that have holes or a style of their own.
    fn is_border(&self, number: usize, pierced: usize) -> bool {
        let (size, first) = (self.rim(number).bounds.size(), self.family.relatives[number].children[0]);
        let is_paper = is_of_a_size(self.rim(number), &PAPERS);
        let is_double = self.could_frame(first) && self.rim(first).area >= INNER_BORDER * self.rim(number).area;
        let has_title = || self.has_title_block(if is_double { first } else { number });
        let [outer, inner] = [number, first].map(|line| &self.family.contours[line].strand);
        let is_template = || {
            outer.style == inner.style
                && self.family.children(first).all(|part| !self.evidence.are_alike(&part.strand, outer))
        };
        (is_double && (is_paper || (size.min_side() >= SHORTEST_SHEET && is_template())))
            || ((is_paper || pierced > 0) && size.min_side() > 150.0 && has_title())
    }

    /// Words near the foot or the right edge, and two lines or a cell that hang on the border.
    fn has_title_block(&self, number: usize) -> bool {
        let bounds = self.rim(number).bounds;
        let is_low = |at: Point| at.y < bounds.y0 + bounds.height() / 4.0 || at.x > bounds.x1 - bounds.width() / 4.0;
        let hangs = |own: Rect| bounds.inflate(1.0, 1.0).contains_rect(own) && self.touches(own, bounds);
        let lines = self.cuts.open.iter().chain(self.cuts.loose.iter().map(|(strand, _)| strand));
        self.evidence.drawing.texts.iter().any(|text| bounds.contains(text.at) && is_low(text.at))
            && (lines.filter(|line| hangs(line.bounds())).nth(1).is_some()
                || self.family.children(number).any(|child| child.rim.is_rectangle() && hangs(child.rim.bounds)))
    }

    /// Takes out the rectangles that hang on a border or on each other, and returns them with all in them.
    fn take_title_block(&self, siblings: &mut Vec<usize>, border: Rect) -> Vec<usize> {
        let (mut cells, mut block, reach) = (Vec::new(), None::<Rect>, self.evidence.tolerance.join);
        for _ in 0..MOST_CELLS_DEEP {
            let is_cell = |number: &mut usize| {
                let rim = self.rim(*number);
                let adjoins = block.is_some_and(|block| block.inflate(reach, reach).overlaps(rim.bounds));
                rim.is_rectangle() && rim.area < border.area() / 4.0 && (adjoins || self.touches(rim.bounds, border))
            };
            cells.extend(siblings.extract_if(.., is_cell));
            block = cells.iter().map(|&cell| self.rim(cell).bounds).reduce(|a, b| a.union(b));
            block = block.filter(|block| block.area() < border.area() / 4.0);
        }
        let mut next = 0;
        while let Some(&cell) = cells.get(next) {
            cells.extend(&self.family.relatives[cell].children);
            next += 1;
        }
        cells
    }
}

fn is_of_a_size(rim: &Rim, sizes: &[(f64, f64)]) -> bool {
    let size = rim.bounds.size();
    sizes.iter().any(|(long, short)| (size.max_side() - long).hypot(size.min_side() - short) < 1.5)
}
