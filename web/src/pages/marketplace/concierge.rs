//! The concierge's model, for the platform's admins: which it is, and why it is not answering.

use fos_core::say;
use fos_setup::concierge_model::{CheckConciergeModel, GetConciergeModel, TroubleKind};
use serde_json::json;

use super::panel::{self, Button, Heading, Panel};
use crate::pages::kit::Reply;
use crate::pages::kit::page::Page;
use crate::pages::kit::posted::Posted;
use crate::routes::Routes;

const PAGE: &str = "concierge-model";

pub fn routes() -> Routes {
    Routes::default().get("/a/{account}/concierge-model", show).post("/a/{account}/concierge-model", check)
}

async fn show(page: Page) -> Reply {
    let standing = page.call::<GetConciergeModel>(json!({})).await?;
    let mut panel = Panel::new(say!("model"));
    match (&standing.model, standing.trouble) {
        (None, _) => panel.text = Some(say!("there-is-none-so-the-concierge").into()),
        (_, None) => panel.text = Some(say!("no-trouble-with-it-is-known").to_owned()),
        (_, Some(trouble)) => {
            panel.notices.push((
                if trouble.kind == TroubleKind::Slow { "warn" } else { "bad" },
                fos_core::translate(&trouble.message),
            ));
            panel.fact(say!("what-to-do"), Some(fos_core::translate(&trouble.fix)));
            panel.fact(say!("last-seen"), Some(trouble.at.local_time()));
        }
    }
    panel.buttons.extend(standing.model.is_some().then(|| Button::post(say!("check-now"), page.path(PAGE))));
    panel.fact(say!("model"), standing.model);
    let heading = Heading {
        title: say!("the-concierges-ai-model").to_owned(),
        text: say!("it-talks-people-through-their").to_owned(),
        back_label: say!("back-to-modules").to_owned(),
        back: page.path("modules"),
    };
    panel::draw(&page, heading, vec![vec![panel]]).await
}

async fn check(page: Page, _: Posted) -> Reply {
    let standing = page.call::<CheckConciergeModel>(json!({})).await?;
    let works = standing.model.is_some() && standing.trouble.is_none();
    Ok(page
        .browser
        .redirect(&page.path(PAGE), if works { say!("the-model-answered-and-called") } else { say!("checked") }))
}
