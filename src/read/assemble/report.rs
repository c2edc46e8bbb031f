//! Gathers what assembly changed or left out, and words it briefly however much there is.

use crate::geometry::Point;
use crate::read::drawing::position;

/// Faults of one kind that are spelt out before the rest are counted.
const MOST_LISTED: usize = 5;

/// The places where one kind of thing happened.
#[derive(Default)]
pub struct Tally {
    count: usize,
    first: Vec<Point>,
}

impl Tally {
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
    /// The width and place of each gap that was closed.
    pub gaps: Vec<(f64, Point)>,
    pub in_open_outline: Tally,
    pub open_holes: Tally,
    pub self_crossing: Tally,
    pub overlapping: Tally,
    pub protruding: Tally,
    pub severed: Tally,
    pub clipped: Tally,
    pub slivers: Tally,
    pub doubled: Tally,
    pub shared: Tally,
    pub stray_marks: Tally,
    pub stray_texts: Tally,
}

impl Report {
    /// The open curves, the longest first.
    pub fn open_outlines(&mut self) -> Vec<String> {
        self.open.sort_by(|a, b| b.0.total_cmp(&a.0));
        let worded = |&(_, [start, end]): &(f64, [Point; 2])| {
            format!("its ends at {} and {} are {:.3} mm apart", position(start), position(end), start.distance(end))
        };
        self.open.iter().take(MOST_LISTED).map(worded).collect()
    }

    pub fn warnings(mut self) -> Vec<String> {
        let open = self.open_outlines().into_iter();
        let mut warnings: Vec<String> = open
            .map(|ends| format!("an open outline was left out: {ends}; close it, or raise the join tolerance"))
            .collect();
        if self.open.len() > MOST_LISTED {
            warnings.push(format!("shorter open curves that were left out too: {}", self.open.len() - MOST_LISTED));
        }
        warnings.append(&mut self.notes);
        if let Some(&(width, at)) = self.gaps.iter().max_by(|a, b| a.0.total_cmp(&b.0)) {
            warnings.push(format!(
                "gaps closed in outlines: {}, the widest {width:.3} mm at {}",
                self.gaps.len(),
                position(at)
            ));
        }
        let tallies = [
            (&self.in_open_outline, "closed shapes left out with the open outline round them"),
            (&self.open_holes, "nearly closed curves inside a piece, kept as open cuts and not as holes"),
            (&self.self_crossing, "outlines that cross themselves, nested as all that they enclose"),
            (&self.overlapping, "outlines that overlap another, read as separate pieces"),
            (
                &self.protruding,
                "closed shapes that cross the outline of their piece, which is nested with room for them",
            ),
            (&self.severed, "pieces that their own holes cut apart, nested as if they had none"),
            (&self.clipped, "lines that run past the outline of their piece, shortened to it"),
            (&self.slivers, "slivers too thin to cut, left out"),
            (&self.doubled, "doubled lines dropped"),
            (&self.shared, "lines read as the shared edge of two shapes"),
            (&self.stray_marks, "marks that lie on no piece, left out"),
            (&self.stray_texts, "texts that lie on no piece, left out"),
        ];
        warnings.extend(tallies.iter().filter_map(|(tally, what)| tally.worded(what)));
        warnings
    }
}
