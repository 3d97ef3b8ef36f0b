//! Sorts the chosen clients into those to invite, to remind and to leave alone.

use fos_core::account::{Account, AccountStatus};
use fos_core::action::Preview;
use fos_core::storage::Tx;
use fos_core::{Result, say, text};

use super::admins::{Admins, Invitation};
use super::selection::Selection;
use crate::state::AccountModules;

pub(super) const CLIENTS_AT_ONCE: usize = 500;
const NAMED_IN_A_LINE: usize = 100;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Step {
    Invite,
    Remind,
    NoAddress,
    Finished,
    Suspended,
}

pub(super) struct Recipient {
    pub client: Account,
    pub step: Step,
    pub emails: Vec<String>,
}

pub(super) struct Recipients(pub Vec<Recipient>);

impl Recipients {
    pub async fn among(tx: &mut Tx, clients: &[Account], selection: &Selection) -> Result<Self> {
        let mut recipients = Vec::new();
        for clients in clients.chunks(CLIENTS_AT_ONCE) {
            let (account_modules, mut admins) =
                (AccountModules::load(tx, clients).await?, Admins::of(tx, clients).await?);
            for client in clients.iter().filter(|client| selection.admits(tx, &account_modules, client)) {
                let Admins { invitation, emails } = admins.remove(&client.id).unwrap_or_default();
                let tally = account_modules.tally(client);
                let step = match (invitation, emails.first()) {
                    _ if client.status == AccountStatus::Suspended => Step::Suspended,
                    (Invitation::Accepted, _) if tally.working == tally.total => Step::Finished,
                    (Invitation::Accepted, _) => Step::Remind,
                    (_, None) => Step::NoAddress,
                    _ => Step::Invite,
                };
                recipients.push(Recipient { client: client.clone(), step, emails });
            }
        }
        Ok(Self(recipients))
    }

    pub fn count(&self, step: Step) -> usize {
        self.0.iter().filter(|recipient| recipient.step == step).count()
    }

    pub fn describe(&self, preview: Preview) -> Preview {
        let groups = [
            (say!("invited"), Step::Invite),
            (say!("reminded"), Step::Remind),
            (say!("no-address"), Step::NoAddress),
            (say!("skipped-set-up-already"), Step::Finished),
            (say!("skipped-suspended"), Step::Suspended),
        ];
        groups.into_iter().fold(preview, |preview, (label, step)| {
            let named = self.0.iter().filter(|recipient| recipient.step == step).take(NAMED_IN_A_LINE);
            let named = named.map(|Recipient { client, emails, .. }| match step {
                Step::Invite | Step::Remind => format!("{} ({})", client.name, text::list(emails)),
                _ => client.name.clone(),
            });
            let more = self.count(step).saturating_sub(NAMED_IN_A_LINE);
            let lines: Vec<_> = named.chain((more > 0).then(|| say!("and-more-more", more))).collect();
            preview.with(label, lines.join("\n"))
        })
    }
}
