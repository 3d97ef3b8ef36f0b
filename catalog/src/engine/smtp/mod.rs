//! The SMTP driver: a login proves the connection, and `sendEmail` uses it.

mod replies;
mod session;

pub(super) use self::session::spellings;

use fos_language::english;
use lettre::message::{
    Attachment, MultiPart, SinglePart,
    header::{HeaderName, HeaderValue},
};
use lettre::{
    Address, Message,
    message::{
        Mailbox,
        header::{ContentType, MIME_VERSION_1_0},
    },
    transport::smtp::{
        client::AsyncSmtpConnection,
        commands::{Data, Mail, Rcpt, Rset},
        extension::MailParameter,
    },
};
use serde_json::{Map, Value as Json, json};
use sha2::{Digest, Sha256};

use self::replies::Stage;
use super::Call;
use crate::Fate;
use crate::{Cause, Fault, Proof, Todo, outcome::Failure};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Security {
    Tls,
    StartTls,
    None,
}

impl Security {
    /// The chosen mode, else the one that goes with the port. Clear text is never a default.
    fn of(chosen: &str, port: u16) -> Self {
        match (chosen, port) {
            ("none", _) => Self::None,
            ("starttls", _) => Self::StartTls,
            ("tls", _) | (_, 465 | 2465) => Self::Tls,
            _ => Self::StartTls,
        }
    }
}

impl Call<'_> {
    pub(super) async fn check_smtp(&mut self) -> Result<Proof, Fault> {
        let sender = self.sender()?;
        let (mut connection, security) = self.log_in().await.map_err(|failure| failure.fault)?;
        // Many servers judge the sender only once a recipient is named. With no content, nothing is sent.
        let refusal = self.address(&mut connection, &sender.email, &sender.email).await.err();
        let refusal = refusal.map(|failure| failure.fault).filter(|fault| fault.field.as_deref() == Some("from"));
        let _ = self.stage(Stage::Sender, connection.command(Rset)).await;
        self.hang_up(connection).await;
        let how = match security {
            Security::Tls => english!("over-tls"),
            Security::StartTls => english!("over-starttls"),
            Security::None => "unencrypted",
        };
        let clear_text = english!("the-password-and-every-email");
        Ok(Proof {
            summary: english!("signed-in-to-to-send", field = self.field("host"), how, email = sender.email),
            warnings: (security == Security::None).then(|| clear_text.to_owned()).into_iter().collect(),
            todo: refusal.map(|fault| Todo::new("sender_refused", fault.message)).into_iter().collect(),
            ..Proof::default()
        })
    }

    pub(super) async fn send_email(
        &mut self,
        input: &Map<String, Json>,
        idempotency_key: &str,
    ) -> Result<Json, Failure> {
        let text = |name: &str| input.get(name).and_then(Json::as_str).unwrap_or_default();
        let unsendable =
            || Failure { fault: Fault::new(Cause::WrongId, english!("no-email-can-be-written")), request_only: true };
        let sender = self.sender()?;
        let recipient = Mailbox::new(None, text("to").parse().map_err(|_| unsendable())?);
        // SMTP has no idempotency, but mailboxes fold repeats of one Message-ID together.
        let seed = if idempotency_key.is_empty() { rand::random::<u128>().to_string() } else { idempotency_key.into() };
        let digest = Sha256::digest(format!("{seed} {}", recipient.email));
        let id = format!("<{}@{}>", &format!("{digest:x}")[..32], sender.email.domain());
        let mut message = Message::builder()
            .message_id(Some(id.clone()))
            .from(sender.clone())
            .to(recipient.clone())
            .subject(text("subject"))
            .header(MIME_VERSION_1_0);
        for (name, value) in self.extras.mail_headers() {
            message = message.raw_header(HeaderValue::new(HeaderName::new_from_ascii_str(name), value));
        }
        if input.contains_key("replyTo") {
            message = message.reply_to(Mailbox::new(None, text("replyTo").parse().map_err(|_| unsendable())?));
        }
        let body = text("text").to_owned();
        let message = match self.extras.files.as_slice() {
            [] => message.header(ContentType::TEXT_PLAIN).body(body),
            files => {
                message.multipart(files.iter().fold(MultiPart::mixed().singlepart(SinglePart::plain(body)), attach))
            }
        };
        let message = message.map_err(|_| unsendable())?.formatted();

        // Until the content goes, nothing can have been sent.
        let unsent = |mut failure: Failure| {
            failure.fault.fate = if failure.fault.cause == Cause::Unreachable { Fate::Unsent } else { Fate::Refused };
            failure
        };
        let (mut connection, _) = self.log_in().await.map_err(unsent)?;
        self.address(&mut connection, &sender.email, &recipient.email).await.map_err(unsent)?;
        self.stage(Stage::Content, connection.command(Data)).await.map_err(unsent)?;
        self.stage(Stage::Content, connection.message(&message)).await?;
        self.hang_up(connection).await;
        Ok(json!({ "id": id }))
    }

    /// Command by command, since a refused sender is the connection's fault and a refused recipient is not.
    async fn address(&self, connection: &mut AsyncSmtpConnection, from: &Address, to: &Address) -> Result<(), Failure> {
        let international = [from, to].iter().any(|address| !address.to_string().is_ascii());
        let options = international.then_some(MailParameter::SmtpUtfEight).into_iter().collect();
        self.stage(Stage::Sender, connection.command(Mail::new(Some(from.clone()), options))).await?;
        self.stage(Stage::Recipient, connection.command(Rcpt::new(to.clone(), Vec::new()))).await.map(drop)
    }

    fn sender(&self) -> Result<Mailbox, Fault> {
        let from = self.field("from");
        let (name, address) = from.strip_suffix('>').and_then(|rest| rest.rsplit_once('<')).unwrap_or(("", from));
        let name = Some(name.trim().trim_matches('"').to_owned())
            .filter(|name| !name.is_empty())
            .or(self.extras.sender_name.clone());
        let unreadable = |_| Fault::new(Cause::WrongId, english!("enter-the-sender-as-name")).on("from");
        Ok(Mailbox::new(name, address.parse().map_err(unreadable)?))
    }
}

fn attach(parts: MultiPart, file: &super::OutgoingFile) -> MultiPart {
    let media_type = ContentType::parse(&file.media_type).unwrap_or(ContentType::TEXT_PLAIN);
    parts.singlepart(Attachment::new(file.name.clone()).body(file.content.to_vec(), media_type))
}

#[cfg(test)]
mod tests {
    use super::Security;

    #[test]
    fn security_follows_the_port_unless_chosen() {
        for (chosen, port, expected) in [
            ("", 465, Security::Tls),
            ("", 587, Security::StartTls),
            ("", 25, Security::StartTls),
            ("starttls", 465, Security::StartTls),
            ("tls", 587, Security::Tls),
            ("none", 25, Security::None),
        ] {
            assert_eq!(Security::of(chosen, port), expected, "{chosen:?} on {port}");
        }
    }
}
