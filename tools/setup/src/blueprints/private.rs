//! Keeps what is one client's own out of a blueprint that is made from it.

use std::collections::HashSet;
use std::sync::LazyLock;

use fos_catalog::schedule::Staff;
use fos_core::account::Account;
use fos_core::storage::Tx;
use fos_core::{App, Result, say, sql, text};
use regex::Regex;

use crate::state::{AccountModules, profile};

/// The profile's values that say nothing of one business, or that are meant to travel.
const COMMON: [&str; 6] = ["country", "currency", "language", "timeZone", "services", "colour"];
const TITLES: [&str; 8] = ["dr", "dra", "mr", "mrs", "ms", "miss", "prof", "sr"];

static ADDRESS: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r"(?i)\w@\w|https?://|\b[a-z0-9-]{2,}\.[a-z]{2,}\b|\d(?:[ ().-]{0,2}\d){6,}")
        .expect("the pattern is valid")
});
static VARIABLE: LazyLock<Regex> = LazyLock::new(|| Regex::new(r"\{\{[\w. ]*\}\}").expect("the pattern is valid"));

pub struct Private {
    app: App,
    /// The profile's own values by name, the longest first.
    values: Vec<(String, String)>,
    /// Those, and people's names, each as its words.
    phrases: HashSet<String>,
    longest_phrase: usize,
    /// What did not travel, and why, for the agency.
    pub left_out: Vec<String>,
}

fn words(text: &str) -> Vec<String> {
    text::fold(text).split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).map(str::to_owned).collect()
}

impl Private {
    /// `customers` are the names of its contacts.
    pub async fn of(tx: &mut Tx, client: &Account, customers: Vec<String>) -> Result<Self> {
        let (app, profile) = (tx.app().clone(), profile::values_of(tx, client).await?);
        let own = profile.into_iter().filter(|(name, value)| !COMMON.contains(&name.as_str()) && value.len() > 2);
        let mut values: Vec<_> = own.chain([(profile::NAME.to_owned(), client.name.clone())]).collect();
        values.sort_by_key(|(_, value)| std::cmp::Reverse(value.len()));

        let mut team: Vec<String> =
            tx.all(sql!("SELECT name FROM principals WHERE account_id = $1 AND kind = 'user'", client.id)).await?;
        let modules = AccountModules::load(tx, std::slice::from_ref(client)).await?;
        for manifest in app.catalog().modules().filter(|manifest| manifest.setting("staff").is_some()) {
            let listed = modules
                .module(client, manifest)
                .config()
                .get("staff")
                .and_then(|lines| Staff::read_all(lines.as_str()?).ok());
            team.extend(listed.into_iter().flatten().map(|person| person.name));
        }
        // A colleague is often called by one of their names. One word of a customer's may be any word.
        let of_team =
            team.iter().flat_map(|name| words(name)).filter(|word| word.len() > 2 && !TITLES.contains(&word.as_str()));
        let of_customers = customers.iter().map(|name| words(name)).filter(|words| words.len() > 1);
        let phrases: Vec<_> = values
            .iter()
            .map(|(_, value)| words(value))
            .chain(of_team.map(|word| vec![word]))
            .chain(of_customers)
            .collect();
        let longest_phrase = phrases.iter().map(Vec::len).max().unwrap_or(1).min(12);
        let phrases = phrases.into_iter().map(|words| words[..words.len().min(longest_phrase)].join(" ")).collect();
        Ok(Self { app, values, phrases, longest_phrase, left_out: Vec::new() })
    }

    /// Puts `{{business.NAME}}` in place of each value for which that `is_known`.
    pub(super) fn with_variables(&self, text: &str, is_known: impl Fn(&str) -> bool) -> String {
        let known = self.values.iter().filter(|(name, _)| is_known(name));
        known.fold(text.to_owned(), |text, (name, value)| {
            let whole = Regex::new(&format!(r"(^|[^\w.{{]){}($|[^\w}}])", regex::escape(value)));
            whole.map_or(text.clone(), |whole| {
                whole.replace_all(&text, format!("${{1}}{{{{business.{name}}}}}${{2}}")).into_owned()
            })
        })
    }

    /// Whether a text may travel. If not, `what` is noted as left out.
    pub fn allows(&mut self, what: &str, text: &str) -> bool {
        let plain = VARIABLE.replace_all(text, " ");
        let words = words(&plain);
        let is_named =
            (1..=self.longest_phrase).any(|size| words.windows(size).any(|run| self.phrases.contains(&run.join(" "))));
        let why = match self.app.catalog().secret_shapes().iter().any(|shape| shape.is_match(text)) {
            true => say!("something-that-looks-like-a-key"),
            false if ADDRESS.is_match(&plain) => say!("a-phone-number-an-email"),
            false if is_named => say!("the-clients-own-details-or-someones"),
            false => return true,
        };
        self.left_out.push(say!("what-it-has-why", what, why));
        false
    }
}
