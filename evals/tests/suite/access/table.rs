//! The checked-in tables of `evals/access/`. `docs/contribute/testing.md` explains their format.

use std::{collections::BTreeMap, path::PathBuf};

use anyhow::{Context, Result, bail};

pub const CALLERS: [&str; 11] =
    ["stranger", "rival", "ids", "sibling", "ungranted", "member", "admin", "granted", "agency", "platform", "acting"];
/// The first so many callers have no business in the account.
pub const OUTSIDERS: usize = 4;

pub struct Table {
    path: PathBuf,
    lines: Vec<String>,
    pub rows: Vec<Row>,
    pub recipes: BTreeMap<String, Recipe>,
}

#[derive(Clone)]
pub struct Row {
    line: usize,
    /// An action's name, a route as `GET /path`, or a model's tool as `chat NAME` or `mcp NAME`.
    pub what: String,
    /// The active account: `client`, `agency` or `platform`.
    pub place: String,
    pub cells: Vec<String>,
    pub input: String,
}

impl Row {
    /// Whether it is a route for a business's visitors.
    pub fn is_public(&self) -> bool {
        [" /site/", " /book/", " /files/", " /unsubscribe/", " /logos/"].iter().any(|start| self.what.contains(start))
    }

    /// The surface and the name, if it is a model's tool.
    pub fn tool(&self) -> Option<(&str, &str)> {
        self.what.split_once(' ').filter(|(surface, _)| ["chat", "mcp"].contains(surface))
    }
}

/// How to make the thing that a placeholder stands for: an action's output, at a JSON pointer.
#[derive(Clone)]
pub struct Recipe {
    pub action: String,
    pub input: String,
    pub pointer: String,
}

impl Table {
    pub fn all() -> Result<Vec<Table>> {
        let files = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/access"))?;
        files.map(|file| Table::read(file?.path())).collect()
    }

    pub fn name(&self) -> &str {
        self.path.file_stem().and_then(|name| name.to_str()).unwrap_or_default()
    }

    fn read(path: PathBuf) -> Result<Table> {
        let lines: Vec<String> = std::fs::read_to_string(&path)?.lines().map(str::to_owned).collect();
        let (mut rows, mut recipes) = (Vec::new(), BTreeMap::new());
        for (line, text) in lines.iter().enumerate().filter(|(_, text)| !text.is_empty() && !text.starts_with('#')) {
            let unreadable = || format!("{}:{} cannot be read", path.display(), line + 1);
            if let Some((name, recipe)) = text.strip_prefix("let ").and_then(|rest| rest.split_once(" = ")) {
                let (action, rest) = recipe.split_once(' ').with_context(unreadable)?;
                let (input, pointer) = rest.rsplit_once(' ').with_context(unreadable)?;
                recipes.insert(
                    name.into(),
                    Recipe { action: action.into(), input: input.into(), pointer: pointer.into() },
                );
                continue;
            }
            let [what, place, cells, input] = text.splitn(4, '|').map(str::trim).collect::<Vec<_>>()[..] else {
                bail!(unreadable());
            };
            let cells = cells.split_whitespace().map(str::to_owned).collect();
            rows.push(Row { line, what: what.into(), place: place.into(), cells, input: input.into() });
        }
        Ok(Table { path, lines, rows, recipes })
    }

    /// Writes the file again with the rows' present cells, lined up under a header.
    pub fn save(mut self) -> Result<()> {
        let width = self.rows.iter().map(|row| row.what.len()).max().unwrap_or_default();
        let draw = |what: &str, place: &str, cells: Vec<&str>, input: &str| {
            let cells = cells.iter().zip(CALLERS).map(|(cell, caller)| format!("{cell:0$}", caller.len()));
            format!("{what:width$} | {place:8} | {} | {input}", cells.collect::<Vec<_>>().join(" "))
        };
        for Row { line, what, place, cells, input } in &self.rows {
            self.lines[*line] = draw(what, place, cells.iter().map(String::as_str).collect(), input);
        }
        for header in self.lines.iter_mut().filter(|line| line.starts_with("# what")) {
            *header = draw("# what", "in", CALLERS.to_vec(), "input");
        }
        Ok(std::fs::write(&self.path, self.lines.join("\n") + "\n")?)
    }
}
