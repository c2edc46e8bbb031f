//! Ends a FreeSewing half's seam allowance on its fold. Designs draw it past the fold, or leave it open there.

use std::collections::HashMap;

use super::conventions::{Sign, rows_for};
use super::hints::Says;
use super::signs::ends;
use crate::geometry::{Curve, Point, Ring, bounds_of};
use crate::model::Fold;
use crate::read::contours::{FLATNESS, Rim, unbroken};
use crate::read::drawing::{Drawing, Producer, StyledCurve};

/// Millimetres by which an allowance may pass the fold.
const WIDEST: f64 = 60.0;

/// A part with more fabric lines or fold marks than this is left as it is.
const MOST_LINES: usize = 100;

#[derive(Default)]
struct Part {
    seams: Vec<Curve>,
    allowances: Vec<StyledCurve>,
    folds: Vec<Fold>,
}

pub fn end_on_folds(drawing: &mut Drawing) {
    let mut rows = rows_for(Producer::FreeSewing);
    let is_allowance = |drawn: &StyledCurve| drawn.name.is_some() && drawn.tags.iter().any(|tag| tag == "sa");
    let mut parts: HashMap<String, Part> = HashMap::new();
    for drawn in &drawing.curves {
        let Some((name, row)) = drawn.name.as_ref().zip(rows.of(drawn).first().copied()) else { continue };
        let part = parts.entry(name.clone()).or_default();
        match (row.sign, row.says) {
            (Some(Sign::Fold), _) => {
                part.folds.extend(ends(&drawn.curve).and_then(|(from, to)| Fold::between(from, to)))
            }
            (_, Says::Cut) if is_allowance(drawn) => part.allowances.push(drawn.clone()),
            (_, Says::Cut) => part.seams.push(drawn.curve.clone()),
            _ => {}
        }
    }
    parts.retain(|_, part| part.end_on_folds());
    let mut curves = Vec::with_capacity(drawing.curves.len());
    for drawn in std::mem::take(&mut drawing.curves) {
        let is_replaced = is_allowance(&drawn) && rows.of(&drawn).first().is_some_and(|row| row.says == Says::Cut);
        match drawn.name.as_ref().filter(|_| is_replaced).and_then(|name| parts.get_mut(name)) {
            Some(part) => curves.append(&mut part.allowances),
            None => curves.push(drawn),
        }
    }
    drawing.curves = curves;
}

impl Part {
    /// Returns whether it has an allowance and a fold along a seam.
    fn end_on_folds(&mut self) -> bool {
        if self.allowances.is_empty() || self.seams.len() + self.allowances.len() + self.folds.len() > MOST_LINES {
            return false;
        }
        let seams: Vec<&Curve> = self.seams.iter().collect();
        let folds: Vec<Fold> = self.folds.iter().filter_map(|fold| fold.on_edge_of(&seams)).take(2).collect();
        let points = |curve: &Curve| curve.flattened(FLATNESS);
        let all: Vec<Point> = self.allowances.iter().flat_map(|drawn| points(&drawn.curve)).collect();
        let corners: Vec<Point> = seams.iter().flat_map(|seam| points(seam)).collect();
        let reach = 2.0 * bounds_of(all.iter().chain(&corners).copied()).size().to_vec2().hypot();
        for &fold in &folds {
            let overhang = all.iter().map(|&point| -fold.side(point)).fold(0.0, f64::max);
            if (Fold::SLACK..=WIDEST).contains(&overhang) {
                self.allowances = self.allowances.iter().flat_map(|drawn| left_of(fold, reach, drawn)).collect();
            }
        }
        let mut returns = Vec::new();
        for (drawn, fold) in self.allowances.iter().flat_map(|drawn| folds.iter().map(move |fold| (drawn, fold))) {
            for end in ends(&drawn.curve).into_iter().flat_map(|(from, to)| [from, to]).filter(|&end| fold.holds(end)) {
                let on_the_fold = corners.iter().copied().filter(|&corner| fold.holds(corner));
                let nearest = on_the_fold.min_by(|a, b| a.distance(end).total_cmp(&b.distance(end)));
                let corner = nearest.filter(|corner| (Fold::SLACK..=WIDEST).contains(&corner.distance(end)));
                returns.extend(
                    corner.map(|corner| StyledCurve { curve: Curve::polyline(&[end, corner], false), ..drawn.clone() }),
                );
            }
        }
        self.allowances.extend(returns);
        !folds.is_empty()
    }
}

fn left_of(fold: Fold, reach: f64, drawn: &StyledCurve) -> Vec<StyledCurve> {
    const TOUCH: f64 = 1e-6;
    let (along, across) = (fold.along * reach, fold.along.turn_90() * reach);
    let side = Ring::new([-along, along, along + across, across - along].map(|step| fold.through + step));
    let (kept, _) = Rim::new(side).clip(&drawn.curve.bridged(), TOUCH, FLATNESS);
    unbroken(&kept, TOUCH).map(|curve| StyledCurve { curve, ..drawn.clone() }).collect()
}
