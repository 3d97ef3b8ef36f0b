//! An agency's white label.

mod assets;
mod editor;

use crate::routes::Routes;

pub use assets::stylesheet as colour_stylesheet;

pub fn routes() -> Routes {
    assets::routes().merge(editor::routes())
}
