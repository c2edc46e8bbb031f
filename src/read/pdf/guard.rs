//! Keeps the library within bounds. It unpacks streams of any size, and takes what it can from broken ones.

use std::io::{self, Read};
use std::sync::{Once, mpsc};
use std::thread;
use std::time::Duration;

use flate2::bufread::ZlibDecoder;
use hayro_interpret::hayro_syntax::Filter;
use hayro_interpret::hayro_syntax::object::Stream;

use super::damaged;
use crate::{Error, Result, limits};

const THREAD: &str = "hornero-pdf";
const STACK_BYTES: usize = 64 << 20;

/// The filters that make data longer, by their names and short names, and by how many times at most.
const PACKERS: [([&str; 2], u64); 3] =
    [(["/FlateDecode", "/Fl"], 1032), (["/LZWDecode", "/LZW"], 1400), (["/RunLengthDecode", "/RL"], 64)];

/// Runs `work` on a thread of its own, so that a panic or a hang in the library is an error like any other.
pub fn watched<T: Send + 'static>(work: impl FnOnce() -> Result<T> + Send + 'static) -> Result<T> {
    static QUIETENED: Once = Once::new();
    QUIETENED.call_once(|| {
        let print = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            if thread::current().name() != Some(THREAD) {
                print(panic);
            }
        }));
    });
    let (sender, receiver) = mpsc::channel();
    let started =
        thread::Builder::new().name(THREAD.into()).stack_size(STACK_BYTES).spawn(move || _ = sender.send(work()));
    started
        .map_err(|error| Error::new(format!("no thread could be started to read it ({error})"), "free some memory"))?;
    receiver.recv_timeout(Duration::from_secs(limits::PDF_SECONDS.most)).unwrap_or_else(|failure| {
        limits::PDF_SECONDS.check(if failure == mpsc::RecvTimeoutError::Timeout { u64::MAX } else { 0 })?;
        Err(damaged("its structure is not sound"))
    })
}

pub fn find(bytes: &[u8], word: &[u8]) -> Option<usize> {
    bytes.windows(word.len()).position(|window| window == word)
}

/// Refuses a file that is cut short, or whose streams would fill the memory, before the library opens it.
pub fn check_packing(bytes: &[u8]) -> Result<()> {
    let end = bytes.iter().rposition(|byte| byte.is_ascii_graphic()).map_or(0, |last| last + 1);
    if find(&bytes[end.saturating_sub(2048)..end], b"%%EOF").is_none() {
        return Err(damaged("it is cut short"));
    }
    let (mut rest, mut total) = (bytes, 0);
    while let Some(keyword) = find(rest, b"stream") {
        let head = &rest[rest[..keyword].windows(3).rposition(|word| word == b"obj").unwrap_or(0)..keyword];
        let data = rest[keyword + b"stream".len()..].trim_ascii_start();
        let length = find(data, b"endstream").unwrap_or(data.len());
        total += unpacked_size(&String::from_utf8_lossy(head), &data[..length]);
        limits::PDF_BYTES.check(total)?;
        rest = data.get(length + b"endstream".len()..).unwrap_or_default();
    }
    Ok(())
}

/// Exact for Flate, alone or in ASCII85, and otherwise the most that the filters could give. Images are never unpacked.
fn unpacked_size(head: &str, data: &[u8]) -> u64 {
    let spaced = head.replace('/', " /");
    let names: Vec<&str> = spaced
        .split(|sign: char| sign.is_whitespace() || "[]<>".contains(sign))
        .filter(|name| !name.is_empty())
        .collect();
    let growth = |name: &&str| PACKERS.iter().find(|(own, _)| own.contains(name)).map(|&(_, growth)| growth);
    let has = |own: [&str; 2]| names.iter().any(|name| own.contains(name));
    let growths: Vec<u64> = names.iter().filter_map(growth).collect();
    if names.windows(2).any(|pair| pair == ["/Subtype", "/Image"]) {
        0
    } else if growths.len() > 1 || !(growths.is_empty() || has(PACKERS[0].0)) || has(["/ASCIIHexDecode", "/AHx"]) {
        growths.into_iter().fold(data.len() as u64, u64::saturating_mul).min(u64::MAX / 2)
    } else if has(["/ASCII85Decode", "/A85"]) {
        inflated_size(&from_ascii85(data))
    } else {
        inflated_size(data)
    }
}

fn inflated_size(data: &[u8]) -> u64 {
    let mut counted = ZlibDecoder::new(data).take(limits::PDF_BYTES.most + 1);
    io::copy(&mut counted, &mut io::sink()).ok();
    counted.get_ref().total_out()
}

/// All but the last few bytes, which is enough to measure by.
fn from_ascii85(text: &[u8]) -> Vec<u8> {
    let digits = text.iter().flat_map(|sign| match sign {
        b'z' => b"!!!!!",
        b'!'..=b'u' => std::slice::from_ref(sign),
        _ => &[],
    });
    let digits: Vec<u32> = digits.map(|sign| u32::from(sign - b'!')).collect();
    let word = |five: &[u32]| five.iter().fold(0_u32, |sum, &digit| sum.wrapping_mul(85).wrapping_add(digit));
    digits.chunks_exact(5).flat_map(|five| word(five).to_be_bytes()).collect()
}

/// The operators in a page's or a form's stream: all of them, or an error.
pub fn operators(stream: &Stream) -> Result<Vec<u8>> {
    let (raw, broken) = (stream.raw_data(), || damaged("a stream cannot be unpacked"));
    let filters = stream.filters();
    if filters[..] == [Filter::FlateDecode] && !raw.is_empty() {
        let mut bytes = Vec::new();
        ZlibDecoder::new(&raw[..]).take(limits::PDF_BYTES.most + 1).read_to_end(&mut bytes).map_err(|_| broken())?;
        limits::PDF_BYTES.check(bytes.len() as u64)?;
        if !stream.dict().contains_key(b"DecodeParms") {
            return Ok(bytes);
        }
    } else if filters.iter().any(|filter| matches!(filter, Filter::FlateDecode | Filter::LzwDecode)) {
        // Encryption may have hidden its true size so far, so the packed one has to leave room for great growth.
        limits::PDF_BYTES.check(raw.len() as u64 * 100)?;
    }
    stream.decoded_data().map(Into::into).map_err(|_| broken())
}
