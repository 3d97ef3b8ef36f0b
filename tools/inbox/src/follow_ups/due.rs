//! Sends what has come due. A follow-up leaves `pending` in the transaction that queues its message, so it goes once.

use fos_catalog::{BuiltIn, Config, FollowUp};
use fos_core::account::{Account, AccountStatus};
use fos_core::jobs::{Job, JobLimits, Next, Worker};
use fos_core::language::Locale;
use fos_core::language::Wording;
use fos_core::storage::Tx;
use fos_core::{Error, HOUR, Io, MINUTE, Result, Time, sql, wording};
use fos_setup::changes::provider_requests;
use fos_setup::providers::Usable;
use fos_setup::state::RequestStatus;
use serde_json::json;

use super::values::{self, Business, Values};
use super::ways::{self, Way};
use crate::customers::agreement::{self, Consent};
use crate::customers::consent;
use crate::outbox::{self, Content};
use crate::records::follow_up::{self, Due, Status};
use crate::records::{Contact, Message, MessageKind, Thread, ThreadStatus};

/// In one transaction, so that the account's other writes get their turn.
const BATCH: usize = 20;

pub(super) struct DueWork;

#[async_trait::async_trait]
impl Worker for DueWork {
    const KIND: &'static str = follow_up::JOB;
    const LIMITS: JobLimits = JobLimits::new(4, 1).with_attempts(i64::MAX);

    async fn work(&self, io: &mut Io<'_>, job: &Job) -> Result<Next> {
        let (app, account) = (io.app(), &job.account_id);
        let mut tx = io.write_for(job).await?;
        tx.lock(account).await?;
        let pending = || sql!("FROM follow_ups WHERE account_id = $1 AND status = 'pending'", account);
        let batch =
            sql!("SELECT *").then(pending()).then(sql!("AND due_at <= $1 ORDER BY due_at LIMIT $2", tx.now(), BATCH));
        let batch: Vec<Due> = tx.all(batch).await?;
        if !batch.is_empty() {
            let business = Business::load(&mut tx, app, account).await?;
            let is_suspended =
                Account::lineage(&mut tx, account).await?.iter().any(|it| it.status == AccountStatus::Suspended);
            for due in &batch {
                let outcome = match business.module(&due.slug).and_then(|module| Sending::of(&business, module, due)) {
                    Some(_) if is_suspended => Outcome::Dropped(wording!("follow-up-suspended")),
                    Some(sending) => Box::pin(sending.attempt(&mut tx)).await?,
                    None => Outcome::Moot,
                };
                outcome.store(&mut tx, &business, due).await?;
            }
        }
        job.finish(&mut tx).await?;
        if let Some(next) =
            tx.optional(sql!("SELECT due_at").then(pending()).then(sql!("ORDER BY due_at LIMIT 1"))).await?
        {
            follow_up::wake_at(&mut tx, account, next).await?;
        }
        tx.commit().await.map(|()| Next::AlreadyDeleted)
    }
}

enum Outcome {
    Sent {
        message: Box<Message>,
        send_by: Time,
    },
    Later(Time),
    /// With why, for a line in the thread.
    Dropped(Wording),
    /// It is switched off, or nothing calls for it any more.
    Moot,
}

impl Outcome {
    async fn store(self, tx: &mut Tx, business: &Business<'_>, due: &Due) -> Result<()> {
        let change = match &self {
            Self::Sent { message, send_by } => sql!(
                "UPDATE follow_ups SET status = $1, due_at = $2, send_by = $3, thread_id = $4, message_id = $5",
                Status::Sent,
                tx.now(),
                send_by,
                message.thread_id,
                message.id
            ),
            Self::Later(at) => sql!("UPDATE follow_ups SET due_at = $1", at),
            Self::Dropped(_) => sql!("UPDATE follow_ups SET status = $1, due_at = $2", Status::Dropped, tx.now()),
            Self::Moot => sql!("DELETE FROM follow_ups"),
        };
        tx.execute(change.then(sql!("WHERE id = $1", due.id))).await?;
        if let (Self::Dropped(why), Some(module)) = (self, business.module(&due.slug))
            && let Some(thread) = Thread::latest_of(tx, &due.contact_id).await?
        {
            Message::event(tx, &thread, why.with("name", business.locale.translate_label(&module.manifest().name)))
                .append(tx, &thread)
                .await?;
        }
        Ok(())
    }
}

struct Sending<'b, 'a> {
    business: &'b Business<'a>,
    module: &'b Usable<'a>,
    spec: &'a FollowUp,
    settings: Config,
    due: &'b Due,
}

/// What a follow-up's message is made from, in one language.
struct Text {
    locale: Locale,
    settings: Config,
    values: Values,
}

impl<'b, 'a> Sending<'b, 'a> {
    fn of(business: &'b Business<'a>, module: &'b Usable<'a>, due: &'b Due) -> Option<Self> {
        Some(Self { business, module, spec: module.manifest().follow_up.as_ref()?, settings: module.settings(), due })
    }

    async fn attempt(&self, tx: &mut Tx) -> Result<Outcome> {
        let (Self { business, spec, settings, due, .. }, now) = (self, tx.now());
        // What the business has worded itself is in the business's language, and so are WhatsApp's templates.
        let Some(mut usual) = self.text_in(tx, business.locale.clone()).await? else { return Ok(Outcome::Moot) };
        let threads: Vec<Thread> = tx
            .all(Thread::select().then(sql!("WHERE t.contact_id = $1 ORDER BY t.last_at DESC", due.contact_id)))
            .await?;
        if self.is_needless(tx, &threads).await? {
            return Ok(Outcome::Moot);
        }
        let closes = match values::opening(spec, settings, now).filter(|(opens, _)| *opens <= due.send_by) {
            None => return Ok(Outcome::Dropped(wording!("follow-up-too-late"))),
            Some((opens, _)) if opens > now => return Ok(Outcome::Later(opens)),
            Some((_, closes)) => closes,
        };
        let is_unfinished = |todo: &fos_catalog::Todo| {
            todo.setting.is_some() && todo.code != "template_refused" || todo.code == "missing_zone"
        };
        if self.module.state().todo.iter().any(is_unfinished) {
            return Ok(Outcome::Dropped(wording!("follow-up-unfinished")));
        }
        let contact = Contact::find(tx, business.id, &due.contact_id).await?;
        let has_unsubscribed = agreement::has_unsubscribed(tx, &contact).await?;
        let is_silenced = contact.is_undisturbed(tx).await? || consent::is_out_anywhere(tx, &contact, &threads).await?;
        if is_silenced || spec.sells && has_unsubscribed {
            return Ok(Outcome::Dropped(wording!("follow-up-silenced")));
        }
        let is_vouched =
            tx.exists(sql!("SELECT 1 FROM contacts WHERE id = $1 AND is_unproved = 0", contact.id)).await?;
        let mut ways = ways::all(business, (spec, settings, due), (&contact, is_vouched), &threads);
        if spec.sells {
            let given = Consent::all_of(tx, &contact.id).await?;
            ways.retain(|way| given.iter().any(|consent| consent.covers(&way.address)));
            if given.is_empty() {
                // Most conversations end in silence, and need no line about it.
                return Ok(if spec.only_if_undecided {
                    Outcome::Moot
                } else {
                    Outcome::Dropped(wording!("follow-up-no-consent"))
                });
            }
        }
        // A visitor's name is their own text, which goes to no address that they typed.
        let first_name = contact.name.split(' ').next().filter(|_| is_vouched && contact.is_named());
        let first_name = first_name.filter(|name| name.starts_with(char::is_alphabetic));
        let is_stock = self
            .module
            .manifest()
            .setting("text")
            .and_then(|text| text.unchanged_in(settings, &business.locale))
            .is_some();
        let mut own = match contact.language.as_deref().filter(|_| is_stock) {
            Some(language) => {
                let locale = Locale::in_business(tx, business.id, &[Some(language)]).await?;
                self.text_in(tx, locale).await?
            }
            None => None,
        };
        for text in own.iter_mut().chain([&mut usual]) {
            text.values.extend(first_name.map(|name| (FollowUp::FIRST_NAME.to_owned(), name.to_owned())));
        }
        for way in ways.iter().filter(|way| !(way.is_email() && has_unsubscribed)) {
            let text = own.as_ref().filter(|_| !way.needs_template(business)).unwrap_or(&usual);
            if let Some(message) = self.send(tx, way, &contact, text).await? {
                // What is queued as the hours end still gets a moment to leave.
                return Ok(Outcome::Sent {
                    message: Box::new(message),
                    send_by: closes.min(due.send_by).max(now + MINUTE),
                });
            }
        }
        Ok(Outcome::Dropped(if has_unsubscribed {
            wording!("follow-up-silenced")
        } else {
            wording!("follow-up-no-way")
        }))
    }

    /// `None` if the record that it is about is gone, or no longer calls for it.
    async fn text_in(&self, tx: &mut Tx, locale: Locale) -> Result<Option<Text>> {
        let mut settings = self.settings.clone();
        self.module.manifest().translate_defaults(&mut settings, &locale);
        let values = self.business.values_for(tx, self.spec, &settings, self.due, &locale).await?;
        Ok(values.map(|values| Text { locale, settings, values }))
    }

    /// They had one lately, or have made up their mind.
    async fn is_needless(&self, tx: &mut Tx, threads: &[Thread]) -> Result<bool> {
        let Self { spec, due, .. } = self;
        let lately = sql!(
            "SELECT 1 FROM follow_ups WHERE contact_id = $1 AND status = $2 AND slug = $3 AND due_at > $4",
            due.contact_id,
            Status::Sent,
            due.slug,
            tx.now() - HOUR * u32::from(spec.rest_hours)
        );
        if spec.rest_hours > 0 && tx.exists(lately).await? {
            return Ok(true);
        }
        let is_waiting = |thread: &Thread| {
            Some(&thread.id) == due.thread_id.as_ref()
                && thread.status == ThreadStatus::Open
                && thread.last_inbound_at.is_some()
        };
        let booked = sql!(
            "SELECT 1 FROM appointments WHERE contact_id = $1 AND starts_at > $2 AND status <> 'cancelled'",
            due.contact_id,
            due.due_at - spec.delay(&self.settings)
        );
        Ok(spec.only_if_undecided && (!threads.iter().any(is_waiting) || tx.exists(booked).await?))
    }

    /// `None` if this way is closed.
    async fn send(&self, tx: &mut Tx, way: &Way<'_, '_>, contact: &Contact, text: &Text) -> Result<Option<Message>> {
        let Some((text, content)) = self.compose(tx, way, text).await? else { return Ok(None) };
        if !way.admit(tx, self.business, &self.settings).await? {
            return Ok(None);
        }
        let (thread, is_new) = way.thread(tx, contact).await?;
        let author_name = Some(self.module.manifest().name.clone());
        let message = Message { author_name, ..Message::new(tx, &thread, MessageKind::Outbound, text) };
        match outbox::queue_as(tx, &thread, message, content).await {
            Ok(message) => Ok(Some(message)),
            Err(error @ Error::Internal(_)) => Err(error),
            Err(_) if is_new => tx.execute(sql!("DELETE FROM threads WHERE id = $1", thread.id)).await.map(|_| None),
            Err(_) => Ok(None),
        }
    }

    async fn compose(&self, tx: &mut Tx, way: &Way<'_, '_>, text: &Text) -> Result<Option<(String, Content)>> {
        let (business, Text { locale, settings, values }) = (self.business, text);
        let fill = |text: &str| FollowUp::fill(text, |name| values.get(name).cloned());
        if way.needs_template(business) {
            return self.compose_template(tx, way, values).await;
        }
        let takes_replies = !way.is_email() || way.module.manifest().built_in() == Some(BuiltIn::Mailbox);
        let text = fill(&FollowUp::whole_text(settings, takes_replies, way.is_email()));
        if text.is_empty() || !way.is_email() {
            return Ok((!text.is_empty()).then(|| (text, Content::default())));
        }
        let url = business.url(&agreement::unsubscribe_path(business.app, business.id, &way.address));
        let ending = locale.say(&wording!("follow-up-unsubscribe", link = url.as_str()));
        let subject =
            settings.get("subject").and_then(|subject| subject.as_str()).map(fill).filter(|it| !it.is_empty());
        Ok(Some((
            format!("{text}\n\n{ending}"),
            Content::of_mail(subject.unwrap_or_else(|| business.name.clone()), url),
        )))
    }

    async fn compose_template(
        &self,
        tx: &mut Tx,
        way: &Way<'_, '_>,
        values: &Values,
    ) -> Result<Option<(String, Content)>> {
        let Some(request) = self.module.provider_request().filter(|it| it.channel == way.module.manifest().slug) else {
            return Ok(None);
        };
        if request.status.is_none() {
            provider_requests::ask_later(tx, self.business.id).await?;
        }
        let Some((template, language)) =
            request.template.as_ref().filter(|_| request.status == Some(RequestStatus::Accepted))
        else {
            return Ok(None);
        };
        let Some(given) = template.variables.iter().map(|name| values.get(name)).collect::<Option<Vec<_>>>() else {
            return Ok(None);
        };
        let text = FollowUp::fill(&template.body, |number| {
            Some((*given.get(number.parse::<usize>().ok()?.checked_sub(1)?)?).clone())
        });
        let parameters: Vec<_> = given.iter().map(|value| json!({ "type": "text", "text": value })).collect();
        let components = (!given.is_empty()).then(|| json!([{ "type": "body", "parameters": parameters }]));
        Ok(Some((
            text,
            Content::of_template(json!({ "template": request.name, "language": language, "components": components })),
        )))
    }
}
