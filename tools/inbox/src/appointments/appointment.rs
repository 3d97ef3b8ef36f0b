use fos_core::storage::{Sql, Tx};
use fos_core::{AccountId, Error, Result, Scope, Time, sql, stored_as_text};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum AppointmentStatus {
    Booked,
    Attended,
    NoShow,
    Cancelled,
    /// The calendar holds the time until the business accepts the booking.
    Pending,
}

stored_as_text!(AppointmentStatus);

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Appointment {
    pub id: String,
    pub contact_id: String,
    pub contact_name: String,
    /// The slug of the calendar's module.
    pub module: String,
    pub provider_id: String,
    pub start: Time,
    /// Where the calendar says.
    pub end: Option<Time>,
    /// The zone in which it was agreed.
    pub time_zone: String,
    pub status: AppointmentStatus,
    pub note: String,
}

impl Appointment {
    /// To be followed by further conditions on the row `p`.
    pub(super) fn select(account: &AccountId) -> Sql {
        sql!(
            r#"SELECT p.*, p.starts_at AS start, p.ends_at AS "end", c.name AS contact_name
               FROM appointments p JOIN contacts c ON c.id = p.contact_id WHERE p.account_id = $1"#,
            account
        )
    }

    pub(super) async fn find(tx: &mut Tx, account: &AccountId, id: &str) -> Result<Self> {
        let query = Self::select(account).then(sql!("AND p.id = $1", id));
        tx.optional(query).await?.ok_or_else(|| Error::no_such("appointment"))
    }

    /// `seat` is the person's own place in a class.
    pub(super) async fn insert(&self, tx: &mut Tx, account: &AccountId, seat: Option<&str>) -> Result<()> {
        let insert = sql!(
            "INSERT INTO appointments (id, account_id, contact_id, module, provider_id, starts_at, ends_at, time_zone,
                                       status, note, seat)
             VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11)",
            self.id,
            account,
            self.contact_id,
            self.module,
            self.provider_id,
            self.start,
            self.end,
            self.time_zone,
            self.status,
            self.note,
            seat.map(str::to_owned)
        );
        tx.execute(insert).await.map(drop)
    }

    pub(super) async fn save(&self, tx: &mut Tx) -> Result<()> {
        let update =
            sql!("UPDATE appointments SET status = $1, note = $2 WHERE id = $3", self.status, self.note, self.id);
        tx.execute(update).await.map(drop)
    }

    /// As in "Monday 1 March 2027 at 09:00 (Europe/London)".
    pub fn when(&self) -> String {
        when(self.start, &self.time_zone)
    }
}

pub(crate) async fn name_of(tx: &mut Tx, scope: &Scope, id: &str) -> Result<String> {
    let appointment = Appointment::find(tx, scope.account_id(), id).await?;
    Ok(format!("{}, {}", appointment.contact_name, appointment.when()))
}

pub(super) fn when(start: Time, zone: &str) -> String {
    match jiff::Timestamp::from_millisecond(start.millis()).and_then(|it| it.in_tz(zone)) {
        Ok(local) => format!("{} ({})", local.strftime("%A %-d %B %Y at %H:%M"), zone.replace('_', " ")),
        Err(_) => start.date_and_time(),
    }
}
