//! Putting the accounts that were ticked in the list on a plan or a blueprint.

use fos_core::account::Tier;
use fos_core::{Error, Result, say};
use fos_setup::accounts::ListAccounts;
use fos_setup::blueprints::ApplyBlueprint;
use fos_setup::fleet::ListFleet;
use fos_setup::plans::SetAccountPlans;
use serde_json::json;

use crate::pages::fleet::table;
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
    let is_agency = page.scope.account().tier == Tier::Agency;
    let mut input = query.input(if is_agency { &table::FILTERS } else { &["search", "status", "paying"] });
    input["limit"] = 500.into();
    let mut ids = Vec::new();
    loop {
        let next_cursor = if is_agency {
            let found = page.call::<ListFleet>(input.clone()).await?;
            ids.extend(found.clients.iter().map(|row| row.id.to_string()));
            found.next_cursor
        } else {
            input["tier"] = json!(Tier::Agency);
            let found = page.call::<ListAccounts>(input.clone()).await?;
            ids.extend(found.accounts.iter().map(|row| row.account.id.to_string()));
            found.next_cursor
        };
        let Some(cursor) = next_cursor else { return Ok(ids) };
        input["cursor"] = cursor.into();
    }
}

async fn change(page: Page, query: Filters, posted: Posted) -> Reply {
    let (ids, to) = (chosen(&page, &query, &posted).await?, posted.get("to"));
    let outcome = match to.split_once(':') {
        _ if ids.is_empty() => Err(Error::invalid("client", say!("tick-at-least-one-account"))),
        Some(("plan", id)) => {
            (page.previewed::<SetAccountPlans>(json!({ "accountIds": ids, "planId": id }), &posted).await)
                .map(|outcome| outcome.map(|_| say!("their-plan-is-changed").to_owned()))
        }
        Some(("blueprint", id)) => {
            (page.previewed::<ApplyBlueprint>(json!({ "accountIds": ids, "blueprintId": id }), &posted).await)
                .map(|outcome| outcome.map(|done| say!("you-can-undo-it-under", summary = done.summary)))
        }
        _ => Err(Error::invalid("to", say!("choose-a-plan-or-a-blueprint"))),
    };
    match outcome {
        Ok(Ok(message)) => Ok(page.browser.redirect(&page.path("accounts"), &message)),
        Ok(Err(unseen)) => {
            let form = Form::new(&page.browser, page.path("accounts/change"), say!("change-them"), Vec::new())
                .hidden("to", to);
            unseen.show(&page, ids.iter().fold(form, |form, id| form.hidden("client", id)), "accounts").await
        }
        Err(refusal) if refusal.problems().is_empty() => Err(refusal.into()),
        Err(refusal) => super::list::draw(&page, query, Some(refusal)).await,
    }
}
