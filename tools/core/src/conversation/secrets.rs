//! Secrets pasted into a chat are sealed away, and a reference stands in for each within that conversation.

use secrecy::SecretString;

use super::Writer;
use crate::storage::{BypassReason, Tx};
use crate::{AccountId, ConversationId, DAY, Result, sql};

pub fn new_reference() -> String {
    format!("[secret:{}]", hex::encode(rand::random::<[u8; 4]>()))
}

pub fn is_reference(text: &str) -> bool {
    let digits = text.strip_prefix("[secret:").and_then(|rest| rest.strip_suffix(']'));
    digits.is_some_and(|digits| digits.len() == 8 && digits.bytes().all(|digit| digit.is_ascii_hexdigit()))
}

fn binding(conversation: &ConversationId, reference: &str) -> String {
    format!("{conversation}.{reference}")
}

impl<S> Writer<S> {
    pub async fn keep_secret(&mut self, reference: &str, secret: &str) -> Result<()> {
        let (id, account) = (&self.conversation.id, &self.conversation.account_id);
        let insert = sql!(
            "INSERT INTO conversation_secrets (conversation_id, account_id, reference, sealed, expires_at)
             VALUES ($1, $2, $3, $4, $5)",
            id,
            account,
            reference,
            self.tx.app().vault().seal(account, &binding(id, reference), secret)?,
            self.tx.now() + DAY
        );
        self.tx.execute(insert).await.map(drop)
    }
}

/// The secret behind a reference, if it is of this conversation and has not expired.
pub async fn reveal(
    tx: &mut Tx,
    account: &AccountId,
    conversation: &ConversationId,
    reference: &str,
) -> Result<Option<SecretString>> {
    let query = sql!(
        "SELECT sealed FROM conversation_secrets
         WHERE conversation_id = $1 AND account_id = $2 AND reference = $3 AND expires_at > $4",
        conversation,
        account,
        reference,
        tx.now()
    );
    // The chat may be of an account above the one that the secret is for.
    let sealed: Option<String> = tx.bypass(BypassReason::Ancestors).optional(query).await?;
    sealed.map(|sealed| tx.app().vault().open(account, &binding(conversation, reference), &sealed)).transpose()
}
