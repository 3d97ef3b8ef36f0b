//! A turn runs as a job, so it outlives its socket and its node. It gathers its changes and saves them with a
//! checkpoint in one transaction; whatever a crash undoes is worked out again, and actions replay by their keys.

mod answers;
mod approval;
mod attempt;
mod business;
mod client;
mod connect;
mod context;
mod deploy;
mod guide;
mod handler;
mod handoff;
mod help;
mod listen;
mod model;
mod note;
mod offer;
mod pace;
mod pasted;
mod repair;
mod results;
mod todo;
mod tools;
mod trial;

use fos_core::action::{Action, Origin, Request};
use fos_core::conversation::{Snapshot, StoredEvent, Writer};
use fos_core::jobs::Job;
use fos_core::language::Locale;
use fos_core::signals::{Subscription, Topic};
use fos_core::{App, Error, Result, Scope};
use fos_setup::concierge_model;
use fos_setup::concierge_model::ConciergeModel;
use fos_setup::health::AlertKind;
use fos_setup::modules::Checklist;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use self::client::Client;
use self::context::{Context, RECENT_EVENTS};
pub use self::handler::{KIND, Turns};
use self::offer::Offers;
use self::pace::Pace;
use self::results::Listed;
use self::tools::Calls;
use crate::alerts::Told;
use crate::protocol::{CardKind, CardOutcome, Event, Marked, Message, Named, Speaker, ToolOutcome};
use crate::state::{self, Input, Memory, OpenCard, Pasted, Purpose, State, Walk};
use crate::{Chat, View, progress, toolbox};

const MOST_REMEMBERED: usize = 20;

/// What a turn does next. Stored as the job's checkpoint.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Phase {
    /// Call the model, or go on without one. `said` is what the person typed.
    Ask {
        said: Option<String>,
        step: u32,
    },
    /// Run the tools that the model called.
    Act {
        calls: Calls,
        step: u32,
    },
    /// Draw the next step of a walk, if nothing is open.
    Steer {
        introduce: bool,
    },
    End,
}

impl Phase {
    const GO_ON: Self = Self::Ask { said: None, step: 0 };
}

enum Change {
    Event(Box<Marked>),
    Open(Box<OpenCard>),
    Close { card_id: String, outcome: CardOutcome },
    Progress(Checklist),
}

struct Turn<'a> {
    chat: &'a Chat,
    app: &'a App,
    job: &'a Job,
    offers: &'a Offers,
    /// In the conversation's own account.
    scope: Scope,
    locale: Locale,
    view: View,
    memory: Memory,
    /// Set while the turn works on a client's set-up. `walk` and `checklist` are then that client's.
    client: Option<Client>,
    walk: Walk,
    /// The lists of the model's last calls, which are drawn if it calls nothing more.
    listed: Vec<Listed>,
    alerted: Told,
    /// The open card, as this turn has left it.
    card: Option<OpenCard>,
    checklist: Checklist,
    context: Option<Context>,
    /// The end of the log, as far as this turn has seen it, and its last events unless the turn has added any.
    last_seq: i64,
    recent: Option<Vec<StoredEvent>>,
    /// Until something may have changed which model there is.
    model: Option<ConciergeModel>,
    cancels: Subscription,
    cancelled: bool,
    pace: Pace,
    pasted: Option<Pasted>,
    changes: Vec<Change>,
    /// Model tokens since the last save.
    uncharged: u64,
}

impl<'a> Turn<'a> {
    async fn begin(
        chat: &'a Chat,
        job: &'a Job,
        offers: &'a Offers,
        mut pace: Pace,
        pasted: Option<Pasted>,
        view: View,
        is_typed: bool,
    ) -> Result<Self> {
        let app = &chat.app;
        let cancels = app.signals().subscribe(vec![Topic::Cancel(chat.conversation.id().clone())]);
        // All that a turn starts from is read in one transaction.
        let (conversation, mut store) = (&chat.conversation, chat.store().await?);
        let (scope, checklist) = (store.scope().clone(), progress::read_in(app, &mut store, conversation).await?);
        let tx = store.read().await?;
        let Snapshot { state, last_seq, .. } = conversation.snapshot_in::<State>(tx).await?;
        let locale = Locale::of_person(app, &scope);
        let (mut context, mut recent, mut model) = (None, None, None);
        // An answer to a card may need no model, or may connect one.
        if is_typed {
            let stored = conversation.model_context_in(tx).await?;
            if stored.is_empty() {
                recent = Some(conversation.events_in(tx, last_seq - RECENT_EVENTS, last_seq, usize::MAX).await?);
            }
            context = Some(Context::of(&stored, offers.to(app, &scope)));
            model = Some(ConciergeModel::load(&mut store).await?);
        }
        drop(store);
        pace.followed_at = state.followed_at(job.position);
        let State { card, memory, alerted, cancelled_through, progress: shown, .. } = state;
        let is_news = progress::digest(app, &checklist)? != shown;
        Ok(Self {
            changes: Vec::from_iter(is_news.then(|| Change::Progress(checklist.clone()))),
            cancelled: cancelled_through >= job.position,
            context,
            recent,
            last_seq,
            model,
            uncharged: 0,
            chat,
            app,
            job,
            offers,
            scope,
            locale,
            view,
            client: None,
            walk: memory.walk.clone(),
            listed: Vec::new(),
            memory,
            alerted,
            card,
            checklist,
            cancels,
            pace,
            pasted,
        })
    }

    async fn run(mut self, input: Input, end: Event) -> Result<()> {
        let outcome = self.play(input, end).await;
        // What a failed turn spent counts too.
        if self.uncharged > 0 {
            let mut writer: Writer<State> = self.chat.conversation.write(self.app).await?;
            concierge_model::spend(writer.tx(), self.scope.account(), self.uncharged).await?;
            writer.commit().await?;
        }
        outcome
    }

    async fn play(&mut self, input: Input, end: Event) -> Result<()> {
        if self.job.attempt > 1 {
            // A surface may still show part of a reply that died with its node.
            self.chat.stream(None);
        }
        let mut phase = match self.job.checkpoint()? {
            Some(phase) => phase,
            None => self.answer(input).await?,
        };
        loop {
            if !matches!(phase, Phase::End) {
                self.settle().await?;
            }
            phase = match phase {
                Phase::Ask { said, step } => self.ask(said, step).await?,
                Phase::Act { calls, step } => self.act(calls, step).await?,
                Phase::Steer { introduce } => self.steer(introduce).await?,
                Phase::End => break,
            };
        }
        self.emit(end);
        self.save(None).await
    }

    /// Stores everything since the last save. With no phase to go on from, the turn is over.
    async fn save(&mut self, next: Option<&Phase>) -> Result<()> {
        let mut writer: Writer<State> = self.chat.conversation.write(self.app).await?;
        writer.advance_turn(self.job, next).await?;
        for change in std::mem::take(&mut self.changes) {
            match change {
                Change::Event(event) => {
                    // The person is told here how the module stands, so the end of its link or its failure would be no news.
                    if let Event::Tool { slug: Some(slug), outcome, .. } = &event.event
                        && event.account.as_ref().is_none_or(|account| account.id == *self.scope.account_id())
                    {
                        writer.state.awaited.remove(slug);
                        if *outcome == ToolOutcome::Ok {
                            writer.state.alerted.retain(|told, (kind, _)| told != slug || *kind != AlertKind::Failing);
                        }
                    }
                    writer.append(&event).await?;
                }
                Change::Open(card) => state::open_card(&mut writer, *card).await?,
                Change::Close { card_id, outcome } => {
                    if writer.state.card.as_ref().is_some_and(|open| open.card.card_id == card_id) {
                        state::close_card(&mut writer, outcome, None).await?;
                    }
                }
                Change::Progress(checklist) => progress::record(self.app, &mut writer, &checklist).await?,
            }
        }
        if let Some(context) = &mut self.context {
            context.save(&mut writer).await?;
        }
        if self.uncharged > 0 {
            concierge_model::spend(writer.tx(), self.scope.account(), self.uncharged).await?;
            if next.is_some() && concierge_model::is_spent(writer.tx(), self.scope.account()).await? {
                self.model = None;
            }
        }
        (self.last_seq, self.recent) = (writer.last_seq(), None);
        self.put_walk_back();
        writer.state.memory = self.memory.clone();
        self.cancelled |= writer.state.cancelled_through >= self.job.position;
        writer.commit().await?;
        self.uncharged = 0;
        Ok(())
    }

    /// Runs an action. `key` tells it from the others of this turn, so that it is done once however often the turn is.
    async fn dispatch(&self, action: &str, input: &Value, origin: Origin, key: &str) -> Result<Result<Value>> {
        let key = format!("{} {key}", self.job.id);
        unless_fatal(
            self.app.dispatch(self.caller(), Request { action, input, origin, idempotency_key: Some(&key) }).await,
        )
    }

    /// Runs an action with what the person entered or chose.
    async fn perform<A: Action>(&self, input: Value, key: &str) -> Result<Result<A::Output>> {
        match self.dispatch(A::SPEC.name, &input, self.as_person(), key).await? {
            Ok(output) => Ok(Ok(serde_json::from_value(output)?)),
            Err(refusal) => Ok(Err(refusal)),
        }
    }

    fn as_person(&self) -> Origin {
        Origin::Card(self.chat.conversation.id().clone())
    }

    async fn reread_checklist(&mut self) -> Result<()> {
        self.model = None;
        self.checklist = progress::read(self.app, self.caller(), &self.chat.conversation).await?;
        self.changes.extend(self.client.is_none().then(|| Change::Progress(self.checklist.clone())));
        Ok(())
    }

    fn emit(&mut self, event: Event) {
        self.emit_for(event, Named::from(self.here().account()), false);
    }

    /// An outcome names `account`, where this chat can act for several.
    fn emit_for(&mut self, mut event: Event, account: Named, untrusted: bool) {
        let is_for_client = account.id != *self.scope.account_id();
        let mut named = None;
        if let Event::Tool { text: Some(text), trial, .. } = &mut event {
            if is_for_client {
                (*text, *trial) = (format!("{}: {text}", account.name), None);
            }
            named = Some(account).filter(|_| toolbox::has_clients(&self.scope));
        }
        let has_words = matches!(event, Event::Message(_) | Event::Rows(_) | Event::Tool { text: Some(_), .. });
        let untrusted = has_words && (untrusted || is_for_client || self.memory.exposed);
        self.changes.push(Change::Event(Box::new(Marked { event, untrusted, account: named })));
    }

    fn say(&mut self, markdown: impl Into<String>) {
        self.emit(Event::Message(Message::new(Speaker::Assistant, markdown)));
    }

    fn notice(&mut self, text: impl Into<String>) {
        self.emit(Event::Message(Message::new(Speaker::Notice, text)));
    }

    /// Keeps a sentence for the model's next state note.
    fn remember(&mut self, sentence: String) {
        let happened = &mut self.memory.happened;
        happened.push(match &self.client {
            Some(client) => format!("For {}: {sentence}", client.scope.account_id()),
            None => sentence,
        });
        happened.drain(..happened.len().saturating_sub(MOST_REMEMBERED));
    }

    fn open(&mut self, mut card: OpenCard) {
        let is_named = card.card.account.is_some() || card.card.kind == CardKind::Approval;
        if !is_named && toolbox::has_clients(&self.scope) && !matches!(card.purpose, Purpose::Welcome) {
            let account = self.here().account();
            if self.client.is_some() {
                card.card.title = format!("{}: {}", account.name, card.card.title);
            }
            (card.card.account, card.card.for_client) = (Some(account.into()), self.client.is_some());
        }
        self.card = Some(card.clone());
        self.changes.push(Change::Open(Box::new(card)));
    }

    fn close(&mut self, outcome: CardOutcome) {
        if let Some(open) = self.card.take() {
            self.changes.push(Change::Close { card_id: open.card.card_id, outcome });
        }
    }

    fn path(&self, page: &str) -> String {
        format!("/a/{}/{page}", self.here().account_id())
    }
}

/// The outer error ends the turn. Any other refusal is an answer to show.
fn unless_fatal<T>(outcome: Result<T>) -> Result<Result<T>> {
    match outcome {
        Err(fatal @ (Error::Internal(_) | Error::Unauthenticated(_) | Error::Suspended)) => Err(fatal),
        outcome => Ok(outcome),
    }
}
