use std::any::Any;
use std::collections::BTreeMap;

use futures::future::BoxFuture;
use schemars::JsonSchema;
use schemars::generate::SchemaSettings;
use serde_json::{Value, json};

use super::output::Output;
use super::{Action, Call, Exposure, Namer, Origin, Reader, Risk, Rows, Spec, Way, input};
use crate::{AccountId, App, Error, Result, text};

/// An action with its types erased.
pub struct Registered {
    pub spec: Spec,
    pub exposure: Exposure,
    pub input_schema: Value,
    pub output_schema: Value,
    pub(super) is_download: bool,
    pub(super) run: for<'a> fn(&'a mut Call, &'a Value) -> BoxFuture<'a, Result<Output>>,
    rows: Option<fn(&Value, &Reader<'_>) -> Option<Rows>>,
}

impl Registered {
    pub fn title(&self) -> String {
        if self.exposure.title.is_empty() { text::label(self.spec.name) } else { self.exposure.title.to_owned() }
    }

    pub fn model_may_run(&self) -> bool {
        self.exposure.way == Way::Runs || self.exposure.way == Way::Undecided && self.spec.is_tool
    }

    /// The input's schema, in a form that every model provider takes.
    pub fn schema_for_model(&self) -> Value {
        let mut schema = self.input_schema.clone();
        super::schema::simplify(&mut schema);
        schema
    }

    /// The path at which a person does what a model must not.
    pub fn page(&self, app: &App, account: &AccountId, input: &Value) -> Option<String> {
        let Way::Page(_, path) = self.exposure.way else { return None };
        let module = input["slug"].as_str().and_then(|slug| app.catalog().get(slug));
        Some(match (path.split_once("/{slug}"), module) {
            _ if path.starts_with('/') => path.to_owned(),
            (Some((list, rest)), Some(module)) => format!("/a/{account}/{list}/{}{rest}", module.slug),
            (Some((list, _)), None) => format!("/a/{account}/{list}"),
            (None, _) => format!("/a/{account}/{path}"),
        })
    }

    pub fn has_rows(&self) -> bool {
        self.rows.is_some()
    }

    pub fn rows(&self, output: &Value, reader: &Reader<'_>) -> Option<Rows> {
        self.rows?(output, reader)
    }
}

#[derive(Default)]
pub struct Registry {
    /// Sorted by name, so that the model's tool list is the same on every node.
    actions: BTreeMap<&'static str, Registered>,
    services: Vec<Box<dyn Any + Send + Sync>>,
    /// By the prefix of an id, with what such a thing is called.
    namers: BTreeMap<&'static str, (&'static str, Namer)>,
}

impl Registry {
    pub fn add<A: Action>(&mut self) -> &mut Self {
        let mut input_schema = schema::<A>(SchemaSettings::draft2020_12());
        if input_schema.get("properties").is_none() {
            // Model providers refuse a tool whose object has no `properties`.
            input_schema["properties"] = json!({});
        }
        let output_schema = schema::<A::Output>(SchemaSettings::draft2020_12().for_serialize());
        let action = Registered {
            spec: A::SPEC,
            exposure: A::EXPOSURE,
            input_schema,
            output_schema,
            is_download: A::IS_DOWNLOAD,
            run: run::<A>,
            rows: A::ROWS.is_some().then_some(rows::<A>),
        };
        assert!(self.actions.insert(A::SPEC.name, action).is_none(), "{} is registered twice", A::SPEC.name);
        self
    }

    /// Hands a service to the actions of a crate that cannot depend on the one that has it.
    pub fn provide(&mut self, service: impl Any + Send + Sync) {
        self.services.push(Box::new(service));
    }

    pub fn service<T: 'static>(&self) -> Option<&T> {
        self.services.iter().find_map(|service| service.downcast_ref())
    }

    /// Lets previews show the ids that begin with `prefix` by name.
    pub fn name_ids(&mut self, prefix: &'static str, noun: &'static str, namer: Namer) -> &mut Self {
        self.namers.insert(prefix, (noun, namer));
        self
    }

    pub(super) fn namer_of(&self, id: &str) -> Option<(&'static str, Namer)> {
        self.namers.get(id.split_once('_')?.0).copied()
    }

    /// What the things that have ids are called, in English.
    pub fn nouns(&self) -> impl Iterator<Item = &str> {
        self.namers.values().map(|(noun, _)| *noun)
    }

    pub fn get(&self, name: &str) -> Option<&Registered> {
        self.actions.get(name)
    }

    pub fn actions(&self) -> impl Iterator<Item = &Registered> {
        self.actions.values()
    }
}

/// A schema with nothing to look up elsewhere.
fn schema<T: JsonSchema>(settings: SchemaSettings) -> Value {
    let settings = settings.with(|settings| {
        settings.inline_subschemas = true;
        settings.meta_schema = None;
    });
    let mut schema = settings.into_generator().into_root_schema_for::<T>();
    schema.remove("title");
    schema.to_value()
}

fn rows<A: Action>(output: &Value, reader: &Reader<'_>) -> Option<Rows> {
    Some(A::ROWS?(serde::Deserialize::deserialize(output).ok()?, reader))
}

fn run<'a, A: Action>(call: &'a mut Call, input: &'a Value) -> BoxFuture<'a, Result<Output>> {
    Box::pin(async move {
        let action: A = input::parse(input)?;
        let (origin, risk) = (call.origin.clone(), action.risk(&call.app));
        let needs_approval = match origin {
            Origin::Guarded(_) | Origin::Mcp { guarded: true } => risk != Risk::Read,
            Origin::Model(_) | Origin::Mcp { .. } if risk == Risk::Confirm => true,
            Origin::Model(_) | Origin::Mcp { .. } => A::EXPOSURE.always_asks || action.needs_approval(call).await?,
            _ => matches!(origin, Origin::FormPreview),
        };
        if needs_approval {
            call.previewed = Some((A::SPEC.name, input.clone()));
            return Err(Error::NeedsApproval(Box::new(action.preview(call).await?)));
        }
        if let Origin::Approved(_, approved) | Origin::FormApproved(approved) | Origin::McpApproved(approved) = origin {
            call.previewed = Some((A::SPEC.name, input.clone()));
            // The preview and the change share this transaction, so nothing can slip between them.
            call.store.write().await?;
            if action.preview(call).await? != *approved {
                return Err(Error::conflict(crate::translate(crate::translatable!(
                    "Things have changed since this was previewed, so nothing was done."
                ))));
            }
        }
        if A::IS_DOWNLOAD && call.wants_download {
            return Ok(Output::of_download(action.download(call).await?));
        }
        Ok(Output::new(action.run(call).await?))
    })
}
