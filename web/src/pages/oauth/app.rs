//! The form on which the platform or an agency registers its app.

use fos_core::account::Tier;
use fos_core::{Result, say};
use fos_setup::oauth::{DescribeOauthApp, OauthAppDescription, RemoveOauthApp, SaveOauthApp};
use serde_json::json;

use crate::pages::kit::Reply;
use crate::pages::kit::form::Form;
use crate::pages::kit::posted::Posted;
use crate::pages::marketplace::{Button, ModulePage, Panel};
use crate::routes::Routes;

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
        (true, _) => (say!("this-account-and-those-below"), say!("change-the-app")),
        (false, true) => (say!("an-app-is-provided-register"), say!("register-your-own")),
        (false, false) => (say!("register-it-once-this-account"), say!("register-the-app")),
    };
    Ok(Some(Panel {
        buttons: vec![Button::link(label, module.path("/app"))],
        ..Panel::new(say!("sign-in-app")).saying(text)
    }))
}

async fn open(module: &ModulePage) -> Result<(OauthAppDescription, Form)> {
    let app = module.page.call::<DescribeOauthApp>(module.input()).await?;
    let mut form =
        Form::new(&module.page.browser, module.path("/app"), say!("save-the-app"), app.fields.clone()).editing();
    form.unfolded = !app.registered;
    Ok((app, form))
}

async fn draw(module: &ModulePage, app: OauthAppDescription, form: Form) -> Reply {
    let redirect = Panel::new(say!("redirect-url")).saying(say!("the-provider-asks-for-this-paste"));
    let mut details = Panel::of_form(say!("the-apps-details"), form);
    if app.registered {
        details.text = Some(say!("a-new-secret-reaches-every").into());
        details.buttons.push(Button::link(say!("remove-the-app-label"), module.path("/app/remove")));
    }
    let mut panels = vec![Panel { copy: Some(app.redirect_url), ..redirect }, details];
    if let Some((url, token)) = app.webhook_url.zip(app.verify_token) {
        let mut webhook = Panel::new(say!("webhook-url")).saying(say!("it-is-registered-at-the-first"));
        webhook.fact(say!("verify-token"), Some(token));
        panels.push(Panel { copy: Some(url), ..webhook });
    }
    module
        .draw_below(
            &say!("title-for-name", title = say!("sign-in-app"), name = module.state.name),
            say!("register-it-once-this-account"),
            panels,
        )
        .await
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
        Ok(_) => Ok(module.done(say!("the-app-is-saved-press"))),
        Err(refusal) => draw(&module, app, form.refused(&posted, refusal)?).await,
    }
}

async fn confirm_removal(module: ModulePage) -> Reply {
    let preview = module.page.preview::<RemoveOauthApp>(module.input()).await?;
    let mut form =
        Form::new(&module.page.browser, module.path("/app/remove"), say!("remove-the-app-label"), Vec::new());
    form.danger = true;
    module.page.confirm(preview, form, &format!("modules/{}/app", module.state.slug)).await
}

async fn remove(module: ModulePage, _: Posted) -> Reply {
    module.page.call::<RemoveOauthApp>(module.input()).await?;
    Ok(module.done(say!("the-app-is-removed")))
}
