//! One module's page. Each of its panels has a file of its own, with the handlers of its forms.

use axum::extract::{FromRequestParts, RawPathParams};
use axum::http::request::Parts;
use axum::response::Response;
use fos_core::account::Tier;
use fos_core::{Error, Result, say};
use fos_setup::billing::ListOffers;
use fos_setup::modules::{DescribeModule, ListEntitlements, ModuleDescription};
use fos_setup::state::{ModuleState, Source, Status};
use serde_json::{Value, json};

use super::panel::{self, Button, Heading, Panel};
use super::{agents, credentials, handoff, inherited, operations, settings, status};
use crate::api::Problem;
use crate::pages::kit::Reply;
use crate::pages::kit::page::Page;
use crate::pages::{deployment, oauth, slack};
use crate::routes::Routes;

pub fn routes() -> Routes {
    Routes::default().get("/a/{account}/modules/{slug}", show)
}

/// A request about the module that its path names.
pub struct ModulePage {
    pub page: Page,
    pub state: ModuleState,
    /// A member sees the state alone.
    description: Option<ModuleDescription>,
}

impl<S: Send + Sync> FromRequestParts<S> for ModulePage {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, state: &S) -> Result<Self, Problem> {
        let page = Page::from_request_parts(parts, state).await?;
        let path = RawPathParams::from_request_parts(parts, state).await.map_err(|_| Error::no_such("page"))?;
        let slug = path.iter().find(|(name, _)| *name == "slug").map(|(_, slug)| slug.to_owned()).unwrap_or_default();
        Ok(Self::load(page, &slug).await?)
    }
}

impl ModulePage {
    pub async fn load(page: Page, slug: &str) -> Result<Self> {
        if page.scope.role().is_admin() {
            let description = page.call::<DescribeModule>(json!({ "slug": slug })).await?;
            return Ok(Self { page, state: description.state.clone(), description: Some(description) });
        }
        let modules = page.call::<ListEntitlements>(json!({})).await?.modules;
        let state = modules.into_iter().find(|module| module.slug == slug).ok_or_else(|| Error::no_such("module"))?;
        Ok(Self { page, state, description: None })
    }

    pub fn description(&self) -> Result<&ModuleDescription> {
        self.description.as_ref().ok_or_else(|| Error::forbidden(say!("only-an-admin-can-do")))
    }

    /// Settings and contexts need no credential where they are inherited, or are there to be.
    pub fn is_configurable(&self, description: &ModuleDescription) -> bool {
        description.installed || self.state.inherited.is_some() || self.page.scope.account().tier == Tier::Agency
    }

    /// The input of an action that takes only the module.
    pub fn input(&self) -> Value {
        json!({ "slug": self.state.slug })
    }

    /// `rest` is empty, or starts with a slash.
    pub fn path(&self, rest: &str) -> String {
        self.page.path(&format!("modules/{}{rest}", self.state.slug))
    }

    /// Goes back to the module's page, which shows `message`.
    pub fn done(&self, message: &str) -> Response {
        self.page.browser.redirect(&self.path(""), message)
    }

    /// `refused` stands in for the panel of the same title.
    pub async fn draw(&self, refused: Option<Panel>) -> Reply {
        let (mut main, mut side) = (super::todo::panels(self), vec![status::panel(self)]);
        let is_keyless = self.page.browser.web.app.catalog().get(&self.state.slug).is_some_and(|it| it.is_keyless());
        let is_on = self.state.status == Status::Connected;
        side.extend(super::public::panels(self));
        side.extend(super::follow_up::panels(self).await?);
        let could_buy = self.description.is_some() && self.state.status == Status::Locked;
        if could_buy && !self.page.call::<ListOffers>(self.input()).await?.offers.is_empty() {
            side[0]
                .buttons
                .push(Button::link(say!("see-plans"), self.page.path(&format!("plan?for={}", self.state.slug))));
        }
        if let Some(description) = self.description.as_ref().filter(|_| self.state.status != Status::Locked) {
            let may_connect = self.state.source == Source::Own || !description.fields.is_empty();
            let otherwise = description.sign_in.as_ref().map(|sign_in| sign_in.otherwise.as_ref());
            let has_form = may_connect && !(is_keyless && is_on) && otherwise != Some(None);
            let mut form = has_form.then(|| credentials::panel(self, description));
            if let Some((form, words)) = form.as_mut().zip(otherwise.flatten()) {
                form.folded = Some(words.clone()).filter(|_| !description.installed || self.state.sign_in_id.is_some());
            }
            let signing_in = oauth::panels(self).await?;
            match otherwise {
                Some(_) => main.extend(signing_in.into_iter().chain(form)),
                None => main.extend(form.into_iter().chain(signing_in)),
            }
            side.extend(deployment::panel(self).await?);
            main.extend(inherited::settings(self));
            if is_keyless { &mut main } else { &mut side }
                .extend(settings::panel(self, description).filter(|_| !is_keyless || is_on));
            side.extend(super::webhook::panel(self));
            side.extend(slack::manifest_panel(self));
            side.extend(agents::panel(self, description).await?);
            side.extend(operations::panel(self, description).filter(|_| !is_keyless));
            side.extend((may_connect && !is_keyless).then(|| handoff::panel(self)));
        }
        if let Some(refused) = refused {
            match main.iter_mut().chain(&mut side).find(|panel| panel.title == refused.title) {
                Some(panel) => *panel = refused,
                None => main.push(refused),
            }
        }
        let heading = Heading {
            title: self.state.name.clone(),
            text: self.state.summary.clone(),
            back_label: say!("back-to-modules").to_owned(),
            back: self.page.path("modules"),
        };
        // What is left to do comes first.
        let columns = if self.state.is_working() { vec![side, main] } else { vec![main, side] };
        panel::draw(&self.page, heading, columns).await
    }

    /// A page below the module's own.
    pub async fn draw_below(&self, title: &str, text: &str, panels: Vec<Panel>) -> Reply {
        let heading = Heading {
            title: title.to_owned(),
            text: text.to_owned(),
            back_label: say!("back-to-name", name = self.state.name),
            back: self.path(""),
        };
        panel::draw(&self.page, heading, panels.into_iter().map(|panel| vec![panel]).collect()).await
    }
}

async fn show(module: ModulePage) -> Reply {
    module.draw(None).await
}
