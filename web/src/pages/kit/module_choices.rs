//! Modules to tick, under headings that say what they do.

use fos_catalog::{Catalog, Manifest};

use super::form::Opt;

pub(super) struct ModuleGroup {
    pub purpose: &'static str,
    pub choices: Vec<ModuleChoice>,
}

pub(super) struct ModuleChoice {
    pub option: Opt,
    pub icon: String,
    /// Set where it says more than the heading and the name do.
    pub purpose: Option<String>,
}

pub(super) fn group(catalog: &Catalog, options: Vec<Opt>) -> Vec<ModuleGroup> {
    let mut known: Vec<(&Manifest, Opt)> =
        options.into_iter().filter_map(|option| Some((catalog.get(&option.value)?, option))).collect();
    known.sort_by_key(|(manifest, _)| manifest.category);
    let mut groups: Vec<ModuleGroup> = Vec::new();
    for (manifest, option) in known {
        let heading = manifest.category.purpose();
        let purpose = Some(manifest.purpose()).filter(|own| own != heading && *own != manifest.label());
        let choice = ModuleChoice { option, icon: manifest.icon().to_owned(), purpose };
        match groups.last_mut().filter(|group| group.purpose == heading) {
            Some(group) => group.choices.push(choice),
            None => groups.push(ModuleGroup { purpose: heading, choices: vec![choice] }),
        }
    }
    groups
}
