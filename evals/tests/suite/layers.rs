//! Which modules may import which, read from the source.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use regex::Regex;

const CRATES: [(&str, &str); 7] = [
    ("fos_core", "tools/core/src"),
    ("fos_setup", "tools/setup/src"),
    ("fos_inbox", "tools/inbox/src"),
    ("fos_agent", "agent/src"),
    ("feedback_os", "web/src"),
    ("evals", "evals/src"),
    ("suite", "evals/tests/suite"),
];
const FORMER: &str = "// Former ";

struct Source {
    module: String,
    text: String,
    /// Every path that it names, from the crate's name on.
    paths: BTreeSet<String>,
    /// What it re-exports under a former path.
    former: Vec<String>,
}

static SOURCES: LazyLock<Vec<Source>> = LazyLock::new(|| {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let mut sources = Vec::new();
    for (name, folder) in CRATES {
        for file in files_in(&root.join(folder), "rs") {
            let inner = file.strip_prefix(root.join(folder)).unwrap().with_extension("");
            let names = inner.iter().map(|part| part.to_str().unwrap());
            let names = names.filter(|part| !["mod", "lib", "main"].contains(part));
            let module = [name].into_iter().chain(names).collect::<Vec<_>>().join("::");
            sources.push(read(module, &std::fs::read_to_string(file).unwrap()));
        }
    }
    sources
});

pub fn files_in(folder: &Path, ending: &str) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let all = entries.flat_map(|path| if path.is_dir() { files_in(&path, ending) } else { vec![path] });
    all.filter(|path| path.extension().is_some_and(|extension| extension == ending)).collect()
}

fn read(module: String, text: &str) -> Source {
    static USE: LazyLock<Regex> = LazyLock::new(|| Regex::new(r"(?m)^(?:pub\S* )?use ([^;]+);").unwrap());
    static PATH: LazyLock<Regex> = LazyLock::new(|| Regex::new(r"[a-z_]+(?:::\w+)+").unwrap());
    let last = |path: &str| path.rsplit([':', ' ']).next().unwrap().to_owned();
    let kept = text.split("\n\n").filter(|block| block.starts_with(FORMER));
    let former = kept.flat_map(|block| USE.captures_iter(block)).flat_map(|found| expand(&found[1]));
    let former = former.map(|path| format!("{module}::{}", last(&path))).collect();

    let blocks: Vec<_> = text.split("\n\n").filter(|block| !block.starts_with(FORMER)).collect();
    let lines = blocks.iter().flat_map(|block| block.lines()).filter(|line| !line.trim_start().starts_with("//"));
    let text = lines.collect::<Vec<_>>().join("\n");
    let used = USE.captures_iter(&text).flat_map(|found| expand(&found[1])).map(|path| absolute(&module, &path));
    let imports: BTreeMap<_, _> = used.map(|path| (last(&path), path.split(' ').next().unwrap().to_owned())).collect();
    let body = USE.replace_all(&text, "");
    let inline = PATH.find_iter(&body).map(|found| {
        let (first, rest) = found.as_str().split_once("::").unwrap();
        imports.get(first).map_or_else(|| absolute(&module, found.as_str()), |import| format!("{import}::{rest}"))
    });
    let paths = inline.chain(imports.values().cloned()).collect();
    Source { module, text, paths, former }
}

/// `a::{self, b}` gives `a` and `a::b`. Our own imports nest no deeper.
fn expand(tree: &str) -> Vec<String> {
    let Some((prefix, names)) = tree.split_once('{') else { return vec![tree.to_owned()] };
    let names = names.trim_end_matches('}').split(',').map(str::trim).filter(|name| !name.is_empty());
    names.map(|name| format!("{prefix}{name}").trim_end_matches("::self").to_owned()).collect()
}

fn absolute(module: &str, path: &str) -> String {
    match path.split_once("::") {
        Some(("crate", rest)) => format!("{}::{rest}", module.split("::").next().unwrap()),
        Some(("self", rest)) => format!("{module}::{rest}"),
        Some(("super", rest)) => {
            let parent = module.rsplit_once("::").map_or(module, |(parent, _)| parent);
            if rest.starts_with("super::") { absolute(parent, rest) } else { format!("{parent}::{rest}") }
        }
        _ => path.to_owned(),
    }
}

/// The module directly below `root` that `path` is in.
fn below<'a>(root: &str, path: &'a str) -> Option<&'a str> {
    path.strip_prefix(root)?.strip_prefix("::")?.split("::").next()
}

/// For each module directly below `root`, the others that it names.
fn imports(root: &str) -> BTreeMap<&'static str, BTreeSet<&'static str>> {
    let mut graph = BTreeMap::<_, BTreeSet<_>>::new();
    for source in SOURCES.iter() {
        if let Some(own) = below(root, &source.module) {
            let named = source.paths.iter().filter_map(|path| below(root, path));
            graph.entry(own).or_default().extend(named.filter(|other| *other != own));
        }
    }
    graph
}

/// What is left once every module that imports nothing has been taken away, again and again.
fn in_cycles<'a>(mut graph: BTreeMap<&'a str, BTreeSet<&'a str>>) -> BTreeMap<&'a str, BTreeSet<&'a str>> {
    while let Some(leaf) = graph.keys().copied().find(|own| graph[own].iter().all(|to| !graph.contains_key(to))) {
        graph.remove(leaf);
    }
    graph
}

#[test]
fn the_tools_have_no_import_cycle() {
    for root in ["fos_setup", "fos_inbox"] {
        let mut graph = imports(root);
        assert_eq!(in_cycles(graph.clone()), BTreeMap::new());
        let (from, to) = graph.iter().find_map(|(from, to)| Some((*from, *to.first()?))).unwrap();
        graph.get_mut(to).unwrap().insert(from);
        assert!(in_cycles(graph).contains_key(from));
    }
}

#[test]
fn a_layer_imports_only_those_below_it() {
    let stacks: [(&str, &[&str]); 3] = [
        ("fos_setup", &["state", "notify", "changes", "providers"]),
        ("fos_inbox", &["records", "customers"]),
        ("feedback_os::pages", &["kit"]),
    ];
    for (root, layers) in stacks {
        let graph = imports(root);
        for (height, layer) in layers.iter().enumerate() {
            let above: Vec<_> = graph[layer].iter().filter(|other| !layers[..height].contains(other)).collect();
            assert!(above.is_empty(), "{root}::{layer} imports {above:?}");
        }
    }
}

/// A method is called with no import, so one that is written elsewhere could hide a cycle.
#[test]
fn a_types_methods_are_in_its_own_module() {
    let block = Regex::new(r"(?m)^impl(?:<.*?>)? (\w+)(?:<.*>)? \{").unwrap();
    for root in ["fos_setup", "fos_inbox"] {
        for source in SOURCES.iter().filter(|source| below(root, &source.module).is_some()) {
            for found in block.captures_iter(&source.text) {
                let is_it = |path: &&String| path.starts_with(root) && path.ends_with(&format!("::{}", &found[1]));
                let mut imported = source.paths.iter().filter(is_it);
                let is_own = imported.all(|path| below(root, path) == below(root, &source.module));
                assert!(is_own, "{} adds methods to {}", source.module, &found[1]);
            }
        }
    }
}

#[test]
fn our_own_code_uses_no_former_path() {
    let former: Vec<_> = SOURCES.iter().flat_map(|source| &source.former).collect();
    assert!(former.contains(&&["fos_setup", "modules", "ModuleState"].join("::")));
    for source in SOURCES.iter().filter(|source| source.module != "suite::released_paths") {
        let is_former =
            |path: &&String| former.iter().any(|old| *path == *old || path.starts_with(&format!("{old}::")));
        assert_eq!(source.paths.iter().find(is_former), None, "in {}", source.module);
    }
}

/// A crate with no unit tests is spared a second build. Its first one would then never run.
#[test]
fn no_crate_has_unit_tests_that_are_switched_off() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    for folder in
        ["language", "catalog", "migrations", "tools/core", "tools/setup", "tools/inbox", "agent", "web", "evals"]
    {
        let manifest: toml::Table =
            std::fs::read_to_string(root.join(folder).join("Cargo.toml")).unwrap().parse().unwrap();
        let is_built = manifest.get("lib").and_then(|lib| lib.get("test")?.as_bool()).unwrap_or(true);
        let sources = files_in(&root.join(folder).join("src"), "rs");
        let has_tests = sources.iter().any(|file| std::fs::read_to_string(file).unwrap().contains("#[cfg(test)]"));
        assert_eq!(is_built, has_tests, "`test` under [lib] in {folder}/Cargo.toml");
    }
}
