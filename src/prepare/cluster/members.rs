//! A host with its guests, and the one piece that stands for them.

use crate::geometry::{Point, Polygon, Region, Ring, Vec2};
use crate::model::{Mirroring, Piece, Placement, Pose, Rotations};
use crate::prepare::snug::Edges;

/// At most so many turns of a guest against its host are tried.
const MOST_TURNS: usize = 72;

/// The width of the bridge that joins a guest to its host, in hairs.
const BRIDGE: f64 = 100.0;

#[derive(Clone)]
pub struct Cluster {
    /// The host, which is neither turned nor moved, and then its guests.
    pub members: Vec<Placement>,
    /// Those at which every member lies as it may; `None` for any.
    angles: Option<Vec<f64>>,
}

impl Cluster {
    pub fn new(pieces: &[Piece], host: usize, mirrored: bool) -> Self {
        let host_at = Placement { piece: host, pose: Pose { mirrored, angle: 0.0 }, offset: Vec2::ZERO, locked: false };
        Self { members: vec![host_at], angles: pieces[host].angles_of_hand(mirrored) }
    }

    /// The turns against the host to try a guest at, in tiers; `None` for any. Those of the first
    /// tier leave the host square.
    pub fn turns_for(&self, guest: &Piece, mirrored: bool) -> Vec<Option<Vec<f64>>> {
        let Some(own) = guest.angles_of_hand(mirrored) else { return vec![None] };
        let Some(angles) = &self.angles else { return vec![Some(own), None] };
        let mut turns = Vec::new();
        for turn in angles.iter().flat_map(|angle| own.iter().map(move |own| (own - angle).rem_euclid(360.0))) {
            if turns.len() == MOST_TURNS {
                break;
            }
            turns.extend(turns.iter().all(|known: &f64| (known - turn).abs() > 1e-7).then_some(turn));
        }
        vec![Some(turns)]
    }

    pub fn add(&mut self, guest: &Piece, at: Placement) {
        let Pose { mirrored, angle: turn } = at.pose;
        match &mut self.angles {
            Some(angles) => angles.retain(|angle| guest.allows(Pose { mirrored, angle: angle + turn })),
            None => self.angles = guest.angles_of_hand(mirrored).map(|own| own.iter().map(|own| own - turn).collect()),
        }
        self.members.push(at);
    }

    /// Whether its mirror image, too, keeps every member's rules.
    pub fn may_mirror(&self, pieces: &[Piece]) -> bool {
        let extra_turn = pieces[self.members[0].piece].extra_turn(true);
        self.angles.as_deref().unwrap_or(&[0.0]).iter().all(|angle| {
            let pose = Pose { mirrored: true, angle: angle + extra_turn };
            self.members.iter().all(|member| pieces[member.piece].allows(posed_within(pose, member.pose)))
        })
    }

    /// It asks what its strictest member asks. Its id is one that no file can give.
    pub fn piece(&self, pieces: &[Piece], copies: u32, with_mirror_images: bool, hair: f64) -> Piece {
        let members = || self.members.iter().map(|member| &pieces[member.piece]);
        let shapes: Vec<Polygon> =
            members().zip(&self.members).map(|(piece, at)| piece.shape.transformed(at.transform())).collect();
        let grades: Option<Vec<u32>> = members().map(|piece| piece.min_quality).collect();
        Piece {
            quantity: if with_mirror_images { 2 * copies } else { copies },
            mirroring: if with_mirror_images { Mirroring::Copies(copies) } else { Mirroring::Never },
            rotations: self
                .angles
                .clone()
                .map(|angles| Rotations::only(angles).expect("they come from a piece's list")),
            one_way: pieces[self.members[0].piece].one_way,
            priority: members().map(|piece| piece.priority).max().unwrap_or(0),
            min_quality: grades.and_then(|grades| grades.into_iter().max()),
            spacing: self.members.iter().filter_map(|member| pieces[member.piece].spacing).reduce(f64::max),
            ..Piece::new(format!("\0{}", pieces.len()), joined(shapes, hair))
        }
    }

    /// Where the members lie if the cluster lies `at`.
    pub fn members_at(&self, at: Placement) -> impl Iterator<Item = Placement> {
        self.members.iter().map(move |member| Placement {
            pose: posed_within(at.pose, member.pose),
            offset: (at.transform() * member.offset.to_point()).to_vec2(),
            ..*member
        })
    }
}

fn posed_within(outer: Pose, inner: Pose) -> Pose {
    let angle = outer.angle + if outer.mirrored { -inner.angle } else { inner.angle };
    Pose { mirrored: outer.mirrored != inner.mirrored, angle: angle.rem_euclid(360.0) % 360.0 }
}

/// One polygon that covers all the shapes and little else, since a piece must be in one.
fn joined(mut shapes: Vec<Polygon>, hair: f64) -> Polygon {
    let corners = Ring::new(shapes.iter().flat_map(|shape| shape.outline().points()).copied());
    let (hull, host) = (Polygon::new(corners.convex_hull(), []), Edges::new(shapes[0].rings()));
    let bridge = |guest: &Polygon| {
        let depths = guest.outline().points().iter().map(|&point| (point, host.depth(point)));
        let (from, (depth, inward)): (Point, _) = depths.max_by(|a, b| a.1.0.total_cmp(&b.1.0))?;
        let (along, across, to) = (inward * BRIDGE * hair, inward.turn_90() * BRIDGE * hair, from - inward * depth);
        Some(Polygon::new(
            Ring::new([from - along - across, to + along - across, to + along + across, from - along + across]),
            [],
        ))
    };
    let bridges: Vec<Polygon> = shapes[1..].iter().filter_map(bridge).collect();
    shapes.extend_from_slice(Region::union_of(&bridges).intersection(&hull.clone().into()).polygons());
    match Region::union_of(&shapes).polygons() {
        [whole] => {
            let is_open = |hole: &&Ring| hole.area() > BRIDGE * hair * hole.perimeter();
            Polygon::new(whole.outline().clone(), whole.holes().iter().filter(is_open).cloned())
        }
        _ => hull,
    }
}
