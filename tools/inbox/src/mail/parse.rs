//! A mail's bytes, as what the inbox needs of them.

use fos_core::{Time, english, text};
use mail_parser::{Address, HeaderValue, Message, MessageParser, MimeHeaders, PartType};

use super::bounce::Bounce;
use super::{html, quotes};

const LONGEST_TEXT: usize = 50_000;
const MOST_FILES: usize = 30;
/// Stands in where a mail names no sender that could be written to.
const NOBODY: &str = "unknown@sender.invalid";

#[derive(Default)]
pub(super) struct Parsed {
    pub from: String,
    pub name: Option<String>,
    /// With its name. A website's form sends from one address, and names its visitor here.
    pub reply_to: Option<(String, Option<String>)>,
    pub recipients: Vec<String>,
    pub subject: String,
    pub date: Option<Time>,
    pub id: Option<String>,
    /// The mails before it, its parent last.
    pub references: Vec<String>,
    pub results: Vec<String>,
    pub text: String,
    pub quoted: String,
    pub html: Option<String>,
    pub files: Vec<(String, Vec<u8>)>,
    /// How many more there were.
    pub files_left_out: usize,
    pub is_automatic: bool,
    /// A list's mail, or an answer such as "out of office". Nobody has to act on it.
    pub is_quiet: bool,
    /// The list that it came through, which ends in its domain.
    pub list: Option<String>,
    pub bounce: Option<Bounce>,
}

pub(super) fn line(words: &str, limit: usize) -> String {
    words.replace(char::is_control, " ").split_whitespace().collect::<Vec<_>>().join(" ").chars().take(limit).collect()
}

fn cut(text: &str) -> String {
    match text.char_indices().nth(LONGEST_TEXT) {
        Some((at, _)) => english!("the-rest-is-in-your-mailbox", at = &text[..at]),
        None => text.to_owned(),
    }
}

fn mailboxes(list: Option<&Address<'_>>) -> Vec<(String, Option<String>)> {
    let read = |one: &mail_parser::Addr<'_>| {
        let name = Some(line(one.name().unwrap_or_default(), text::NAME_LIMIT)).filter(|name| !name.is_empty());
        Some((text::email("", one.address()?).ok()?, name))
    };
    list.into_iter().flat_map(Address::iter).filter_map(read).take(20).collect()
}

fn ids(header: &HeaderValue<'_>) -> Vec<String> {
    let all = header.as_text_list().unwrap_or_default();
    all[all.len().saturating_sub(20)..].iter().map(|id| line(id, 250)).collect()
}

impl Parsed {
    /// Anything can be read, if only as a mail with nothing in it.
    pub fn read(bytes: &[u8]) -> Self {
        let Some(mail) = MessageParser::default().parse(bytes) else {
            return Self { from: NOBODY.to_owned(), is_automatic: true, ..Self::default() };
        };
        let (from, name) = mailboxes(mail.from()).into_iter().next().unwrap_or((NOBODY.to_owned(), None));
        let mut references = ids(mail.references());
        for parent in ids(mail.in_reply_to()) {
            references.retain(|id| *id != parent);
            references.push(parent);
        }
        let results = mail.headers_raw().filter(|(name, _)| name.eq_ignore_ascii_case("Authentication-Results"));
        let (is_automatic, is_quiet) = automation(&mail, &from);
        let file = |part: &mail_parser::MessagePart<'_>| {
            let unnamed = if part.is_message() { "email.eml" } else { "file" };
            (part.attachment_name().unwrap_or(unnamed).to_owned(), part.contents().to_vec())
        };
        let html: Vec<_> = mail
            .html_bodies()
            .filter_map(|part| if let PartType::Html(html) = &part.body { Some(html.as_ref()) } else { None })
            .collect();
        let html = Some(html.concat()).filter(|html| !html.is_empty()).and_then(|html| html::clean(&html));
        let only_html = html.as_ref().filter(|_| mail.text_bodies().all(mail_parser::MessagePart::is_text_html));
        let texts =
            || (0..mail.text_body_count()).filter_map(|place| mail.body_text(place)).collect::<Vec<_>>().join("\n");
        let whole = only_html
            .and_then(|html| html::as_text(html))
            .unwrap_or_else(texts)
            .replace("\r\n", "\n")
            .replace('\0', "");
        // A first mail has nothing to repeat, however its lines look.
        let (own, quoted) = if references.is_empty() { (whole.trim(), "") } else { quotes::split(whole.trim()) };
        Self {
            list: mail.header_raw("List-Id").map(|id| id.trim().trim_end_matches('>').to_lowercase()),
            reply_to: mailboxes(mail.reply_to()).into_iter().next().filter(|(address, _)| *address != from),
            recipients: [mail.to(), mail.cc()].into_iter().flat_map(mailboxes).map(|(address, _)| address).collect(),
            subject: line(mail.subject().unwrap_or_default(), 200),
            date: mail
                .date()
                .filter(|date| date.is_valid())
                .map(|date| Time::from_millis(date.to_timestamp().saturating_mul(1000))),
            id: mail.message_id().map(|id| line(id, 250)),
            results: results.map(|(_, value)| value.to_owned()).collect(),
            text: cut(own),
            quoted: cut(quoted),
            html,
            files: mail.attachments().take(MOST_FILES).map(file).collect(),
            files_left_out: mail.attachment_count().saturating_sub(MOST_FILES),
            bounce: Bounce::read(&mail, &from),
            references,
            is_automatic,
            is_quiet,
            from,
            name,
        }
    }
}

/// Whether a program sent it (RFC 3834), and whether it is a list's mail or an automatic answer.
fn automation(mail: &Message<'_>, from: &str) -> (bool, bool) {
    let header = |wanted: &str| {
        mail.headers_raw()
            .find(|(name, _)| name.eq_ignore_ascii_case(wanted))
            .map(|(_, value)| value.trim().to_lowercase())
    };
    let submitted = header("Auto-Submitted").filter(|value| !value.starts_with("no"));
    let is_quiet =
        ["List-Id", "List-Unsubscribe", "X-Autoreply", "X-Autorespond"].iter().any(|name| header(name).is_some())
            || header("Precedence").is_some_and(|value| ["bulk", "list", "junk", "auto_reply"].contains(&&*value))
            || submitted.as_ref().is_some_and(|value| value.starts_with("auto-replied"));
    let name = from.split('@').next().unwrap_or_default().replace(['-', '_', '.'], "");
    let is_nobodys = ["noreply", "donotreply", "mailerdaemon", "postmaster"].iter().any(|word| name.contains(word))
        || from == NOBODY;
    (is_quiet || is_nobodys || submitted.is_some() || header("Return-Path").as_deref() == Some("<>"), is_quiet)
}
