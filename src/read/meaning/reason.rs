//! Why a line has its role and, where that is a guess, what settles it. `docs/formats/drawings.md` lists them.

use super::selector::Use;
use crate::model::Role;
use crate::read::pieces::Effect;

#[derive(PartialEq)]
pub struct Reason {
    /// As `inspect` gives it.
    pub why: &'static str,
    pub doubt: Option<Doubt>,
}

#[derive(PartialEq)]
pub struct Doubt {
    /// The selector is `doubt:NAME`.
    pub name: &'static str,
    /// What the warning counts, and what became of them.
    pub what: &'static str,
    /// Each flag that settles it, and what that says.
    pub ways: &'static [(Use, &'static str)],
}

/// What becomes of a line.
#[derive(Clone, Copy)]
pub struct Verdict {
    /// `None` if it is left out.
    pub role: Option<Role>,
    pub effect: Effect,
    pub reason: &'static Reason,
}

impl Reason {
    pub const fn sure(why: &'static str) -> Self {
        Self { why, doubt: None }
    }

    const fn doubtful(
        why: &'static str,
        name: &'static str,
        what: &'static str,
        ways: &'static [(Use, &'static str)],
    ) -> Self {
        Self { why, doubt: Some(Doubt { name, what, ways }) }
    }

    /// A hole that is given this way takes no other pieces.
    pub fn gives(&'static self, role: Role) -> Verdict {
        let effect = if role == Role::Outline { Effect::Outline } else { Effect::Nothing };
        Verdict { role: Some(role), effect, reason: self }
    }

    pub fn opens(&'static self) -> Verdict {
        Verdict { effect: Effect::Opening, ..self.gives(Role::Hole) }
    }

    pub fn leaves_out(&'static self) -> Verdict {
        Verdict { role: None, effect: Effect::Nothing, reason: self }
    }
}

impl Verdict {
    /// What a flag makes of a line, which may lie on a piece and may be closed.
    pub fn ruled(flag: Use, is_on_a_piece: bool, is_closed: bool) -> Self {
        match flag {
            Use::Ignore => FLAG.leaves_out(),
            Use::Mark => FLAG.gives(Role::Mark),
            Use::Hole if is_closed && is_on_a_piece => FLAG.opens(),
            _ if is_closed && (flag == Use::Outline || !is_on_a_piece) => FLAG.gives(Role::Outline),
            _ => FLAG.gives(Role::Slit),
        }
    }
}

pub const FLAG: Reason = Reason::sure("a flag says so");
pub const NOT_CHOSEN: Reason = Reason::sure("--cut names other lines");
pub const OURS: Reason = Reason::sure("hornero wrote its role");
pub const FREE: Reason = Reason::sure("closed, and on no other piece");
pub const INSIDE: Reason = Reason::sure("closed, inside an outline");
pub const HOLE_STYLE: Reason = Reason::sure("in the style of all the drawing's holes");
pub const SMALL: Reason = Reason::sure("small, in a style of its own; kept clear");
pub const WITHIN_DOUBT: Reason = Reason::sure("inside a doubtful line; kept clear");
pub const PERFORATED: Reason = Reason::sure("a perforated line");
pub const OPEN: Reason = Reason::sure("open, on a piece");
pub const TWIN: Reason = Reason::sure("repeats a line in another style");
pub const COPY: Reason = Reason::sure("repeats a line in the same style");
pub const SLIVER: Reason = Reason::sure("too thin to cut");
pub const POINT: Reason = Reason::sure("a point");
pub const SEWN: Reason = Reason::sure("inside a sewing pattern's piece");
pub const BACKDROP: Reason = Reason::sure("white, and as large as the page");
pub const TITLE_BLOCK: Reason = Reason::sure("part of the drawing's border");
pub const UNCLOSED: Reason = Reason::sure("open, and on no piece");
pub const IN_UNCLOSED: Reason = Reason::sure("inside an outline that is not closed");

const AS_HOLES: (Use, &str) = (Use::Hole, "they are holes");
const AS_MARKS: (Use, &str) = (Use::Mark, "they are marks");
const AS_PIECES: (Use, &str) = (Use::Outline, "they are pieces");
const AS_CUTS: (Use, &str) = (Use::Cut, "they are cut");
const AS_DETAILS: (Use, &str) = (Use::Cut, "they are cuts in that piece");
const AS_NOTHING: (Use, &str) = (Use::Ignore, "they are not wanted");

pub const FRAME: Reason = Reason::doubtful(
    "a sheet or border round the parts",
    "frame",
    "shapes taken for a sheet or a border round the parts, and left out",
    &[AS_NOTHING, AS_PIECES],
);
pub const MAYBE_FRAME: Reason = Reason::doubtful(
    "like a sheet round the parts",
    "frame",
    "shapes that may be a sheet or a frame, read as pieces",
    &[AS_NOTHING, AS_PIECES],
);
pub const SEAM: Reason = Reason::doubtful(
    "runs parallel to the outline",
    "seam",
    "lines parallel to their outline, like seam lines, cut as drawn with nothing nested inside",
    &[AS_MARKS, AS_HOLES],
);
pub const SEWING_LINE: Reason = Reason::doubtful(
    "runs parallel to a garment's outline",
    "seam",
    "lines parallel to their outline, taken for seam lines and only marked",
    &[AS_MARKS, AS_HOLES],
);
pub const RECESS: Reason = Reason::doubtful(
    "a counterbore or pocket round a hole",
    "recess",
    "shapes round a small circle, like counterbores or pockets, kept with their piece and cut as drawn",
    &[AS_MARKS, (Use::Hole, "they are holes with a piece inside")],
);
pub const OTHER_STYLE: Reason = Reason::doubtful(
    "inside an outline, in another layer or colour",
    "style",
    "closed shapes in another layer or colour than their outline, cut as drawn with nothing nested inside",
    &[AS_HOLES, AS_MARKS],
);
pub const PAINTED_OVER: Reason = Reason::doubtful(
    "inside an outline, but painted over",
    "painted",
    "closed shapes that their own path's fill covers, cut as drawn with nothing nested inside",
    &[AS_HOLES, AS_NOTHING],
);
pub const SCORE: Reason = Reason::doubtful(
    "a laser's colour for scoring",
    "score",
    "lines in the colour that lasers score with, read as marks",
    &[AS_MARKS, (Use::Hole, "they are cut")],
);
pub const ARTWORK: Reason = Reason::doubtful(
    "a fill or lettering on a piece",
    "artwork",
    "lettering and fills on a piece, read as marks",
    &[AS_MARKS, AS_CUTS],
);
pub const LETTERING: Reason = Reason::doubtful(
    "lettering beside the parts",
    "lettering",
    "small filled shapes beside the parts, taken for lettering and left out",
    &[AS_NOTHING, (Use::Cut, "they are pieces")],
);
pub const NAMED_A_MARK: Reason = Reason::doubtful(
    "dashed or named as a mark, but on no piece",
    "named",
    "shapes that are dashed or named as marks but lie on no piece, read as pieces",
    &[AS_CUTS, AS_NOTHING],
);
pub const OVERLAP: Reason = Reason::doubtful(
    "overlaps another outline",
    "overlap",
    "outlines that overlap another, read as separate pieces",
    &[AS_PIECES, AS_DETAILS],
);
pub const CROSSING: Reason = Reason::doubtful(
    "crosses the outline",
    "crossing",
    "closed shapes that cross the outline of their piece, which is nested with room for them",
    &[AS_DETAILS, AS_PIECES],
);
pub const DIVIDER: Reason = Reason::doubtful(
    "runs from edge to edge",
    "divided",
    "lines from edge to edge, like bend lines, cut as drawn in a piece that is kept whole",
    &[AS_MARKS, (Use::Outline, "they part it into pieces")],
);
pub const SHARED_EDGE: Reason = Reason::doubtful(
    "shared by two outlines",
    "divided",
    "figures whose inner lines were read as the shared edges of several pieces",
    &[(Use::Outline, "that is right"), (Use::Cut, "each is one piece")],
);
pub const OVERSHOOT: Reason = Reason::doubtful(
    "runs far past the outline; shortened",
    "overshoot",
    "lines that run past the outline of their piece, shortened to it",
    &[(Use::Mark, "they are marks to keep whole"), (Use::Cut, "they are cuts to keep whole"), AS_NOTHING],
);
pub const STRAY: Reason =
    Reason::doubtful("a mark on no piece", "stray", "marks that lie on no piece, left out", &[AS_NOTHING]);

/// Every `doubt:NAME` that selects something.
pub const DOUBTS: [&str; 14] = [
    "frame",
    "seam",
    "recess",
    "style",
    "painted",
    "score",
    "artwork",
    "lettering",
    "named",
    "overlap",
    "crossing",
    "divided",
    "overshoot",
    "stray",
];
