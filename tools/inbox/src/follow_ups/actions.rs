//! Seeing and stopping what is due, and seeing what a follow-up says and has done.

use fos_catalog::{BuiltIn, FollowUp};
use fos_core::action::{Action, Authors, Call, Done, DrawRows, Exposure, Reader, Risk, Row, Rows, Spec};
use fos_core::storage::Tx;
use fos_core::wording;
use fos_core::{Access, AccountId, DAY, Error, Result, Time, english, paging, say, sql, translate};
use fos_language::DateStyle;
use fos_setup::providers::Usable;
use fos_setup::state::RequestStatus;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::values::{self, Business};
use crate::outbox::errand;
use crate::records::follow_up::Status;
use crate::records::{Contact, Thread};

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct ListFollowUps {
    /// Only this contact's.
    contact_id: Option<String>,
    /// Only those of this thread's contact.
    thread_id: Option<String>,
    /// From 1 to 500; 50 if left out.
    limit: Option<usize>,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct DueFollowUps {
    /// The earliest first.
    pub follow_ups: Vec<DueFollowUp>,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct DueFollowUp {
    pub id: String,
    pub slug: String,
    #[serde(default)]
    pub name: String,
    pub contact_id: String,
    pub contact_name: String,
    /// When it will be sent, within the sending hours.
    pub due_at: Time,
    /// It will not be sent unless their consent is recorded by then.
    pub needs_consent: bool,
}

impl DueFollowUps {
    fn draw(self, reader: &Reader<'_>) -> Rows {
        let rows = self.follow_ups.into_iter().map(|due| {
            Row::new(due.contact_name, reader.path(&format!("contacts/{}", due.contact_id)))
                .with(due.name)
                .with(reader.locale.time(due.due_at))
        });
        Rows::new(reader.locale.say(&fos_core::wording!("rows-follow-ups")), rows, false, reader.path("contacts"))
    }
}

impl Action for ListFollowUps {
    const SPEC: Spec = Spec::new(
        "listFollowUps",
        Access::Member,
        Risk::Read,
        "List the automatic messages that are due to customers, such as reminders, the earliest first.",
    );
    const EXPOSURE: Exposure = Exposure::runs("List the follow-ups that are due", Authors::Others);
    const ROWS: Option<DrawRows<DueFollowUps>> = Some(DueFollowUps::draw);
    type Output = DueFollowUps;

    async fn run(self, call: &mut Call) -> Result<DueFollowUps> {
        let (app, account, tx) = (&call.app, call.scope.account_id(), call.store.read().await?);
        let contact = match (self.contact_id, self.thread_id) {
            (Some(id), _) => Some(Contact::find(tx, account, &id).await?.id),
            (None, Some(id)) => Some(Thread::find(tx, account, &id).await?.contact_id),
            (None, None) => None,
        };
        let query = sql!(
            "SELECT f.*, c.name AS contact_name,
                    CASE WHEN EXISTS (SELECT 1 FROM consents WHERE contact_id = c.id) THEN 0 ELSE 1 END AS needs_consent
             FROM follow_ups f JOIN contacts c ON c.id = f.contact_id WHERE f.status = 'pending' AND"
        );
        let whose = contact.map_or_else(|| sql!("f.account_id = $1", account), |id| sql!("f.contact_id = $1", id));
        let mut follow_ups: Vec<DueFollowUp> =
            tx.all(query.then(whose).then(sql!("ORDER BY f.due_at LIMIT $1", paging::size(self.limit)?))).await?;
        if follow_ups.is_empty() {
            return Ok(DueFollowUps { follow_ups });
        }
        let modules = Usable::all(tx, app, account, |module| module.follow_up.is_some()).await?;
        follow_ups.retain_mut(|due| {
            let module = modules.iter().find(|module| module.manifest().slug == due.slug);
            let Some((module, spec)) = module.and_then(|it| Some((it, it.manifest().follow_up.as_ref()?))) else {
                return false;
            };
            (due.name, due.needs_consent) = (module.manifest().label(), due.needs_consent && spec.sells);
            due.due_at = values::opening(spec, &module.settings(), due.due_at).map_or(due.due_at, |(opens, _)| opens);
            true
        });
        Ok(DueFollowUps { follow_ups })
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct StopFollowUp {
    /// From listFollowUps.
    id: String,
}

/// Its contact's id, its module's name and its status.
async fn find(tx: &mut Tx, account: &AccountId, id: &str) -> Result<(String, String, Status)> {
    let query = sql!("SELECT contact_id, slug, status FROM follow_ups WHERE account_id = $1 AND id = $2", account, id);
    let (contact, slug, status): (String, String, Status) =
        tx.optional(query).await?.ok_or_else(|| Error::no_such("follow-up"))?;
    Ok((contact, tx.app().catalog().label_of(&slug), status))
}

pub(super) async fn name_of(tx: &mut Tx, account: &AccountId, id: &str) -> Result<String> {
    let (contact, name, _) = find(tx, account, id).await?;
    Ok(say!("follow-up-to-contact", name, contact = Contact::find(tx, account, &contact).await?.name))
}

impl Action for StopFollowUp {
    const SPEC: Spec =
        Spec::new("stopFollowUp", Access::Member, Risk::Write, "Stop one automatic message that is due to a customer.");
    const EXPOSURE: Exposure = Exposure::runs("Stop a follow-up", Authors::Server);
    type Output = Done;

    async fn run(self, call: &mut Call) -> Result<Done> {
        let tx = call.store.write().await?;
        let (contact, name, status) = find(tx, call.scope.account_id(), &self.id).await?;
        match status {
            Status::Sent | Status::Failed => return Err(Error::conflict(say!("this-one-has-gone-already"))),
            Status::Stopped | Status::Dropped => return Ok(Done {}),
            Status::Pending => {}
        }
        tx.execute(sql!("UPDATE follow_ups SET status = $1 WHERE id = $2", Status::Stopped, self.id)).await?;
        errand::note_event(tx, &contact, english!("stopped-a-follow-up", actor = call.scope.actor().name, name))
            .await?;
        call.audit(self.id);
        Ok(Done {})
    }
}

#[derive(Default, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct FollowUpCounts {
    pub slug: String,
    #[serde(default)]
    pub name: String,
    pub sent: i64,
    /// Of those, the ones that were answered with a yes, and with a no.
    pub confirmed: i64,
    pub cancelled: i64,
    /// They came due, and could not be sent.
    pub not_sent: i64,
}

impl FollowUpCounts {
    /// One for each follow-up that came due from the first time until the second.
    pub(crate) async fn between(tx: &mut Tx, account: &AccountId, (from, until): (Time, Time)) -> Result<Vec<Self>> {
        let query = sql!(
            "SELECT slug, COUNT(CASE WHEN status = 'sent' THEN 1 END) AS sent, COUNT(CASE WHEN status <> 'sent' THEN 1 END) AS not_sent,
                    COUNT(CASE WHEN answer = 'confirmed' THEN 1 END) AS confirmed, COUNT(CASE WHEN answer = 'cancelled' THEN 1 END) AS cancelled
             FROM follow_ups WHERE account_id = $1 AND status IN ('sent', 'failed', 'dropped') AND due_at >= $2 AND due_at < $3
             GROUP BY slug ORDER BY slug",
            account,
            from,
            until
        );
        let mut all: Vec<Self> = tx.all(query).await?;
        for counts in &mut all {
            counts.name = tx.app().catalog().label_of(&counts.slug);
        }
        Ok(all)
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct PreviewFollowUp {
    /// Such as reminders.
    slug: String,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct FollowUpPreview {
    /// As a made-up customer would get it by text.
    pub text: String,
    /// What its text may hold between braces.
    pub variables: Vec<String>,
    /// The names of the modules that can carry it now.
    pub channels: Vec<String>,
    /// How its WhatsApp template stands, unless that is approved.
    pub template_note: Option<String>,
    pub needs_consent: bool,
    pub due: i64,
    pub last_30_days: FollowUpCounts,
}

impl Action for PreviewFollowUp {
    const SPEC: Spec = Spec::new(
        "previewFollowUp",
        Access::Member,
        Risk::Read,
        "See what a follow-up module's message looks like, how it can be sent, and how many it has sent.",
    );
    const EXPOSURE: Exposure = Exposure::runs("Preview a follow-up", Authors::Admins);
    type Output = FollowUpPreview;

    async fn run(self, call: &mut Call) -> Result<FollowUpPreview> {
        let (app, account, tx) = (&call.app, call.scope.account_id(), call.store.read().await?);
        let found = app.catalog().get(&self.slug).and_then(|manifest| Some((manifest, manifest.follow_up.as_ref()?)));
        let (manifest, spec) = found.ok_or_else(|| Error::invalid("slug", say!("name-a-follow-up-such")))?;
        let business = Business::load(tx, app, account).await?;
        let module = business.module(&self.slug);
        let mut settings =
            module.map_or_else(|| manifest.default_config(&fos_catalog::Choices::new()), Usable::settings);
        manifest.translate_defaults(&mut settings, &business.locale);
        let (known, examples) = (business.values(&settings), spec.variables());
        let currency = fos_setup::business::in_use(tx, call.scope.account()).await?.remove("currency");
        let example = |name: &str| match name {
            FollowUp::PHONE => None,
            "payment.amount" if currency.is_some() => {
                currency.as_ref().map(|currency| business.locale.money("45", currency))
            }
            "appointment.when" => {
                Some(business.locale.day_and_time(jiff::civil::date(2027, 3, 1).at(9, 30, 0, 0), DateStyle::Spoken))
            }
            "payment.for" => Some(business.locale.say(&wording!("example-service"))),
            "appointment.link" | "booking.link" if !business.has(BuiltIn::Booking) => None,
            _ => Some(examples.iter().find(|it| it.0 == name).map_or("…", |it| it.1).to_owned()),
        };
        let request = module.and_then(Usable::provider_request).filter(|request| request.template.is_some());
        let template_note = request.and_then(|request| match request.status {
            Some(RequestStatus::Accepted) => None,
            Some(RequestStatus::Refused) => {
                Some(say!("whatsapp-has-not-approved-this-message", reason = translate(&request.reason)))
            }
            _ => Some(say!("whatsapp-is-reviewing-this-message").to_owned()),
        });
        let carries = |module: &&Usable<'_>| {
            spec.on != fos_catalog::EventKind::CallMissed || module.manifest().operation("registerCalls").is_some()
        };
        let counts = FollowUpCounts::between(tx, account, (app.now() - 30 * DAY, app.now() + DAY)).await?;
        Ok(FollowUpPreview {
            text: FollowUp::fill(&FollowUp::whole_text(&settings, true, false), |name| {
                known.get(name).cloned().or_else(|| example(name))
            }),
            variables: examples.iter().map(|(name, _)| (*name).to_owned()).collect(),
            channels: business.carriers().filter(carries).map(|module| module.manifest().label()).collect(),
            template_note,
            needs_consent: spec.sells,
            due: tx
                .one(sql!(
                    "SELECT COUNT(*) FROM follow_ups WHERE account_id = $1 AND status = 'pending' AND slug = $2",
                    account,
                    self.slug
                ))
                .await?,
            last_30_days: counts.into_iter().find(|counts| counts.slug == self.slug).unwrap_or_default(),
        })
    }
}
