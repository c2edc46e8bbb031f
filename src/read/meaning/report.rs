//! Gathers every verdict, and words all that was guessed, changed or left out, however much there is.

use std::collections::BTreeMap;

use super::reason::{self, Reason, Verdict};
use super::selector::hex;
use crate::geometry::{Curve, Point};
use crate::model::{Role, Style};
use crate::read::contours::Strand;
use crate::read::drawing::{Drawing, position};

/// Faults of one kind that are spelt out before the rest are counted.
const MOST_LISTED: usize = 5;

/// How a drawing was understood, for `inspect`.
#[derive(Debug, Clone, Default)]
pub struct Account {
    /// The file, or the piece of a garment.
    pub name: String,
    pub findings: Vec<Finding>,
    /// The lines in doubt and, if there are any, all the drawing's.
    pub doubts: Vec<Curve>,
    pub drawing: Vec<Curve>,
}

/// The lines of one layer and colour that have one role for one reason.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Finding {
    pub layer: Option<String>,
    pub colour: Option<String>,
    /// `None` if they are left out.
    pub role: Option<Role>,
    pub reason: &'static str,
    /// The name of the doubt, unless they are sure.
    pub doubt: Option<&'static str>,
    pub count: usize,
}

/// The places where one kind of thing happened.
#[derive(Default)]
pub struct Occurrences {
    count: usize,
    first: Vec<Point>,
}

impl Occurrences {
    pub fn add(&mut self, point: Point) {
        self.count += 1;
        if self.first.len() < MOST_LISTED {
            self.first.push(point);
        }
    }

    fn worded(&self, what: &str) -> Option<String> {
        let places: Vec<String> = self.first.iter().map(|&point| position(point)).collect();
        let more = if self.count > places.len() { " and elsewhere" } else { "" };
        (self.count > 0).then(|| format!("{what}: {}, at {}{more}", self.count, places.join(", ")))
    }
}

#[derive(Default)]
pub struct Report {
    pub notes: Vec<String>,
    /// The length and the two ends of each open curve that belongs to no piece.
    pub open: Vec<(f64, [Point; 2])>,
    /// The width and place of each gap that was closed, and of each that was left open.
    pub gaps: Vec<(f64, Point)>,
    pub tabs: Vec<(f64, Point)>,
    pub in_open_outline: Occurrences,
    pub open_holes: Occurrences,
    pub self_crossing: Occurrences,
    pub protruding: Occurrences,
    pub copies: Occurrences,
    pub stray_texts: Occurrences,
    pub long_texts: Occurrences,
    pub stray_signs: Occurrences,
    slivers: Occurrences,
    backdrops: Occurrences,
    doubts: BTreeMap<&'static str, (&'static Reason, Occurrences)>,
    doubtful_lines: Vec<Curve>,
    counts: BTreeMap<Finding, usize>,
}

impl Report {
    pub fn record(&mut self, strand: &Strand, style: &Style, Verdict { role, reason, .. }: Verdict) {
        let (layer, colour) = (style.layer.clone(), style.colour.map(hex));
        let doubt = reason.doubt.as_ref().map(|doubt| doubt.name);
        *self.counts.entry(Finding { layer, colour, role, reason: reason.why, doubt, count: 0 }).or_default() += 1;
        if doubt.is_some() || *reason == reason::UNCLOSED {
            self.doubtful_lines.push(strand.curve.clone());
        }
        match reason {
            _ if doubt.is_some() => self.doubt(reason, strand.place()),
            _ if *reason == reason::COPY => self.copies.add(strand.place()),
            _ if *reason == reason::SLIVER => self.slivers.add(strand.place()),
            _ if *reason == reason::BACKDROP => self.backdrops.add(strand.place()),
            _ => {}
        }
    }

    pub fn doubt(&mut self, reason: &'static Reason, at: Point) {
        self.doubts.entry(reason.why).or_insert_with(|| (reason, Occurrences::default())).1.add(at);
    }

    /// The open curves, the longest first.
    pub fn open_outlines(&mut self) -> Vec<String> {
        self.open.sort_by(|a, b| b.0.total_cmp(&a.0));
        let worded = |&(_, [start, end]): &(f64, [Point; 2])| {
            format!("its ends at {} and {} are {:.3} mm apart", position(start), position(end), start.distance(end))
        };
        self.open.iter().take(MOST_LISTED).map(worded).collect()
    }

    pub fn account(&mut self, name: &str, drawing: Drawing) -> Account {
        let findings =
            std::mem::take(&mut self.counts).into_iter().map(|(finding, count)| Finding { count, ..finding });
        let doubts = std::mem::take(&mut self.doubtful_lines);
        let drawing = drawing.curves.into_iter().filter(|_| !doubts.is_empty()).map(|drawn| drawn.curve).collect();
        Account { name: name.into(), findings: findings.collect(), doubts, drawing }
    }

    pub fn warnings(&mut self) -> Vec<String> {
        let open = self.open_outlines().into_iter();
        let mut warnings: Vec<String> = open
            .map(|ends| format!("an open outline was left out: {ends}; close it, or raise --join-tolerance"))
            .collect();
        if self.open.len() > MOST_LISTED {
            warnings.push(format!("shorter open curves that were left out too: {}", self.open.len() - MOST_LISTED));
        }
        warnings.append(&mut self.notes);
        for (reason, tally) in self.doubts.values() {
            let Some(doubt) = &reason.doubt else { continue };
            let ways =
                doubt.ways.iter().map(|(flag, says)| format!("`{} doubt:{}` if {says}", flag.flag(), doubt.name));
            let ways = ways.collect::<Vec<_>>().join(", ");
            warnings.extend(tally.worded(doubt.what).map(|words| format!("{words}; give {ways}")));
        }
        let widest = |gaps: &[(f64, Point)]| gaps.iter().copied().max_by(|a, b| a.0.total_cmp(&b.0));
        if let Some((width, at)) = widest(&self.gaps) {
            let (count, at) = (self.gaps.len(), position(at));
            warnings.push(format!("gaps closed in outlines: {count}, the widest {width:.3} mm at {at}"));
        }
        if let Some((width, at)) = widest(&self.tabs) {
            let (count, at, enough) = (self.tabs.len(), position(at), (100.0 * width).floor() / 100.0 + 0.02);
            warnings.push(format!(
                "regular gaps left open as holding tabs: {count}, the widest {width:.3} mm at {at}; \
                 `--join-tolerance {enough:.2}` closes them"
            ));
        }
        let tallies = [
            (&self.in_open_outline, "closed shapes left out with the open outline round them"),
            (&self.open_holes, "nearly closed curves inside a piece, kept as open cuts and not as holes"),
            (&self.self_crossing, "outlines that cross themselves, nested as all that they enclose"),
            (&self.protruding, "closed marks that reach past their piece, which is nested with room for them"),
            (&self.slivers, "slivers too thin to cut, left out"),
            (&self.backdrops, "a white shape that fills the page, left out as a backdrop"),
            (&self.copies, "doubled lines dropped"),
            (&self.stray_signs, "grain or fold lines that lie on no piece, and so hold none"),
            (&self.stray_texts, "texts that lie on no piece, left out"),
            (&self.long_texts, "texts that run past their piece and may reach a neighbour, unless --ignore names them"),
        ];
        warnings.extend(tallies.iter().filter_map(|(tally, what)| tally.worded(what)));
        warnings
    }
}
