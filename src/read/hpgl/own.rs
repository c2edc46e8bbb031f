//! hornero's own plots. They carry no comment, which some cutters choke on, so they are known by their manner.

use crate::read::drawing::Drawing;

/// Whether every line is one that the writer writes, with the pens in the order in which it takes them.
pub fn is_our_own(bytes: &[u8]) -> bool {
    let Ok(text) = std::str::from_utf8(bytes) else { return false };
    let mut lines = text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with("PS"));
    let ends = [lines.next(), lines.next(), lines.next_back(), lines.next_back()];
    if ends != ["IN;", "PA;", "SP0;", "PU;"].map(Some) {
        return false;
    }
    let is_point =
        |numbers: &str| numbers.split_once(',').is_some_and(|(x, y)| [x, y].iter().all(|n| n.parse::<u64>().is_ok()));
    let (mut pen, mut has_drawn) = ("", false);
    while let Some(line) = lines.next() {
        let Some((command, rest)) = line.strip_suffix(';').and_then(|line| line.split_at_checked(2)) else {
            return false;
        };
        let is_usual = match (command, rest) {
            // Labels come first, the material's outline is the first line, and cuts come last.
            ("PU", "") => {
                let (next, is_usual) = match lines.next() {
                    Some("SP1;") => ("1", true),
                    Some("SP2;") => ("2", true),
                    Some("SP3;") => ("3", pen.is_empty()),
                    Some("SP4;") => ("4", !has_drawn),
                    _ => return false,
                };
                std::mem::replace(&mut pen, next) != "1" && is_usual
            }
            ("PU", point) => !pen.is_empty() && is_point(point),
            ("PD", point) => {
                has_drawn = true;
                !matches!(pen, "" | "3") && is_point(point)
            }
            ("DI" | "SI" | "LB", _) => matches!(pen, "2" | "3"),
            _ => false,
        };
        if !is_usual {
            return false;
        }
    }
    matches!(pen, "" | "1")
}

pub fn name_our_pens(drawing: &mut Drawing) {
    let curves = drawing.curves.iter_mut().chain(&mut drawing.points).map(|drawn| &mut drawn.style);
    for style in curves.chain(drawing.texts.iter_mut().map(|text| &mut text.style)) {
        let names = [("pen 1", "CUT"), ("pen 2", "MARK"), ("pen 3", "LABEL"), ("pen 4", "SHEET")];
        if let Some((_, name)) = names.into_iter().find(|&(pen, _)| style.layer.as_deref() == Some(pen)) {
            style.layer = Some(name.into());
        }
    }
}
