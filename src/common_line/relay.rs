//! Lifts a few neighbours, from one place or from two, and lays them again.

use std::rc::Rc;

use fastrand::Rng;

use super::LEAST_GAIN;
use super::candidates::Candidate;
use super::form::{Body, Form};
use super::table::Worktable;
use crate::geometry::Rect;

/// The most that is lifted from one place.
const MOST_LIFTED: usize = 12;

/// The most poses that are tried for a piece each time.
const MOST_FORMS: usize = 8;

/// A part of a sheet on which lifted pieces may be laid.
struct Clearing {
    sheet: usize,
    area: Rect,
}

/// How one attempt chooses between candidates. Each draws its own, so that attempts differ.
struct Taste {
    /// The worth of a millimetre along the frame, against one that is shared.
    frame: f64,
    /// The most by which chance raises a candidate's merit, as a share of it.
    noise: f64,
    /// The cost of lying a millimetre higher up; that of lying further along is [`Self::ALONG`].
    across: f64,
}

impl Taste {
    const ALONG: f64 = 1e-3;

    fn new(random: &mut Rng) -> Self {
        Self { frame: 1.2 * random.f64(), noise: 0.5 * random.f64().powi(2), across: 2.0 * Self::ALONG * random.f64() }
    }

    fn merit(&self, candidate: &Candidate, random: &mut Rng) -> f64 {
        (candidate.shared + self.frame * candidate.on_frame) * (1.0 + self.noise * random.f64())
            - Self::ALONG * candidate.bounds.x1
            - self.across * candidate.bounds.y1
    }
}

/// One attempt, which is undone unless more is then shared. Returns whether it was kept.
pub fn attempt(table: &mut Worktable, random: &mut Rng) -> bool {
    let gain = table.gain;
    let mut lifted = Vec::new();
    let clearings: Vec<Clearing> = (0..random.usize(1..=2)).filter_map(|_| clear(table, &mut lifted, random)).collect();
    let area_of = |table: &Worktable, body: &Body| table.job.pieces()[body.at.piece].shape.area();
    // No piece drifts to the last sheet, whose rest is worth keeping, unless as much leaves it.
    let last = table.sheets.len() - 1;
    let on_last = lifted.iter().filter(|(sheet, _)| *sheet == last);
    let mut room_on_last = on_last.map(|(_, body)| area_of(table, body)).sum::<f64>() * (1.0 + 1e-9);

    let (taste, mut laid) = (Taste::new(random), Vec::new());
    for body in in_order(&lifted, random) {
        let area = area_of(table, body);
        let open = clearings.iter().filter(|clearing| clearing.sheet != last || area <= room_on_last);
        let Some((sheet, body)) = best_place(table, body, open, &taste, random) else { break };
        room_on_last -= if sheet == last { area } else { 0.0 };
        laid.push((sheet, body.id));
        table.put(sheet, body);
    }
    if laid.len() == lifted.len() && table.gain >= gain + LEAST_GAIN {
        return true;
    }
    laid.into_iter().for_each(|(sheet, id)| table.sheets[sheet].retain(|body| body.id != id));
    lifted.into_iter().for_each(|(sheet, body)| table.sheets[sheet].push(body));
    table.gain = gain;
    false
}

/// Lifts the pieces round one that is drawn by lot.
fn clear(table: &mut Worktable, lifted: &mut Vec<(usize, Body)>, random: &mut Rng) -> Option<Clearing> {
    let sheet = random.usize(..table.sheets.len());
    let bodies = &table.sheets[sheet];
    let middle = random.choice(bodies)?.bounds;
    let distance = |body: &Body| body.bounds.center().distance_squared(middle.center()).to_bits();
    let mut nearest: Vec<_> =
        bodies.iter().filter(|body| body.is_loose()).map(|body| (distance(body), body.id)).collect();
    table.spend(16 * bodies.len() + 1);
    nearest.sort_unstable();
    let (mut area, mut reach) = (middle, middle.size().max_side());
    for (_, id) in nearest.into_iter().take(random.usize(1..=MOST_LIFTED)) {
        let body = table.lift(sheet, id)?;
        (area, reach) = (area.union(body.bounds), reach.max(body.bounds.size().max_side()));
        lifted.push((sheet, body));
    }
    Some(Clearing { sheet, area: area.inflate(reach, reach) })
}

/// Roughly the largest first, with the copies of a piece together.
fn in_order<'a>(lifted: &'a [(usize, Body)], random: &mut Rng) -> Vec<&'a Body> {
    let (seed, disorder) = (random.u64(..), 2.0 * random.f64());
    let rank = |body: &Body| {
        let luck = Rng::with_seed(seed ^ body.at.piece as u64).f64();
        body.bounds.area().ln() + disorder * luck
    };
    let mut order: Vec<&Body> = lifted.iter().map(|(_, body)| body).collect();
    order.sort_by(|a, b| rank(b).total_cmp(&rank(a)));
    order
}

fn best_place<'a>(
    table: &Worktable,
    body: &Body,
    clearings: impl Iterator<Item = &'a Clearing>,
    taste: &Taste,
    random: &mut Rng,
) -> Option<(usize, Body)> {
    let (mut best, mut to_beat) = (None, f64::MIN);
    for clearing in clearings {
        for form in forms_to_try(table, body, clearing, random) {
            let posed = [body.posed(&form)];
            let merit = |candidate: &Candidate| taste.merit(candidate, random);
            if let Some((merit, shift)) = table.best_move(clearing.sheet, &posed, clearing.area, to_beat, merit) {
                (best, to_beat) = (Some((clearing.sheet, posed[0].moved(shift))), merit);
            }
        }
    }
    best
}

/// Those that lie square, the present one, and one that faces a neighbour's slanted edge.
fn forms_to_try(table: &Worktable, body: &Body, clearing: &Clearing, random: &mut Rng) -> Vec<Rc<Form>> {
    let is_plain = |form: &Form| form.solid.is_box && form.edges.len() == 4;
    let mut forms: Vec<Rc<Form>> = Vec::new();
    for form in table.forms.squared(body).chain([&body.form]) {
        let is_alike = |known: &Rc<Form>| {
            known.pose == form.pose
                || (is_plain(known) && is_plain(form) && (known.bounds.width() - form.bounds.width()).abs() < 1e-9)
        };
        if !forms.iter().any(is_alike) {
            forms.push(Rc::clone(form));
        }
    }
    random.shuffle(&mut forms);
    forms.truncate(MOST_FORMS);
    let edges = table.near(clearing.sheet, clearing.area, 0.0).flat_map(|other| &other.form.edges);
    let slanted: Vec<_> = edges.filter(|edge| (edge.direction.x * edge.direction.y).abs() > 1e-9).collect();
    if let Some(other) = random.choice(slanted) {
        forms.extend(table.forms.facing(body, random.usize(..body.form.edges.len()), other));
    }
    forms
}
