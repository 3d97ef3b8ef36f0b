//! A mail server's word that a mail did not arrive (RFC 3464), or its older and looser forms.

use std::sync::LazyLock;

use mail_parser::{Message, MimeHeaders};
use regex::Regex;

static ID: LazyLock<Regex> =
    LazyLock::new(|| pattern(r"(?im)^(?:(?:x-original-)?message-id|in-reply-to):\s*(<[!-;=?-~]{1,250}>)"));
static ACTION: LazyLock<Regex> = LazyLock::new(|| pattern(r"(?im)^action:\s*(\w+)"));
static DIAGNOSIS: LazyLock<Regex> =
    LazyLock::new(|| pattern(r"(?im)^diagnostic-code:\s*(?:\w+;)?(.*(?:\r?\n[ \t].*)*)|\b(5[0-9]{2}[ -][^\r\n]+)"));

fn pattern(source: &str) -> Regex {
    Regex::new(source).expect("the pattern is valid")
}

pub(super) struct Bounce {
    /// The Message-IDs that it names, with their angle brackets.
    pub ids: Vec<String>,
    /// False while the server is still trying.
    pub is_final: bool,
    pub words: String,
}

impl Bounce {
    pub fn read(mail: &Message<'_>, from: &str) -> Option<Self> {
        let is_report = mail
            .content_type()
            .and_then(|kind| kind.attribute("report-type"))
            .is_some_and(|kind| kind.eq_ignore_ascii_case("delivery-status"));
        let is_daemons = from.starts_with("mailer-daemon@") || from.starts_with("postmaster@");
        if !is_report && !is_daemons && mail.header("X-Failed-Recipients").is_none() {
            return None;
        }
        // Each part as it reads once decoded, and a returned mail by its own headers.
        let parts = mail
            .parts
            .iter()
            .filter(|part| !part.is_multipart())
            .map(|part| &part.contents()[..part.contents().len().min(64 << 10)]);
        let mut text = parts.map(String::from_utf8_lossy).collect::<Vec<_>>().join("\n");
        text.extend(mail.header_raw("In-Reply-To").map(|id| format!("\nIn-Reply-To:{id}")));
        let actions: Vec<_> = ACTION.captures_iter(&text).map(|found| found[1].to_lowercase()).collect();
        let is_warning = mail
            .subject()
            .is_some_and(|subject| ["delay", "warning"].iter().any(|word| subject.to_lowercase().contains(word)));
        let said = DIAGNOSIS
            .captures_iter(&text)
            .min_by_key(|found| found.get(1).is_none())
            .and_then(|found| found.get(1).or(found.get(2)));
        Some(Self {
            ids: ID.captures_iter(&text).take(10).map(|found| found[1].to_owned()).collect(),
            is_final: if actions.is_empty() { !is_warning } else { actions.iter().any(|action| action == "failed") },
            words: super::parse::line(said.map_or("", |said| said.as_str()), 300),
        })
    }
}
