//! Checks an operation's input against its declared kinds.

use fos_language::say;
use jiff::{Timestamp, tz::TimeZone};
use serde_json::{Map, Value as Json};

use super::{address, boolean, listed, money, unknown_key};
use crate::{
    FieldProblem, Operation, currency,
    manifest::{Input, InputKind},
};

const MAX_LINE_BYTES: usize = 2000;
const MAX_TEXT_BYTES: usize = 200_000;

impl Operation {
    /// The input as the provider will get it: defaults filled in, amounts, times and addresses normalised.
    pub fn clean_input(&self, input: &Json) -> Result<Map<String, Json>, Vec<FieldProblem>> {
        let empty = Map::new();
        let given = match input {
            Json::Object(given) => given,
            Json::Null => &empty,
            _ => return Err(vec![FieldProblem::new("input", say!("the-input-must-be-a-json"))]),
        };
        let known = || listed(self.inputs.iter().map(|input| &input.name));
        let mut problems: Vec<_> = given
            .keys()
            .filter(|name| self.inputs.iter().all(|input| input.name != **name))
            .map(|name| FieldProblem::new(unknown_key(name), say!("this-operations-inputs-are", known = known())))
            .collect();

        let present = |input: &Input| {
            let blank = |value: &&Json| value.is_null() || value.as_str().is_some_and(|text| text.trim().is_empty());
            given.get(&input.name).filter(|value| !blank(value)).or(input.default.as_ref()).cloned()
        };
        let currency = self.inputs.iter().find(|input| input.name == "currency").and_then(present);
        let currency = currency::read(currency.as_ref().and_then(Json::as_str).unwrap_or_default()).unwrap_or_default();

        let mut clean = Map::new();
        for input in &self.inputs {
            match present(input).map(|value| read(input.kind, &value, &currency)) {
                Some(Ok(value)) => drop(clean.insert(input.name.clone(), value)),
                Some(Err(message)) => problems.push(FieldProblem::new(&input.name, message)),
                None if input.required => {
                    problems
                        .push(FieldProblem::new(&input.name, say!("this-is-needed", description = input.description)));
                }
                None => {}
            }
        }
        if problems.is_empty() { Ok(clean) } else { Err(problems) }
    }
}

fn read(kind: InputKind, value: &Json, currency: &str) -> Result<Json, String> {
    let text = match value {
        Json::Array(_) if kind == InputKind::List => return Ok(value.clone()),
        Json::String(text) => text.clone(),
        Json::Number(_) | Json::Bool(_) => value.to_string(),
        _ => return Err(say!("this-takes-a-single-value").into()),
    };
    let limit = if kind == InputKind::LongText { MAX_TEXT_BYTES } else { MAX_LINE_BYTES };
    if text.len() > limit {
        return Err(say!("that-is-too-long-the-limit", most = limit));
    }
    let line = text.trim();
    Ok(match kind {
        InputKind::LongText => text.into(),
        InputKind::List => return Err(say!("this-takes-a-list").into()),
        _ if line.contains(char::is_control) => return Err(say!("this-must-be-a-single").into()),
        InputKind::Text => line.into(),
        InputKind::Count => {
            line.parse::<u32>().ok().filter(|n| *n > 0).ok_or(say!("enter-a-whole-number-above"))?.into()
        }
        InputKind::Boolean => boolean(line)?.into(),
        InputKind::Email => address::email(line)?.into(),
        InputKind::Url => address::url(line)?.as_str().into(),
        InputKind::Amount => {
            let (bare, _) = currency::read_price(line, currency, None).map_err(|problem| problem.message)?;
            money::normalise(bare, currency)?.into()
        }
        InputKind::Currency => currency::read(line)?.into(),
        InputKind::Time => {
            let time: Timestamp = line.parse().map_err(|_| say!("enter-a-time-with-its-offset"))?;
            time.strftime("%Y-%m-%dT%H:%M:%SZ").to_string().into()
        }
        InputKind::TimeZone => {
            let zone = TimeZone::get(line).map_err(|_| say!("enter-a-time-zones-name"))?;
            zone.iana_name().unwrap_or(line).into()
        }
    })
}
