//! Each client's use of a shared module, its cap, and whom it acts as.

use axum::extract::{Path, Query};
use fos_core::account::Account;
use fos_core::{Error, Result, say};
use fos_setup::accounts::ListAccounts;
use fos_setup::deployment::{ClientUsage, GetClientIdentity, ListSharedUsage, SetClientIdentity, SetUsageCap};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::pages::kit::Reply;
use crate::pages::kit::form::Form;
use crate::pages::kit::posted::Posted;
use crate::pages::marketplace::{Button, ModulePage, Panel, Row};
use crate::routes::Routes;

pub fn routes() -> Routes {
    Routes::default()
        .get("/a/{account}/modules/{slug}/clients", list)
        .post("/a/{account}/modules/{slug}/clients", cap_all)
        .get("/a/{account}/modules/{slug}/clients/{client}", show)
        .post("/a/{account}/modules/{slug}/clients/{client}/cap", cap_one)
        .post("/a/{account}/modules/{slug}/clients/{client}/identity", set_identity)
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Filter {
    search: String,
    cursor: Option<String>,
}

#[derive(Deserialize)]
struct Named {
    client: String,
}

impl Named {
    fn path(&self, module: &ModulePage, rest: &str) -> String {
        module.path(&format!("/clients/{}{rest}", self.client))
    }

    fn input(&self, module: &ModulePage) -> Value {
        json!({ "slug": module.state.slug, "accountId": self.client })
    }
}

fn cap_form(module: &ModulePage, target: String, cap: Option<u32>) -> Form {
    let form = module.page.form::<SetUsageCap>(target, say!("save-cap"), &["slug", "accountId"]);
    form.filled(&json!({ "monthlyOperations": cap })).editing()
}

/// "12 uses of 100, its own cap".
fn use_of(client: &ClientUsage, default_cap: Option<u32>) -> String {
    let used = say!("count-use", count = client.operations);
    match (client.own_cap, default_cap) {
        (Some(cap), _) => say!("of-its-own-cap", used, cap),
        (None, Some(cap)) => say!("of-the-default-cap", used, cap),
        (None, None) => say!("with-no-cap", used),
    }
}

async fn draw_list(module: &ModulePage, filter: Filter, refused: Option<Form>) -> Reply {
    let input = json!({ "slug": module.state.slug, "search": filter.search.trim(), "cursor": filter.cursor });
    let usage = module.page.call::<ListSharedUsage>(input).await?;
    let row = |client: &ClientUsage| Row {
        label: client.name.clone(),
        href: module.path(&format!("/clients/{}", client.id)),
        note: use_of(client, usage.default_cap),
    };
    let more = usage.next_cursor.as_ref().map(|cursor| {
        let mut query = url::form_urlencoded::Serializer::new(String::new());
        let query = query.append_pair("search", &filter.search).append_pair("cursor", cursor).finish();
        Button::link(say!("more-clients"), module.path(&format!("/clients?{query}")))
    });
    let text = match usage.clients.is_empty() {
        true => say!("no-client-is-found-search"),
        false => say!("the-heaviest-users-come-first"),
    };
    let clients = Panel {
        rows: usage.clients.iter().map(row).collect(),
        search: Some(filter.search),
        buttons: more.into_iter().collect(),
        ..Panel::new(say!("this-month")).saying(text)
    };
    let form = refused.unwrap_or_else(|| cap_form(module, module.path("/clients"), usage.default_cap));
    let cap = Panel::of_form(say!("default-cap"), form).saying(say!("for-each-client-that-has-no-cap"));
    module.draw_below(say!("use-and-caps"), say!("what-your-clients-do-with-your-key"), vec![clients, cap]).await
}

async fn list(module: ModulePage, Query(filter): Query<Filter>) -> Reply {
    draw_list(&module, filter, None).await
}

async fn cap_all(module: ModulePage, posted: Posted) -> Reply {
    let here = module.path("/clients");
    let cap = module.page.call::<ListSharedUsage>(module.input()).await?.default_cap;
    match module.page.submit::<SetUsageCap>(cap_form(&module, here.clone(), cap), &posted, module.input()).await? {
        Ok(_) => Ok(module.page.browser.redirect(&here, say!("the-default-cap-is-saved"))),
        Err(form) => draw_list(&module, Filter::default(), Some(form)).await,
    }
}

async fn identity_form(module: &ModulePage, named: &Named) -> Result<Form> {
    let fields = module.page.call::<GetClientIdentity>(named.input(module)).await?.fields;
    Ok(Form::new(&module.page.browser, named.path(module, "/identity"), say!("save"), fields).editing())
}

/// The client, its use, and the default cap.
async fn usage(module: &ModulePage, named: &Named) -> Result<(Account, Option<ClientUsage>, Option<u32>)> {
    let found = module.page.call::<ListAccounts>(json!({ "accountId": named.client })).await?.accounts.pop();
    let client = found.ok_or_else(|| Error::no_such("client"))?.account;
    let input = json!({ "slug": module.state.slug, "search": client.name, "limit": 500 });
    let usage = module.page.call::<ListSharedUsage>(input).await?;
    let own = usage.clients.into_iter().find(|row| row.id == client.id);
    Ok((client, own, usage.default_cap))
}

async fn draw(module: &ModulePage, named: &Named, identity: Form, refused_cap: Option<Form>) -> Reply {
    let (client, own, default_cap) = usage(module, named).await?;
    let cap = own.as_ref().and_then(|own| own.own_cap);
    let form = refused_cap.unwrap_or_else(|| cap_form(module, named.path(module, "/cap"), cap));
    let mut panels = vec![Panel::of_form(say!("its-own-cap"), form).saying(say!("with-none-the-default-cap"))];
    panels[0].fact(say!("this-month"), own.map(|own| use_of(&own, default_cap)));
    if !identity.fields.is_empty() {
        panels.push(Panel::of_form(say!("who-it-acts-as"), identity).saying(say!("where-one-is-left-empty")));
    }
    module.draw_below(&client.name, &say!("how-it-uses-your-key", name = module.state.name), panels).await
}

async fn show(module: ModulePage, Path(named): Path<Named>) -> Reply {
    draw(&module, &named, identity_form(&module, &named).await?, None).await
}

async fn cap_one(module: ModulePage, Path(named): Path<Named>, posted: Posted) -> Reply {
    let identity = identity_form(&module, &named).await?;
    let cap = usage(&module, &named).await?.1.and_then(|own| own.own_cap);
    let form = cap_form(&module, named.path(&module, "/cap"), cap);
    match module.page.submit::<SetUsageCap>(form, &posted, named.input(&module)).await? {
        Ok(_) => Ok(module.page.browser.redirect(&named.path(&module, ""), say!("the-cap-is-saved"))),
        Err(form) => draw(&module, &named, identity, Some(form)).await,
    }
}

async fn set_identity(module: ModulePage, Path(named): Path<Named>, posted: Posted) -> Reply {
    let (form, mut input) = (identity_form(&module, &named).await?, named.input(&module));
    let saving = async {
        input["values"] = form.merged(&posted)?.into();
        module.page.call::<SetClientIdentity>(input).await
    };
    match saving.await {
        Ok(_) => Ok(module.page.browser.redirect(&named.path(&module, ""), say!("the-values-are-saved"))),
        Err(refusal) => draw(&module, &named, form.refused(&posted, refusal)?, None).await,
    }
}
