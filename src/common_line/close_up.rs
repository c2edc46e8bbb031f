//! Closes the gaps of a layout without changing which piece lies by which.

use std::collections::HashSet;

use super::candidates::Candidate;
use super::form::Body;
use super::table::Worktable;
use super::{Effort, LEAST_GAIN};
use crate::geometry::Vec2;

/// A piece is turned by up to so many degrees to lie square.
const MOST_TURN: f64 = 10.0;

const MOST_PASSES: usize = 4;

/// Lets the pieces of a sheet fall towards its lower left corner, and keeps that if they then share more.
pub fn settle(table: &mut Worktable, sheet: usize, effort: &Effort) {
    let (before, gain) = (table.sheets[sheet].clone(), table.gain);
    let height = |candidate: &Candidate| candidate.bounds.center().x + candidate.bounds.center().y;
    for _ in 0..MOST_PASSES {
        let mut order: Vec<Body> = table.sheets[sheet].iter().filter(|body| body.is_loose()).cloned().collect();
        order.sort_by(|a, b| (a.bounds.x0 + a.bounds.y0).total_cmp(&(b.bounds.x0 + b.bounds.y0)));
        let mut has_moved = false;
        for body in order {
            if effort.is_spent(table) {
                break;
            }
            table.lift(sheet, body.id);
            let reach = body.bounds.size().max_side();
            let area = body.bounds.inflate(reach, reach);
            let is_slight = |turn: f64| (turn + MOST_TURN).rem_euclid(360.0) <= 2.0 * MOST_TURN;
            let pose = body.at.pose;
            let squared = (table.forms.squared(&body))
                .filter(|form| form.pose.mirrored == pose.mirrored && is_slight(form.pose.angle - pose.angle));
            // Lying square is worth more than lying low.
            let fallen = squared.map(|form| body.posed(form)).chain([body.clone()]).find_map(|posed| {
                let (_, shift) = table
                    .best_move(sheet, std::slice::from_ref(&posed), area, f64::MIN, |candidate| -height(candidate))?;
                Some(posed.moved(shift))
            });
            let fallen = fallen.unwrap_or_else(|| body.clone());
            has_moved |= fallen.bounds.center().distance(body.bounds.center()) > LEAST_GAIN;
            table.put(sheet, fallen);
        }
        if !has_moved {
            break;
        }
    }
    if table.gain < gain + LEAST_GAIN {
        (table.sheets[sheet], table.gain) = (before, gain);
    }
}

/// Moves each cluster of a sheet, as a whole, to where it shares most with the others.
pub fn join_clusters(table: &mut Worktable, sheet: usize, effort: &Effort) {
    for _ in 0..MOST_PASSES {
        let gain = table.gain;
        let (ids, mut seen): (Vec<usize>, _) =
            (table.sheets[sheet].iter().map(|body| body.id).collect(), HashSet::new());
        for id in ids {
            if effort.is_spent(table) {
                return;
            }
            if seen.contains(&id) {
                continue;
            }
            let cluster = cluster_of(table, sheet, id);
            seen.extend(cluster.iter().map(|body| body.id));
            let is_free = cluster.iter().all(|body| !body.at.locked) && cluster.iter().any(Body::is_loose);
            if is_free && cluster.len() < table.sheets[sheet].len() {
                slide(table, sheet, &cluster);
            }
        }
        if table.gain < gain + LEAST_GAIN {
            return;
        }
    }
}

/// The bodies that are joined to one by shared edges, with whatever lies in their holes.
fn cluster_of(table: &Worktable, sheet: usize, id: usize) -> Vec<Body> {
    let mut cluster = Vec::from_iter(table.sheets[sheet].iter().find(|body| body.id == id).cloned());
    let (mut members, mut done) = (HashSet::from([id]), 0);
    while let Some(body) = cluster.get(done).cloned() {
        let is_joined =
            |other: &&Body| body.bounds.contains_rect(other.bounds) || table.shared(&body, Vec2::ZERO, other) > 0.0;
        let joined = table.near(sheet, body.bounds, table.job.draft().kerf).filter(is_joined);
        cluster.extend(joined.filter(|other| members.insert(other.id)).cloned());
        done += 1;
    }
    cluster
}

fn slide(table: &mut Worktable, sheet: usize, cluster: &[Body]) {
    let gain = table.gain;
    let lift = |table: &mut Worktable| cluster.iter().for_each(|body| drop(table.lift(sheet, body.id)));
    let put = |table: &mut Worktable, shift: Vec2| cluster.iter().for_each(|body| table.put(sheet, body.moved(shift)));
    lift(table);
    let reach = cluster.iter().map(|body| body.bounds.size().max_side()).fold(0.0, f64::max);
    let area = cluster.iter().fold(cluster[0].bounds, |area, body| area.union(body.bounds)).inflate(reach, reach);
    if let Some((_, shift)) = table.best_move(sheet, cluster, area, 0.0, |candidate| candidate.shared) {
        put(table, shift);
        if table.gain >= gain + LEAST_GAIN {
            return;
        }
        lift(table);
    }
    put(table, Vec2::ZERO);
}
