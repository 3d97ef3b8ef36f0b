//! One card for all that a reply needs approved, and doing it once that is given.

use fos_core::action::{Origin, Proposal};
use fos_core::{Result, wording};

use super::results::Ran;
use super::{Phase, Turn};
use crate::cards;
use crate::protocol::{Event, Named, ToolOutcome};
use crate::state::Outcome;
use crate::toolbox::ToolCall;

/// Above this many, the changes that were done share a line, and the model hears no outputs.
const MOST_TOLD_APART: usize = 5;

impl Turn<'_> {
    pub(super) async fn ask_approval(&mut self, proposals: Vec<Proposal>) -> Result<()> {
        let count = i64::try_from(proposals.len()).unwrap_or_default();
        let mut asked = Vec::new();
        for proposal in proposals {
            let account = self.account_of(proposal.for_account.as_ref()).await?;
            let client = proposal.for_account.is_some().then_some(account);
            asked.push((proposal, client));
        }
        let is_own = asked.iter().all(|(_, client)| client.is_none());
        let title = self.locale.say(&wording!("chat-approve-several", count = count));
        let mut open = cards::approval(asked, title, self.app.now());
        if is_own && crate::toolbox::has_clients(&self.scope) {
            open.card.account = Some(Named::from(self.scope.account()));
        }
        self.open(open);
        Ok(())
    }

    pub(super) async fn carry_out(&mut self, proposals: Vec<Proposal>) -> Result<Phase> {
        let (count, mut done, mut opened) = (proposals.len(), 0, false);
        for (index, Proposal { action, input, for_account, preview, .. }) in proposals.into_iter().enumerate() {
            let (call, title) = (ToolCall::new(&action, input, for_account), preview.title.clone());
            let origin = Origin::Approved(self.chat.conversation.id().clone(), Box::new(preview));
            let key = if index == 0 { "approval".to_owned() } else { format!("approval {index}") };
            let Ran { outcome, text, untrusted } = self.run_call(&call, origin, &key).await?;
            let number =
                format!("{action}{}", call.for_account.as_ref().map(|id| format!(" for {id}")).unwrap_or_default());
            match outcome {
                Ok(output) if count > MOST_TOLD_APART && output["ok"] != false => {
                    done += 1;
                    continue;
                }
                Ok(output) => {
                    opened |= self.show_done(&call, &title, &output, count == 1).await?;
                    self.remember(format!("The person approved {number}, and it was run."));
                }
                Err(refusal) => {
                    let event = Event::tool(&action, ToolOutcome::Refused, Some(format!("{title}: {refusal}")));
                    let account = self.account_of(call.for_account.as_ref()).await?;
                    self.emit_for(event, account, true);
                    self.remember(format!("The person approved {number}, but it was refused."));
                }
            }
            self.memory.outcomes.push(Outcome { text: format!("{number}: {text}"), untrusted });
            self.memory.outcomes.drain(..self.memory.outcomes.len().saturating_sub(2 * MOST_TOLD_APART));
        }
        if done > 0 {
            let text = wording!("chat-approved-several", done = done, count = i64::try_from(count).unwrap_or_default());
            self.emit(Event::tool(crate::toolbox::RUN_ACTION, ToolOutcome::Ok, Some(self.locale.say(&text))));
            self.remember(format!("The person approved {count} changes, of which {done} were done."));
            self.reread_checklist().await?;
        }
        Ok(if opened { Phase::End } else { Phase::GO_ON })
    }
}
