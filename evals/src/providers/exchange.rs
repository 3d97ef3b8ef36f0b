//! One request to a simulated provider, and the troubles that all of them share.

use base64::{Engine as _, prelude::BASE64_STANDARD};
use mail_parser::{MessageParser, MessagePart, MimeHeaders};
use serde_json::{Value, json};
use wiremock::{Request, ResponseTemplate};

use super::{Record, SHEETS, Simulation};

pub(super) struct Exchange<'a> {
    request: &'a Request,
    record: &'a mut Record,
    /// Without the gateway's host segment.
    pub path: &'a str,
    pub host: &'a str,
    pub secret: String,
    /// The named case that the secret belongs to.
    pub case: &'static str,
}

pub(super) fn reply(status: u16, body: Value) -> ResponseTemplate {
    ResponseTemplate::new(status).set_body_json(body)
}

fn header<'a>(request: &'a Request, name: &str) -> Option<&'a str> {
    request.headers.get(name)?.to_str().ok()
}

/// Each part of a multipart form: its field, its file's name if it is a file, its type and its content.
fn parts(request: &Request) -> Vec<(String, Option<String>, String, Vec<u8>)> {
    let Some(kind) = header(request, "content-type").filter(|kind| kind.starts_with("multipart/form-data")) else {
        return Vec::new();
    };
    let whole = [format!("Content-Type: {kind}\r\n\r\n").as_bytes(), &request.body].concat();
    let read = |part: &MessagePart<'_>| {
        let field = part.content_disposition()?.attribute("name")?.to_owned();
        let kind = part.content_type().map(|kind| format!("{}/{}", kind.ctype(), kind.subtype().unwrap_or_default()));
        Some((field, part.attachment_name().map(str::to_owned), kind.unwrap_or_default(), part.contents().to_vec()))
    };
    MessageParser::default().parse(&whole).iter().flat_map(|form| &form.parts).filter_map(read).collect()
}

/// The files of a JSON list, each with its name, type and content in base64 under these keys.
pub(super) fn files(list: &Value, [name, kind, content]: [&str; 3]) -> Vec<Value> {
    let size = |text: &Value| Some(BASE64_STANDARD.decode(text.as_str()?).ok()?.len());
    let read = |one: &Value| json!({ "name": one[name], "type": one[kind], "size": size(&one[content]) });
    list.as_array().into_iter().flatten().map(read).collect()
}

fn form(request: &Request, name: &str) -> Option<String> {
    if let Some((.., content)) = parts(request).into_iter().find(|(field, file, ..)| field == name && file.is_none()) {
        return String::from_utf8(content).ok();
    }
    url::form_urlencoded::parse(&request.body).find(|(key, _)| key == name).map(|(_, value)| value.into_owned())
}

pub(super) fn query(request: &Request, name: &str) -> Option<String> {
    request.url.query_pairs().find(|(key, _)| key == name).map(|(_, value)| value.into_owned())
}

fn basic(request: &Request) -> Option<(String, String)> {
    let pair = BASE64_STANDARD.decode(header(request, "authorization")?.strip_prefix("Basic ")?).ok()?;
    String::from_utf8(pair).ok()?.split_once(':').map(|(user, password)| (user.to_owned(), password.to_owned()))
}

/// The secret of a request, from the first place that the provider looks in and finds one.
pub(super) fn secret(slug: &str, request: &Request) -> String {
    let look = |place: &String| match place.split_once(':').unwrap_or((place, "")) {
        ("bearer", _) => header(request, "authorization")?.strip_prefix("Bearer ").map(str::to_owned),
        ("basic", _) => basic(request).map(|(_, password)| password),
        ("header", name) => header(request, name).map(str::to_owned),
        ("form", name) => form(request, name),
        ("query", name) => query(request, name),
        (_, prefix) => request.url.path().split('/').find_map(|part| part.strip_prefix(prefix)).map(str::to_owned),
    };
    SHEETS[slug].sent_as.iter().find_map(look).unwrap_or_default()
}

impl<'a> Exchange<'a> {
    pub fn new(slug: &str, host: &'a str, request: &'a Request, record: &'a mut Record) -> Self {
        let (path, secret) = (&request.url.path()[host.len() + 1..], secret(slug, request));
        Self { path, host, case: record.case(slug, &secret), secret, request, record }
    }

    pub fn answer(mut self, simulation: Simulation) -> ResponseTemplate {
        let page =
            |status, text: &str| ResponseTemplate::new(status).set_body_raw(format!("<h1>{text}</h1>"), "text/html");
        match self.case {
            _ if self.record.outage => page(503, "Service Unavailable"),
            "outage" => page(502, "Bad Gateway"),
            "nonsense" => page(200, "Sign in to the guest network"),
            _ => simulation(&mut self),
        }
    }

    pub fn method(&self) -> &'a str {
        self.request.method.as_str()
    }

    pub fn header(&self, name: &str) -> Option<&'a str> {
        header(self.request, name)
    }

    pub fn url(&self) -> &'a url::Url {
        &self.request.url
    }

    pub fn query(&self, name: &str) -> Option<String> {
        query(self.request, name)
    }

    pub fn form(&self, name: &str) -> Option<String> {
        form(self.request, name)
    }

    /// The files that were uploaded in this field.
    pub fn uploads(&self, name: &str) -> Vec<Value> {
        let own = parts(self.request).into_iter().filter(|(field, file, ..)| field == name && file.is_some());
        own.map(|(_, file, kind, content)| json!({ "name": file, "type": kind, "size": content.len() })).collect()
    }

    /// The user name of Basic authentication.
    pub fn user(&self) -> Option<String> {
        basic(self.request).map(|(user, _)| user)
    }

    pub fn password(&self) -> Option<String> {
        basic(self.request).map(|(_, password)| password)
    }

    /// The case of a token that is not this request's own.
    pub fn case_of(&self, token: &str) -> Option<&'static str> {
        self.record.tokens.get(token).copied()
    }

    /// A new token that stands for this request's case from now on.
    pub fn issue_token(&mut self, prefix: &str) -> String {
        let token = format!("{prefix}{:032x}", rand::random::<u128>());
        self.record.tokens.insert(token.clone(), self.case);
        token
    }

    pub fn json(&self) -> Value {
        self.request.body_json().unwrap_or_default()
    }

    pub fn text(&self) -> String {
        String::from_utf8_lossy(&self.request.body).into_owned()
    }

    /// Records work unless some with the same `key` is recorded, and returns its number.
    pub fn deliver_once(&mut self, delivery: Value) -> usize {
        let repeats = |old: &Value| delivery["key"].is_string() && old["key"] == delivery["key"];
        self.deliveries().iter().position(repeats).map_or_else(|| self.deliver(delivery), |index| index + 1)
    }

    /// Whether the customer has paid at the link that ends in this id.
    pub fn is_paid(&self, id: &str) -> bool {
        self.record.paid.iter().any(|url| url.ends_with(id))
    }

    pub fn checkout_url(&self) -> Option<&str> {
        self.record.checkout_url.as_deref()
    }

    pub fn holds_reviews(&self) -> bool {
        self.record.holds_reviews
    }

    pub fn deliveries(&self) -> &[Value] {
        &self.record.deliveries
    }

    /// Frees the time of the booking with this number, if there is one.
    pub fn cancel(&mut self, number: Option<usize>) -> bool {
        let booking = number.and_then(|number| self.record.deliveries.get_mut(number.checked_sub(1)?));
        booking.map(|booking| *booking = json!({ "cancelled": booking.take() })).is_some()
    }

    pub fn objects(&mut self) -> &mut std::collections::BTreeMap<String, Value> {
        &mut self.record.objects
    }

    /// Records work done, and returns its number.
    pub fn deliver(&mut self, delivery: Value) -> usize {
        self.record.deliveries.push(delivery);
        self.record.deliveries.len()
    }
}
