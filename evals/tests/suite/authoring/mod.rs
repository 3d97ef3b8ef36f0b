//! What those who write manifests rely on.

mod check;
mod generated;
mod new_field;
mod outside_texts;
mod reference;

use std::path::{Path, PathBuf};

const EXAMPLE: &str = include_str!("../../../../docs/examples/noticeboard.toml");

pub fn in_repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path)
}
