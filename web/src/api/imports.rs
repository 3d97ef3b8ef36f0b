//! Files sent as a request's body.

use std::collections::HashSet;

use axum::Json;
use axum::body::Body;
use axum::extract::{RawQuery, State};
use axum::http::{HeaderMap, header};
use base64::Engine as _;
use base64::engine::general_purpose::STANDARD;
use fos_core::Error;
use fos_core::action::{Action, Origin, Request};
use fos_core::spreadsheet::LARGEST_FILE;
use fos_setup::fleet::import::ImportAccounts;
use serde_json::{Value, json};

use super::{Problem, caller, idempotency_key};
use crate::guard::{header_text, read_body};
use crate::routes::Routes;
use crate::server::Web;

pub const ACCOUNTS: &str = "/api/v1/imports/accounts";

pub fn routes() -> Routes {
    Routes::default().post(ACCOUNTS, import_accounts).post("/api/v1/uploads", upload)
}

/// A misspelt parameter is refused, or a dry run could turn into an import.
fn add_parameters(input: &mut Value, query: &str) -> Result<(), Error> {
    let mut seen = HashSet::new();
    for (name, value) in url::form_urlencoded::parse(query.as_bytes()) {
        if !seen.insert(name.clone()) {
            return Err(Error::invalid("", "Give each query parameter once."));
        }
        let heading = name.strip_prefix("columns[").and_then(|rest| rest.strip_suffix(']'));
        match (&*name, heading) {
            (_, Some(heading)) => input["columns"][heading] = json!(value),
            ("encoding" | "sheet", _) => input[&*name] = json!(value),
            ("dryRun" | "updateExisting", _) => {
                let is_on = value.to_lowercase().parse::<bool>();
                input[&*name] = is_on.map_err(|_| Error::invalid(&name, "Use true or false."))?.into();
            }
            ("headerRow", _) => {
                let row = value.parse::<usize>();
                input["headerRow"] = row.map_err(|_| Error::invalid("headerRow", "Use a row's number, or 0."))?.into();
            }
            _ => {
                let known =
                    "The query parameters are dryRun, updateExisting, encoding, sheet, headerRow and columns[HEADING].";
                return Err(Error::invalid("", known));
            }
        }
    }
    Ok(())
}

async fn import_accounts(
    State(web): State<Web>,
    RawQuery(query): RawQuery,
    headers: HeaderMap,
    body: Body,
) -> Result<Json<Value>, Problem> {
    let file = read_body(body, LARGEST_FILE).await?;
    let caller = caller(&headers)?;
    web.limits.call(&caller)?;
    web.app.authenticate(&caller).await?;
    if header_text(&headers, header::CONTENT_TYPE).is_some_and(|kind| kind.starts_with("multipart/")) {
        return Err(Error::invalid("", "Send the file itself as the body, not in a form.").into());
    }
    let mut input = json!({ "file": STANDARD.encode(file), "dryRun": false });
    add_parameters(&mut input, &query.unwrap_or_default())?;
    let dry_run = input["dryRun"] == true;
    // A dry run leaves the key free for the import that follows it.
    let key = idempotency_key(&headers).filter(|_| !dry_run);
    let request = Request {
        action: ImportAccounts::SPEC.name,
        input: &input,
        origin: Origin::Api,
        idempotency_key: key.as_deref(),
    };
    Ok(Json(web.app.dispatch(&caller, request).await?))
}

/// `uploadFile`, for a file that is too large for an action's body. The query gives its `name`.
async fn upload(
    State(web): State<Web>,
    RawQuery(query): RawQuery,
    headers: HeaderMap,
    body: Body,
) -> Result<Json<Value>, Problem> {
    let caller = caller(&headers)?;
    web.limits.call(&caller)?;
    web.app.authenticate(&caller).await?;
    let file = read_body(body, fos_inbox::outbox::LARGEST_UPLOAD).await?;
    let query = query.unwrap_or_default();
    let name = url::form_urlencoded::parse(query.as_bytes()).find(|(key, _)| key == "name").map(|(_, name)| name);
    let input = json!({ "name": name, "content": STANDARD.encode(file) });
    let request = Request { action: "uploadFile", input: &input, origin: Origin::Api, idempotency_key: None };
    Ok(Json(web.app.dispatch(&caller, request).await?))
}
