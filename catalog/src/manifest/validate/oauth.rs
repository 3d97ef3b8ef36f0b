//! The mistakes in an `[oauth]` table.

use super::{
    names::{Names, REPLY_NAMES},
    requests,
};
use crate::manifest::Connect;
use crate::manifest::mistake::each;
use crate::{
    Manifest, Oauth,
    manifest::mistake::{Placed, Verdict, ensure},
};

pub(super) fn oauth(manifest: &Manifest, oauth: &Oauth, names: &Names) -> Verdict {
    for (name, secret, required) in
        [(Oauth::CLIENT_ID, false, true), (Oauth::CLIENT_SECRET, true, true), (Oauth::REFRESH_TOKEN, true, false)]
    {
        let fits = manifest.field(name).is_some_and(|field| (field.secret, field.required) == (secret, required));
        ensure(
            fits,
            format!("[oauth] needs the field `{name}`, with `secret = {secret}` and `required = {required}`"),
        )?;
    }
    let is_plain = manifest.driver.is_none() && manifest.http.iter().all(|http| http.auth.is_none());
    ensure(is_plain, "[oauth] sends the access token itself, so leave out [driver] and `auth`")?;
    let public = manifest.fields.iter().filter(|field| !field.secret).map(|field| &field.name);
    let public = Names::default().nested("field", public);
    for (key, url) in [("authorize_url", &oauth.authorize_url), ("token_url", &oauth.token_url)] {
        let is_web = url::Url::parse(url.prefix()).is_ok_and(|url| matches!(url.scheme(), "http" | "https"));
        let has_path = url.prefix().matches('/').count() >= 3;
        ensure(is_web && has_path, format!("`{key}` must start with a fixed host and a slash")).at(key)?;
        public.cover(url.names()).at(key)?;
    }
    public.cover(oauth.query.values().flat_map(|value| value.names())).at("query")?;
    requests::rules(manifest, &oauth.errors, &names.with(&REPLY_NAMES)).at("errors")
}

pub(super) fn connect(manifest: &Manifest, connect: &Connect) -> Verdict {
    let app = manifest
        .sign_in_app()
        .filter(|_| manifest.oauth.is_none())
        .ok_or("a module has [oauth] or [connect], not both")?;
    let names = Names::default().nested("field", app.fields.iter().map(|field| &field.name));
    each(&connect.fields, super::field).at("fields")?;
    oauth(app, &connect.oauth, &names).at("oauth")?;
    let has_steps = !connect.accounts.steps.is_empty() || connect.webhook.is_some();
    ensure(connect.http.is_some() || !has_steps, "[connect.http] is missing")?;
    connect.http.iter().try_for_each(|http| requests::http(app, http, &names)).at("http")?;
    for (field, from) in &connect.lends {
        let is_known = app.field(from).is_some() || from == Connect::WEBHOOK_SECRET;
        let is_secret = manifest.field(field).is_some_and(|field| field.secret);
        ensure(is_known && is_secret, "`lends` fills a secret field of the module from one of the app's")
            .at("lends")?;
    }
    if let Some(webhook) = &connect.webhook {
        let mut names = names.with(&["input.url", "input.token", "idempotencyKey"]);
        requests::steps(app, &webhook.steps, &mut names).at("steps").at("webhook")?;
        names.cover(webhook.secret.iter().flat_map(|secret| secret.names())).at("secret").at("webhook")?;
    }

    let (accounts, mut names) = (&connect.accounts, names.with(&["tokens", "claims"]));
    requests::steps(app, &accounts.steps, &mut names).at("steps").at("accounts")?;
    names.cover(accounts.list.names()).at("list").at("accounts")?;
    let are_fields = accounts.values.keys().all(|name| manifest.field(name).is_some());
    ensure(are_fields, "`values` are named after the module's fields").at("values").at("accounts")?;
    let texts = accounts.values.values().chain([&accounts.label]).flat_map(|text| text.names());
    names.with(&["item"]).cover(texts.chain(accounts.id.names())).at("accounts")
}
