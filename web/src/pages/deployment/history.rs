//! A module's deployments, and undoing the one in force.

use axum::extract::{Path, Query};
use fos_core::say;
use fos_setup::deployment::{Standing, UndoDeployment};
use serde::Deserialize;
use serde_json::json;

use crate::pages::kit::Reply;
use crate::pages::kit::form::Form;
use crate::pages::kit::posted::Posted;
use crate::pages::marketplace::{Button, ModulePage, Panel};
use crate::routes::Routes;

pub fn routes() -> Routes {
    Routes::default()
        .get("/a/{account}/modules/{slug}/deployments", show)
        .get("/a/{account}/modules/{slug}/deployments/{deployment}/undo", ask)
        .post("/a/{account}/modules/{slug}/deployments/{deployment}/undo", undo)
}

#[derive(Deserialize)]
struct Paging {
    cursor: Option<String>,
}

#[derive(Deserialize)]
struct Named {
    deployment: String,
}

fn undo_path(module: &ModulePage, id: &str) -> String {
    module.path(&format!("/deployments/{id}/undo"))
}

async fn show(module: ModulePage, Query(paging): Query<Paging>) -> Reply {
    let (_, found) = super::load(&module, paging.cursor.as_deref()).await?;
    let in_force = found.history.iter().find(|entry| entry.standing == Standing::Applied && paging.cursor.is_none());
    let mut panel = Panel::new(say!("deployments"));
    if found.history.is_empty() {
        panel = panel.saying(say!("it-has-never-been-deployed"));
        panel.buttons.push(Button::link(say!("deploy-to-clients"), module.path("/deploy")));
    }
    for entry in &found.history {
        let standing = match entry.standing {
            Standing::Applied if in_force.is_some_and(|latest| latest.id == entry.id) => say!("in-force"),
            Standing::Applied => say!("replaced"),
            Standing::Undone => say!("undone"),
            Standing::Ended => say!("ended-by-disconnecting"),
        };
        let entitled = (entry.entitled > 0).then(|| {
            format!(" {}", say!("it-entitled-clients", clients = say!("count-client", count = entry.entitled)))
        });
        let (rule, entitled) = (entry.rule.describe_for(module.state.is_keyless()), entitled.unwrap_or_default());
        panel.fact(
            &entry.at.local_time(),
            Some(say!("standing-rule-entitled-by-actor", standing, rule, entitled, actor_name = entry.actor_name)),
        );
    }
    panel
        .buttons
        .extend(in_force.map(|entry| Button::link(say!("undo-the-one-in-force"), undo_path(&module, &entry.id))));
    let older = found.next_cursor.map(|cursor| module.path(&format!("/deployments?cursor={cursor}")));
    panel.buttons.extend(older.map(|href| Button::link(say!("older"), href)));
    module.draw_below(say!("history"), say!("undoing-a-deployment-puts-back"), vec![panel]).await
}

async fn ask(module: ModulePage, named: Path<Named>) -> Reply {
    undo(module, named, Posted::default()).await
}

async fn undo(module: ModulePage, Path(named): Path<Named>, posted: Posted) -> Reply {
    match module.page.previewed::<UndoDeployment>(json!({ "id": named.deployment }), &posted).await? {
        Ok(done) => {
            Ok(module.done(&say!("undone-deployed-to", is_keyless = done.rule.describe_for(module.state.is_keyless()))))
        }
        Err(unseen) => {
            let form = Form::new(&module.page.browser, undo_path(&module, &named.deployment), say!("undo"), Vec::new());
            unseen.show(&module.page, form, &format!("modules/{}/deployments", module.state.slug)).await
        }
    }
}
