use std::collections::HashMap;
use std::sync::LazyLock;
use std::sync::{Arc, Mutex, PoisonError};

use fos_core::account::Tier;
use fos_core::action::{Action, Authors, Call, Exposure, Risk, Spec};
use fos_core::english;
use fos_core::language::Locale;
use fos_core::text::search::Hit;
use fos_core::text::search::Index;
use fos_core::{Access, Result, Scope, say, text, translate};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::facts;
use crate::state::AccountModules;

const FILES: [&str; 3] = [
    include_str!("../../help/work.toml"),
    include_str!("../../help/account.toml"),
    include_str!("../../help/agency.toml"),
];
const MOST_FOUND: usize = 3;
/// Below this score, a topic shares only common words with the question.
const LEAST_SCORE: f32 = 2.0;
/// From this score on, a topic is hardly ever about something else.
const SURE_SCORE: f32 = 3.5;
const QUESTION_WORDS: [&str; 24] = [
    "how", "what", "whats", "where", "who", "do", "does", "did", "is", "are", "am", "can", "i", "me", "my", "we",
    "our", "you", "a", "an", "the", "it", "this", "dont",
];

#[derive(Deserialize)]
struct File {
    topic: Vec<Topic>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Topic {
    title: String,
    /// What else people call it.
    words: String,
    /// Questions for it that, like some titles, have only common words.
    #[serde(default)]
    questions: Vec<String>,
    /// Those that it is about. The ways to ask for them find it too.
    #[serde(default)]
    actions: Vec<String>,
    page: Option<String>,
    access: Access,
    tiers: Option<Vec<Tier>>,
    text: String,
    facts: Option<Facts>,
}

/// What is added from the database.
#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Facts {
    Modules,
    Plans,
    Today,
}

static TOPICS: LazyLock<Vec<Topic>> = LazyLock::new(|| {
    let files = FILES.map(|text| toml::from_str::<File>(text).expect("a test reads the help"));
    files.into_iter().flat_map(|file| file.topic).collect()
});

/// One for each language, made when it is first asked in.
#[derive(Default)]
pub(super) struct Indexes(Mutex<HashMap<String, Arc<Index>>>);

impl Indexes {
    /// That of the current reader.
    fn current(&self) -> Arc<Index> {
        let mut all = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        all.entry(Locale::current().catalog_tag()).or_insert_with(|| Arc::new(index())).clone()
    }
}

fn index() -> Index {
    let mut index = Index::ignoring(&QUESTION_WORDS);
    for topic in &*TOPICS {
        let own = [(&topic.title, 4.0), (&topic.words, 2.5), (&topic.text, 0.7)];
        let own = own.map(|(text, weight)| (without_common_words(&translate(text)), weight));
        let asked = topic.actions.iter().flat_map(|action| super::phrases(action));
        index.add(own.iter().map(|(text, weight)| (text.as_str(), *weight)).chain(asked.map(|phrase| (phrase, 0.2))));
    }
    index
}

/// The index itself knows only those of English.
fn without_common_words(text: &str) -> String {
    let common: Vec<_> = say!("help-common-words").split(' ').map(text::fold).collect();
    let is_telling = |word: &&str| !common.contains(&text::fold(word.trim_matches(|c: char| !c.is_alphanumeric())));
    text.split(' ').filter(is_telling).collect::<Vec<_>>().join(" ")
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct SearchHelp {
    /// A question, in the language of the person or in English.
    query: String,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Answers {
    /// The best first.
    pub topics: Vec<Answer>,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Answer {
    pub title: String,
    pub text: String,
    /// The page on which it is done.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub link: Option<String>,
    /// The action that gives the present answer.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub action: Option<String>,
    /// It fits the question only in part.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_guess: bool,
}

impl Action for SearchHelp {
    const SPEC: Spec = Spec::new(
        "searchHelp",
        Access::Member,
        Risk::Read,
        "How the product works and where things are, with links. It also says why a module stopped and what plans cost.",
    )
    .tool();
    const EXPOSURE: Exposure = Exposure::runs("Search the help", Authors::Admins);
    type Output = Answers;

    async fn run(self, call: &mut Call) -> Result<Answers> {
        let (query, all) = (super::question(&self.query)?, &*TOPICS);
        let indexes =
            call.app.registry().service::<Indexes>().ok_or_else(|| anyhow::anyhow!("there is no index of help"))?;
        // A model may ask in English for someone who reads another language.
        let found = [Locale::current(), Locale::english()]
            .map(|locale| locale.during(|| indexes.current().search(&without_common_words(&query))));
        let best = |hits: &Vec<Hit>| hits.first().map_or(0.0, |hit| hit.score);
        let found = found.into_iter().max_by(|one, other| best(one).total_cmp(&best(other))).unwrap_or_default();
        let (tx, account) = (call.store.read().await?, call.scope.account());
        let modules = AccountModules::of(tx, account).await?.states(account);
        let exact = all.iter().filter(|topic| topic.is_asked_as(&query)).map(|topic| (topic, SURE_SCORE));
        let near = found.into_iter().map(|hit| (&all[hit.document], hit.score));
        let near = near.filter(|(topic, score)| *score >= LEAST_SCORE && !topic.is_asked_as(&query));
        let hits: Vec<_> = exact.chain(near).filter(|(topic, _)| topic.is_for(&call.scope)).take(MOST_FOUND).collect();
        let (mut topics, is_trouble) = (Vec::new(), hits.iter().any(|(topic, _)| topic.facts == Some(Facts::Modules)));
        let words_of_need = [say!("help-words-of-need"), english!("help-words-of-need")].join(" ");
        let is_about_needs = words_of_need.split(' ').any(|word| text::fold(&query).contains(&text::fold(word)));
        for (topic, score) in hits {
            let may_do = call.scope.role().has(topic.access);
            let more = match topic.facts {
                Some(Facts::Modules) => facts::troubles(&modules),
                Some(Facts::Plans) => facts::prices(call).await?,
                _ if !may_do && topic.can_be_asked_for(call) => say!("its-page-is-for-admins").to_owned(),
                _ if !may_do => say!("only-can-do-this", who = topic.access.who()),
                _ => String::new(),
            };
            let is_open = may_do && (topic.facts != Some(Facts::Plans) || call.scope.role().is_admin());
            topics.push(Answer {
                title: translate(&topic.title),
                text: format!("{}\n\n{more}", translate(&topic.text)).trim_end().to_owned(),
                link: topic.path(&call.scope).filter(|_| is_open).and_then(|path| super::link(call, path)),
                // "Nothing needs you" would be a wrong answer to most questions that merely say "today".
                action: (topic.facts == Some(Facts::Today) && is_about_needs).then(|| "listToday".to_owned()),
                is_guess: score < SURE_SCORE,
            });
        }
        // A module that is named and does not work is most likely what the question is about.
        for module in facts::named(&modules, &query).take(2) {
            let is_first = is_trouble
                || module.status.counts() && !module.is_working()
                || topics.first().is_none_or(|best| best.is_guess);
            topics.insert(if is_first { 0 } else { 1 }, facts::about(call, module));
        }
        topics.truncate(MOST_FOUND);
        Ok(Answers { topics })
    }
}

impl Topic {
    fn can_be_asked_for(&self, call: &Call) -> bool {
        let main = self.actions.first().and_then(|name| call.app.registry().get(name));
        main.is_some_and(|action| action.spec.risk != Risk::Read && action.spec.authorise(&call.scope).is_ok())
    }

    fn is_asked_as(&self, query: &str) -> bool {
        let bare = |question: &str| text::fold(question.trim_matches(|c: char| !c.is_alphanumeric()));
        self.questions.iter().chain([&self.title]).any(|one| [bare(one), bare(&translate(one))].contains(&bare(query)))
    }

    /// What an admin of the reader's own account could do is worth knowing too.
    fn is_for(&self, scope: &Scope) -> bool {
        let is_here = self.tiers.as_ref().is_none_or(|tiers| tiers.contains(&scope.account().tier));
        is_here && (scope.role().has(self.access) || self.access == Access::Admin)
    }

    fn path(&self, scope: &Scope) -> Option<String> {
        let page = self.page.as_ref()?;
        Some(if page.starts_with('/') { page.clone() } else { format!("/a/{}/{page}", scope.account_id()) })
    }
}
