//! The page where an agency sets its brand.

use askama::Template;
use axum::http::StatusCode;
use base64::Engine as _;
use base64::engine::general_purpose::STANDARD;
use fos_core::{Result, say};
use fos_setup::brand::{Brand, ProveDomain};
use fos_setup::brand::{GetBrand, LARGEST_LOGO_KIB, RemoveBrandLogo, SetBrand, SetBrandLogo, logo_too_large};
use serde_json::json;

use crate::api::Problem;
use crate::pages::kit::form::Form;
use crate::pages::kit::frame::Frame;
use crate::pages::kit::page::Page;
use crate::pages::kit::posted::Posted;
use crate::pages::kit::shell::Shell;
use crate::pages::kit::{Reply, render};
use crate::routes::Routes;

pub fn routes() -> Routes {
    Routes::default()
        .get("/a/{account}/brand", show)
        .post("/a/{account}/brand", save)
        .post("/a/{account}/brand/domain", prove)
        .post("/a/{account}/brand/logo", upload)
        .post("/a/{account}/brand/logo/remove", remove_logo)
}

#[derive(Template)]
#[template(path = "brand/editor.html")]
struct Editor {
    frame: Frame,
    shell: Shell,
    details: Form,
    logo: Form,
    brand: Brand,
    proof: Form,
    /// This server's own.
    host: String,
}

impl Editor {
    async fn load(page: &Page) -> Result<Self> {
        let brand = page.call::<GetBrand>(json!({})).await?;
        let (frame, shell) = page.surround("brand").await?;
        let without: &[_] = if brand.domain.is_some() { &["domain"] } else { &[] };
        let mut proof = page.form::<ProveDomain>(page.path("brand/domain"), say!("check-the-dns"), without);
        for field in &mut proof.fields {
            (field.label, field.hint, field.required) = (say!("the-name-to-prove").to_owned(), None, true);
        }
        Ok(Self {
            frame,
            shell,
            details: details_form(page).filled(&json!(brand)).editing(),
            logo: logo_form(page),
            host: url::Url::parse(&page.browser.web.app.url("/"))
                .ok()
                .and_then(|url| Some(url.host_str()?.to_owned()))
                .unwrap_or_default(),
            brand,
            proof,
        })
    }
}

fn details_form(page: &Page) -> Form {
    page.form::<SetBrand>(page.path("brand"), say!("save-brand"), &[])
}

fn logo_form(page: &Page) -> Form {
    let mut form = page.form::<SetBrandLogo>(page.path("brand/logo"), say!("upload-logo"), &[]).file("logo");
    for field in &mut form.fields {
        field.label = say!("file").to_owned();
        field.hint = Some(say!("png-jpeg-or-webp-up", most = LARGEST_LOGO_KIB));
    }
    form
}

fn saved(page: &Page, message: &str) -> Reply {
    Ok(page.browser.redirect(&page.path("brand"), message))
}

async fn show(page: Page) -> Reply {
    render(StatusCode::OK, &Editor::load(&page).await?)
}

async fn save(page: Page, posted: Posted) -> Reply {
    let editor = Editor::load(&page).await?;
    let saving = async { page.call::<SetBrand>(editor.details.changes(&posted)?.into()).await };
    match saving.await {
        Ok(_) => saved(&page, say!("your-brand-is-saved")),
        Err(refusal) => {
            let details = editor.details.refused(&posted, refusal)?;
            render(details.status, &Editor { details, ..editor })
        }
    }
}

async fn prove(page: Page, posted: Posted) -> Reply {
    let editor = Editor::load(&page).await?;
    match page.submit::<ProveDomain>(editor.proof, &posted, json!({})).await? {
        Ok(_) => saved(&page, say!("the-domain-is-proved-links")),
        Err(proof) => render(proof.status, &Editor { proof, ..editor }),
    }
}

async fn upload(page: Page, posted: Result<Posted, Problem>) -> Reply {
    let logo = match posted {
        Err(problem) if problem.status == StatusCode::PAYLOAD_TOO_LARGE => {
            logo_form(&page).refused(&Posted::default(), logo_too_large())?
        }
        posted => {
            let posted = posted?;
            let file = json!({ "logo": STANDARD.encode(posted.file("logo")) });
            match page.submit::<SetBrandLogo>(logo_form(&page), &posted, file).await? {
                Ok(_) => return saved(&page, say!("your-logo-is-saved")),
                Err(form) => form,
            }
        }
    };
    render(logo.status, &Editor { logo, ..Editor::load(&page).await? })
}

async fn remove_logo(page: Page, _: Posted) -> Reply {
    page.call::<RemoveBrandLogo>(json!({})).await?;
    saved(&page, say!("your-logo-is-removed"))
}
