//! The sites that may frame an agency's widget.

use std::collections::BTreeSet;

use fos_core::account::Tier;
use fos_core::action::{Action, Authors, Call, Exposure, Risk, Spec};
use fos_core::storage::BypassReason;
use fos_core::{Access, AccountId, App, Error, Io, Result, Scope, english, say, sql, text};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use url::{Host, Url};

/// They all go into one header.
const MOST_ORIGINS: usize = 30;
const ORIGIN_LIMIT: usize = 120;

#[derive(Serialize, Deserialize, JsonSchema)]
pub struct WidgetOrigins {
    pub origins: Vec<String>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct GetWidgetOrigins {}

impl Action for GetWidgetOrigins {
    const SPEC: Spec = Spec::new(
        "getWidgetOrigins",
        Access::Manager,
        Risk::Read,
        "The sites that may show the active agency's widget.",
    );
    const EXPOSURE: Exposure = Exposure::runs("List the sites that may show the widget", Authors::Admins);
    type Output = WidgetOrigins;

    async fn run(self, call: &mut Call) -> Result<WidgetOrigins> {
        let query = sql!("SELECT origin FROM widget_origins WHERE account_id = $1", agency(&call.scope)?);
        let mut origins: Vec<String> = call.store.read().await?.all(query).await?;
        origins.sort();
        Ok(WidgetOrigins { origins })
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct SetWidgetOrigins {
    /// Each as in https://portal.example.com.
    origins: Vec<String>,
}

impl Action for SetWidgetOrigins {
    const SPEC: Spec = Spec::new(
        "setWidgetOrigins",
        Access::Manager,
        Risk::Write,
        "Replace the list of sites that may show the widget, for the active agency and its clients.",
    );
    const EXPOSURE: Exposure =
        Exposure::runs("Change the sites that may show the widget", Authors::Admins).with_approval();
    type Output = WidgetOrigins;

    async fn run(self, call: &mut Call) -> Result<WidgetOrigins> {
        let agency = agency(&call.scope)?;
        let origins = self.origins.iter().map(|typed| read(typed.trim())).collect::<Result<BTreeSet<_>>>()?;
        if origins.len() > MOST_ORIGINS {
            return Err(Error::invalid(
                "origins",
                say!("list-at-most-not", most = MOST_ORIGINS, count = origins.len()),
            ));
        }
        let tx = call.store.write().await?;
        tx.execute(sql!("DELETE FROM widget_origins WHERE account_id = $1", agency)).await?;
        for origin in &origins {
            tx.execute(sql!("INSERT INTO widget_origins (account_id, origin) VALUES ($1, $2)", agency, origin)).await?;
        }
        call.audit_in_english(|| if origins.is_empty() { english!("none").to_owned() } else { text::list(&origins) });
        Ok(WidgetOrigins { origins: origins.into_iter().collect() })
    }
}

/// Those of the agency that `account` is or belongs to. The frame is drawn before there is a scope.
#[expect(clippy::disallowed_methods, reason = "an entry point")]
pub async fn origins_for(app: &App, account: &AccountId) -> Result<Vec<String>> {
    let query = sql!(
        "SELECT origin FROM widget_origins WHERE account_id IN ($1, (SELECT parent_id FROM accounts WHERE id = $1))",
        account
    );
    Io::new(app).read_unscoped().await?.bypass(BypassReason::SignIn).all(query).await
}

fn agency(scope: &Scope) -> Result<&AccountId> {
    match scope.account().tier {
        Tier::Agency => Ok(scope.account_id()),
        _ => Err(Error::forbidden(say!("an-agency-lists-the-widgets"))),
    }
}

/// Reads an address as people paste it: `Portal.Example.com/home` gives `https://portal.example.com`.
fn read(typed: &str) -> Result<String> {
    let refusal = |why: &str| {
        let shown: String = typed.chars().filter(|c| !c.is_control()).take(ORIGIN_LIMIT).collect();
        Error::invalid("origins", format!("“{shown}” {why}"))
    };
    if typed.contains('*') {
        return Err(refusal(say!("has-a-wildcard-list-each")));
    }
    let address = if typed.contains("://") { typed.to_owned() } else { format!("https://{typed}") };
    // A URL's host may hold characters that would mean something else in a content policy.
    let is_plain =
        |host: &str| host.len() <= ORIGIN_LIMIT && host.chars().all(|c| c.is_ascii_alphanumeric() || ".-".contains(c));
    let url = Url::parse(&address).ok().filter(|url| url.username().is_empty() && url.host_str().is_some_and(is_plain));
    let url = url.ok_or_else(|| refusal(say!("is-not-a-sites-address-such")))?;
    let is_local = match url.host() {
        Some(Host::Ipv4(address)) => address.is_loopback(),
        Some(Host::Domain(name)) => name.rsplit('.').next() == Some("localhost"),
        _ => false,
    };
    match url.scheme() {
        "https" => Ok(url.origin().ascii_serialization()),
        "http" if is_local => Ok(url.origin().ascii_serialization()),
        _ => Err(refusal(say!("must-start-with-https-unless"))),
    }
}
