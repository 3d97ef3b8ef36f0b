//! The mailbox driver: IMAP in, and the SMTP driver out.

mod connect;
mod servers;
mod session;

use fos_language::english;
use secrecy::ExposeSecret;

pub(super) use self::servers::complete;
pub use self::session::{MailSession, MailSummary};
use super::{Call, Engine};
use crate::{Fault, Manifest, Proof, Values};

impl Engine {
    /// Signs in to a mailbox module's IMAP server, and opens its inbox for reading only.
    pub async fn open_mailbox(&self, manifest: &Manifest, values: &Values) -> Result<MailSession, Fault> {
        let values = complete(values)?;
        Call::new(self, manifest, &values)?.open_mailbox().await
    }

    /// The same for all values that lead to one mailbox.
    pub fn mailbox_name(values: &Values) -> String {
        let values = complete(values).unwrap_or_default();
        ["imapHost", "username"]
            .map(|name| values.get(name).map_or("", ExposeSecret::expose_secret))
            .join(" ")
            .to_lowercase()
    }
}

impl Call<'_> {
    pub(super) async fn check_mailbox(&mut self) -> Result<Proof, Fault> {
        self.open_mailbox().await?.close().await;
        let mut proof = self.check_smtp().await?;
        proof.summary = english!("reads-and-sends-as", field = self.field("from"));
        let checker = servers::sender_checker(self.field("imapHost"));
        proof.defaults.extend(checker.map(|name| ("senderChecker".to_owned(), name.into())));
        Ok(proof)
    }
}
