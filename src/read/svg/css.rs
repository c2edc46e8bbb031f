//! Style sheets and `style` attributes as rules and declarations.
//!
//! simplecss counts lines from the start of its text after every declaration, which makes a long text quadratic. So it is
//! given one selector or one declaration at a time.

use std::rc::Rc;

use simplecss::{Declaration, DeclarationTokenizer, Selector};

pub struct Rule<'a> {
    pub selector: Selector<'a>,
    pub declarations: Rc<[Declaration<'a>]>,
}

/// The rules of some sheets, the weakest first. At-rules, and selectors that simplecss does not know, are left out.
pub fn rules<'a>(sheets: impl Iterator<Item = &'a str>) -> Vec<Rule<'a>> {
    let mut rules = Vec::new();
    for mut rest in sheets {
        while !rest.is_empty() {
            let (head, tail) = until(after_comments(rest), b"{;");
            let Some(block) = tail.strip_prefix('{') else {
                rest = tail.get(1..).unwrap_or_default();
                continue;
            };
            let (body, tail) = until(block, b"}");
            rest = tail.get(1..).unwrap_or_default();
            if !head.starts_with('@') {
                let declarations: Rc<[_]> = declarations(body).collect();
                let selectors = parted(head, b",").filter_map(selector).filter(|_| !declarations.is_empty());
                rules.extend(selectors.map(|selector| Rule { selector, declarations: declarations.clone() }));
            }
        }
    }
    rules.sort_by_cached_key(|rule| rule.selector.specificity());
    rules
}

/// A malformed one is skipped, and the next still counts.
pub fn declarations(text: &str) -> impl Iterator<Item = Declaration<'_>> {
    parted(text, b";").filter_map(|one| DeclarationTokenizer::from(one).next())
}

fn selector(text: &str) -> Option<Selector<'_>> {
    let text = after_comments(text);
    Selector::parse(text.split_once("/*").map_or(text, |(before, _)| before).trim_end())
}

fn after_comments(mut text: &str) -> &str {
    while let Some(comment) = text.trim_start().strip_prefix("/*") {
        text = comment.split_once("*/").map_or("", |(_, after)| after);
    }
    text.trim_start()
}

fn parted<'a>(text: &'a str, separators: &'static [u8]) -> impl Iterator<Item = &'a str> {
    let mut rest = Some(text);
    std::iter::from_fn(move || {
        let (part, tail) = until(rest?, separators);
        rest = tail.get(1..);
        Some(part)
    })
}

/// Splits before the first of `stops` that is in no string, comment or bracket.
fn until<'a>(text: &'a str, stops: &[u8]) -> (&'a str, &'a str) {
    let (bytes, mut at, mut depth, mut quote) = (text.as_bytes(), 0, 0_usize, None);
    while let Some(&byte) = bytes.get(at) {
        match (quote, byte) {
            (_, b'\\') => at += 1,
            (Some(opening), _) if byte == opening || byte == b'\n' => quote = None,
            (Some(_), _) => {}
            _ if depth == 0 && stops.contains(&byte) => return text.split_at(at),
            (_, b'"' | b'\'') => quote = Some(byte),
            (_, b'(' | b'[' | b'{') => depth += 1,
            (_, b')' | b']' | b'}') => depth = depth.saturating_sub(1),
            (_, b'/') if bytes.get(at + 1) == Some(&b'*') => {
                at += text[at + 2..].find("*/").map_or(text.len(), |length| length + 3);
            }
            _ => {}
        }
        at += 1;
    }
    (text, "")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn signs_in_strings_comments_and_brackets_part_nothing() {
        let sheet = r#"@import "a;b"; @media print { .x { fill: red } } /* .y { fill: red } */
            #c /* last */, a[b="{,"], p:nth-child(2) { font-family: "é\";}"; 9: x; /* ; */ fill: url(data:a;b) } .z {}"#;
        let rules = rules([sheet].into_iter());
        assert_eq!(Vec::from_iter(rules.iter().map(|rule| rule.selector.to_string())), ["a[b='{,']", "*[id='c']"]);
        let values = rules[0].declarations.iter().map(|declaration| declaration.value);
        assert_eq!(Vec::from_iter(values), [r#""é\";}""#, "url(data:a;b)"]);
    }
}
