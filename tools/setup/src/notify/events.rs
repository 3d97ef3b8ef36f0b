//! The words and the JSON of each change, and who gets them.

use fos_core::account::Account;
use fos_core::storage::{BypassReason, Tx};
use fos_core::{Result, Time, in_english, new_id, say, translate};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::{delivery, mail};
use crate::state::ModuleState;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Change {
    Failing,
    Recovered,
    Expiring,
}

/// A webhook's body.
#[derive(Serialize, Deserialize)]
pub(crate) struct Event {
    pub id: String,
    #[serde(rename = "type")]
    pub kind: String,
    pub timestamp: Time,
    /// One line for people.
    pub text: String,
    data: Value,
}

impl Event {
    pub fn new(kind: &str, timestamp: Time, about: &Account, text: String, mut data: Value) -> Self {
        data["account"] =
            json!({ "id": about.id, "name": about.name, "tier": about.tier, "externalId": about.external_id });
        Self { id: new_id("evt"), kind: kind.to_owned(), timestamp, text, data }
    }

    /// To the account's own webhook, and to that of the account above.
    pub async fn publish(&self, tx: &mut Tx, account: &Account) -> Result<()> {
        delivery::queue(tx, &account.id, self).await?;
        if let Some(parent) = &account.parent_id {
            tx.rescope(BypassReason::MailToParent, parent);
            delivery::queue(tx, parent, self).await?;
            tx.rescope(BypassReason::MailToParent, &account.id);
        }
        Ok(())
    }
}

/// What happened, and what to do about it.
pub(crate) fn describe(change: Change, state: &ModuleState) -> (String, String) {
    let module = translate(&state.name);
    match change {
        Change::Failing => {
            (say!("has-stopped-working", module), state.message.as_deref().map(translate).unwrap_or_default())
        }
        Change::Recovered => {
            (say!("is-working-again-with-module", module), say!("there-is-nothing-more-to-do").to_owned())
        }
        Change::Expiring => (
            say!("will-stop-working-on", module, when = state.expires_at.map(Time::local_time).unwrap_or_default()),
            say!("its-key-expires-then-connect").to_owned(),
        ),
    }
}

pub(crate) async fn tell_of_module(tx: &mut Tx, account: &Account, change: Change, module: &ModuleState) -> Result<()> {
    let headline = || format!("{}: {}", account.name, describe(change, module).0);
    let url = tx.app().url(&format!("/a/{}/modules/{}", account.id, module.slug));
    let letter = || (headline(), format!("{}.\n\n{}\n\n{url}", headline(), describe(change, module).1));
    mail::write_to_admins(tx, account, letter).await?;
    let kind = match change {
        Change::Failing => "module.failing",
        Change::Recovered => "module.recovered",
        Change::Expiring => "module.expiring",
    };
    let module = json!({
        "slug": module.slug,
        "name": module.name,
        "status": module.status,
        "cause": module.cause,
        "message": module.message,
        "expiresAt": module.expires_at,
        "url": url,
    });
    Event::new(kind, tx.now(), account, in_english(headline), json!({ "module": module })).publish(tx, account).await
}
