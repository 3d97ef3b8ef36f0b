use fos_core::account::Tier;
use fos_core::action::{Action, Authors, Call, Done, Exposure, Preview, Risk, Spec};
use fos_core::{Access, Error, Result, english, say, sql};
use schemars::JsonSchema;
use serde::Deserialize;

use super::actions::check_may_change;
use super::{Layers, Preset, PresetKind};

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct DeletePreset {
    id: String,
}

impl DeletePreset {
    async fn find(&self, call: &mut Call) -> Result<(Layers, Preset)> {
        check_may_change(&call.scope)?;
        let layers = Layers::of(call.store.write().await?, call.scope.account()).await?;
        let preset = layers.find(&self.id).cloned().ok_or_else(|| Error::no_such("stage, label or saved reply"))?;
        if preset.inherited {
            return Err(Error::forbidden(say!("this-comes-from-your-agency")));
        }
        if preset.kind == PresetKind::Stage && !call.scope.role().is_admin() {
            return Err(Error::forbidden(say!("only-an-admin-can-delete")));
        }
        if preset.kind == PresetKind::Stage && layers.list(PresetKind::Stage).len() == 1 {
            return Err(Error::conflict(say!("the-pipeline-needs-a-stage")));
        }
        Ok((layers, preset))
    }
}

impl Action for DeletePreset {
    const SPEC: Spec = Spec::new(
        "deletePreset",
        Access::Member,
        Risk::Confirm,
        "Delete a stage, label or saved reply. A stage needs an admin. Deals and threads that have it are kept.",
    );
    const EXPOSURE: Exposure = Exposure::runs("Delete a stage, label or saved reply", Authors::Admins);
    type Output = Done;

    async fn preview(&self, call: &mut Call) -> Result<Preview> {
        let (_, preset) = self.find(call).await?;
        let (account, tx) = (call.scope.account(), call.store.read().await?);
        let is_agency = account.tier == Tier::Agency;
        let preview = Preview::new(say!("delete-preset", preset = preset.name))
            .with(say!("reaches"), if is_agency { say!("your-agency-and-all-its-clients") } else { "" });
        if preset.kind != PresetKind::Stage {
            return Ok(preview);
        }
        let in_stage = sql!(
            "SELECT COUNT(*) FROM deals WHERE stage_id = $1
             AND account_id IN (SELECT id FROM accounts WHERE id = $2 OR parent_id = $2 AND tier = $3)",
            preset.id,
            account.id,
            Tier::Subaccount
        );
        let deals = match tx.one::<usize>(in_stage).await? {
            0 => say!("none-is-in-this-stage").to_owned(),
            count => say!("will-be-kept-under-no-stage", deals = say!("count-deal", count = count)),
        };
        Ok(preview.with(say!("deals"), deals))
    }

    async fn run(self, call: &mut Call) -> Result<Done> {
        let (layers, preset) = self.find(call).await?;
        let tx = call.store.write().await?;
        layers.remove(tx, &preset).await?;
        tx.signal(fos_core::signals::Signal::Account(call.scope.account_id().clone()));
        call.audit(english!("deleted-preset", preset = preset.name));
        Ok(Done {})
    }
}
