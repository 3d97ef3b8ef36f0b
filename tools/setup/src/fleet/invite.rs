use std::collections::BTreeSet;
use std::time::Duration;

use fos_core::account::Account;
use fos_core::action::{Action, Authors, Call, Exposure, Preview, Risk, Spec};
use fos_core::identity::invitation::Terms;
use fos_core::storage::Sql;
use fos_core::{Access, AccountId, Error, Result, Role, Time, english, say, sql};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::recipients::{Recipient, Recipients, Step};
use super::selection::Selection;
use crate::notify::Letter;
use crate::notify::invitation::Enclosed;
use crate::people::{self, invitations};
use crate::providers::Mailer;

const MOST_CLIENTS: usize = 10_000;
const BETWEEN_LETTERS: Duration = Duration::from_millis(200);

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct InviteClients {
    /// The clients' ids. Give this or `matching`.
    #[serde(default)]
    account_ids: BTreeSet<AccountId>,
    /// Every client that listFleet finds with these filters. An empty object means all.
    matching: Option<Selection>,
    /// Send no email, and return the links. Not in chat.
    #[serde(default)]
    link_only: bool,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct ClientsInvited {
    pub invited: usize,
    pub reminded: usize,
    pub no_address: usize,
    pub skipped: usize,
    /// With `linkOnly`, and shown this once.
    pub links: Vec<ClientLink>,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct ClientLink {
    pub account_id: AccountId,
    pub name: String,
    pub email: String,
    pub url: String,
    /// An invitation's. A reminder's link only leads to the set-up, and lasts.
    pub expires_at: Option<Time>,
}

impl InviteClients {
    async fn plan(&self, call: &mut Call) -> Result<Recipients> {
        let (tx, scope, everyone) = (call.store.read().await?, &call.scope, Selection::default());
        let too_many = || Error::invalid("", say!("choose-at-most-clients-at-a-time", most = MOST_CLIENTS));
        let named = match (self.account_ids.len(), &self.matching) {
            (0, None) => return Err(Error::invalid("", say!("choose-at-least-one-client-sentence"))),
            (0, Some(_)) => None,
            (1..=MOST_CLIENTS, None) => Some(sql!("a.id IN").then(Sql::list(&self.account_ids))),
            (_, None) => return Err(too_many()),
            (_, Some(_)) => return Err(Error::invalid("matching", say!("give-this-or-accountids-not-both"))),
        };
        let selection = self.matching.as_ref().unwrap_or(&everyone);
        let clients = selection.clients(tx, scope, named, MOST_CLIENTS + 1).await?;
        if clients.len() > MOST_CLIENTS {
            return Err(too_many());
        }
        if clients.len() < self.account_ids.len() {
            return Err(Error::no_such("client"));
        }
        if self.link_only && (call.origin.is_model() || call.origin.conversation().is_some()) {
            return Err(Error::invalid("linkOnly", say!("links-are-never-shown-in-chat")));
        }
        if !self.link_only && Mailer::find(tx, scope.account_id()).await?.is_none() {
            return Err(Error::conflict(say!("no-email-module-is-live-connect")));
        }
        Recipients::among(tx, &clients, selection).await
    }
}

impl Action for InviteClients {
    const SPEC: Spec = Spec::new(
        "inviteClients",
        Access::Manager,
        Risk::Confirm,
        "Invite the first admin of each chosen client, or remind its admins if its set-up is not finished.",
    )
    .changes_sign_in();
    const EXPOSURE: Exposure = Exposure::runs("Invite or remind clients", Authors::Server);
    type Output = ClientsInvited;

    async fn preview(&self, call: &mut Call) -> Result<Preview> {
        let recipients = self.plan(call).await?;
        let delivery = match recipients.count(Step::Invite) + recipients.count(Step::Remind) {
            0 => say!("there-is-nobody-to-invite"),
            _ if self.link_only => {
                say!("as-a-file-of-links")
            }
            _ => say!("by-email-each-invitation-replaces"),
        };
        Ok(recipients.describe(Preview::new(say!("invite-or-remind-clients"))).with(say!("delivery"), delivery))
    }

    async fn run(self, call: &mut Call) -> Result<ClientsInvited> {
        people::hold_role(call.store.write().await?, &call.scope).await?;
        let recipients = self.plan(call).await?;
        let [invited, reminded, no_address] =
            [Step::Invite, Step::Remind, Step::NoAddress].map(|step| recipients.count(step));
        let skipped = recipients.0.len() - invited - reminded - no_address;

        let (tx, mut links, mut wait) = (call.store.write().await?, Vec::new(), Duration::ZERO);
        for Recipient { client, step, emails } in recipients.0 {
            for email in emails {
                let (letter, url, link) = match step {
                    Step::Invite => {
                        let terms = Terms { role: Role::SubaccountAdmin, grants: Vec::new() };
                        let (link, url) = invitations::issue(tx, &call.scope, &client, &email, terms).await?;
                        (invitations::letter(&client, email, &url), url, Some(link))
                    }
                    Step::Remind => {
                        let url = fos_core::origin::url(tx, &client.id, &format!("/a/{}/chat", client.id)).await?;
                        (reminder(&client, email, &url), url, None)
                    }
                    _ => continue,
                };
                if self.link_only {
                    links.push(ClientLink {
                        account_id: client.id.clone(),
                        name: client.name.clone(),
                        email: letter.to,
                        url,
                        expires_at: link.map(|link| link.expires_at),
                    });
                } else {
                    let enclosed = link.map(|link| Enclosed { link_id: link.id, url });
                    letter.queue_asked(enclosed, wait, tx, &client).await?;
                    wait += BETWEEN_LETTERS;
                }
            }
        }
        call.audit(english!(
            "invited-and-reminded-by",
            invited,
            reminded,
            what = if self.link_only { "link" } else { "email" }
        ));
        Ok(ClientsInvited { invited, reminded, no_address, skipped, links })
    }
}

fn reminder(client: &Account, to: String, url: &str) -> Letter {
    let text = english!("the-set-up-of-is-not-finished", client = client.name, url);
    Letter { to, subject: english!("finish-setting-up", name = client.name), text }
}
