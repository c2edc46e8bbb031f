//! What the words on a sewing pattern say, in FreeSewing's languages.

use crate::read::text::excerpt;
use crate::{Error, Result};

/// Phrases in lower case, parted by `|`: English, German, Spanish, French, Dutch and Ukrainian, and
/// the keys that FreeSewing prints when it has no translation. A longer one comes before its start.
const CUT: &str = "cut|schneide|schneiden|zuschneiden|cortar|corta|corte|couper|coupez|découper|knip|knippen|\
    вирізати|виріжте|викроїти|розкроїти";
// FreeSewing's own English has been `mirorred`.
const MIRRORED: &str = "mirrored|mirorred|mirror image|mirror images|mirror|gespiegelt|gegengleich|spiegelverkehrt|\
    en espejo|reflejado|reflejados|reflejadas|en miroir|symétriques|gespiegeld|in spiegelbeeld|дзеркально|віддзеркалено";
const PAIRS: &str = "pair|pairs|paar|par|pares|paire|paires";
const FOLD_AND_BIAS: &str = "onfoldandbias|folded on the bias|plié dans le biais";
const ON_FOLD: &str = "onfold|onfoldlower|cutonfold|cutonfoldandgrainline|on the fold|on fold|im stoffbruch|im bruch|\
    stoffbruch|en el pliegue|en el doblez|al doblez|al lomo|sur le pli|sur la pliure|au pli|aan de stofvouw|\
    op de stofvouw|op de vouw|stofvouw|на згині|по згину|зі згином";
const ON_BIAS: &str = "onbias|on the bias|on bias|im schrägen fadenlauf|im schrägschnitt|al bies|al sesgo|\
    dans le biais|en biais|schuin van draad|in biais|по косій";
const FROM: &str = "from|of|in|aus|von|de|del|desde|en|à partir de|à partir du|du|dans|depuis|uit|van|з|із";
const MAIN_FABRIC: &str = "fabric|main|main fabric|self|shell|hauptstoff|oberstoff|stoff|tela|tela principal|tissu|\
    tissu principal|stof|hoofdstof|hoofd stof|основної тканини";
const FILLERS: &str = "x|×|times|piece|pieces|pcs|only|and|mal|und|y|et|fois|keer|і|та";
const UNITS: &str = "mm|cm|m|inch|inches|\"";
const GRAIN: &str = "grainline|grain line|straight grain|straight of grain|grain direction|fadenlauf|línea de hilo|\
    hilo de la tela|droit fil|droit-fil|draadrichting|нитка основи";

/// One instruction, such as `Cut 2 mirrored from lining`.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct Cutting {
    pub copies: u32,
    /// How many of the copies are the other hand, if it says.
    pub mirrored: Option<u32>,
    pub fabric: Option<String>,
    pub on_fold: bool,
    pub on_bias: bool,
}

impl Cutting {
    pub fn of(copies: u32, mirrored: Option<u32>) -> Self {
        Self { copies, mirrored, ..Self::default() }
    }

    /// From a `Quantity` text. AAMA gives a total, and ASTM the right and the left.
    pub fn counted(text: &str) -> Result<Self> {
        let count = |word: &str| word.trim().trim_end_matches(".0").parse::<u32>().ok();
        match text.split(',').map(count).collect::<Vec<_>>()[..] {
            [Some(total)] => Ok(Self::of(total, None)),
            [Some(right), Some(left)] => Ok(Self::of(right.saturating_add(left), Some(left))),
            _ => Err(Error::new(format!("`{}` is not a quantity", excerpt(text)), "write `2`, or `1,1` for a pair")),
        }
    }
}

/// The keys of garment DXF's `Key: value` texts, in lower case.
pub mod key {
    pub const NAME: &[&str] = &["piece name"];
    pub const SIZE: &[&str] = &["size", "size name"];
    pub const QUANTITY: &[&str] = &["quantity"];
    pub const FABRIC: &[&str] = &["fabric", "material"];
    pub const STYLE: &[&str] = &["style name"];
    pub const SAMPLE_SIZE: &[&str] = &["sample size"];
}

/// The value of the first `Key: value` text with one of these keys.
pub fn field<'a>(texts: impl IntoIterator<Item = &'a str>, keys: &[&str]) -> Option<&'a str> {
    let fields = texts.into_iter().filter_map(|text| text.split_once(':'));
    let mut values =
        fields.filter(|(key, _)| keys.contains(&key.trim().to_lowercase().as_str())).map(|(_, value)| value.trim());
    values.find(|value| !value.is_empty())
}

fn words(text: &str) -> Vec<&str> {
    const MOST: usize = 60;
    let words = text.split(|letter: char| letter.is_whitespace() || ",;()/".contains(letter));
    let words = words.map(|word| word.trim_start_matches("plugin-annotations:").trim_start_matches("plugin:"));
    words.map(|word| word.trim_end_matches([':', '.'])).filter(|word| !matches!(*word, "" | "-")).take(MOST).collect()
}

/// How many words the phrase has that these begin with.
fn opening(words: &[&str], phrases: &str) -> Option<usize> {
    let first = words.first()?.to_lowercase();
    let fits = |phrase: &str| {
        let length = phrase.split(' ').count();
        (words.get(..length)?.join(" ").to_lowercase() == phrase).then_some(length)
    };
    phrases.split('|').filter(|phrase| phrase.starts_with(&first)).filter_map(fits).max()
}

fn holds(words: &[&str], phrases: &str) -> bool {
    (0..words.len()).any(|start| opening(&words[start..], phrases).is_some())
}

fn count(word: &str) -> Option<u32> {
    word.trim_matches(['x', 'X', '×']).parse().ok()
}

/// The instructions in a line of text. `names_hands` if its author always says when copies are mirrored.
pub fn cuttings(text: &str, names_hands: bool) -> Vec<Cutting> {
    let mut words = words(text);
    words.retain(|word| !matches!(*word, "x" | "X" | "×"));
    let is_start = |&at: &usize| count(words[at]).is_some() && opening(&words[at - 1..], CUT).is_some();
    let starts: Vec<usize> = (1..words.len()).filter(is_start).collect();
    // In German the verb comes last.
    if let ([], [rest @ .., last]) = (&starts[..], &words[..])
        && opening(&[last], CUT).is_some()
    {
        return Vec::from_iter(cutting(rest, names_hands));
    }
    let ends = starts.iter().skip(1).map(|next| next - 1).chain([words.len()]);
    starts.iter().zip(ends).filter_map(|(&start, end)| cutting(&words[start..end], names_hands)).collect()
}

/// `words` begin with the count.
fn cutting(words: &[&str], names_hands: bool) -> Option<Cutting> {
    let (mut cutting, mut rest) = (Cutting::of(count(words.first()?)?, None), &words[1..]);
    if opening(rest, UNITS).is_some() {
        return None;
    }
    if opening(rest, PAIRS).is_some() {
        cutting.copies = cutting.copies.saturating_mul(2);
    }
    let (mut is_paired, mut others, mut fabric_from) = (false, Vec::new(), None);
    while let [word, ..] = rest {
        let known = [FOLD_AND_BIAS, ON_FOLD, ON_BIAS, MIRRORED, PAIRS, FILLERS, FROM];
        let found = known.into_iter().find_map(|phrases| Some((phrases, opening(rest, phrases)?)));
        match found.map(|(phrases, _)| phrases) {
            Some(FOLD_AND_BIAS) => (cutting.on_fold, cutting.on_bias) = (true, true),
            Some(ON_FOLD) => cutting.on_fold = true,
            Some(ON_BIAS) => cutting.on_bias = true,
            Some(MIRRORED | PAIRS) => is_paired = true,
            Some(FROM) if fabric_from.is_none_or(|start| start == others.len()) => fabric_from = Some(others.len()),
            Some(FILLERS) => {}
            _ if count(word).is_some() && opening(&rest[1..], PAIRS).is_some() => {}
            _ => others.push(*word),
        }
        rest = &rest[found.map_or(1, |(_, length)| length)..];
    }
    // A word before the fabric that is not known may be the one for `mirrored`.
    let is_identical = names_hands && fabric_from.unwrap_or(others.len()) == 0;
    cutting.mirrored = if is_paired { Some(cutting.copies / 2) } else { is_identical.then_some(0) };
    cutting.fabric = Some(others[fabric_from.unwrap_or(0)..].join(" ")).filter(|fabric| !fabric.is_empty());
    Some(cutting)
}

/// Whether it looks like an instruction in other words: `2x from lining`, or a word and a small count.
pub fn may_be_cutting(text: &str) -> bool {
    let words = words(text);
    let is_small = |word: &str| count(word).is_some_and(|count| (1..=12).contains(&count));
    match words[..] {
        _ if text.trim_start().get(..3).is_some_and(|start| start.eq_ignore_ascii_case("cut"))
            && opening(&words, CUT).is_none() =>
        {
            text.trim_start()[3..].starts_with(|letter: char| letter.is_ascii_digit())
        }
        _ if holds(&words, CUT) => words.iter().any(|word| is_small(word)) && !holds(&words, UNITS),
        [first, _, ..] if first.ends_with('x') => is_small(first),
        [first, second, _, _, ..] => first.chars().all(char::is_alphabetic) && is_small(second),
        _ => false,
    }
}

pub fn is_main_fabric(name: &str) -> bool {
    MAIN_FABRIC.split('|').any(|main| main == name.to_lowercase())
}

/// Whether it labels a fold, as `Place on fold` does.
pub fn names_a_fold(text: &str) -> bool {
    let words = words(text);
    let is_advice = ["not", "score", "crease", "bend", "glue", "line", "lines"].map(|word| holds(&words, word));
    words.len() <= 8 && holds(&words, ON_FOLD) && !is_advice.contains(&true) && cuttings(text, false).is_empty()
}

pub fn names_the_grain(text: &str) -> bool {
    let words = words(text);
    words.len() <= 5 && (holds(&words, GRAIN) || (words.len() == 1 && holds(&words, "grain")))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> Vec<String> {
        let worded = |Cutting { copies, mirrored, fabric, on_fold, on_bias }| {
            let flags = [(on_fold, " fold"), (on_bias, " bias")].map(|(is_set, word)| if is_set { word } else { "" });
            format!("{copies} {mirrored:?} {}{}", fabric.unwrap_or_default(), flags.concat())
        };
        cuttings(text, true).into_iter().map(worded).collect()
    }

    #[test]
    fn an_instruction_is_read_in_each_language() {
        for (text, meant) in [
            ("Cut 2 mirorred from main fabric", "2 Some(1) main fabric"),
            ("Cut 1 on the fold, and on bias from lining", "1 Some(0) lining fold bias"),
            ("Cut 4 from alternative fabric #2", "4 Some(0) alternative fabric #2"),
            ("Schneide 1 im Stoffbruch aus Hauptstoff", "1 Some(0) Hauptstoff fold"),
            ("Cortar 2 en espejo en el pliegue de Tela principal", "2 Some(1) Tela principal fold"),
            ("Couper 2 en miroir dans le biais à partir de Tissu de laine", "2 Some(1) Tissu de laine bias"),
            ("Knip 1 aan de stofvouw uit Voering", "1 Some(0) Voering fold"),
            ("Вирізати 2 дзеркально з підкладки", "2 Some(1) підкладки"),
            (
                "plugin-annotations:cut,1,plugin-annotations:onFold,plugin-annotations:from,plugin:fabric",
                "1 Some(0) fabric fold",
            ),
            ("2 x im Stoffbruch zuschneiden", "2 Some(0)  fold"),
            ("CUT 1 PAIR", "2 Some(1) "),
            ("Cut x2 (1 pair) self", "2 Some(1) self"),
            ("Cut 2 speilvendt from wool", "2 None wool"),
        ] {
            assert_eq!(read(text), [meant], "{text}");
        }
        assert_eq!(read("Cut 2 of shell, cut 1 of fusing"), ["2 Some(0) shell", "1 Some(0) fusing"]);
        assert!(["Cut 2 cm from the edge", "Cut here", "2", "cut cut"].iter().all(|text| read(text).is_empty()));
    }

    #[test]
    fn labels_are_told_from_other_words() {
        assert!(names_a_fold("Place on fold") && names_a_fold("Cut on fold / Grainline") && names_the_grain("GRAIN"));
        assert!(
            !names_a_fold("Cut 1 on fold") && !names_a_fold("Score on fold line") && !names_the_grain("Grain silo")
        );
    }
}
