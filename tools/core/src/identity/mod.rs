//! Signing in, and everything else that comes before a scope.

mod admins;
mod authenticate;
mod confinement;
pub mod credential;
pub mod guesses;
pub mod impersonation;
pub mod invitation;
pub mod joining;
pub mod link;
pub mod password;
pub mod person;
pub mod principal;
pub mod reset;
pub mod sessions;
mod sign_in;
pub mod totp;

pub use admins::{AdminAccess, create_first_admin, first_admin_link, recover_admin, set_password_by_email};
pub use authenticate::Caller;
pub(crate) use authenticate::authenticate_in;
pub use confinement::Confinement;
pub use credential::{Credential, CredentialKind};
pub use sessions::{SESSION_LIFETIME, sign_out};
pub use sign_in::{
    Admission, Entrance, Visitor, cross_to_domain, sign_in, sign_in_as_chosen, sign_in_by_link,
    sign_in_from_main_address, sign_in_from_widget, sign_in_to_any, sign_in_with_code,
};
