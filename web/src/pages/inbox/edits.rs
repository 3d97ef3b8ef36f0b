//! The inbox's forms edit by the same rules as the pages' do.

use axum::Json;
use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use fos_core::{Error, Result, say};
use fos_inbox::appointments::ListAppointments;
use fos_inbox::contacts::GetContact;
use fos_inbox::payments::ListPaymentLinks;
use fos_inbox::pipeline::ListDeals;
use fos_inbox::threads::GetThread;
use serde::Serialize;
use serde_json::{Value, json};

use crate::pages::kit::edit::{CONFLICT, Merged, SHOWN, Values};
use crate::pages::kit::page::Page;
use crate::pages::kit::posted::Posted;

/// Leaves in `input` what the person changed. A conflict is answered with the values that are saved now.
pub async fn merge(page: &Page, action: &str, input: &mut Value, posted: &Posted) -> Result<Option<Response>> {
    // It says what to do, and is no value of the record.
    let tells = input.as_object_mut().and_then(|input| input.remove("tellCustomer"));
    let outcome = merge_values(page, action, input, posted).await;
    if let Some((input, tells)) = input.as_object_mut().zip(tells) {
        input.insert("tellCustomer".to_owned(), tells);
    }
    outcome
}

async fn merge_values(page: &Page, action: &str, input: &mut Value, posted: &Posted) -> Result<Option<Response>> {
    let (Some(typed), Ok(shown)) = (input.as_object().cloned(), serde_json::from_str::<Values>(posted.get(SHOWN)))
    else {
        return Ok(None);
    };
    let Value::Object(saved) = saved(page, action, &typed, posted.get("contactId")).await? else {
        return Err(Error::conflict(say!("someone-else-has-deleted-this-meanwhile")));
    };
    let Merged { changes, conflicts } = Merged::new(&shown, &saved, typed);
    if conflicts.is_empty() {
        *input = page.with_required(action, changes, &saved).into();
        return Ok(None);
    }
    let theirs: Values = conflicts.into_iter().map(|name| (name.clone(), json!(saved.get(&name)))).collect();
    Ok(Some(
        (StatusCode::CONFLICT, Json(json!({ "detail": fos_core::translate(CONFLICT), "conflicts": theirs })))
            .into_response(),
    ))
}

/// What `action` is about to change, under the names of its input.
async fn saved(page: &Page, action: &str, input: &Values, contact: &str) -> Result<Value> {
    let (id, of_contact) = (input.get("id").unwrap_or(&Value::Null), json!({ "contactId": contact }));
    Ok(match action {
        "saveContact" => json!(page.call::<GetContact>(json!({ "contactId": id })).await?.contact),
        "saveContactNote" => pick(&page.call::<GetContact>(of_contact).await?.notes, id),
        "saveDeal" => pick(&page.call::<ListDeals>(of_contact).await?.deals, id),
        "updatePaymentLink" => pick(&page.call::<ListPaymentLinks>(of_contact).await?.payment_links, id),
        "updateAppointment" => pick(&page.call::<ListAppointments>(json!({ "id": id })).await?.appointments, id),
        "labelThread" => {
            json!(page.call::<GetThread>(json!({ "threadId": input.get("threadId"), "limit": 1 })).await?.thread)
        }
        _ => return Err(Error::invalid(SHOWN, say!("this-action-edits-nothing"))),
    })
}

fn pick<T: Serialize>(records: &[T], id: &Value) -> Value {
    records.iter().map(|record| json!(record)).find(|record| record["id"] == *id).unwrap_or_default()
}
