//! Turns what went wrong in an SMTP session into a cause and a fix.

use std::error::Error as _;

use lettre::transport::smtp::Error;

use super::Security;
use crate::{Cause, Fault, engine::Call, outcome::Failure};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Stage {
    /// Connecting with TLS from the first byte.
    Handshake,
    /// Waiting for a greeting in plain text.
    Greeting,
    Upgrade,
    Login,
    Sender,
    Recipient,
    Content,
}

const APP_PASSWORD: &str = "This mailbox needs an app password, not the one you sign in with. For Gmail, turn on \
                            2-Step Verification, then make one at https://myaccount.google.com/apppasswords.";
const LOGIN_OFF: &str = "Microsoft 365 has password login for SMTP switched off for this mailbox. Ask your \
                         administrator to turn on Authenticated SMTP, or send through another provider.";

impl Call<'_> {
    pub(super) fn explain(&self, stage: Stage, error: &Error) -> Failure {
        let causes: Vec<_> = std::iter::successors(error.source(), |e| (*e).source()).map(|e| e.to_string()).collect();
        let words = causes.join(" ");
        match error.status() {
            Some(code) => {
                let mut failure = self.refusal(stage, code.into(), &words);
                failure.fault.fate = if error.is_transient() { crate::Fate::Unsent } else { crate::Fate::Refused };
                failure
            }
            None => self.breakdown(stage, error, &words.to_lowercase()).into(),
        }
    }

    fn refusal(&self, stage: Stage, code: u16, words: &str) -> Failure {
        let says = |phrases: &[&str]| phrases.iter().any(|phrase| words.to_lowercase().contains(phrase));
        let quoting = |text: &str| format!("{text} It said: {code} {}", self.redactor.quote(words));
        let from_google = says(&["gsmtp", "google.com"]) || self.field("host").ends_with(".gmail.com");
        let fault = match (stage, code) {
            _ if says(&["too many", "rate limit", "sending limit", "5.4.5", "4.7.28"]) => {
                Fault::new(Cause::RateLimited, "The mail server is limiting how much it takes. Try again later.")
            }
            (_, ..500) if says(&["(ehlo)"]) => Fault::new(
                Cause::Unreachable,
                "The mail server turned this server's greeting away. For Google's relay, ask your administrator to \
                 allow this server's address and domain, or use smtp.gmail.com.",
            ),
            (_, ..500) => Fault::new(Cause::Unreachable, "The mail server is busy or down for now. Try again later."),
            (Stage::Login | Stage::Sender, _)
                if says(&["5.7.30 ", "5.7.139"]) && !says(&["credentials were incorrect"]) =>
            {
                Fault::new(Cause::MissingPermission, LOGIN_OFF)
            }
            (Stage::Login, 534 | 535) if from_google || says(&["5.7.9 "]) => {
                Fault::new(Cause::BadCredential, APP_PASSWORD).on("password")
            }
            (_, 530 | 538) if says(&["starttls", "encryption"]) => {
                Fault::new(Cause::WrongKind, "This server insists on encryption. Choose STARTTLS or TLS.")
                    .on("security")
            }
            (Stage::Login, _) | (_, 530) => Fault::new(
                Cause::BadCredential,
                "The mail server refused this user name and password. Check both; many providers want an app \
                 password here, not the one you sign in with.",
            )
            .on("password"),
            _ if stage == Stage::Sender || says(&["sender address", "sendasdenied"]) => {
                let message = "The mail server does not let this login send from that address. Use the mailbox's own \
                               address, or one that you have verified with the provider.";
                Fault::new(Cause::MissingPermission, message).on("from")
            }
            (Stage::Recipient, _) => {
                let fault =
                    Fault::new(Cause::WrongId, quoting("The mail server refused the recipient. Check the address."));
                return Failure { fault, request_only: true };
            }
            (Stage::Content, _) => Fault::new(Cause::UnexpectedReply, quoting("The mail server refused this email.")),
            _ => Fault::new(Cause::UnexpectedReply, quoting("The mail server turned the connection away.")),
        };
        fault.into()
    }

    fn breakdown(&self, stage: Stage, error: &Error, words: &str) -> Fault {
        match stage {
            Stage::Handshake | Stage::Upgrade if words.contains("certificate") => Fault::new(
                Cause::Unreachable,
                "The server's certificate is not trusted for that name, so your password was not sent. Use the \
                 exact server name that your provider gives.",
            )
            .on("host"),
            // A plain-text greeting, read as a TLS record.
            Stage::Handshake if words.contains("corrupt message") => Fault::new(
                Cause::WrongKind,
                "This port does not start with TLS. Choose STARTTLS for it, as for port 587, or use port 465.",
            )
            .on("security"),
            _ if error.is_response() && !words.contains("incomplete") => Fault::new(
                Cause::UnexpectedReply,
                "What answered there does not speak like a mail server. Check the server's name and port.",
            )
            .on("port"),
            Stage::Handshake => self.no_connection(),
            _ => Fault::new(Cause::Unreachable, "The mail server broke the connection off. Try again later."),
        }
    }

    pub(super) fn silence(&self, stage: Stage) -> Fault {
        let tls_port = self.field("port").parse().is_ok_and(|port| Security::of("", port) == Security::Tls);
        match stage {
            Stage::Greeting if tls_port => {
                Fault::new(Cause::WrongKind, "This port expects TLS from the start. Choose TLS, or use port 587.")
                    .on("security")
            }
            Stage::Greeting => Fault::new(
                Cause::Unreachable,
                "The server took the connection but said nothing. If this port expects TLS from the start, choose TLS.",
            )
            .on("security"),
            Stage::Handshake => self.no_connection(),
            Stage::Content => Fault::new(
                Cause::Unreachable,
                "The mail server did not confirm the email in time. It may still have been sent.",
            ),
            _ => Fault::new(Cause::Unreachable, "The mail server did not answer in time. Try again later."),
        }
    }

    pub(super) fn no_connection(&self) -> Fault {
        let (host, port) = (self.field("host"), self.field("port"));
        let message = format!("Could not connect to {host} on port {port}. Check both, or try again later.");
        Fault::new(Cause::Unreachable, message).on("host")
    }
}
