//! Listing appointments, and keeping their status.

use fos_core::action::{Action, Authors, Call, DrawRows, Exposure, Preview, Reader, Risk, Row, Rows, Spec};
use fos_core::storage::variant_name;
use fos_core::{Access, Error, Result, Time, english, in_english, paging, say, sql, text, wording};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Appointment, AppointmentStatus, calendar};
use crate::outbox::errand;
use crate::records::Contact;

const LONGEST_NOTE: usize = 2000;

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct ListAppointments {
    /// Only this one.
    id: Option<String>,
    contact_id: Option<String>,
    /// Leaves out those that start earlier.
    from: Option<Time>,
    /// Leaves out those that start then or later.
    until: Option<Time>,
    cursor: Option<String>,
    /// From 1 to 500; 50 if left out.
    limit: Option<usize>,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Appointments {
    /// The earliest first.
    pub appointments: Vec<Appointment>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub next_cursor: Option<String>,
}

impl Appointments {
    fn draw(self, reader: &Reader<'_>) -> Rows {
        let rows = self.appointments.into_iter().map(|appointment| {
            Row::new(appointment.contact_name, reader.path(&format!("contacts/{}", appointment.contact_id)))
                .with(reader.locale.time(appointment.start))
                .with(appointment.service.unwrap_or_default())
                .with(reader.locale.translate(&text::label(&variant_name(&appointment.status))))
        });
        let title = reader.locale.say(&wording!("rows-appointments"));
        Rows::new(title, rows, self.next_cursor.is_some(), reader.path("appointments"))
    }
}

impl Action for ListAppointments {
    const SPEC: Spec = Spec::new(
        "listAppointments",
        Access::Member,
        Risk::Read,
        "List the appointments that were booked from here, the earliest first.",
    );
    const EXPOSURE: Exposure = Exposure::runs("List appointments", Authors::Others);
    const ROWS: Option<DrawRows<Appointments>> = Some(Appointments::draw);
    type Output = Appointments;

    async fn run(self, call: &mut Call) -> Result<Appointments> {
        let (account, tx, size) = (call.scope.account_id(), call.store.read().await?, paging::size(self.limit)?);
        if let Some(id) = &self.contact_id {
            Contact::find(tx, account, id).await?;
        }
        let after = self.cursor.map(|cursor| {
            let (start, id) = cursor.split_once('.')?;
            Some(sql!("(p.starts_at, p.id) > ($1, $2)", start.parse::<i64>().ok()?, id))
        });
        let query = Appointment::select(account)
            .and(self.id.map(|id| sql!("p.id = $1", id)))
            .and(self.contact_id.map(|id| sql!("p.contact_id = $1", id)))
            .and(self.from.map(|from| sql!("p.starts_at >= $1", from)))
            .and(self.until.map(|until| sql!("p.starts_at < $1", until)))
            .and(after.map(|after| after.ok_or_else(paging::bad_cursor)).transpose()?)
            .then(sql!("ORDER BY p.starts_at, p.id LIMIT $1", size + 1));
        let mut appointments: Vec<Appointment> = tx.all(query).await?;
        let next_cursor = paging::cut(&mut appointments, size, |last| format!("{}.{}", last.start.millis(), last.id));
        Ok(Appointments { appointments, next_cursor })
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct UpdateAppointment {
    id: String,
    /// `cancelled` also cancels it in the calendar, and cannot be undone. `booked` accepts a pending one there.
    status: Option<AppointmentStatus>,
    /// For the staff alone.
    note: Option<String>,
    /// With a cancellation or a confirmation: says so in their conversation.
    #[serde(default)]
    tell_customer: bool,
}

impl Action for UpdateAppointment {
    const SPEC: Spec = Spec::new(
        "updateAppointment",
        Access::Member,
        Risk::Confirm,
        "Cancel or confirm an appointment, mark it as attended or a no-show, or change its note. The customer is told only with tellCustomer.",
    );
    const EXPOSURE: Exposure = Exposure::runs("Change an appointment", Authors::Others);
    type Output = Appointment;

    async fn preview(&self, call: &mut Call) -> Result<Preview> {
        let mut preview = call.plain_preview().await?;
        if self.status != Some(AppointmentStatus::Cancelled) {
            return Ok(preview);
        }
        preview.title = say!("cancel-an-appointment").to_owned();
        let told = if self.tell_customer { say!("they-are-told") } else { say!("no-message-is-sent") };
        Ok(preview.with(say!("take-care"), say!("this-cannot-be-undone-and-in-the", told)))
    }

    async fn run(self, call: &mut Call) -> Result<Appointment> {
        let account = call.scope.account_id().clone();
        let before = Appointment::find(call.store.read().await?, &account, &self.id).await?;
        let note = self.note.map(|note| match note.trim() {
            "" => Ok(String::new()),
            note => text::prose("note", note, LONGEST_NOTE),
        });
        let note = note.transpose()?;
        let cancels =
            self.status == Some(AppointmentStatus::Cancelled) && before.status != AppointmentStatus::Cancelled;
        let was_pending = before.status == AppointmentStatus::Pending;
        if self.status == Some(AppointmentStatus::Pending) && !was_pending {
            return Err(Error::invalid("status", say!("only-the-calendar-can-make")));
        }
        let confirms = was_pending && self.status == Some(AppointmentStatus::Booked);
        let tells = self.tell_customer && (cancels || confirms);
        if tells {
            super::guest::thread_to_tell(call.store.read().await?, &account, &before).await?;
        }
        if confirms {
            calendar::confirm(&mut call.store.io(), &account, &before).await?;
        }
        let reminder = if cancels { calendar::cancel(&mut call.store.io(), &account, &before).await? } else { None };
        let reminder = reminder.map(|what| english!("cancelled-here-only", what)).unwrap_or_default();

        let tx = call.store.write().await?;
        let mut appointment = Appointment::find(tx, &account, &self.id).await?;
        let status = self.status.unwrap_or(appointment.status);
        let has_lapsed = appointment.held_until.is_some_and(|until| until <= call.app.now())
            && status != AppointmentStatus::Cancelled;
        if (appointment.status == AppointmentStatus::Cancelled || has_lapsed) && status != appointment.status {
            return Err(Error::conflict(say!("this-appointment-was-cancelled-which")));
        }
        let notes = note.unwrap_or(appointment.note);
        appointment.note = format!("{notes}\n{reminder}").trim().to_owned();
        appointment.held_until.take_if(|_| status != appointment.status);
        appointment.status = status;
        appointment.save(tx, &account).await?;
        if cancels || confirms {
            let when = in_english(|| appointment.when());
            let text = match cancels {
                true => english!("appointment-was-cancelled", when, reminder),
                false => english!("appointment-was-confirmed", when, reminder),
            };
            errand::note_event(tx, &appointment.contact_id, text.trim_end().to_owned()).await?;
        }
        if tells {
            super::guest::tell_customer(tx, &account, &appointment, false, call.scope.actor()).await?;
        }
        call.audit(format!("{}: {}", appointment.id, variant_name(&status)));
        Ok(appointment)
    }
}
