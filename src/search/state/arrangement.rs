//! Where every piece is on the grid, overlapping or not, and the way to and from a layout.

use crate::geometry::Vec2;
use crate::model::{Placement, Score, Sheet, Tally};
use crate::search::space::Space;
use crate::search::space::container::{Held, Obstacle};
use crate::search::space::grid_part::Posed;
use crate::search::space::shape::GridShape;

/// One copy of a part, by the low corner of its bounds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Place {
    pub part: u32,
    pub pose: u32,
    pub bin: u32,
    pub x: i32,
    pub y: i32,
}

impl Place {
    #[inline]
    pub fn posed<'s>(self, space: &'s Space) -> &'s Posed {
        space.grid_part(self.part as usize).posed(self.pose as usize)
    }

    /// In another pose, with its pivot where it was.
    pub fn in_pose(self, pose: usize, space: &Space) -> Self {
        Self { pose: pose as u32, ..self }.centred_on(self, space)
    }

    /// Moved so that its pivot lies on that of `other`.
    pub fn centred_on(self, other: Self, space: &Space) -> Self {
        let (own, theirs) = (self.posed(space).pivot, other.posed(space).pivot);
        Self { bin: other.bin, x: other.x + theirs.0 - own.0, y: other.y + theirs.1 - own.1, ..self }
    }

    /// The column at which its true outline ends.
    pub fn right_end(self, space: &Space) -> f64 {
        f64::from(self.x) + self.posed(space).size.x
    }
}

/// An obstacle or a held piece, where it lies.
pub struct Fixture<'a> {
    pub shape: &'a GridShape,
    pub bin: u32,
    pub x: i32,
    pub y: i32,
    /// An obstacle stands in the way of this grade of piece alone.
    pub only_for: Option<u32>,
}

#[derive(Debug, Clone, PartialEq, Default)]
pub struct Arrangement {
    /// The container of each sheet in use. Locked sheets come first.
    pub bins: Vec<usize>,
    /// The columns of the last bin that pieces may use.
    pub length: f64,
    /// Locked and unplaced copies have none.
    pub places: Vec<Place>,
}

impl Arrangement {
    /// The nearest arrangement to a layout. Rounding to the grid may make pieces overlap a little.
    pub fn of(sheets: &[Sheet], space: &Space) -> Self {
        let bins = sheets.iter().enumerate().map(|(number, sheet)| space.domain.container_of(number, sheet.stock));
        let length =
            space.domain.ends.as_ref().map_or(f64::INFINITY, |ends| (ends.length / space.grid.column()).round());
        let mut arrangement = Self { bins: bins.collect(), length, ..Self::default() };
        for (bin, (sheet, parts)) in sheets.iter().zip(space.problem().parts_placed(sheets)).enumerate() {
            for (placement, part) in sheet.placements.iter().zip(parts) {
                let Some(part) = part.filter(|&part| space.fits(part)) else { continue };
                let grid_part = space.grid_part(part);
                let pose = grid_part.nearest_pose(placement.pose);
                let corner =
                    placement.offset + grid_part.posed(pose).corner - space.containers[arrangement.bins[bin]].corner;
                let at = space.grid.cells(corner).round();
                let place =
                    Place { part: part as u32, pose: pose as u32, bin: bin as u32, x: at.x as i32, y: at.y as i32 };
                arrangement.places.extend(arrangement.inside(place, space));
            }
        }
        arrangement.trim(space);
        arrangement
    }

    pub fn sheets(&self, space: &Space) -> Vec<Sheet> {
        let mut sheets = space.problem().job.locked().to_vec();
        let opened = self.bins[sheets.len()..].iter();
        sheets.extend(
            opened.map(|&container| Sheet { stock: space.containers[container].stock, placements: Vec::new() }),
        );
        for place in &self.places {
            let corner =
                space.containers[self.bins[place.bin as usize]].corner + space.grid.millimetres(place.x, place.y);
            sheets[place.bin as usize].placements.push(Placement {
                piece: space.problem().parts[place.part as usize].piece,
                pose: space.grid_part(place.part as usize).poses[place.pose as usize],
                offset: corner - place.posed(space).corner,
                locked: false,
            });
        }
        sheets
    }

    /// Comparable among arrangements of one space.
    pub fn score(&self, space: &Space) -> Score {
        let problem = space.problem();
        let copy = |place: &Place| {
            (
                problem.parts[place.part as usize].piece,
                space.grid_part(place.part as usize).poses[place.pose as usize].mirrored,
            )
        };
        let locked = problem.job.locked().iter().flat_map(|sheet| &sheet.placements);
        let copies = self.places.iter().map(copy).chain(locked.map(|at| (at.piece, at.pose.mirrored)));
        let stocks = self.bins.iter().map(|&container| space.containers[container].stock);
        Score::new(&problem.job, &Tally::new(&problem.job, copies), stocks, self.length)
    }

    /// The grown area of the pieces in each bin.
    pub fn areas(&self, space: &Space) -> Vec<f64> {
        let mut areas = vec![0.0; self.bins.len()];
        self.places
            .iter()
            .for_each(|place| areas[place.bin as usize] += space.problem().parts[place.part as usize].area);
        areas
    }

    /// The share of the bins that the pieces fill, the last counted only as far as it is used.
    pub fn density(&self, space: &Space) -> f64 {
        let room = |(bin, &container): (u32, &usize)| {
            space.domain.containers[container].area * self.size_of(bin, space).x / space.containers[container].size.x
        };
        self.areas(space).iter().sum::<f64>() / (0..).zip(&self.bins).map(room).sum::<f64>()
    }

    /// A length that the last bin cannot go below. A step that stops here can find a perfect fit.
    pub fn least_length(&self, space: &Space) -> f64 {
        let Some((&last, full)) = self.bins.split_last() else { return 0.0 };
        let containers = &space.domain.containers;
        let area = self.areas(space).iter().sum::<f64>()
            - full.iter().map(|&container| containers[container].area).sum::<f64>();
        let by_area = (area / containers[last].bounds.height() / space.grid.column()).max(0.0);
        let by_ends = space.domain.ends.as_ref().map_or(0.0, |ends| ends.least_length() / space.grid.column());
        // With other bins to go to, no piece has to fit this one.
        let staying = self.places.iter().filter(|_| full.is_empty());
        staying.map(|place| space.grid_part(place.part as usize).least_length).fold(by_area.max(by_ends), f64::max)
    }

    /// Whether a piece should move along as the length changes. One that was fitted round
    /// obstacles is better left where it is.
    pub fn can_shift(&self, place: Place, space: &Space) -> bool {
        place.bin == self.last_bin() && space.containers[self.bins[place.bin as usize]].obstacles.is_empty()
    }

    /// Every body that does not move, bin by bin.
    pub fn fixtures<'s>(&self, space: &'s Space) -> impl Iterator<Item = Fixture<'s>> {
        let far_line = self.length.ceil() as i32;
        (0..).zip(&self.bins).flat_map(move |(bin, &container)| {
            let obstacles = space.containers[container].obstacles.iter().map(move |obstacle| {
                let Obstacle { ref shape, x, y, grade } = *obstacle;
                Fixture { shape, bin, x, y, only_for: Some(grade as u32) }
            });
            obstacles.chain(space.held.iter().map(move |&Held { ref shape, x, y, is_far }| Fixture {
                shape,
                bin,
                x: if is_far { far_line + x } else { x },
                y,
                only_for: None,
            }))
        })
    }

    pub fn last_bin(&self) -> u32 {
        self.bins.len().saturating_sub(1) as u32
    }

    /// The columns and rows of a bin that pieces may use.
    #[inline]
    pub fn size_of(&self, bin: u32, space: &Space) -> Vec2 {
        let size = space.containers[self.bins[bin as usize]].size;
        Vec2::new(if bin == self.last_bin() { self.length.min(size.x) } else { size.x }, size.y)
    }

    /// The greatest x and y at which a posed piece lies within a bin; `None` if it is too big.
    #[inline]
    pub fn reach(&self, bin: u32, posed: &Posed, space: &Space) -> Option<(i32, i32)> {
        posed.reach_in(self.size_of(bin, space))
    }

    /// The nearest place that lies within its bin, and on its tracks.
    #[inline]
    pub fn inside(&self, place: Place, space: &Space) -> Option<Place> {
        let posed = place.posed(space);
        let (x, y) = self.reach(place.bin, posed, space)?;
        Some(Place { x: posed.tracks[0].snap(place.x, x), y: posed.tracks[1].snap(place.y, y), ..place })
    }

    /// Drops empty bins, and cuts the length back to the last piece. A stretch of roll ends at its far line.
    pub fn trim(&mut self, space: &Space) {
        let locked = space.problem().job.locked().len();
        let mut used: Vec<bool> = (0..self.bins.len()).map(|bin| bin < locked).collect();
        self.places.iter().for_each(|place| used[place.bin as usize] = true);
        if used.contains(&false) {
            self.keep_bins(&(0..used.len()).filter(|&bin| used[bin]).collect::<Vec<_>>());
        }
        if space.domain.ends.is_some() {
            return self.length = self.length.ceil();
        }
        let on_last = self.places.iter().filter(|place| place.bin == self.last_bin());
        self.length = on_last.map(|place| place.right_end(space)).fold(0.0, f64::max);
    }

    /// Moves the bin that holds least to the end, where the search will try to empty it.
    pub fn put_emptiest_last(&mut self, space: &Space) {
        let areas = self.areas(space);
        let mut order: Vec<usize> = (0..self.bins.len()).collect();
        order[space.problem().job.locked().len()..].sort_by(|&a, &b| areas[b].total_cmp(&areas[a]));
        self.keep_bins(&order);
        self.trim(space);
    }

    /// Keeps just these bins, in this order. The pieces of any other land in the first.
    pub fn keep_bins(&mut self, order: &[usize]) {
        let mut renumbered = vec![0; self.bins.len()];
        for (new, &old) in (0..).zip(order) {
            renumbered[old] = new;
        }
        self.places.iter_mut().for_each(|place| place.bin = renumbered[place.bin as usize]);
        self.bins = order.iter().map(|&old| self.bins[old]).collect();
    }
}
