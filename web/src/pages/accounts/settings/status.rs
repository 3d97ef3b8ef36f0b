use fos_core::account::AccountStatus;
use fos_core::say;
use fos_setup::accounts::SetAccountStatus;
use serde_json::json;

use super::saved;
use crate::pages::kit::Reply;
use crate::pages::kit::form::Form;
use crate::pages::kit::page::Page;
use crate::pages::kit::posted::Posted;
use crate::routes::Routes;

pub fn routes() -> Routes {
    Routes::default().get("/a/{account}/settings/status", ask).post("/a/{account}/settings/status", change)
}

async fn ask(page: Page) -> Reply {
    let is_active = page.scope.account().status == AccountStatus::Active;
    let (status, verb) = if is_active { ("suspended", say!("suspend")) } else { ("active", say!("resume")) };
    let input = json!({ "accountId": page.scope.account_id(), "status": status });
    let mut form = Form::new(&page.browser, page.path("settings/status"), verb, Vec::new()).hidden("status", status);
    form.danger = is_active;
    page.confirm(page.preview::<SetAccountStatus>(input).await?, form, "settings").await
}

async fn change(page: Page, posted: Posted) -> Reply {
    let input = json!({ "accountId": page.scope.account_id(), "status": posted.get("status") });
    let account = page.call::<SetAccountStatus>(input).await?;
    let verb = if account.status == AccountStatus::Active { say!("resumed") } else { say!("suspended") };
    saved(&page, &format!("{verb} {}.", account.name))
}
