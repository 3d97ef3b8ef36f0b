//! The rules of deployment for one module, written again as plainly as possible and with none of the product's code.

use std::collections::BTreeSet;

pub const CLIENTS: usize = 3;
pub const BLUEPRINTS: usize = 2;
pub const DEFAULT_MODEL: &str = "claude-sonnet-5-5";

#[derive(Clone, Debug)]
pub enum Step {
    Deploy(Option<Rule>, bool),
    Undo,
    AgencyConnects(&'static str),
    AgencyUninstalls,
    AgencyChooses(&'static str),
    AgencyEntitled(bool),
    Entitled(usize, bool),
    Suspended(usize, bool),
    Connects(usize),
    Uninstalls(usize),
    Overrides(usize, &'static str),
    Resets(usize),
    /// Puts a client on a blueprint, or on none.
    Moves(usize, Option<usize>),
    UndoMove,
    BlueprintChooses(usize, Option<&'static str>),
}

#[derive(Clone, Debug)]
pub struct Rule {
    pub all: bool,
    /// Those left out of all, or else those selected.
    pub named: BTreeSet<usize>,
    pub shared: bool,
    pub customize: bool,
    /// The one client that may customise all the same.
    pub customizer: Option<usize>,
}

#[derive(Clone, Default)]
pub struct Client {
    pub entitled: bool,
    /// The depth of the deployment that entitled it.
    entitled_by: Option<usize>,
    pub suspended: bool,
    own_key: bool,
    blueprint: Option<usize>,
    choice: Option<&'static str>,
}

#[derive(Clone, Default)]
pub struct Model {
    blueprints: [Option<&'static str>; BLUEPRINTS],
    /// Each with its client, and the blueprint that it left.
    moves: Vec<(usize, Option<usize>)>,
    agency_locked: bool,
    pub agency_key: Option<&'static str>,
    agency_choice: Option<&'static str>,
    /// The deployments that can be undone; the last is in force.
    history: Vec<Option<Rule>>,
    pub clients: [Client; CLIENTS],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Key {
    Locked,
    Missing,
    Own,
    Agencys,
}

impl Model {
    fn rule_for(&self, client: usize) -> Option<&Rule> {
        let rule = self.history.last()?.as_ref()?;
        let is_entitled = !self.agency_locked && self.clients[client].entitled;
        let applies = is_entitled && rule.all != rule.named.contains(&client);
        Some(rule).filter(|rule| applies && !(rule.shared && self.clients[client].own_key))
    }

    pub fn key(&self, client: usize) -> Key {
        match &self.clients[client] {
            Client { entitled, .. } if !entitled || self.agency_locked => Key::Locked,
            Client { own_key: true, .. } => Key::Own,
            _ if self.rule_for(client).is_some_and(|rule| rule.shared) => Key::Agencys,
            _ => Key::Missing,
        }
    }

    fn inherited_model(&self, client: usize) -> &'static str {
        self.blueprints_choice(client).or(self.rule_for(client).and(self.agency_choice)).unwrap_or(DEFAULT_MODEL)
    }

    pub fn blueprints_choice(&self, client: usize) -> Option<&'static str> {
        self.blueprints[self.clients[client].blueprint?].filter(|_| self.key(client) != Key::Locked)
    }

    fn may_customize(&self, client: usize) -> bool {
        self.rule_for(client).is_none_or(|rule| rule.customize || rule.customizer == Some(client))
    }

    pub fn model(&self, client: usize) -> &'static str {
        self.clients[client].choice.filter(|_| self.may_customize(client)).unwrap_or(self.inherited_model(client))
    }

    /// Takes the step, or returns false if it must be refused.
    pub fn take(&mut self, step: &Step) -> bool {
        let mut next = self.clone();
        let allowed = next.attempt(step);
        if allowed {
            *self = next;
        }
        allowed
    }

    fn attempt(&mut self, step: &Step) -> bool {
        let open = !self.agency_locked;
        match *step {
            Step::Deploy(ref rule, entitle) => {
                self.history.push(rule.clone());
                for (index, client) in self.clients.iter_mut().enumerate().filter(|(_, client)| !client.entitled) {
                    if entitle && rule.as_ref().is_some_and(|rule| rule.all != rule.named.contains(&index)) {
                        (client.entitled, client.entitled_by) = (true, Some(self.history.len()));
                    }
                }
                open && (self.agency_key.is_some() || !rule.as_ref().is_some_and(|rule| rule.shared))
            }
            Step::Undo => {
                for client in self.clients.iter_mut().filter(|client| client.entitled_by == Some(self.history.len())) {
                    (client.entitled, client.entitled_by) = (false, None);
                }
                open && self.history.pop().is_some()
            }
            Step::AgencyConnects(key) => {
                self.agency_key = Some(key);
                open
            }
            Step::AgencyUninstalls => {
                (self.history, self.agency_choice) = (Vec::new(), None);
                self.clients.iter_mut().for_each(|client| client.entitled_by = None);
                self.agency_key.take().is_some()
            }
            Step::AgencyChooses(model) => {
                self.agency_choice = Some(model);
                open
            }
            Step::AgencyEntitled(entitled) => {
                self.agency_locked = !entitled;
                true
            }
            Step::Entitled(client, entitled) => {
                let client = &mut self.clients[client];
                let was = std::mem::replace(&mut client.entitled, entitled);
                client.entitled_by = client.entitled_by.filter(|_| entitled);
                open || was || !entitled
            }
            Step::Moves(client, to) => {
                let from = std::mem::replace(&mut self.clients[client].blueprint, to);
                self.moves.extend((from != to).then_some((client, from)));
                true
            }
            Step::UndoMove => self.moves.pop().map(|(client, from)| self.clients[client].blueprint = from).is_some(),
            Step::BlueprintChooses(blueprint, model) => {
                self.blueprints[blueprint] = model;
                true
            }
            Step::Suspended(client, suspended) => {
                self.clients[client].suspended = suspended;
                true
            }
            Step::Connects(client) | Step::Uninstalls(client) | Step::Overrides(client, _) | Step::Resets(client) => {
                !self.clients[client].suspended && self.attempt_as_client(client, step)
            }
        }
    }

    fn attempt_as_client(&mut self, index: usize, step: &Step) -> bool {
        let (key, may_customize) = (self.key(index), self.may_customize(index));
        let inherits = self.rule_for(index).is_some() || self.blueprints_choice(index).is_some();
        let (now, inherited) = (self.model(index), self.inherited_model(index));
        let client = &mut self.clients[index];
        let has_settings = key == Key::Own || inherits;
        match *step {
            Step::Connects(_) => {
                client.own_key = true;
                key != Key::Locked && (key != Key::Agencys || may_customize)
            }
            Step::Uninstalls(_) => {
                client.choice = None;
                std::mem::take(&mut client.own_key)
            }
            Step::Overrides(_, model) if model == now => has_settings,
            Step::Overrides(_, model) => {
                client.choice = Some(model).filter(|_| !inherits || model != inherited);
                has_settings && may_customize
            }
            _ => {
                client.choice = None;
                has_settings
            }
        }
    }
}
