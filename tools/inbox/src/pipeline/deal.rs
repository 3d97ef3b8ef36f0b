use fos_core::action::{Action, Authors, Call, Done, Exposure, Risk, Spec};
use fos_core::storage::{Sql, Tx};
use fos_core::{Access, AccountId, Error, Result, Time, new_id, say, sql, text};
use fos_setup::state::profile;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::amount;
use crate::presets;
use crate::records::Contact;
use crate::records::event::{self, Event};
use crate::records::thread::announce_contact;
use fos_catalog::EventKind;
use fos_core::account::Account;

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Deal {
    pub id: String,
    pub contact_id: String,
    pub contact_name: String,
    pub title: String,
    /// Left out if its stage was deleted.
    pub stage_id: Option<String>,
    /// Decimal text, such as 19.90.
    pub amount: Option<String>,
    pub currency: Option<String>,
    pub updated_at: Time,
}

impl Deal {
    /// To be followed by conditions on the row `d`.
    pub(super) fn select(account: &AccountId) -> Sql {
        sql!(
            "SELECT d.*, c.name AS contact_name FROM deals d JOIN contacts c ON c.id = d.contact_id WHERE d.account_id = $1",
            account
        )
    }

    /// The id of the deal that an enquiry belongs to: the contact's that is still in the first stage, or a new one.
    pub(crate) async fn for_enquiry(
        tx: &mut Tx,
        account: &Account,
        contact: &Contact,
        title: String,
    ) -> Result<String> {
        let stage_id = presets::stages(tx, account).await?.into_iter().next().map(|stage| stage.id);
        let open = sql!(
            "SELECT id FROM deals WHERE contact_id = $1 AND stage_id = $2 ORDER BY id DESC LIMIT 1",
            contact.id,
            stage_id
        );
        if let Some(id) = tx.optional(open).await? {
            return Ok(id);
        }
        let (id, contact_id, contact_name, updated_at) =
            (new_id("dea"), contact.id.clone(), contact.name.clone(), tx.now());
        let deal = Self { id, contact_id, contact_name, title, stage_id, amount: None, currency: None, updated_at };
        deal.save(tx, &account.id).await.map(|()| deal.id)
    }

    async fn find(tx: &mut Tx, account: &AccountId, id: &str) -> Result<Self> {
        tx.optional(Self::select(account).then(sql!("AND d.id = $1", id))).await?.ok_or_else(|| Error::no_such("deal"))
    }

    async fn save(&self, tx: &mut Tx, account: &AccountId) -> Result<()> {
        let upsert = sql!(
            "INSERT INTO deals (id, account_id, contact_id, title, stage_id, amount, currency, updated_at)
             VALUES ($1, $2, $3, $4, $5, $6, $7, $8) ON CONFLICT (id) DO UPDATE
             SET contact_id = $3, title = $4, stage_id = $5, amount = $6, currency = $7, updated_at = $8",
            self.id,
            account,
            self.contact_id,
            self.title,
            self.stage_id,
            self.amount,
            self.currency,
            self.updated_at
        );
        tx.execute(upsert).await.map(drop)
    }

    /// A won deal that is edited stays won on its day, for its new contact and amount.
    async fn report(&self, tx: &mut Tx, account: &AccountId, is_won: bool) -> Result<()> {
        if !is_won {
            return event::withdraw(tx, &self.id, &[EventKind::DealWon]).await;
        }
        let money = self.amount.as_deref().zip(self.currency.as_deref());
        let details = serde_json::json!({ "deal": { "id": self.id, "title": self.title } });
        Event { money, details, ..Event::new(EventKind::DealWon, account, &self.contact_id, &self.id) }
            .record(tx)
            .await?;
        let update = sql!(
            "UPDATE events SET contact_id = $1, amount = $2, currency = $3 WHERE subject = $4 AND kind = $5",
            self.contact_id,
            money.and_then(|(amount, currency)| event::minor_units(amount, currency)),
            money.map(|(_, currency)| currency),
            self.id,
            EventKind::DealWon
        );
        tx.execute(update).await.map(drop)
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct SaveDeal {
    /// Left out for a new deal.
    id: Option<String>,
    contact_id: Option<String>,
    title: Option<String>,
    /// From listDeals. A new deal starts in the first stage.
    stage_id: Option<String>,
    /// Such as 1250 or 19.90.
    amount: Option<amount::Typed>,
    /// Such as USD. That of the business profile if left out.
    currency: Option<String>,
}

impl Action for SaveDeal {
    const SPEC: Spec = Spec::new(
        "saveDeal",
        Access::Member,
        Risk::Write,
        "Create, change or move a deal. A field that is left out keeps its value, and an empty amount is cleared.",
    );
    const EXPOSURE: Exposure = Exposure::runs("Save a deal", Authors::Others);
    type Output = Deal;

    async fn run(self, call: &mut Call) -> Result<Deal> {
        let (tx, account) = (call.store.write().await?, call.scope.account());
        let old = match &self.id {
            Some(id) => Some(Deal::find(tx, &account.id, id).await?),
            None => None,
        };
        let old = old.as_ref();
        let contact_id = self.contact_id.as_ref().or(old.map(|old| &old.contact_id));
        let contact_id = contact_id.ok_or_else(|| Error::invalid("contactId", say!("this-is-required")))?;
        let contact = Contact::find(tx, &account.id, contact_id).await?;
        let title = text::name("title", self.title.as_ref().or(old.map(|old| &old.title)).map_or("", String::as_str))?;

        let stages = presets::stages(tx, account).await?;
        let won = stages.iter().filter(|stage| stage.is_won()).map(|stage| stage.id.clone()).collect::<Vec<_>>();
        let stages: Vec<String> = stages.into_iter().map(|stage| stage.id).collect();
        let stage_id = match (self.stage_id.filter(|id| !id.is_empty()), old) {
            (Some(id), _) if !stages.contains(&id) => {
                return Err(Error::invalid("stageId", say!("there-is-no-such-stage")));
            }
            (Some(id), _) => Some(id),
            (None, Some(old)) => old.stage_id.clone(),
            (None, None) => stages.first().cloned(),
        };

        let usual = profile::values_of(tx, account).await?.remove("currency");
        let (amount, currency) = amount::read_price(self.amount, self.currency.as_deref(), old, usual.as_deref())?;

        let id = self.id.unwrap_or_else(|| new_id("dea"));
        let (contact_id, contact_name, updated_at) = (contact.id, contact.name, tx.now());
        let mut deal = Deal { id, contact_id, contact_name, title, stage_id, amount, currency, updated_at };
        deal.save(tx, &account.id).await?;
        let is_won = |deal: &Deal| deal.stage_id.as_ref().is_some_and(|id| won.contains(id));
        let is_known = sql!("SELECT 1 FROM events WHERE subject = $1", deal.id);
        // One that was won before events were recorded is not won again by an edit.
        if !old.is_some_and(is_won) || tx.exists(is_known).await? {
            deal.report(tx, &account.id, is_won(&deal)).await?;
        }
        for contact in old.map(|old| &old.contact_id).into_iter().chain([&deal.contact_id]) {
            announce_contact(tx, &account.id, contact).await?;
        }
        deal.stage_id.take_if(|id| !stages.contains(id));
        call.audit(&deal.id);
        Ok(deal)
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct DeleteDeal {
    id: String,
}

impl Action for DeleteDeal {
    const SPEC: Spec = Spec::new("deleteDeal", Access::Member, Risk::Confirm, "Delete a deal.");
    const EXPOSURE: Exposure = Exposure::runs("Delete a deal", Authors::Server);
    type Output = Done;

    async fn run(self, call: &mut Call) -> Result<Done> {
        let tx = call.store.write().await?;
        let deal = Deal::find(tx, call.scope.account_id(), &self.id).await?;
        tx.execute(sql!("DELETE FROM deals WHERE id = $1", deal.id)).await?;
        deal.report(tx, call.scope.account_id(), false).await?;
        announce_contact(tx, call.scope.account_id(), &deal.contact_id).await?;
        call.audit(deal.id);
        Ok(Done {})
    }
}
