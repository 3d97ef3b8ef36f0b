//! Values that are given out and come back, in a form that only this server can make.

use fos_core::{AccountId, App};
use subtle::ConstantTimeEq;

/// Some 140 bits.
const LENGTH: usize = 24;

/// It holds only for this purpose in this account. The signature has no mark that a messaging app would cut off a link.
pub(crate) fn sign(app: &App, purpose: &str, account: &AccountId, value: &str) -> String {
    let digest = app.vault().digest(purpose, &format!("{account} {value}"));
    format!("{value}.{}", digest.replace(['-', '_'], "0").chars().take(LENGTH).collect::<String>())
}

pub(crate) fn verify<'a>(app: &App, purpose: &str, account: &AccountId, signed: &'a str) -> Option<&'a str> {
    let (value, _) = signed.rsplit_once('.')?;
    bool::from(sign(app, purpose, account, value).as_bytes().ct_eq(signed.as_bytes())).then_some(value)
}
