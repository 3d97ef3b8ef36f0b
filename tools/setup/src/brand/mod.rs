//! White label: an agency's name and look, which reach its clients.

mod colour;
mod domain;
mod logo;
mod look;
mod proof;
mod settings;

use fos_core::account::Tier;
use fos_core::action::Registry;
use fos_core::{AccountId, Error, Result, Scope, say};

pub use colour::Colour;
pub use logo::{LARGEST_LOGO_KIB, RemoveBrandLogo, SetBrandLogo, logo_too_large, media_type as logo_type};
pub use look::{domain_owner, logo, needs_certificate};
pub use proof::{DomainRecord, ProveDomain};
pub use settings::{Brand, GetBrand, SetBrand};

// Former paths, kept for other programs.
pub use crate::state::Look;
pub use crate::state::look::PRODUCT_NAME;

pub(crate) fn register(registry: &mut Registry) {
    registry.add::<GetBrand>().add::<SetBrand>().add::<ProveDomain>().add::<SetBrandLogo>().add::<RemoveBrandLogo>();
}

/// The active account, which must be an agency.
fn agency(scope: &Scope) -> Result<&AccountId> {
    match scope.account().tier {
        Tier::Agency => Ok(scope.account_id()),
        _ => Err(Error::forbidden(say!("only-an-agency-has-a-brand"))),
    }
}
