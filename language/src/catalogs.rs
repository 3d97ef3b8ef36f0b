//! The Fluent files of each language: those built in, and an operator's.

use std::collections::{BTreeSet, HashMap};
use std::path::Path;
use std::sync::{Arc, LazyLock, OnceLock};

use anyhow::{Context, anyhow, bail, ensure};
use fluent_bundle::FluentResource;
use fluent_bundle::concurrent::FluentBundle;
use fluent_syntax::ast::Entry;
use include_dir::{Dir, include_dir};

use crate::patterns::{self, Pattern};
use crate::recognise::Index;
use crate::{Wording, formats, mistakes, wording};

static BUILT_IN: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/locales");
const ENGLISH: &str = "en";

/// English comes first, and stands in for any message that another language lacks.
pub struct Catalogs(pub(crate) Vec<Catalog>);

pub(crate) struct Catalog {
    pub bundle: FluentBundle<FluentResource>,
    pub ids: BTreeSet<String>,
    /// The messages that have no values. A process loads its catalogs once, so these are never freed.
    pub plain: HashMap<String, &'static str>,
    pub index: OnceLock<Index>,
}

impl Catalog {
    fn new(tag: &str) -> anyhow::Result<Self> {
        let mut bundle = FluentBundle::new_concurrent(vec![tag.parse()?]);
        // The marks that isolate a value would end up in texts, subjects and links.
        bundle.set_use_isolating(false);
        bundle.set_formatter(Some(formats::fluent_number));
        Ok(Self { bundle, ids: BTreeSet::new(), plain: HashMap::new(), index: OnceLock::new() })
    }

    pub fn pattern(&self, id: &str) -> Option<&Pattern<'_>> {
        self.bundle.get_message(id)?.value()
    }

    fn add(&mut self, resource: FluentResource) {
        for entry in resource.entries() {
            let Entry::Message(message) = entry else { continue };
            self.ids.insert(message.id.name.to_owned());
            if let Some(text) = message.value.as_ref().and_then(patterns::plain_text) {
                self.plain.insert(message.id.name.to_owned(), text.leak());
            }
        }
        self.bundle.add_resource_overriding(resource);
    }
}

impl Catalogs {
    /// The start of the ids that the workspace's scripts use.
    pub const OF_SCRIPTS: &str = "ui-";
    pub fn built_in() -> Arc<Self> {
        static PARSED: LazyLock<Arc<Catalogs>> =
            LazyLock::new(|| Arc::new(Catalogs::parse_built_in().expect("a test loads the built-in catalogs")));
        PARSED.clone()
    }

    /// `folder` holds a folder of `.ftl` files for each language, named by its tag. They may replace built-in messages.
    pub fn load(folder: Option<&Path>) -> anyhow::Result<Arc<Self>> {
        let Some(folder) = folder else { return Ok(Self::built_in()) };
        let (mut catalogs, english) = (Self::parse_built_in()?, Self::built_in());
        for entry in entries(folder)? {
            let files = if entry.is_dir() { entries(&entry)? } else { vec![entry.clone()] };
            for file in files.iter().filter(|file| file.file_name().is_some_and(is_meant_as_catalog)) {
                let name = file.display();
                ensure!(entry.is_dir(), "{name} belongs in a folder named for its language, as in de/main.ftl");
                ensure!(file.extension().is_some_and(|end| end == "ftl"), "the name of {name} must end in .ftl");
                let text = std::fs::read_to_string(file).with_context(|| format!("could not read {name} as UTF-8"))?;
                let resource = parse(file, text.trim_start_matches('\u{feff}'))?;
                if let Some((line, what)) = mistakes::first(&resource, &english.0[0]) {
                    bail!("{name}:{line}: {what}");
                }
                catalogs.insert(file, resource)?;
            }
        }
        Ok(Arc::new(catalogs))
    }

    /// The tags, English first.
    pub fn languages(&self) -> impl Iterator<Item = String> {
        self.0.iter().flat_map(|catalog| &catalog.bundle.locales).map(ToString::to_string)
    }

    /// Each language's tag, and what its speakers call it.
    pub fn names(&self) -> impl Iterator<Item = (String, String)> {
        self.languages().zip(&self.0).map(|(tag, catalog)| {
            let name =
                catalog.plain.get(&wording!("language-name").id).map_or_else(|| tag.clone(), |name| (*name).to_owned());
            (tag, name)
        })
    }

    /// The phrases of a message that lists them with commas between, from every language that has it.
    pub fn phrases<'a>(&'a self, list: &'a Wording) -> impl Iterator<Item = &'static str> + 'a {
        let lists = self.0.iter().filter_map(|catalog| catalog.plain.get(&list.id).copied());
        lists.flat_map(|list| list.split(',')).map(str::trim).filter(|phrase| !phrase.is_empty())
    }

    /// The ids in one language's own catalog, each with the names of its values.
    pub fn messages(&self, tag: &str) -> impl Iterator<Item = (&str, BTreeSet<&str>)> {
        let catalog = self.languages().position(|known| known == tag).map(|place| &self.0[place]);
        catalog.into_iter().flat_map(|catalog| {
            catalog.ids.iter().map(|id| (id.as_str(), catalog.pattern(id).map(patterns::values_in).unwrap_or_default()))
        })
    }

    fn parse_built_in() -> anyhow::Result<Self> {
        let mut catalogs = Self(vec![Catalog::new(ENGLISH)?]);
        for file in BUILT_IN.dirs().flat_map(Dir::files) {
            catalogs.add(file.path(), file.contents_utf8().context("a catalog is not UTF-8")?)?;
        }
        Ok(catalogs)
    }

    pub(crate) fn add(&mut self, file: &Path, text: &str) -> anyhow::Result<()> {
        self.insert(file, parse(file, text)?)
    }

    fn insert(&mut self, file: &Path, resource: FluentResource) -> anyhow::Result<()> {
        let folder = file.parent().and_then(Path::file_name).and_then(|name| crate::tag(name.to_str()?));
        let tag = folder
            .with_context(|| format!("the folder of {} is not named as a language, such as pt-BR", file.display()))?;
        let known = self.languages().position(|known| known == tag);
        if known.is_none() {
            self.0.push(Catalog::new(&tag)?);
        }
        let place = known.unwrap_or(self.0.len() - 1);
        self.0[place].add(resource);
        Ok(())
    }
}

fn parse(file: &Path, text: &str) -> anyhow::Result<FluentResource> {
    FluentResource::try_new(text.to_owned()).map_err(|(_, errors)| {
        let (at, what) = errors.first().map(|error| (error.pos.start, error.to_string())).unwrap_or_default();
        anyhow!("{}:{}: {what}", file.display(), text.bytes().take(at).filter(|byte| *byte == b'\n').count() + 1)
    })
}

/// Notepad saves `main.ftl` as `main.ftl.txt`.
fn is_meant_as_catalog(name: &std::ffi::OsStr) -> bool {
    name.to_string_lossy().to_lowercase().trim_end_matches(".txt").ends_with(".ftl")
}

/// Sorted, and without hidden ones, such as the `._` files of a Mac.
fn entries(folder: &Path) -> anyhow::Result<Vec<std::path::PathBuf>> {
    let found = std::fs::read_dir(folder).and_then(|entries| entries.collect::<Result<Vec<_>, _>>());
    let found = found.with_context(|| format!("could not read the folder {}", folder.display()))?;
    let shown = found.iter().filter(|entry| !entry.file_name().to_string_lossy().starts_with('.'));
    let mut paths: Vec<_> = shown.map(std::fs::DirEntry::path).collect();
    paths.sort();
    Ok(paths)
}
