//! Agencies and their clients.

mod create;
mod delete;
pub(crate) mod entitlements;
pub mod export;
mod list;
mod named;
mod rename;
mod status;

use fos_core::action::Registry;

pub use create::CreateAccount;
pub use delete::DeleteAccount;
pub use entitlements::SetEntitlements;
pub use export::ExportAccount;
pub use list::{AccountPage, AccountRow, ListAccounts};
pub use named::holds_name_by_others;

pub use rename::RenameAccount;
pub use status::SetAccountStatus;

pub(crate) fn register(registry: &mut Registry) {
    registry.add::<CreateAccount>().add::<ListAccounts>().add::<SetEntitlements>().add::<SetAccountStatus>();
    registry.add::<RenameAccount>().add::<ExportAccount>().add::<DeleteAccount>();
}
