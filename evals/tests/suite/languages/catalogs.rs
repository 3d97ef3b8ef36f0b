//! Every message that the code names is in every catalog, with the same values, and none is unused.

use std::collections::{BTreeMap, BTreeSet};

use fos_core::language::Catalogs;
use regex::Regex;

use crate::authoring::in_repository;
use crate::layers::files_in;

type Messages = BTreeMap<String, BTreeSet<String>>;

fn messages(language: &str) -> Messages {
    let catalogs = Catalogs::built_in();
    catalogs
        .messages(language)
        .map(|(id, values)| (id.to_owned(), values.into_iter().map(str::to_owned).collect()))
        .collect()
}

fn sources(folders: &[&str], ending: &str) -> Vec<String> {
    let files = folders.iter().flat_map(|folder| files_in(&in_repository(folder), ending));
    let code = files.filter(|file| !file.ends_with("tests.rs")).map(|file| std::fs::read_to_string(file).unwrap());
    code.map(|text| {
        text.lines()
            .filter(|line| !["//", "/*", "* "].iter().any(|mark| line.trim_start().starts_with(mark)))
            .collect::<Vec<_>>()
            .join("\n")
    })
    .collect()
}

/// The first word of each argument, up to the bracket that closes the list which `text` is in.
fn argument_names(text: &str) -> BTreeSet<String> {
    let (mut names, mut depth, mut is_quoted) = (BTreeSet::new(), 0, false);
    for (at, mark) in text.char_indices() {
        match mark {
            '"' if !text[..at].ends_with('\\') => is_quoted = !is_quoted,
            _ if is_quoted => {}
            '(' | '[' | '{' => depth += 1,
            ')' | ']' | '}' if depth == 0 => break,
            ')' | ']' | '}' => depth -= 1,
            _ => {}
        }
        if depth == 0 && !is_quoted && mark == ',' {
            names
                .insert(text[at + 1..].trim_start().chars().take_while(|c| c.is_alphanumeric() || *c == '_').collect());
        }
    }
    names.remove("");
    names
}

/// Each use of a message, with the values that it gives, where they can be read from the call.
fn uses() -> Vec<(String, Option<BTreeSet<String>>)> {
    let mut found = Vec::new();
    let call = Regex::new(r#"\b(say|english|wording)!\(\s*"([^"]+)""#).unwrap();
    for source in sources(&["language/src", "catalog/src", "tools", "agent", "web/src"], "rs") {
        for call in call.captures_iter(&source) {
            let values = argument_names(&source[call.get_match().end()..]);
            // A wording can be given its values later.
            found.push((call[2].to_owned(), Some(values).filter(|_| &call[1] != "wording")));
        }
    }
    let call = Regex::new(r#"\bsay\(\s*"([^"]+)"(,\s*\{)?"#).unwrap();
    for source in sources(&["web/assets/js"], "js") {
        for call in call.captures_iter(&source).filter(|call| call[1].starts_with(Catalogs::OF_SCRIPTS)) {
            let values = call.get(2).map(|open| argument_names(&format!(",{}", &source[open.end()..])));
            found.push((call[1].to_owned(), Some(values.unwrap_or_default())));
        }
    }
    let (call, with) = (Regex::new(r#"crate::say\("([^"]+)"\)"#).unwrap(), Regex::new(r#"^\.with\("(\w+)""#).unwrap());
    for source in sources(&["web/templates"], "html") {
        for call in call.captures_iter(&source) {
            let (mut rest, mut values) = (&source[call.get_match().end()..], BTreeSet::new());
            while let Some(value) = with.captures(rest) {
                values.insert(value[1].to_owned());
                rest = after_call(rest);
            }
            found.push((call[1].to_owned(), Some(values)));
        }
    }
    found
}

fn after_call(text: &str) -> &str {
    let mut depth = 0;
    let closes = |(_, mark): &(usize, char)| {
        depth += i32::from(*mark == '(') - i32::from(*mark == ')');
        depth == 0 && *mark == ')'
    };
    &text[text.char_indices().find(closes).unwrap().0 + 1..]
}

#[test]
fn the_code_and_the_english_catalog_name_the_same_messages_and_values() {
    let (english, uses) = (messages("en"), uses());
    let wrong = uses
        .iter()
        .filter(|(id, given)| english.get(id).is_none_or(|values| given.as_ref().is_some_and(|given| given != values)));
    assert_eq!(Vec::from_iter(wrong), Vec::<&_>::new(), "these are missing, or have other values");
    // The generated ones are held to their sources by another test.
    let used: BTreeSet<_> = uses.iter().map(|(id, _)| id).collect();
    let unused = english.keys().filter(|id| !used.contains(id) && !id.starts_with("text-"));
    assert_eq!(Vec::from_iter(unused), Vec::<&String>::new(), "these are unused");
}

#[test]
fn each_language_has_every_message_with_the_same_values_and_no_other() {
    let (english, languages) = (messages("en"), Vec::from_iter(Catalogs::built_in().languages()));
    assert!(["es", "pt-BR"].iter().all(|tag| languages.iter().any(|built_in| built_in == tag)));
    for language in &languages {
        let own = messages(language);
        let differing: BTreeSet<_> =
            english.keys().chain(own.keys()).filter(|id| english.get(*id) != own.get(*id)).collect();
        assert!(differing.is_empty(), "{language} differs from English in {differing:?}");
    }
}

#[test]
fn no_id_is_given_twice() {
    let id = Regex::new(r"(?m)^[a-z][\w-]* *=").unwrap();
    for language in Catalogs::built_in().languages() {
        let files = files_in(&in_repository(&format!("language/locales/{language}")), "ftl");
        let written: usize =
            files.iter().map(|file| id.find_iter(&std::fs::read_to_string(file).unwrap()).count()).sum();
        assert_eq!(written, messages(&language).len(), "{language}");
    }
}
