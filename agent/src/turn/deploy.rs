//! Offering to deploy an agency's module once it is live. The offer takes no model call, and leads only to a preview.

use fos_core::account::Tier;
use fos_core::action::{Action, Origin, Proposal, form};
use fos_core::{Error, Result};
use fos_setup::accounts::ListAccounts;
use fos_setup::deployment::{DeployModule, DeployTo, ListDeployments};
use serde_json::{Map, Value, json};

use super::{Phase, Turn};
use crate::cards;
use crate::state::{Answer, OpenCard};

/// More than these would bury the card, so they are chosen on the module's page.
const MOST_CLIENTS_LISTED: usize = 12;

impl Turn<'_> {
    /// Opens a repair, settings, a todo or a deployment that has waited for its turn. True if it did.
    pub(super) async fn offer_waiting(&mut self) -> Result<bool> {
        Ok(self.offer_repair().await?
            || self.offer_settings().await?
            || self.offer_todo().await?
            || self.offer_deployment().await?)
    }

    async fn offer_deployment(&mut self) -> Result<bool> {
        let may_deploy = self.scope.role().is_admin() && !self.scope.is_kept_from(DeployModule::SPEC.name);
        if self.here().account().tier != Tier::Agency || !may_deploy {
            self.walk.to_offer.clear();
        }
        while self.card.is_none()
            && let Some(slug) = self.walk.to_offer.pop_first()
        {
            let input = json!({ "slug": slug, "limit": 1 });
            let mut rules = self.perform::<ListDeployments>(input, "rules").await??.rules;
            let rule = rules.remove(&slug).filter(|rule| rule.deploy_to == DeployTo::Account && self.is_live(&slug));
            let Some(rule) = rule else { continue };
            let input = json!({ "tier": Tier::Subaccount, "limit": MOST_CLIENTS_LISTED });
            let clients = self.perform::<ListAccounts>(input, "clients").await??;
            if !clients.accounts.is_empty() {
                let module = self.describe(&slug).await??.state;
                self.open(cards::deployment(&module, &rule, &clients));
                return Ok(true);
            }
        }
        Ok(false)
    }

    pub(super) async fn answer_offer(&mut self, open: OpenCard, slug: &str, answer: Answer) -> Result<Phase> {
        let sent = match answer {
            Answer::Values(values) if !values.is_empty() => values,
            _ => {
                self.remember(format!("The person put off \"{}\". Nothing was deployed.", open.subject()));
                return Ok(Phase::GO_ON);
            }
        };
        let mut input = Map::from_iter([("slug".to_owned(), slug.into()), ("deployTo".to_owned(), "all".into())]);
        input.extend(form::input_from(&open.card.fields, &sent));
        let (action, input) = (DeployModule::SPEC.name, Value::Object(input));
        match self.dispatch(action, &input, Origin::FormPreview, "preview").await? {
            Err(Error::NeedsApproval(preview)) => {
                self.ask_approval(vec![Proposal::new(action, input, self.client_id(), *preview)]).await?;
            }
            Err(refusal) => return Ok(self.ask_again(open, &sent, &refusal)),
            Ok(_) => self.reread_checklist().await?,
        }
        Ok(Phase::End)
    }
}
