//! Turns typed field values into the ones that are saved and sent.

use std::collections::BTreeMap;

use fos_language::{say, translate};
use secrecy::ExposeSecret;

use super::{Values, address, boolean, listed, paste, unknown_key};
use crate::{Cause, Fault, Field, FieldKind, FieldProblem, Manifest, manifest::Cleaning};

const MAX_VALUE_BYTES: usize = 8192;

impl Manifest {
    /// Cleans `typed` and lays it over `saved`.
    ///
    /// A field left out, or an empty secret, keeps its value; an empty optional field that is no secret is cleared.
    /// A changed destination needs the secrets typed again.
    pub fn prepare(&self, saved: &Values, typed: &Values) -> Result<Values, Vec<FieldProblem>> {
        let known = || listed(self.fields.iter().map(|field| &field.name));
        let mut problems: Vec<_> = typed
            .keys()
            .filter(|name| self.field(name).is_none())
            .map(|name| FieldProblem::new(unknown_key(name), say!("s-fields-are", name = self.name, known = known())))
            .collect();

        let mut entered = BTreeMap::new();
        for field in &self.fields {
            match typed.get(&field.name).map(|text| field.read(text.expose_secret())) {
                Some(Ok(value)) if value.is_empty() && field.secret => {}
                Some(Ok(value)) => drop(entered.insert(field.name.as_str(), value)),
                Some(Err(message)) => problems.push(FieldProblem::new(&field.name, message)),
                None => {}
            }
        }
        for (name, port) in self.ports_typed_with_hosts(typed) {
            match entered.get(name) {
                Some(other) if !other.is_empty() && *other != port => {
                    problems.push(FieldProblem::new(name, say!("the-servers-name-ends-in-port", port, other)))
                }
                _ => drop(entered.insert(name, port)),
            }
        }

        let mut values = saved.clone();
        values.retain(|name, _| self.field(name).is_some());
        values.extend(entered.iter().map(|(name, value)| (name.to_string(), value.as_str().into())));
        values.retain(|_, value| !value.expose_secret().is_empty());

        let moved = self.fields.iter().find(|field| field.destination && field.value(saved) != field.value(&values));
        for field in &self.fields {
            if problems.iter().any(|problem| problem.field == field.name) {
                continue;
            }
            let kept_secret = field.secret && values.contains_key(&field.name) && !entered.contains_key(&*field.name);
            if field.required && !values.contains_key(&field.name) {
                problems.push(FieldProblem::new(&field.name, say!("label-is-needed", label = translate(&field.label))));
            } else if let Some(moved) = moved.filter(|_| kept_secret) {
                let message = say!("has-changed-so-enter-this-again", label = moved.label);
                problems.push(FieldProblem::new(&field.name, message));
            }
        }
        if problems.is_empty() { Ok(values) } else { Err(problems) }
    }

    /// A value that is known to be something else, such as a publishable key given as the secret one.
    pub fn wrong_kind(&self, values: &Values) -> Option<Fault> {
        self.fields.iter().find_map(|field| {
            let value = field.value(values)?;
            let wrong = field.wrong_kinds.iter().find(|wrong| wrong.shape.fits(value))?;
            Some(Fault::new(Cause::WrongKind, &wrong.message).on(&field.name))
        })
    }

    /// The port of `mail.example.com:465`, where the module has a field for it.
    fn ports_typed_with_hosts(&self, typed: &Values) -> Vec<(&str, String)> {
        let port = |host: &Field| {
            let own = host.name.strip_suffix("Host").and_then(|start| self.field(&format!("{start}Port")));
            let (_, port) = address::host(typed.get(&host.name)?.expose_secret()).ok()?;
            Some((own.or(self.field("port"))?.name.as_str(), port?.to_string()))
        };
        self.fields.iter().filter(|field| field.kind == FieldKind::Host).filter_map(port).collect()
    }
}

impl Field {
    /// Whether the manifest gives its usual form.
    pub fn has_form(&self) -> bool {
        self.shape.is_some()
    }

    /// False also where the manifest gives no usual form.
    pub fn has_usual_form(&self, value: &str) -> bool {
        self.shape.as_ref().is_some_and(|shape| shape.fits(value))
    }

    /// The value in force: the saved one, else the default.
    pub(crate) fn value<'a>(&'a self, values: &'a Values) -> Option<&'a str> {
        let saved = values.get(&self.name).map(ExposeSecret::expose_secret);
        saved.filter(|value| !value.is_empty()).or(self.default.as_deref())
    }

    /// Cleans one typed value. The error never repeats it.
    pub(crate) fn read(&self, typed: &str) -> Result<String, String> {
        if typed.len() > MAX_VALUE_BYTES {
            return Err(say!("that-is-too-long-the-limit", most = MAX_VALUE_BYTES));
        }
        let text = paste::trimmed(typed);
        if text.is_empty() {
            return Ok(text);
        }
        let value = match self.kind {
            FieldKind::LongText => return Ok(text),

            FieldKind::Number | FieldKind::Minutes => self.read_number(&text)?,
            FieldKind::Email => address::mailbox(&text)?,
            FieldKind::Url => address::base_url(&text)?,
            FieldKind::Host => address::host(&text)?.0,
            FieldKind::Boolean => boolean(&text)?.to_string(),
            FieldKind::Choice | FieldKind::Choices => self.read_choice(&text)?,
            _ => self.read_text(text)?,
        };
        if value.contains(char::is_control) { Err(say!("this-must-be-a-single").into()) } else { Ok(value) }
    }

    fn read_text(&self, text: String) -> Result<String, String> {
        match self.clean.or(self.secret.then_some(Cleaning::Token)) {
            None => Ok(paste::unquoted(&text)),
            Some(Cleaning::Password) => Ok(text),
            Some(Cleaning::Token) => {
                let token = paste::token(&text);
                if self.secret && token.contains(['•', '…', '●']) {
                    Err(say!("that-is-the-shortened-form").into())
                } else if self.secret && !token.chars().all(|c| c.is_ascii_graphic()) {
                    Err(say!("that-has-spaces-or-unusual").into())
                } else {
                    Ok(token)
                }
            }
        }
    }

    fn read_number(&self, text: &str) -> Result<String, String> {
        let number = paste::unquoted(text).trim_start_matches(':').parse::<u64>().ok();
        match number {
            Some(1..=65535) | None if self.name == "port" => number.ok_or(say!("enter-a-port-number-such")),
            Some(_) if self.name == "port" => Err(say!("a-port-is-a-number")),
            _ => number.ok_or(say!("enter-a-whole-number")),
        }
        .map(|number| number.to_string())
        .map_err(str::to_owned)
    }

    fn read_choice(&self, text: &str) -> Result<String, String> {
        let text = paste::unquoted(text).to_lowercase();
        let choice = self.choices.iter().find(|c| c.value.to_lowercase() == text || c.label.to_lowercase() == text);
        let value = choice.map(|choice| &choice.value).or(self.aliases.get(&text));
        value.cloned().ok_or_else(|| say!("choose-one-of", offered = listed(self.choices.iter().map(|c| &c.value))))
    }
}
