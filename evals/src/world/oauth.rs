//! Connecting a module by signing in at its simulated provider.

use anyhow::{Context, Result, ensure};
use serde_json::{Value, json};
use url::Url;

use super::{Api, Page, Pages, World, http_client};

impl Api {
    /// Registers the app that the simulated provider knows, for the active account and those below it.
    pub async fn register_app(&self, world: &World, slug: &str) -> Result<Value> {
        self.call("saveOauthApp", json!({ "slug": slug, "values": world.providers.app_values(slug) })).await
    }

    /// The whole flow, in a browser with no session, and the module's state. The platform registers an app if need be.
    pub async fn connect(&self, world: &World, slug: &str) -> Result<Value> {
        let describe = || self.call("describeModule", json!({ "slug": slug }));
        if describe().await?["signIn"]["obstacle"].is_string() {
            world.platform.register_app(world, slug).await?;
        }
        let page = self.sign_in(world, slug, "good").await?;
        ensure!(page.status == 200, "{slug} did not connect: {}", page.html);
        Ok(describe().await?["state"].take())
    }

    /// The page at the end of the flow. `answer` is `deny`, or one of the module's cases.
    pub async fn sign_in(&self, world: &World, slug: &str, answer: &str) -> Result<Page> {
        let mut browser = world.pages()?;
        let consent = self.set_out(&mut browser, slug).await?;
        browser.get(&world.consent(&consent, answer).await?).await
    }

    /// Opens a new start URL in a browser that is not signed in, and gives the address of the provider's page.
    pub async fn set_out(&self, browser: &mut Pages, slug: &str) -> Result<Url> {
        let start = self.call("startOauth", json!({ "slug": slug })).await?;
        browser.get(start["url"].as_str().context("no start URL came back")?).await?.link("Continue to")
    }
}

impl World {
    /// Answers the simulated provider's consent page, and gives the callback URL that it sends the browser to.
    pub async fn consent(&self, page: &Url, answer: &str) -> Result<String> {
        let query = page.query().unwrap_or_default();
        let url = format!("{}{}{}?{query}&answer={answer}", self.providers.gateway(), page.authority(), page.path());
        let response = http_client()?.get(url).send().await?;
        Ok(response.headers().get("location").context("the provider refused the request")?.to_str()?.to_owned())
    }
}
