//! Setting a module up once for many clients. A deployment is a rule, never a copy: `state::resolve` applies it
//! whenever a client's module is read.

mod changes;
mod deploy;
mod history;
mod identity;
mod rule;
mod undo;
pub(crate) mod usage;

use fos_core::account::{Account, Tier};
use fos_core::action::Registry;
use fos_core::{Error, Result, Scope, say};

pub use changes::{Changes, Clients, MissingValue};
pub use deploy::DeployModule;
pub(crate) use history::end;
pub use history::{Deployment, Deployments, ListDeployments, Standing};
pub use identity::{ClientIdentity, GetClientIdentity, SetClientIdentity};
pub use rule::{DeployTo, Rule};
pub use undo::UndoDeployment;
pub use usage::{ClientUsage, ListSharedUsage, SetUsageCap, SharedUsage};

// Former paths, kept for other programs.
pub use crate::state::{CredentialMode, Terms};

pub(crate) fn register(registry: &mut Registry) {
    registry.add::<DeployModule>().add::<ListDeployments>().add::<UndoDeployment>();
    registry.add::<GetClientIdentity>().add::<SetClientIdentity>().add::<ListSharedUsage>().add::<SetUsageCap>();
}

/// The active account, if it is an agency.
pub(crate) fn agency(scope: &Scope) -> Result<Account> {
    match scope.account().tier {
        Tier::Agency => Ok(scope.account().clone()),
        _ => Err(Error::forbidden(say!("this-is-for-an-agency"))),
    }
}
