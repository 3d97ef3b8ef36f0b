//! Checked-in files that are made from the code and the catalog.

use std::collections::BTreeSet;
use std::fs;

use evals::providers::SHEETS;
use fos_catalog::{Catalog, Field, Manifest};

use super::in_repository;

/// When set, the files are rewritten, to be reviewed as a diff.
const UPDATE: &str = "FEEDBACK_OS_UPDATE_GENERATED";

fn assert_current(path: &str, expected: &str) {
    if std::env::var_os(UPDATE).is_some() {
        fs::write(in_repository(path), expected).unwrap();
    }
    let found = fs::read_to_string(in_repository(path)).unwrap().replace("\r\n", "\n");
    assert!(found == expected, "{path} is out of date. Run this test with {UPDATE}=1");
}

#[test]
fn the_manifest_schema_is_current() {
    let printed = std::process::Command::new(crate::EVALS).args(["product", "modules", "schema"]).output().unwrap();
    assert!(printed.status.success());
    assert_current("catalog/manifest.schema.json", &String::from_utf8(printed.stdout).unwrap());
}

#[test]
fn the_table_of_modules_is_current() {
    let page = fs::read_to_string(in_repository("docs/reference/modules.md")).unwrap().replace("\r\n", "\n");
    let header = "| Module | Category | Fields | Settings | Operations | Its own todos | Cases | Checked against |\n\
                  |---|---|---|---|---|---|---|---|\n";
    let (before, rest) = page.split_once(header).unwrap();
    let after: String = rest.split_inclusive('\n').skip_while(|line| line.starts_with('|')).collect();
    let rows: String = Catalog::load(None).unwrap().modules().map(row).collect();
    assert_current("docs/reference/modules.md", &format!("{before}{header}{rows}{after}"));
}

#[test]
fn the_reference_of_actions_and_settings_is_current() {
    assert_current("docs/reference/actions.md", &super::reference::actions());
    assert_current("docs/reference/settings.md", &super::reference::settings());
}

#[test]
fn the_catalog_of_english_kept_elsewhere_is_current() {
    assert_current("language/locales/en/generated.ftl", &super::outside_texts::catalog());
}

fn row(module: &Manifest) -> String {
    let field =
        |field: &Field| if field.required { format!("`{}`", field.name) } else { format!("[`{}`]", field.name) };
    let (cases, checked_against) = match module.is_keyless() {
        true => (String::new(), "It has no provider"),
        false => (SHEETS[&module.slug].cases.len().to_string(), &*SHEETS[&module.slug].checked_against),
    };
    assert!(!checked_against.is_empty(), "say what {} was checked against", module.slug);
    let cells = [
        format!("{} (`{}`)", module.name, module.slug),
        module.category.label().to_owned(),
        listed(module.fields.iter().map(field)),
        listed(module.settings.iter().map(|setting| format!("`{}`", setting.name))),
        listed(module.operations.keys().map(|name| format!("`{name}`"))),
        listed(todo_codes(&module.slug).iter().map(|code| format!("`{code}`"))),
        cases,
        checked_against.to_owned(),
    ];
    format!("| {} |\n", cells.join(" | "))
}

fn todo_codes(slug: &str) -> BTreeSet<String> {
    let text = fs::read_to_string(in_repository(&format!("catalog/modules/{slug}.toml"))).unwrap();
    let manifest: serde_json::Value = toml::from_str(&text).unwrap();
    let rules = manifest["check"]["todo"].as_array().into_iter().flatten();
    rules.map(|rule| rule["code"].as_str().unwrap().to_owned()).collect()
}

fn listed(items: impl Iterator<Item = String>) -> String {
    items.collect::<Vec<_>>().join(", ")
}
