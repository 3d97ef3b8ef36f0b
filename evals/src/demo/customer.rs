//! A visitor plays a WhatsApp customer. Their messages reach the product as signed deliveries at its webhook.

use anyhow::{Context, Result, ensure};
use axum::{
    Form, Json, Router,
    extract::{Query, State},
    http::StatusCode,
    response::{Html, IntoResponse, Response},
    routing::get,
};
use fos_core::App;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::{
    providers::APP_SECRET,
    world::{Api, Line, World},
};

#[derive(Clone)]
struct Phone {
    app: App,
    platform: Api,
    /// The id of the sample number, which every business in the demo connects.
    number: String,
    usual_business: String,
}

#[derive(Deserialize)]
#[serde(default, rename_all = "camelCase")]
struct Visit {
    account_id: Option<String>,
    name: String,
    phone: String,
    text: String,
}

impl Default for Visit {
    fn default() -> Self {
        Self { account_id: None, name: "Ana Silva".into(), phone: "+447700900123".into(), text: String::new() }
    }
}

/// An account with a WhatsApp connection of its own.
#[derive(Serialize)]
struct Business {
    id: String,
    name: String,
}

pub(super) fn routes(world: &World, usual_business: &str, website: Option<&str>) -> Result<Router> {
    let link = website.map(|url| format!(r#" Or chat and book on <a href="{url}">Bright Dental's website</a>."#));
    let page = include_str!("customer.html").replace("{website}", &link.unwrap_or_default());
    let phone = Phone {
        app: world.app()?.clone(),
        platform: world.platform.clone(),
        number: world.providers.good_values("whatsapp").remove("phoneNumberId").context("no sample number")?,
        usual_business: usual_business.to_owned(),
    };
    let router = Router::new()
        .route("/", get(Html(page)).post(write))
        .route("/businesses", get(businesses))
        .route("/messages", get(messages));
    Ok(router.with_state(phone))
}

async fn businesses(State(phone): State<Phone>) -> Result<Json<Vec<Business>>, Refusal> {
    let accounts = phone.platform.call("listAccounts", json!({})).await?;
    let mut found = Vec::new();
    for account in items(&accounts["accounts"]) {
        let (id, name) = (text(&account["id"]).to_owned(), text(&account["name"]).to_owned());
        if phone.business(&id).await.is_ok() {
            found.push(Business { id, name });
        }
    }
    found.sort_by_key(|business| business.id != phone.usual_business);
    Ok(Json(found))
}

async fn write(State(phone): State<Phone>, Form(visit): Form<Visit>) -> Result<StatusCode, Refusal> {
    let line = phone.business(visit.account_id.as_ref().unwrap_or(&phone.usual_business)).await?;
    let payload = line.text(&visit.address()?, &visit.name, visit.message()?);
    line.deliver(&payload).await.context("Has this business saved the sample App secret with WhatsApp?")?;
    Ok(StatusCode::NO_CONTENT)
}

/// What the customer wrote and what WhatsApp took for them. Showing a reply reports it as read.
async fn messages(State(phone): State<Phone>, Query(visit): Query<Visit>) -> Result<Json<Vec<Value>>, Refusal> {
    let (account, address) = (visit.account_id.as_ref().unwrap_or(&phone.usual_business), visit.address()?);
    let line = phone.business(account).await?;
    let Some(thread) = phone.thread(account, &address).await? else { return Ok(Json(Vec::new())) };
    let owner = phone.platform.entering(text(&thread["accountId"]));
    let page = owner.call("getThread", json!({ "threadId": thread["id"] })).await?;
    let mut shown = Vec::new();
    for message in items(&page["messages"]) {
        let (is_own, delivery) = (message["kind"] == "inbound", text(&message["delivery"]));
        if matches!(delivery, "sent" | "delivered") {
            line.deliver(&line.receipt(&address, text(&message["providerId"]), "read", None)).await?;
        }
        if is_own || matches!(delivery, "sent" | "delivered" | "read") {
            shown.push(json!({ "id": message["id"], "own": is_own, "text": message["text"] }));
        }
    }
    Ok(Json(shown))
}

impl Phone {
    async fn business(&self, account: &str) -> Result<Line> {
        let module = self.platform.entering(account).call("describeModule", json!({ "slug": "whatsapp" })).await?;
        let mut url = module["state"]["webhookUrl"].clone();
        // One that signed in hears through its agency's app.
        if url.is_null() && module["installed"] == true {
            let listed = self.platform.call("listAccounts", json!({ "accountId": account })).await?;
            let agency = &listed["accounts"][0]["parentId"];
            let app =
                self.platform.entering(text(agency)).call("describeOauthApp", json!({ "slug": "whatsapp" })).await?;
            url = app["webhookUrl"].clone();
        }
        let url = url.as_str().context("This business has not connected WhatsApp.")?;
        Line::new(&self.app, "whatsapp", url, &self.number, APP_SECRET)
    }

    /// On a number that an agency shares, the thread may be a client's.
    async fn thread(&self, account: &str, address: &str) -> Result<Option<Value>> {
        let reader = self.platform.entering(account);
        let list = reader.call("listThreads", json!({ "withClients": true })).await?;
        for thread in items(&list["threads"]) {
            let (owner, is_ours) = (text(&thread["accountId"]), text(&thread["address"]).trim_matches('+') == address);
            if is_ours && thread["channel"] == "whatsapp" && (owner == account || self.business(owner).await.is_err()) {
                return Ok(Some(thread.clone()));
            }
        }
        Ok(None)
    }
}

impl Visit {
    fn address(&self) -> Result<String> {
        let digits: String = self.phone.chars().filter(char::is_ascii_digit).collect();
        ensure!((8..=15).contains(&digits.len()), "Enter a phone number with its country code.");
        Ok(digits)
    }

    fn message(&self) -> Result<&str> {
        Some(self.text.trim()).filter(|text| !text.is_empty()).context("Write a message first.")
    }
}

struct Refusal(anyhow::Error);

impl From<anyhow::Error> for Refusal {
    fn from(error: anyhow::Error) -> Self {
        Self(error)
    }
}

impl IntoResponse for Refusal {
    fn into_response(self) -> Response {
        (StatusCode::BAD_REQUEST, self.0.to_string()).into_response()
    }
}

fn items(list: &Value) -> &[Value] {
    list.as_array().map_or(&[], Vec::as_slice)
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}
