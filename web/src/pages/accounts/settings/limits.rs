use fos_core::say;
use fos_setup::billing::LiftTrialLimits;
use serde_json::json;

use crate::pages::kit::Reply;
use crate::pages::kit::page::Page;
use crate::pages::kit::posted::Posted;
use crate::routes::Routes;

pub fn routes() -> Routes {
    Routes::default().post("/a/{account}/settings/limits", lift)
}

async fn lift(page: Page, _: Posted) -> Reply {
    page.call::<LiftTrialLimits>(json!({ "accountId": page.scope.account_id() })).await?;
    super::saved(&page, say!("its-limits-are-lifted"))
}
