//! A module's real work, and the one shape that each category gives it.

use std::{collections::BTreeMap, sync::LazyLock};

use schemars::JsonSchema;
use serde::Deserialize;
use serde_json::{Map, Value as Json, json};

use super::{Category, Mistake, Step};
use crate::template::{Expr, JsonTemplate};

static SHAPES: LazyLock<BTreeMap<String, Shape>> =
    LazyLock::new(|| toml::from_str(include_str!("../../operations.toml")).expect("operations.toml is valid"));

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Shape {
    category: Category,
    summary: String,
    reaches_people: bool,
    inputs: Vec<Input>,
    outputs: Vec<String>,
}

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Operation {
    #[serde(default)]
    pub summary: String,
    /// Clients who share the agency's credential may run it.
    #[serde(default)]
    pub shareable: bool,
    /// For `saveContact`: which new contacts it is given unasked. Left out, none.
    pub new_contacts: Option<NewContacts>,
    /// Only the server runs it, as for billing.
    #[serde(default)]
    pub(crate) internal: bool,
    /// A third person sees its effect.
    #[serde(default = "super::yes")]
    pub reaches_people: bool,
    #[serde(default)]
    pub(crate) inputs: Vec<Input>,
    /// Inputs of a standard operation that this provider can do without.
    #[serde(default)]
    optional: Vec<String>,
    /// Settings that must have a value.
    #[serde(default)]
    pub(crate) needs: Vec<String>,
    /// Input that fits the shape, but not this provider.
    #[serde(default)]
    pub(crate) refuse: Vec<Refusal>,
    #[serde(default)]
    pub(crate) steps: Vec<Step>,
    #[serde(default)]
    pub(crate) output: BTreeMap<String, JsonTemplate>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum NewContacts {
    /// For a module that keeps records and mails nobody.
    All,
    /// Those who have agreed to news and offers.
    Consenting,
}

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Refusal {
    pub when: Expr,
    pub input: String,
    pub message: String,
}

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Input {
    pub name: String,
    #[serde(default)]
    pub kind: InputKind,
    pub description: String,
    #[serde(default = "super::yes")]
    pub required: bool,
    pub default: Option<Json>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum InputKind {
    /// One line.
    #[default]
    Text,
    LongText,
    /// A whole number above zero.
    Count,
    Boolean,
    Email,
    Url,
    /// In the major unit of the input called `currency`.
    Amount,
    Currency,
    Time,
    TimeZone,
    /// A JSON array, passed on as it is.
    List,
}

impl Operation {
    /// The JSON Schema of the operation's input.
    pub fn input_schema(&self) -> Json {
        let properties: Map<_, _> = self.inputs.iter().map(|input| (input.name.clone(), input.schema())).collect();
        let required: Vec<_> = self.inputs.iter().filter(|input| input.is_needed()).map(|input| &input.name).collect();
        json!({ "type": "object", "properties": properties, "required": required, "additionalProperties": false })
    }

    /// Gives an operation with a standard name its category's inputs, and holds it to the outputs.
    pub(super) fn adopt_shape(&mut self, name: &str, category: Category) -> Result<(), Mistake> {
        let is_standard = |input: &String| {
            SHAPES.get(name).is_some_and(|shape| shape.inputs.iter().any(|known| known.name == *input))
        };
        if let Some(unknown) = self.optional.iter().find(|input| !is_standard(input)) {
            return Err(Mistake::from(format!("`{unknown}` is no input of a standard operation")).under("optional"));
        }
        let Some(shape) = SHAPES.get(name) else {
            return if self.summary.is_empty() { Err("the operation needs a `summary`".into()) } else { Ok(()) };
        };
        if shape.category != category {
            return Err(format!("this name is kept for the category {}", shape.category.label()).into());
        }
        if !self.inputs.is_empty() {
            return Err(Mistake::from("a standard operation takes its category's inputs, so leave `inputs` out")
                .under("inputs"));
        }
        let missing = shape.outputs.iter().find(|key| !self.output.contains_key(*key));
        if let Some(key) = missing.filter(|_| !self.steps.is_empty()) {
            return Err(Mistake::from(format!("`output` lacks `{key}`")).under("output"));
        }
        if self.summary.is_empty() {
            self.summary.clone_from(&shape.summary);
        }
        self.inputs.clone_from(&shape.inputs);
        for input in self.inputs.iter_mut().filter(|input| self.optional.contains(&input.name)) {
            input.required = false;
        }
        self.reaches_people = shape.reaches_people;
        Ok(())
    }
}

impl Input {
    pub fn is_needed(&self) -> bool {
        self.required && self.default.is_none()
    }

    fn schema(&self) -> Json {
        let mut schema = match self.kind {
            InputKind::Text | InputKind::LongText | InputKind::TimeZone => json!({ "type": "string" }),
            InputKind::Count => json!({ "type": "integer", "minimum": 1 }),
            // Nested, so that a form leaves it out and does not draw it as a list of choices.
            InputKind::List => json!({ "anyOf": [{ "type": "array", "items": {} }] }),
            InputKind::Boolean => json!({ "type": "boolean" }),
            InputKind::Email => json!({ "type": "string", "format": "email" }),
            InputKind::Url => json!({ "type": "string", "format": "uri" }),
            InputKind::Amount => json!({ "type": ["string", "number"] }),
            InputKind::Currency => json!({ "type": "string", "pattern": "^[A-Za-z]{3}$" }),
            InputKind::Time => json!({ "type": "string", "format": "date-time" }),
        };
        schema["description"] = self.description.as_str().into();
        if let Some(default) = &self.default {
            schema["default"] = default.clone();
        }
        schema
    }
}
