//! Recording that a contact has agreed to news and offers, or no longer does.

use fos_core::action::{Action, Authors, Call, Done, Exposure, Risk, Spec};
use fos_core::{Access, Result, english, sql, text};
use schemars::JsonSchema;
use serde::Deserialize;

use super::announce_threads;
use crate::customers::agreement::Consent;
use crate::records::Contact;

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct RecordConsent {
    contact_id: String,
    /// False takes it back.
    agrees: bool,
    /// Such as "Asked at the desk". Needed if they agree.
    #[schemars(title = "How they agreed")]
    how: Option<String>,
}

impl Action for RecordConsent {
    const SPEC: Spec = Spec::new(
        "recordConsent",
        Access::Member,
        Risk::Confirm,
        "Record that a contact agrees to news and offers, which nudges, review requests and Mailchimp need, or take that back.",
    );
    const EXPOSURE: Exposure = Exposure::runs("Record a contact's consent", Authors::Server);
    type Output = Done;

    async fn run(self, call: &mut Call) -> Result<Done> {
        let (tx, account) = (call.store.write().await?, call.scope.account_id());
        let contact = Contact::find(tx, account, &self.contact_id).await?;
        if self.agrees {
            let how = text::line("how", &self.how.unwrap_or_default(), 300)?;
            Consent::record(tx, account, &contact.id, None, &format!("{how} ({})", call.scope.actor().name)).await?;
        } else {
            tx.execute(sql!("DELETE FROM consents WHERE contact_id = $1", contact.id)).await?;
        }
        announce_threads(tx, &contact).await?;
        call.audit(format!("{}: {}", contact.id, if self.agrees { "agrees" } else { english!("taken-back") }));
        Ok(Done {})
    }
}
