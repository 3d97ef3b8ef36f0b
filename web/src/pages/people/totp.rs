//! Setting up and managing two-step sign-in.

use askama::Template;
use fos_core::{Result, say};
use fos_setup::people::{BeginTotp, ConfirmTotp, DisableTotp, GetProfile, Profile, ReplaceRecoveryCodes};
use qrcode::QrCode;
use qrcode::render::svg;
use serde_json::json;

use super::Reveal;
use super::fields::{with_code, with_current_password};
use crate::pages::kit::form::Form;
use crate::pages::kit::frame::Frame;
use crate::pages::kit::page::Page;
use crate::pages::kit::posted::Posted;
use crate::pages::kit::shell::Shell;
use crate::pages::kit::{Reply, render};
use crate::routes::Routes;

pub fn routes() -> Routes {
    Routes::default()
        .get("/me/totp", show)
        .post("/me/totp", begin)
        .post("/me/totp/confirm", confirm)
        .post("/me/totp/disable", disable)
        .post("/me/totp/recovery-codes", replace_codes)
}

#[derive(Template)]
#[template(path = "people/totp.html")]
struct TotpPage {
    frame: Frame,
    shell: Shell,
    profile: Profile,
    begin: Form,
    replace: Form,
    disable: Form,
}

impl TotpPage {
    async fn load(page: &Page) -> Result<Self> {
        let profile = page.call::<GetProfile>(json!({})).await?;
        let begin = with_current_password(
            page.form::<BeginTotp>("/me/totp".to_owned(), say!("set-up-label"), &[]),
            profile.recovering,
        );
        let replace =
            page.form::<ReplaceRecoveryCodes>("/me/totp/recovery-codes".to_owned(), say!("make-new-codes"), &[]);
        let unasked: &[&str] = if profile.recovering { &["code"] } else { &[] };
        let mut disable = with_code(page.form::<DisableTotp>("/me/totp/disable".to_owned(), say!("turn-off"), unasked));
        disable.danger = true;
        let (frame, shell) = page.surround("").await?;
        Ok(Self { frame, shell, profile, begin, replace: with_code(replace), disable })
    }

    fn draw(self) -> Reply {
        render(self.begin.status.max(self.replace.status).max(self.disable.status), &self)
    }
}

#[derive(Template)]
#[template(path = "people/scan.html")]
struct ScanPage<'a> {
    frame: Frame,
    shell: Shell,
    qr_code: String,
    secret: &'a str,
    form: Form,
}

/// The server never gives the key out again, so the form carries it, to show it once more after a mistyped code.
fn confirm_form(page: &Page, secret: &str, uri: &str) -> Form {
    let form = page.form::<ConfirmTotp>("/me/totp/confirm".to_owned(), say!("turn-on"), &[]);
    with_code(form).hidden("secret", secret).hidden("uri", uri)
}

async fn scan_page(page: &Page, secret: &str, uri: &str, form: Form) -> Reply {
    let image = QrCode::new(uri).map(|code| code.render::<svg::Color>().min_dimensions(200, 200).build());
    let image = image.unwrap_or_default();
    let qr_code = image.split_once("?>").map_or(&*image, |(_declaration, element)| element).to_owned();
    let (frame, shell) = page.surround("").await?;
    render(form.status, &ScanPage { frame, shell, qr_code, secret, form })
}

async fn codes_page(page: &Page, values: Vec<String>) -> Reply {
    let text = say!("two-step-sign-in-is-on-if");
    Reveal {
        title: say!("your-recovery-codes"),
        text,
        label: say!("the-recovery-codes"),
        values,
        back: "/me".to_owned(),
    }
    .show(page, "")
    .await
}

async fn show(page: Page) -> Reply {
    TotpPage::load(&page).await?.draw()
}

async fn begin(page: Page, posted: Posted) -> Reply {
    let shown = TotpPage::load(&page).await?;
    match page.submit::<BeginTotp>(shown.begin, &posted, json!({})).await? {
        Ok(key) => scan_page(&page, &key.secret, &key.uri, confirm_form(&page, &key.secret, &key.uri)).await,
        Err(begin) => TotpPage { begin, ..shown }.draw(),
    }
}

async fn confirm(page: Page, posted: Posted) -> Reply {
    let (secret, uri) = (posted.get("secret"), posted.get("uri"));
    match page.submit::<ConfirmTotp>(confirm_form(&page, secret, uri), &posted, json!({})).await? {
        Ok(made) => codes_page(&page, made.recovery_codes).await,
        Err(form) => scan_page(&page, secret, uri, form).await,
    }
}

async fn disable(page: Page, posted: Posted) -> Reply {
    let shown = TotpPage::load(&page).await?;
    match page.submit::<DisableTotp>(shown.disable, &posted, json!({})).await? {
        Ok(_) => Ok(page.browser.redirect("/me", say!("two-step-sign-in-is-off"))),
        Err(disable) => TotpPage { disable, ..shown }.draw(),
    }
}

async fn replace_codes(page: Page, posted: Posted) -> Reply {
    let shown = TotpPage::load(&page).await?;
    match page.submit::<ReplaceRecoveryCodes>(shown.replace, &posted, json!({})).await? {
        Ok(made) => codes_page(&page, made.recovery_codes).await,
        Err(replace) => TotpPage { replace, ..shown }.draw(),
    }
}
