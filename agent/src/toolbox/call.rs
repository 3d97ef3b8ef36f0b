//! One call of a model's, read as an action, its input and the account that it is for.

use std::collections::BTreeSet;

use fos_core::action::{Origin, Registered, Request, Risk, Way};
use fos_core::identity::Caller;
use fos_core::{AccountId, App, Error, Result, Scope};
use serde_json::{Map, Value};

use super::{MOST_CALLS, RUN_ACTION, result};

pub(super) const FOR_ACCOUNT: &str = "forAccount";
/// How many rows a list has where the model does not say.
const USUAL_LIMIT: u64 = 25;

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ToolCall {
    pub action: String,
    pub input: Value,
    /// Never the caller's active account. Only the dispatcher says whether they may enter it.
    pub for_account: Option<AccountId>,
}

impl ToolCall {
    pub fn new(action: &str, input: Value, for_account: Option<AccountId>) -> Self {
        Self { action: action.to_owned(), input, for_account }
    }

    /// One for each account that the call names.
    pub fn read(scope: &Scope, tool: &str, arguments: Value) -> Result<Vec<Self>> {
        let (mut action, mut input) = (tool.to_owned(), object(arguments, "")?);
        let mut accounts = take_accounts(&mut input)?;
        if tool == RUN_ACTION {
            let name = input.remove("name").and_then(|name| name.as_str().map(str::to_owned));
            action = name.ok_or_else(|| Error::invalid("name", "Name an action that findActions gave."))?;
            let inner = object(input.remove("input").unwrap_or_default(), "input")?;
            if !input.is_empty() {
                return Err(Error::invalid("", "Put the action's own inputs inside `input`."));
            }
            input = inner;
            let inside = take_accounts(&mut input)?;
            if !accounts.is_empty() && !inside.is_empty() && accounts != inside {
                return Err(Error::invalid(FOR_ACCOUNT, "Give it once, beside `name`."));
            }
            accounts.extend(inside);
        }
        let below = accounts.into_iter().map(|id| Some(id).filter(|id| id != scope.account_id()));
        let below: Vec<_> = below.collect();
        let each = if below.is_empty() { vec![None] } else { below };
        Ok(each.into_iter().map(|for_account| Self::new(&action, input.clone().into(), for_account)).collect())
    }

    pub fn registered<'a>(&self, app: &'a App) -> Option<&'a Registered> {
        app.registry().get(&self.action)
    }

    pub fn may_write(&self, app: &App) -> bool {
        self.registered(app).is_some_and(|action| action.spec.risk != Risk::Read)
    }

    /// Whether these change more than one account, which always takes an approval.
    pub fn span_accounts<'a>(app: &App, scope: &Scope, calls: impl IntoIterator<Item = &'a Self>) -> bool {
        let writes = calls.into_iter().filter(|call| call.may_write(app));
        let accounts = writes.map(|call| {
            call.input["accountId"].as_str().unwrap_or(call.for_account.as_ref().unwrap_or(scope.account_id()).as_str())
        });
        accounts.collect::<BTreeSet<_>>().len() > 1
    }

    /// Where the person does it, if that is theirs to do and not a model's. `scope` is the caller's own.
    pub async fn page(&self, app: &App, caller: &Caller, scope: &Scope) -> Result<Option<String>> {
        let Some(action) = self.registered(app).filter(|action| matches!(action.exposure.way, Way::Page(..))) else {
            return Ok(None);
        };
        let there = app.authenticate(&caller.for_account(scope, self.for_account.as_ref())).await?;
        Ok(action.page(app, there.account_id(), &self.input).filter(|_| action.spec.authorise(&there).is_ok()))
    }

    /// A list that is too long for a model is asked for again, shorter, so that its cursor skips nothing.
    pub async fn run(
        &self,
        app: &App,
        caller: &Caller,
        scope: &Scope,
        origin: Origin,
        key: Option<&str>,
    ) -> Result<Value> {
        let unknown = || Error::NotFound("There is no such action. findActions has those that there are.".to_owned());
        let action = self.registered(app).ok_or_else(unknown)?;
        let (caller, mut input) = (caller.for_account(scope, self.for_account.as_ref()), self.input.clone());
        let is_paged = action.spec.risk == Risk::Read && action.input_schema["properties"].get("limit").is_some();
        if is_paged && input["limit"].is_null() {
            input["limit"] = USUAL_LIMIT.into();
        }
        loop {
            let request = Request { action: &self.action, input: &input, origin: origin.clone(), idempotency_key: key };
            let output = app.dispatch(&caller, request).await?;
            match input["limit"].as_u64().filter(|limit| is_paged && *limit > 1) {
                Some(limit) if result::is_long(&output) => input["limit"] = (limit / 2).into(),
                _ => return Ok(output),
            }
        }
    }
}

/// Small models write an object as a string of JSON.
fn object(value: Value, field: &str) -> Result<Map<String, Value>> {
    match value {
        Value::Null => Some(Map::new()),
        Value::Object(fields) => Some(fields),
        Value::String(json) => serde_json::from_str(&json).ok(),
        _ => None,
    }
    .ok_or_else(|| Error::invalid(field, "The input must be a JSON object."))
}

fn take_accounts(input: &mut Map<String, Value>) -> Result<BTreeSet<AccountId>> {
    let mut accounts = BTreeSet::new();
    for name in [FOR_ACCOUNT, "forAccounts"] {
        let ids = match input.shift_remove(name) {
            Some(Value::Array(ids)) => ids,
            Some(Value::Null) | None => Vec::new(),
            Some(Value::String(id)) if id.is_empty() => Vec::new(),
            Some(id) => vec![id],
        };
        for id in ids {
            let id = id.as_str().ok_or_else(|| Error::invalid(name, "Use an account's id, from listAccounts."))?;
            accounts.insert(id.into());
        }
    }
    if accounts.len() > MOST_CALLS {
        return Err(Error::invalid("forAccounts", format!("Name at most {MOST_CALLS} accounts at a time.")));
    }
    Ok(accounts)
}
