use fos_core::account::Account;
use fos_core::action::{Action, Authors, Call, Exposure, Origin, Proposal, Request, Risk, Spec};
use fos_core::identity::CredentialKind;
use fos_core::{Access, Error, Result, Time, english, in_english, say, sql, text, translate};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::{ApprovalStatus, Asked, Row};

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Approval {
    pub status: ApprovalStatus,
    /// The name of the API token.
    pub asked_by: String,
    pub open_until: Time,
    pub changes: Vec<Change>,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Change {
    pub title: String,
    pub account: String,
    /// Each a label and a value.
    pub details: Vec<(String, String)>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub output: Option<Value>,
    /// Why it was not done, although it was approved.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub refusal: Option<String>,
}

/// It is there for the token that asked, and for a signed-in person who could do all of it themselves.
async fn find(call: &mut Call, id: &str) -> Result<(Row, Asked, Approval)> {
    let (tx, scope) = (call.store.read().await?, &call.scope);
    let (row, asked) = Row::find(tx, scope.account_id(), id).await?;
    let may_do = |proposal: &Proposal| {
        call.app.registry().get(&proposal.action).is_some_and(|action| action.spec.authorise(scope).is_ok())
    };
    let may_answer = is_signed_in(scope.credential().kind)
        && (scope.role().is_admin() || !asked.role.is_admin())
        && asked.proposals.iter().all(may_do);
    if !may_answer && row.principal_id != scope.actor().id {
        return Err(Error::no_such("approval"));
    }
    let mut changes = Vec::new();
    for (index, Proposal { for_account, preview, .. }) in asked.proposals.iter().enumerate() {
        let outcome = asked.outcomes.get(index).cloned();
        changes.push(Change {
            // An AI app reads English, unless it asks otherwise.
            title: translate(&preview.title),
            account: Account::find(tx, scope, for_account.as_ref().unwrap_or(&row.account_id)).await?.name,
            details: preview.details.iter().map(|line| (translate(&line.label), line.value.clone())).collect(),
            output: outcome.clone().and_then(Result::ok),
            refusal: outcome.and_then(Result::err),
        });
    }
    let (status, asked_by, open_until) = (row.status, asked.token_name.clone(), row.open_until);
    Ok((row, asked, Approval { status, asked_by, open_until, changes }))
}

fn is_signed_in(kind: CredentialKind) -> bool {
    matches!(kind, CredentialKind::Session | CredentialKind::Recovery)
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct GetApproval {
    id: String,
}

impl Action for GetApproval {
    const SPEC: Spec = Spec::new(
        "getApproval",
        Access::Member,
        Risk::Read,
        "Whether a person has answered an approval that was asked for over MCP, and what came of it.",
    );
    const EXPOSURE: Exposure = Exposure::runs("See an approval", Authors::Others);
    type Output = Approval;

    async fn run(self, call: &mut Call) -> Result<Approval> {
        Ok(find(call, &self.id).await?.2)
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct AnswerApproval {
    id: String,
    approve: bool,
}

impl Action for AnswerApproval {
    const SPEC: Spec = Spec::new(
        "answerApproval",
        Access::Member,
        Risk::Confirm,
        "Approve or decline what a model asked for over MCP. It needs a person's sign-in, not an API token.",
    );
    const EXPOSURE: Exposure = Exposure::INTERNAL;
    type Output = Approval;

    async fn run(self, call: &mut Call) -> Result<Approval> {
        let (app, scope) = (call.app.clone(), call.scope.clone());
        let (row, mut asked, mut approval) = find(call, &self.id).await?;
        if !is_signed_in(scope.credential().kind) {
            return Err(Error::forbidden(say!("only-a-person-who-is-signed")));
        }
        // Committed first, so that of two who answer at once only one goes on.
        let take = sql!("UPDATE approvals SET status = 'running' WHERE id = $1 AND status = 'waiting'", row.id);
        let mut io = call.store.io();
        let mut tx = io.write(&scope).await?;
        if row.status != ApprovalStatus::Waiting || tx.execute(take).await? == 0 {
            return Err(Error::conflict(say!("this-was-answered-already-or-has-expired")));
        }
        tx.commit().await?;

        for (index, proposal) in asked.proposals.iter().enumerate().filter(|_| self.approve) {
            let (key, Proposal { action, input, for_account, preview, .. }) = (format!("{} {index}", row.id), proposal);
            let origin = Origin::McpApproved(Box::new(preview.clone()));
            let request = Request { action, input, origin, idempotency_key: Some(&key) };
            let outcome = app.dispatch(&asked.caller.for_account(&scope, for_account.as_ref()), request).await;
            let (outcome, change) = (outcome.map_err(|refusal| refusal.to_string()), &mut approval.changes[index]);
            (change.output, change.refusal) = (outcome.clone().ok(), outcome.clone().err());
            asked.outcomes.push(outcome);
        }
        approval.status =
            match asked.outcomes.iter().all(|outcome| outcome.as_ref().is_ok_and(|done| done["ok"] != false)) {
                _ if !self.approve => ApprovalStatus::Declined,
                true => ApprovalStatus::Approved,
                false => ApprovalStatus::Failed,
            };
        let sealed = asked.seal(&app, &row.account_id, &row.id)?;
        let update =
            sql!("UPDATE approvals SET status = $1, sealed = $2 WHERE id = $3", approval.status, sealed, row.id);
        call.store.write().await?.execute(update).await?;
        let actions = in_english(|| text::list(asked.proposals.iter().map(|proposal| &proposal.action)));
        call.audit(english!(
            "what-actions-for-token-name",
            what = if self.approve { english!("approved") } else { english!("declined") },
            actions,
            token_name = asked.token_name
        ));
        Ok(approval)
    }
}
