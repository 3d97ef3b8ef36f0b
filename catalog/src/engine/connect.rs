//! What a `[connect]` table asks of the provider.

use std::collections::BTreeMap;

use base64::prelude::{BASE64_URL_SAFE_NO_PAD, Engine as _};
use secrecy::SecretString;
use serde::{Deserialize, Serialize};
use serde_json::{Value as Json, json};

use super::step::Verdict;
use super::{Call, Engine, SignIn, Tokens};
use crate::manifest::Step;
use crate::{Cause, Connect, Fault, Manifest, Values};

const MOST_ACCOUNTS: usize = 300;

/// A number, Page or account that the provider says a person may connect. It holds their token.
#[derive(Clone, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ProviderAccount {
    pub id: String,
    pub label: String,
    values: BTreeMap<String, String>,
}

impl ProviderAccount {
    /// For the module's fields.
    pub fn values(&self) -> Values {
        self.values.iter().map(|(name, value)| (name.clone(), value.as_str().into())).collect()
    }
}

impl Engine {
    /// Redeems a code of the module's app, and finds one account at least. Nothing in them comes from the browser.
    pub async fn find_accounts(
        &self,
        connect: &Connect,
        sign_in: &SignIn<'_>,
        code: &str,
    ) -> Result<(Tokens, Vec<ProviderAccount>), Fault> {
        let (mut tokens, reply) = self.exchange(sign_in, code).await?;
        if let Some(lacking) = tokens.lacking.take() {
            return Err(lacking);
        }
        let values = sign_in.app.clone().into_iter().chain(tokens.values.clone()).collect();
        let (mut call, accounts) = (Call::new(self, sign_in.manifest, &values)?, &connect.accounts);
        call.scope.set("claims", claims(&reply).unwrap_or_else(|| json!({})));
        call.scope.set("tokens", reply);
        call.all_steps(&accounts.steps).await?;

        let account = |item| {
            let scope = call.scope.with("item", item);
            let (id, label) = (accounts.id.text(&scope), call.say(&accounts.label, &scope));
            let values = accounts.values.iter().map(|(name, value)| (name.clone(), value.render(&scope)));
            let values = values.filter(|(_, value)| !value.is_empty()).collect();
            ((1..=255).contains(&id.len()) && !id.contains('\0')).then_some(ProviderAccount { id, label, values })
        };
        let list = accounts.list.value(&call.scope);
        let found: Vec<_> = list.as_array().into_iter().flatten().take(MOST_ACCOUNTS).filter_map(account).collect();
        if found.is_empty() { Err(Fault::new(Cause::WrongId, &accounts.none)) } else { Ok((tokens, found)) }
    }

    /// Tells the provider where to deliver for all of an app's connections. Gives the signing secret, if it makes one.
    pub async fn register_app(
        &self,
        manifest: &Manifest,
        app: &Values,
        (url, token): (&str, &str),
        idempotency_key: &str,
    ) -> Result<Option<SecretString>, Fault> {
        let webhook = manifest.connect.as_ref().and_then(|connect| connect.webhook.as_ref());
        let Some((webhook, app_manifest)) = webhook.zip(manifest.sign_in_app()) else { return Ok(None) };
        let mut call = Call::new(self, app_manifest, app)?;
        call.redactor.add(token);
        call.scope.set("input", json!({ "url": url, "token": token }));
        call.scope.set("idempotencyKey", idempotency_key);
        call.all_steps(&webhook.steps).await?;
        Ok(webhook.secret.as_ref().map(|secret| secret.text(&call.scope).into()))
    }
}

impl Call<'_> {
    async fn all_steps(&mut self, steps: &[Step]) -> Result<(), Fault> {
        for step in steps {
            if let Verdict::Refused(failure) | Verdict::Failed(failure) = self.step(step).await {
                return Err(failure.fault);
            }
        }
        Ok(())
    }
}

/// The ID token came straight from the token endpoint, so its signature needs no check (OpenID Connect, 3.1.3.7).
fn claims(reply: &Json) -> Option<Json> {
    serde_json::from_slice(&BASE64_URL_SAFE_NO_PAD.decode(reply["id_token"].as_str()?.split('.').nth(1)?).ok()?).ok()
}
