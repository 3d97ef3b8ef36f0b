//! Slips in a translation that Fluent would take, and that would then show English with no word of why.

use std::collections::BTreeSet;

use fluent_bundle::FluentResource;
use fluent_syntax::ast::Entry;

use crate::catalogs::Catalog;
use crate::patterns::values_in;

/// The texts of an operator's own manifests, whose English is in no catalog.
const OF_A_MODULE: &str = "module-";

/// The first one, with its line.
pub(crate) fn first(resource: &FluentResource, english: &Catalog) -> Option<(usize, String)> {
    let mut seen = BTreeSet::new();
    resource.entries().find_map(|entry| {
        let Entry::Message(message) = entry else { return None };
        let id = message.id.name;
        let original = english.pattern(id);
        let given = original.map(values_in).unwrap_or_default();
        let what = match message.value.as_ref().map(values_in).unwrap_or_default().difference(&given).next() {
            _ if !seen.insert(id) => format!("{id} is given twice"),
            _ if original.is_none() && !id.starts_with(OF_A_MODULE) => format!("there is no message {id}"),
            Some(unknown) => format!("{id} has no value ${unknown}"),
            None => return None,
        };
        let starts_it = |line: &str| line.strip_prefix(id).is_some_and(|rest| rest.trim_start().starts_with('='));
        Some((resource.source().lines().position(starts_it).unwrap_or_default() + 1, what))
    })
}
