//! An agency gives a contact on a shared line to one of its clients, or takes it back.

use fos_core::account::{Account, Tier};
use fos_core::action::{Action, Authors, Call, Exposure, Risk, Spec};
use fos_core::storage::Tx;
use fos_core::{Access, AccountId, Error, Result, english, new_id, say, sql};
use fos_setup::providers::Claim;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::customers::{addresses, consent};
use crate::records::{Contact, Message, MessageKind, Thread};

const MOST_HANDED_OVER: usize = 50;

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct MoveContact {
    /// A contact of the agency, or of one of its clients.
    contact_id: String,
    /// The client that gets it, or the agency itself.
    account_id: AccountId,
}

#[derive(Serialize, Deserialize, JsonSchema)]
pub struct Moved {
    /// Where the contact's messages arrive from now on.
    pub threads: Vec<Thread>,
}

impl Action for MoveContact {
    const SPEC: Spec = Spec::new(
        "moveContact",
        Access::Manager,
        Risk::Confirm,
        "Give a contact on a shared number to another client, or back to the agency. A client's own history stays with it.",
    );
    const EXPOSURE: Exposure = Exposure::runs("Move a contact to another client", Authors::Others);
    type Output = Moved;

    async fn run(self, call: &mut Call) -> Result<Moved> {
        let agency = call.scope.account().clone();
        if agency.tier != Tier::Agency {
            return Err(Error::forbidden(say!("only-an-agency-moves-contacts")));
        }
        let tx = call.store.write().await?;
        let owner = sql!(
            "SELECT a.* FROM contacts c JOIN accounts a ON a.id = c.account_id
             WHERE c.id = $1 AND (a.id = $2 OR a.parent_id = $2)",
            self.contact_id,
            agency.id
        );
        let from: Account = tx.optional(owner).await?.ok_or_else(|| Error::no_such("contact"))?;
        let to = Account::find(tx, &call.scope, &self.account_id).await?;
        if to.id == from.id {
            return Err(Error::invalid("accountId", say!("the-contact-is-with-already", to = to.name)));
        }
        tx.lock(&from.id).await?;
        tx.lock(&to.id).await?;
        let contact = Contact::find(tx, &from.id, &self.contact_id).await?;
        let mut threads = Vec::new();
        for old in
            tx.all::<Thread>(Thread::select().then(sql!("WHERE t.contact_id = $1 ORDER BY t.id", contact.id))).await?
        {
            if shared_claim(tx, &old.channel, &old.address, &from, &to).await?.is_none() {
                continue;
            }
            for address in addresses::all_of(tx, &old).await? {
                if let Some(claim) = shared_claim(tx, &old.channel, &address, &from, &to).await? {
                    claim.give(tx, Some(&to.id).filter(|_| to.tier == Tier::Subaccount)).await?;
                }
            }
            let new = continue_in(tx, &to, &contact, &old).await?;
            if from.tier == Tier::Agency {
                hand_over(tx, &old, &new).await?;
            }
            // Neither client learns the other's name.
            let actor = call.scope.actor();
            let left = if from.tier == Tier::Agency { to.name.as_str() } else { english!("another-account") };
            Message::new(tx, &old, MessageKind::Event, english!("moved-to-left", left))
                .by(actor)
                .append(tx, &old)
                .await?;
            Message::new(tx, &new, MessageKind::Event, english!("moved-here")).by(actor).append(tx, &new).await?;
            tx.execute(sql!("UPDATE threads SET status = 'done', snoozed_until = NULL WHERE id = $1", old.id)).await?;
            threads.push(Thread::find(tx, &to.id, &new.id).await?);
        }
        if threads.is_empty() {
            let message = say!("this-contact-has-no-thread", from = from.name, to = to.name);
            return Err(Error::conflict(message));
        }
        call.audit(english!("id-from-from-to-to", id = contact.id, from = from.name, to = to.name));
        Ok(Moved { threads })
    }
}

/// The claim to an address, if both accounts are on its line.
async fn shared_claim(
    tx: &mut Tx,
    channel: &str,
    address: &str,
    from: &Account,
    to: &Account,
) -> Result<Option<Claim>> {
    let held = Claim::of(tx, &from.id, channel, address).await?;
    let wanted = Claim::of(tx, &to.id, channel, address).await?;
    Ok(match (from.tier, to.tier) {
        (Tier::Agency, _) => wanted,
        (_, Tier::Agency) => held,
        _ => held.filter(|held| wanted.is_some_and(|wanted| wanted.is(held))),
    })
}

/// What the customer has asked for goes along: to be left alone, or by writing, to be answered.
async fn continue_in(tx: &mut Tx, to: &Account, contact: &Contact, old: &Thread) -> Result<Thread> {
    let (given, user_id) = addresses::given(tx, old).await?;
    let new = addresses::thread_at(
        tx,
        &to.id,
        &old.channel,
        &old.address,
        user_id.as_deref(),
        addresses::Newcomer { name: Some(&contact.name), source: None },
    )
    .await?;
    if let Some(given) = given {
        addresses::note_address(tx, &new, &given).await?;
    }
    if contact.is_undisturbed(tx).await? {
        Contact { do_not_disturb: true, ..Contact::find(tx, &to.id, &new.contact_id).await? }.save(tx).await?;
    }
    consent::carry_over(tx, old, &new).await?;
    let heard = old.last_inbound_at.max(new.last_inbound_at);
    let reopen = sql!("UPDATE threads SET status = 'open', snoozed_until = NULL, last_inbound_at = $1", heard);
    tx.execute(reopen.then(sql!("WHERE id = $1", new.id))).await?;
    Ok(new)
}

/// Copies what the customer wrote to the agency while nobody had claimed them.
async fn hand_over(tx: &mut Tx, old: &Thread, new: &Thread) -> Result<()> {
    let latest = sql!(
        "SELECT * FROM messages WHERE thread_id = $1 AND kind = 'inbound' AND id > COALESCE(
             (SELECT MAX(id) FROM messages WHERE thread_id = $1 AND kind = 'event' AND text LIKE 'Moved to %'), '')
         ORDER BY at DESC, id DESC LIMIT $2",
        old.id,
        MOST_HANDED_OVER
    );
    for message in tx.all::<Message>(latest).await?.into_iter().rev() {
        let mut copy = Message { id: new_id("msg"), thread_id: new.id.clone(), ..message };
        let mut files = Vec::new();
        for path in copy.attachments.iter_mut().filter_map(|attachment| attachment.path.as_mut()) {
            let id = new_id("att");
            files.push(sql!(
                "INSERT INTO attachments (id, account_id, message_id, name, media_type, content, file_id, size)
                 SELECT $1, $2, $3, name, media_type, content, file_id, size FROM attachments WHERE id = $4",
                id,
                new.account_id,
                copy.id,
                path.rsplit('/').next()
            ));
            *path = crate::records::files::path(&new.account_id, &id);
        }
        if copy.append(tx, new).await? {
            for file in files {
                tx.execute(file).await?;
            }
        }
    }
    Ok(())
}
