//! Carries a change of status to the calendar that holds the appointment.

use fos_core::storage::BypassReason;
use fos_core::{AccountId, Error, Io, Result, english, sql};
use fos_setup::providers::Usable;
use serde::Deserialize;
use serde_json::{Map, Value};

use super::Appointment;

/// Frees the time in the calendar. Where that cannot be done, says what is left to do by hand.
pub(crate) async fn cancel(io: &mut Io<'_>, account: &AccountId, appointment: &Appointment) -> Result<Option<String>> {
    Ok(match ask(io, account, appointment, "cancelBooking").await? {
        Asked::Done(output) => output["byHand"].as_str().map(str::to_owned),
        Asked::Over => None,
        Asked::Unable => Some(english!("remove-it-from-the-calendar").to_owned()),
    })
}

/// Accepts a booking that waits for the business.
pub(super) async fn confirm(io: &mut Io<'_>, account: &AccountId, appointment: &Appointment) -> Result<()> {
    ask(io, account, appointment, "confirmBooking").await.map(drop)
}

enum Asked {
    Done(Value),
    /// There is nothing to ask: the calendar is our own, or the time has passed and it may refuse to change it.
    Over,
    /// The module has no such operation, or is gone.
    Unable,
}

/// What tells one person from the others in a class.
#[derive(Deserialize)]
struct Attendee {
    seat: Option<String>,
    email: Option<String>,
}

async fn ask(io: &mut Io<'_>, account: &AccountId, appointment: &Appointment, name: &str) -> Result<Asked> {
    let app = io.app();
    let is_ours = app.catalog().get(&appointment.module).is_some_and(|module| module.is_keyless());
    if is_ours || appointment.end.unwrap_or(appointment.start) <= app.now() {
        return Ok(Asked::Over);
    }
    let mut tx = io.read_as(BypassReason::Visitor, account).await?;
    let module = match Usable::find(&mut tx, app, account, &appointment.module).await {
        Ok(module) => module,
        Err(error @ Error::Internal(_)) => return Err(error),
        Err(_) => return Ok(Asked::Unable),
    };
    let Some(schema) = module.manifest().operation(name).map(|operation| operation.input_schema()) else {
        return Ok(Asked::Unable);
    };
    let attendee = sql!(
        "SELECT p.seat, COALESCE(p.guest_email, c.email) AS email FROM appointments p JOIN contacts c ON c.id = p.contact_id WHERE p.id = $1",
        appointment.id
    );
    let Attendee { seat, email } = tx.optional(attendee).await?.ok_or_else(|| Error::no_such("appointment"))?;

    drop(tx);
    let known = [("id", Some(appointment.provider_id.clone())), ("seat", seat), ("email", email)];
    let wanted = known.into_iter().filter(|(key, _)| schema["properties"].get(*key).is_some());
    let input: Map<_, _> = wanted.map(|(key, value)| (key.to_owned(), Value::from(value))).collect();
    let outcome = module.call(io, name, &Value::Object(input), &appointment.id).await?;
    super::remote::forget(app, account);
    outcome.map(Asked::Done).map_err(|fault| Error::conflict(fault.message))
}
