//! The link at the end of a follow-up's email. It works whatever has become of the contact or the module.

use fos_core::language::Locale;
use fos_core::storage::BypassReason;
use fos_core::{AccountId, App, Error, Io, Result, wording};

use crate::customers::agreement;
use crate::outbox::email;

#[non_exhaustive]
pub struct Unsubscribing {
    pub business: String,
    pub locale: Locale,
    pub is_done: bool,
}

impl Unsubscribing {
    /// Only with `is_sure` does it change anything. `languages` is an `Accept-Language` header.
    #[expect(clippy::disallowed_methods, reason = "an entry point")]
    pub async fn open(
        app: &App,
        account: &AccountId,
        link: &str,
        languages: Option<&str>,
        is_sure: bool,
    ) -> Result<Self> {
        let unknown = || Error::NotFound(wording!("unsubscribe-unknown").to_string());
        let digest = agreement::read_link(app, account, link).ok_or_else(unknown)?;
        let io = &mut Io::new(app);
        let mut tx = io.write_as(BypassReason::Visitor, account).await?;
        let business = email::business_name(&mut tx, account).await?;
        let locale = Locale::in_business(&mut tx, account, &[languages]).await?;
        if is_sure {
            agreement::unsubscribe(&mut tx, account, digest).await?;
        }
        let is_done = agreement::is_any_out(&mut tx, account, &[digest.to_owned()]).await?;
        tx.commit().await.map(|()| Self { business, locale, is_done })
    }
}
