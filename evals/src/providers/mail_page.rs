//! A page on which the demo's user reads the mail that was sent, and follows its links.

use mail_parser::MessageParser;
use serde_json::Value;
use wiremock::matchers::path;
use wiremock::{Mock, Request, ResponseTemplate};

use super::{Providers, Records};

/// With its encoding undone.
fn text(mail: &Value) -> String {
    let whole = ["headers", "body"].map(|part| mail[part].as_str().unwrap_or_default()).join("\n\n");
    MessageParser::default().parse(&whole).and_then(|mail| Some(mail.body_text(0)?.into_owned())).unwrap_or_default()
}

fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('"', "&quot;")
}

fn draw(mail: &Value) -> String {
    let line = |line: &str| match line.starts_with("http://") {
        true => format!("<a href=\"{line}\">{line}</a><br>"),
        false => format!("{line}<br>"),
    };
    let headers = format!("{}\n\n", mail["headers"].as_str().unwrap_or_default());
    let subject =
        MessageParser::default().parse(&headers).and_then(|mail| mail.subject().map(escape)).unwrap_or_default();
    let to = escape(mail["to"].as_str().unwrap_or_default());
    format!(
        "<article><h2>{subject}</h2><p>To {to}<p>{}</article>",
        String::from_iter(escape(&text(mail)).lines().map(line))
    )
}

pub(super) fn mock(records: &Records) -> Mock {
    let records = records.clone();
    let answer = move |_: &Request| {
        let mails: String = records.with("smtp", |record| record.deliveries.iter().rev().map(draw).collect());
        let head = "<!doctype html><html lang=en><meta charset=utf-8><link rel=icon href=data:,><title>Mail</title>";
        let page =
            format!("{head}<body style='font-family: system-ui'><h1>Mail that was sent, newest first</h1>{mails}");
        ResponseTemplate::new(200).set_body_raw(page, "text/html")
    };
    Mock::given(path("/mail")).respond_with(answer).with_priority(4)
}

impl Providers {
    /// The text of each mail that the mail server took for this address, oldest first.
    pub fn mails_to(&self, address: &str) -> Vec<String> {
        self.deliveries("smtp").iter().filter(|mail| mail["to"] == address).map(text).collect()
    }
}
