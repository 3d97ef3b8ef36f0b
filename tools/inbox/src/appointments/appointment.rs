use crate::records::Thread;
use crate::records::thread::announce_contact;
use fos_core::storage::{Sql, Tx};
use fos_core::{AccountId, Error, Result, Scope, Time, say, sql, stored_as_text};
use fos_language::{DateStyle, Language};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum AppointmentStatus {
    Booked,
    Attended,
    NoShow,
    Cancelled,
    /// The time is held until the business accepts the booking, or until its deposit is paid.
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
    /// These are set only by the booking module.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub service: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub staff: Option<String>,
    /// The payment link that asks for its deposit.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub deposit_link_id: Option<String>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub has_deposit: bool,
    /// Until when its time is held for the deposit. It stays on one that was cancelled because none came.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub held_until: Option<Time>,
    /// The customer has answered a reminder with a yes.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_confirmed: bool,
}

/// What is stored of an appointment and shown to nobody.
#[derive(Deserialize)]
pub(super) struct Details {
    pub revision: i64,
    pub guest_email: Option<String>,
    pub thread_id: Option<String>,
    pub booked_by: Option<String>,
    pub copy_module: Option<String>,
    pub copy_id: Option<String>,
    pub copy_revision: Option<i64>,
}

impl Details {
    pub async fn of(tx: &mut Tx, appointment: &Appointment) -> Result<Self> {
        tx.one(sql!("SELECT * FROM appointments WHERE id = $1", appointment.id)).await
    }
}

impl Appointment {
    /// To be followed by further conditions on the row `p`.
    pub(super) fn select(account: &AccountId) -> Sql {
        sql!(
            r#"SELECT p.*, p.starts_at AS start, p.ends_at AS "end", c.name AS contact_name, p.payment_id AS deposit_link_id
               FROM appointments p JOIN contacts c ON c.id = p.contact_id WHERE p.account_id = $1"#,
            account
        )
    }

    pub(crate) async fn find(tx: &mut Tx, account: &AccountId, id: &str) -> Result<Self> {
        let query = Self::select(account).then(sql!("AND p.id = $1", id));
        tx.optional(query).await?.ok_or_else(|| Error::no_such("appointment"))
    }

    /// The contact's that are still to come. A stranger may know only of those that were made in their thread.
    pub(crate) async fn to_come(tx: &mut Tx, thread: &Thread, is_stranger: bool) -> Result<Vec<Self>> {
        let own = sql!(
            "AND p.contact_id = $1 AND p.starts_at > $2 AND p.status IN ('booked', 'pending')",
            thread.contact_id,
            tx.now()
        );
        let query =
            Self::select(&thread.account_id).then(own).and(is_stranger.then(|| sql!("p.thread_id = $1", thread.id)));
        tx.all(query.then(sql!("ORDER BY p.starts_at, p.id LIMIT 10"))).await
    }

    /// `seat` is the person's own place in a class.
    pub(super) async fn insert(&self, tx: &mut Tx, account: &AccountId, seat: Option<&str>) -> Result<()> {
        let insert = sql!(
            "INSERT INTO appointments (id, account_id, contact_id, module, provider_id, starts_at, ends_at, time_zone,
                                       status, note, seat, service, staff)
             VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13)",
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
            seat.map(str::to_owned),
            self.service,
            self.staff
        );
        tx.execute(insert).await?;
        announce_contact(tx, account, &self.contact_id).await
    }

    /// Stores its status, note and deposit. Hold the account's lock.
    pub(crate) async fn save(&self, tx: &mut Tx, account: &AccountId) -> Result<()> {
        let update = sql!(
            "UPDATE appointments SET status = $1, note = $2, payment_id = $3, has_deposit = $4, held_until = $5,
                 revision = revision + CASE WHEN status <> $1 AND 'cancelled' IN (status, $1) THEN 1 ELSE 0 END
             WHERE id = $6",
            self.status,
            self.note,
            self.deposit_link_id,
            self.has_deposit,
            self.held_until,
            self.id
        );
        tx.execute(update).await?;
        if tx.app().catalog().get(&self.module).is_some_and(|module| module.is_keyless()) {
            super::copy::queue(tx, account, &self.id).await?;
        }
        self.report(tx, account).await?;
        announce_contact(tx, account, &self.contact_id).await
    }

    /// As [`Appointment::save`], after a move.
    pub(super) async fn save_time(&self, tx: &mut Tx, account: &AccountId) -> Result<()> {
        let update = sql!(
            "UPDATE appointments SET starts_at = $1, ends_at = $2, staff = $3, provider_id = $4, revision = revision + 1,
                 is_confirmed = 0 WHERE id = $5",
            self.start,
            self.end,
            self.staff,
            self.provider_id,
            self.id
        );
        tx.execute(update).await?;
        self.save(tx, account).await?;
        self.report_move(tx, account).await
    }

    /// As in "Check-up with Sam".
    pub fn what(&self) -> String {
        let staff = self.staff.as_ref().map(|name| format!(" {}", say!("with-name", name))).unwrap_or_default();
        format!("{}{staff}", self.service.as_deref().unwrap_or(say!("appointment")))
    }

    /// As in "Monday 1 March 2027 at 09:00 (London time)".
    pub fn when(&self) -> String {
        when(self.start, &self.time_zone)
    }
}

pub(crate) async fn name_of(tx: &mut Tx, scope: &Scope, id: &str) -> Result<String> {
    let appointment = Appointment::find(tx, scope.account_id(), id).await?;
    Ok(format!("{}, {}", appointment.contact_name, appointment.when()))
}

/// For the current reader.
pub(crate) fn when(start: Time, zone: &str) -> String {
    match jiff::Timestamp::from_millisecond(start.millis()).and_then(|it| it.in_tz(zone)) {
        Ok(local) => format!(
            "{} ({})",
            Language::current().day_and_time(local.datetime(), DateStyle::Full),
            Language::current().zone_name(zone)
        ),
        Err(_) => start.date_and_time(),
    }
}
