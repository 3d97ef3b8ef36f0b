//! A form that edits something saved. [`super::edit`] has the rules.

use fos_catalog::FieldKind;
use fos_core::action::form::{self, FormField};
use fos_core::{Result, say};
use serde_json::Value;

use super::edit::{self, Merged, SHOWN, Values};
use super::form::Form;
use super::posted::Posted;

impl Form {
    /// Says that the fields now hold what is saved. The handler that takes the form builds it in the same way.
    #[must_use]
    pub fn editing(mut self) -> Self {
        let saved = self.fields.iter().filter(|field| !field.secret).map(|field| {
            let value = match (field.kind, field.value.clone().unwrap_or_default()) {
                (FieldKind::Boolean, value) => Value::Bool(value == true),
                (kind, value) if kind == FieldKind::Choices || self.is_list(field) => edit::items(&value).into(),
                (_, Value::String(text)) => text.into(),
                (_, value) => edit::plain(&value).into(),
            };
            (field.name.clone(), value)
        });
        self.saved = Some(saved.collect());
        self
    }

    /// Only what the person changed. It is a conflict if someone else has changed the same field.
    pub fn changes(&self, posted: &Posted) -> Result<Values> {
        self.merge(posted).unless_in_conflict()
    }

    /// What is saved now with the person's changes laid over it, for an action that takes every field.
    pub fn merged(&self, posted: &Posted) -> Result<Values> {
        let (mut all, shown) = (self.saved.clone().unwrap_or_default(), edit::shown(posted));
        all.retain(|name, _| shown.contains_key(name));
        all.extend(self.changes(posted)?);
        Ok(all)
    }

    /// The form again, unsaved: what the person changed, among the others' present values.
    #[must_use]
    pub fn retyped(mut self, posted: &Posted) -> Self {
        let Merged { changes, conflicts } = self.merge(posted);
        form::refill(&mut self.fields, &changes);
        for field in self.fields.iter_mut().filter(|field| conflicts.contains(&field.name)) {
            field.error = self.saved.as_ref().and_then(|saved| saved.get(&field.name)).map(|now| conflict(field, now));
        }
        self
    }

    fn merge(&self, posted: &Posted) -> Merged {
        let (mut typed, shown) = (self.sent(posted), edit::shown(posted));
        let Some(saved) = self.saved.as_ref().filter(|_| !shown.is_empty()) else {
            return Merged { changes: typed, conflicts: Vec::new() };
        };
        // A box that the form did not have yet was not unticked.
        typed.retain(|name, _| shown.contains_key(name) || posted.all(name).next().is_some());
        Merged::new(&shown, saved, typed)
    }

    /// The hidden input that says what the form showed.
    pub(crate) fn shown(&self) -> Option<(String, String)> {
        let mut shown = self.saved.clone()?;
        for field in self.fields.iter().filter(|field| field.kind == FieldKind::Choices) {
            // What has no box, or a fixed one, cannot be sent back, and must not count as unticked.
            if let Some(Value::Array(ticked)) = shown.get_mut(&field.name) {
                let boxes = field.options.iter().filter(|option| !self.is_fixed(&option.value));
                let boxes = boxes.map(|option| Value::from(option.value.as_str()));
                *ticked = boxes.filter(|value| ticked.contains(value)).collect();
            }
        }
        Some((SHOWN.to_owned(), edit::encode(&shown.into())))
    }
}

fn conflict(field: &FormField, saved: &Value) -> String {
    let saved = edit::plain(saved);
    let theirs = match field.options.iter().find(|option| option.value == saved) {
        Some(option) => say!("changed-this-to", saved = option.label),
        None if saved.is_empty() => say!("emptied-this").to_owned(),
        None => say!("changed-this-to", saved),
    };
    say!("someone-else-save-again-to-keep", theirs)
}
