//! The set of modules: those built in, and those of the operator's folder.

use std::{
    collections::BTreeSet,
    path::{Path, PathBuf},
    sync::OnceLock,
};

use include_dir::{Dir, include_dir};
use regex::Regex;

use crate::BuiltIn;
use crate::{
    Manifest, ManifestError,
    source::{Source, is_manifest, manifests_in},
};

static BUILT_IN: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/modules");

/// Parsed once in a process, however many servers it starts.
fn built_in() -> Result<Vec<Manifest>, ManifestError> {
    static PARSED: OnceLock<Vec<Manifest>> = OnceLock::new();
    if let Some(parsed) = PARSED.get() {
        return Ok(parsed.clone());
    }
    let files = BUILT_IN.files().filter(|file| is_manifest(file.path()));
    let parsed = parse_after(Vec::new(), files.map(|file| Source::decode(file.path(), file.contents())))?;
    Ok(PARSED.get_or_init(|| parsed).clone())
}

pub(crate) fn is_shipped(slug: &str) -> bool {
    static SLUGS: OnceLock<Vec<&str>> = OnceLock::new();
    SLUGS
        .get_or_init(|| BUILT_IN.files().filter_map(|file| file.path().file_stem()?.to_str()).collect())
        .contains(&slug)
}

/// An operator's manifest keeps a slug that a built-in driver or follow-up took later.
fn parse_after(
    mut modules: Vec<Manifest>,
    sources: impl Iterator<Item = Result<Source, ManifestError>>,
) -> Result<Vec<Manifest>, ManifestError> {
    let holds = |module: &&Manifest| module.built_in().is_none() && module.follow_up.is_none();
    let mut taken: BTreeSet<_> = modules.iter().filter(holds).map(|module| module.slug.clone()).collect();
    for source in sources {
        let manifest = source?.parse(|slug| !taken.insert(slug.to_owned()))?;
        modules.retain(|other| other.slug != manifest.slug);
        modules.push(manifest);
    }
    Ok(modules)
}

#[derive(Clone, Debug)]
pub struct Catalog {
    modules: Vec<Manifest>,
    secret_shapes: Vec<Regex>,
}

impl Catalog {
    /// Reads the built-in manifests and every `*.toml` in `modules_dir`. One bad manifest fails the whole load.
    pub fn load(modules_dir: Option<&Path>) -> Result<Catalog, ManifestError> {
        let added = modules_dir.map(manifests_in).transpose()?.unwrap_or_default();
        let mut modules = parse_after(built_in()?, added.iter().map(|path| Source::read(path)))?;
        modules.sort_by_key(|manifest| (manifest.category, manifest.name.to_lowercase()));

        let secret_fields = modules.iter().flat_map(|manifest| &manifest.fields).filter(|field| field.secret);
        let secret_shapes = secret_fields
            .flat_map(|field| field.shape.iter().chain(field.wrong_kinds.iter().map(|wrong| &wrong.shape)))
            .map(|shape| shape.in_text().clone())
            .collect();
        Ok(Catalog { modules, secret_shapes })
    }

    /// Judges files, and the manifests in folders, as if all were in the operator's folder. A built-in module's own
    /// file passes too: unchanged, or edited where it lies in a checkout.
    pub fn check(paths: &[PathBuf]) -> Vec<Result<(PathBuf, Manifest), ManifestError>> {
        let mut slugs = BTreeSet::new();
        let mut check = |path: PathBuf| -> Result<_, ManifestError> {
            let source = Source::read(&path)?;
            let manifest = source.parse(|slug| {
                let own = BUILT_IN
                    .get_file(format!("{slug}.toml"))
                    .filter(|_| BuiltIn::ALL.iter().all(|driver| driver.slug() != slug));
                let own = own.and_then(|file| Source::decode(file.path(), file.contents()).ok());
                let own = own.filter(|own| !own.text.contains("[follow_up]"));
                let is_in_checkout =
                    || path.canonicalize().is_ok_and(|path| path.ends_with(format!("catalog/modules/{slug}.toml")));
                own.is_some_and(|own| own.text != source.text && !is_in_checkout()) || !slugs.insert(slug.to_owned())
            })?;
            Ok((path, manifest))
        };
        let mut findings = Vec::new();
        for path in paths {
            match if path.is_dir() { manifests_in(path) } else { Ok(vec![path.clone()]) } {
                Ok(files) if files.is_empty() => {
                    findings.push(Err(ManifestError::of_file(path.display(), "no file here ends in .toml")));
                }
                Ok(files) => findings.extend(files.into_iter().map(&mut check)),
                Err(error) => findings.push(Err(error)),
            }
        }
        findings
    }

    pub fn get(&self, slug: &str) -> Option<&Manifest> {
        self.modules.iter().find(|manifest| manifest.slug == slug)
    }

    /// A module's name for the current reader, or the slug of one that is gone.
    pub fn label_of(&self, slug: &str) -> String {
        self.get(slug).map_or_else(|| slug.to_owned(), Manifest::label)
    }

    /// `None` where an operator's own manifest has its slug.
    pub fn built_in(&self, driver: BuiltIn) -> Option<&Manifest> {
        self.get(driver.slug()).filter(|manifest| manifest.built_in() == Some(driver))
    }

    /// In set-up order: by category, then name.
    pub fn modules(&self) -> impl Iterator<Item = &Manifest> {
        self.modules.iter()
    }

    /// Patterns that find whole secrets in running text, those of the wrong kind too.
    pub fn secret_shapes(&self) -> &[Regex] {
        &self.secret_shapes
    }

    /// Whether a word has the form of some provider's id, such as a price's or a message's.
    pub fn is_public_id(&self, word: &str) -> bool {
        self.modules.iter().filter_map(|module| module.public_ids.as_ref()).any(|shape| shape.fits(word))
    }
}
