//! What a Fluent message is made of: text, values, and a choice of variants by a value.

use std::collections::BTreeSet;

use fluent_syntax::ast::{self, Expression, InlineExpression, PatternElement, VariantKey};
use serde_json::{Map, Value, json};

pub(crate) type Pattern<'a> = ast::Pattern<&'a str>;

pub(crate) enum Part<'a> {
    Text(String),
    Value(&'a str),
    Select(&'a str, &'a [ast::Variant<&'a str>]),
}

/// Terms and functions are left out.
pub(crate) fn parts<'a>(pattern: &'a Pattern<'a>) -> impl Iterator<Item = Part<'a>> {
    pattern.elements.iter().filter_map(|element| match element {
        PatternElement::TextElement { value } => Some(Part::Text((*value).to_owned())),
        PatternElement::Placeable { expression } => match expression {
            Expression::Inline(InlineExpression::StringLiteral { value }) => {
                Some(Part::Text(fluent_syntax::unicode::unescape_unicode_to_string(value).into_owned()))
            }
            Expression::Inline(InlineExpression::VariableReference { id }) => Some(Part::Value(id.name)),
            Expression::Select { selector: InlineExpression::VariableReference { id }, variants } => {
                Some(Part::Select(id.name, variants))
            }
            _ => None,
        },
    })
}

pub(crate) fn key<'a>(variant: &ast::Variant<&'a str>) -> &'a str {
    let (VariantKey::Identifier { name: key } | VariantKey::NumberLiteral { value: key }) = variant.key;
    key
}

pub(crate) fn values_in<'a>(pattern: &'a Pattern<'a>) -> BTreeSet<&'a str> {
    let mut names = BTreeSet::new();
    for part in parts(pattern) {
        match part {
            Part::Text(_) => {}
            Part::Value(name) => names.extend([name]),
            Part::Select(name, variants) => {
                names.extend(variants.iter().flat_map(|variant| values_in(&variant.value)).chain([name]));
            }
        }
    }
    names
}

/// The text of a message that has no values.
pub(crate) fn plain_text(pattern: &Pattern<'_>) -> Option<String> {
    let texts = parts(pattern).map(|part| if let Part::Text(text) = part { Some(text) } else { None });
    texts.collect::<Option<Vec<_>>>().filter(|texts| texts.len() == pattern.elements.len()).map(|texts| texts.concat())
}

/// A list of strings, `{ value }` and `{ select, variants, otherwise }`, as `web/assets/js/words.js` reads it.
pub(crate) fn to_json(pattern: &Pattern<'_>) -> Value {
    let json = parts(pattern).map(|part| match part {
        Part::Text(text) => text.into(),
        Part::Value(name) => json!({ "value": name }),
        Part::Select(name, variants) => {
            let all: Map<_, _> = variants.iter().map(|one| (key(one).to_owned(), to_json(&one.value))).collect();
            json!({ "select": name, "variants": all, "otherwise": variants.iter().find(|one| one.default).map(key) })
        }
    });
    json.collect()
}
