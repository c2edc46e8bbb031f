//! Lengths as people type them: `12.5cm`, `3 in`, `40`.

use super::text::excerpt;
use crate::{Error, Result, limits};

pub const INCH: f64 = 25.4;

/// The millimetres in a unit of this name.
pub fn unit(name: &str) -> Result<f64> {
    Ok(match name.trim().to_lowercase().trim_end_matches('.') {
        "mm" | "millimetre" | "millimetres" | "millimeter" | "millimeters" => 1.0,
        "cm" | "centimetre" | "centimetres" | "centimeter" | "centimeters" => 10.0,
        "m" | "metre" | "metres" | "meter" | "meters" => 1000.0,
        "in" | "inch" | "inches" | "\"" | "″" => INCH,
        "ft" | "foot" | "feet" => 12.0 * INCH,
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
    let number = text.trim_end_matches(|letter: char| !letter.is_ascii_digit());
    let name = text[number.len()..].trim_start_matches('.').trim();
    let scale = if name.is_empty() { bare_unit } else { unit(name).map_err(|_| malformed())? };
    let length = tidy(number.trim().parse::<f64>().map_err(|_| malformed())? * scale);
    if length.abs() <= limits::COORDINATE {
        return Ok(length);
    }
    let problem = format!("`{}` is past the limit of {:e} mm", excerpt(text), limits::COORDINATE);
    Err(Error::new(problem, "check the number and its unit"))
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
    fn nonsense_is_refused() {
        for text in ["", "mm", "nan", "inf", "1e99", "1,5", "3 cubits", "1 2"] {
            assert!(parse(text).is_err(), "{text}");
        }
        assert!(scale("0").is_err() && scale("0dpi").is_err() && scale("-1mm").is_err());
    }
}
