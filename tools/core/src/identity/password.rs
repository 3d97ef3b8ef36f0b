//! Argon2id, off the async threads.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use anyhow::anyhow;
use argon2::Params;
use argon2::password_hash::SaltString;
use argon2::{Argon2, PasswordHash, PasswordHasher, PasswordVerifier};
use tokio::sync::Semaphore;

use crate::{Error, Result, say};

pub const SHORTEST: usize = 10;
const LONGEST: usize = 256;

/// Each hash takes 19 MiB, so a burst of sign-ins has to queue.
static HASHERS: Semaphore = Semaphore::const_new(4);

/// Checked when there is no such user, so that the answer takes as long.
static DECOY: LazyLock<String> = LazyLock::new(|| hash_now(&super::credential::random_secret()).unwrap_or_default());

/// Refuses a password that is too short or too long, in the name of `field`.
pub async fn hash(field: &str, password: &str) -> Result<String> {
    hash_like(field, password, None).await
}

/// As [`hash`], with the salt of `sibling`. All the sign-ins of one address share a salt, so that checking a password
/// costs the same however many accounts have claimed the address.
pub(super) async fn hash_like(field: &str, password: &str, sibling: Option<String>) -> Result<String> {
    if !(SHORTEST..=LONGEST).contains(&password.chars().count()) {
        return Err(Error::invalid(field, say!("use-to-characters", shortest = SHORTEST, longest = LONGEST)));
    }
    let password = password.to_owned();
    in_background(move || sibling.and_then(|like| rehash(&password, &like)).map_or_else(|| hash_now(&password), Ok))
        .await?
}

/// Those of `hashes` that are of this password.
pub(super) async fn matching(password: &str, hashes: Vec<String>) -> Result<Vec<String>> {
    let password = password.to_owned();
    in_background(move || {
        let by_salt: BTreeMap<_, _> = hashes.iter().filter_map(|hash| Some((hash.rsplit_once('$')?.0, hash))).collect();
        let tried = if by_salt.is_empty() { vec![&*DECOY] } else { by_salt.into_values().collect() };
        tried.into_iter().filter_map(|like| rehash(&password, like)).filter(|made| hashes.contains(made)).collect()
    })
    .await
}

/// With the salt and the parameters of another hash.
fn rehash(password: &str, like: &str) -> Option<String> {
    let like = PasswordHash::new(like).ok()?;
    let (params, salt) = (Params::try_from(&like).ok()?, like.salt?);
    let made = Argon2::default().hash_password_customized(
        password.as_bytes(),
        Some(like.algorithm),
        like.version,
        params,
        salt,
    );
    Some(made.ok()?.to_string())
}

pub async fn verify(password: &str, hash: Option<&str>) -> Result<bool> {
    let (password, hash) = (password.to_owned(), hash.map(str::to_owned));
    in_background(move || {
        let parsed = PasswordHash::new(hash.as_deref().unwrap_or_else(|| &DECOY));
        parsed.is_ok_and(|parsed| Argon2::default().verify_password(password.as_bytes(), &parsed).is_ok())
    })
    .await
}

fn hash_now(password: &str) -> Result<String> {
    let hashed = SaltString::encode_b64(&rand::random::<[u8; 16]>())
        .and_then(|salt| Ok(Argon2::default().hash_password(password.as_bytes(), &salt)?.to_string()));
    hashed.map_err(|error| anyhow!("could not hash a password: {error}").into())
}

async fn in_background<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> Result<T> {
    let permit = HASHERS.acquire().await;
    let task = tokio::task::spawn_blocking(move || {
        let _permit = permit;
        work()
    });
    Ok(task.await.map_err(anyhow::Error::from)?)
}
