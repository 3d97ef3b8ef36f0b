use std::collections::BTreeMap;

use fos_catalog::{Cause, Todo};
use fos_core::account::AccountStatus;
use fos_core::action::{Action, Authors, Call, DrawRows, Exposure, Reader, Risk, Row, Rows, Spec};
use fos_core::{Access, AccountId, Result, paging, sql, wording};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::admins::{Admins, Invitation};
use super::selection::{Filter, Selection};
use crate::state::Paying;
use crate::state::{AccountModules, Flag, Module, Source, Status, Tally, module_state};

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct ListFleet {
    /// `not_finished` finds the clients with a module that they need and that is not working.
    filter: Option<Filter>,
    /// Only this module, and the clients that have it.
    slug: Option<String>,
    /// Part of a client's name.
    search: Option<String>,
    status: Option<AccountStatus>,
    paying: Option<Paying>,
    /// Only this client.
    account_id: Option<AccountId>,
    cursor: Option<String>,
    /// From 1 to 500; 50 if left out.
    limit: Option<usize>,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Fleet {
    /// The modules that appear in `clients`.
    pub modules: Vec<Column>,
    pub clients: Vec<FleetRow>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub next_cursor: Option<String>,
}

#[derive(Serialize, Deserialize, JsonSchema)]
pub struct Column {
    pub slug: String,
    pub name: String,
}

#[derive(Serialize, Deserialize, JsonSchema)]
pub struct FleetRow {
    pub id: AccountId,
    pub name: String,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub suspended: bool,
    pub invitation: Invitation,
    /// Its first admin's address, or the one to invite. Only admins are given it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub email: Option<String>,
    #[serde(default, rename = "planName", skip_serializing_if = "Option::is_none")]
    pub plan_name: Option<String>,
    /// Left out where nothing was bought, and for a member.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub paying: Option<Paying>,
    #[serde(default, rename = "blueprintName", skip_serializing_if = "Option::is_none")]
    pub blueprint_name: Option<String>,
    #[serde(flatten)]
    pub tally: Tally,
    /// By slug, less those that are locked.
    pub modules: BTreeMap<String, Cell>,
}

#[derive(Serialize, Deserialize, JsonSchema)]
pub struct Cell {
    pub status: Status,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cause: Option<Cause>,
    /// Whose key is used, if there is one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub source: Option<Source>,
    /// What is worth knowing of a live module, such as that it is in test mode.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub flags: Vec<Flag>,
    /// What stops a connected module from doing its job.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub todo: Vec<Todo>,
}

impl Cell {
    fn of(module: &Module<'_>) -> Self {
        let (connection, source) = (module.connection(), if module.is_shared() { Source::Shared } else { Source::Own });
        Self {
            status: module.status,
            cause: connection.cause.filter(|_| module.status.counts()),
            source: connection.has_values().then_some(source),
            flags: module.flags.clone(),
            todo: module.todo.iter().map(Todo::translated).collect(),
        }
    }

    pub fn is_unfinished(&self) -> bool {
        self.status.counts() && self.status != Status::Connected || !self.todo.is_empty()
    }

    pub fn label(&self) -> &'static str {
        module_state::label(self.status, &self.todo)
    }
}

impl Fleet {
    fn draw(self, reader: &Reader<'_>) -> Rows {
        let rows = self.clients.into_iter().map(|client| {
            let left = self.modules.iter().filter_map(|module| {
                let cell = client.modules.get(&module.slug).filter(|cell| cell.is_unfinished())?;
                Some(format!("{}: {}", module.name, cell.label()))
            });
            let row = Row::new(&client.name, format!("/a/{}/modules", client.id));
            left.take(3).fold(row.with(reader.locale.say(&client.tally.wording())), Row::with)
        });
        let title = reader.locale.say(&wording!("rows-clients"));
        Rows::new(title, rows, self.next_cursor.is_some(), reader.path("accounts"))
    }
}

impl Action for ListFleet {
    const SPEC: Spec = Spec::new(
        "listFleet",
        Access::Member,
        Risk::Read,
        "An agency's clients by name, with each one's modules and invitation. It answers who is failing or not live yet.",
    );
    const EXPOSURE: Exposure = Exposure::runs("See how clients' set-up stands", Authors::Server);
    const ROWS: Option<DrawRows<Fleet>> = Some(Fleet::draw);
    type Output = Fleet;

    async fn run(self, call: &mut Call) -> Result<Fleet> {
        let (size, tx) = (paging::size(self.limit)?, call.store.read().await?);
        let selection = Selection {
            filter: self.filter,
            slug: self.slug,
            search: self.search,
            status: self.status,
            paying: self.paying,
        };
        let mut next_cursor = self.cursor;
        // The query may give clients that turn out not to match, and an empty page would read as "nobody".
        let (accounts, account_modules) = loop {
            let rest = sql!("1 = 1")
                .and(self.account_id.as_ref().map(|id| sql!("a.id = $1", id)))
                .and(next_cursor.as_deref().map(paging::after_account).transpose()?);
            let mut accounts = selection.clients(tx, &call.scope, Some(rest), size + 1).await?;
            next_cursor = paging::cut(&mut accounts, size, paging::account_cursor);
            let account_modules = AccountModules::load(tx, &accounts).await?;
            accounts.retain(|client| selection.admits(tx, &account_modules, client));
            if !accounts.is_empty() || next_cursor.is_none() {
                break (accounts, account_modules);
            }
        };
        let mut admins = Admins::of(tx, &accounts).await?;
        let ids = || accounts.iter().map(|account| &account.id);
        let mut plans = crate::plans::of_accounts(tx, ids().collect()).await?;
        let paying = Paying::of(tx, ids().filter(|_| call.scope.role().is_admin()).collect()).await?;

        let mut manifests: Vec<_> = call.app.catalog().modules().filter(|one| selection.is_about(&one.slug)).collect();
        manifests.sort_by_key(|manifest| manifest.category);
        // The model pays for every word, so it gets the tally and what is left to do, unless it names a module.
        let is_brief = call.origin.is_model() && selection.slug.is_none();
        let mut clients = Vec::new();
        for client in accounts {
            let held = manifests.iter().filter(|manifest| account_modules.status(&client, manifest) != Status::Locked);
            let cells =
                held.map(|manifest| (manifest.slug.clone(), Cell::of(&account_modules.module(&client, manifest))));
            let modules = cells.filter(|(_, cell)| !is_brief || cell.is_unfinished()).collect();
            let Admins { invitation, emails } = admins.remove(&client.id).unwrap_or_default();
            clients.push(FleetRow {
                suspended: client.status == AccountStatus::Suspended,
                invitation,
                email: emails.into_iter().next().filter(|_| call.scope.role().is_admin() && !is_brief),
                plan_name: plans.remove(&client.id).map(|(_, name)| name).filter(|_| !is_brief),
                paying: paying.get(&client.id).copied().filter(|_| !is_brief),
                blueprint_name: account_modules.blueprint(&client).filter(|_| !is_brief).map(|it| it.name.clone()),
                tally: account_modules.tally(&client),
                modules,
                id: client.id,
                name: client.name,
            });
        }
        manifests.retain(|manifest| clients.iter().any(|client| client.modules.contains_key(&manifest.slug)));
        let modules = manifests.iter().map(|one| Column { slug: one.slug.clone(), name: one.label() }).collect();
        Ok(Fleet { modules, clients, next_cursor })
    }
}
