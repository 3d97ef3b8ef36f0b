//! Deleting is done from the account above, which is still there afterwards.

use axum::extract::Path;
use fos_core::say;
use fos_setup::accounts::DeleteAccount;
use serde_json::json;

use crate::pages::kit::Reply;
use crate::pages::kit::form::Form;
use crate::pages::kit::page::Page;
use crate::pages::kit::posted::Posted;
use crate::routes::Routes;

pub fn routes() -> Routes {
    let path = "/a/{account}/accounts/{child}/delete";
    Routes::default().get(path, show).post(path, delete)
}

fn form(page: &Page, child: &str) -> Form {
    let posts_to = page.path(&format!("accounts/{child}/delete"));
    let mut form = page.form::<DeleteAccount>(posts_to, say!("delete-for-good"), &["accountId"]);
    form.danger = true;
    form
}

async fn ask(page: &Page, child: &str, form: Form) -> Reply {
    let preview = page.preview::<DeleteAccount>(json!({ "accountId": child, "name": "" })).await?;
    page.confirm(preview, form, "accounts").await
}

async fn show(page: Page, Path((_, child)): Path<(String, String)>) -> Reply {
    ask(&page, &child, form(&page, &child)).await
}

async fn delete(page: Page, Path((_, child)): Path<(String, String)>, posted: Posted) -> Reply {
    match page.submit::<DeleteAccount>(form(&page, &child), &posted, json!({ "accountId": child })).await? {
        Ok(_) => {
            Ok(page.browser.redirect(&page.path("accounts"), &say!("deleted-get", name = posted.get("name").trim())))
        }
        Err(form) => ask(&page, &child, form).await,
    }
}
