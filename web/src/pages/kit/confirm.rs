//! The page that shows what an action is about to do, above the form that does it.

use askama::Template;
use axum::http::StatusCode;
use fos_core::action::{Action, Preview};
use fos_core::{Result, say};
use serde_json::{Value, json};

use super::form::Form;
use super::frame::Frame;
use super::page::Page;
use super::posted::Posted;
use super::shell::Shell;
use super::{Reply, render};

#[derive(Template)]
#[template(path = "confirm.html")]
struct ConfirmPage {
    frame: Frame,
    shell: Shell,
    preview: Preview,
    form: Form,
    back: String,
}

/// The input that says which preview a form was shown under.
const SEEN: &str = "preview";

/// A preview that the person has yet to agree to.
pub struct Unseen {
    preview: Preview,
    digest: String,
    /// They agreed to another, which no longer holds.
    replaces_one: bool,
}

impl Unseen {
    pub async fn show(self, page: &Page, form: Form, back: &str) -> Reply {
        let mut form = form.hidden(SEEN, &self.digest);
        if self.replaces_one {
            form.error = Some(say!("things-have-changed-since-that-preview").to_owned());
            form.status = StatusCode::CONFLICT;
        }
        page.confirm(self.preview, form, back).await
    }
}

impl Page {
    /// Runs an action only if `posted` comes from the preview that holds now.
    pub async fn previewed<A: Action>(&self, input: Value, posted: &Posted) -> Result<Result<A::Output, Unseen>> {
        let preview = self.preview::<A>(input.clone()).await?;
        let digest = self.browser.web.app.vault().digest(A::SPEC.name, &json!([input, preview]).to_string());
        if posted.get(SEEN) == digest {
            return self.call_approved::<A>(input, preview).await.map(Ok);
        }
        Ok(Err(Unseen { preview, digest, replaces_one: !posted.get(SEEN).is_empty() }))
    }

    /// `back` is a path under the account. Cancelling leads there, and its first segment is marked in the menu.
    pub async fn confirm(&self, preview: Preview, form: Form, back: &str) -> Reply {
        let (frame, shell) = self.surround(back.split('/').next().unwrap_or_default()).await?;
        render(form.status, &ConfirmPage { frame, shell, preview, form, back: self.path(back) })
    }
}
