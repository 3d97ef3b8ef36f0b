//! Hands what a linked person does in Slack to their conversation. The answers come by way of its log.

use fos_agent::Chat;
use fos_agent::protocol::ClientFrame;
use fos_core::action::Origin;
use fos_core::language::{Language, Locale};
use fos_core::{Error, Result, say};
use fos_setup::accounts::ListAccounts;
use fos_setup::slack::{SlackLink, UnlinkSlack};
use serde_json::{Value, json};

use super::api::Api;
use super::draw::{self, Control, Place, Post};

pub struct Person<'a> {
    pub api: &'a Api,
    pub link: &'a SlackLink,
    pub thread: Option<&'a str>,
}

impl Person<'_> {
    pub async fn wrote(&self, id: &str, text: &str) -> Result<()> {
        let done = async {
            if !self.obey(&text.to_lowercase()).await? {
                self.take(ClientFrame::Message { id: id.to_owned(), text: text.to_owned() }).await?;
            }
            Ok(())
        };
        self.tell_refusal(done.await, fos_agent::holds_secret(self.api.app.catalog(), text)).await
    }

    pub async fn clicked(&self, id: &str, click: &Value) -> Result<()> {
        let Some(control) = Control::of(&click["actions"][0]) else { return Ok(()) };
        self.tell_refusal(self.press(id.to_owned(), control, &click["state"]["values"]).await, false).await
    }

    /// For someone who has come with nothing to say.
    pub async fn show_standing(&self) -> Result<()> {
        let shown = async {
            let app = &self.api.app;
            let scope = app.authenticate(&self.link.caller(app, &self.link.active_id)?).await?;
            let place = Place { app, account: scope.account(), is_admin: scope.role().is_admin() };
            let chat = self.chat().await?;
            let post = match chat.today().await? {
                Some(today) => draw::rows(&place, &today),
                None => draw::checklist(&place, &chat.checklist().await?),
            };
            self.reply(post).await
        };
        self.tell_refusal(shown.await, false).await
    }

    /// The app may not read files, so it leads to the pages that do.
    pub async fn sent_file(&self) -> Result<()> {
        let shown = async {
            let app = &self.api.app;
            let scope = app.authenticate(&self.link.caller(app, &self.link.active_id)?).await?;
            Locale::of_person(app, &scope).adopt();
            let place = Place { app, account: scope.account(), is_admin: scope.role().is_admin() };
            self.reply(draw::importing(&place, say!("chat-file-in-slack"))).await
        };
        self.tell_refusal(shown.await, false).await
    }

    /// The two things that the browser has menus for. False if the text is neither.
    async fn obey(&self, text: &str) -> Result<bool> {
        let in_any = |words: fn() -> &'static str| Language::built_in().map(move |language| language.during(words));
        let named = in_any(|| say!("slack-switch-to")).find_map(|words| text.strip_prefix(words)?.strip_prefix(' '));
        let search = named.or(in_any(|| say!("slack-switch")).any(|words| words == text).then_some(""));
        let unlinks = in_any(|| say!("slack-unlink")).any(|words| words == text);
        if search.is_none() && !unlinks {
            return Ok(false);
        }
        let app = &self.api.app;
        let caller = self.link.caller(app, &self.link.top_id)?;
        Locale::of_person(app, &app.authenticate(&caller).await?).adopt();
        if unlinks {
            app.call::<UnlinkSlack>(&caller, Origin::Api, json!({ "id": self.link.id })).await?;
            self.reply(draw::notice(say!("this-slack-identity-no-longer"))).await?;
            return Ok(true);
        }
        let Some(search) = search else { return Ok(false) };
        let input = json!({ "search": search, "limit": draw::MOST_OPTIONS });
        let found = app.call::<ListAccounts>(&caller, Origin::Api, input).await?;
        match &found.accounts[..] {
            [] => return Ok(false),
            [only] => self.link.enter(app, &only.account.id).await?,
            _ => self.reply(draw::accounts(&found)).await?,
        }
        Ok(true)
    }

    async fn press(&self, id: String, control: Control, state: &Value) -> Result<()> {
        let app = &self.api.app;
        let frame = match control {
            Control::Enter { account } => {
                app.authenticate(&self.link.caller(app, &account)?).await?;
                return self.link.enter(app, &account).await;
            }
            Control::Open { account, .. } | Control::Try { account, .. } if account != self.link.active_id => {
                return Err(Error::conflict(say!("that-belongs-to-another-account")));
            }
            Control::Open { slug, .. } => ClientFrame::Open { id, slug: Some(slug) },
            Control::Try { slug, .. } => ClientFrame::Try { id, slug },
            Control::Choose { card_id, choice } => {
                ClientFrame::Submit { id, card_id, values: None, choice: Some(choice) }
            }
            Control::Submit { card_id } => {
                let card = self.chat().await?.open_card().await?.filter(|card| card.card_id == card_id);
                let values = card.map(|card| draw::values(&card, state)).transpose()?;
                ClientFrame::Submit { id, card_id, values, choice: None }
            }
        };
        self.take(frame).await
    }

    async fn take(&self, frame: ClientFrame) -> Result<()> {
        let chat = self.chat().await?;
        // Before the turn, whose end takes the sign down.
        self.api.show_busy(&self.link.channel, self.thread, true).await;
        let taken = chat.take(frame).await;
        if taken.is_err() {
            self.api.show_busy(&self.link.channel, self.thread, false).await;
        }
        taken
    }

    async fn chat(&self) -> Result<Chat> {
        Chat::open(&self.api.app, self.link.caller(&self.api.app, &self.link.active_id)?).await
    }

    async fn tell_refusal(&self, outcome: Result<()>, held_secret: bool) -> Result<()> {
        match outcome {
            Ok(()) | Err(Error::Internal(_)) => outcome,
            Err(refusal) if held_secret => self.reply(draw::notice(&format!("{refusal} {}", draw::delete_it()))).await,
            Err(refusal) => self.reply(draw::notice(&refusal.to_string())).await,
        }
    }

    async fn reply(&self, post: Post) -> Result<()> {
        self.api.post(&self.link.channel, self.thread, &post).await.map(drop)
    }
}
