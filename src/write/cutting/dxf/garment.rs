//! Garment DXF in the narrow form that Gerber's reader takes: R12 in ASCII, with an empty header, no tables, and no
//! blocks but those of the pieces. Each placed copy is a block of its own, drawn where it lies on the marker.

use std::collections::{HashMap, HashSet};
use std::time::SystemTime;

use super::groups::GroupWriter;
use super::piece_block::{BOUNDARY, BlockWriter, TOLERANCE, fields};
use crate::geometry::{Point, Vec2};
use crate::model::{Piece, Sheet, Text};
use crate::write::Options;
use crate::write::cutting::legend::Legend;
use crate::write::cutting::{Dialect, DxfVersion, Planner, Unit};
use crate::write::text::{Decimal, ascii, shortened};

const MOST_LETTERS_IN_A_NAME: usize = 44;

/// R12 allows 31, and a number follows.
const MOST_LETTERS_IN_A_BLOCK: usize = 24;

pub fn render(planner: &Planner, sheet: Option<&Sheet>, legend: &Legend, options: &Options) -> Vec<u8> {
    let (pieces, unit) = (planner.layout().job().pieces(), options.dialect.unit);
    let placements = sheet.map_or(&[][..], |sheet| &sheet.placements);
    let names = distinct_names(placements.iter().map(|at| &pieces[at.piece]));
    let blocks: Vec<String> = (1..).zip(&names).map(|(number, name)| block_name(name, number)).collect();
    let mut groups = GroupWriter::new(Dialect { dxf_version: DxfVersion::R12, unit });
    groups.section("HEADER", |_| {});
    groups.section("BLOCKS", |groups| {
        for ((at, name), block) in placements.iter().zip(&names).zip(&blocks) {
            groups.put(0, "BLOCK").put(8, 0).put(2, block).put(70, 64).flat_point(10, Point::ZERO);
            let label = planner.label(at);
            let mut block = BlockWriter { groups, piece: &pieces[at.piece], transform: at.transform() };
            block.piece_text(name, &label, planner.has_labels(options));
            block.lines(at, &label);
            groups.put(0, "ENDBLK").put(8, 0);
        }
    });
    groups.section("ENTITIES", |groups| {
        for block in &blocks {
            groups.put(0, "INSERT").put(8, BOUNDARY).put(2, block).flat_point(10, Point::ZERO);
        }
        let size = placements.iter().find_map(|at| pieces[at.piece].tailoring.size.clone());
        let length = |millimetres: f64| Some(Decimal(millimetres / unit.millimetres(), 3).to_string());
        let (date, time) = date_and_time(SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs());
        let style_text = [
            ("Style Name", Some(legend.style.clone())),
            ("Creation Date", Some(date)),
            ("Creation Time", Some(time)),
            ("Author", Some(concat!("hornero;hornero;", env!("CARGO_PKG_VERSION")).into())),
            ("Sample Size", size),
            ("Units", Some(if unit == Unit::Inch { "ENGLISH" } else { "METRIC" }.into())),
            ("Curve Tolerance", length(TOLERANCE)),
            ("ASTM/D13 Proposal 1 Version", Some("D 6673-04".into())),
            ("Marker Length", length(legend.bounds.width())),
            ("Marker Width", length(legend.bounds.height())),
        ];
        fields(groups, style_text, Text::new("", legend.bounds.origin() - Vec2::new(0.0, 20.0), 5.0, 0.0));
    });
    groups.put(0, "EOF");
    groups.out.into_bytes()
}

/// A pattern program takes blocks of one name for the sizes of one piece, and keeps one of each.
fn distinct_names<'a>(copies: impl Iterator<Item = &'a Piece>) -> Vec<String> {
    let (mut taken, mut counts) = (HashSet::new(), HashMap::<String, usize>::new());
    let name = |piece: &Piece| {
        let base = shortened(ascii(piece.name_without_size()).trim(), MOST_LETTERS_IN_A_NAME);
        let (count, mut name) = (counts.entry(base.to_lowercase()).or_insert(1), base.clone());
        while name.is_empty() || !taken.insert(name.to_lowercase()) {
            *count += 1;
            name = format!("{base}-{count}");
        }
        name
    };
    copies.map(name).collect()
}

fn block_name(name: &str, number: usize) -> String {
    let allowed = |letter: char| if letter.is_ascii_alphanumeric() { letter.to_ascii_uppercase() } else { '_' };
    format!("{}_{number}", name.chars().take(MOST_LETTERS_IN_A_BLOCK).map(allowed).collect::<String>())
}

/// Of seconds since 1970, as `dd-mm-yyyy` and `hh:mm` in UTC.
fn date_and_time(seconds: u64) -> (String, String) {
    let (mut day, mut month, mut year) = (seconds / 86_400, 1, 1970_u64);
    loop {
        let is_leap = year.is_multiple_of(4) && (!year.is_multiple_of(100) || year.is_multiple_of(400));
        let days = match month {
            2 => 28 + u64::from(is_leap),
            4 | 6 | 9 | 11 => 30,
            _ => 31,
        };
        if day < days {
            let time = format!("{:02}:{:02}", seconds / 3600 % 24, seconds / 60 % 60);
            return (format!("{:02}-{month:02}-{year}", day + 1), time);
        }
        (day, year, month) = (day - days, year + month / 12, month % 12 + 1);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dates_know_the_leap_years() {
        assert_eq!(date_and_time(0), ("01-01-1970".into(), "00:00".into()));
        assert_eq!(date_and_time(1_709_251_140), ("29-02-2024".into(), "23:59".into()));
        assert_eq!(date_and_time(1_767_225_600).0, "01-01-2026");
    }
}
