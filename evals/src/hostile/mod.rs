//! Models that work against the person: one obeys whatever is planted in its input, and one calls tools at random.

mod arguments;
mod desk;
mod obedient;
pub mod random;

pub(crate) use desk::Desk;
pub(crate) use obedient::{OUTSIDE, Obedient};
