//! What the assistant can do. The server binds each tool to one thread: none takes a contact, an amount or an account.

mod book;
mod change;
mod details;
mod offered;
mod payment;

use std::collections::BTreeSet;

use fos_core::account::Account;
use fos_core::jobs::Job;
use fos_core::language::Locale;
use fos_core::storage::{BypassReason, Tx};
use fos_core::{App, DAY, Error, Io, OpenTx, Result, english, sql};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use self::offered::Tool;
use super::background::{self, Background};
use super::settings::Task;
use super::stop::{Standing, Stop};
use super::voice;
use crate::appointments::Appointment;
use crate::appointments::source::Calendar;
use crate::customers::strangers;
use crate::knowledge::search;
use crate::payments;
use crate::records::event::ASSISTANT;
use crate::records::{Contact, Thread};

const LONGEST_SUMMARY: usize = 1000;

#[derive(Clone, Copy)]
pub(super) enum Stage<'a> {
    /// Answering in the thread, as this job.
    Live(&'a Thread, &'a Job),
    /// A person will read it first, so nothing is changed.
    Draft(&'a Thread),
    /// Everything is checked, and nothing is kept.
    Rehearsal,
}

pub(super) struct Tools<'a> {
    app: &'a App,
    pub account: Account,
    stage: Stage<'a>,
    pub background: Background,
    locale: Locale,
    available: Vec<Tool>,
    /// Those to come that this customer may know of. The model names one by its place here, from 1.
    appointments: Vec<Appointment>,
    lacks_details: bool,
    /// What the server has told the customer of its doings, or would have.
    pub said: Vec<String>,
    /// What it looked at, as the team is shown it.
    pub used: BTreeSet<&'static str>,
    pub did: BTreeSet<&'static str>,
    /// What the customer was told earlier in a rehearsal, of which there is no other record.
    rehearsed: Vec<String>,
    pub hand_over: Option<String>,
    pub unanswered: Option<String>,
}

impl<'a> Tools<'a> {
    pub async fn load(
        tx: &mut Tx,
        app: &'a App,
        account: &Account,
        stage: Stage<'a>,
        may: &BTreeSet<Task>,
        question: &str,
    ) -> Result<Self> {
        let background = Background::load(tx, account, question).await?;
        let has_calendar = match Calendar::of(tx, app, &account.id, "book").await {
            Err(error @ Error::Internal(_)) => return Err(error),
            found => found.is_ok_and(|calendar| calendar.module().is_live()),
        };
        let has_payments = payments::module_for_deposits(tx, app, &account.id).await?.is_some();
        let (mut appointments, mut lacks_details, mut language) = (Vec::new(), true, None);
        if let Stage::Live(thread, _) | Stage::Draft(thread) = stage {
            appointments = Appointment::to_come(tx, thread, strangers::is_public_channel(tx, &thread.channel)).await?;
            let contact = Contact::find(tx, &account.id, &thread.contact_id).await?;
            lacks_details = strangers::is_chat(tx, thread) && contact.email.is_none() && contact.phone.is_none();
            language = contact.language;
        }
        let acts = !matches!(stage, Stage::Draft(_));
        let (books, changes) = (has_calendar && may.contains(&Task::Book), may.contains(&Task::ChangeAppointments));
        let changes = changes && (!appointments.is_empty() || matches!(stage, Stage::Rehearsal) && has_calendar);
        let has_price = background.business.services.iter().any(|service| service.price.is_some());
        let available = [
            (Tool::Search, background.is_partial),
            (Tool::FreeTimes, books || changes),
            (Tool::Book, acts && books),
            (Tool::Move, acts && changes),
            (Tool::Cancel, acts && changes),
            (Tool::PaymentLink, acts && has_payments && has_price && may.contains(&Task::SendPaymentLinks)),
            // A visitor cannot be booked without them.
            (Tool::Details, acts && (may.contains(&Task::TakeDetails) || books && lacks_details)),
            (Tool::Question, true),
            (Tool::HandOver, true),
        ];
        Ok(Self {
            app,
            account: account.clone(),
            stage,
            background,
            locale: Locale::in_business(tx, &account.id, &[language.as_deref()]).await?,
            available: available.into_iter().filter(|(_, is_available)| *is_available).map(|(tool, _)| tool).collect(),
            appointments,
            lacks_details,
            said: Vec::new(),
            used: BTreeSet::new(),
            did: BTreeSet::new(),
            rehearsed: Vec::new(),
            hand_over: None,
            unanswered: None,
        })
    }

    /// Takes up a rehearsal where it was left.
    pub fn resume(&mut self, asked: &[&str], told: &[&str]) {
        let has_address = |text: &str| text.contains('@') || text.chars().filter(char::is_ascii_digit).count() > 8;
        self.lacks_details = !asked.iter().any(|text| has_address(text));
        self.rehearsed = told.iter().map(|text| (*text).to_owned()).collect();
    }

    pub fn offered(&self) -> fos_catalog::model::Toolset {
        self.available.iter().map(|tool| tool.spec()).collect()
    }

    pub fn about_customer(&self) -> Value {
        let zone = self.background.business.zone_name();
        let shown = self.appointments.iter().zip(1..).map(|(it, number)| {
            json!({ "appointment": number, "what": it.what(), "when": crate::appointments::when(it.start, zone), "status": it.status })
        });
        json!({ "hasGivenDetails": !self.lacks_details, "appointments": shown.collect::<Vec<_>>() })
    }

    /// The inner error is for the model, and so may reach the customer.
    pub async fn call(&mut self, io: &mut Io<'_>, name: &str, arguments: Value) -> Result<Result<Value, String>> {
        let Some(tool) = self.available.iter().copied().find(|tool| tool.spec().name == name) else {
            return Ok(Err("There is no such tool.".to_owned()));
        };
        let told = self.said.len();
        let outcome = Box::pin(self.run(io, tool, &arguments)).await;
        let is_held = matches!(tool, Tool::Book) && self.appointments.last().is_some_and(|it| it.held_until.is_some());
        let deed = if is_held { Some(english!("held-a-time-until-its-deposit")) } else { tool.deed() };
        self.did.extend(deed.filter(|_| self.said.len() > told));
        match outcome {
            Ok(done) => Ok(Ok(done)),
            Err(error @ Error::Internal(_)) => Err(error),
            Err(error @ Error::Invalid(_)) => Ok(Err(error.to_string())),
            // A provider's words are for the business.
            Err(_) => Ok(Err("That cannot be done just now. Hand over to a colleague.".to_owned())),
        }
    }

    async fn run(&mut self, io: &mut Io<'_>, tool: Tool, arguments: &Value) -> Result<Value> {
        let words = |name: &str| {
            arguments[name]
                .as_str()
                .unwrap_or_default()
                .replace('\0', "")
                .chars()
                .take(LONGEST_SUMMARY)
                .collect::<String>()
        };
        match tool {
            Tool::Search => {
                let found = search::search(&mut *self.read(io).await?, &self.account, &words("query")).await?;
                let shown = background::for_model(&found);
                self.background.passages.extend(found);
                Ok(shown)
            }
            Tool::FreeTimes => self.free_times(io, read(arguments)?).await,
            Tool::Book => self.book(io, read(arguments)?).await,
            Tool::Move => self.move_appointment(io, read(arguments)?).await,
            Tool::Cancel => self.cancel(io, read(arguments)?).await,
            Tool::PaymentLink => self.send_payment_link(io, read(arguments)?).await,
            Tool::Details => self.note_details(io, read(arguments)?).await,
            Tool::Question => {
                self.unanswered = Some(words("question"));
                Ok(json!("The team will see it. Say that you do not know, and that a colleague will answer."))
            }
            Tool::HandOver => {
                self.hand_over = Some(words("summary"));
                Ok(json!("A colleague will take over. Say so in one sentence."))
            }
        }
    }

    async fn read<'io>(&self, io: &'io mut Io<'_>) -> Result<OpenTx<'io>> {
        io.read_as(BypassReason::Jobs, &self.account.id).await
    }

    /// Holds the account. Refuses once the customer has written again or a person has joined, so that it never acts on
    /// an outdated conversation.
    async fn write<'io>(&self, io: &'io mut Io<'_>) -> Result<(OpenTx<'io>, Thread)> {
        let Stage::Live(thread, job) = self.stage else { return Err(refusal("Nothing can be changed here.")) };
        let mut tx = io.write_for(job).await?;
        tx.lock(&self.account.id).await?;
        job.save(&mut tx, &()).await?;
        let thread = Thread::find(&mut tx, &self.account.id, &thread.id).await?;
        let is_latest = Standing::of(&mut tx, &thread.id).await?.is_some_and(|standing| standing.heard == job.position);
        if !is_latest || Stop::for_a_person(&mut tx, &thread).await?.is_some() {
            return Err(refusal("The conversation has moved on. Do nothing more."));
        }
        Ok((tx, thread))
    }

    /// For recording what a provider has already done, whatever has happened since.
    async fn write_after<'io>(&self, io: &'io mut Io<'_>, thread: &Thread) -> Result<(OpenTx<'io>, Thread)> {
        let mut tx = io.write_as(BypassReason::Jobs, &self.account.id).await?;
        tx.lock(&self.account.id).await?;
        let thread = Thread::find(&mut tx, &self.account.id, &thread.id).await?;
        Ok((tx, thread))
    }

    /// The server words what was done, in the transaction that does it, so the model cannot get it wrong or leave it out.
    async fn tell(&mut self, tx: &mut Tx, thread: &Thread, text: String) -> Result<Value> {
        voice::say(tx, thread, text.clone(), Vec::new()).await?.ok();
        Ok(self.told(text))
    }

    fn told(&mut self, text: String) -> Value {
        // A link admits whoever has it, and the model has no need of one.
        let words: Vec<_> =
            text.split_whitespace().map(|word| if word.contains("://") { "(link)" } else { word }).collect();
        let done = json!({ "done": true, "theCustomerWasSent": words.join(" "), "next": "Add one short sentence. Do not repeat it." });
        self.said.push(text);
        done
    }

    /// How often it has caused an event of this kind in the last day, for the account or for one contact.
    async fn count_today(&self, tx: &mut Tx, kind: fos_catalog::EventKind, contact: Option<&str>) -> Result<usize> {
        let query = sql!(
            "SELECT COUNT(*) FROM events WHERE account_id = $1 AND kind = $2 AND at > $3 AND source = $4",
            self.account.id,
            kind,
            tx.now() - DAY,
            ASSISTANT
        );
        tx.one(query.and(contact.map(|contact| sql!("contact_id = $1", contact)))).await
    }
}

fn refusal(message: &str) -> Error {
    Error::invalid("", message)
}

/// Models fill what is optional with nulls and empty texts.
fn read<T: DeserializeOwned>(arguments: &Value) -> Result<T> {
    let given = arguments.as_object().into_iter().flatten().filter(|(_, value)| !value.is_null() && *value != "");
    fos_core::action::parse(&given.map(|(name, value)| (name.clone(), value.clone())).collect())
}
