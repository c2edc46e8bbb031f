//! The codes of one block.

use crate::read::text::excerpt;
use crate::{Error, Result};

/// A letter, in upper case, and its number.
pub type Word = (char, i64);

/// Real blocks have up to four.
const MOST_WORDS: usize = 16;

/// Whether a file begins with a block of codes, or a message.
pub fn is_cut_data(text: &str) -> bool {
    let first =
        text.split_inclusive('*').filter_map(|block| block.strip_suffix('*')).find(|block| !block.trim().is_empty());
    first.is_some_and(|block| words(block).is_ok_and(|words| !words.is_empty()))
}

pub fn words(block: &str) -> Result<Vec<Word>> {
    let malformed = || {
        let remedy = "each is a letter and a whole number, as in `X100Y25`; correct it, or export the file again";
        Error::new(format!("`{}` is not a block of codes", excerpt(block.trim())), remedy)
    };
    // Tapes began with a percent sign, and DOS ended a file with a control character.
    let mut signs =
        block.chars().filter(|&sign| !(sign.is_whitespace() || sign.is_control() || sign == '%')).peekable();
    let mut words = Vec::new();
    while let Some(letter) = signs.next() {
        let digits: String = std::iter::from_fn(|| signs.next_if(|sign| !sign.is_alphabetic())).collect();
        let number = digits.parse().ok().filter(|_| letter.is_ascii_alphabetic() && words.len() < MOST_WORDS);
        words.push((letter.to_ascii_uppercase(), number.ok_or_else(malformed)?));
    }
    Ok(words)
}
