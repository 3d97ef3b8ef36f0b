//! How many visitors' sockets are open, from each address and at each account.

use std::collections::HashMap;
use std::net::IpAddr;
use std::sync::{Arc, Mutex, PoisonError};

use fos_core::AccountId;

const MOST_FROM_AN_ADDRESS: usize = 100;
const MOST_AT_AN_ACCOUNT: usize = 10_000;

#[derive(Default)]
struct Counts {
    by_address: HashMap<IpAddr, usize>,
    by_account: HashMap<AccountId, usize>,
}

#[derive(Clone, Default)]
pub(super) struct Seats(Arc<Mutex<Counts>>);

/// Counts until it is dropped.
pub struct Seat(Option<(Seats, IpAddr, AccountId)>);

impl Seat {
    pub(super) const UNCOUNTED: Self = Self(None);
}

impl Seats {
    pub fn take(&self, address: IpAddr, account: &AccountId) -> Option<Seat> {
        let mut counts = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if counts.by_address.get(&address) >= Some(&MOST_FROM_AN_ADDRESS)
            || counts.by_account.get(account) >= Some(&MOST_AT_AN_ACCOUNT)
        {
            return None;
        }
        *counts.by_address.entry(address).or_default() += 1;
        *counts.by_account.entry(account.clone()).or_default() += 1;
        Some(Seat(Some((self.clone(), address, account.clone()))))
    }
}

impl Drop for Seat {
    fn drop(&mut self) {
        fn free<K: Eq + std::hash::Hash>(counts: &mut HashMap<K, usize>, key: K) {
            if let Some(count @ 2..) = counts.remove(&key) {
                counts.insert(key, count - 1);
            }
        }
        if let Some((seats, address, account)) = self.0.take() {
            let mut counts = seats.0.lock().unwrap_or_else(PoisonError::into_inner);
            free(&mut counts.by_address, address);
            free(&mut counts.by_account, account);
        }
    }
}
