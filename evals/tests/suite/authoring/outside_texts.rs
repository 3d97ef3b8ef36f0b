//! The English that is kept outside the catalogs: in manifests, action schemas, the help and constants. It is listed
//! in `generated.ftl`, so that each language must translate it.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::sync::LazyLock;

use fos_core::action::form::fields_of;
use fos_core::action::{Registry, Risk};
use fos_core::language::{Catalogs, Wording};
use fos_core::text::label;
use regex::Regex;
use serde_json::Value;
use sha2::{Digest, Sha256};

use super::in_repository;
use crate::layers::files_in;

/// A manifest's keys whose values people read.
const SHOWN: [&str; 17] = [
    "label",
    "hint",
    "summary",
    "purpose",
    "message",
    "text",
    "waiver",
    "proof",
    "note",
    "by_hand",
    "without_secret",
    "otherwise",
    "refused",
    "none",
    "noun",
    "description",
    "allows",
];
/// What is sent to a provider, or read from its replies.
const SENT: [&str; 7] = ["json", "query", "form", "headers", "output", "choices_from", "multipart"];

pub fn catalog() -> String {
    let english = Catalogs::built_in();
    let written = english
        .messages("en")
        .filter(|(id, values)| values.is_empty() && !id.starts_with("text-") && !id.starts_with("ui-"));
    let mut known: BTreeSet<_> = written.map(|(id, _)| Wording::new(id).in_english()).collect();
    let mut file =
        "### Made from the manifests, the actions, the help and the constants. Change the English there.\n".to_owned();
    let source = rust_source();
    let mut groups = manifests();
    groups.extend([
        ("Forms and previews".to_owned(), actions(&feedback_os::registry(), &source)),
        ("Constants".to_owned(), constants(&source)),
        ("Help".to_owned(), help()),
        ("Ready-made blueprints".to_owned(), starters()),
    ]);
    for (title, texts) in groups {
        let patterns = texts
            .iter()
            .flat_map(|text| patterns(text))
            .map(|pattern| numbered(&pattern))
            .filter(|pattern| has_words(pattern));
        let messages: String =
            patterns.filter(|pattern| known.insert(pattern.clone())).map(|it| message(&it)).collect();
        if !messages.is_empty() {
            file += &format!("\n## {title}\n\n{messages}");
        }
    }
    file
}

fn toml_files(folder: &str) -> impl Iterator<Item = (String, Value)> {
    let files = BTreeSet::from_iter(files_in(&in_repository(folder), "toml"));
    files.into_iter().map(|file| {
        let name = file.file_stem().unwrap().to_string_lossy().into_owned();
        (name, toml::from_str(&fs::read_to_string(file).unwrap()).unwrap())
    })
}

fn manifests() -> Vec<(String, Vec<String>)> {
    let of_file = |(name, manifest): (String, Value)| {
        let mut texts = Vec::new();
        // A provider's own name is one word, or has only capitals.
        let is_described = |name: &&str| {
            name.contains([' ', '-']) || manifest.get("follow_up").is_some() || manifest["driver"].is_object()
        };
        texts.extend(manifest["name"].as_str().filter(is_described).map(str::to_owned));
        collect(&manifest, "", &mut texts);
        (format!("Manifest: {name}"), texts)
    };
    toml_files("catalog").filter(|(name, _)| name != "Cargo").map(of_file).collect()
}

fn collect(value: &Value, key: &str, texts: &mut Vec<String>) {
    match value {
        Value::Object(_) if SENT.contains(&key) || value["internal"] == true => {}
        Value::Object(entries) => entries.iter().for_each(|(key, value)| collect(value, key, texts)),
        Value::Array(items) => items.iter().for_each(|item| collect(item, key, texts)),
        Value::String(text) if SHOWN.contains(&key) => texts.push(text.clone()),
        Value::String(text) if key == "placeholder" && text.contains(" or ") => texts.push(text.clone()),
        Value::String(text) if key == "default" && text.contains(' ') && !text.contains(char::is_numeric) => {
            texts.push(text.clone())
        }
        _ => {}
    }
    // The page of an operation is titled by its name, and labels its inputs by theirs.
    let names: Vec<&str> = match (key, value) {
        ("operations", Value::Object(all)) => {
            all.iter().filter(|(_, one)| one["internal"] != true).map(|(name, _)| &**name).collect()
        }
        ("inputs" | "input", Value::Object(input)) => input.get("name").and_then(Value::as_str).into_iter().collect(),
        _ => Vec::new(),
    };
    texts.extend(names.into_iter().map(label));
}

fn actions(registry: &Registry, source: &str) -> Vec<String> {
    let on_forms: BTreeSet<_> =
        captured(r"(?:\bform::<|\bform\(app, )(\w+)", source).map(|name| name.to_lowercase()).collect();
    let (catalog, mut texts) = (fos_catalog::Catalog::load(None).unwrap(), Vec::new());
    for action in registry.actions() {
        let has_form = on_forms.contains(&action.spec.name.to_lowercase());
        if action.spec.risk == Risk::Read && !has_form {
            texts.extend(action.exposure.title.chars().next().map(|_| action.title()));
            continue;
        }
        texts.push(action.title());
        let inputs = action.input_schema["properties"].as_object().into_iter().flatten();
        texts.extend(inputs.map(|(name, schema)| fos_core::action::input_label(name, schema)));
        for field in fields_of(&action.input_schema, &catalog) {
            // Modules and events have names of their own.
            let options =
                field.options.into_iter().filter(|it| catalog.get(&it.value).is_none() && !it.value.contains('.'));
            texts.extend(
                [field.label].into_iter().chain(field.hint.filter(|_| has_form)).chain(options.map(|it| it.label)),
            );
        }
    }
    // The history names these too.
    let causes = schemars::schema_for!(fos_catalog::Cause);
    texts.extend(causes.get("enum").unwrap().as_array().unwrap().iter().map(|cause| label(cause.as_str().unwrap())));
    texts.extend(["acceptInvitation", "signIn", "signOut", "hours"].map(label));
    texts.extend(registry.nouns().flat_map(|noun| [label(noun), format!("There is no such {noun}.")]));
    texts
}

fn help() -> Vec<String> {
    let topics = toml_files("tools/setup/help").flat_map(|(_, file)| file["topic"].as_array().unwrap().clone());
    let texts = topics.flat_map(|topic| {
        let questions = topic["questions"].as_array().cloned().unwrap_or_default();
        ["title", "words", "text"].map(|key| topic[key].clone()).into_iter().chain(questions)
    });
    texts.map(|text| text.as_str().unwrap().to_owned()).collect()
}

fn starters() -> Vec<String> {
    let texts = toml_files("tools/inbox/blueprints").flat_map(|(_, file)| {
        let rows = ["presets", "contexts"].into_iter().flat_map(|key| file[key].as_array().unwrap());
        let texts = rows.flat_map(|row| ["name", "text", "systemPrompt"].map(|key| &row[key]));
        let texts = texts.chain([&file["modules"]["booking"]["config"]["services"]]);
        Vec::from_iter(texts.filter_map(Value::as_str).map(str::to_owned))
    });
    texts.collect()
}

fn rust_source() -> String {
    let files =
        ["catalog", "tools", "agent", "web/src"].into_iter().flat_map(|folder| files_in(&in_repository(folder), "rs"));
    BTreeSet::from_iter(files).into_iter().map(|file| fs::read_to_string(file).unwrap()).collect()
}

fn captured(pattern: &str, source: &str) -> impl Iterator<Item = String> + use<> {
    let all: Vec<_> = Regex::new(pattern).unwrap().captures_iter(source).map(|found| found[1].to_owned()).collect();
    all.into_iter()
}

fn constants(source: &str) -> Vec<String> {
    let joined = |text: String| Regex::new(r"\\\n\s*").unwrap().replace_all(&text, "").into_owned();
    let marked = captured(r#"translatable!\(\s*"([^"]+)""#, source).map(joined);
    marked
        .chain(captured(r#"no_such\("([^"]+)"\)"#, source).map(|thing| format!("There is no such {thing}.")))
        .collect()
}

/// Each way that a template can come out, with Fluent's values for what is not its own text.
fn patterns(text: &str) -> Vec<String> {
    let Some((before, (expression, after))) =
        text.split_once("{{").and_then(|(before, rest)| Some((before, rest.split_once("}}")?)))
    else {
        return vec![text.to_owned()];
    };
    let all = joined([vec![before.to_owned()], outcomes(&expression.replace('\n', " ")), patterns(after)]);
    all.into_iter().collect::<BTreeSet<_>>().into_iter().collect()
}

/// Two expressions may begin with the same name.
fn numbered(pattern: &str) -> String {
    let mut uses = BTreeMap::<String, usize>::new();
    let number =
        |found: &regex::Captures| match *uses.entry(found[1].to_owned()).and_modify(|count| *count += 1).or_insert(1) {
            1 => found[0].to_owned(),
            count => format!("{{ ${}{count} }}", &found[1]),
        };
    static VALUE: LazyLock<Regex> = LazyLock::new(|| Regex::new(r"\{ \$(\w+) \}").unwrap());
    VALUE.replace_all(pattern, number).into_owned()
}

fn joined(parts: impl IntoIterator<Item = Vec<String>>) -> Vec<String> {
    parts.into_iter().fold(vec![String::new()], |starts, ends| {
        starts.iter().flat_map(|start| ends.iter().map(move |end| format!("{start}{end}"))).collect()
    })
}

/// An expression with no words of its own is one value. Else it is taken apart at `if`, `or`, `~` and brackets.
fn outcomes(expression: &str) -> Vec<String> {
    let expression = expression.trim();
    let own_words = Regex::new(r"(^|[(~]|\b(or|else)) *'[^'_]*[a-z][^'_]*'( *($|[)~])| (if|or) )").unwrap();
    if !own_words.is_match(expression) {
        let name = Regex::new(r"[A-Za-z][\w.]*").unwrap().find(expression).map(|path| path.as_str().replace('.', "_"));
        return vec![
            name.filter(|_| !expression.starts_with('\'') || !expression.ends_with('\''))
                .map_or_else(|| expression.trim_matches('\'').to_owned(), |name| format!("{{ ${name} }}")),
        ];
    }
    if let Some((chosen, rest)) = split_outside(expression, " if ") {
        return [
            outcomes(chosen),
            split_outside(rest, " else ").map_or(vec![String::new()], |(_, other)| outcomes(other)),
        ]
        .concat();
    }
    if let Some((first, other)) = split_outside(expression, " or ") {
        // Whichever of two values there is reads the same.
        let mut all = [outcomes(first), outcomes(other)].concat();
        all.dedup_by(|one, other| one.starts_with('{') && other.starts_with('{'));
        return all;
    }
    match (split_outside(expression, "~"), expression.strip_prefix('(').and_then(|inner| inner.strip_suffix(')'))) {
        (Some((start, end)), _) => joined([outcomes(start), outcomes(end)]),
        (_, Some(inner)) => outcomes(inner),
        _ if expression.starts_with('\'') => vec![expression.trim_matches('\'').to_owned()],
        _ => vec!["{ $value }".to_owned()],
    }
}

/// At the first `mark` that is in no quotes or brackets.
fn split_outside<'a>(text: &'a str, mark: &str) -> Option<(&'a str, &'a str)> {
    let is_outside = |before: &str| {
        before.matches('\'').count().is_multiple_of(2) && before.matches('(').count() == before.matches(')').count()
    };
    text.match_indices(mark)
        .find(|(at, _)| is_outside(&text[..*at]))
        .map(|(at, _)| (&text[..at], &text[at + mark.len()..]))
}

fn words(pattern: &str) -> Vec<String> {
    let bare = Regex::new(r"\{ \$\w+ \}|['’]").unwrap().replace_all(pattern, "").to_lowercase();
    bare.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty()).map(str::to_owned).collect()
}

fn has_words(pattern: &str) -> bool {
    words(pattern).iter().any(|word| word.contains(char::is_alphabetic))
}

/// Its id follows its text, so a change of the English leaves no old translation in use.
fn message(pattern: &str) -> String {
    let start = words(pattern).into_iter().take(4).collect::<Vec<_>>().join("-");
    let id = format!("text-{start}-{}", &format!("{:x}", Sha256::digest(pattern))[..4]);
    match pattern.contains('\n') {
        true => format!("{id} =\n    {}\n", pattern.replace('\n', "\n    ")),
        false => format!("{id} = {pattern}\n"),
    }
}
