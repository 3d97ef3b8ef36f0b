//! Who is behind an address on a channel, whose customer they are, and whether they may be written to.

pub(crate) mod addresses;
pub(crate) mod agreement;
pub mod consent;
pub(crate) mod keywords;
pub(crate) mod phrases;
pub(crate) mod strangers;
pub(crate) mod typed;

use fos_catalog::{ChannelTraits, Manifest};
use fos_core::storage::Tx;
use fos_core::{AccountId, App, Result, sql};
use fos_setup::providers::Claim;

use crate::records::{Contact, Thread};

/// On a line that clients share, makes the address this client's, or refuses because it is another's.
pub async fn claim(tx: &mut Tx, account: &AccountId, channel: &str, address: &str) -> Result<()> {
    let app = tx.app().clone();
    match Claim::of(tx, account, channel, address).await?.zip(app.catalog().get(channel)) {
        Some((claim, manifest)) => claim.stake(tx, account, manifest).await.map(drop),
        None => Ok(()),
    }
}

/// Ends the claims that a client has to a contact who is about to be erased.
pub(crate) async fn release_all(tx: &mut Tx, contact: &Contact) -> Result<()> {
    for thread in tx.all::<Thread>(Thread::select().then(sql!("WHERE t.contact_id = $1", contact.id))).await? {
        for address in addresses::with_contacts(tx, &thread, contact).await? {
            if let Some(claim) = Claim::of(tx, &contact.account_id, &thread.channel, &address).await? {
                claim.release(tx, &contact.account_id).await?;
            }
        }
    }
    Ok(())
}

pub(crate) fn channel_traits(app: &App, channel: &str) -> ChannelTraits {
    app.catalog().get(channel).map(Manifest::channel_traits).unwrap_or_default()
}
