//! What is known to stop a connected module from doing its job.

use std::collections::BTreeSet;

use fos_catalog::Todo;
use fos_core::{App, english};
use serde::{Deserialize, Serialize};

use super::{Module, Status, receiving};

/// What an installation stores about its todos. The rest is worked out when the module is read.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub(crate) struct StoredTodo {
    /// By the last check that passed.
    pub found: Vec<Todo>,
    /// The codes that a person chose to live with.
    pub waived: BTreeSet<String>,
    /// The optional secrets that went with an earlier credential.
    pub dropped: BTreeSet<String>,
    /// A person left them for later, so they do not keep the chat as the home page.
    pub put_off: bool,
}

impl Module<'_> {
    pub const MISSING_ZONE: &'static str = "missing_zone";

    /// The open todos, and the waived ones. `lacking` is what it needs of other modules.
    pub(super) fn find_todo(&self, app: &App, lacking: Option<Todo>) -> (Vec<Todo>, Vec<Todo>) {
        if self.status != Status::Connected {
            return Default::default();
        }
        let (manifest, connection) = (self.manifest, self.connection());
        let mut all = connection.todo.found.clone();
        if let Some(connect) = manifest.connect.as_ref().filter(|_| connection.is_signed_in()) {
            for todo in all.iter_mut().filter(|todo| todo.field.is_some()) {
                (todo.field, todo.message) = (None, connect.refused.clone());
            }
        }
        all.extend(receiving::receiving_todo(app, self));
        // Where the provider lists nothing to choose from, the check has said so better.
        let explained = |todo: &Todo| todo.code == "missing_setting" && !connection.todo.found.is_empty();
        all.extend(manifest.config_todo(&self.config(), self.choices()).into_iter().filter(|todo| !explained(todo)));
        all.extend(self.zone_todo().into_iter().chain(lacking));
        let dropped =
            connection.todo.dropped.iter().filter(|name| !connection.has_field(name) && !connection.is_signed_in());
        for field in dropped.filter_map(|name| manifest.field(name)) {
            if all.iter().all(|todo| todo.field.as_ref() != Some(&field.name)) {
                let message = english!("belonged-to-the-previous-connection", label = field.label);
                let mut todo = Todo::new("missing_secret", message);
                (todo.field, todo.waiver) = (Some(field.name.clone()), Some(english!("i-do-without-it").to_owned()));
                all.push(todo);
            }
        }
        let (waived, open): (Vec<_>, Vec<_>) =
            all.into_iter().partition(|todo| connection.todo.waived.contains(&todo.code));
        let open = open.into_iter().map(|todo| self.as_seen(todo)).collect();
        (open, if self.is_shared() { Vec::new() } else { waived })
    }

    /// A client that is given a booking page or a follow-up has seen none of its settings.
    fn zone_todo(&self) -> Option<Todo> {
        let message = match (
            self.manifest.built_in(),
            self.manifest.setting("sendingHours").and(self.manifest.follow_up.as_ref()),
        ) {
            (Some(fos_catalog::BuiltIn::Booking), _) => {
                english!("enter-your-time-zone-and-check")
            }
            (_, Some(_)) => english!("enter-your-time-zone-so-that-nobody"),
            _ => return None,
        };
        let given = self.inheritance.as_ref()?.identity.as_ref().map(|identity| &identity.config);
        let is_chosen = [&self.own.config, &self.from_profile]
            .into_iter()
            .chain(given)
            .any(|config| config.contains_key("timeZone"));
        let mut todo = Todo::new(Self::MISSING_ZONE, message);
        todo.setting = Some("timeZone".to_owned());
        (self.is_shared() && !is_chosen).then_some(todo)
    }

    /// What only the agency can mend waits for it, and a client learns nothing of its provider account.
    fn as_seen(&self, todo: Todo) -> Todo {
        let setting = todo.setting.as_ref().and_then(|name| self.manifest.setting(name));
        if !self.is_lent_credential() && setting.is_none_or(|setting| self.may_set(setting)) {
            return todo;
        }
        let message = english!("your-agency-has-a-step", module = self.manifest.name);
        let mut hidden = Todo::new(todo.code, message);
        hidden.waiting = true;
        hidden
    }

    /// Connected, with nothing left to do.
    pub fn is_working(&self) -> bool {
        self.status == Status::Connected && self.todo.is_empty()
    }
}
