//! Installing, configuring, verifying and using modules.

mod check;
mod checklist;
mod configure;
mod describe;
mod handoff;
mod install;
mod operation;
pub(crate) mod provider_requests;
mod skip;
mod todo_actions;
mod uninstall;

use fos_core::action::Registry;

pub use check::CheckModuleStatus;
pub use checklist::{Checklist, ListEntitlements, Task};
pub use configure::ConfigureModule;
pub use describe::{
    DescribeModule, ModuleDescription, OperationDescription, SignInDescription, blank_setting, variables_of,
};
pub use handoff::{
    CompleteHandoff, CreateHandoffLink, DescribeHandoff, HandoffCard, RevokeHandoffLink, ShowHandoffLink,
};
pub use install::InstallModule;
pub use operation::RunOperation;
pub use skip::SkipModule;
pub use todo_actions::{ResolveTodo, WaiveTodo};
pub use uninstall::UninstallModule;

// Former paths, kept for other programs.
pub use crate::providers::{OperationResult, Usable, outgoing};
pub use crate::state::{Awaiting, Inherited, ModuleState, Source, Status, Tally};

pub(crate) fn register(registry: &mut Registry) {
    registry
        .add::<ListEntitlements>()
        .add::<DescribeModule>()
        .add::<InstallModule>()
        .add::<ConfigureModule>()
        .add::<CheckModuleStatus>()
        .add::<SkipModule>()
        .add::<ResolveTodo>()
        .add::<WaiveTodo>()
        .add::<UninstallModule>()
        .add::<RunOperation>()
        .add::<CreateHandoffLink>()
        .add::<ShowHandoffLink>()
        .add::<RevokeHandoffLink>()
        .add::<DescribeHandoff>()
        .add::<CompleteHandoff>();
}
