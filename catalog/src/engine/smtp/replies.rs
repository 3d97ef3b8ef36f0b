//! Turns what went wrong in an SMTP session into a cause and a fix.

use std::error::Error as _;

use fos_language::english;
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
        let quoting = |text: &str| english!("text-it-said-code-quote", text, code, quote = self.redactor.quote(words));
        let from_google = says(&["gsmtp", "google.com"]) || self.field("host").ends_with(".gmail.com");
        let fault = match (stage, code) {
            _ if says(&["too many", "rate limit", "sending limit", "5.4.5", "4.7.28"]) => {
                Fault::new(Cause::RateLimited, english!("the-mail-server-is-limiting"))
            }
            (_, ..500) if says(&["(ehlo)"]) => {
                Fault::new(Cause::Unreachable, english!("the-mail-server-turned-this-servers"))
            }
            (_, ..500) => Fault::new(Cause::Unreachable, english!("the-mail-server-is-busy")),
            (Stage::Login | Stage::Sender, _)
                if says(&["5.7.30 ", "5.7.139"]) && !says(&["credentials were incorrect"]) =>
            {
                Fault::new(Cause::MissingPermission, english!("microsoft-365-has-password-login"))
            }
            (Stage::Login, 534 | 535) if from_google || says(&["5.7.9 "]) => {
                Fault::new(Cause::BadCredential, english!("this-mailbox-needs-an-app")).on("password")
            }
            (_, 530 | 538) if says(&["starttls", "encryption"]) => {
                Fault::new(Cause::WrongKind, english!("this-server-insists-on-encryption")).on("security")
            }
            (Stage::Login, _) | (_, 530) => {
                Fault::new(Cause::BadCredential, english!("the-mail-server-refused-this-user")).on("password")
            }
            _ if stage == Stage::Sender || says(&["sender address", "sendasdenied"]) => {
                let message = english!("the-mail-server-does-not-let");
                Fault::new(Cause::MissingPermission, message).on("from")
            }
            (Stage::Recipient, _) => {
                let fault = Fault::new(Cause::WrongId, quoting(english!("the-mail-server-refused-the-recipient")));
                return Failure { fault, request_only: true };
            }
            (Stage::Content, _) => {
                Fault::new(Cause::UnexpectedReply, quoting(english!("the-mail-server-refused-this-email")))
            }
            _ => Fault::new(Cause::UnexpectedReply, quoting(english!("the-mail-server-turned-the-connection"))),
        };
        fault.into()
    }

    fn breakdown(&self, stage: Stage, error: &Error, words: &str) -> Fault {
        match stage {
            Stage::Handshake | Stage::Upgrade if words.contains("certificate") => {
                Fault::new(Cause::Unreachable, english!("the-servers-certificate-is-not-trusted")).on("host")
            }
            // A plain-text greeting, read as a TLS record.
            Stage::Handshake if words.contains("corrupt message") => {
                Fault::new(Cause::WrongKind, english!("this-port-does-not-start")).on("security")
            }
            _ if error.is_response() && !words.contains("incomplete") => {
                Fault::new(Cause::UnexpectedReply, english!("what-answered-there-does-not-speak-like")).on("port")
            }
            Stage::Handshake => self.no_connection(),
            _ => Fault::new(Cause::Unreachable, english!("the-mail-server-broke-the-connection")),
        }
    }

    pub(super) fn silence(&self, stage: Stage) -> Fault {
        let tls_port = self.field("port").parse().is_ok_and(|port| Security::of("", port) == Security::Tls);
        match stage {
            Stage::Greeting if tls_port => {
                Fault::new(Cause::WrongKind, english!("this-port-expects-tls-from")).on("security")
            }
            Stage::Greeting => {
                Fault::new(Cause::Unreachable, english!("the-server-took-the-connection")).on("security")
            }
            Stage::Handshake => self.no_connection(),
            Stage::Content => Fault::new(Cause::Unreachable, english!("the-mail-server-did-not-confirm")),
            _ => Fault::new(Cause::Unreachable, english!("the-mail-server-did-not-answer")),
        }
    }

    pub(super) fn no_connection(&self) -> Fault {
        let (host, port) = (self.field("host"), self.field("port"));
        let message = english!("could-not-connect-to-on-port", host, port);
        Fault::new(Cause::Unreachable, message).on("host")
    }
}
