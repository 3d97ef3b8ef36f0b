//! A lead, from the hosted form or from any site's own.

use fos_core::{MINUTE, Result, sql, text, wording};

use super::{Site, Typed, visitor};
use crate::customers::typed::{Stranger, line};
use crate::pipeline::Deal;
use crate::records::files::Stored;
use crate::records::{Contact, Event, Lead, LeadSource, Message, MessageKind};
use fos_catalog::EventKind;

const MOST_FIELDS: usize = 60;
const LONGEST_TEXT: usize = 20_000;
const MOST_FILES: usize = 10;

/// What a form sent.
#[derive(Default)]
#[non_exhaustive]
pub struct Enquiry {
    /// In their order. A name may come several times.
    pub fields: Vec<(String, String)>,
    /// Each with its name.
    pub files: Vec<(String, Vec<u8>)>,
    /// The page that the browser says it came from.
    pub referrer: String,
}

struct Sorted {
    typed: Typed,
    message: Vec<String>,
    others: Vec<(String, String)>,
    lead: Lead,
    has_consent: bool,
    is_robots: bool,
}

impl Enquiry {
    /// Form builders have names of their own for the same few things.
    fn sort(&self, now: fos_core::Time) -> Sorted {
        let key = |name: &str| {
            let plain =
                name.rsplit('[').next().unwrap_or(name).to_lowercase().replace(|c: char| !c.is_alphanumeric(), "");
            plain.strip_prefix("your").map_or(plain.clone(), str::to_owned)
        };
        let filled = || {
            self.fields
                .iter()
                .map(|(name, value)| (name, value.trim().replace("\r\n", "\n").replace('\0', "")))
                .filter(|(_, value)| !value.is_empty())
        };
        let is_page = |name: &str, value: &str| matches!(&*key(name), "page" | "pageurl") && value.starts_with("http");
        let page =
            filled().find(|(name, value)| is_page(name, value)).map_or(self.referrer.clone(), |(_, value)| value);
        let lead = Lead::new(LeadSource::Form, &page, now);
        let mut sorted = Sorted {
            typed: Typed::default(),
            message: Vec::new(),
            others: Vec::new(),
            lead,
            has_consent: false,
            is_robots: false,
        };
        let (mut first, mut last) = (String::new(), String::new());
        for (name, value) in filled() {
            let Typed { name: full, email, phone } = &mut sorted.typed;
            match &*key(name) {
                "gotcha" | "honeypot" => sorted.is_robots = true,
                _ if name.starts_with('_') && key(name) != "replyto"
                    || is_page(name, &value)
                    || sorted.lead.tag(name, &value) => {}
                "grecaptcharesponse" | "hcaptcharesponse" | "cfturnstileresponse" | "submit" => {}
                "name" | "fullname" if full.is_empty() => *full = value,
                "firstname" | "fname" | "givenname" if first.is_empty() => first = value,
                "lastname" | "lname" | "surname" | "familyname" if last.is_empty() => last = value,
                "email" | "emailaddress" | "mail" | "replyto" if email.is_empty() => *email = value,
                "phone" | "phonenumber" | "tel" | "telephone" | "mobile" if phone.is_empty() => *phone = value,
                "message" | "comment" | "comments" | "enquiry" | "inquiry" | "question" => sorted.message.push(value),
                "consent" | "optin" | "marketingconsent" => {
                    sorted.has_consent =
                        ["on", "yes", "true", "1", "y", "checked", "agree", "agreed"].contains(&&*value.to_lowercase());
                }
                _ => {
                    let name = name.replace("[]", "");
                    let name = line(&name.rsplit('[').next().unwrap_or(&name).replace(']', "").replace('-', "_"))
                        .unwrap_or_else(|| "field".to_owned());
                    let label =
                        if name.contains(' ') || name == name.to_uppercase() { name } else { text::label(&name) };
                    sorted.others.push((label.chars().take(60).collect(), value));
                }
            }
        }
        sorted.typed.name = [if sorted.typed.name.is_empty() { &first } else { &sorted.typed.name }, &last]
            .map(String::as_str)
            .join(" ");
        sorted
    }
}

impl Site {
    /// Makes a contact, a thread and a deal, each unless it is there. `from` stands for the request's address.
    pub async fn take_lead(&self, enquiry: Enquiry, from: &str) -> Result<()> {
        if enquiry.fields.len() > MOST_FIELDS || enquiry.files.len() > MOST_FILES {
            return Err(self.invalid(
                "",
                wording!("site-too-many-fields", fields = MOST_FIELDS as i64, files = MOST_FILES as i64),
            ));
        }
        let Sorted { typed, message, others, mut lead, has_consent, is_robots } = enquiry.sort(self.app.now());
        if is_robots {
            return Ok(());
        }
        let io = &mut self.io();
        let stranger = Stranger::read(&mut *self.read(io).await?, self.id(), &self.locale, &typed).await?;
        let details = others.iter().map(|(label, value)| format!("{label}: {value}")).chain([stranger.describe()]);
        let text = message.into_iter().chain([details.collect::<Vec<_>>().join("\n")]).collect::<Vec<_>>().join("\n\n");
        if text.chars().count() > LONGEST_TEXT {
            return Err(self.invalid("message", wording!("site-too-long", most = LONGEST_TEXT as i64)));
        }
        let stored = self.store_files(io, &enquiry.files, from).await?;

        let mut tx = self.write(io).await?;
        let short = others.into_iter().filter(|(_, value)| value.chars().count() <= 500);
        let thread = visitor::thread_for(&stranger, &mut tx, self, LeadSource::Form, |contact| {
            short.for_each(|(label, value)| contact.keep(&label, value))
        })
        .await?;
        // A second click, or a reload.
        let repeated = sql!(
            "SELECT 1 FROM messages WHERE thread_id = $1 AND at > $2 AND kind = 'inbound' AND text = $3",
            thread.id,
            tx.now() - 10 * MINUTE,
            text
        );
        if stored.is_empty() && tx.exists(repeated).await? {
            return Ok(());
        }
        let contact = Contact::find(&mut tx, self.id(), &thread.contact_id).await?;
        let title =
            fos_core::language::Locale::in_business(&mut tx, self.id(), &[]).await?.say(&wording!("visitor-deal"));
        lead.deal_id = Some(Deal::for_enquiry(&mut tx, &self.account, &contact, title).await?);
        lead.consent_text = has_consent.then(|| self.consent.clone());
        visitor::record(&mut tx, &thread, &lead).await?;
        let mut message = Message::new(&tx, &thread, MessageKind::Inbound, text);
        let links = Stored::attach(&stored, self.id(), &mut message);
        message.append(&mut tx, &thread).await?;
        links.store(&mut tx).await?;
        message.record(&mut tx, &thread, EventKind::MessageReceived).await?;
        let details =
            serde_json::json!({ "enquiry": { "text": message.text, "page": lead.page, "campaign": lead.campaign } });
        Event { details, ..Event::in_thread(EventKind::Enquiry, &thread, &message.id) }.record(&mut tx).await?;
        tx.commit().await
    }
}
