//! A DXF file, text or binary, as records of coded values.

use std::borrow::Cow;

use super::strings::StatedCodePage;
use crate::geometry::Point;
use crate::read::text::excerpt;
use crate::{Error, Result, limits};

pub const BINARY_SENTINEL: &[u8] = b"AutoCAD Binary DXF\r\n\x1a\0";

pub struct Group<'a> {
    pub code: i32,
    value: Value<'a>,
    place: FilePlace,
}

enum Value<'a> {
    Text(Cow<'a, str>),
    Number(f64),
}

#[derive(Clone, Copy)]
enum FilePlace {
    Line(u32),
    Byte(u32),
}

impl FilePlace {
    fn fault(self, problem: impl Into<String>) -> Error {
        self.locate(Error::new(problem, "export the file again"))
    }

    fn locate(self, error: Error) -> Error {
        error.at(match self {
            Self::Line(line) => format!("line {line}"),
            Self::Byte(byte) => format!("byte {byte}"),
        })
    }
}

impl Group<'_> {
    pub fn text(&self) -> &str {
        match &self.value {
            Value::Text(text) => text,
            Value::Number(_) => "",
        }
    }

    pub fn number(&self) -> Result<f64> {
        let number = match &self.value {
            Value::Number(number) => Some(*number),
            // Some exporters follow their country's decimal comma. None groups thousands.
            Value::Text(text) => text.trim().parse().or_else(|_| text.trim().replace(',', ".").parse()).ok(),
        };
        number.filter(|number| number.is_finite()).ok_or_else(|| {
            let shown = number.map_or_else(|| excerpt(self.text().trim()), |number| number.to_string());
            self.place.fault(format!("`{shown}` is not a finite number, which group {} must be", self.code))
        })
    }
}

/// An entity, a table entry or a marker: a group of code 0 and those that follow it.
pub struct Record<'a> {
    pub kind: String,
    pub groups: Vec<Group<'a>>,
    place: FilePlace,
}

impl Record<'_> {
    fn first(&self, code: i32) -> Option<&Group<'_>> {
        self.groups.iter().find(|group| group.code == code)
    }

    pub fn text(&self, code: i32) -> Option<&str> {
        self.first(code).map(Group::text)
    }

    pub fn number(&self, code: i32) -> Result<Option<f64>> {
        self.first(code).map(Group::number).transpose()
    }

    pub fn number_or(&self, code: i32, default: f64) -> Result<f64> {
        Ok(self.number(code)?.unwrap_or(default))
    }

    /// Zero if it is absent.
    pub fn integer(&self, code: i32) -> Result<i64> {
        Ok(self.number_or(code, 0.0)? as i64)
    }

    pub fn numbers(&self, code: i32) -> Result<Vec<f64>> {
        self.groups.iter().filter(|group| group.code == code).map(Group::number).collect()
    }

    /// The point whose x has this code. Its y has the code ten higher.
    pub fn point(&self, code: i32) -> Result<Point> {
        Ok(Point::new(self.number_or(code, 0.0)?, self.number_or(code + 10, 0.0)?))
    }

    pub fn points(&self, code: i32) -> Result<Vec<Point>> {
        let (xs, ys) = (self.numbers(code)?, self.numbers(code + 10)?);
        if xs.len() != ys.len() {
            return Err(self.fault("lacks a coordinate"));
        }
        Ok(xs.into_iter().zip(ys).map(Point::from).collect())
    }

    /// The points in space whose x has this code.
    pub fn places(&self, code: i32) -> Result<Vec<[f64; 3]>> {
        let mut places: Vec<[f64; 3]> = Vec::new();
        for group in &self.groups {
            match (group.code.wrapping_sub(code), places.last_mut()) {
                (0, _) => places.push([group.number()?, 0.0, 0.0]),
                (10, Some(place)) => place[1] = group.number()?,
                (20, Some(place)) => place[2] = group.number()?,
                _ => {}
            }
        }
        Ok(places)
    }

    /// Replaces the points in space whose x has this code by points in a plane.
    pub fn project(&mut self, code: i32, onto: impl Fn([f64; 3]) -> Point) -> Result<()> {
        let points: Vec<Point> = self.places(code)?.into_iter().map(onto).collect();
        self.groups.retain(|group| ![code, code + 10, code + 20].contains(&group.code));
        let terms = points.into_iter().flat_map(|point| [(code, point.x), (code + 10, point.y)]);
        self.groups.extend(terms.map(|(code, term)| Group { code, value: Value::Number(term), place: self.place }));
        Ok(())
    }

    pub fn fault(&self, problem: &str) -> Error {
        self.place.fault(format!("the {} {problem}", excerpt(&self.kind)))
    }

    pub fn locate(&self, error: Error) -> Error {
        self.place.locate(error)
    }
}

pub struct Records<'a> {
    source: Source<'a>,
    /// The group that begins the next record.
    ahead: Option<Group<'a>>,
}

enum Source<'a> {
    Text { rest: &'a str, line: u32 },
    Binary { bytes: &'a [u8], at: usize, wide_codes: bool, encoding: StatedCodePage },
}

impl<'a> Records<'a> {
    pub fn of_text(text: &'a str) -> Self {
        Self { source: Source::Text { rest: text.trim_end_matches(['\x1a', '\0']), line: 0 }, ahead: None }
    }

    /// `bytes` begin with [`BINARY_SENTINEL`].
    pub fn of_binary(bytes: &'a [u8], encoding: StatedCodePage) -> Self {
        let at = BINARY_SENTINEL.len();
        // The first code is 0. Up to R12 it takes one byte, and after that two.
        Self { source: Source::Binary { bytes, at, wide_codes: bytes.get(at + 1) == Some(&0), encoding }, ahead: None }
    }

    pub fn next(&mut self) -> Result<Option<Record<'a>>> {
        while self.ahead.as_ref().is_none_or(|group| group.code != 0) {
            let Some(group) = self.source.next()? else { return Ok(None) };
            self.ahead = Some(group);
        }
        let Some(head) = self.ahead.take() else { return Ok(None) };
        let mut record =
            Record { kind: head.text().trim().to_ascii_uppercase(), groups: Vec::new(), place: head.place };
        let mut embedded = false;
        while record.kind != "EOF"
            && let Some(group) = self.source.next()?
        {
            // Group 101 starts an embedded object, whose codes would be mistaken for the entity's.
            embedded |= group.code == 101;
            if group.code == 0 {
                self.ahead = Some(group);
                break;
            } else if !embedded && !matches!(group.code, 310 | 999) {
                record.groups.push(group);
                limits::JOB_VERTICES.check(record.groups.len() as u64).map_err(|error| record.locate(error))?;
            }
        }
        Ok(Some(record))
    }
}

impl<'a> Source<'a> {
    fn next(&mut self) -> Result<Option<Group<'a>>> {
        match self {
            Self::Text { rest, line } => text_group(rest, line),
            Self::Binary { bytes, at, .. } if *at == bytes.len() => Ok(None),
            Self::Binary { bytes, at, wide_codes, encoding } => {
                let (place, mut rest) = (FilePlace::Byte(*at as u32), &bytes[*at..]);
                let (code, value) =
                    binary_group(&mut rest, *wide_codes, *encoding).ok_or_else(|| place.fault(CUT_SHORT))?;
                *at = bytes.len() - rest.len();
                Ok(Some(Group { code, value, place }))
            }
        }
    }
}

pub const CUT_SHORT: &str = "the file is truncated: it ends in the middle of the drawing";

fn text_group<'a>(rest: &mut &'a str, line: &mut u32) -> Result<Option<Group<'a>>> {
    let mut next_line = || {
        let text = Some(*rest).filter(|text| !text.is_empty())?;
        let (found, after) =
            text.split_at(text.bytes().position(|byte| byte == b'\n' || byte == b'\r').unwrap_or(text.len()));
        // A CRLF file converted twice ends its lines in CR CR LF.
        *rest = ["\r\r\n", "\r\n", "\n", "\r"].iter().find_map(|ending| after.strip_prefix(ending)).unwrap_or(after);
        *line += 1;
        Some((found, FilePlace::Line(*line)))
    };
    let Some((code, place)) = std::iter::from_fn(&mut next_line).find(|(code, _)| !code.trim().is_empty()) else {
        return Ok(None);
    };
    let code = code.trim().parse().map_err(|_| {
        place.fault(format!("`{}` is not a group code, so this is not DXF or it is damaged", excerpt(code.trim())))
    })?;
    let (value, place) = next_line().ok_or_else(|| place.fault(CUT_SHORT))?;
    Ok(Some(Group { code, value: Value::Text(value.into()), place }))
}

fn binary_group<'a>(rest: &mut &'a [u8], wide_codes: bool, encoding: StatedCodePage) -> Option<(i32, Value<'a>)> {
    fn take<const N: usize>(rest: &mut &[u8]) -> Option<[u8; N]> {
        rest.split_off(..N)?.try_into().ok()
    }
    let narrow = if wide_codes { 255 } else { take::<1>(rest)?[0] };
    let code = if narrow == 255 { u16::from_le_bytes(take(rest)?).into() } else { narrow.into() };
    let number = match code {
        10..=59 | 110..=149 | 210..=239 | 460..=469 | 1010..=1059 => f64::from_le_bytes(take(rest)?),
        60..=79 | 170..=179 | 270..=289 | 370..=389 | 400..=409 | 1060..=1070 => i16::from_le_bytes(take(rest)?).into(),
        90..=99 | 420..=429 | 440..=459 | 1071 => i32::from_le_bytes(take(rest)?).into(),
        160..=169 => i64::from_le_bytes(take(rest)?) as f64,
        290..=299 => take::<1>(rest)?[0].into(),
        310..=319 | 1004 => {
            let length = take::<1>(rest)?[0];
            rest.split_off(..usize::from(length))?.len() as f64
        }
        _ => {
            let length = rest.iter().position(|&byte| byte == 0)?;
            return Some((code, Value::Text(encoding.decode(&rest.split_off(..=length)?[..length]))));
        }
    };
    Some((code, Value::Number(number)))
}
