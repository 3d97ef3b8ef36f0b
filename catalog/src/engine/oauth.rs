//! The authorisation code flow with PKCE (RFC 6749 and 7636), as far as it concerns the provider.

use std::time::Duration;

use base64::{Engine as _, prelude::BASE64_URL_SAFE_NO_PAD};
use fos_language::english;
use http::header::ACCEPT;
use percent_encoding::utf8_percent_encode;
use serde_json::Value as Json;
use sha2::{Digest, Sha256};
use url::Url;

use super::{
    Call, Engine,
    request::{PATH_SEGMENT, Reply},
};
use crate::manifest::ClientAuth;
use crate::{Cause, Fault, Manifest, Oauth, Values, template::Template};

/// One trip to the provider's consent page and back.
pub struct SignIn<'a> {
    pub manifest: &'a Manifest,
    /// The registered app's fields.
    pub app: &'a Values,
    pub redirect_url: &'a str,
    pub verifier: &'a str,
}

pub struct Tokens {
    /// The access token, and the refresh token if there is a new one.
    pub values: Values,
    pub access_lasts: Option<Duration>,
    pub refresh_lasts: Option<Duration>,
    /// Names the needed scopes that were not granted.
    pub lacking: Option<Fault>,
}

impl Engine {
    /// The provider's consent page.
    pub fn consent_url(&self, sign_in: &SignIn<'_>, state: &str) -> Result<Url, Fault> {
        let call = Call::new(self, sign_in.manifest, sign_in.app)?;
        let oauth = call.oauth()?;
        let scopes: Vec<_> = oauth.scopes.iter().map(|scope| scope.name.as_str()).collect();
        let mut url = call.endpoint(&oauth.authorize_url)?;
        let challenge = BASE64_URL_SAFE_NO_PAD.encode(Sha256::digest(sign_in.verifier));
        let scope = scopes.join(" ");
        url.query_pairs_mut()
            .extend_pairs(call.pairs(&oauth.query))
            .extend_pairs([
                ("response_type", "code"),
                ("client_id", call.field(Oauth::CLIENT_ID)),
                ("redirect_uri", sign_in.redirect_url),
            ])
            .extend_pairs((!scope.is_empty()).then_some(("scope", &scope)))
            .append_pair("state", state)
            .extend_pairs(
                [("code_challenge", &*challenge), ("code_challenge_method", "S256")].into_iter().filter(|_| oauth.pkce),
            );
        Ok(url)
    }

    pub async fn redeem_code(&self, sign_in: &SignIn<'_>, code: &str) -> Result<Tokens, Fault> {
        Ok(self.exchange(sign_in, code).await?.0)
    }

    /// With the whole reply.
    pub(super) async fn exchange(&self, sign_in: &SignIn<'_>, code: &str) -> Result<(Tokens, Json), Fault> {
        let mut call = Call::new(self, sign_in.manifest, sign_in.app)?;
        call.redactor.add(code);
        call.redactor.add(sign_in.verifier);
        let oauth = call.oauth()?;
        let mut grant = vec![("grant_type", "authorization_code"), ("code", code)];
        // Stripe's token endpoint, the only one that takes a bearer, has no such parameter.
        grant.extend(
            (!matches!(oauth.client_auth, ClientAuth::Bearer)).then_some(("redirect_uri", sign_in.redirect_url)),
        );
        grant.extend(oauth.pkce.then_some(("code_verifier", sign_in.verifier)));
        let (tokens, reply) = call.ask_for_tokens(&grant).await?;
        if !oauth.lasting && !tokens.values.contains_key(Oauth::REFRESH_TOKEN) {
            let message = english!("gave-no-lasting-access-so-the-connection", provider = call.oauth()?.provider);
            return Err(Fault::new(Cause::MissingPermission, message));
        }
        Ok((tokens, reply))
    }

    /// The refresh token among `values` may work only once, so the caller has to keep the one that comes back.
    pub async fn refresh(&self, manifest: &Manifest, values: &Values) -> Result<Tokens, Fault> {
        let call = Call::new(self, manifest, values)?;
        call.ask_for_tokens(&[("grant_type", "refresh_token"), ("refresh_token", call.field(Oauth::REFRESH_TOKEN))])
            .await
            .map(|(tokens, _)| tokens)
    }
}

impl Oauth {
    /// What the `error` of a callback means. Anyone can write that parameter, so it is never repeated.
    pub fn refusal(&self, error: &str) -> Fault {
        let provider = &self.provider;
        let (cause, message) = match error {
            "access_denied" => (Cause::MissingPermission, english!("access-was-not-allowed-at-so-nothing", provider)),
            "consent_required" | "admin_policy_enforced" | "org_internal" => {
                (Cause::MissingPermission, english!("your-organisation-does-not-allow", provider))
            }
            "server_error" | "temporarily_unavailable" => {
                (Cause::Unreachable, english!("is-having-trouble-try-again", provider))
            }
            _ => (Cause::UnexpectedReply, english!("refused-to-sign-you-in-to-this", provider)),
        };
        Fault::new(cause, message)
    }

    /// A reply with no `scope` grants what was asked for. Some providers put their API's address before each name.
    fn lacking(&self, granted: &str) -> Option<Fault> {
        let granted = granted.to_lowercase();
        let has = |name: &str| granted.split([' ', ',']).any(|one| one == name || one.ends_with(&format!("/{name}")));
        let lacking = self.scopes.iter().filter(|scope| !has(&scope.name.to_lowercase()));
        let lacking: Vec<_> = lacking.filter_map(|scope| scope.allows.as_deref()).collect();
        let message =
            english!("you-did-not-allow-us", lacking = lacking.join(english!("or-to")), provider = self.provider);
        (!lacking.is_empty()).then(|| Fault::new(Cause::MissingPermission, message))
    }

    fn tokens(&self, reply: &Json) -> Option<Tokens> {
        let token = |key: &str| reply[key].as_str().filter(|token| !token.is_empty());
        let lasts = |key: &str| reply[key].as_u64().or_else(|| token(key)?.parse().ok()).filter(|seconds| *seconds > 0);
        // Stripe names the account, and may give no token.
        let access =
            token("access_token").or((self.lasting && reply.is_object() && reply["error"].is_null()).then_some(""))?;
        let mut values = Values::from([(Self::ACCESS_TOKEN.to_owned(), access.into())]);
        values.extend(token("refresh_token").map(|token| (Self::REFRESH_TOKEN.to_owned(), token.into())));
        Some(Tokens {
            values,
            access_lasts: lasts("expires_in").map(Duration::from_secs),
            refresh_lasts: lasts("refresh_token_expires_in").map(Duration::from_secs),
            lacking: token("scope").and_then(|granted| self.lacking(granted)),
        })
    }
}

impl<'a> Call<'a> {
    fn oauth(&self) -> Result<&'a Oauth, Fault> {
        let none = || Fault::new(Cause::WrongKind, english!("has-no-sign-in", module = self.manifest.name));
        self.manifest.oauth.as_ref().ok_or_else(none)
    }

    fn endpoint(&self, url: &Template) -> Result<Url, Fault> {
        let url = url.render_with(&self.scope, |value| utf8_percent_encode(&value, PATH_SEGMENT).to_string());
        Url::parse(&url).map_err(|_| Fault::new(Cause::WrongId, english!("the-apps-details-make-no-valid")))
    }

    async fn ask_for_tokens(&self, grant: &[(&str, &str)]) -> Result<(Tokens, Json), Fault> {
        let oauth = self.oauth()?;
        let (id, secret) = (self.field(Oauth::CLIENT_ID), self.field(Oauth::CLIENT_SECRET));
        let route = self.network.to_provider(self.endpoint(&oauth.token_url)?);
        let request = route.client.post(route.base).header(ACCEPT, "application/json");
        let request = match oauth.client_auth {
            ClientAuth::Form => request.form(&[grant, &[("client_id", id), ("client_secret", secret)]].concat()),
            ClientAuth::Basic => request.basic_auth(id, Some(secret)).form(grant),
            ClientAuth::Bearer => request.bearer_auth(secret).form(grant),
        };
        let reply = self.receive(request, route.typed).await.map_err(|failure| failure.fault)?;
        let tokens = reply
            .json
            .as_ref()
            .filter(|_| reply.status == 200)
            .and_then(|json| Some((oauth.tokens(json)?, json.clone())));
        tokens.ok_or_else(|| self.token_fault(oauth, &reply))
    }

    fn token_fault(&self, oauth: &Oauth, reply: &Reply) -> Fault {
        let (scope, provider) = (self.scope_of(reply), &oauth.provider);
        if let Some(failure) = self.first_match(&oauth.errors, &scope) {
            return failure.fault;
        }
        match reply.json.as_ref().and_then(|json| json["error"].as_str()) {
            Some("invalid_grant" | "interaction_required" | "consent_required") => {
                Fault::new(Cause::BadCredential, english!("no-longer-accepts-this-sign", provider))
            }
            Some("invalid_client" | "unauthorized_client") => {
                Fault::new(Cause::BadCredential, english!("did-not-accept-the-apps", provider)).on(Oauth::CLIENT_SECRET)
            }
            _ => self.by_status(reply, &scope),
        }
    }
}
