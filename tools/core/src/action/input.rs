//! Reads an action's input. An error names the field and never quotes its value, which may be a secret.

use std::borrow::Cow;

use secrecy::{ExposeSecret, SecretString};
use serde::de::{self, DeserializeOwned};
use serde::{Deserialize, Deserializer};
use serde_json::Value;

use crate::conversation::is_reference;
use crate::{Error, Result, say};

pub fn parse<T: DeserializeOwned>(input: &Value) -> Result<T> {
    if !input.is_object() {
        return Err(Error::invalid("", say!("the-input-must-be-a-json")));
    }
    if has_nul(input) {
        return Err(Error::invalid("", say!("the-input-holds-a-nul")));
    }
    read_past_nulls(input).map_err(|error| {
        let path = error.path().to_string();
        let path = path.trim_matches('.');
        let message = error.inner().to_string();
        if let Some(missing) = message.strip_prefix("missing field `").and_then(|rest| rest.strip_suffix('`')) {
            return Error::invalid([path, missing].join(".").trim_matches('.'), say!("this-is-required"));
        }
        let expected = message.rsplit_once(", expected ").map(|(_, expected)| plain_words(expected));
        let message = match (message.starts_with("unknown field"), expected) {
            (true, Some(known)) => say!("there-is-no-such-field-expected", known),
            (true, None) => say!("there-is-no-such-field").to_owned(),
            (false, Some(expected)) => say!("expected-expected", expected),
            (false, None) => say!("this-value-cannot-be-read").to_owned(),
        };
        Error::invalid(if is_plain_path(path) { path } else { "" }, message)
    })
}

/// Programs and models write `null` for what they leave out, so it counts as absent where it has no meaning.
fn read_past_nulls<T: DeserializeOwned>(input: &Value) -> Result<T, serde_path_to_error::Error<serde_json::Error>> {
    serde_path_to_error::deserialize(input).or_else(|error| {
        let is_null = error.inner().to_string().starts_with("invalid type: null");
        let mut rest = input.as_object().filter(|_| is_null).cloned().unwrap_or_default();
        match rest.remove(&error.path().to_string()) {
            Some(Value::Null) => read_past_nulls(&Value::Object(rest)),
            _ => Err(error),
        }
    })
}

fn plain_words(expected: &str) -> &str {
    match expected {
        "a sequence" => say!("a-list"),
        "a map" => say!("an-object"),
        "u32" | "u64" | "usize" | "i64" => say!("a-whole-number"),
        other => other,
    }
}

/// An unknown key is the caller's own text, so it is repeated only if it looks like a name.
fn is_plain_path(path: &str) -> bool {
    path.split(['.', '[', ']']).all(|part| {
        part.parse::<usize>().is_ok() || part.len() <= 24 && part.chars().all(|c| c.is_ascii_alphabetic() || c == '_')
    })
}

fn has_nul(value: &Value) -> bool {
    match value {
        Value::String(text) => text.contains('\0'),
        Value::Array(items) => items.iter().any(has_nul),
        Value::Object(fields) => fields.iter().any(|(name, value)| name.contains('\0') || has_nul(value)),
        _ => false,
    }
}

/// A reference to a secret hidden in a chat means nothing as text. It may stand only as a whole value in a map of
/// secrets, whose action resolves it.
pub(super) fn refuse_references(input: &Value, schema: &Value) -> Result<()> {
    for (name, value) in input.as_object().into_iter().flatten() {
        let resolves = schema["properties"][name]["additionalProperties"]["writeOnly"] == true;
        let is_whole = |value: &Value| value.as_str().is_some_and(|text| is_reference(text.trim()));
        let is_stray = match value {
            Value::Object(secrets) if resolves => {
                secrets.values().any(|value| !is_whole(value) && has_reference(value))
            }
            _ => has_reference(value),
        };
        if is_stray {
            let message = say!("part-of-this-was-hidden");
            return Err(Error::invalid(if is_plain_path(name) { name } else { "" }, message));
        }
    }
    Ok(())
}

fn has_reference(value: &Value) -> bool {
    let in_text =
        |text: &str| text.match_indices("[secret:").any(|(at, _)| text.get(at..at + 17).is_some_and(is_reference));
    match value {
        Value::String(text) => in_text(text),
        Value::Array(items) => items.iter().any(has_reference),
        Value::Object(fields) => fields.iter().any(|(name, value)| in_text(name) || has_reference(value)),
        _ => false,
    }
}

/// An input that does not print, and that a form never shows again. A number is taken as its digits.
#[derive(Clone, Debug)]
pub struct Secret(pub SecretString);

impl Secret {
    pub fn expose(&self) -> &str {
        self.0.expose_secret()
    }
}

impl<'de> Deserialize<'de> for Secret {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match Value::deserialize(deserializer)? {
            Value::String(text) => Ok(Self(text.into())),
            Value::Number(number) => Ok(Self(number.to_string().into())),
            _ => Err(de::Error::invalid_type(de::Unexpected::Other(say!("something-else")), &"a string")),
        }
    }
}

impl schemars::JsonSchema for Secret {
    fn inline_schema() -> bool {
        true
    }

    fn schema_name() -> Cow<'static, str> {
        "Secret".into()
    }

    fn json_schema(_: &mut schemars::SchemaGenerator) -> schemars::Schema {
        schemars::json_schema!({ "type": "string", "writeOnly": true })
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;
    use crate::Role;

    #[derive(Debug, Deserialize)]
    #[serde(deny_unknown_fields)]
    #[expect(dead_code)]
    struct Input {
        role: Role,
        modules: Option<Vec<String>>,
    }

    fn refusal(input: Value) -> String {
        parse::<Input>(&input).unwrap_err().to_string()
    }

    #[test]
    fn an_error_names_the_field() {
        assert_eq!(refusal(json!({})), "role: This is required.");
        assert_eq!(refusal(json!([])), "The input must be a JSON object.");
        assert_eq!(refusal(json!({"rol": 1})), "rol: There is no such field. Expected `role` or `modules`.");
        assert_eq!(refusal(json!({"modules": ["a", 1]})), "modules[1]: Expected a string.");
    }

    #[test]
    fn an_error_never_quotes_a_value() {
        let secret = "sk_test_51x, expected 9z";
        for input in [json!({"role": secret}), json!({"modules": secret}), json!({secret: 1})] {
            let refusal = refusal(input);
            assert!(!refusal.contains("51x") && !refusal.contains("9z"), "{refusal}");
        }
    }
}
