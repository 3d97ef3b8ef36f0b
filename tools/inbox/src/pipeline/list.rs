use fos_core::action::{Action, Authors, Call, DrawRows, Exposure, Reader, Risk, Row, Rows, Spec};
use fos_core::{Access, Result, say, sql, wording};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Deal, Total, amount};
use crate::presets;
use crate::records::Contact;

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct ListDeals {
    contact_id: Option<String>,
}

#[derive(Serialize, Deserialize, JsonSchema)]
pub struct Pipeline {
    /// The latest to change first.
    pub deals: Vec<Deal>,
    /// In the board's order. One with no id leads, if any deals have lost their stage.
    pub stages: Vec<StageSummary>,
}

#[derive(Serialize, Deserialize, JsonSchema)]
pub struct StageSummary {
    pub id: Option<String>,
    pub name: String,
    pub count: usize,
    pub totals: Vec<Total>,
}

impl Pipeline {
    fn draw(self, reader: &Reader<'_>) -> Rows {
        let rows = self.deals.into_iter().map(|deal| {
            let stage = self.stages.iter().find(|stage| stage.id == deal.stage_id);
            let money =
                deal.amount.zip(deal.currency).map(|(amount, currency)| reader.locale.money(&amount, &currency));
            Row::new(deal.title, reader.path(&format!("contacts/{}", deal.contact_id)))
                .with(deal.contact_name)
                .with(stage.map_or("", |stage| &stage.name))
                .with(money.unwrap_or_default())
        });
        Rows::new(reader.locale.say(&wording!("rows-deals")), rows, false, reader.path("pipeline"))
    }
}

impl Action for ListDeals {
    const SPEC: Spec = Spec::new(
        "listDeals",
        Access::Member,
        Risk::Read,
        "The account's deals or a contact's, with each stage's totals.",
    );
    const EXPOSURE: Exposure = Exposure::runs("List deals", Authors::Others);
    const ROWS: Option<DrawRows<Pipeline>> = Some(Pipeline::draw);
    type Output = Pipeline;

    async fn run(self, call: &mut Call) -> Result<Pipeline> {
        let (tx, account) = (call.store.read().await?, call.scope.account());
        if let Some(id) = &self.contact_id {
            Contact::find(tx, &account.id, id).await?;
        }
        let query = Deal::select(&account.id).and(self.contact_id.map(|id| sql!("d.contact_id = $1", id)));
        let mut deals: Vec<Deal> = tx.all(query.then(sql!("ORDER BY d.updated_at DESC, d.id DESC"))).await?;
        let stages = presets::stages(tx, account).await?;
        for deal in &mut deals {
            deal.stage_id.take_if(|id| stages.iter().all(|stage| stage.id != *id));
        }
        let summary = |id: Option<String>, name: String| {
            let own = || deals.iter().filter(|deal| deal.stage_id == id);
            let (count, totals) = (own().count(), amount::totals(own()));
            StageSummary { id, name, count, totals }
        };
        let strays = Some(summary(None, say!("no-stage").to_owned())).filter(|strays| strays.count > 0);
        let stages =
            strays.into_iter().chain(stages.into_iter().map(|stage| summary(Some(stage.id), stage.name))).collect();
        Ok(Pipeline { deals, stages })
    }
}
