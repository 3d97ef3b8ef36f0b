//! The scripts and styles, embedded in the binary.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::LazyLock;

use axum::extract::Path;
use axum::http::{HeaderMap, StatusCode, header};
use axum::response::{IntoResponse, Response};
use include_dir::{Dir, include_dir};

use crate::routes::Routes;

static ASSETS: Dir = include_dir!("$CARGO_MANIFEST_DIR/assets");

pub const SCRIPT: &str = "text/javascript; charset=utf-8";

/// Changes whenever any asset does.
pub static VERSION: LazyLock<String> = LazyLock::new(|| {
    fn add(folder: &Dir, hasher: &mut DefaultHasher) {
        folder.files().for_each(|file| (file.path(), file.contents()).hash(hasher));
        folder.dirs().for_each(|folder| add(folder, hasher));
    }
    let mut hasher = DefaultHasher::new();
    add(&ASSETS, &mut hasher);
    format!("{:x}", hasher.finish())
});

pub fn routes() -> Routes {
    Routes::default().get("/assets/{*path}", asset)
}

pub async fn asset(Path(path): Path<String>, headers: HeaderMap) -> Response {
    let Some(file) = ASSETS.get_file(&path) else {
        return StatusCode::NOT_FOUND.into_response();
    };
    let media_type = match path.rsplit('.').next() {
        Some("js") => SCRIPT,
        Some("css") => "text/css; charset=utf-8",
        Some("svg") => "image/svg+xml",
        _ => "application/octet-stream",
    };
    cached(media_type, &VERSION, &headers, file.contents())
}

pub fn cached(media_type: &str, version: &str, headers: &HeaderMap, body: impl IntoResponse) -> Response {
    let tag = format!("\"{version}\"");
    // Modules import each other with no version in the URL, so a browser has to ask each time.
    let described = [(header::CONTENT_TYPE, media_type), (header::CACHE_CONTROL, "no-cache"), (header::ETAG, &tag)];
    if headers.get(header::IF_NONE_MATCH).is_some_and(|known| *known == tag) {
        return (StatusCode::NOT_MODIFIED, described).into_response();
    }
    (described, body).into_response()
}
