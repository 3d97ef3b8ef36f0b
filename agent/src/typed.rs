//! The plain commands that can be typed where no model reads them.

use fos_core::{say, text};
use fos_setup::state::{ModuleState, Status};

/// A longer sentence is a question for the help.
const MOST_WORDS: usize = 6;
/// A shorter word, such as "de", could begin any name.
const FEWEST_LETTERS: usize = 4;

/// What was typed, with a first word of the reader's language put as the plain commands have it.
pub fn as_command(said: &str) -> String {
    let plain: Vec<_> = words_of(said).into_iter().filter(|word| !is_among(say!("typed-courtesies"), word)).collect();
    match (&plain[..], said.split_once(' ')) {
        ([only], _) if only == "skip" || is_among(say!("typed-to-skip"), only) => "skip".to_owned(),
        (_, Some((first, rest))) if is_among(say!("typed-to-connect"), &text::fold(first)) => format!("set up {rest}"),
        _ => said.to_owned(),
    }
}

fn is_among(list: &str, folded: &str) -> bool {
    list.split(", ").any(|word| text::fold(word) == folded)
}

/// The slug of the module that is named alone, or after a word for setting up: "quiero configurar las reservas".
pub fn module_meant<'a>(said: &str, modules: &'a [ModuleState]) -> Option<&'a str> {
    let words = words_of(&said.to_lowercase().replace("set up", "setup"));
    let is_verb =
        |word: &String| ["setup", "connect"].contains(&word.as_str()) || is_among(say!("typed-to-connect"), word);
    let is_request = words.len() <= MOST_WORDS
        && (!said.contains('?') || said.starts_with("set up "))
        && !words.iter().any(|word| is_among(say!("typed-not"), word));
    let rest = words.iter().position(is_verb).filter(|_| is_request).map(|verb| &words[verb + 1..]);
    let names = |module: &ModuleState| [words_of(&module.name), words_of(&module.slug)];
    let only = |fits: &dyn Fn(&ModuleState) -> bool| match modules.iter().filter(|it| fits(it)).collect::<Vec<_>>()[..]
    {
        [module] => Some(module.slug.as_str()),
        _ => None,
    };
    let whole = only(&|module| names(module).iter().any(|name| name == rest.unwrap_or(&words)));
    let Some(rest) = rest.filter(|_| whole.is_none()) else { return whole };
    let is_within = |name: &Vec<String>| !name.is_empty() && rest.windows(name.len()).any(|part| part == name);
    let is_like = |word: &String, first: &String| word.trim_end_matches('s') == first.trim_end_matches('s');
    let begins_so = |name: &Vec<String>| {
        name.first().is_some_and(|first| first.len() >= FEWEST_LETTERS && rest.iter().any(|word| is_like(word, first)))
    };
    only(&|module| names(module).iter().any(is_within))
        .or_else(|| only(&|module| module.status != Status::Locked && names(module).iter().any(begins_so)))
}

fn words_of(text: &str) -> Vec<String> {
    let folded = text::fold(text);
    folded.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty()).map(str::to_owned).collect()
}
