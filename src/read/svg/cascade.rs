//! Which declarations hold for an element.

use std::collections::HashSet;

use roxmltree::Node;
use simplecss::{AttributeOperator, Declaration, PseudoClass};
use svgtypes::FontShorthand;

use super::css;
use super::survey::Survey;

impl<'a> Survey<'a> {
    /// The one that wins for each property, of the style sheets and the element's own `style`. The weakest comes first.
    pub fn cascade(&self, node: Node<'a, 'a>) -> Vec<Declaration<'a>> {
        let rules = self.style_rules.iter().filter(|rule| rule.selector.matches(&Styled(node)));
        let inline = css::declarations(node.attribute("style").unwrap_or_default());
        let mut all: Vec<_> = rules.flat_map(|rule| rule.declarations.iter().copied()).chain(inline).collect();
        all.sort_by_key(|declaration| declaration.important);
        let mut seen = HashSet::new();
        let winners: Vec<_> = all.into_iter().rev().filter(|declaration| seen.insert(declaration.name)).collect();
        winners.into_iter().rev().collect()
    }

    /// A property as set on this very element: by its `style`, a style sheet or an attribute.
    pub fn declared(&self, node: Node<'a, 'a>, property: &str) -> Option<&'a str> {
        let value = |declaration: &Declaration<'a>| match declaration.name {
            "font" => part_of_font(declaration.value, property),
            name => (name == property).then_some(declaration.value),
        };
        let rules = self.style_rules.iter().filter(|rule| {
            rule.declarations.iter().any(|declaration| value(declaration).is_some())
                && rule.selector.matches(&Styled(node))
        });
        let style = node.attribute("style").filter(|style| style.contains(property) || style.contains("font:"));
        let inline = css::declarations(style.unwrap_or_default());
        let declarations = rules.flat_map(|rule| rule.declarations.iter().copied()).chain(inline);
        let values = declarations.filter_map(|declaration| Some((declaration.important, value(&declaration)?)));
        let last = values.max_by_key(|&(important, _)| important).map(|(_, value)| value);
        last.or(node.attribute(property)).map(str::trim).filter(|&value| value != "inherit")
    }

    pub fn inherited(&self, node: Node<'a, 'a>, property: &str) -> Option<&'a str> {
        node.ancestors().find_map(|node| self.declared(node, property))
    }
}

fn part_of_font<'a>(shorthand: &'a str, property: &str) -> Option<&'a str> {
    let font = || FontShorthand::from_str(shorthand).ok();
    match property {
        "font-family" => Some(font()?.font_family),
        "font-size" => Some(font()?.font_size),
        "font-weight" => Some(font()?.font_weight.unwrap_or("normal")),
        "font-style" => Some(font()?.font_style.unwrap_or("normal")),
        _ => None,
    }
}

struct Styled<'a, 'input>(Node<'a, 'input>);

impl simplecss::Element for Styled<'_, '_> {
    fn parent_element(&self) -> Option<Self> {
        self.0.parent_element().map(Self)
    }

    fn prev_sibling_element(&self) -> Option<Self> {
        self.0.prev_sibling_element().map(Self)
    }

    fn has_local_name(&self, name: &str) -> bool {
        self.0.tag_name().name() == name
    }

    fn attribute_matches(&self, name: &str, operator: AttributeOperator<'_>) -> bool {
        self.0.attribute(name).is_some_and(|value| operator.matches(value))
    }

    fn pseudo_class_matches(&self, class: PseudoClass<'_>) -> bool {
        class == PseudoClass::FirstChild && self.0.prev_sibling_element().is_none()
    }
}
