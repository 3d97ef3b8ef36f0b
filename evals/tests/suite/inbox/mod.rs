//! The workspace.
mod assistant;
mod channels;
mod contacts;
mod outbox;
mod page;
mod threads;
