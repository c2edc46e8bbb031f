//! Finds room inside a piece for its name.

use super::text::{one_line, shortened};
use crate::geometry::{Affine, Point, Polygon, Ring, Vec2, nearest_on_segment, rotation};
use crate::model::{Piece, Role, Text};

/// The advance of one letter, in heights of a capital.
pub const LETTER_WIDTH: f64 = 0.83;

const MOST_LETTERS: usize = 60;

/// Lines across a piece on which a centre is sought.
const SCANLINES: u32 = 15;

/// A name that lies wholly on its piece, in the piece's own coordinates.
pub struct Label {
    content: String,
    /// Inside the piece and clear of its edges.
    pub centre: Point,
    along: Vec2,
    height: f64,
}

impl Label {
    /// As large as fits, along x or y, and where it can be, clear of the piece's marks and text.
    pub fn fitted(piece: &Piece) -> Self {
        let (content, clutter) = (shortened(&one_line(&piece.caption()), MOST_LETTERS), clutter(piece));
        let aspect = (LETTER_WIDTH * content.chars().count() as f64).max(1.0);
        // Squeezed along the baseline the text is a square, which fits wherever its disc does.
        let [level, upright] = [0.0, 90.0].map(|degrees: f64| {
            let squeeze = Affine::scale_non_uniform(1.0 / aspect, 1.0) * rotation(-degrees);
            let clutter: Vec<_> = clutter.iter().map(|&(a, b)| (squeeze * a, squeeze * b)).collect();
            let (centre, radius) = roomiest(&piece.shape.transformed(squeeze), &clutter);
            (squeeze.inverse() * centre, Vec2::from_angle(degrees.to_radians()), 1.2 * radius)
        });
        let (centre, along, height) = if upright.2 > 1.05 * level.2 { upright } else { level };
        Self { content, centre, along, height }
    }

    /// The label of a placed copy: no taller than `tallest`, never mirrored or upside down.
    pub fn placed(&self, transform: Affine, tallest: f64) -> Text {
        let centre = transform * self.centre;
        let turned = transform * (self.centre + self.along) - centre;
        let along = if turned.x + 1e-4 * turned.y < 0.0 { -turned } else { turned };
        let height = self.height.min(tallest);
        let length = LETTER_WIDTH * height * self.content.chars().count() as f64;
        let at = centre - along * (length / 2.0) - along.turn_90() * (height / 2.0);
        Text::new(&self.content, at, height, along.atan2().to_degrees())
    }
}

/// Rough lines along what is already drawn on a piece.
fn clutter(piece: &Piece) -> Vec<(Point, Point)> {
    let tolerance = piece.shape.bounds().size().max_side() / 100.0;
    let mut lines = Vec::new();
    for stroke in piece.artwork.strokes.iter().filter(|stroke| stroke.role < Role::Hole) {
        lines.extend(stroke.curve.flattened(tolerance).windows(2).map(|pair| (pair[0], pair[1])));
    }
    for text in &piece.artwork.texts {
        let along = Vec2::from_angle(text.angle.to_radians()) * text.height;
        let length = along * (LETTER_WIDTH * text.content.chars().count() as f64);
        lines.extend([text.at, text.at + along.turn_90()].map(|start| (start, start + length)));
    }
    lines
}

fn distance_to(point: Point, lines: impl Iterator<Item = (Point, Point)>) -> f64 {
    lines.map(|(a, b)| point.distance_squared(nearest_on_segment(point, a, b))).fold(f64::INFINITY, f64::min).sqrt()
}

/// The centre and radius of a large disc inside the shape.
fn roomiest(shape: &Polygon, clutter: &[(Point, Point)]) -> (Point, f64) {
    let bounds = shape.bounds();
    let edges = || shape.rings().flat_map(Ring::edges);
    let widest_on = |line: u32| {
        let y = bounds.y0 + bounds.height() * (f64::from(line) + 0.5) / f64::from(SCANLINES);
        let crossing = edges().filter(|(a, b)| (a.y <= y) != (b.y <= y));
        let mut xs: Vec<f64> = crossing.map(|(a, b)| a.x + (y - a.y) / (b.y - a.y) * (b.x - a.x)).collect();
        xs.sort_by(f64::total_cmp);
        let span = xs.chunks_exact(2).max_by(|p, q| (p[1] - p[0]).total_cmp(&(q[1] - q[0])))?;
        Some(Point::new((span[0] + span[1]) / 2.0, y))
    };
    let with_room = |centre: Point| {
        let room = distance_to(centre, edges());
        // On a crowded piece it is better to cross a mark than to be too small to read.
        (centre, distance_to(centre, clutter.iter().copied()).clamp(room / 3.0, room))
    };
    let merit = |&(centre, room): &(Point, f64)| room * (1.0 - (centre.y - bounds.center().y).abs() / bounds.height());
    let discs = (0..SCANLINES).filter_map(widest_on).map(with_room);
    discs.max_by(|p, q| merit(p).total_cmp(&merit(q))).unwrap_or((bounds.center(), 0.0))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Rect;

    #[test]
    fn a_label_stays_on_a_frame_and_reads_upright_in_every_pose() {
        let hole = Ring::rectangle(Rect::new(10.0, 4.0, 96.0, 56.0));
        let frame = Polygon::new(Ring::rectangle(Rect::new(0.0, 0.0, 100.0, 60.0)), [hole]);
        let label = Label::fitted(&Piece::new("frame", frame.clone()));
        for pose in [0.0, 90.0, 200.0, 270.0].map(rotation).into_iter().flat_map(|turn| [turn, turn * Affine::FLIP_X]) {
            let text = label.placed(pose, 50.0);
            assert!(text.height > 3.0 && text.angle > -90.0 && text.angle < 90.001, "{text:?}");
            let along = Vec2::from_angle(text.angle.to_radians()) * text.height;
            let (length, up) = (along * 5.0 * LETTER_WIDTH, along.turn_90());
            for corner in [Vec2::ZERO, length, up, length + up] {
                assert!(frame.transformed(pose).contains(text.at + corner));
            }
        }
    }
}
