//! Optional content groups, which are a PDF's layers.

use std::collections::HashSet;

use hayro_interpret::hayro_syntax::object::{self, Array, Dict, Name, ObjectIdentifier};
use hayro_interpret::hayro_syntax::xref::XRef;

use crate::read::text;

/// Every curve carries a copy of its layer's name.
const MOST_LETTERS: usize = 255;
const MOST_MEMBERS: usize = 64;

pub struct Layers<'a> {
    hidden: HashSet<ObjectIdentifier>,
    is_wanted: &'a dyn Fn(&str) -> bool,
}

/// The layers that some content is on.
#[derive(Clone, Default)]
pub struct Membership {
    pub names: Vec<String>,
    pub is_hidden: bool,
}

/// A text string, which is UTF-16 behind a mark, or else near enough to Windows-1252.
pub fn words(dict: &Dict, key: &str) -> Option<String> {
    let string = dict.get::<object::String>(key)?;
    Some(text::decode(string.as_bytes(), None).trim_matches([' ', '\0']).chars().take(MOST_LETTERS).collect())
}

impl<'a> Layers<'a> {
    pub fn of(xref: &XRef, is_wanted: &'a dyn Fn(&str) -> bool) -> Self {
        let properties: Dict =
            xref.get::<Dict>(xref.root_id()).and_then(|root| root.get("OCProperties")).unwrap_or_default();
        let view: Dict = properties.get("D").unwrap_or_default();
        let listed = |dict: &Dict, key: &str| -> HashSet<ObjectIdentifier> {
            let items = dict.get::<Array>(key).into_iter().flat_map(|array| array.raw_iter());
            items.filter_map(|item| Some(item.as_obj_ref()?.into())).collect()
        };
        let mut hidden = listed(&view, "OFF");
        if view.get::<Name>("BaseState").is_some_and(|state| state.as_str() == "OFF") {
            hidden.extend(listed(&properties, "OCGs").difference(&listed(&view, "ON")));
        }
        Self { hidden, is_wanted }
    }

    /// Of a group, or of a dictionary that lists several and says which of them must be on.
    pub fn membership(&self, dict: &Dict) -> Membership {
        let groups: Vec<Dict> = match (dict.get::<Array>("OCGs"), dict.get::<Dict>("OCGs")) {
            (Some(several), _) => several.iter().take(MOST_MEMBERS).collect(),
            (_, Some(one)) => vec![one],
            _ => vec![dict.clone()],
        };
        let names: Vec<String> = groups.iter().map(|group| words(group, "Name").unwrap_or_default()).collect();
        let is_on = |(group, name): (&Dict, &String)| {
            !group.obj_id().is_some_and(|id| self.hidden.contains(&id)) || (self.is_wanted)(name)
        };
        let on = groups.iter().zip(&names).filter(|&member| is_on(member)).count();
        let is_shown = match dict.get::<Name>("P").as_ref().map(Name::as_str) {
            Some("AllOn") => on == groups.len(),
            Some("AnyOff") => on < groups.len(),
            Some("AllOff") => on == 0,
            _ => on > 0,
        };
        let names = names.into_iter().filter(|name| !name.is_empty()).collect();
        Membership { names, is_hidden: !is_shown && !groups.is_empty() }
    }
}
