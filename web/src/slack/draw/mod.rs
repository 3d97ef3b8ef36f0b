//! The conversation in Block Kit.

mod card;
mod control;
mod markdown;
mod text;

use fos_agent::protocol::{Message, Speaker};
use fos_core::account::{Account, Tier};
use fos_core::action::Rows;
use fos_core::{App, say};
use fos_setup::accounts::AccountPage;
use fos_setup::modules::Checklist;
use fos_setup::slack::OFFER_MINUTES;
use fos_setup::state::Status;
use serde_json::{Value, json};

use self::control::{link_button, menu, primary, row};
use self::text::{clipped, context, header, plain, sections};

pub use card::{card, closed, values};
pub use control::{Control, MOST_OPTIONS, is_inert};

pub fn delete_it() -> &'static str {
    say!("your-message-seems-to-hold")
}
/// Slack refuses a message whose blocks hold much more text than this many full sections.
const BLOCKS_IN_A_MESSAGE: usize = 4;
const ROW_LIMIT: usize = 400;

/// The conversation's account, and what its reader may do there.
pub struct Place<'a> {
    pub app: &'a App,
    pub account: &'a Account,
    pub is_admin: bool,
}

impl Place<'_> {
    fn url(&self, page: &str) -> String {
        self.app.url(&format!("/a/{}/{page}", self.account.id))
    }
}

/// One Slack message.
pub struct Post {
    /// For notifications and screen readers.
    pub fallback: String,
    pub blocks: Vec<Value>,
}

impl Post {
    fn new(fallback: &str, blocks: Vec<Value>) -> Self {
        Self { fallback: clipped(fallback, text::SECTION_LIMIT), blocks }
    }

    /// So that it can be found again in the channel's history.
    pub fn marked(mut self, mark: &str) -> Self {
        if let Some(first) = self.blocks.first_mut() {
            first["block_id"] = mark.into();
        }
        self
    }
}

pub fn notice(text: &str) -> Post {
    Post::new(text, sections(text))
}

pub fn offer(url: &str, held_secret: bool) -> Post {
    let text = say!("before-i-can-help-sign");
    let mut blocks = sections(text);
    blocks.extend(row([primary(link_button(say!("sign-in-and-link"), url, 0))]));
    blocks.push(context(&say!("slack-link-works-once", minutes = OFFER_MINUTES)));
    blocks.extend(sections(if held_secret { delete_it() } else { "" }));
    Post::new(text, blocks)
}

pub fn greeting(place: &Place<'_>, name: &str, suggestions: &[String]) -> Post {
    let mut post = notice(&say!("you-are-in-as", account = place.account.name, name));
    post.blocks.push(context(&say!("you-could-write", suggestions = suggestions.join("”, “"))));
    post.blocks.push(context(&say!("slack-commands", switch = say!("slack-switch"), unlink = say!("slack-unlink"))));
    post
}

pub fn refused(app: &App) -> Post {
    let mut post = notice(say!("slack-would-not-take-my"));
    post.blocks.extend(row([link_button(say!("open-the-chat"), &app.url("/"), 0)]));
    post
}

pub fn accounts(found: &AccountPage) -> Post {
    let choices =
        found.accounts.iter().map(|row| (&*row.account.name, Control::Enter { account: row.account.id.clone() }));
    let mut post = notice(say!("which-account"));
    post.blocks.extend(row(menu(say!("pick-an-account"), choices)));
    post.blocks.extend(found.next_cursor.as_ref().map(|_| context("There are more. Write “switch to” and a name.")));
    post
}

/// A long one takes several.
pub fn message(place: &Place<'_>, message: &Message) -> Vec<Post> {
    let is_from_slack = message.id.as_ref().is_some_and(|id| id.starts_with(super::FRAME_PREFIX));
    let mut blocks = match message.role {
        Speaker::User if is_from_slack => {
            return message.text.contains("[secret:").then(|| notice(delete_it())).into_iter().collect();
        }
        Speaker::User => sections(&say!("you-wrote-elsewhere", reason = message.text)),
        Speaker::Assistant => markdown::sections(&message.text, &place.app.url("")),
        Speaker::Notice => vec![context(&message.text)],
    };
    let proved: String = message.proved.iter().map(|one| format!("✅ {}: {}\n", one.name, one.proof)).collect();
    blocks.extend(sections(&proved));
    let links = message.links.iter().enumerate().map(|(at, link)| match link.href.strip_prefix("/a/") {
        Some(account) if !account.contains('/') => Control::Enter { account: account.into() }.button(&link.label),
        _ => link_button(&link.label, &place.app.url(&link.href), at),
    });
    blocks.extend(row(links));
    let page = |blocks: &[Value]| {
        let first = blocks[0].pointer("/text/text").or(blocks[0].pointer("/elements/0/text")).and_then(Value::as_str);
        Post { fallback: first.unwrap_or("…").to_owned(), blocks: blocks.to_vec() }
    };
    blocks.chunks(BLOCKS_IN_A_MESSAGE).map(page).collect()
}

/// A row is plain text with a button, since its words may be anyone's.
pub fn rows(place: &Place<'_>, rows: &Rows) -> Post {
    let mut blocks = vec![header(&rows.title)];
    for (at, row) in rows.rows.iter().enumerate() {
        let open = link_button(say!("open"), &place.app.url(&row.href), at);
        let words = plain(&format!("{}\n{}", row.title, row.detail), ROW_LIMIT);
        blocks.push(json!({ "type": "section", "text": words, "accessory": open }));
    }
    blocks
        .extend(row(rows.more.iter().map(|page| link_button(say!("see-all"), &place.app.url(page), rows.rows.len()))));
    Post::new(&rows.title, blocks)
}

/// For someone who has sent a file.
pub fn importing(place: &Place<'_>, text: &str) -> Post {
    let pages = [(say!("import-contacts"), "contacts/import"), (say!("import-clients-label"), "fleet/import")];
    let offered = usize::from(place.is_admin) * if place.account.tier == Tier::Subaccount { 1 } else { 2 };
    let buttons =
        pages.iter().take(offered).enumerate().map(|(at, (label, page))| link_button(label, &place.url(page), at));
    let mut post = notice(text);
    post.blocks.extend(row(buttons));
    post
}

/// Of a `tool` event that has something to say.
pub fn outcome(place: &Place<'_>, event: &Value) -> Option<Post> {
    let sign = if event["outcome"] == "ok" && event["unfinished"] != true { "✅" } else { "⚠️" };
    let mut post = notice(&format!("{sign} {}", event["text"].as_str()?));
    let trial = event["trial"].as_str().zip(event["slug"].as_str()).filter(|_| place.is_admin);
    let account = place.account.id.clone();
    post.blocks.extend(row(trial.map(|(label, slug)| Control::Try { account, slug: slug.to_owned() }.button(label))));
    Some(post)
}

pub fn checklist(place: &Place<'_>, checklist: &Checklist) -> Post {
    let title = say!("percent-set-up-account", percent = checklist.percent, account = place.account.name);
    let listed = || checklist.modules.iter().filter(|module| module.status.counts());
    let modules = listed().map(|module| {
        let sign = match module.status {
            _ if module.is_working() => "✅",
            Status::Connected | Status::Failing | Status::Unverified => "⚠️",
            _ => "⬜",
        };
        let todo: String = module.todo.iter().map(|todo| format!(". {}", todo.message.trim_end_matches('.'))).collect();
        format!("{sign} {} · {}{todo}\n", module.name, module.label())
    });
    let tasks = checklist.tasks.iter().map(|task| format!("{} {}\n", if task.done { "✅" } else { "⬜" }, task.label));
    let mut blocks = vec![header(&title)];
    blocks.extend(sections(&modules.chain(tasks).collect::<String>()));
    let choices = listed().filter(|_| place.is_admin).map(|module| {
        (module.name.as_str(), Control::Open { account: place.account.id.clone(), slug: module.slug.clone() })
    });
    blocks.extend(row(menu(say!("open-a-module"), choices)));
    Post::new(&title, blocks)
}
