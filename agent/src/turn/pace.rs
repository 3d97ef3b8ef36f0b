//! The set-up does not depend on the model. A card that is due waits for it only briefly, and so does an answered one.

use std::time::Duration;

use fos_core::action::Action;
use fos_core::{Result, Time};
use fos_setup::modules::{InstallModule, SkipModule};
use serde_json::Value;

use super::Turn;
use crate::protocol::{CardKind, Choice};
use crate::state::{Answer, Input, State};

/// What the input of a turn asks of the model.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Asked {
    /// The person wrote something, or approved a step of what they had written.
    Something,
    /// At most a line of introduction.
    Nothing,
    /// As `Nothing`, and they have just declined what the model proposed.
    Declined,
}

pub(super) struct Pace {
    pub asked: Asked,
    pub card_wait: Duration,
    pub card_due: Time,
    /// When a card was answered or opened whose turn waits behind this one.
    pub followed_at: Option<Time>,
    /// The server drew a card while the model was writing.
    pub has_drawn: bool,
}

impl Pace {
    pub fn new(input: &Input, taken_at: Time, card_wait: Duration) -> Self {
        let asked = match input {
            Input::Said { .. } | Input::Answered { answer: Answer::Chose(Choice::Approve), .. } => Asked::Something,
            Input::Answered { card, .. } if card.card.kind == CardKind::Approval => Asked::Declined,
            _ => Asked::Nothing,
        };
        Self { asked, card_wait, card_due: taken_at + card_wait, followed_at: None, has_drawn: false }
    }

    /// Half the wait is left for the turn that follows.
    pub fn gives_way_at(&self) -> Option<Time> {
        self.followed_at.map(|at| at + self.card_wait / 2)
    }
}

impl State {
    /// When the person last used a card, if that was after the input at `position`.
    pub(super) fn followed_at(&self, position: i64) -> Option<Time> {
        self.last_card_input.filter(|(later, _)| *later > position).map(|(_, at)| at)
    }
}

impl Turn<'_> {
    /// The walk has a next step, and nothing is open.
    pub(super) fn owes_card(&self) -> bool {
        self.walk.walking
            && self.card.is_none()
            && self.scope.role().is_admin()
            && self.pace.followed_at.is_none()
            && !self.pace.has_drawn
    }

    /// The turn is only there to bring the next card.
    pub(super) fn only_walks(&self) -> bool {
        self.pace.asked != Asked::Something && self.owes_card()
    }

    pub(super) async fn look_for_later_input(&mut self) -> Result<()> {
        let state: State = self.chat.conversation.snapshot(self.app).await?.state;
        self.cancelled |= state.cancelled_through >= self.job.position;
        self.pace.followed_at = self.pace.followed_at.or(state.followed_at(self.job.position));
        Ok(())
    }

    /// Why a call that nobody asked for would keep the walk from its end.
    pub(super) fn leads_astray(&self, tool: &str, input: &Value) -> Option<&'static str> {
        let slug = input["slug"].as_str().unwrap_or_default();
        let is_behind = || self.is_live(slug) || self.walk.passed.contains(slug);
        match tool {
            _ if !self.only_walks() => None,
            _ if tool == SkipModule::SPEC.name => Some("The person did not ask to put a module off."),
            _ if tool == InstallModule::SPEC.name && is_behind() => Some("That module is dealt with. Go on to `next`."),
            // The card would wait for that model instead.
            _ if input["operation"] == "complete" => Some("The person did not ask for that."),
            _ => None,
        }
    }
}
