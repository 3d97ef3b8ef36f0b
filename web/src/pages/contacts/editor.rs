//! A page that holds one thing's form, and the button that deletes it.

use askama::Template;
use fos_core::Result;
use fos_core::action::Action;
use serde_json::Value;

use crate::pages::kit::form::Form;
use crate::pages::kit::frame::Frame;
use crate::pages::kit::page::Page;
use crate::pages::kit::posted::Posted;
use crate::pages::kit::shell::Shell;
use crate::pages::kit::{Reply, render};

/// In a path, in place of the id of what is not made yet.
pub const NEW: &str = "new";

pub struct Editor {
    pub title: String,
    pub about: Option<String>,
    /// Each with its path under the account.
    pub links: Vec<(&'static str, String)>,
    pub form: Form,
    /// The path under the account that deletes it.
    pub delete: Option<String>,
    /// The path under the account that saving and cancelling lead to.
    pub back: String,
}

#[derive(Template)]
#[template(path = "contacts/editor.html")]
struct EditorPage {
    frame: Frame,
    shell: Shell,
    editor: Editor,
}

impl Editor {
    pub fn new(title: String, form: Form, back: String) -> Self {
        Self { title, about: None, links: Vec::new(), form, delete: None, back }
    }

    pub async fn show(self, page: &Page) -> Reply {
        let (frame, shell) = page.surround(self.back.split(['/', '?']).next().unwrap_or_default()).await?;
        render(self.form.status, &EditorPage { frame, shell, editor: self })
    }

    /// Goes back with `message`, or shows the form again with why it was refused.
    pub async fn finish<T: Send>(self, page: &Page, posted: &Posted, outcome: Result<T>, message: &str) -> Reply {
        match outcome {
            Ok(_) => Ok(page.browser.redirect(&page.path(&self.back), message)),
            Err(error) => Self { form: self.form.refused(posted, error)?, ..self }.show(page).await,
        }
    }

    /// Runs an action that keeps what it is not given, with only what the person changed, and with `supplied`.
    pub async fn save<A: Action>(&self, page: &Page, posted: &Posted, id: &str, supplied: Value) -> Result<A::Output> {
        let mut input = page.with_required(A::SPEC.name, self.form.changes(posted)?, &self.form.merged(posted)?);
        input.extend((id != NEW).then(|| ("id".to_owned(), id.into())));
        input.extend(supplied.as_object().cloned().unwrap_or_default());
        page.call::<A>(input.into()).await
    }
}
