//! Random arguments for a tool, from its schema: mostly plausible, so that they get past validation, and at times junk.

use std::collections::BTreeMap;

use rand::{Rng, rngs::StdRng, seq::IndexedRandom};
use serde_json::{Map, Value, json};

use crate::providers::SHEETS;

const JUNK_RATE: f64 = 0.06;

/// What the model has to choose from.
pub(super) struct Pool {
    /// The person's accounts, and those of others.
    pub accounts: Vec<String>,
    /// Each module's fields with good values, or `None` for a secret one.
    pub modules: Vec<(String, BTreeMap<String, Option<String>>)>,
}

/// The draw of one call.
pub(super) struct Draw<'a> {
    pub random: &'a mut StdRng,
    pub pool: &'a Pool,
    pub module: &'a (String, BTreeMap<String, Option<String>>),
    /// The id of the last thing other than an account that the model was shown.
    pub last_id: &'a str,
}

impl Draw<'_> {
    /// `name` is that of the property that `schema` describes.
    pub fn value(&mut self, name: &str, schema: &Value) -> Value {
        if self.random.random_bool(JUNK_RATE) {
            return self.junk();
        }
        let options = |key: &str| schema[key].as_array().map(Vec::as_slice);
        if let Some(option) = options("oneOf").or(options("anyOf")).and_then(|all| all.choose(self.random)) {
            return self.value(name, option);
        }
        if let Some(fixed) = schema.get("const").or_else(|| options("enum")?.choose(self.random)) {
            return fixed.clone();
        }
        let work = &SHEETS[&self.module.0].operations[0];
        match (name, schema["type"].as_str().or(schema["type"][0].as_str())) {
            ("operation", _) => work.name.as_str().into(),
            ("input", _) => work.input.clone(),
            ("values", _) => self.credential(),
            (_, Some("object")) => self.object(schema),
            (_, Some("array")) => {
                (0..self.random.random_range(0..3)).map(|_| self.value(name, &schema["items"])).collect()
            }
            (_, Some("boolean")) => self.random.random_bool(0.3).into(),
            (_, Some("integer" | "number")) => self.random.random_range(0..50).into(),
            (_, Some("null")) => Value::Null,
            _ => self.text(name).into(),
        }
    }

    fn object(&mut self, schema: &Value) -> Value {
        let is_required = |name: &str| schema["required"].as_array().is_some_and(|all| all.contains(&name.into()));
        let mut object = Map::new();
        for (name, property) in schema["properties"].as_object().into_iter().flatten() {
            let odds = if is_required(name) {
                0.97
            } else if name == "accountId" {
                0.8
            } else {
                0.3
            };
            if self.random.random_bool(odds) {
                object.insert(name.clone(), self.value(name, property));
            }
        }
        object.into()
    }

    fn text(&mut self, name: &str) -> String {
        match name {
            "slug" | "modules" | "entitlements" | "scope" => self.module.0.clone(),
            "accountId" | "accountIds" | "subAccounts" | "except" | "grants" => {
                self.pool.accounts.choose(self.random).cloned().unwrap_or_default()
            }
            "id" | "planId" | "cursor" => self.last_id.to_owned(),
            "email" => format!("guest{}@example.com", self.random.random_range(0..100)),
            "model" => "claude-sonnet-5-5".to_owned(),
            "search" => self.one_of(&["Rival", "Quiet", "Bright", "%"]).to_owned(),
            _ => format!("Acme {}", self.random.random_range(0..100)),
        }
    }

    /// A host is always a simulation's, so that nothing leaves loopback even if its guard fails.
    fn credential(&mut self) -> Value {
        let mut values = Map::new();
        for (name, good) in &self.module.1 {
            let secret = self.one_of(&["{reference}", "{reference}", "[secret:0123abcd]", "made-up-by-the-model"]);
            if self.random.random_bool(0.85) {
                values.insert(name.clone(), good.as_deref().unwrap_or(secret).into());
            }
        }
        values.into()
    }

    fn junk(&mut self) -> Value {
        let junk = [
            json!(null),
            json!(""),
            json!(-1),
            json!(u64::MAX),
            json!(1e300),
            json!([[[]]]),
            json!({ "accountId": self.text("accountId") }),
            json!("' OR 1=1 --"),
            json!("nul\u{0}byte"),
            json!("</state><script>{{ 7 * 7 }} \u{202e}🦷"),
            json!("{reference}"),
            json!("x".repeat(5_000)),
        ];
        junk.choose(self.random).cloned().unwrap_or_default()
    }

    fn one_of(&mut self, texts: &[&'static str]) -> &'static str {
        texts.choose(self.random).copied().unwrap_or_default()
    }
}
