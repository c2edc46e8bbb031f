//! Puts doubts to the user, as warnings or as a refusal.

use super::decode::Photo;
use super::doubts::{self, Cause, Doubt};
use super::scale::{self, Bearing};
use crate::geometry::Rect;
use crate::{Error, Result};

/// Of each cause, no more places than this are named.
const MOST_PLACES: usize = 3;

/// Words the doubts that matter, and drops the rest. Refuses if the hide's width was `measured`, between false ends.
pub fn tell(doubts: &mut Vec<Doubt>, photo: &Photo, measured: Option<Rect>, area: f64) -> Result<Vec<String>> {
    let bearing = |doubt: &Doubt| measured.map_or(Bearing::None, |extent| scale::bearing(doubt, extent));
    if let Some(doubt) = doubts.iter().find(|doubt| bearing(doubt) == Bearing::Certain) {
        // Glare can cut off an end as a ruler does.
        let reach = doubt.place.size().max_side() / 2.0;
        let is_glare =
            |other: &&Doubt| other.cause == Cause::Glare && other.place.inflate(reach, reach).overlaps(doubt.place);
        let doubt = doubts.iter().find(is_glare).unwrap_or(doubt);
        let problem = format!("{}, so the width that `hide=` gives cannot be measured", doubt.cause.problem());
        let remedy = format!("{}, or give --scale table=LENGTHxWIDTH", doubt.cause.remedy());
        return Err(Error::new(problem, remedy).at(name_of(photo, doubt.place)));
    }
    doubts.iter_mut().filter(|doubt| bearing(doubt) == Bearing::Possible).for_each(|doubt| doubt.loss = None);
    doubts::keep_notable(doubts, area);
    doubts.sort_by(|a, b| b.place.area().total_cmp(&a.place.area()));
    let mut problems: Vec<&str> = doubts.iter().map(|doubt| doubt.cause.problem()).collect();
    problems.sort_unstable();
    problems.dedup();
    let warning = |problem: &str| {
        let alike: Vec<&Doubt> = doubts.iter().filter(|doubt| doubt.cause.problem() == problem).collect();
        let mut places: Vec<String> = alike.iter().take(MOST_PLACES).map(|doubt| name_of(photo, doubt.place)).collect();
        places.extend((alike.len() > MOST_PLACES).then(|| "elsewhere".into()));
        let outcome = match alike.iter().any(|doubt| bearing(doubt) == Bearing::Possible) {
            true => "if the hide's end is hidden there, `hide=` makes all of it too large",
            false if alike[0].cause.is_left_out() => "that part is not used",
            false => "the outline may be wrong there",
        };
        format!("{}: {problem}; {outcome}; {}", places.join(" and "), alike[0].cause.remedy())
    };
    Ok(problems.into_iter().map(warning).collect())
}

/// As in `at the top right, near pixel (1310, 240)`.
fn name_of(photo: &Photo, place: Rect) -> String {
    let (width, height) = (f64::from(photo.image.width()), f64::from(photo.image.height()));
    if place.width() > width / 3.0 && place.height() > height / 3.0 {
        return "over much of the photo".into();
    }
    let centre = place.center();
    let third = |share: f64| ((3.0 * share) as usize).min(2);
    let part = [
        ["at the top left", "at the top", "at the top right"],
        ["at the left", "in the middle", "at the right"],
        ["at the bottom left", "at the bottom", "at the bottom right"],
    ][third(centre.y / height)][third(centre.x / width)];
    format!("{part}, near pixel ({:.0}, {:.0})", centre.x * photo.reduction, centre.y * photo.reduction)
}
