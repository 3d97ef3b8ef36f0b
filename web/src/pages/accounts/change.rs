//! Putting the accounts that were ticked in the list on a plan or a blueprint.

use fos_core::{Error, Result};
use fos_setup::accounts::ListAccounts;
use fos_setup::blueprints::ApplyBlueprint;
use fos_setup::plans::SetAccountPlans;
use serde_json::json;

use crate::pages::kit::Reply;
use crate::pages::kit::filters::Filters;
use crate::pages::kit::form::Form;
use crate::pages::kit::page::Page;
use crate::pages::kit::posted::Posted;
use crate::routes::Routes;

pub fn routes() -> Routes {
    Routes::default().post("/a/{account}/accounts/change", change)
}

async fn chosen(page: &Page, query: &Filters, posted: &Posted) -> Result<Vec<String>> {
    if posted.get("all") != "true" {
        return Ok(posted.all("client").map(str::to_owned).collect());
    }
    let (mut input, mut ids) = (query.input(&["search", "status", "paying"]), Vec::new());
    (input["tier"], input["limit"]) = (json!(page.scope.account().tier.below()), 500.into());
    loop {
        let found = page.call::<ListAccounts>(input.clone()).await?;
        ids.extend(found.accounts.iter().map(|row| row.account.id.to_string()));
        let Some(cursor) = found.next_cursor else { return Ok(ids) };
        input["cursor"] = cursor.into();
    }
}

async fn change(page: Page, query: Filters, posted: Posted) -> Reply {
    let (ids, to) = (chosen(&page, &query, &posted).await?, posted.get("to"));
    let outcome = match to.split_once(':') {
        _ if ids.is_empty() => Err(Error::invalid("client", "Tick at least one account in the list.")),
        Some(("plan", id)) => {
            (page.previewed::<SetAccountPlans>(json!({ "accountIds": ids, "planId": id }), &posted).await)
                .map(|outcome| outcome.map(|_| "Their plan is changed.".to_owned()))
        }
        Some(("blueprint", id)) => {
            (page.previewed::<ApplyBlueprint>(json!({ "accountIds": ids, "blueprintId": id }), &posted).await).map(
                |outcome| outcome.map(|done| format!("{}. You can undo it under Settings, Blueprints.", done.summary)),
            )
        }
        _ => Err(Error::invalid("to", "Choose a plan or a blueprint to put them on.")),
    };
    match outcome {
        Ok(Ok(message)) => Ok(page.browser.redirect(&page.path("accounts"), &message)),
        Ok(Err(unseen)) => {
            let form =
                Form::new(&page.browser, page.path("accounts/change"), "Change them", Vec::new()).hidden("to", to);
            unseen.show(&page, ids.iter().fold(form, |form, id| form.hidden("client", id)), "accounts").await
        }
        Err(refusal) if refusal.problems().is_empty() => Err(refusal.into()),
        Err(refusal) => super::list::draw(&page, query, Some(refusal.problems()[0].message.clone())).await,
    }
}
