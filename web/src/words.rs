//! The reader's language, for templates and for the workspace's scripts.

use std::hash::{DefaultHasher, Hash, Hasher};

use axum::extract::{Path, State};
use axum::http::HeaderMap;
use axum::response::Response;
use fos_core::language::{Catalogs, Locale, Wording};
use fos_language::DateStyle;
use jiff::civil::Date;
use serde_json::json;

use crate::assets;
use crate::routes::Routes;
use crate::server::Web;

pub fn routes() -> Routes {
    Routes::default().get("/words/{file}", script)
}

/// For a template: `{{ crate::say("menu-for").with("name", name) }}`.
pub fn say(id: &str) -> Wording {
    Wording::new(id)
}

/// The reader's BCP 47 tag.
pub fn language() -> String {
    Locale::current().tag()
}

pub fn zone_name(zone: &str) -> String {
    Locale::current().zone_name(zone)
}

pub fn number(digits: &str) -> String {
    Locale::current().number(digits)
}

pub fn date(date: &Date, style: DateStyle) -> String {
    Locale::current().date(*date, style)
}

/// `/words/pt-BR.js`. A language with no catalog gets English.
async fn script(State(web): State<Web>, Path(file): Path<String>, headers: HeaderMap) -> Response {
    let locale = Locale::accepting(&web.app, file.strip_suffix(".js"));
    let words = json!({ "tag": locale.tag(), "messages": locale.for_scripts(Catalogs::OF_SCRIPTS) });
    let (script, mut hasher) = (format!("globalThis.fosWords = {words};\n"), DefaultHasher::new());
    // An operator's catalogs change with no new release.
    script.hash(&mut hasher);
    assets::cached(assets::SCRIPT, &format!("{:x}", hasher.finish()), &headers, script)
}
