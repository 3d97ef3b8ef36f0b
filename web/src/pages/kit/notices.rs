//! What needs an admin, shown above every page.

use fos_core::{Access, Result, say, translate};
use fos_setup::concierge_model::{GetConciergeModel, TroubleKind};
use fos_setup::failed_jobs::ListFailedJobs;
use fos_setup::marketplace::ListModuleRequests;
use serde_json::json;

use super::page::Page;
use super::shell::Notice;

/// For the top of every page.
pub async fn notices(page: &Page) -> fos_core::Result<Vec<Notice>> {
    let mut notices = of_requests(page).await?;
    notices.extend(of_model(page).await?);
    notices.extend(of_failed_jobs(page).await?);
    Ok(notices)
}

/// What waits for this person, shown on top of every page.
async fn of_requests(page: &Page) -> Result<Vec<Notice>> {
    if !page.scope.role().has(Access::Manager) {
        return Ok(Vec::new());
    }
    let text = match &page.call::<ListModuleRequests>(json!({})).await?.requests[..] {
        [] => return Ok(Vec::new()),
        [only] => say!("account-name-asks-for-name", account_name = only.account_name, name = only.name),
        several => say!("requests-for-modules-are-waiting", count = several.len()),
    };
    Ok(vec![Notice { text, link_label: say!("review"), href: page.path("requests") }])
}

/// For the top of every page. A slow model still answers, so it gets none.
async fn of_model(page: &Page) -> Result<Option<Notice>> {
    if !page.scope.role().has(Access::Platform) {
        return Ok(None);
    }
    let trouble = page.call::<GetConciergeModel>(json!({})).await?.trouble;
    Ok(trouble.filter(|trouble| trouble.kind != TroubleKind::Slow).map(|trouble| Notice {
        text: say!("the-concierge-is-without-its-ai", reason = translate(&trouble.message)),
        link_label: say!("see-what-to-do"),
        href: page.path("concierge-model"),
    }))
}

async fn of_failed_jobs(page: &Page) -> Result<Option<Notice>> {
    let Some(platform) = page.scope.lineage().next().filter(|_| page.scope.role().has(Access::Platform)) else {
        return Ok(None);
    };
    let total = page.call_in::<ListFailedJobs>(&platform.id, json!({ "limit": 1 })).await?.total;
    Ok((total > 0).then(|| Notice {
        text: say!("background-jobs-kept-failing", background_jobs = say!("count-background-job", count = total)),
        link_label: say!("review"),
        href: format!("/a/{}/failed-jobs", platform.id),
    }))
}
