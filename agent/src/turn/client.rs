//! Setting a client up from the chat of the account above it. The same cards and steps serve, with that client in hand.

use std::sync::LazyLock;

use fos_core::account::Account;
use fos_core::action::{Row, Rows, Store};
use fos_core::identity::Caller;
use fos_core::{AccountId, Result, Scope, text, wording};
use fos_setup::accounts::ListAccounts;
use regex::Regex;
use serde_json::json;

use super::{Turn, unless_fatal};
use crate::protocol::{CardKind, Event};
use crate::state::Walk;
use crate::{progress, toolbox};

static SET_UP: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r"(?i)^(?:please )?set[ -]?up (.{3,120}?)[.!]?$").expect("the pattern is a literal"));

pub(super) struct Client {
    caller: Caller,
    pub scope: Scope,
}

impl Turn<'_> {
    /// The scope of the account in hand.
    pub(super) fn here(&self) -> &Scope {
        self.client.as_ref().map_or(&self.scope, |client| &client.scope)
    }

    pub(super) fn caller(&self) -> &Caller {
        self.client.as_ref().map_or(&self.chat.caller, |client| &client.caller)
    }

    pub(super) fn client_id(&self) -> Option<AccountId> {
        self.client.as_ref().map(|client| client.scope.account_id().clone())
    }

    /// Takes a client in hand or, with `None`, the conversation's own account. After a refusal nothing has changed.
    pub(super) async fn enter(&mut self, client: Option<&AccountId>) -> Result<Result<()>> {
        if self.client_id().as_ref() == client {
            return Ok(Ok(()));
        }
        let caller = self.chat.caller.for_account(&self.scope, client);
        let mut store = match unless_fatal(Store::open(self.app, &caller).await)? {
            Ok(store) => store,
            Err(refusal) => return Ok(Err(refusal)),
        };
        self.checklist = progress::read_in(self.app, &mut store, &self.chat.conversation).await?;
        self.put_walk_back();
        self.walk = match (client, &self.memory.client) {
            (None, _) => self.memory.walk.clone(),
            (Some(id), Some((last, walk))) if id == last => walk.clone(),
            (Some(_), _) => Walk::default(),
        };
        self.client = client.map(|_| Client { caller, scope: store.scope().clone() });
        Ok(Ok(()))
    }

    pub(super) fn put_walk_back(&mut self) {
        match self.client_id() {
            Some(id) => self.memory.client = Some((id, self.walk.clone())),
            None => self.memory.walk = self.walk.clone(),
        }
    }

    /// Takes in hand the account whose card is open, or else a client that has cards to come.
    pub(super) async fn settle(&mut self) -> Result<()> {
        self.put_walk_back();
        let client = match self.card.as_ref().filter(|open| open.card.kind != CardKind::Approval) {
            Some(open) => open.client(self.scope.account_id()),
            None => self.memory.client.as_ref().filter(|(_, walk)| walk.is_under_way()).map(|(id, _)| id),
        };
        if self.enter(client.cloned().as_ref()).await?.is_err() {
            self.enter(None).await??;
            self.memory.client = None;
        }
        Ok(())
    }

    /// Starts the walk of a client or, with `None`, of the conversation's own account. The other one ends.
    pub(super) async fn set_up(&mut self, client: Option<&AccountId>) -> Result<Result<()>> {
        if let Err(refusal) = self.enter(client).await? {
            return Ok(Err(refusal));
        }
        if client.is_some() {
            self.memory.walk.walking = false;
            let listed = self.checklist.modules.iter().filter(|module| module.status.counts());
            let rows =
                listed.map(|one| Row::new(&one.name, self.path(&format!("modules/{}", one.slug))).with(one.label()));
            let title = format!("{}: {}", self.here().account().name, self.checklist.count());
            self.emit(Event::Rows(Rows::new(title, rows, false, self.path("modules"))));
        }
        self.begin_walk().await?;
        Ok(Ok(()))
    }

    /// The clients that fit "Set up Bright Dental". With no model to ask which, part of a name will do.
    pub(super) async fn clients_to_set_up(&self, said: &str, by_part: bool) -> Result<Vec<Account>> {
        let may_set_up = self.scope.role().is_admin() && toolbox::has_clients(&self.scope);
        let said = crate::typed::as_command(said);
        let Some(name) = SET_UP.captures(&said).filter(|_| may_set_up).map(|found| text::fold(&found[1])) else {
            return Ok(Vec::new());
        };
        if self.app.catalog().modules().any(|module| module.slug == name || text::fold(&module.name) == name) {
            return Ok(Vec::new());
        }
        let input = json!({ "search": name, "limit": 20 });
        let page = self.app.call::<ListAccounts>(&self.chat.caller, self.as_person(), input).await?;
        let mut found: Vec<_> = page.accounts.into_iter().map(|row| row.account).collect();
        found.retain(|account| account.id != *self.scope.account_id());
        let is_exact = |account: &Account| text::fold(&account.name) == name;
        if !by_part || found.iter().any(is_exact) {
            found.retain(is_exact);
        }
        Ok(found)
    }

    /// Their dates tell namesakes apart.
    pub(super) fn ask_which(&mut self, clients: &[Account]) {
        let row =
            |one: &Account| Row::new(&one.name, format!("/a/{}/chat", one.id)).with(self.locale.time(one.created_at));
        let title = self.locale.say(&wording!("chat-which-client"));
        let rows = Rows::new(title, clients.iter().map(row), false, self.path("accounts"));
        self.emit_for(Event::Rows(rows), self.scope.account().into(), true);
    }
}
