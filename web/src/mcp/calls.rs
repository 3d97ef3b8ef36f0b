//! A tool call over MCP. What needs an approval or a secret is answered with a link to a page of ours.

use fos_agent::toolbox::{self, ToolCall};
use fos_core::action::{Action, Origin, Proposal, Store};
use fos_core::language::Locale;
use fos_core::{Error, Result};
use fos_setup::approvals;
use fos_setup::modules::{DescribeModule, InstallModule};
use fos_setup::state::Status;
use serde_json::{Value, json};

use super::Server;

impl Server {
    /// JSON, or a line of it for each account where the call names several.
    pub(super) async fn answer(&self, tool: &str, arguments: Value) -> Result<String> {
        let calls = ToolCall::read(&self.scope, tool, arguments)?;
        let writes_freely = approvals::writes_freely(&mut Store::open(&self.app, &self.caller).await?).await?;
        let guarded = !writes_freely || ToolCall::span_accounts(&self.app, &self.scope, &calls);
        let (mut lines, mut proposals) = (Vec::new(), Vec::new());
        for call in &calls {
            let line = match self.run(call, guarded).await {
                Err(Error::NeedsApproval(preview)) => {
                    proposals.push(Proposal::new(&call.action, call.input.clone(), call.for_account.clone(), *preview));
                    continue;
                }
                Err(refusal) if calls.len() == 1 || matches!(refusal, Error::Internal(_)) => return Err(refusal),
                outcome => outcome.unwrap_or_else(|refusal| json!({ "refusal": refusal.to_string() }).to_string()),
            };
            let account = call.for_account.as_ref().unwrap_or(self.scope.account_id());
            lines.push(if calls.len() == 1 { line } else { format!("{account}: {line}") });
        }
        if !proposals.is_empty() {
            let id = approvals::ask(&self.app, &self.caller, proposals).await?;
            let url = self.app.url(&format!("/a/{}/approvals/{id}", self.scope.account_id()));
            let next = "Nothing is done yet. A person approves it at this link, and it is then done. Do not call it \
                        again: getApproval says what came of it.";
            lines.push(json!({ "status": "needs_approval", "id": id, "url": url, "next": next }).to_string());
        }
        Ok(lines.join("\n"))
    }

    async fn run(&self, call: &ToolCall, guarded: bool) -> Result<String> {
        let page = match call.action == InstallModule::SPEC.name {
            true => self.page_for_keys(call).await?,
            false => call.page(&self.app, &self.caller, &self.scope).await?,
        };
        if let Some(path) = page {
            let next = "Nothing is done or stored yet. A person does it at this link, since no secret or file may pass \
                        through a model. Look again once they say that they have.";
            return Ok(json!({ "status": "needs_person", "url": self.app.url(&path), "next": next }).to_string());
        }
        let output = call.run(&self.app, &self.caller, &self.scope, Origin::Mcp { guarded }, None).await?;
        let store = Store::open(&self.app, &self.caller.for_account(&self.scope, call.for_account.as_ref())).await?;
        let there = store.scope().clone();
        Ok(toolbox::for_model(&output, &Locale::of_program(&self.app, &there)))
    }

    /// `None` for a module that has nothing to enter, or that the action will refuse.
    async fn page_for_keys(&self, call: &ToolCall) -> Result<Option<String>> {
        let caller = self.caller.for_account(&self.scope, call.for_account.as_ref());
        let (input, origin) = (json!({ "slug": call.input["slug"] }), Origin::Mcp { guarded: true });
        let module = self.app.call::<DescribeModule>(&caller, origin, input).await?;
        let takes_keys =
            module.state.status != Status::Locked && (module.sign_in.is_some() || !module.fields.is_empty());
        let account = call.for_account.as_ref().unwrap_or(self.scope.account_id());
        Ok(takes_keys.then(|| format!("/a/{account}/modules/{}", module.state.slug)))
    }
}
