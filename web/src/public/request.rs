//! A visitor's request, and the limits that it passes before anything is read.

use axum::body::Body;
use axum::extract::{FromRequestParts, RawPathParams};
use axum::http::request::Parts;
use axum::http::{HeaderMap, header};
use fos_catalog::BuiltIn;
use fos_core::{AccountId, Error, Result, say};
use fos_inbox::booking::BookingPage;
use fos_inbox::website::Site;
use serde::de::DeserializeOwned;

use crate::api::Problem;
pub use crate::guard::Cost;
use crate::guard::{ClientAddress, bearer, header_text, read_body};
use crate::server::Web;

const LARGEST_JSON: usize = 64 << 10;

pub struct Visit {
    pub web: Web,
    pub account: AccountId,
    pub client: ClientAddress,
    pub headers: HeaderMap,
    query: String,
}

impl FromRequestParts<Web> for Visit {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, web: &Web) -> Result<Self, Problem> {
        let path = RawPathParams::from_request_parts(parts, web).await.map_err(|_| Error::no_such("page"))?;
        let account =
            path.iter().find(|(name, _)| *name == "account").map(|(_, id)| id).filter(|id| fos_core::is_id(id));
        Ok(Self {
            web: web.clone(),
            account: account.unwrap_or_default().into(),
            client: parts.extensions.get().copied().unwrap_or(ClientAddress([0, 0, 0, 0].into())),
            headers: parts.headers.clone(),
            query: parts.uri.query().unwrap_or_default().to_owned(),
        })
    }
}

impl Visit {
    pub fn spend(&self, cost: Cost) -> Result<()> {
        self.web.limits.visit(self.client, &self.account, cost)
    }

    pub async fn site(&self, cost: Cost) -> Result<Site> {
        self.spend(cost)?;
        Site::find(&self.web.app, &self.account, BuiltIn::Website, self.header(header::ACCEPT_LANGUAGE)).await
    }

    pub async fn booking(&self, cost: Cost) -> Result<BookingPage> {
        self.spend(cost)?;
        BookingPage::find(&self.web.app, &self.account, self.header(header::ACCEPT_LANGUAGE)).await
    }

    /// The visitor whose token the request carries.
    pub fn visitor(&self) -> Result<&str> {
        Site::visitor(&self.web.app, &self.account, bearer(&self.headers).unwrap_or_default())
    }

    pub fn header(&self, name: header::HeaderName) -> Option<&str> {
        header_text(&self.headers, name)
    }

    /// Empty if it was not sent.
    pub fn query(&self, name: &str) -> String {
        url::form_urlencoded::parse(self.query.as_bytes())
            .find(|(key, _)| key == name)
            .map(|(_, value)| value.into_owned())
            .unwrap_or_default()
    }

    pub fn raw_query(&self) -> &str {
        &self.query
    }

    /// Stands for the network address, in the caps that span nodes.
    pub fn from(&self) -> String {
        self.client.subscriber().to_string()
    }

    /// A browser sends this type to another site only if that site agrees, so no other page can make its readers post it.
    pub async fn json<T: DeserializeOwned>(&self, body: Body) -> Result<T, Problem> {
        let body = read_body(body, LARGEST_JSON).await?;
        if !self.header(header::CONTENT_TYPE).is_some_and(|kind| kind.starts_with("application/json")) {
            return Err(Error::invalid("", say!("send-json-as-application-json")).into());
        }
        Ok(serde_json::from_slice(&body)
            .map_err(|broken| Error::invalid("", say!("the-body-cannot-be-read", broken)))?)
    }
}
