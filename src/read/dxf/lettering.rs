//! TEXT, ATTRIB and MTEXT, as lines of words with a font and an anchor.

use super::groups::Record;
use super::strings;
use crate::Result;
use crate::geometry::Vec2;
use crate::model::{Anchor, Setting, Text};

/// The pitch of lines, and the depth of letters below the baseline, in text heights.
const LINE_PITCH: f64 = 5.0 / 3.0;
const DESCENT: f64 = 1.0 / 3.0;

pub fn text(record: &Record, font: Setting) -> Result<Text> {
    let content = strings::plain_text(record.text(1).unwrap_or_default());
    let (height, angle) = (record.number_or(40, 1.0)?.abs(), record.number_or(50, 0.0)?);
    let (across, up) = (record.integer(72)?, record.integer(if record.kind == "TEXT" { 73 } else { 74 })?);
    let anchor = match across {
        1 | 4 => Anchor::Middle,
        2 => Anchor::End,
        _ => Anchor::Start,
    };
    let stretch = record.number(41)?.filter(|&stretch| stretch > 0.0).unwrap_or(1.0);
    let italic = font.italic || record.number_or(51, 0.0)? != 0.0;
    let setting = Setting { stretch, italic, anchor, ..font }.measuring(&content);
    let left = record.point(10)?;
    let second = record.number(11)?.map(|_| record.point(11)).transpose()?;
    let mut text = Text::new(content, second.filter(|_| (across, up) != (0, 0)).unwrap_or(left), height, angle);
    let span = (text.at - left) / height;
    if matches!(across, 3 | 5) && span.hypot().is_normal() && setting.length > 0.0 {
        // It is fitted between the two points.
        let stretch = stretch * span.hypot() / setting.length;
        let setting = Some(Setting { stretch, length: span.hypot(), ..setting });
        return Ok(Text { at: left, angle: span.atan2().to_degrees(), setting, ..text });
    }
    // CAD programs work out the left end of justified text. Simple writers put anything there.
    let length = span.dot(Vec2::from_angle(angle.to_radians())) / anchor.share();
    let length = if (0.5..2.0).contains(&(length / setting.length)) { length } else { setting.length };
    text.setting = Some(Setting { length, ..setting });
    let above = match (across, up) {
        (4, _) | (_, 2) => 0.5,
        (_, 1) => -DESCENT,
        (_, 3) => 1.0,
        _ => 0.0,
    };
    Ok(anchored(text, anchor, above))
}

pub fn paragraphs(record: &Record, font: Setting) -> Result<Vec<Text>> {
    let parts = [3, 1].into_iter().flat_map(|code| record.groups.iter().filter(move |group| group.code == code));
    let raw: String = parts.map(|group| group.text()).collect();
    let (lines, font) = (strings::paragraphs(&raw), opening_font(&raw).unwrap_or(font));
    let (at, height, direction) = (record.point(10)?, record.number_or(40, 1.0)?.abs(), record.point(11)?.to_vec2());
    let angle = if direction == Vec2::ZERO { record.number_or(50, 0.0)? } else { direction.atan2().to_degrees() };
    let attachment = record.integer(71)?.clamp(1, 9) as usize - 1;
    let anchor = [Anchor::Start, Anchor::Middle, Anchor::End][attachment % 3];
    let pitch = LINE_PITCH * record.number_or(44, 1.0)?.clamp(0.25, 4.0);
    let above = (1.0 + pitch * (lines.len() - 1) as f64) * (attachment / 3) as f64 / 2.0;
    let line = |(row, content): (usize, String)| {
        let setting = Some(Setting { anchor, ..font.clone() }.measuring(&content));
        anchored(Text { setting, ..Text::new(content, at, height, angle) }, anchor, 1.0 + pitch * row as f64 - above)
    };
    Ok(lines.into_iter().enumerate().map(line).collect())
}

/// The font that an MTEXT sets before its first letter, as in `{\fArial|b1|i0;`.
fn opening_font(raw: &str) -> Option<Setting> {
    let (before, rest) = raw.split_once("\\f").or(raw.split_once("\\F"))?;
    let terms: Vec<&str> = rest.split_once(';')?.0.split('|').collect();
    (strings::paragraphs(before).concat().is_empty() && !terms[0].is_empty()).then(|| Setting {
        font: Some(strings::short_name(terms[0])),
        bold: terms.contains(&"b1"),
        italic: terms.contains(&"i1"),
        ..Setting::default()
    })
}

/// Moves a text so that its old position is at its anchor, and this many heights above its baseline.
fn anchored(text: Text, anchor: Anchor, above: f64) -> Text {
    let up = Vec2::from_angle(text.angle.to_radians()).turn_90() * text.height;
    Text { at: text.at - text.baseline() * anchor.share() - up * above, ..text }
}
