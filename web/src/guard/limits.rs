//! Rate limits, which each node counts for itself.

use std::hash::{BuildHasher, Hash, RandomState};
use std::num::NonZeroU32;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use fos_core::identity::Caller;
use fos_core::{Error, MINUTE, Result};
use governor::clock::Clock;
use governor::{DefaultKeyedRateLimiter, Quota, RateLimiter};

use super::ClientAddress;
use super::seats::{Seat, Seats};
use fos_core::AccountId;

const TIDY_EVERY: usize = 10_000;

/// What a visitor's request makes this server do.
#[derive(Clone, Copy)]
pub enum Cost {
    Read,
    Write,
    /// A new chat or a lead.
    Enquiry,
}

pub struct Limits {
    /// For each [`Cost`]: from one address at one account, and at that account in all.
    visits: [(Limit, Limit); 3],
    seats: Option<Seats>,
    requests_by_address: Limit,
    requests_by_credential: Limit,
    frames_by_credential: Limit,
    attempts_by_address: Limit,
    attempts_by_target_and_address: Limit,
    attempts_by_target: Limit,
    mails_by_recipient: Limit,
}

impl Limits {
    pub fn new(on: bool) -> Self {
        let limit = |burst, refill| Limit::new(burst, refill, on);
        Self {
            visits: [
                (limit(200, Duration::from_millis(200)), limit(2_000, Duration::from_millis(5))),
                (limit(30, Duration::from_secs(2)), limit(300, Duration::from_millis(100))),
                (limit(20, MINUTE / 2), limit(200, Duration::from_secs(2))),
            ],
            seats: on.then(Seats::default),
            requests_by_address: limit(4_000, Duration::from_millis(5)),
            requests_by_credential: limit(1_000, Duration::from_millis(20)),
            frames_by_credential: limit(200, Duration::from_millis(500)),
            attempts_by_address: limit(60, Duration::from_secs(5)),
            attempts_by_target_and_address: limit(10, MINUTE),
            // Looser, so that one stranger cannot lock a person out.
            attempts_by_target: limit(50, MINUTE / 2),
            mails_by_recipient: limit(5, 10 * MINUTE),
        }
    }

    pub(super) fn request(&self, client: ClientAddress) -> Result<()> {
        self.requests_by_address.check(client.subscriber())
    }

    /// The address comes first, so that one flood does not use up the room of the business's other visitors.
    pub fn visit(&self, client: ClientAddress, account: &AccountId, cost: Cost) -> Result<()> {
        let (by_address, by_account) = &self.visits[cost as usize];
        by_address.check((client.subscriber(), account))?;
        by_account.check(account)
    }

    /// Room for a visitor's socket.
    pub fn seat(&self, client: ClientAddress, account: &AccountId) -> Result<Seat> {
        let Some(seats) = &self.seats else { return Ok(Seat::UNCOUNTED) };
        seats.take(client.subscriber(), account).ok_or(Error::TooMany(MINUTE))
    }

    /// An API call or a page.
    pub fn call(&self, caller: &Caller) -> Result<()> {
        self.requests_by_credential.check(caller.credential_key())
    }

    pub fn frame(&self, caller: &Caller) -> Result<()> {
        self.frames_by_credential.check(caller.credential_key())
    }

    /// A stranger's request for mail. `recipient` is counted whether or not it exists.
    pub fn mail(&self, client: ClientAddress, recipient: &str) -> Result<()> {
        self.attempts_by_address.check(client.subscriber())?;
        self.mails_by_recipient.check(recipient.trim().to_lowercase())
    }

    /// A guess at a password. `target` is counted whether or not it exists.
    pub fn attempt(&self, client: ClientAddress, target: &str) -> Result<()> {
        let target = target.trim().to_lowercase();
        self.attempts_by_address.check(client.subscriber())?;
        self.attempts_by_target_and_address.check((&target, client.subscriber()))?;
        self.attempts_by_target.check(target)
    }
}

struct Limit {
    limiter: Option<DefaultKeyedRateLimiter<u64>>,
    hasher: RandomState,
    checks: AtomicUsize,
}

impl Limit {
    /// `burst` at once, and one more for each `refill`.
    fn new(burst: u32, refill: Duration, on: bool) -> Self {
        let quota = Quota::with_period(refill).zip(NonZeroU32::new(burst)).filter(|_| on);
        let limiter = quota.map(|(quota, burst)| RateLimiter::keyed(quota.allow_burst(burst)));
        Self { limiter, hasher: RandomState::new(), checks: AtomicUsize::new(0) }
    }

    fn check(&self, key: impl Hash) -> Result<()> {
        let Some(limiter) = &self.limiter else {
            return Ok(());
        };
        if self.checks.fetch_add(1, Ordering::Relaxed).is_multiple_of(TIDY_EVERY) {
            limiter.retain_recent();
        }
        let outcome = limiter.check_key(&self.hasher.hash_one(key));
        outcome.map_err(|refusal| Error::TooMany(refusal.wait_time_from(limiter.clock().now())))
    }
}
