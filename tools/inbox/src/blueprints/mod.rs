//! Making, reading and changing a blueprint.

mod change;
mod content;
mod save;

use fos_core::action::Registry;

pub use change::{BlueprintDetails, ChangeBlueprint, GetBlueprint, Item};
pub use content::Starter;
pub use save::{SaveBlueprint, SavedBlueprint};

pub(crate) fn register(registry: &mut Registry) {
    registry.add::<SaveBlueprint>().add::<GetBlueprint>().add::<ChangeBlueprint>();
}
