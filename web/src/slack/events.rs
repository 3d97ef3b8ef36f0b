//! What arrives from Slack, by either transport: who it is from, and what they did.

use std::sync::Arc;

use fos_core::language::Locale;
use fos_core::{AccountId, App, Result, say};
use fos_setup::hooks::Consumer;
use fos_setup::slack::{Identity, SlackLink, Workspace};
use serde_json::{Value, json};

use super::api::{Api, Pauses};
use super::person::Person;
use super::typed::as_typed;
use super::{FRAME_PREFIX, draw};

/// The subtypes that still hold a person's new text.
const SPOKEN: [&str; 3] = ["file_share", "thread_broadcast", "me_message"];

pub struct Events(pub Pauses);

#[async_trait::async_trait]
impl Consumer for Events {
    async fn consume(&self, app: &App, owner: &AccountId, content: &Value) -> Result<()> {
        let Some(workspace) = Workspace::find(app, owner).await? else { return Ok(()) };
        let api = Api { app: app.clone(), workspace: Arc::new(workspace), pauses: self.0.clone() };
        let paths = ["/authorizations/0/team_id", "/team_id", "/team/id", "/user/team_id"];
        let Some(team) = paths.iter().find_map(|path| id_at(content, path)) else { return Ok(()) };
        let event = &content["event"];
        let lost_its_bot = event["type"] == "tokens_revoked" && event["tokens"]["bot"][0].is_string();
        if event["type"] == "app_uninstalled" || lost_its_bot {
            SlackLink::end_all(app, owner, team).await?;
            return api.workspace.doubt(app).await;
        }
        match read(content).filter(|_| api.workspace.is_live) {
            Some(heard) => Box::pin(answer(&api, team, heard)).await,
            None => Ok(()),
        }
    }
}

struct Heard<'a> {
    user: &'a str,
    channel: &'a str,
    thread: Option<&'a str>,
    /// The same for every copy of one message or click.
    frame_id: String,
    act: Act<'a>,
    has_file: bool,
}

enum Act<'a> {
    Wrote(String),
    /// In a channel, where others read along.
    Mentioned(String),
    Clicked(&'a Value),
    /// Opened the app's messages, or a new thread in the assistant pane.
    Arrived,
}

/// Ids are stored and sent back, so only what looks like one is taken.
fn id_at<'a>(value: &'a Value, path: &str) -> Option<&'a str> {
    let is_id = |id: &&str| (1..=80).contains(&id.len()) && id.bytes().all(|c| c.is_ascii_alphanumeric() || c == b'.');
    value.pointer(path)?.as_str().filter(is_id)
}

fn read(content: &Value) -> Option<Heard<'_>> {
    if content["type"] == "block_actions" {
        let thread = id_at(content, "/message/thread_ts").or(id_at(content, "/container/thread_ts"));
        return Some(Heard {
            user: id_at(content, "/user/id")?,
            channel: id_at(content, "/channel/id").or(id_at(content, "/container/channel_id"))?,
            thread,
            frame_id: frame_id(id_at(content, "/trigger_id")?, thread),
            act: Act::Clicked(content),
            has_file: false,
        });
    }
    let (event, bot) = (&content["event"], id_at(content, "/authorizations/0/user_id").unwrap_or_default());
    let is_spoken = event["subtype"].as_str().is_none_or(|subtype| SPOKEN.contains(&subtype));
    if !is_spoken || !event["bot_id"].is_null() || !event["edited"].is_null() || event["user"] == bot {
        return None;
    }
    let text = || as_typed(event["text"].as_str().unwrap_or_default(), bot);
    let (act, about) = match event["type"].as_str()? {
        "message" if event["channel_type"] == "im" => (Act::Wrote(text()), event),
        "app_mention" => (Act::Mentioned(text()), event),
        "app_home_opened" if event["tab"] == "messages" => (Act::Arrived, event),
        "assistant_thread_started" => (Act::Arrived, &event["assistant_thread"]),
        _ => return None,
    };
    let channel = id_at(about, "/channel").or(id_at(about, "/channel_id"))?;
    let ts = id_at(about, "/ts");
    // A top-level message starts a thread, which is what Slack shows as a session.
    let thread = id_at(about, "/thread_ts").or(ts.filter(|_| matches!(act, Act::Wrote(_))));
    let frame_id =
        frame_id(&format!("{channel}.{}", ts.unwrap_or_default()), thread.filter(|_| matches!(act, Act::Wrote(_))));
    let (user, has_file) = (id_at(about, "/user").or(id_at(about, "/user_id"))?, event["subtype"] == "file_share");
    Some(Heard { user, channel, thread, frame_id, act, has_file })
}

/// It ends with the thread whose busy sign the end of its turn takes down.
fn frame_id(id: &str, thread: Option<&str>) -> String {
    format!("{FRAME_PREFIX}{id}{}", thread.map(|thread| format!("@{thread}")).unwrap_or_default())
}

async fn answer(api: &Api, team: &str, heard: Heard<'_>) -> Result<()> {
    let Some(link) = SlackLink::find(&api.app, &api.workspace.owner, team, heard.user).await? else {
        return offer_link(api, team, &heard).await;
    };
    let thread = match heard.act {
        Act::Mentioned(_) => None,
        Act::Arrived if heard.thread.is_none() => return Ok(()),
        _ => heard.thread,
    };
    link.move_to_thread(&api.app, thread).await?;
    let person = Person { api, link: &link, thread };
    // A socket hears many people, so each event starts in English again, until the chat knows who it is.
    let answer = async {
        if heard.has_file {
            person.sent_file().await?;
        }
        match &heard.act {
            Act::Wrote(text) if text.is_empty() && heard.has_file => Ok(()),
            Act::Wrote(text) => person.wrote(&heard.frame_id, text).await,
            Act::Clicked(click) => person.clicked(&heard.frame_id, click).await,
            Act::Arrived => person.show_standing().await,
            Act::Mentioned(text) => {
                point_to_messages(api, &heard).await;
                if text.is_empty() { person.show_standing().await } else { person.wrote(&heard.frame_id, text).await }
            }
        }
    };
    Locale::english().scope(answer).await
}

/// Nothing that an unknown person wrote is kept.
async fn offer_link(api: &Api, team: &str, heard: &Heard<'_>) -> Result<()> {
    let text = match &heard.act {
        Act::Wrote(text) | Act::Mentioned(text) => text.as_str(),
        Act::Arrived if heard.thread.is_some() || !api.workspace.has_open_offer(&api.app, heard.user).await? => "",
        Act::Clicked(click) if !draw::is_inert(&click["actions"][0]) => "",
        _ => return Ok(()),
    };
    // One socket carries the events of every workspace that has installed the app.
    let ours = api.call("auth.test", json!({})).await?.unwrap_or_default();
    if ours["team_id"] != team {
        return Ok(());
    }
    let opened = match heard.act {
        Act::Wrote(_) => json!({ "channel": { "id": heard.channel } }),
        _ => api.call("conversations.open", json!({ "users": heard.user })).await?.unwrap_or_default(),
    };
    let Some(channel) = id_at(&opened, "/channel/id") else { return Ok(()) };
    // The link does not wait for a name, since its page shows the user's id too.
    let about = api.get("users.info", &[("user", heard.user)]).await.ok().and_then(Result::ok).unwrap_or_default();
    let name = |value: &Value| fos_core::text::name("", value.as_str()?).ok();
    let thread = heard.thread.filter(|_| channel == heard.channel);
    let identity = Identity {
        team_id: team.to_owned(),
        team_name: name(&ours["team"]).unwrap_or_else(|| "Slack".to_owned()),
        user_id: heard.user.to_owned(),
        user_name: name(&about["user"]["real_name"]).unwrap_or_else(|| say!("someone").to_owned()),
        channel: channel.to_owned(),
        thread_ts: thread.map(str::to_owned),
    };
    let url = api.workspace.offer(&api.app, &identity).await?;
    let post = draw::offer(&url, fos_agent::holds_secret(api.app.catalog(), text));
    if api.post(channel, thread, &post).await?.is_ok() && channel != heard.channel {
        point_to_messages(api, heard).await;
    }
    Ok(())
}

/// Only the one who asked sees it, and it is the same whoever they are.
async fn point_to_messages(api: &Api, heard: &Heard<'_>) {
    let body = json!({ "channel": heard.channel, "user": heard.user, "text": say!("ill-answer-in-a-direct") });
    api.try_to("chat.postEphemeral", body).await;
}
