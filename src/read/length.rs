//! Lengths as people type them: `12.5cm`, `3 in`, `40`, `2' 3 1/2"`.

use super::text::excerpt;
use crate::{Error, Result, limits};

pub const INCH: f64 = 25.4;

/// What is typed for feet and inches, or put there by a word processor.
pub const MARKS: [char; 8] = ['"', '″', '”', '“', '\'', '′', '’', '‘'];

const FRACTIONS: [(char, &str); 9] = [
    ('½', " 1/2"),
    ('⅓', " 1/3"),
    ('⅔', " 2/3"),
    ('¼', " 1/4"),
    ('¾', " 3/4"),
    ('⅛', " 1/8"),
    ('⅜', " 3/8"),
    ('⅝', " 5/8"),
    ('⅞', " 7/8"),
];

/// Whether only a fraction has this sign.
pub fn is_fraction(sign: char) -> bool {
    matches!(sign, '/' | '⁄') || FRACTIONS.iter().any(|&(own, _)| own == sign)
}

/// With typewriter marks, and fractions spelt out.
fn typewritten(text: &str) -> String {
    let spelt = |sign: char| match sign {
        '″' | '”' | '“' => "\"".into(),
        '′' | '’' | '‘' => "'".into(),
        '⁄' => "/".into(),
        _ => FRACTIONS.iter().find(|&&(own, _)| own == sign).map_or(sign.to_string(), |&(_, text)| text.into()),
    };
    text.to_lowercase().chars().map(spelt).collect::<String>().replace("''", "\"").trim().into()
}

/// The millimetres in a unit of this name.
pub fn unit(name: &str) -> Result<f64> {
    Ok(match typewritten(name).trim_end_matches('.') {
        "mm" | "millimetre" | "millimetres" | "millimeter" | "millimeters" | "мм" | "毫米" => 1.0,
        "cm" | "centimetre" | "centimetres" | "centimeter" | "centimeters" | "см" | "厘米" => 10.0,
        "m" | "metre" | "metres" | "meter" | "meters" | "м" | "米" => 1000.0,
        "in" | "inch" | "inches" | "\"" | "zoll" => INCH,
        "ft" | "foot" | "feet" | "'" => 12.0 * INCH,
        "yd" | "yard" | "yards" => 36.0 * INCH,
        "pt" => INCH / 72.0,
        "px" => INCH / 96.0,
        _ => return Err(Error::new(format!("`{}` is not a unit", excerpt(name)), "use mm, cm, m or in")),
    })
}

/// A length in millimetres, which is also the unit of a bare number. It may be negative.
pub fn parse(text: &str) -> Result<f64> {
    parse_in(text, 1.0)
}

/// A length in millimetres, where a bare number counts units of `bare_unit` millimetres.
pub fn parse_in(text: &str, bare_unit: f64) -> Result<f64> {
    let malformed = || {
        let remedy = "write it with a decimal point, as in `12.5`, `12.5mm`, `3cm`, `1.5m` or `2in`";
        Error::new(format!("`{}` is not a length", excerpt(text)), remedy)
    };
    let plain = typewritten(text);
    let (sign, unsigned) = plain.strip_prefix('-').map_or((1.0, &*plain), |rest| (-1.0, rest));
    let length = tidy(sign * measure(unsigned, bare_unit).or_else(|| feet_and_inches(unsigned)).ok_or_else(malformed)?);
    if length.abs() <= limits::COORDINATE {
        return Ok(length);
    }
    let problem = format!("`{}` is past the limit of {:e} mm", excerpt(text), limits::COORDINATE);
    Err(Error::new(problem, "check the number and its unit"))
}

/// One number and perhaps its unit.
fn measure(text: &str, bare_unit: f64) -> Option<f64> {
    let figures = text.trim_end_matches(|letter: char| !letter.is_ascii_digit());
    let name = text[figures.len()..].trim_start_matches('.').trim();
    Some(number(figures.trim())? * if name.is_empty() { bare_unit } else { unit(name).ok()? })
}

fn feet_and_inches(text: &str) -> Option<f64> {
    let (feet, inches) = ["'", "feet", "foot", "ft.", "ft"].into_iter().find_map(|mark| text.split_once(mark))?;
    let feet = f64::from(feet.trim().parse::<u32>().ok()?);
    let rest = measure(inches.trim_start_matches([' ', '-']), INCH).filter(|rest| (0.0..12.0 * INCH).contains(rest))?;
    Some(feet * 12.0 * INCH + rest)
}

/// `2.5`, `1/2`, `2 1/2` or `2-1/2`.
fn number(text: &str) -> Option<f64> {
    let Some((before, denominator)) = text.split_once('/') else {
        return text.parse().ok().filter(|_| !text.starts_with('-'));
    };
    let (whole, numerator) = before.trim_end().rsplit_once([' ', '-']).unwrap_or(("0", before));
    let [whole, numerator, denominator] = [whole.trim_end_matches([' ', '-']), numerator, denominator]
        .map(|part| part.trim().parse::<u32>().ok().map(f64::from));
    // `720/300` is two sizes, and `231/2` has lost its space.
    Some(whole? + Some(numerator? / denominator?).filter(|&share| share < 1.0)?)
}

/// The millimetres in one unit of a file, from a unit's name (`in`), a length (`0.1mm`) or a
/// resolution (`300dpi`).
pub fn scale(text: &str) -> Result<f64> {
    let size = match text.trim().to_lowercase().strip_suffix("dpi") {
        Some(dots) => dots.trim().parse().ok().map(|dots: f64| INCH / dots),
        None => unit(text).or_else(|_| parse(text)).ok(),
    };
    size.filter(|size| (1e-9..=limits::COORDINATE).contains(size)).ok_or_else(|| {
        let remedy = "give mm, cm, m, in, pt or px, a length such as `0.1mm`, or a resolution such as `300dpi`";
        Error::new(format!("`{}` is not a unit", excerpt(text)), remedy)
    })
}

/// The two sides of `LENGTHxWIDTH`, and the unit of a bare length: in `240x120cm` the width's counts for both.
pub fn split_size(text: &str) -> Option<(&str, &str, f64)> {
    let (length, width) = text.split_once(['x', 'X', '×'])?;
    let unit = unit(width.trim_start_matches(|sign: char| sign.is_ascii_digit() || ". ".contains(sign)));
    Some((length, width, unit.unwrap_or(1.0)))
}

/// Sheds the rounding of a unit conversion, so that 54 in is 1371.6 mm to the last bit.
pub(super) fn tidy(millimetres: f64) -> f64 {
    (millimetres * 1e9).round() / 1e9 + 0.0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn units_convert_exactly() {
        for (text, length) in [("12.5cm", 125.0), (" 54 IN ", 1371.6), ("40", 40.0), ("1e3", 1e3), ("-.5m", -500.0)] {
            assert_eq!(parse(text).unwrap(), length, "{text}");
        }
        assert_eq!(["in", "0.1mm", "254dpi"].map(|text| scale(text).unwrap()), [25.4, 0.1, 25.4 / 254.0]);
    }

    #[test]
    fn feet_inches_and_fractions_add_up() {
        for text in ["15.75\"", "15 3/4 in", "15-3/4''", "15¾”", "1' 3 3/4\"", "1′-3¾″", "1ft 3.75in", "1'3.75"]
        {
            assert_eq!(parse(text).unwrap(), 400.05, "{text}");
        }
        assert_eq!(["⅛\"", "-1/2", "2’"].map(|text| parse(text).unwrap()), [3.175, -0.5, 609.6]);
    }

    #[test]
    fn nonsense_is_refused() {
        for text in
            ["", "mm", "nan", "inf", "1e99", "1,5", "3 cubits", "1 2", "1/0", "0/0", "31/2", "1/2/3", "1'200", "--1"]
        {
            assert!(parse(text).is_err(), "{text}");
        }
        assert!(scale("0").is_err() && scale("0dpi").is_err() && scale("-1mm").is_err());
    }
}
