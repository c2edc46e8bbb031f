//! Numbers and answers as people type them in a cell.

use super::workbook::{DATE, UNSOLVED};
use crate::read::text::excerpt;
use crate::{Error, Result};

const YES: &str = "yes y true 1 on ja j wahr oui vrai si sí sì sim verdadero vero tak да так истина 是 はい 예";
const NO: &str =
    "no n false 0 off never none - – — nein falsch non faux não nao nee falso nie нет ні ложь 否 いいえ 아니오";
const TICKS: &str = "x × ✓ ✔ ☑ +";

const TOTALS: &str = "total totals subtotal sub-total sum summe gesamt gesamtsumme zwischensumme totale totaal suma \
    razem итого всего разом 合计 总计 小计 合計 總計 小計 합계";

/// Whether `text` is one of some words that spaces part, in either case.
pub fn is_among(text: &str, words: &str) -> bool {
    let text = text.to_lowercase();
    words.split(' ').any(|word| word == text)
}

pub fn yes_or_no(text: &str) -> Option<bool> {
    let text = text.strip_suffix(".0").or(text.strip_suffix(",0")).unwrap_or(text);
    (is_among(text, YES) || is_tick(text)).then_some(true).or(is_among(text, NO).then_some(false))
}

pub fn is_tick(text: &str) -> bool {
    is_among(text, TICKS)
}

pub fn is_total(text: &str) -> bool {
    is_among(text.to_lowercase().trim_start_matches("grand ").trim_end_matches([':', '：', ' ']), TOTALS)
}

/// As in `Total area` and `Kitchen total`.
pub fn mentions_total(text: &str) -> bool {
    text.split_whitespace().any(is_total)
}

/// Refuses a workbook's cell that has lost its value, or never had one.
pub fn check_kept(text: &str) -> Result<()> {
    match text {
        DATE => Err(Error::new("a date stands in place of a number", "type a fraction as `0 3/4`, or as text")),
        UNSOLVED => Err(Error::new("a formula has no saved result", "open the workbook in a spreadsheet and save it")),
        _ => Ok(()),
    }
}

/// A whole number, which may be a count as in `4 pcs` or `4x`.
pub fn whole<T: TryFrom<i64>>(text: &str, what: &str, decimal_comma: bool) -> Result<T> {
    let plain = plain_number(text, decimal_comma)?;
    let digits = plain.trim_end_matches(|letter: char| !letter.is_ascii_digit());
    let counted = plain[digits.len()..].trim_matches([' ', '.']);
    let is_count = counted.is_empty() || is_among(counted, "x × pc pcs ea off st stk шт 个 件 枚 個 개");
    let number = digits.trim_start_matches(['x', '×', ' ']).parse().ok();
    let number = number.filter(|number: &f64| is_count && number.fract() == 0.0);
    let fault = || Error::new(format!("`{}` is not a {what}", excerpt(text)), "give a whole number");
    number.and_then(|number| T::try_from(number as i64).ok()).ok_or_else(fault)
}

/// A number or length with a decimal point and no grouping. `1,200` is refused unless the comma is known as the
/// decimal sign, and `1.200` if it is.
pub fn plain_number(text: &str, decimal_comma: bool) -> Result<String> {
    check_kept(text)?;
    let narrow = |letter: char| match letter {
        '−' => '-',
        '！'..='～' => char::from((u32::from(letter) - 0xFEE0) as u8),
        _ if letter.is_whitespace() => ' ',
        _ => letter,
    };
    // OpenCutList puts a tilde before a size that it has rounded, and an apostrophe makes a cell text.
    let cell = ungrouped(text.chars().map(narrow).collect::<String>().trim_start_matches(['~', '≈', '\'', ' ']));
    if let (Some(comma), Some(point)) = (cell.rfind(','), cell.rfind('.'))
        && cell[comma.max(point) + 1..].starts_with(|letter: char| letter.is_ascii_digit())
    {
        return Ok(cell.replace(if comma < point { ',' } else { '.' }, "").replace(',', "."));
    }
    let thousands = if decimal_comma { '.' } else { ',' };
    if let Some((before, after)) = cell.split_once(thousands)
        && (1..=3).contains(&before.len())
        && !before.starts_with('0')
        && is_group(after)
    {
        let problem = format!("in `{}` the `{thousands}` may mark thousands or decimals", excerpt(&cell));
        return Err(Error::new(problem, "write thousands with no separator, and decimals to 2 or 4 places"));
    }
    Ok(cell.replace(',', "."))
}

/// Without the space of `1 200` or the apostrophe of `1'200`. Those of `1 1/2` and `1'2"` stay.
fn ungrouped(text: &str) -> String {
    let groups = |at: usize, letter: char| {
        matches!(letter, ' ' | '\'' | '’')
            && text[..at].ends_with(|before: char| before.is_ascii_digit())
            && is_group(&text[at + letter.len_utf8()..])
    };
    text.char_indices().filter(|&(at, letter)| !groups(at, letter)).map(|(_, letter)| letter).collect()
}

fn is_group(rest: &str) -> bool {
    rest.bytes().take_while(u8::is_ascii_digit).count() == 3 && !rest[3..].starts_with('/')
}
