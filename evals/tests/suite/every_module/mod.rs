//! What holds for the whole catalog, through a running server.

mod credentials;
mod echoes;
mod parrot;

use std::{fs, path::Path};

use anyhow::Result;
use evals::{
    providers::SHEETS,
    world::{Api, World},
};
use fos_catalog::Catalog;
use serde_json::{Value, json};

async fn agency_with_all(world: &World) -> Result<Api> {
    world.agency("Northwind", &SHEETS.keys().map(String::as_str).collect::<Vec<_>>()).await
}

/// Runs the first operation of the module's case file.
async fn put_to_work(agency: &Api, slug: &str) -> Result<Value> {
    let work = &SHEETS[slug].operations[0];
    agency.call("runOperation", json!({ "slug": slug, "operation": work.name, "input": work.input })).await
}

#[test]
fn the_concierge_names_no_module() {
    let words = |text: &str| format!(" {} ", text.to_lowercase().replace(|c: char| !c.is_alphanumeric(), " "));
    let catalog = Catalog::load(None).unwrap();
    // "Website" and "booking" are everyday words too, so those slugs count only in quotes.
    let slug = |module: &fos_catalog::Manifest| {
        if module.is_keyless() { format!("\"{}\"", module.slug) } else { words(&module.slug) }
    };
    let names: Vec<_> = catalog.modules().flat_map(|module| [slug(module), words(&module.name)]).collect();

    let mut paths = vec![Path::new(env!("CARGO_MANIFEST_DIR")).join("../agent")];
    let (mut named, mut saw_prompt) = (Vec::new(), false);
    while let Some(path) = paths.pop() {
        if path.is_dir() {
            paths.extend(fs::read_dir(&path).unwrap().map(|entry| entry.unwrap().path()));
            continue;
        }
        saw_prompt |= path.ends_with("prompt/everyone.md");
        let source = fs::read_to_string(&path).unwrap();
        let product = source.split("#[cfg(test)]\nmod ").next().unwrap();
        let product = words(product) + product;
        named.extend(names.iter().filter(|name| product.contains(*name)).map(|name| (path.clone(), name)));
    }
    assert!(saw_prompt && named.is_empty(), "{named:?}");
}
