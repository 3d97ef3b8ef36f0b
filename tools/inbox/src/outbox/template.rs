//! WhatsApp's approved templates.

use fos_core::{Error, Io, Result, say, text};
use fos_setup::providers::Usable;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

pub(super) const OPERATION: &str = "sendTemplate";
const LONGEST_PARAMETER: usize = 1024;

#[derive(Clone, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Template {
    pub name: String,
    pub language: String,
    /// With each variable written as {{1}}, {{2}} and so on.
    pub text: String,
    pub parameter_count: usize,
    /// What Meta calls each variable: its number, or a name.
    pub variables: Vec<String>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct Chosen {
    name: String,
    /// As in en_US.
    language: String,
    /// One for each of the template's variables, in order.
    #[serde(default)]
    parameters: Vec<String>,
}

/// A template with its variables filled in.
pub(super) struct Filled {
    /// What the thread shows.
    pub text: String,
    /// The operation's input, less the recipient.
    pub input: Value,
}

pub(super) fn is_offered(module: &Usable<'_>) -> bool {
    module.manifest().operation(OPERATION).is_some()
}

/// Asks the provider. The inner error is a sentence on why there is no list.
pub(super) async fn list(io: &mut Io<'_>, module: &Usable<'_>) -> Result<Result<Vec<Template>, String>> {
    Ok(match module.call(io, "listTemplates", &Value::Null, "").await? {
        Ok(found) => Ok(found["templates"].as_array().into_iter().flatten().filter_map(Template::read).collect()),
        Err(fault) if fault.cause == fos_catalog::Cause::WrongId => {
            Err(say!("to-list-the-templates-an-admin").to_owned())
        }
        Err(fault) => Err(say!("the-templates-could-not-be-listed", fault)),
    })
}

impl Template {
    /// Leaves out one that needs more than text for its body, such as a picture or part of a button's link.
    fn read(listed: &Value) -> Option<Self> {
        let (bodies, others): (Vec<_>, Vec<_>) =
            listed["components"].as_array()?.iter().partition(|part| part["type"] == "BODY");
        let needs_more = |part: &&Value| {
            part["format"].as_str().is_some_and(|format| format != "TEXT") || part.to_string().contains("{{")
        };
        if others.iter().any(needs_more) {
            return None;
        }
        let body = bodies.first()?["text"].as_str()?;
        let mut variables = Vec::new();
        substitute(body, |name| {
            if !variables.iter().any(|known| known == name) {
                variables.push(name.to_owned());
            }
            None
        });
        variables.sort_by_key(|name| name.parse::<usize>().ok());
        let numbered = |name: &str| Some(format!("{{{{{}}}}}", variables.iter().position(|known| known == name)? + 1));
        Some(Self {
            name: listed["name"].as_str()?.to_owned(),
            language: listed["language"].as_str()?.to_owned(),
            text: substitute(body, numbered),
            parameter_count: variables.len(),
            variables,
        })
    }
}

/// What a thread shows of a template whose text is not known.
pub(super) fn by_name(name: &str, values: &[String]) -> String {
    if values.is_empty() {
        say!("template-name", name)
    } else {
        say!("template-name-values", name, values = values.join(", "))
    }
}

/// Replaces each `{{name}}` in one pass, so that a value which looks like a variable stays as it is.
fn substitute(text: &str, mut value_of: impl FnMut(&str) -> Option<String>) -> String {
    let (mut done, mut rest) = (String::new(), text);
    while let Some((before, (name, after))) = rest.split_once("{{").and_then(|(a, b)| Some((a, b.split_once("}}")?))) {
        done.push_str(before);
        done.extend(value_of(name.trim()));
        rest = after;
    }
    done + rest
}

impl Chosen {
    /// Where the templates cannot be listed, it is sent as it was named, and the provider judges it.
    pub async fn fill(self, io: &mut Io<'_>, module: &Usable<'_>) -> Result<Filled> {
        if !is_offered(module) {
            return Err(Error::invalid("template", say!("has-no-templates", module = module.manifest().label())));
        }
        let name = text::line("template.name", &self.name, 512)?;
        let language = text::line("template.language", &self.language, 20)?;
        let values = self.parameters.iter().map(|value| text::line("template.parameters", value, LONGEST_PARAMETER));
        let values = values.collect::<Result<Vec<_>>>()?;
        let mut parameters: Vec<_> = values.iter().map(|value| json!({ "type": "text", "text": value })).collect();
        let text = match list(io, module).await? {
            Err(_) => by_name(&name, &values),
            Ok(listed) => {
                let found = listed.into_iter().find(|it| it.name == name && it.language == language);
                let unknown = say!("no-approved-template-that-the-inbox");
                let template = found.ok_or_else(|| Error::invalid("template", unknown))?;
                if template.parameter_count != values.len() {
                    let wanted = say!("count-value", count = template.parameter_count);
                    return Err(Error::invalid("template.parameters", say!("this-template-takes", wanted)));
                }
                for (parameter, variable) in parameters.iter_mut().zip(&template.variables) {
                    if variable.parse::<usize>().is_err() {
                        parameter["parameter_name"] = variable.as_str().into();
                    }
                }
                substitute(&template.text, |number| values.get(number.parse::<usize>().ok()?.checked_sub(1)?).cloned())
            }
        };
        let components = (!values.is_empty()).then(|| json!([{ "type": "body", "parameters": parameters }]));
        Ok(Filled { text, input: json!({ "template": name, "language": language, "components": components }) })
    }
}
