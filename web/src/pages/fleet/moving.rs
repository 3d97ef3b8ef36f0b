//! Gives a contact on a shared number to another client.

use axum::extract::Path;
use fos_catalog::{Choice, FieldKind};
use fos_core::account::Tier;
use fos_core::action::Preview;
use fos_core::action::form::FormField;
use fos_core::{Access, Error, say};
use fos_inbox::channels::MoveContact;
use fos_setup::accounts::ListAccounts;
use serde_json::json;

use crate::pages::kit::form::Form;
use crate::pages::kit::page::Page;
use crate::pages::kit::posted::Posted;
use crate::pages::kit::{Reply, require};
use crate::routes::Routes;

pub fn routes() -> Routes {
    let path = "/a/{account}/fleet/contacts/{contact}/move";
    Routes::default().get(path, show).post(path, save)
}

async fn form(page: &Page, contact: &str, search: &str) -> Result<Form, Error> {
    require(page, Access::Manager)?;
    let agency = page.scope.account();
    let clients =
        page.call::<ListAccounts>(json!({ "tier": Tier::Subaccount, "search": search, "limit": 200 })).await?;
    let accounts = clients.accounts.iter().map(|row| &row.account).chain([agency]);
    let options =
        accounts.map(|account| Choice { value: account.id.to_string(), label: account.name.clone() }).collect();
    let fields = vec![
        FormField::new("search", say!("find-a-client"), FieldKind::Text),
        FormField { options, ..FormField::new("accountId", say!("move-to"), FieldKind::Choice) },
    ];
    let form =
        Form::new(&page.browser, page.path(&format!("fleet/contacts/{contact}/move")), say!("move-contact"), fields);
    Ok(form.searching("search").filled(&json!({ "search": search })))
}

async fn draw(page: &Page, form: Form) -> Reply {
    let preview = Preview::new(say!("move-this-contact"))
        .with(say!("from-now-on"), say!("what-they-write-to-the-shared"))
        .with(say!("history"), say!("what-they-wrote-to-the-agency"));
    page.confirm(preview, form, "inbox").await
}

async fn show(page: Page, Path((_, contact)): Path<(String, String)>) -> Reply {
    draw(&page, form(&page, &contact, "").await?).await
}

async fn save(page: Page, Path((_, contact)): Path<(String, String)>, posted: Posted) -> Reply {
    let form = form(&page, &contact, posted.get("search")).await?;
    if posted.get("searching") == "true" {
        return draw(&page, form).await;
    }
    match page.call::<MoveContact>(json!({ "contactId": contact, "accountId": posted.get("accountId") })).await {
        Ok(_) => Ok(page.browser.redirect(&page.path("inbox"), say!("the-contact-was-moved"))),
        Err(refusal) => draw(&page, form.refused(&posted, refusal)?).await,
    }
}
