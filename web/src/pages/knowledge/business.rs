//! Reading the business's website, and confirming what was found.

use askama::Template;
use fos_core::action::form;
use fos_core::{Access, say};
use fos_inbox::business::{ConfirmBusiness, ReadWebsite};
use fos_setup::business::GetBusinessProfile;
use serde_json::json;

use crate::pages::kit::form::Form;
use crate::pages::kit::frame::Frame;
use crate::pages::kit::page::Page;
use crate::pages::kit::posted::Posted;
use crate::pages::kit::shell::Shell;
use crate::pages::kit::{Reply, render, require};
use crate::routes::Routes;

pub fn routes() -> Routes {
    Routes::default()
        .get("/a/{account}/business", ask)
        .post("/a/{account}/business", read)
        .post("/a/{account}/business/confirm", confirm)
}

#[derive(Template)]
#[template(path = "knowledge/business.html")]
struct BusinessPage {
    frame: Frame,
    shell: Shell,
    title: &'static str,
    text: String,
    logo: Option<String>,
    form: Form,
}

async fn draw(page: &Page, title: &'static str, text: String, logo: Option<String>, form: Form) -> Reply {
    let (frame, shell) = page.surround("knowledge").await?;
    render(form.status, &BusinessPage { frame, shell, title, text, logo, form })
}

fn address_form(page: &Page) -> Form {
    let mut form = page.form::<ReadWebsite>(page.path("business"), say!("read-it"), &[]);
    form.fields.iter_mut().for_each(|field| field.hint = Some(say!("such-as-www-example-com").to_owned()));
    form
}

async fn draw_address(page: &Page, form: Form) -> Reply {
    let text = say!("it-is-read-for-your-hours");
    draw(page, say!("read-my-website"), text.to_owned(), None, form).await
}

fn details_form(page: &Page, reading: &str, has_logo: bool) -> Form {
    let without = [("useLogo", has_logo), ("keepPages", !reading.is_empty())]
        .map(|(name, is_shown)| if is_shown { "" } else { name });
    let form = page.form::<ConfirmBusiness>(page.path("business/confirm"), say!("save"), &without);
    form.hidden("reading", reading).hidden("hasLogo", if has_logo { "true" } else { "" })
}

async fn ask(page: Page) -> Reply {
    require(&page, Access::Admin)?;
    let known = page.call::<GetBusinessProfile>(json!({})).await?.values.remove("website");
    draw_address(&page, address_form(&page).filled(&json!({ "url": known }))).await
}

async fn read(page: Page, posted: Posted) -> Reply {
    let reading = match page.submit::<ReadWebsite>(address_form(&page), &posted, json!({})).await? {
        Ok(reading) => reading,
        Err(form) => return draw_address(&page, form).await,
    };
    let form = details_form(&page, reading.reading_id.as_deref().unwrap_or_default(), reading.logo_path.is_some());
    let mut form = form.filled(&json!(reading.values)).filled(&json!({ "useLogo": true, "keepPages": true }));
    form::adapt_business(&mut form.fields, page.browser.web.app.languages());
    let read = reading.reading_id.map(|_| say!("read-pages", pages = say!("count-page", count = reading.pages)));
    let text = read.into_iter().chain([say!("correct-what-is-wrong-and-fill").to_owned()]).chain(reading.notes);
    draw(&page, say!("is-this-your-business"), text.collect::<Vec<_>>().join(" "), reading.logo_path, form).await
}

async fn confirm(page: Page, posted: Posted) -> Reply {
    let (reading, has_logo) = (posted.get("reading"), !posted.get("hasLogo").is_empty());
    let supplied = json!({ "readingId": Some(reading).filter(|id| !id.is_empty()) });
    match page.submit::<ConfirmBusiness>(details_form(&page, reading, has_logo), &posted, supplied).await? {
        Ok(_) => Ok(page.browser.redirect(&page.path("knowledge"), say!("your-businesss-details-are-saved-sentence"))),
        Err(form) => {
            let logo =
                (has_logo && fos_core::is_id(reading)).then(|| format!("/logos/{}/{reading}", page.scope.account_id()));
            draw(&page, say!("is-this-your-business"), String::new(), logo, form).await
        }
    }
}
