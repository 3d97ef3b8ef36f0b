//! The registry as a model meets it, in the chat or over MCP: a few tools, through which it reaches every action.

mod call;
mod result;

use fos_catalog::model::ToolSpec;
use fos_core::action::{Action, Registered};
use fos_core::{App, Reach, Scope};
use fos_setup::accounts::ListAccounts;
use fos_setup::help::FindActions;
use serde_json::{Value, json};

pub use call::ToolCall;
pub use result::for_model;

pub const RUN_ACTION: &str = "runAction";
/// In one reply, or one request over MCP.
pub const MOST_CALLS: usize = 100;

/// Whether the caller can act for accounts below the active one.
pub fn has_clients(scope: &Scope) -> bool {
    scope.reach() != Reach::Own && !scope.is_confined()
}

/// The actions that need no finding.
pub fn core<'a>(app: &'a App, scope: &'a Scope) -> impl Iterator<Item = &'a Registered> {
    app.registry().actions().filter(|Registered { spec, .. }| {
        spec.is_tool && spec.authorise(scope).is_ok() && (has_clients(scope) || spec.name != ListAccounts::SPEC.name)
    })
}

/// The core, then `runAction`.
pub fn tools(app: &App, scope: &Scope) -> Vec<ToolSpec> {
    let typed = core(app, scope).map(|action| {
        let takes_account = has_clients(scope) && action.spec.name != FindActions::SPEC.name;
        tool(action.spec.name, action.spec.summary, action.schema_for_model(), takes_account)
    });
    let mut inputs =
        json!({ "name": { "type": "string" }, "input": { "type": "object", "additionalProperties": true } });
    if has_clients(scope) {
        inputs["forAccounts"] =
            json!({ "description": "To run it for each of several.", "type": "array", "items": { "type": "string" } });
    }
    let schema = json!({ "type": "object", "properties": inputs, "required": ["name"] });
    typed.chain([tool(RUN_ACTION, "Run an action that findActions gave.", schema, has_clients(scope))]).collect()
}

pub fn tool(name: &str, description: &str, mut parameters: Value, takes_account: bool) -> ToolSpec {
    if takes_account {
        parameters["properties"][call::FOR_ACCOUNT] = json!({ "type": "string" });
    }
    ToolSpec { name: name.to_owned(), description: description.to_owned(), parameters }
}
