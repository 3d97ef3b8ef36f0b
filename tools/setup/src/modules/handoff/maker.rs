//! Making a link, seeing it again and revoking it.

use fos_core::action::{Action, Authors, Call, Exposure, Reason, Risk, Spec};
use fos_core::identity::link::{Link, Purpose};
use fos_core::storage::Json;
use fos_core::{Access, DAY, Error, Result, Time, english, say, sql, text};
use schemars::JsonSchema;
use secrecy::ExposeSecret;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::{CompleteHandoff, DescribeHandoff};
use crate::changes::verdict::withdraw_handoff;
use crate::oauth::BeginOauth;
use crate::state::awaiting::open_links;
use crate::state::{Awaiting, Module, ModuleState, manifest};

const DAYS_VALID: u32 = 7;
/// Where a link's details keep its URL, sealed, so that the chat can point to it without storing it.
const SEALED_URL: &str = "sealedUrl";

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct CreateHandoffLink {
    slug: String,
    /// The checklist shows this name while you wait.
    #[schemars(title = "Who has it?")]
    who: Option<String>,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct HandoffLink {
    pub url: String,
    pub expires_at: Time,
}

impl Action for CreateHandoffLink {
    const SPEC: Spec = Spec::new(
        "createHandoffLink",
        Access::Admin,
        Risk::Confirm,
        "Make a link with which someone else connects one module, with no sign-in. It replaces the module's last link.",
    )
    .changes_sign_in();
    const EXPOSURE: Exposure =
        Exposure::page("Ask someone else to connect a module", Reason::Credential, "modules/{slug}");
    type Output = HandoffLink;

    async fn run(self, call: &mut Call) -> Result<HandoffLink> {
        let (app, scope) = (call.app.clone(), call.scope.clone());
        let manifest = manifest(&app, &self.slug)?;
        let who = self.who.filter(|who| !who.trim().is_empty()).map(|who| text::name("who", &who)).transpose()?;
        let tx = call.store.write().await?;
        Module::entitled(tx, scope.account(), manifest).await?.check_may_connect()?;
        crate::people::hold_role(tx, &scope).await?;
        withdraw_handoff(tx, scope.account(), manifest).await?;

        let connects = if manifest.oauth.is_some() { BeginOauth::SPEC.name } else { CompleteHandoff::SPEC.name };
        let mut link = Link {
            principal_id: Some(scope.actor().id.clone()),
            subject: self.slug,
            ..Link::new(tx, Purpose::Handoff, scope.account_id(), DAYS_VALID * DAY)
        };
        link.details.insert(
            "actions".to_owned(),
            json!(
                [DescribeHandoff::SPEC.name, connects]
                    .into_iter()
                    .chain(manifest.connect.as_ref().map(|_| BeginOauth::SPEC.name))
                    .collect::<Vec<_>>()
            ),
        );
        link.details.insert("who".to_owned(), json!(who));
        let url = link.issue(tx).await?;
        link.details.insert(SEALED_URL.to_owned(), app.vault().seal(&link.account_id, &link.id, &url)?.into());
        tx.execute(sql!("UPDATE links SET details = $1 WHERE id = $2", Json(&link.details), link.id)).await?;
        call.audit(english!("a-module-for-link", module = manifest.name, link = Awaiting::of(&link).name()));
        Ok(HandoffLink { url, expires_at: link.expires_at })
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct ShowHandoffLink {
    slug: String,
}

impl Action for ShowHandoffLink {
    const SPEC: Spec =
        Spec::new("showHandoffLink", Access::Admin, Risk::Read, "Give a module's open link to its maker again.")
            .changes_sign_in();
    const EXPOSURE: Exposure =
        Exposure::page("See the link for someone else", Reason::Credential, "modules/{slug}/handoff");
    type Output = HandoffLink;

    async fn run(self, call: &mut Call) -> Result<HandoffLink> {
        let links = open_links(call.store.read().await?, call.scope.account()).await?;
        let link = links.iter().find(|link| link.subject == self.slug);
        let link = link.ok_or_else(|| Error::NotFound(say!("this-link-was-used-or-withdrawn").to_owned()))?;
        if link.principal_id.as_ref() != Some(&call.scope.actor().id) {
            return Err(Error::forbidden(say!("only-its-maker-can-see")));
        }
        let sealed = link.details.get(SEALED_URL).and_then(Value::as_str).unwrap_or_default();
        let url = call.app.vault().open(&link.account_id, &link.id, sealed)?;
        Ok(HandoffLink { url: url.expose_secret().to_owned(), expires_at: link.expires_at })
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct RevokeHandoffLink {
    slug: String,
}

impl Action for RevokeHandoffLink {
    const SPEC: Spec = Spec::new(
        "revokeHandoffLink",
        Access::Admin,
        Risk::Write,
        "End the link with which someone else was to connect a module, if there is one.",
    )
    .changes_sign_in();
    const EXPOSURE: Exposure = Exposure::runs("Withdraw the link for someone else", Authors::Server).with_approval();
    type Output = ModuleState;

    async fn run(self, call: &mut Call) -> Result<ModuleState> {
        let (app, account) = (call.app.clone(), call.scope.account().clone());
        let (manifest, tx) = (manifest(&app, &self.slug)?, call.store.write().await?);
        withdraw_handoff(tx, &account, manifest).await?;
        let state = Module::load(tx, &account, manifest).await?.state();
        call.audit(&manifest.name);
        Ok(state)
    }
}
