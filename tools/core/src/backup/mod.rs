//! Backups: every row in one file, which restores to either database.

mod file;
mod restore;
mod schema;
mod take;

pub use file::Header;
pub use restore::restore;
pub use take::take;
