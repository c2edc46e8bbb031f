//! The code pages and escapes in which DXF hides its text.

use std::borrow::Cow;

use encoding_rs::{Encoding, WINDOWS_1252};

use crate::read::text;

/// What the header says of the file's encoding.
#[derive(Clone, Copy)]
pub struct StatedCodePage {
    encoding: Option<&'static Encoding>,
    /// From R2007 the text is UTF-8, whatever code page is named.
    is_superseded: bool,
}

impl StatedCodePage {
    /// Found before any of the file is decoded.
    pub fn of(bytes: &[u8]) -> Self {
        const HEADER_BYTES: usize = 20_000;
        let header = String::from_utf8_lossy(&bytes[..bytes.len().min(HEADER_BYTES)]).to_ascii_uppercase();
        let release = variable(&header, "$ACADVER");
        Self { encoding: encoding(&header), is_superseded: release.is_some_and(|release| release >= "AC1021") }
    }

    /// Some programs write UTF-8 under any header, and short words in a code page can be valid UTF-8
    /// by chance. Then they come out in a script that the code page is not for.
    pub fn decode(self, bytes: &[u8]) -> Cow<'_, str> {
        let text = text::decode(bytes, self.encoding);
        let binding = self.encoding.filter(|&encoding| encoding != WINDOWS_1252 && !self.is_superseded);
        let Some(encoding) = binding.filter(|_| text::marked_encoding(bytes).is_none()) else { return text };
        let is_at_home = |letter: char| match encoding.is_single_byte() {
            true => !encoding.encode(letter.encode_utf8(&mut [0; 4])).2,
            false => letter >= '\u{2e80}',
        };
        if text.chars().filter(|letter| !letter.is_ascii()).any(is_at_home) {
            return text;
        }
        encoding.output_encoding().decode_without_bom_handling_and_without_replacement(bytes).unwrap_or(text)
    }
}

fn variable<'a>(header: &'a str, name: &str) -> Option<&'a str> {
    let (_, after) = header.split_once(name)?;
    after
        .split(|letter: char| !(letter.is_ascii_alphanumeric() || "_-".contains(letter)))
        .find(|word| word.contains(char::is_alphabetic))
}

fn encoding(header: &str) -> Option<&'static Encoding> {
    let name = variable(header, "$DWGCODEPAGE")?;
    let label = match name.trim_start_matches("ANSI_").trim_start_matches("DOS").trim_start_matches("CP") {
        "932" => "shift_jis".into(),
        "936" => "gbk".into(),
        "949" | "KSC5601" => "euc-kr".into(),
        "950" => "big5".into(),
        "866" => "ibm866".into(),
        number if number.bytes().all(|digit| digit.is_ascii_digit()) => format!("windows-{number}"),
        other => other.to_owned(),
    };
    Encoding::for_label_no_replacement(label.as_bytes())
}

/// A name with its `\U+00E9` and `\M+18ABF` escapes resolved.
pub fn name(raw: &str) -> String {
    unescaped(raw.trim())
}

/// A name that many entities will carry a copy of.
pub fn short_name(raw: &str) -> String {
    name(raw).chars().take(255).collect()
}

fn unescaped(raw: &str) -> String {
    let mut units: Vec<u16> = Vec::with_capacity(raw.len());
    let mut rest = raw;
    while let Some(letter) = rest.chars().next() {
        let code = |from: usize| u16::from_str_radix(rest.get(from..from + 4)?, 16).ok();
        let length = match (rest.get(..3), code(3), code(4)) {
            (Some("\\U+" | "\\u+"), Some(unit), _) => {
                units.push(unit);
                7
            }
            (Some("\\M+"), _, Some(pair)) => {
                let encoding = match rest.as_bytes()[3] {
                    b'1' => encoding_rs::SHIFT_JIS,
                    b'2' => encoding_rs::BIG5,
                    b'5' => encoding_rs::GBK,
                    _ => encoding_rs::EUC_KR,
                };
                units.extend(encoding.decode_without_bom_handling(&pair.to_be_bytes()).0.encode_utf16());
                8
            }
            _ => {
                units.extend(letter.encode_utf16(&mut [0; 2]).iter());
                letter.len_utf8()
            }
        };
        rest = &rest[length..];
    }
    String::from_utf16_lossy(&units)
}

/// What a TEXT shows.
pub fn plain_text(raw: &str) -> String {
    let mut stretches = raw.split("%%%").map(|stretch| {
        let symbols = [("d", "°"), ("c", "Ø"), ("p", "±"), ("u", ""), ("o", "")];
        symbols.iter().fold(stretch.to_owned(), |text, (code, symbol)| {
            text.replace(&format!("%%{code}"), symbol).replace(&format!("%%{}", code.to_uppercase()), symbol)
        })
    });
    let first = stretches.next().unwrap_or_default();
    let text = stretches.fold(first, |text, stretch| text + "%" + &stretch);
    unescaped(&text.replace("^J", " ").replace("^I", " ").replace("^ ", "^"))
}

/// The lines that an MTEXT shows, without their formatting.
pub fn paragraphs(raw: &str) -> Vec<String> {
    let mut plain = String::new();
    let mut letters = raw.chars();
    while let Some(letter) = letters.next() {
        match (letter, if letter == '\\' { letters.next() } else { None }) {
            ('{' | '}', _) | (_, Some('L' | 'l' | 'O' | 'o' | 'K' | 'k')) => {}
            (_, Some('P' | 'N' | 'X')) => plain.push('\n'),
            (_, Some('~')) => plain.push(' '),
            (_, Some(escape @ ('U' | 'M'))) => plain.extend(['\\', escape]),
            (_, Some('S')) => {
                plain.extend(letters.by_ref().take_while(|&c| c != ';').map(|c| if "^#".contains(c) { '/' } else { c }))
            }
            (_, Some(format)) if format.is_ascii_alphabetic() => _ = letters.find(|&c| c == ';'),
            (_, escaped) => plain.push(escaped.unwrap_or(letter)),
        }
    }
    plain.split('\n').map(plain_text).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn escapes_and_formatting_leave_plain_text() {
        assert_eq!(plain_text(r"%%c8 90%%D 5%%% Gr\U+00F6\U+00DFe \U+D83D\U+DE00 \M+18ABF"), "Ø8 90° 5% Größe 😀 漢");
        assert_eq!(paragraphs(r"{\fArial|b1;\H2x;Top \{1\}}\P\S1#2; in \U+00E9"), ["Top {1}", "1/2 in é"]);
    }
}
