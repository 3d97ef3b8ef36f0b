use fos_core::account::Account;
use fos_core::action::{Action, Authors, Call, Exposure, Preview, Risk, Spec};
use fos_core::storage::Tx;
use fos_core::{Access, App, Error, Result, say, sql};
use schemars::JsonSchema;
use serde::Deserialize;

use super::changes::{self, Changes, Entitling};
use super::deploy::Deployed;
use super::{Deployment, Standing};
use crate::state::{self, Module};

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct UndoDeployment {
    /// From listDeployments. Only a module's latest applied deployment can be undone.
    id: String,
}

impl UndoDeployment {
    async fn plan<'a>(&self, tx: &mut Tx, app: &'a App, agency: &Account) -> Result<(Module<'a>, Deployment, Changes)> {
        let query = sql!("SELECT * FROM deployment_history WHERE account_id = $1 AND id = $2", agency.id, self.id);
        let entry: Deployment = tx.optional(query).await?.ok_or_else(|| Error::no_such("deployment"))?;
        let module = Module::entitled(tx, agency, state::manifest(app, &entry.slug)?).await?;
        let later = sql!(
            "SELECT 1 FROM deployment_history WHERE account_id = $1 AND slug = $2 AND position > $3 AND standing = $4",
            agency.id,
            entry.slug,
            entry.position,
            Standing::Applied
        );
        match entry.standing {
            Standing::Undone => return Err(Error::conflict(say!("this-deployment-was-already-undone"))),
            Standing::Ended => return Err(Error::conflict(say!("this-deployment-ended-when-the-module"))),
            Standing::Applied if tx.exists(later).await? => {
                return Err(Error::conflict(say!("a-later-deployment-replaced-this-one")));
            }
            Standing::Applied => {}
        }
        let rules = (&entry.rule, &entry.previous);
        let changes = Changes::between(tx, agency, &module, rules, Entitling::Withdrawing(&entry.id)).await?;
        Ok((module, entry, changes))
    }
}

impl Action for UndoDeployment {
    const SPEC: Spec = Spec::new(
        "undoDeployment",
        Access::Manager,
        Risk::Confirm,
        "Put back the rule from before a deployment, and take back the entitlements that it gave.",
    );
    const EXPOSURE: Exposure = Exposure::runs("Undo a deployment", Authors::Server);
    type Output = Deployed;

    async fn preview(&self, call: &mut Call) -> Result<Preview> {
        let (app, agency) = (call.app.clone(), super::agency(&call.scope)?);
        let (module, entry, changes) = self.plan(call.store.read().await?, &app, &agency).await?;
        Ok(changes.preview(say!("undo-the-deployment-of", module = module.manifest.label()), &module, &entry.previous))
    }

    async fn run(self, call: &mut Call) -> Result<Deployed> {
        let (app, agency, tx) = (call.app.clone(), super::agency(&call.scope)?, call.store.write().await?);
        let (module, Deployment { id, slug, previous, .. }, changes) = self.plan(tx, &app, &agency).await?;
        previous.store(tx, &agency.id, &slug).await?;
        let withdraw = sql!(
            "DELETE FROM entitlements WHERE slug = $1 AND deployment_id = $2
             AND account_id IN (SELECT id FROM accounts WHERE parent_id = $3)",
            slug,
            id,
            agency.id
        );
        tx.execute(withdraw).await?;
        tx.execute(sql!("UPDATE deployment_history SET standing = $1 WHERE id = $2", Standing::Undone, id)).await?;
        call.audit_in_english(|| format!("{}: {}", module.manifest.name, previous.describe()));
        let warnings = changes::warnings(&module, &previous);
        Ok(Deployed { id: Some(id), slug, rule: previous, warnings, changes: Some(changes) })
    }
}
