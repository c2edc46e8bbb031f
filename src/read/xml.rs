//! XML, parsed within the limits, for the SVG and ESICUP readers. No external entity is fetched.

use std::borrow::Cow;

use encoding_rs::Encoding;
use roxmltree::{Document, Node, ParsingOptions};

use super::text;
use crate::{Error, Result, limits};

/// The text of an XML file, in the encoding that it declares.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(200)]);
    let label = head.split_once("encoding").and_then(|(_, rest)| quoted(rest));
    text::decode(bytes, label.and_then(|label| Encoding::for_label(label.as_bytes())))
}

/// Parses `text`, whose root element must be named `root`.
pub fn parse<'a>(text: &'a str, root: &str) -> Result<Document<'a>> {
    check_entities(text)?;
    check_tags(text)?;
    // Text between elements makes nodes too.
    let nodes_limit = 3 * limits::ENTITIES.most as u32;
    // Editors leave blank lines before the declaration, which XML forbids, and padding after the end.
    let body = if text.trim_start().starts_with("<?xml") { text.trim_start() } else { text };
    let options = ParsingOptions { allow_dtd: true, nodes_limit, ..ParsingOptions::default() };
    let document = Document::parse_with_options(body.trim_end_matches(['\0', '\x1A']), options).map_err(|error| {
        Error::new(format!("the XML is damaged or cut short ({error})"), "save or export the file again")
    })?;
    match document.root_element().tag_name().name() {
        name if name == root => Ok(document),
        name => Err(Error::new(
            format!("its root element is `{}`, not `{root}`", text::excerpt(name)),
            "give an SVG drawing or an ESICUP nesting problem",
        )),
    }
}

/// Illustrator abbreviates namespaces and styles with entities, so they are allowed, within bounds.
fn check_entities(text: &str) -> Result<()> {
    let mut longest = 0;
    for (count, (start, _)) in text.match_indices("<!ENTITY").enumerate() {
        limits::XML_ENTITIES.check(count as u64 + 1)?;
        let value = quoted(&text[start..]).unwrap_or_default();
        if value.contains(['&', '<']) {
            return Err(Error::new("an XML entity holds markup or other entities", "save it as plain SVG or XML"));
        }
        longest = longest.max(value.len() as u64);
    }
    limits::XML_ENTITY_BYTES.check(longest * text.matches('&').count() as u64)
}

/// Counts before parsing, which takes much memory for each element and compares all its attributes.
fn check_tags(text: &str) -> Result<()> {
    let openings = text.split('<').filter(|rest| !rest.starts_with(['/', '!', '?']));
    for (count, rest) in openings.enumerate() {
        limits::ENTITIES.check(count as u64)?;
        let (mut attributes, mut quote) = (0, None);
        for byte in rest.bytes() {
            match (quote, byte) {
                (None, b'>') => break,
                (None, b'=') => attributes += 1,
                (None, b'"' | b'\'') => quote = Some(byte),
                (Some(opening), _) if opening == byte => quote = None,
                _ => {}
            }
        }
        limits::XML_ATTRIBUTES.check(attributes)?;
    }
    Ok(())
}

/// The first quoted string in `text`.
fn quoted(text: &str) -> Option<&str> {
    let start = text.find(['"', '\''])?;
    text[start + 1..].split(&text[start..=start]).next()
}

/// The line on which a node starts, as messages give it. It scans the text, so use it sparingly.
pub fn line_of(node: Node<'_, '_>) -> String {
    format!("line {}", node.document().text_pos_at(node.range().start).row)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn entity_bombs_are_refused() {
        let nested = r#"<!DOCTYPE a [<!ENTITY x "ha"><!ENTITY y "&x;&x;">]><a>&y;</a>"#;
        assert!(parse(nested, "a").unwrap_err().to_string().contains("other entities"));
        let wide = format!(r#"<!DOCTYPE a [<!ENTITY x "{}">]><a>{}</a>"#, "h".repeat(100_000), "&x;".repeat(100_000));
        assert!(parse(&wide, "a").unwrap_err().to_string().contains("past the limit"));
    }

    #[test]
    fn a_flood_of_attributes_is_refused() {
        let attributes: String = (0..2000).map(|k| format!(" a{k}='>'")).collect();
        assert!(parse(&format!("<a{attributes}/>"), "a").unwrap_err().to_string().contains("attributes"));
        assert!(parse(&format!("<a b='{0}'>{0}</a>", "=".repeat(2000)), "a").is_ok());
    }

    #[test]
    fn an_external_entity_is_never_fetched() {
        let secret = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(secret.path(), "secret").unwrap();
        let text = format!(r#"<!DOCTYPE a [<!ENTITY x SYSTEM "{}">]><a>&x;</a>"#, secret.path().display());
        assert!(parse(&text, "a").unwrap_err().to_string().contains("unknown entity"));
    }

    #[test]
    fn a_declared_code_page_is_honoured() {
        assert!(decode(b"<?xml version='1.0' encoding='windows-1251'?><a>\xD0\xF3</a>").contains("Ру"));
    }
}
