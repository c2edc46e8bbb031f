//! HPGL's syntax: two letters, then parameters, with next to no rules about separators.

use crate::{Error, Result};

const ESCAPE: u8 = 0x1B;

/// Control codes that act as commands do.
pub const PCL_RESET: [u8; 2] = [ESCAPE, b'E'];
pub const FORM_FEED: [u8; 2] = [0x0C, 0];

/// The bytes of a plot that are still to be read.
pub struct Scanner<'a> {
    bytes: &'a [u8],
    at: usize,
}

/// One step of an encoded polyline (`PE`).
#[derive(Debug, PartialEq)]
pub enum Encoded {
    Pen(f64),
    Move { x: f64, y: f64, pen_down: bool, absolute: bool },
}

impl<'a> Scanner<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, at: header_length(bytes) }
    }

    /// Where it has got to, as messages give it.
    pub fn place(&self) -> String {
        let line = 1 + self.bytes[..self.at].iter().filter(|&&byte| byte == b'\n').count();
        format!("line {line}, byte {}", self.at)
    }

    fn peek(&self) -> Option<u8> {
        self.bytes.get(self.at).copied()
    }

    pub fn byte(&mut self) -> Option<u8> {
        self.peek().inspect(|_| self.at += 1)
    }

    fn take_while(&mut self, wanted: impl Fn(u8) -> bool) -> &'a [u8] {
        let rest = &self.bytes[self.at..];
        let taken = &rest[..rest.iter().position(|&byte| !wanted(byte)).unwrap_or(rest.len())];
        self.at += taken.len();
        taken
    }

    /// The bytes up to `end`, which is passed over.
    pub fn until(&mut self, end: u8) -> &'a [u8] {
        let taken = self.take_while(|byte| byte != end);
        self.byte();
        taken
    }

    /// The next command's letters, in capitals.
    pub fn command(&mut self) -> Option<[u8; 2]> {
        loop {
            match (self.byte()?, self.peek()) {
                (ESCAPE, _) => {
                    if let Some(command) = self.escape() {
                        return Some(command);
                    }
                }
                (0x0C, _) => return Some(FORM_FEED),
                (b'"', _) => _ = self.until(b'"'),
                (b'@', Some(b'P')) => _ = self.until(b'\n'),
                (first, Some(second)) if first.is_ascii_alphabetic() && second.is_ascii_alphabetic() => {
                    self.at += 1;
                    return Some([first, second].map(|letter| letter.to_ascii_uppercase()));
                }
                _ => {}
            }
        }
    }

    /// Passes over a device-control code (`ESC.I81;;17:`), a PCL one (`ESC%0B`) or a Summa cutter's settings
    /// (`ESC;@:` to `END.`). Returns what it comes to, if it ends a page.
    fn escape(&mut self) -> Option<[u8; 2]> {
        let start = self.at;
        match self.byte()? {
            b'.' => _ = self.byte(),
            b';' if self.bytes[self.at..].starts_with(b"@:") => {
                let is_end = |word: &[u8]| word.trim_ascii().eq_ignore_ascii_case(b"END");
                self.at += 2;
                // Each setting ends with a point or a line. `IN` ends them too, lest the plot be lost.
                while self.peek().is_some() && !self.bytes[self.at..].starts_with(b"IN;") {
                    let setting = self.take_while(|byte| !matches!(byte, b'.' | b'\r' | b'\n'));
                    self.byte();
                    if is_end(setting) {
                        break;
                    }
                }
            }
            b'!'..=b'/' => {
                self.take_while(|byte| !(b'@'..=b'^').contains(&byte));
                self.byte();
            }
            _ => {}
        }
        match &self.bytes[start..self.at] {
            b"E" | b"%-12345X" => Some(PCL_RESET),
            b"&l0H" => Some(FORM_FEED),
            _ => None,
        }
    }

    /// The text of a comment, which not every program quotes.
    pub fn comment(&mut self) -> &'a [u8] {
        self.take_while(|byte| byte == b' ');
        if self.peek() == Some(b'"') {
            self.at += 1;
            return self.until(b'"');
        }
        self.take_while(|byte| byte != b';' && byte != b'\n')
    }

    /// The command's next parameter, if it has one more.
    pub fn number(&mut self) -> Result<Option<f64>> {
        self.take_while(|byte| matches!(byte, b',' | b' ' | b'\t' | b'\r' | b'\n'));
        let start = self.at;
        if matches!(self.peek(), Some(b'+' | b'-')) {
            self.at += 1;
        }
        self.take_while(|byte| byte.is_ascii_digit() || byte == b'.');
        let word = String::from_utf8_lossy(&self.bytes[start..self.at]);
        let spelt_out = self.bytes[self.at..].get(..3).filter(|next| {
            (next.eq_ignore_ascii_case(b"nan") || next.eq_ignore_ascii_case(b"inf")) && next[2].is_ascii_lowercase()
                || *next == b"NaN"
        });
        match word.parse::<f64>() {
            Ok(number) if number.abs() <= f64::from(1 << 30) => Ok(Some(number)),
            _ if word.is_empty() && spelt_out.is_none() => Ok(None),
            _ => Err(Error::new("a parameter is not a number within HPGL's range", "export the plot again")),
        }
    }

    /// The command's parameters. None that is read this way has more than a few.
    pub fn numbers(&mut self) -> Result<Vec<f64>> {
        std::iter::from_fn(|| self.number().transpose()).take(16).collect()
    }

    /// Decodes the parameters of `PE`.
    pub fn encoded(&mut self, mut step: impl FnMut(Encoded) -> Result<()>) -> Result<()> {
        let (mut base, mut divisor, mut pen_down, mut absolute) = (64, 1.0, true, false);
        loop {
            match self.peek() {
                None | Some(b';' | ESCAPE) => return Ok(()),
                Some(63..=126 | 191..=254) => {
                    let start = self.at;
                    let (Some(x), Some(y)) = (self.encoded_number(base), self.encoded_number(base)) else {
                        // Some drivers leave out the semicolon, so these were the next commands.
                        self.at = start;
                        return Ok(());
                    };
                    step(Encoded::Move { x: x / divisor, y: y / divisor, pen_down, absolute })?;
                    (pen_down, absolute) = (true, false);
                }
                Some(flag) => {
                    self.at += 1;
                    match flag & 0x7F {
                        b'7' => base = 32,
                        b'<' => pen_down = false,
                        b'=' => absolute = true,
                        b':' => step(Encoded::Pen(self.encoded_number(base).unwrap_or(0.0)))?,
                        b'>' => divisor = self.encoded_number(base).unwrap_or(0.0).clamp(-26.0, 26.0).exp2(),
                        _ => {}
                    }
                }
            }
        }
    }

    /// Digits come low first, and the last is from a range of its own. The lowest bit is the sign.
    fn encoded_number(&mut self, base: u8) -> Option<f64> {
        let last_digits_from = if base == 64 { 191 } else { 95 };
        let (mut value, mut weight) = (0_u64, 1_u64);
        for _ in 0..8 {
            self.take_while(|byte| byte.is_ascii_whitespace());
            let byte = self.byte().map(|byte| if base == 32 { byte & 0x7F } else { byte })?;
            let is_last = byte >= last_digits_from;
            let digit = byte.checked_sub(if is_last { last_digits_from } else { 63 }).filter(|&digit| digit < base)?;
            value += u64::from(digit) * weight;
            weight *= u64::from(base);
            if is_last {
                return Some((value / 2) as f64 * if value % 2 == 1 { -1.0 } else { 1.0 });
            }
        }
        None
    }
}

/// Cutters' drivers put words of their own before `IN;`, which resets the plotter. Unless those draw, they are no HPGL.
fn header_length(bytes: &[u8]) -> usize {
    const LONGEST: usize = 4096;
    let head = &bytes[..bytes.len().min(LONGEST)];
    let is_word_at = |at: usize| at == 0 || !head[at - 1].is_ascii_alphabetic();
    let opens = |&at: &usize| is_word_at(at) && matches!(head[at..], [b'I', b'N', b';' | b'\r' | b'\n', ..]);
    let header = &head[..(0..head.len()).find(opens).unwrap_or(0)];
    let draws = |(at, three): (usize, &[u8])| {
        let is_named = |names: &str| names.split(' ').any(|name| name.as_bytes().eq_ignore_ascii_case(&three[..2]));
        let is_figure = is_word_at(at) && is_named("PE CI EA ER EW RA RR WG LB CO");
        (is_named("PD") || is_figure) && !three[2].is_ascii_alphabetic()
    };
    if header.windows(3).enumerate().any(draws) { 0 } else { header.len() }
}
