//! Asking the account above for a locked module.

use fos_catalog::Manifest;
use fos_core::action::{Action, Authors, Call, Exposure, Preview, Risk, Spec};
use fos_core::signals::Signal;
use fos_core::storage::{BypassReason, Sql, Tx};
use fos_core::{Access, AccountId, Error, Result, Role, Scope, english, say, sql};
use schemars::JsonSchema;
use serde::Deserialize;

use crate::notify::Letter;
use crate::state::{Module, ModuleState, Status, manifest};

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct RequestModule {
    slug: String,
}

/// The account to ask.
async fn parent(call: &mut Call, manifest: &Manifest) -> Result<AccountId> {
    let account = call.scope.account();
    let module = Module::offered(call.store.write().await?, account, manifest).await?;
    let parent = account.parent_id.clone().filter(|_| module.status == Status::Locked);
    parent.ok_or_else(|| Error::conflict(say!("is-already-part-of-this-accounts", module = manifest.label())))
}

impl Action for RequestModule {
    const SPEC: Spec = Spec::new(
        "requestModule",
        Access::Admin,
        Risk::Confirm,
        "Ask the admins of the account above for a module that is locked.",
    );
    const EXPOSURE: Exposure = Exposure::runs("Ask for a module", Authors::Server);
    type Output = ModuleState;

    async fn preview(&self, call: &mut Call) -> Result<Preview> {
        let app = call.app.clone();
        let manifest = manifest(&app, &self.slug)?;
        parent(call, manifest).await?;
        Ok(Preview::new(say!("request-module", module = manifest.label()))
            .with(say!("for"), &call.scope.account().name)
            .with(say!("effect"), say!("those-who-provide-this-account")))
    }

    async fn run(self, call: &mut Call) -> Result<ModuleState> {
        let (app, scope) = (call.app.clone(), call.scope.clone());
        let manifest = manifest(&app, &self.slug)?;
        let parent = parent(call, manifest).await?;
        let tx = call.store.write().await?;
        let insert = sql!(
            "INSERT INTO module_requests (account_id, slug, requested_by, requested_at, asked_of)
             VALUES ($1, $2, $3, $4, $5)
             ON CONFLICT (account_id, slug) DO UPDATE SET requested_by = $3, requested_at = $4, declined_at = NULL
             WHERE module_requests.declined_at IS NOT NULL",
            scope.account_id(),
            manifest.slug,
            scope.actor().name,
            tx.now(),
            parent
        );
        if tx.execute(insert).await? == 1 {
            tell_admins(tx, &scope, &parent, manifest).await?;
            tx.signal(Signal::Account(scope.account_id().clone()));
        }
        let state = Module::load(tx, scope.account(), manifest).await?.state();
        call.audit(&manifest.name);
        Ok(state)
    }
}

async fn tell_admins(tx: &mut Tx, scope: &Scope, parent: &AccountId, manifest: &Manifest) -> Result<()> {
    let (asker, account, module) = (&scope.actor().name, &scope.account().name, &manifest.name);
    let url = tx.app().url(&format!("/a/{parent}/requests"));
    let text = english!("asks-you-to-add-to-the-plan", asker, module, account, url);
    let admins = sql!("SELECT email FROM principals WHERE account_id = $1 AND email IS NOT NULL AND role IN", parent)
        .then(Sql::list(Role::ALL.iter().filter(|role| role.is_admin())));
    tx.rescope(BypassReason::MailToParent, parent);
    for to in tx.all::<String>(admins).await? {
        Letter { to, subject: english!("account-asks-for-module", account, module), text: text.clone() }
            .queue_for(tx, scope.account(), parent)
            .await?;
    }
    tx.rescope(BypassReason::MailToParent, scope.account_id());
    Ok(())
}
