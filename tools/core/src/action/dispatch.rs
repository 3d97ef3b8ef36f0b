//! The one dispatcher: it authorises, validates, runs and audits.

use futures::future::BoxFuture;
use serde_json::Value;

use super::idempotency::{self, Key};
use super::output::Output;
use super::{Action, Call, Download, Preview, Registered, Risk, Store};
use crate::audit::{Entry, Outcome, Surface};
use crate::identity::Caller;
use crate::language::Locale;
use crate::storage::{Mode, Tx};
use crate::{App, ConversationId, Error, Result, Scope, say};

/// Who chose a request's arguments.
#[derive(Clone, Debug)]
pub enum Origin {
    Api,
    Form,
    /// A form that shows what an action of the confirm class would do, before it is sent.
    FormPreview,
    /// A form whose sender saw this preview.
    FormApproved(Box<Preview>),
    /// A person, on a card of this conversation.
    Card(ConversationId),
    Model(ConversationId),
    /// The model, and a person approved this preview.
    Approved(ConversationId, Box<Preview>),
    /// The model, where every write needs approval.
    Guarded(ConversationId),
    /// A model that calls over MCP.
    Mcp {
        /// Every write needs approval.
        guarded: bool,
    },
    /// That model, and a person approved this preview.
    McpApproved(Box<Preview>),
}

impl Origin {
    pub fn is_model(&self) -> bool {
        matches!(self, Self::Model(_) | Self::Guarded(_) | Self::Approved(..) | Self::Mcp { .. } | Self::McpApproved(_))
    }

    pub fn conversation(&self) -> Option<&ConversationId> {
        match self {
            Self::Card(id) | Self::Model(id) | Self::Guarded(id) | Self::Approved(id, _) => Some(id),
            _ => None,
        }
    }

    fn surface(&self) -> Surface {
        match self {
            Self::Api => Surface::Api,
            Self::Form | Self::FormPreview | Self::FormApproved(_) => Surface::Form,
            Self::Card(_) => Surface::Card,
            Self::Model(_) | Self::Guarded(_) => Surface::Model,
            Self::Approved(..) => Surface::Approval,
            Self::Mcp { .. } => Surface::Mcp,
            Self::McpApproved(_) => Surface::McpApproval,
        }
    }
}

pub struct Request<'a> {
    pub action: &'a str,
    pub input: &'a Value,
    pub origin: Origin,
    pub idempotency_key: Option<&'a str>,
}

impl App {
    pub async fn dispatch(&self, caller: &Caller, request: Request<'_>) -> Result<Value> {
        self.output_of(caller, request).await?.to_json()
    }

    /// [`App::dispatch`] with a typed output.
    pub async fn call<A: Action>(&self, caller: &Caller, origin: Origin, input: Value) -> Result<A::Output> {
        let request = Request { action: A::SPEC.name, input: &input, origin, idempotency_key: None };
        self.output_of(caller, request).await?.into_typed()
    }

    /// Whether [`App::download`] takes this action.
    pub fn is_download(&self, action: &str) -> bool {
        self.registry().get(action).is_some_and(|action| action.is_download)
    }

    /// [`App::dispatch`] for an action whose output may not fit in memory.
    pub async fn download(&self, caller: &Caller, request: Request<'_>) -> Result<Download> {
        Box::pin(self.serve(caller, request, true)).await?.into_download()
    }

    /// Boxed, so that the future of each of its many callers does not hold this one.
    fn output_of<'a>(&'a self, caller: &'a Caller, request: Request<'a>) -> BoxFuture<'a, Result<Output>> {
        Box::pin(self.serve(caller, request, false))
    }

    async fn serve(&self, caller: &Caller, request: Request<'_>, wants_download: bool) -> Result<Output> {
        let action = self.registry().get(request.action);
        match Store::open_for(self, caller, action.map_or(Risk::Read, |action| action.spec.risk)).await {
            Ok(mut store) => self.serve_in(&mut store, request, wants_download).await,
            Err(error) => {
                if let (Some(action), Ok(home)) = (action, self.identify(caller).await) {
                    self.audit_refusal(&home, action.spec.name, request.origin.surface(), &error, None).await;
                }
                Err(error)
            }
        }
    }

    /// [`App::call`] for the store's caller. An action that only reads leaves the store's transaction open.
    pub async fn call_in<A: Action>(&self, store: &mut Store, origin: Origin, input: Value) -> Result<A::Output> {
        let request = Request { action: A::SPEC.name, input: &input, origin, idempotency_key: None };
        Box::pin(self.serve_in(store, request, false)).await?.into_typed()
    }

    async fn serve_in(&self, store: &mut Store, request: Request<'_>, wants_download: bool) -> Result<Output> {
        let action = self.registry().get(request.action).ok_or_else(|| Error::no_such("action"))?;
        let (app, scope, origin) = (self.clone(), store.scope().clone(), request.origin.clone());
        let (key, audited, previewed) = (None, None, None);
        let mut call = Call { app, scope, origin, store: store.take(), wants_download, key, audited, previewed };
        let outcome = call.locale().scope(self.run(action, &mut call, &request)).await;
        self.metrics().action(action.spec.name, &outcome);
        match outcome {
            Ok(output) => {
                *store = call.store;
                Ok(output)
            }
            Err(error) => Box::pin(self.refuse(action, call, error)).await,
        }
    }

    async fn refuse(&self, action: &Registered, mut call: Call, error: Error) -> Result<Output> {
        call.store.close();
        // A request with the same key may have overtaken this one, and made it fail.
        if let Some(key) = &call.key
            && let Ok(Some(output)) = key.replay(&mut call.store.take(), &call.scope).await
        {
            return Ok(Output::new(output));
        }
        let audit = self.audit_refusal(&call.scope, action.spec.name, call.origin.surface(), &error, call.key.as_ref());
        call.locale().scope(audit).await;
        Err(match error {
            Error::Worded(refusal) => refusal.said_in(&call.locale()),
            // A provider's fault comes in English, as it is stored.
            error => call.locale().during(|| error.translated()),
        })
    }

    async fn run(&self, action: &Registered, call: &mut Call, request: &Request<'_>) -> Result<Output> {
        let spec = action.spec;
        spec.authorise(&call.scope)?;
        if call.origin.is_model() && !action.model_may_run() {
            return Err(Error::forbidden(say!("only-a-person-can-do")));
        }
        if spec.risk != Risk::Read {
            super::input::refuse_references(request.input, &action.input_schema)?;
        }
        if let Some(key) = request.idempotency_key.filter(|_| spec.risk != Risk::Read) {
            let key = Key::new(self, &call.scope, key, spec.name, request.input)?;
            if let Some(output) = key.replay(&mut call.store, &call.scope).await? {
                return Ok(Output::new(output));
            }
            call.key = Some(key);
        }
        let output = (action.run)(call, request.input).await?;
        if spec.risk == Risk::Read && call.audited.is_none() && !call.store.is_writing() {
            return Ok(output);
        }
        let mut tx = call.store.take_write().await?;
        if let Some(key) = &call.key
            && !key.record(&mut tx, &call.scope, &output.to_json()?).await?
        {
            return Err(idempotency::unfinished());
        }
        let mut entry = Entry::by(&call.scope, spec.name, call.origin.surface());
        if let Some((account, detail, outcome)) = &call.audited {
            (entry.account, entry.detail, entry.outcome) = (account, detail, *outcome);
        }
        entry.record(&mut tx).await?;
        tx.commit().await?;
        Ok(output)
    }

    async fn audit_refusal(&self, scope: &Scope, action: &str, surface: Surface, error: &Error, key: Option<&Key>) {
        let outcome = match error {
            // Neither is a verdict on the request, and auditing a flood would only add to it.
            Error::NeedsApproval(_) | Error::TooMany(_) => return,
            Error::Internal(_) => Outcome::Failed,
            _ => Outcome::Refused,
        };
        let detail = error.in_english(&Locale::current());
        let recorded = async {
            let mut tx = Tx::begin(self, Mode::Write, scope.tenant_filter()).await?;
            if let (Some(key), Outcome::Refused) = (key, outcome) {
                key.release(&mut tx, scope).await?;
            }
            Entry { outcome, detail: &detail, ..Entry::by(scope, action, surface) }.record(&mut tx).await?;
            tx.commit().await
        };
        if let Err(failure) = recorded.await {
            tracing::error!(action, error = failure.for_log(), "could not audit a refusal");
        }
    }
}
