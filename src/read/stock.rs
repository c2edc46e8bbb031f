//! A drawing as hides or remnants. `docs/leather.md` gives the convention for layers and colours.

use std::collections::BTreeMap;

use super::contours::{Joiner, Rim, Strand, Tolerance};
use super::drawing::{Drawing, StyledCurve, position};
use super::meaning::{self, selects};
use super::reading::{StockReading, make_distinct};
use crate::geometry::{Curve, Region, Ring};
use crate::model::{Stock, Zone, check_coordinates};
use crate::{Error, Result, limits};

/// How far a flattened edge may lie from the drawn one, in millimetres, always into the material.
const TOLERANCE: f64 = 0.05;

const OUTLINE_LAYERS: [&str; 6] = ["hide", "stock", "material", "remnant", "outline", "sheet"];
const DEFECT_LAYERS: [&str; 4] = ["defect*", "flaw*", "hole", "holes"];
const GRADE_WORDS: [&str; 4] = ["zone", "grade", "quality", "q"];
const IGNORED_LAYERS: [&str; 2] = ["label", "defpoints"];

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum RingKind {
    /// An outline or, if it lies on a larger one, a hole.
    Edge,
    Defect,
    Zone(u32),
}

/// A closed curve, flattened.
struct Patch {
    kind: Option<RingKind>,
    colour: Option<[u8; 3]>,
    name: Option<String>,
    curve: Curve,
    /// Round all that the curve encloses.
    ring: Ring,
}

pub fn from_drawing(drawing: Drawing, name: &str, options: &meaning::Options) -> Result<StockReading> {
    meaning::validate(&drawing, options)?;
    let Drawing { mut curves, mut warnings, plotted, .. } = drawing;
    curves.retain(|drawn| {
        let named = |selector: &str| selects(selector, &drawn.style, &drawn.tags);
        let is_unwanted = kind_by_name(drawn).is_none() && IGNORED_LAYERS.iter().copied().any(named);
        !(is_unwanted || options.ignore.iter().any(|selector| named(selector)))
    });
    let mut patches = patches(curves, plotted, options.tolerance, &mut warnings)?;
    patches.sort_by_cached_key(|patch| (patch.kind != Some(RingKind::Edge), u64::MAX - patch.ring.area().to_bits()));

    let has_named_outline = patches.iter().any(|patch| patch.kind == Some(RingKind::Edge));
    let mut hides: Vec<Hide> = Vec::new();
    let mut flaws = Vec::new();
    for patch in patches {
        let may_be_outline = patch.kind == has_named_outline.then_some(RingKind::Edge);
        if may_be_outline && !hides.iter().any(|hide| hide.meets(&patch)) {
            hides.push(Hide::new(patch, name));
            limits::STOCK_OUTLINES.check(hides.len() as u64)?;
        } else {
            flaws.push(patch);
        }
    }
    if hides.is_empty() {
        return Err(Error::new("it has no closed outline of material", "draw one, on a layer named `hide`"));
    }
    for flaw in flaws {
        if hides.iter_mut().filter(|hide| hide.meets(&flaw)).map(|hide| hide.add(&flaw)).count() == 0 {
            warnings
                .push(format!("skipped the shape at {}, which is off the material", position(flaw.ring.points()[0])));
        }
    }
    let mut stock: Vec<Stock> = hides.into_iter().map(|hide| hide.stock).collect();
    make_distinct(stock.iter_mut().map(|stock| &mut stock.id).collect());
    Ok(StockReading { stock, warnings })
}

/// Closed curves are taken as they are, since flaws may cross. Open ones are joined, kind by kind.
fn patches(
    curves: Vec<StyledCurve>,
    plotted: bool,
    tolerance: Option<f64>,
    warnings: &mut Vec<String>,
) -> Result<Vec<Patch>> {
    let mut patches = Vec::new();
    let mut open: BTreeMap<_, Vec<Strand>> = BTreeMap::new();
    for drawn in curves {
        let (kind, colour) = (kind_by_name(&drawn), drawn.style.colour);
        if drawn.curve.closed {
            patches.push(Patch::new(kind, colour, drawn.name, drawn.curve)?);
        } else if !drawn.curve.segments.is_empty() {
            open.entry((kind, colour)).or_default().push(Strand::of(drawn.curve));
        }
    }
    for ((kind, colour), strands) in open {
        let tolerance = Tolerance::new(tolerance, &strands);
        let joined = Joiner { tolerance, plotted, keeps_whole: &mut |_| false }.outlines(strands)?;
        if let Some(line) = joined.open.iter().chain(&joined.aside).find(|line| line.size() > tolerance.touch) {
            let problem = format!("the line from {} is not closed", position(line.ends()[0]));
            return Err(Error::new(problem, "close it, raise --join-tolerance, or name its layer with --ignore"));
        }
        let gaps = joined.closed.iter().flat_map(|contour| contour.strand.gaps());
        let widest = gaps.map(|(a, b)| (a.distance(b), a)).max_by(|a, b| a.0.total_cmp(&b.0));
        let widest = widest.filter(|&(width, _)| width > tolerance.touch);
        warnings.extend(
            widest.map(|(width, at)| format!("gaps were closed, the widest {width:.3} mm at {}", position(at))),
        );
        for contour in joined.closed {
            patches.push(Patch::new(kind, colour, None, contour.strand.seamless(tolerance.weld))?);
        }
    }
    patches.retain(|patch| patch.ring.points().len() >= 3);
    limits::STOCK_FLAWS.check(patches.len() as u64)?;
    Ok(patches)
}

impl Patch {
    fn new(kind: Option<RingKind>, colour: Option<[u8; 3]>, name: Option<String>, curve: Curve) -> Result<Self> {
        let ring = curve.ring_round_material(TOLERANCE, true);
        check_coordinates(&ring)?;
        Ok(Self { kind, colour, name, curve, ring })
    }

    /// Within all that the curve encloses.
    fn inner_ring(&self) -> Ring {
        self.curve.ring_round_material(TOLERANCE, false)
    }
}

fn kind_by_name(drawn: &StyledCurve) -> Option<RingKind> {
    let grade = |name: &String| {
        let name = name.to_lowercase();
        let number = GRADE_WORDS.iter().find_map(|word| name.strip_prefix(word))?;
        number.trim_start_matches([' ', '-', '_']).parse().ok().map(RingKind::Zone)
    };
    let is_on = |layers: &[&str]| layers.iter().any(|layer| selects(layer, &drawn.style, &drawn.tags));
    let graded = drawn.style.layer.iter().chain(&drawn.tags).find_map(grade);
    graded.or(is_on(&DEFECT_LAYERS).then_some(RingKind::Defect)).or(is_on(&OUTLINE_LAYERS).then_some(RingKind::Edge))
}

/// By hue, so that any program's orange will do. Red, greys and all others are defects.
fn kind_by_colour(colour: [u8; 3]) -> RingKind {
    let [red, green, blue] = colour.map(f64::from);
    let (x, y) = (red - (green + blue) / 2.0, (green - blue) * 3.0_f64.sqrt() / 2.0);
    match y.atan2(x).to_degrees().rem_euclid(360.0) {
        _ if x.hypot(y) < 80.0 => RingKind::Defect,
        18.0..45.0 => RingKind::Zone(1),
        45.0..75.0 => RingKind::Zone(2),
        75.0..165.0 => RingKind::Zone(3),
        195.0..260.0 => RingKind::Zone(4),
        _ => RingKind::Defect,
    }
}

struct Hide {
    stock: Stock,
    colour: Option<[u8; 3]>,
    rim: Rim,
    whole: Region,
}

impl Hide {
    fn new(outline: Patch, file_name: &str) -> Self {
        let stock = Stock::new(outline.name.as_deref().unwrap_or(file_name), outline.inner_ring());
        let whole = Region::enclosed_by([&stock.outline]);
        let rim = Rim::new(stock.outline.clone());
        Self { stock: Stock { count: Some(1), ..stock }, colour: outline.colour, rim, whole }
    }

    fn meets(&self, patch: &Patch) -> bool {
        let overlap = || self.whole.intersection(&Region::enclosed_by([&patch.ring])).area();
        let bounds = patch.ring.bounds();
        let is_well_inside = || self.rim.edges_meeting(bounds).next().is_none() && self.rim.contains(bounds.center());
        // Sheets drawn edge to edge, or flattened, overlap by a sliver.
        self.rim.bounds.overlaps(bounds) && (is_well_inside() || overlap() > 1e-3 * patch.ring.area())
    }

    /// Patches come largest first, so a zone is there before any hole in it. A hole runs the other
    /// way round, as in a compound path; any other shape of that grade only adds to the zone.
    fn add(&mut self, patch: &Patch) {
        let coloured = patch.colour.filter(|_| patch.colour != self.colour).map(kind_by_colour);
        let Some(RingKind::Zone(quality)) = patch.kind.or(coloured) else {
            return self.stock.holes.push(patch.ring.clone());
        };
        let encloses = |zone: &&mut Zone| {
            zone.quality == quality
                && zone.outline.signed_area() * patch.ring.signed_area() < 0.0
                && zone.outline.bounds().contains_rect(patch.ring.bounds())
                && patch.ring.area() < 0.999 * zone.outline.area()
                && Region::enclosed_by([&patch.ring]).difference(&zone.region()).is_empty()
        };
        match self.stock.zones.iter_mut().find(encloses) {
            Some(zone) => zone.holes.push(patch.inner_ring()),
            None => self.stock.zones.push(Zone { quality, outline: patch.ring.clone(), holes: Vec::new() }),
        }
    }
}
