//! The form on which the platform or an agency registers its app.

use fos_core::Result;
use fos_core::account::Tier;
use fos_setup::oauth::{DescribeOauthApp, OauthAppDescription, RemoveOauthApp, SaveOauthApp};
use serde_json::json;

use crate::pages::kit::Reply;
use crate::pages::kit::form::Form;
use crate::pages::kit::posted::Posted;
use crate::pages::marketplace::{Button, ModulePage, Panel};
use crate::routes::Routes;

const TITLE: &str = "Sign-in app";
const ABOUT: &str = "Register it once. This account and those below it then only press Connect.";

pub fn routes() -> Routes {
    Routes::default()
        .get("/a/{account}/modules/{slug}/app", show)
        .post("/a/{account}/modules/{slug}/app", save)
        .get("/a/{account}/modules/{slug}/app/remove", confirm_removal)
        .post("/a/{account}/modules/{slug}/app/remove", remove)
}

pub async fn summary(module: &ModulePage) -> Result<Option<Panel>> {
    let manifest = module.page.browser.web.app.catalog().get(&module.state.slug);
    if module.page.scope.account().tier == Tier::Subaccount || manifest.is_none_or(|it| it.sign_in_app().is_none()) {
        return Ok(None);
    }
    let app = module.page.call::<DescribeOauthApp>(module.input()).await?;
    let (text, label) = match (app.registered, app.inherited) {
        (true, _) => ("This account and those below it sign in through your app.", "Change the app"),
        (false, true) => ("An app is provided. Register your own to show your name at sign-in.", "Register your own"),
        (false, false) => (ABOUT, "Register the app"),
    };
    Ok(Some(Panel { buttons: vec![Button::link(label, module.path("/app"))], ..Panel::new(TITLE).saying(text) }))
}

async fn open(module: &ModulePage) -> Result<(OauthAppDescription, Form)> {
    let app = module.page.call::<DescribeOauthApp>(module.input()).await?;
    let mut form = Form::new(&module.page.browser, module.path("/app"), "Save the app", app.fields.clone()).editing();
    form.unfolded = !app.registered;
    Ok((app, form))
}

async fn draw(module: &ModulePage, app: OauthAppDescription, form: Form) -> Reply {
    let redirect = Panel::new("Redirect URL").saying("The provider asks for this. Paste it exactly as it is.");
    let mut details = Panel::of_form("The app's details", form);
    if app.registered {
        details.text =
            Some("A new secret reaches every connection. With a new client ID, all have to connect again.".into());
        details.buttons.push(Button::link("Remove the app", module.path("/app/remove")));
    }
    let mut panels = vec![Panel { copy: Some(app.redirect_url), ..redirect }, details];
    if let Some((url, token)) = app.webhook_url.zip(app.verify_token) {
        let mut webhook = Panel::new("Webhook URL")
            .saying("It is registered at the first sign-in. Enter it yourself only where the steps say so.");
        webhook.fact("Verify token", Some(token));
        panels.push(Panel { copy: Some(url), ..webhook });
    }
    module.draw_below(&format!("{TITLE} for {}", module.state.name), ABOUT, panels).await
}

async fn show(module: ModulePage) -> Reply {
    let (app, form) = open(&module).await?;
    draw(&module, app, form).await
}

async fn save(module: ModulePage, posted: Posted) -> Reply {
    let (app, form) = open(&module).await?;
    let saving = async {
        module.page.call::<SaveOauthApp>(json!({ "slug": module.state.slug, "values": form.merged(&posted)? })).await
    };
    match saving.await {
        Ok(_) => Ok(module.done("The app is saved. Press Connect to try it.")),
        Err(refusal) => draw(&module, app, form.refused(&posted, refusal)?).await,
    }
}

async fn confirm_removal(module: ModulePage) -> Reply {
    let preview = module.page.preview::<RemoveOauthApp>(module.input()).await?;
    let mut form = Form::new(&module.page.browser, module.path("/app/remove"), "Remove the app", Vec::new());
    form.danger = true;
    module.page.confirm(preview, form, &format!("modules/{}/app", module.state.slug)).await
}

async fn remove(module: ModulePage, _: Posted) -> Reply {
    module.page.call::<RemoveOauthApp>(module.input()).await?;
    Ok(module.done("The app is removed."))
}
