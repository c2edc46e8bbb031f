//! Loads files within the limits and decodes their text, for every reader.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::str::FromStr;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::{Error, Result, limits};

/// The bytes of an ordinary file that is neither empty nor too large.
pub fn load(path: &Path) -> Result<Vec<u8>> {
    load_unnamed(path).map_err(|error| error.in_file(path))
}

fn load_unnamed(path: &Path) -> Result<Vec<u8>> {
    let unreadable = |error: io::Error| match error.kind() {
        io::ErrorKind::NotFound => Error::new("there is no such file", "check its name and folder"),
        kind => Error::new(format!("it cannot be read ({kind})"), "check its path and permissions"),
    };
    // Asked before opening, because opening a pipe waits for a writer.
    let metadata = path.metadata().map_err(unreadable)?;
    if metadata.is_dir() {
        return Err(Error::new("it is a folder", "name a file"));
    }
    if !metadata.is_file() {
        return Err(Error::new("it is a pipe or a device, not a file", "save the data to a file and name that"));
    }
    limits::FILE_BYTES.check(metadata.len())?;
    let mut bytes = Vec::with_capacity(metadata.len() as usize);
    let file = File::open(path).map_err(unreadable)?;
    file.take(limits::FILE_BYTES.most + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    limits::FILE_BYTES.check(bytes.len() as u64)?;
    if bytes.is_empty() {
        return Err(Error::new("the file is empty", "save or export it again"));
    }
    Ok(bytes)
}

/// [`load`], then [`decode`].
pub fn load_text(path: &Path) -> Result<String> {
    Ok(decode(&load(path)?, None).into_owned())
}

/// The text of `bytes`, without a byte-order mark. The first of these that applies decides: a
/// byte-order mark, the zero bytes of UTF-16, valid UTF-8, the `declared` code page, UTF-8 with
/// stray bytes, Windows-1252.
pub fn decode<'a>(bytes: &'a [u8], declared: Option<&'static Encoding>) -> Cow<'a, str> {
    if let Some(encoding) = marked_encoding(bytes) {
        return encoding.decode(bytes).0;
    }
    match std::str::from_utf8(bytes) {
        Ok(text) => Cow::Borrowed(text),
        Err(_) if declared.is_none() && is_mostly_utf8(bytes) => String::from_utf8_lossy(bytes),
        Err(_) => declared.map_or(WINDOWS_1252, Encoding::output_encoding).decode(bytes).0,
    }
}

/// Text in a code page is valid UTF-8 here and there by chance, but seldom for the most part.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let sound: usize =
        bytes.utf8_chunks().map(|chunk| chunk.valid().matches(|letter: char| !letter.is_ascii()).count()).sum();
    sound > 3 * bytes.utf8_chunks().filter(|chunk| !chunk.invalid().is_empty()).count()
}

/// Whether [`decode`], with no code page declared, has to guess one.
pub fn is_guessed(bytes: &[u8]) -> bool {
    marked_encoding(bytes).is_none() && std::str::from_utf8(bytes).is_err()
}

/// The code page in which `bytes` look most like a language.
pub fn guess_encoding(bytes: &[u8]) -> &'static Encoding {
    const ENOUGH: usize = 1 << 20;
    if is_mostly_utf8(bytes) {
        return UTF_8;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&bytes[..bytes.len().min(ENOUGH)], bytes.len() <= ENOUGH);
    detector.guess(None, Utf8Detection::Deny)
}

/// A code page that the user names.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct CodePage(pub &'static Encoding);

impl FromStr for CodePage {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let lower = name.trim().to_lowercase();
        let labels = match lower.trim_start_matches("cp") {
            "932" => ["shift_jis".into(), lower],
            "936" => ["gbk".into(), lower],
            "950" => ["big5".into(), lower],
            number => [format!("windows-{number}"), lower],
        };
        let found = labels.iter().find_map(|label| Encoding::for_label_no_replacement(label.as_bytes()));
        found.map(Self).ok_or_else(|| {
            let remedy = "give one such as windows-1251, koi8-r, gbk, big5, shift_jis or euc-kr";
            Error::new(format!("`{}` is not a code page", excerpt(name)), remedy)
        })
    }
}

/// The Unicode encoding that the first bytes give away, if they do.
pub fn marked_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    Encoding::for_bom(bytes).map(|(encoding, _)| encoding).or(match bytes {
        [1..=255, 0, 1..=255, 0, ..] => Some(UTF_16LE),
        [0, 1..=255, 0, 1..=255, ..] => Some(UTF_16BE),
        _ => None,
    })
}

/// The start of something the user wrote, short and plain enough for a message.
pub fn excerpt(text: &str) -> String {
    const MOST: usize = 40;
    let plain = text.chars().take(MOST).map(|letter| if letter.is_control() { ' ' } else { letter });
    plain.chain(text.chars().nth(MOST).map(|_| '…')).collect()
}

/// The first of some names, for a message.
pub fn quoted<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    const MOST: usize = 20;
    let mut names = names.into_iter();
    let first: Vec<String> = names.by_ref().take(MOST).map(|name| format!("`{name}`")).collect();
    first.join(", ") + names.next().map_or("", |_| ", …")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_way_of_saving_gives_the_same_text() {
        let text = "Größe 12";
        let little: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
        let marked = [[&[0xFF, 0xFE], &little[..]].concat(), [b"\xEF\xBB\xBF", text.as_bytes()].concat()];
        for bytes in marked.into_iter().chain([little, big, b"Gr\xF6\xDFe 12".to_vec(), text.into()]) {
            assert_eq!(decode(&bytes, None), text);
        }
        assert_eq!(decode(b"\xD0\xF3\xEA\xE0\xE2", Some(encoding_rs::WINDOWS_1251)), "Рукав");
        assert_eq!(decode(&["Рукав".as_bytes(), b"\x92"].concat(), None), "Рукав\u{FFFD}");
    }

    #[test]
    fn empty_and_oversized_files_are_refused() {
        let file = tempfile::NamedTempFile::new().unwrap();
        assert!(load(file.path()).unwrap_err().to_string().contains("empty"));
        file.as_file().set_len(limits::FILE_BYTES.most + 1).unwrap();
        assert!(load(file.path()).unwrap_err().to_string().contains("past the limit"));
    }

    #[cfg(unix)]
    #[test]
    fn a_device_that_never_ends_is_refused() {
        assert!(load(Path::new("/dev/zero")).unwrap_err().to_string().contains("device"));
    }
}
