//! Listing, reading, writing and deleting the knowledge.

use fos_core::account::{Account, Tier};
use fos_core::action::form::LONG_TEXT_FORMAT;
use fos_core::action::{Action, Authors, Call, Done, DrawRows, Exposure, Preview, Reader, Risk, Row, Rows, Spec};
use fos_core::{Access, Error, Result, Time, say, sql, text, wording};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::entry::{self, Entry, KnowledgeSource, LONGEST_TITLE};
use super::search::{self, Passage};

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct ListKnowledge {}

#[derive(Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Knowledge {
    pub knowledge: Vec<Entry>,
    /// The one whose pages are kept up to date.
    pub website: Option<Website>,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Website {
    pub url: String,
    pub read_at: Time,
    /// Why the last refresh failed.
    pub problem: Option<String>,
}

impl Knowledge {
    fn draw(self, reader: &Reader<'_>) -> Rows {
        let rows = self
            .knowledge
            .into_iter()
            .map(|entry| Row::new(entry.title, reader.path(&format!("knowledge/{}", entry.id))));
        Rows::new(reader.locale.say(&wording!("rows-knowledge")), rows, false, reader.path("knowledge"))
    }
}

impl Action for ListKnowledge {
    const SPEC: Spec = Spec::new(
        "listKnowledge",
        Access::Member,
        Risk::Read,
        "List the texts, files and web pages from which the assistant answers customers, with the agency's.",
    );
    const EXPOSURE: Exposure = Exposure::runs("List what the assistant knows", Authors::Others);
    const ROWS: Option<DrawRows<Knowledge>> = Some(Knowledge::draw);
    type Output = Knowledge;

    async fn run(self, call: &mut Call) -> Result<Knowledge> {
        let (tx, account) = (call.store.read().await?, call.scope.account());
        let website = tx.optional(sql!("SELECT * FROM websites WHERE account_id = $1", account.id)).await?;
        Ok(Knowledge { knowledge: Entry::all(tx, account, None).await?, website })
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct GetKnowledge {
    id: String,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct KnowledgeText {
    #[serde(flatten)]
    pub entry: Entry,
    pub text: String,
    /// What its page says now. acceptPrices takes it.
    pub held_text: Option<String>,
}

impl Action for GetKnowledge {
    const SPEC: Spec =
        Spec::new("getKnowledge", Access::Member, Risk::Read, "Read one text of the assistant's knowledge.");
    const EXPOSURE: Exposure = Exposure::runs("Read a text of the knowledge", Authors::Others);
    type Output = KnowledgeText;

    async fn run(self, call: &mut Call) -> Result<KnowledgeText> {
        let tx = call.store.read().await?;
        let entry = Entry::find(tx, call.scope.account(), &self.id).await?;
        let (text, held_text) = entry.texts(tx).await?;
        Ok(KnowledgeText { entry, text, held_text })
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct SaveKnowledge {
    /// Left out for a new one.
    id: Option<String>,
    title: String,
    /// Customers may be told any of it.
    #[schemars(extend("format" = LONG_TEXT_FORMAT))]
    text: String,
    /// An agency's clients' customers may then be told it too. For a new text it starts on.
    #[schemars(title = "My clients' assistants know this too")]
    for_clients: Option<bool>,
    /// For a new text of an agency's: only the clients on this blueprint get it.
    #[schemars(extend("format" = fos_core::action::form::ID_FORMAT))]
    blueprint_id: Option<String>,
}

/// Only an agency has clients to give a text to.
pub(super) fn reaches_clients(account: &Account, asked: Option<bool>, so_far: bool) -> bool {
    account.tier == Tier::Agency && asked.unwrap_or(so_far)
}

impl Action for SaveKnowledge {
    const SPEC: Spec = Spec::new(
        "saveKnowledge",
        Access::Admin,
        Risk::Write,
        "Add or change something that the assistant should know, such as parking, policies or an answer to a common question.",
    );
    const EXPOSURE: Exposure = Exposure::runs("Teach the assistant", Authors::Admins);
    type Output = Entry;

    async fn needs_approval(&self, call: &mut Call) -> Result<bool> {
        Ok(self.id.is_some()
            || self.blueprint_id.is_some()
            || reaches_clients(call.scope.account(), self.for_clients, true))
    }

    async fn preview(&self, call: &mut Call) -> Result<Preview> {
        let so_far = match &self.id {
            Some(id) => Entry::find_own(call.store.read().await?, call.scope.account(), id).await?.for_clients,
            None => self.blueprint_id.is_none(),
        };
        let is_shared = reaches_clients(call.scope.account(), self.for_clients, so_far);
        Ok(call
            .plain_preview()
            .await?
            .with(say!("take-care"), if is_shared { say!("all-your-clients-get-this-too") } else { "" }))
    }

    async fn run(self, call: &mut Call) -> Result<Entry> {
        let (title, text) = (text::line("title", &self.title, LONGEST_TITLE)?, entry::clean("text", &self.text)?);
        let (tx, account) = (call.store.write().await?, call.scope.account());
        let mut entry = match &self.id {
            Some(id) => Entry { title, ..Entry::find_own(tx, account, id).await? },
            None => Entry { for_clients: true, ..Entry::new(tx, title, KnowledgeSource::Written) },
        };
        if let Some(id) = self.blueprint_id.as_ref().filter(|_| self.id.is_none()) {
            entry.blueprint_id = Some(fos_setup::blueprints::Blueprint::find(tx, &account.id, id).await?.id);
        }
        entry.for_clients = reaches_clients(account, self.for_clients, entry.for_clients);
        if entry.source == KnowledgeSource::Website {
            entry.leave_out(tx, &account.id).await?;
            (entry.source, entry.url) = (KnowledgeSource::Written, None);
        }
        let entry = entry.store(tx, &account.id, &text).await?;
        call.audit(&entry.id);
        Ok(entry)
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct DeleteKnowledge {
    id: String,
}

impl Action for DeleteKnowledge {
    const SPEC: Spec = Spec::new(
        "deleteKnowledge",
        Access::Admin,
        Risk::Confirm,
        "Make the assistant forget one text, file or web page.",
    );
    const EXPOSURE: Exposure = Exposure::runs("Delete from the knowledge", Authors::Server);
    type Output = Done;

    async fn run(self, call: &mut Call) -> Result<Done> {
        let (tx, account) = (call.store.write().await?, call.scope.account());
        let entry = Entry::find_own(tx, account, &self.id).await?;
        entry.leave_out(tx, &account.id).await?;
        tx.execute(sql!("DELETE FROM knowledge WHERE id = $1", entry.id)).await?;
        call.audit(entry.id);
        Ok(Done {})
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct SearchKnowledge {
    query: String,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct FoundPassages {
    /// The best first.
    pub passages: Vec<Passage>,
}

impl Action for SearchKnowledge {
    const SPEC: Spec = Spec::new(
        "searchKnowledge",
        Access::Member,
        Risk::Read,
        "Find what the assistant's knowledge says about something.",
    );
    const EXPOSURE: Exposure = Exposure::runs("Search what the assistant knows", Authors::Others);
    type Output = FoundPassages;

    async fn run(self, call: &mut Call) -> Result<FoundPassages> {
        if self.query.chars().count() > 1000 {
            return Err(Error::invalid("query", say!("use-at-most-1000-characters-sentence")));
        }
        Ok(FoundPassages {
            passages: search::search(call.store.read().await?, call.scope.account(), &self.query).await?,
        })
    }
}
