//! The second step of signing in: codes from an authenticator app, and recovery codes for when it is lost.

use anyhow::anyhow;
use secrecy::ExposeSecret;
use serde::Deserialize;
use totp_rs::{Builder, Secret, Totp};

use super::guesses::Guess;
use super::principal::User;
use crate::storage::BypassReason;
use crate::storage::{Json, Tx};
use crate::{Error, PrincipalId, Result, say, sql};

const RECOVERY_CODES: usize = 10;

#[derive(Deserialize)]
struct Factor {
    sealed_secret: String,
    last_step: i64,
    recovery_digests: Vec<String>,
    made_for: Option<PrincipalId>,
}

/// `None` while two-step sign-in is off.
pub async fn recovery_codes_left(tx: &mut Tx, user: &User) -> Result<Option<usize>> {
    let query = sql!("SELECT * FROM second_factors WHERE principal_id = $1 AND confirmed = 1", user.id);
    Ok(tx.bypass(BypassReason::SignIn).optional::<Factor>(query).await?.map(|factor| factor.recovery_digests.len()))
}

/// Returns a new key and its `otpauth:` address. It counts for nothing until a code confirms it.
pub async fn begin(tx: &mut Tx, user: &User, issuer: &str) -> Result<(String, String)> {
    let key = Secret::from(rand::random::<[u8; 20]>()).to_base32();
    let upsert = sql!(
        "INSERT INTO second_factors (principal_id, account_id, sealed_secret, confirmed, last_step, recovery_digests)
         VALUES ($1, $2, $3, 0, 0, '[]')
         ON CONFLICT (principal_id) DO UPDATE SET sealed_secret = $3 WHERE second_factors.confirmed = 0",
        user.id,
        user.account_id,
        tx.app().vault().seal(&user.account_id, &binding(user), &key)?
    );
    if tx.bypass(BypassReason::SignIn).execute(upsert).await? == 0 {
        return Err(Error::conflict(say!("two-step-sign-in-is-already")));
    }
    let uri = generator(&key, issuer, user)?.to_url().map_err(|_| anyhow!("could not write an otpauth address"))?;
    Ok((key, uri))
}

/// Turns it on, and returns the recovery codes. Count a [`Guess::Code`] first.
pub async fn confirm(tx: &mut Tx, user: &User, code: &str) -> Result<Vec<String>> {
    let factor = hold(tx, user, false).await?;
    accept(tx, user, factor.ok_or_else(|| Error::conflict(say!("no-authenticator-app-is-being")))?, code).await?;
    replace_recovery_codes(tx, user).await
}

/// Accepts a code from the app, or a recovery code, once. Count a [`Guess::Code`] first.
pub async fn spend_code(tx: &mut Tx, user: &User, code: &str) -> Result<()> {
    let factor = hold(tx, user, true).await?;
    accept(tx, user, factor.ok_or_else(|| Error::conflict(say!("two-step-sign-in-is-off")))?, code).await
}

pub async fn replace_recovery_codes(tx: &mut Tx, user: &User) -> Result<Vec<String>> {
    let new_code = || rand::random::<[[u8; 2]; 3]>().map(hex::encode).join("-");
    let codes: Vec<String> = std::iter::repeat_with(new_code).take(RECOVERY_CODES).collect();
    let digests: Vec<String> = codes.iter().map(|code| digest(tx, &user.id, code)).collect();
    tx.bypass(BypassReason::SignIn)
        .execute(sql!(
            "UPDATE second_factors SET recovery_digests = $1, made_for = NULL WHERE principal_id = $2",
            Json(digests),
            user.id
        ))
        .await?;
    Ok(codes)
}

pub async fn turn_off(tx: &mut Tx, user: &User) -> Result<()> {
    tx.bypass(BypassReason::SignIn)
        .execute(sql!("DELETE FROM second_factors WHERE principal_id = $1", user.id))
        .await
        .map(drop)
}

/// Gives `to` the same authenticator app and recovery codes.
pub(super) async fn hand_on(tx: &mut Tx, from: &User, to: &User) -> Result<()> {
    let Some(factor) = hold(tx, from, true).await? else { return Ok(()) };
    let key = tx.app().vault().open(&from.account_id, &binding(from), &factor.sealed_secret)?;
    let update = sql!(
        "UPDATE second_factors SET principal_id = $1, account_id = $2, sealed_secret = $3, made_for = $4 WHERE principal_id = $5",
        to.id,
        to.account_id,
        tx.app().vault().seal(&to.account_id, &binding(to), key.expose_secret())?,
        factor.made_for.as_ref().unwrap_or(&from.id),
        from.id
    );
    tx.execute(update).await.map(drop)
}

/// Locks the row, so that of two requests with one code, the second finds it used.
async fn hold(tx: &mut Tx, user: &User, confirmed: bool) -> Result<Option<Factor>> {
    let lock = sql!(
        "UPDATE second_factors SET last_step = last_step WHERE principal_id = $1 AND confirmed = $2 RETURNING *",
        user.id,
        confirmed
    );
    tx.bypass(BypassReason::SignIn).optional(lock).await
}

async fn accept(tx: &mut Tx, user: &User, mut factor: Factor, code: &str) -> Result<()> {
    let key = tx.app().vault().open(&user.account_id, &binding(user), &factor.sealed_secret)?;
    let seconds = tx.now().millis().unsigned_abs() / 1000;
    let step = generator(key.expose_secret(), "-", user)?.check(&tidy(code), seconds).map(u64::cast_signed);
    let as_recovery_code = digest(tx, factor.made_for.as_ref().unwrap_or(&user.id), code);
    match step {
        Some(step) if step > factor.last_step => factor.last_step = step,
        Some(_) => return Err(Error::invalid("code", say!("that-code-was-already-used"))),
        None if factor.recovery_digests.contains(&as_recovery_code) => {
            factor.recovery_digests.retain(|digest| *digest != as_recovery_code);
        }
        None if factor.recovery_digests.is_empty() => {
            return Err(Error::invalid("code", say!("that-code-is-not-right")));
        }
        None => return Err(Error::invalid("code", say!("that-code-is-not-right-or-recover"))),
    }
    let update = sql!(
        "UPDATE second_factors SET confirmed = 1, last_step = $1, recovery_digests = $2 WHERE principal_id = $3",
        factor.last_step,
        Json(&factor.recovery_digests),
        user.id
    );
    tx.bypass(BypassReason::SignIn).execute(update).await?;
    Guess::Code.was_right(tx, user).await
}

fn generator(key: &str, issuer: &str, user: &User) -> Result<Totp> {
    let secret = Secret::try_from_base32(key).map_err(|_| anyhow!("a TOTP key is not base32"))?;
    // In an otpauth address, a colon parts the issuer from the name.
    let (issuer, name) = (issuer.replace(':', " "), user.handle().replace(':', " "));
    let builder = Builder::new().with_secret(secret).with_skew(1).with_issuer(Some(issuer)).with_account_name(name);
    Ok(builder.build().map_err(|_| anyhow!("a TOTP key cannot be used"))?)
}

fn tidy(code: &str) -> String {
    code.chars().filter(char::is_ascii_alphanumeric).collect::<String>().to_lowercase()
}

fn digest(tx: &Tx, made_for: &PrincipalId, code: &str) -> String {
    tx.app().vault().digest("recovery code", &format!("{made_for} {}", tidy(code)))
}

fn binding(user: &User) -> String {
    format!("totp.{}", user.id)
}
