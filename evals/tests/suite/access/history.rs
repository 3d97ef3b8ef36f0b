//! What each action in the tables writes into the history, which people of other languages read too.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::Result;
use evals::world::World;
use regex::Regex;
use serde_json::Value;

use super::stage::Stage;
use super::table::{CALLERS, Table};

const MARK: &str = "※";

/// English with a mark at the start of each message and variant, as the language `de`.
fn write_marked_language(folder: &Path) -> Result<()> {
    let start = Regex::new(r"(?m)^([\w-]+ = | +\*?\[\w+\] )(\S)")?;
    std::fs::create_dir(folder.join("de"))?;
    for file in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../language/locales/en"))? {
        let file = file?;
        if file.file_name() != "typed.ftl" {
            let marked =
                start.replace_all(&std::fs::read_to_string(file.path())?, format!("${{1}}{MARK}$2")).into_owned();
            std::fs::write(folder.join("de").join(file.file_name()), marked)?;
        }
    }
    Ok(())
}

#[tokio::test]
async fn it_is_stored_in_english_whatever_the_caller_reads() -> Result<()> {
    let (tables, folder) = (Table::all()?, tempfile::tempdir()?);
    let recipes: BTreeMap<_, _> = tables.iter().flat_map(|table| table.recipes.clone()).collect();
    write_marked_language(folder.path())?;
    let (mut wrong, mut marked_answers) = (Vec::new(), 0);
    for table in &tables {
        let mut world = World::start(None, |settings| settings.locales_dir = Some(folder.path().into())).await?;
        for row in table.rows.iter().filter(|row| !row.what.contains(' ') && row.tool().is_none()) {
            let stage = Stage::new(&world, &recipes, &row.place).await?;
            for status in ["403", "200"] {
                let Some((name, _)) = CALLERS.iter().zip(&row.cells).find(|(_, cell)| *cell == status) else {
                    continue;
                };
                let input: Value = serde_json::from_str(&stage.fill(&row.input).await?)?;
                let request = stage.caller(name).await?.request(&row.what).header("accept-language", "de");
                marked_answers += usize::from(request.json(&input).send().await?.text().await?.contains(MARK));
            }
        }
        let lines = "SELECT DISTINCT action || ': ' || detail FROM audit WHERE detail LIKE $1";
        wrong.extend(world.db.rows(lines, &[&format!("%{MARK}%")]).await?.into_iter().map(|line| format!("{line:?}")));
        world.stop_server().await;
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
    assert!(marked_answers > 100, "only {marked_answers} answers were in the caller's language");
    Ok(())
}
