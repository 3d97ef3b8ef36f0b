use fos_core::account::{Account, Tier};
use fos_core::action::form::ID_FORMAT;
use fos_core::action::{Action, Authors, Call, Exposure, Preview, Risk, Spec};
use fos_core::{Access, AccountId, Error, Result, say};
use fos_setup::blueprints::{self, Blueprint};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::content::{Content, Starter};

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct SaveBlueprint {
    /// Leave it out to make a new one.
    #[schemars(extend("format" = ID_FORMAT))]
    id: Option<String>,
    /// Such as Dentist.
    name: String,
    /// A client whose set-up it takes, in place of all that it held. Keys, contacts and the client's own details stay behind.
    #[schemars(extend("format" = ID_FORMAT))]
    from_account_id: Option<AccountId>,
    /// A ready-made set-up, in place of a client's.
    starter: Option<Starter>,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct SavedBlueprint {
    pub id: String,
    pub name: String,
    /// What was not taken from the client, and why.
    pub left_out: Vec<String>,
}

impl SaveBlueprint {
    /// `None` where only the name is saved.
    async fn content(&self, call: &mut Call) -> Result<(Option<Content>, Vec<String>)> {
        let (agency, tx) = (blueprints::agency(&call.scope)?, call.store.read().await?);
        match (&self.from_account_id, self.starter) {
            (None, None) => Ok((None, Vec::new())),
            (None, Some(starter)) => Ok((Some(Content::of_starter(&call.app, starter)?), Vec::new())),
            (Some(_), Some(_)) => Err(Error::invalid("starter", say!("start-from-a-client-or-from"))),
            (Some(id), None) => {
                let client = Some(Account::find(tx, &call.scope, id).await?).filter(|it| it.tier == Tier::Subaccount);
                let client = client.ok_or_else(|| Error::invalid("fromAccountId", say!("name-one-of-your-clients")))?;
                Content::of_client(tx, &agency, &client).await.map(|(content, left_out)| (Some(content), left_out))
            }
        }
    }
}

impl Action for SaveBlueprint {
    const SPEC: Spec = Spec::new(
        "saveBlueprint",
        Access::Manager,
        Risk::Confirm,
        "Make, retitle or renew a blueprint: one way of setting clients up, taken from one of them or ready-made.",
    );
    const EXPOSURE: Exposure = Exposure::runs("Save a blueprint", Authors::Others);
    type Output = SavedBlueprint;

    async fn preview(&self, call: &mut Call) -> Result<Preview> {
        let (content, left_out) = self.content(call).await?;
        let tx = call.store.read().await?;
        let (_, name) = blueprints::check_name(tx, call.scope.account_id(), self.id.as_deref(), &self.name).await?;
        let mut preview =
            Preview::new(if self.id.is_some() { say!("change-this-blueprint") } else { say!("make-a-blueprint") })
                .with(say!("name"), name);
        if let Some(id) = &self.from_account_id {
            preview = preview.with(say!("from"), Account::find(tx, &call.scope, id).await?.name);
        }
        if let Some(id) = &self.id {
            let old = Blueprint::find(tx, call.scope.account_id(), id).await?;
            preview =
                preview.with(say!("reaches"), say!("count-client", count = blueprints::count_clients(tx, id).await?));
            preview = preview.with(
                say!("replaces"),
                if content.is_some() { say!("all-that-holds-now", old = old.name) } else { String::new() },
            );
        }
        let care = self.from_account_id.as_ref().map_or("", |_| say!("other-clients-customers-will-be-told"));
        Ok(content
            .unwrap_or_default()
            .describe(&call.app, preview)
            .with(say!("left-out"), left_out.join("\n"))
            .with(say!("take-care"), care))
    }

    async fn run(self, call: &mut Call) -> Result<SavedBlueprint> {
        call.store.write().await?;
        let (content, left_out) = self.content(call).await?;
        let (agency, tx) = (call.scope.account_id().clone(), call.store.write().await?);
        let blueprint = blueprints::name(tx, &agency, self.id.as_deref(), &self.name).await?;
        if let Some(content) = content {
            content.store(tx, &agency, &blueprint).await?;
        }
        blueprints::changed(tx, &agency).await?;
        call.audit(&blueprint.name);
        Ok(SavedBlueprint { id: blueprint.id, name: blueprint.name, left_out })
    }
}
