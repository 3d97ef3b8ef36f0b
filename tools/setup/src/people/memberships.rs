//! The accounts that one sign-in enters, and asking to add others.

use fos_core::account::{Account, Tier};
use fos_core::action::{Action, Authors, Call, Done, Exposure, Reason, Risk, Spec};
use fos_core::identity::link::{Link, Purpose};
use fos_core::identity::person::{self, Membership};
use fos_core::storage::BypassReason;
use fos_core::{Access, Error, HOUR, Result, english, say, sql};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::notify::mail::Letter;
use crate::providers::Mailer;

const MOST_LINKS_AT_ONCE: usize = 3;

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct ListMemberships {}

#[derive(Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Memberships {
    pub memberships: Vec<Membership>,
}

impl Action for ListMemberships {
    const SPEC: Spec = Spec::new(
        "listMemberships",
        Access::Member,
        Risk::Read,
        "List the accounts that your own sign-in belongs to, with your role in each.",
    );
    const EXPOSURE: Exposure = Exposure::runs("List your accounts", Authors::Others);
    type Output = Memberships;

    async fn run(self, call: &mut Call) -> Result<Memberships> {
        Ok(Memberships { memberships: person::memberships(call.store.read().await?, &call.scope).await? })
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct RequestJoin {}

impl Action for RequestJoin {
    const SPEC: Spec = Spec::new(
        "requestJoin",
        Access::Member,
        Risk::Write,
        "Get a link by email that joins your address's other accounts to this sign-in.",
    )
    .changes_sign_in();
    const EXPOSURE: Exposure = Exposure::page("Use one sign-in for several accounts", Reason::SignIn, "/me");
    type Output = Done;

    /// It answers alike whether or not the address has other accounts.
    async fn run(self, call: &mut Call) -> Result<Done> {
        let holder = super::profile::own_holder(call).await?;
        if holder.password_hash.is_none() || holder.email.is_empty() {
            return Err(Error::conflict(say!("only-a-sign-in-with-an-email")));
        }
        let tx = call.store.write().await?;
        // A link joins only what is below the account that mails it. A client's mail is never used.
        let mut sender = None;
        for account in Account::lineage(tx, &holder.account_id).await? {
            if sender.is_none() && account.tier != Tier::Subaccount && Mailer::find(tx, &account.id).await?.is_some() {
                sender = Some(account.id);
            }
        }
        let sender = sender.ok_or_else(|| Error::conflict(say!("this-service-cannot-send-email")))?;
        let open = sql!(
            "SELECT COUNT(*) FROM links WHERE principal_id = $1 AND purpose = $2 AND expires_at > $3",
            holder.id,
            Purpose::Join,
            tx.now()
        );
        if tx.bypass(BypassReason::SignIn).one::<usize>(open).await? >= MOST_LINKS_AT_ONCE {
            return Err(Error::conflict(say!("links-were-sent-in-the-last")));
        }
        crate::notify::mail::count_asked(tx, call.scope.account()).await?;

        tx.rescope(BypassReason::MailToParent, &sender);
        let url =
            Link { principal_id: Some(holder.id), ..Link::new(tx, Purpose::Join, &sender, HOUR) }.issue(tx).await?;
        let text = english!("open-this-link-to-use", url);
        let letter = Letter { to: holder.email, subject: say!("one-sign-in-for-your-accounts").to_owned(), text };
        letter.enqueue_for_asker(tx, &sender).await?;
        tx.rescope(BypassReason::MailToParent, call.scope.account_id());
        Ok(Done {})
    }
}
