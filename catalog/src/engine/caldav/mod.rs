//! The CalDAV driver: finding the principal proves the login, and one of its calendars takes the bookings.

mod booking;
mod discovery;
mod events;
mod ical;
mod recurrence;
mod wire;
mod zones;

use fos_language::english;
use serde_json::{Map, Value as Json};

use super::Call;
use crate::{Choice, Config, Fault, Proof, Todo, outcome::Failure};

const CALENDAR_SETTING: &str = "calendarId";

impl Call<'_> {
    pub(super) async fn check_caldav(&mut self) -> Result<Proof, Fault> {
        let principal = self.principal().await?;
        let host = principal.host_str().unwrap_or_default();
        let mut proof =
            Proof { summary: english!("signed-in-to", host = self.redactor.quote(host)), ..Proof::default() };
        match self.calendars(&principal).await {
            Ok(calendars) if calendars.is_empty() => {
                let message = english!("there-is-no-calendar-to-book");
                proof.todo.push(Todo::new("no_calendar", message));
            }
            Ok(mut calendars) => {
                if calendars.iter().any(|calendar| calendar.takes_bookings) {
                    calendars.retain(|calendar| calendar.takes_bookings);
                } else {
                    let message = english!("this-login-may-only-read");
                    let field = Some("password".to_owned());
                    proof.todo.push(Todo { field, ..Todo::new("read_only_calendar", message) });
                }
                let zone = calendars.iter().find_map(|calendar| calendar.zone.as_ref()?.iana_name());
                proof.defaults.extend(zone.map(|zone| ("timeZone".to_owned(), zone.into())));
                let choices = calendars.iter().map(|calendar| Choice {
                    value: self.redactor.without_whole_secrets(&calendar.id),
                    label: self.redactor.quote(&calendar.name),
                });
                proof.choices.insert(CALENDAR_SETTING.into(), choices.collect());
            }
            Err(fault) => {
                proof.warnings.push(english!("the-login-works-but-the-server", fault));
            }
        }
        Ok(proof)
    }

    pub(super) async fn run_caldav(
        &mut self,
        operation: &str,
        input: &Map<String, Json>,
        settings: &Config,
        idempotency_key: &str,
    ) -> Result<Json, Failure> {
        let diary = self.diary(settings).await?;
        match operation {
            "listSlots" => self.list_slots(&diary, input).await,
            "listBusy" => self.list_busy(&diary, input).await,
            "addEvent" => self.add_event(&diary, input, idempotency_key).await,
            "cancelBooking" => self.cancel(&diary, input).await,
            _ => self.book(&diary, input, idempotency_key).await,
        }
    }
}
