//! Checks the unit that a file declares against the size of its pieces.

/// The longest side, in millimetres, of a drawing's largest piece, where its unit is not the millimetre.
const LIKELY_PARTS: std::ops::Range<f64> = 0.5..4_500.0;

/// No garment's largest piece is shorter. One drawn in centimetres seems to be.
const SHORTEST_GARMENT: f64 = 200.0;

/// A warning, if pieces whose longest side is `longest` are more likely in another unit.
pub fn doubt(declared: f64, longest: f64, is_garment: bool) -> Option<String> {
    let other = match declared {
        1.0 if is_garment && longest < SHORTEST_GARMENT => "cm",
        1.0 => return None,
        _ if LIKELY_PARTS.contains(&longest) => return None,
        _ => "mm",
    };
    Some(format!(
        "the file declares a unit of {declared} mm, which makes its largest piece {longest:.1} mm long; \
         give `--unit {other}` if it is drawn in {other}, or `--unit {declared}mm` if that is right"
    ))
}
