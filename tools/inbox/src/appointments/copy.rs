//! Keeps an appointment's copy in the connected calendar up to date. The job compares the two, so it can run any
//! number of times.

use fos_catalog::Fault;
use fos_core::jobs::{Job, JobLimits, NewJob, Next, Worker};
use fos_core::storage::Tx;
use fos_core::{AccountId, Error, Io, Result, say, sql, wording};
use fos_setup::providers::Usable;
use serde_json::json;

use super::appointment::Details;
use super::source::Calendar;
use super::{Appointment, AppointmentStatus, guest, remote};

const KIND: &str = "copy_appointment";

/// Hold the account's lock.
pub(super) async fn queue(tx: &mut Tx, account: &AccountId, appointment: &str) -> Result<()> {
    let lane = format!("{KIND} {appointment}");
    NewJob { kind: KIND, account, lane: &lane, position: 0, payload: appointment, run_at: tx.now() }.append(tx).await
}

pub(super) struct Copies;

#[async_trait::async_trait]
impl Worker for Copies {
    const KIND: &'static str = KIND;
    const LIMITS: JobLimits = JobLimits::new(64, 2);

    async fn work(&self, io: &mut Io<'_>, job: &Job) -> Result<Next> {
        let (app, account) = (io.app(), &job.account_id);
        let mut tx = io.read_for(job).await?;
        let appointment = match Appointment::find(&mut tx, account, &job.payload::<String>(app)?).await {
            Err(Error::NotFound(_)) => return Ok(Next::Delete),
            found => found?,
        };
        let details = Details::of(&mut tx, &appointment).await?;
        let target = match unless_refused(Calendar::holding(&mut tx, app, account, &appointment).await)? {
            Some(Calendar::Own(own)) => own.synced,
            _ => None,
        };
        let holder = match &details.copy_module {
            Some(slug) => unless_refused(Usable::find(&mut tx, app, account, slug).await)?,
            None => None,
        };
        drop(tx);

        let is_wanted = !matches!(appointment.status, AppointmentStatus::Cancelled | AppointmentStatus::Pending);
        if details.copy_id.is_some() && is_wanted && details.copy_revision == Some(details.revision) {
            return Ok(Next::Delete);
        }
        if let Some((module, id)) = holder.zip(details.copy_id) {
            if let Err(fault) = module.call(io, "cancelBooking", &json!({ "id": id }), &job.id).await? {
                give_up(io, job, &appointment, &module, fault).await?;
            }
            note(io, job, &appointment, None, details.revision).await?;
        }
        if let Some(module) = target.filter(|_| is_wanted && appointment.start > app.now()) {
            let what = appointment.service.as_deref().unwrap_or(say!("appointment"));
            let staff = appointment.staff.as_ref().map(|name| format!(" ({name})")).unwrap_or_default();
            let input = json!({ "start": appointment.start, "end": appointment.end, "title": format!("{what}: {}{staff}", appointment.contact_name) });
            match module.call(io, "addEvent", &input, &format!("{}-{}", appointment.id, details.revision)).await? {
                Ok(event) => {
                    note(
                        io,
                        job,
                        &appointment,
                        Some(&module.manifest().slug).zip(event["id"].as_str()),
                        details.revision,
                    )
                    .await?
                }
                Err(fault) => give_up(io, job, &appointment, &module, fault).await?,
            }
        }
        Ok(Next::Delete)
    }
}

fn unless_refused<T>(found: Result<T>) -> Result<Option<T>> {
    match found {
        Err(error @ Error::Internal(_)) => Err(error),
        found => Ok(found.ok()),
    }
}

async fn note(
    io: &mut Io<'_>,
    job: &Job,
    appointment: &Appointment,
    copy: Option<(&String, &str)>,
    revision: i64,
) -> Result<()> {
    let (module, id) = copy.map(|(module, id)| (module.clone(), id.to_owned())).unzip();
    remote::forget(io.app(), &job.account_id);
    let mut tx = io.write_for(job).await?;
    let update = sql!(
        "UPDATE appointments SET copy_module = $1, copy_id = $2, copy_revision = $3 WHERE id = $4",
        module,
        id,
        revision,
        appointment.id
    );
    tx.execute(update).await?;
    tx.commit().await
}

/// An outage is waited out for some hours. After that, or after a refusal, the team is told.
async fn give_up(
    io: &mut Io<'_>,
    job: &Job,
    appointment: &Appointment,
    module: &Usable<'_>,
    fault: Fault,
) -> Result<()> {
    if fault.cause.is_transient() && job.attempt < Copies::LIMITS.attempts {
        return Err(Error::conflict(fault.message));
    }
    let mut tx = io.write_for(job).await?;
    tx.lock(&job.account_id).await?;
    let line = wording!(
        "booking-not-copied",
        calendar = module.manifest().name.as_str(),
        when = appointment.start,
        why = fault.message.as_str()
    );
    guest::tell_team(&mut tx, &job.account_id, appointment, line).await?;
    tx.commit().await
}
