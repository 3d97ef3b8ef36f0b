//! The preview that any action has: its title, and each input in words, with names in place of ids.

use futures::future::BoxFuture;
use serde::Deserialize;
use serde_json::Value;

use super::{Call, Preview, form};
use crate::storage::Tx;
use crate::{Result, Role, Scope, Time, say, text, translate};

/// What a person calls the thing with this id. It refuses one that the scope does not see.
pub type Namer = for<'a> fn(&'a mut Tx, &'a Scope, &'a str) -> BoxFuture<'a, Result<String>>;

impl Call {
    /// It leaves no input out, so nothing is done that was not shown. Only [`super::Action::preview`] can call it.
    pub async fn plain_preview(&mut self) -> Result<Preview> {
        let (app, previewed) = (self.app.clone(), self.previewed.clone());
        let found = previewed.and_then(|(name, input)| Some((app.registry().get(name)?, input)));
        let (action, input) = found.ok_or_else(|| anyhow::anyhow!("nothing is being previewed"))?;
        let mut preview = Preview::new(translate(&action.title()));
        for (name, schema) in action.input_schema["properties"].as_object().into_iter().flatten() {
            match &input[name] {
                Value::Null => {}
                Value::Object(entries) => {
                    let is_secret = schema["additionalProperties"]["writeOnly"] == true;
                    for (key, value) in entries {
                        let words = if is_secret { HIDDEN.to_owned() } else { in_words(value) };
                        preview = preview.with(&translate(&text::label(key)), words);
                    }
                }
                Value::Array(items) if !items.is_empty() => {
                    let mut all = Vec::new();
                    for item in items {
                        all.push(self.describe(name, &schema["items"], item).await?.1);
                    }
                    preview = preview.with(&translate(&input_label(name, schema)), all.join(", "));
                }
                value => {
                    let (noun, words) = self.describe(name, schema, value).await?;
                    preview =
                        preview.with(&translate(&noun.map_or_else(|| input_label(name, schema), text::label)), words);
                }
            }
        }
        Ok(preview)
    }

    /// The value in words and, for a bare `id`, what it is the id of.
    async fn describe(&mut self, name: &str, schema: &Value, value: &Value) -> Result<(Option<&'static str>, String)> {
        let (app, typed) = (self.app.clone(), value.as_str().unwrap_or_default());
        let holds_id = name == "id" || name.ends_with("Id") || ["accountIds", "grants", "mentions"].contains(&name);
        if let Some((noun, namer)) = app.registry().namer_of(typed).filter(|_| holds_id) {
            return Ok(((name == "id").then_some(noun), namer(self.store.read().await?, &self.scope, typed).await?));
        }
        let module = app.catalog().get(typed).filter(|_| ["slug", "channel", "scope"].contains(&name));
        let words = match (module, Time::deserialize(value), Role::deserialize(value)) {
            _ if schema["writeOnly"] == true => HIDDEN.to_owned(),
            (Some(module), ..) => module.label(),
            (_, Ok(at), _) if schema["format"] == "date-time" => self.locale().time(at),
            (.., Ok(role)) if name == "role" => role.label().to_owned(),
            _ if !form::variants(schema).is_empty() => translate(&text::label(typed)),
            _ => in_words(value),
        };
        Ok((None, words))
    }
}

const HIDDEN: &str = "(hidden)";

/// What a preview calls an input, in English.
pub fn input_label(name: &str, schema: &Value) -> String {
    match (schema["title"].as_str(), name) {
        (Some(title), _) => title.to_owned(),
        (None, "slug") => say!("module").to_owned(),
        (None, "threadId") => say!("conversation").to_owned(),
        (None, _) => text::label(name.strip_suffix("Id").unwrap_or(name)),
    }
}

fn in_words(value: &Value) -> String {
    match value {
        Value::Bool(true) => say!("yes").to_owned(),
        Value::Bool(false) => say!("no").to_owned(),
        Value::String(text) if !text.trim().is_empty() => text.clone(),
        Value::Array(items) if !items.is_empty() => items.iter().map(in_words).collect::<Vec<_>>().join(", "),
        Value::Null | Value::String(_) | Value::Array(_) => say!("none-in-brackets").to_owned(),
        other => other.to_string(),
    }
}
