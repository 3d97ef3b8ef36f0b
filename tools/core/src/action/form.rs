//! Fields as people see them, on a card or a page, and drawing them from an action's schema.

use std::sync::Arc;

use fos_catalog::schedule::as_typed;
use fos_catalog::{Catalog, Choice, FieldKind, FieldProblem, HelpStep};
use fos_language::Language;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use crate::language::Catalogs;
use crate::{say, text};

/// Marks a list of module slugs in a schema, so that a form can offer the modules by name.
pub const MODULES_FORMAT: &str = "module-slugs";
/// Marks an id that nobody would type. A form leaves it out, unless its page offers the choices.
pub const ID_FORMAT: &str = "id";
/// Marks a string that needs more than a line.
pub const LONG_TEXT_FORMAT: &str = "long-text";

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct FormField {
    pub name: String,
    pub label: String,
    pub kind: FieldKind,
    pub secret: bool,
    pub required: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub hint: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub placeholder: Option<String>,
    /// Never set on a secret field.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub value: Option<Value>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub options: Vec<Choice>,
    /// Where to find it.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub steps: Vec<HelpStep>,
    /// Says that a secret is saved, when, and how it ends.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub saved: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub error: Option<String>,
    /// A better way to fill it in than `kind` gives. What is sent stays the same.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub control: Option<Control>,
    /// What its text may name between double braces.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub variables: Vec<Variable>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Control {
    Hours,
    Time,
    TimeZone,
    Country,
    Currency,
    Modules,
    Colour,
}

impl Control {
    pub fn of_kind(kind: FieldKind) -> Option<Self> {
        Some(match kind {
            FieldKind::WeeklyHours => Self::Hours,
            FieldKind::TimeOfDay => Self::Time,
            FieldKind::TimeZone => Self::TimeZone,
            FieldKind::Country => Self::Country,
            FieldKind::Currency => Self::Currency,
            FieldKind::Colour => Self::Colour,
            _ => return None,
        })
    }

    /// Actions and the business profile use these names for nothing else.
    fn of_name(name: &str) -> Option<Self> {
        Some(match name {
            "hours" => Self::Hours,
            "timeZone" => Self::TimeZone,
            "country" => Self::Country,
            "currency" => Self::Currency,
            "colour" => Self::Colour,
            _ => return None,
        })
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Variable {
    pub name: String,
    pub label: String,
}

impl Variable {
    pub fn new(name: impl Into<String>, label: impl Into<String>) -> Self {
        Self { name: name.into(), label: label.into() }
    }
}

impl FormField {
    pub fn new(name: &str, label: &str, kind: FieldKind) -> Self {
        Self {
            name: name.to_owned(),
            label: label.to_owned(),
            kind,
            secret: false,
            required: false,
            hint: None,
            placeholder: None,
            value: None,
            options: Vec::new(),
            steps: Vec::new(),
            saved: None,
            error: None,
            control: Control::of_name(name).filter(|_| matches!(kind, FieldKind::Text | FieldKind::LongText)),
            variables: Vec::new(),
        }
    }

    /// For one whose English comes from a manifest or a schema.
    #[must_use]
    pub fn translated(mut self) -> Self {
        let steps = self.steps.iter_mut().map(|step| &mut step.text);
        for text in [&mut self.label].into_iter().chain(&mut self.hint).chain(&mut self.placeholder).chain(steps) {
            *text = crate::translate(text);
        }
        // A provider may have listed these.
        let language = Language::current();
        self.options.iter_mut().for_each(|option| option.label = language.translate_label(&option.label));
        self
    }

    /// Makes it a choice among the languages. One that it holds keeps its region, as es-MX does, or stays as it is.
    #[must_use]
    pub fn choosing_language(self, catalogs: &Arc<Catalogs>, none: &str) -> Self {
        let all = [(String::new(), none.to_owned())].into_iter().chain(catalogs.names());
        let mut options: Vec<_> = all.map(|(value, label)| Choice { value, label }).collect();
        if let Some(held) = self.value.as_ref().and_then(Value::as_str).filter(|held| !held.is_empty()) {
            let served = Language::find(catalogs, [held]).map(|language| language.catalog_tag());
            match options.iter_mut().find(|option| Some(&option.value) == served.as_ref()) {
                Some(option) => held.clone_into(&mut option.value),
                None => options.push(Choice { value: held.to_owned(), label: held.to_owned() }),
            }
        }
        Self { kind: FieldKind::Choice, options, hint: None, placeholder: None, ..self }
    }
}

/// One field for each property that a person can type or pick, labelled by its `title`.
pub fn fields_of(schema: &Value, catalog: &Catalog) -> Vec<FormField> {
    let required = |name: &str| schema["required"].as_array().is_some_and(|names| names.iter().any(|n| n == name));
    let properties = schema["properties"].as_object().into_iter().flatten();
    let fields = properties.filter_map(|(name, property)| {
        let (kind, options) = kind_of(property, catalog)?;
        let label = property["title"].as_str().map_or_else(|| text::label(name), str::to_owned);
        let field = FormField {
            secret: property["writeOnly"] == true,
            required: required(name) && !matches!(kind, FieldKind::Boolean | FieldKind::Choices),
            hint: property["description"].as_str().map(|hint| hint.replace('\n', " ")),
            value: property.get("default").filter(|value| !value.is_null()).cloned(),
            options,
            ..FormField::new(name, &label, kind)
        };
        let control = field.control.or((property["format"] == MODULES_FORMAT).then_some(Control::Modules));
        Some(FormField { control, ..field }.translated())
    });
    fields.collect()
}

fn kind_of(property: &Value, catalog: &Catalog) -> Option<(FieldKind, Vec<Choice>)> {
    let is = |name: &str| match &property["type"] {
        Value::Array(types) => types.iter().any(|one| one == name),
        one => one == name,
    };
    let options = variants(property);
    let kind = match property["format"].as_str() {
        _ if !options.is_empty() => return Some((FieldKind::Choice, options)),
        Some(ID_FORMAT) => return None,
        Some(MODULES_FORMAT) => {
            let modules = catalog.modules().map(|module| Choice { value: module.slug.clone(), label: module.label() });
            return Some((FieldKind::Choices, modules.collect()));
        }
        _ if is("array") => return Some((FieldKind::Choices, variants(&property["items"]))),
        _ if is("boolean") => FieldKind::Boolean,
        _ if is("integer") || is("number") => FieldKind::Number,
        _ if !is("string") => return None,
        Some(LONG_TEXT_FORMAT) => FieldKind::LongText,
        Some("email") => FieldKind::Email,
        Some("uri") => FieldKind::Url,
        _ => FieldKind::Text,
    };
    Some((kind, Vec::new()))
}

/// An enum's values, however the schema nests them.
pub(super) fn variants(schema: &Value) -> Vec<Choice> {
    let list = |key: &str| schema[key].as_array().into_iter().flatten();
    let own = list("enum").chain(schema.get("const")).filter_map(Value::as_str);
    let own = own.map(|value| Choice { value: value.to_owned(), label: text::label(value) });
    own.chain(list("oneOf").chain(list("anyOf")).flat_map(variants)).collect()
}

/// For the form of a business's details: its services as the reader types them, and a choice of language that
/// starts at the reader's own.
pub fn adapt_business(fields: &mut [FormField], catalogs: &Arc<Catalogs>) {
    for field in fields {
        let (text, reader) = (field.value.as_ref().and_then(Value::as_str), Language::current());
        match field.name.as_str() {
            "services" => field.value = text.map(|text| as_typed(FieldKind::Services, text).into()),
            "language" => {
                field.value = text.map(str::to_owned).or((!reader.is_english()).then(|| reader.tag())).map(Value::from);
                *field = field.clone().choosing_language(catalogs, say!("not-chosen"));
            }
            _ => {}
        }
    }
}

/// Reads what a person sent for `fields` as an action's input: numbers are parsed, and empty optional ones left out.
pub fn input_from(fields: &[FormField], sent: &Map<String, Value>) -> Map<String, Value> {
    let read = |field: &FormField| match (sent.get(&field.name)?, field.kind) {
        (Value::String(text), _) if text.is_empty() && !field.required => None,
        (Value::String(text), FieldKind::Number) => {
            Some(text.trim().parse().map_or_else(|_| text.as_str().into(), Value::Number))
        }
        (value, _) => Some(value.clone()),
    };
    fields.iter().filter_map(|field| Some((field.name.clone(), read(field)?))).collect()
}

/// Puts what was sent back into the fields, secrets aside.
pub fn refill(fields: &mut [FormField], sent: &Map<String, Value>) {
    for field in fields.iter_mut().filter(|field| !field.secret) {
        if let Some(value) = sent.get(&field.name) {
            field.value = Some(value.clone());
        }
    }
}

/// Puts each problem beside its field, and returns the words of those that have none.
pub fn attach(fields: &mut [FormField], problems: &[FieldProblem]) -> Option<String> {
    let mut elsewhere = Vec::new();
    for problem in problems {
        let name = problem.field.split('[').next().and_then(|path| path.rsplit('.').next()).unwrap_or_default();
        match fields.iter_mut().find(|field| field.name == name) {
            Some(field) => field.error = Some(problem.message.clone()),
            None => elsewhere.push(problem.clone()),
        }
    }
    (!elsewhere.is_empty()).then(|| crate::Error::Invalid(elsewhere).to_string())
}
