//! An account's people, invitations and API tokens.

use askama::Template;
use axum::extract::Path;
use fos_catalog::{Choice, FieldKind};
use fos_core::account::Tier;
use fos_core::action::form::FormField;
use fos_core::storage::variant_name;
use fos_core::{Role, say};
use fos_setup::accounts::ListAccounts;
use fos_setup::people::{
    CreateApiToken, InviteUser, ListApiTokens, ListPeople, ListUndeliveredInvitations, People, RevokeApiToken,
    RevokeInvitation, TokenRow, Undelivered,
};
use serde_json::json;

use super::Reveal;
use super::fields::{clients, with_field, with_roles};
use crate::api::Problem;
use crate::pages::kit::form::Form;
use crate::pages::kit::frame::Frame;
use crate::pages::kit::page::Page;
use crate::pages::kit::posted::Posted;
use crate::pages::kit::shell::Shell;
use crate::pages::kit::{Reply, render};
use crate::routes::Routes;

/// Of the clients that stay ticked through a search.
const MOST_KEPT: usize = 200;

pub fn routes() -> Routes {
    Routes::default()
        .get("/a/{account}/people", show)
        .post("/a/{account}/people/invitations", invite)
        .post("/a/{account}/people/invitations/{invitation}/revoke", withdraw)
        .post("/a/{account}/people/tokens", create_token)
        .get("/a/{account}/people/tokens/{token}/revoke", confirm_revoking)
        .post("/a/{account}/people/tokens/{token}/revoke", revoke_token)
}

#[derive(Template)]
#[template(path = "people/list.html")]
struct PeoplePage {
    frame: Frame,
    shell: Shell,
    path: String,
    people: People,
    undelivered: Vec<Undelivered>,
    tokens: Vec<TokenRow>,
    invite: Form,
    new_token: Form,
    may_change: bool,
    may_impersonate: bool,
}

impl PeoplePage {
    fn failure_of(&self, invitation: &str) -> Option<&Undelivered> {
        self.undelivered.iter().find(|failure| failure.id == invitation)
    }

    fn role_name(&self, role: &Role) -> String {
        variant_name(role)
    }
}

async fn draw(page: &Page, mut invite: Form, new_token: Form) -> Reply {
    let people = page.call::<ListPeople>(json!({})).await?;
    let undelivered = page.call::<ListUndeliveredInvitations>(json!({})).await?.invitations;
    let tokens = page.call::<ListApiTokens>(json!({})).await?.tokens;
    invite.fields.retain(|field| match field.name.as_str() {
        "grants" => !field.options.is_empty() || field.hint.as_deref() == Some(say!("no-client-has-that-name")),
        "linkOnly" => people.can_email,
        _ => true,
    });
    let (frame, shell) = page.surround("people").await?;
    let (may_change, may_impersonate) = (page.scope.impersonator().is_none(), super::user::may_impersonate(page));
    let (status, path) = (invite.status.max(new_token.status), page.path("people"));
    render(
        status,
        &PeoplePage { frame, shell, path, people, undelivered, tokens, invite, new_token, may_change, may_impersonate },
    )
}

/// After a search, `posted` has the clients that were ticked before it.
async fn invite_form(page: &Page, posted: &Posted) -> Result<Form, Problem> {
    let (search, tier) = (posted.get("search").trim(), page.scope.account().tier);
    let (mut options, more) = clients(page, search).await?;
    let is_missed = options.is_empty() && !search.is_empty();
    for id in posted.all("grants").filter(|_| tier == Tier::Agency).take(MOST_KEPT) {
        if options.iter().all(|listed| listed.value != id) {
            let found = page.call::<ListAccounts>(json!({ "accountId": id })).await?.accounts;
            options.splice(0..0, found.into_iter().map(|row| Choice { value: id.to_owned(), label: row.account.name }));
        }
    }
    let least = Role::ALL.into_iter().rfind(|role| role.tier() == tier);
    let without: &[_] = if tier == Tier::Agency { &[] } else { &["ownInbox"] };
    let form = with_roles(
        page.form::<InviteUser>(page.path("people/invitations"), say!("invite"), without),
        page,
        least.filter(|_| tier == Tier::Agency),
    );
    let form = with_field(form, "ownInbox", |field| field.hint = Some(say!("for-an-agency-member").to_owned()));
    let mut form = with_field(form, "grants", |field| {
        field.options = options;
        field.hint = is_missed.then(|| say!("no-client-has-that-name").to_owned()).or(field.hint.take());
    });
    if let Some(place) =
        form.fields.iter().position(|field| field.name == "grants").filter(|_| more || !search.is_empty())
    {
        form.fields.insert(place, FormField::new("search", say!("find-a-client"), FieldKind::Text));
        form = form.searching("search");
    }
    Ok(form)
}

fn token_form(page: &Page) -> Form {
    with_roles(page.form::<CreateApiToken>(page.path("people/tokens"), say!("make-token"), &[]), page, None)
}

async fn show(page: Page) -> Reply {
    draw(&page, invite_form(&page, &Posted::default()).await?, token_form(&page)).await
}

async fn invite(page: Page, posted: Posted) -> Reply {
    let form = invite_form(&page, &posted).await?;
    if posted.get("searching") == "true" {
        let sent = form.sent(&posted).into();
        return draw(&page, form.filled(&sent), token_form(&page)).await;
    }
    let mut input = fos_core::action::form::input_from(&form.fields, &form.sent(&posted));
    input.remove("search");
    let invited = match page.call::<InviteUser>(input.into()).await {
        Ok(invited) => invited,
        Err(refusal) => return draw(&page, form.refused(&posted, refusal)?, token_form(&page)).await,
    };
    let (email, back) = (posted.get("email").trim(), page.path("people"));
    let Some(url) = invited.url else {
        return Ok(page.browser.redirect(&back, &say!("an-invitation-is-on-its-way", email)));
    };
    let text = say!("send-it-to-yourself-it-works", email, date = invited.expires_at.local_date());
    Reveal { title: say!("pass-this-link-on"), text: &text, label: say!("invitation-link"), values: vec![url], back }
        .show(&page, "people")
        .await
}

async fn withdraw(page: Page, Path((_, id)): Path<(String, String)>, _: Posted) -> Reply {
    page.call::<RevokeInvitation>(json!({ "id": id })).await?;
    Ok(page.browser.redirect(&page.path("people"), say!("the-invitation-is-withdrawn")))
}

async fn create_token(page: Page, posted: Posted) -> Reply {
    match page.submit::<CreateApiToken>(token_form(&page), &posted, json!({})).await? {
        Ok(made) => {
            let (text, back) = (say!("copy-it-now-and-keep"), page.path("people"));
            Reveal { title: say!("your-new-api-token"), text, label: say!("api-token"), values: vec![made.token], back }
                .show(&page, "people")
                .await
        }
        Err(form) => draw(&page, invite_form(&page, &Posted::default()).await?, form).await,
    }
}

async fn confirm_revoking(page: Page, Path((_, id)): Path<(String, String)>) -> Reply {
    let preview = page.preview::<RevokeApiToken>(json!({ "id": id })).await?;
    let mut form =
        page.form::<RevokeApiToken>(page.path(&format!("people/tokens/{id}/revoke")), say!("revoke"), &["id"]);
    form.danger = true;
    page.confirm(preview, form, "people").await
}

async fn revoke_token(page: Page, Path((_, id)): Path<(String, String)>, _: Posted) -> Reply {
    page.call::<RevokeApiToken>(json!({ "id": id })).await?;
    Ok(page.browser.redirect(&page.path("people"), say!("the-token-is-revoked")))
}
