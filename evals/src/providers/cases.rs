//! The files of `evals/providers/`: each module's named cases, the made-up values that bring them about, and what
//! must come of them. `docs/contribute/testing.md` describes the format.

use std::{collections::BTreeMap, sync::LazyLock};

use fos_catalog::Cause;
use include_dir::{Dir, include_dir};
use serde::Deserialize;
use serde_json::Value;
use sha2::{Digest, Sha256};

static FILES: Dir = include_dir!("$CARGO_MANIFEST_DIR/providers");

/// By slug.
pub static SHEETS: LazyLock<BTreeMap<String, Sheet>> = LazyLock::new(|| FILES.files().map(Sheet::read).collect());

/// What every module has without saying so. "second" is another working secret, for rotation.
const COMMON: [(&str, Option<Cause>); 6] = [
    ("good", None),
    ("second", None),
    ("bad", Some(Cause::BadCredential)),
    ("outage", Some(Cause::Unreachable)),
    ("rate_limited", Some(Cause::RateLimited)),
    ("nonsense", Some(Cause::UnexpectedReply)),
];

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Sheet {
    #[serde(skip)]
    slug: String,
    /// The provider's own sources that the simulation follows, and any real server that the module runs against.
    #[serde(default)]
    pub checked_against: String,
    pub(super) hosts: Vec<String>,
    /// Where the provider looks for the secret: `bearer`, `basic`, `header:NAME`, `form:NAME`, `query:NAME` or `path:PREFIX`.
    pub(super) sent_as: Vec<String>,
    /// The field whose value tells the cases apart.
    pub secret: String,
    /// The secret's form, where `{}` is 32 hex digits.
    form: String,
    #[serde(default)]
    values: BTreeMap<String, String>,
    /// The app that it knows, for a module that can be pasted or signed in for.
    #[serde(default)]
    app: BTreeMap<String, String>,
    /// The module's real work. The first is also what a case's `fails` runs.
    #[serde(rename = "operation")]
    pub operations: Vec<Work>,
    #[serde(rename = "case")]
    pub cases: BTreeMap<String, Case>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Work {
    pub name: String,
    pub input: Value,
    /// A pattern for its result.
    pub output: Value,
    /// A pattern for what the provider recorded last.
    pub delivered: Option<Value>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Case {
    /// Its label in the demo's banner.
    pub sample: Option<String>,
    form: Option<String>,
    /// Another case, whose secret this one uses.
    secret_of: Option<String>,
    /// The field that takes the secret, where it is not the usual one.
    secret: Option<String>,
    /// In place of the usual ones. An empty value leaves the field out.
    values: BTreeMap<String, String>,
    pub proof: Option<String>,
    /// Words of the one warning.
    pub warning: Option<String>,
    /// The codes of what the check finds left to do.
    pub todo: Vec<String>,
    pub cause: Option<Cause>,
    pub field: Option<String>,
    /// Words of the message.
    pub says: Option<String>,
    /// It is refused with no call.
    pub offline: bool,
    /// The check passes, and the work does not.
    pub fails: Option<Failure>,
    /// It needs other options, so a test of its own judges it.
    pub own_test: bool,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Failure {
    pub cause: Cause,
    pub says: String,
}

impl Sheet {
    fn read(file: &include_dir::File) -> (String, Self) {
        let slug = file.path().file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let parsed = toml::from_str(file.contents_utf8().unwrap_or_default());
        let mut sheet: Self = parsed.unwrap_or_else(|error| panic!("evals/providers/{slug}.toml: {error}"));
        for (name, cause) in COMMON {
            let case = sheet.cases.entry(name.to_owned()).or_default();
            case.cause = case.cause.or(cause);
        }
        (slug.clone(), Self { slug, ..sheet })
    }

    fn secret_for(&self, name: &str, case: &Case) -> String {
        let (name, case) = case.secret_of.as_ref().map_or((name, case), |other| (other, &self.cases[other]));
        let digits = hex::encode(&Sha256::digest(format!("{} {name}", self.slug))[..16]);
        case.form.as_ref().unwrap_or(&self.form).replace("{}", &digits)
    }

    /// Each case that has a secret of its own, with that secret.
    pub(super) fn secrets(&self) -> impl Iterator<Item = (&str, String)> {
        let own = self.cases.iter().filter(|(_, case)| case.secret_of.is_none());
        own.map(|(name, case)| (name.as_str(), self.secret_for(name, case)))
    }

    /// The values of the app that the provider knows.
    pub(super) fn app(&self) -> BTreeMap<String, String> {
        let mut values = if self.app.is_empty() { self.typed("good").unwrap_or_default() } else { self.app.clone() };
        values.remove("refreshToken");
        values
            .values_mut()
            .filter(|value| *value == "{second}")
            .for_each(|value| *value = self.secret_for("second", &self.cases["second"]));
        values
    }

    /// What a person would type. A value may still hold a placeholder, such as `{gateway}`.
    pub(super) fn typed(&self, name: &str) -> Option<BTreeMap<String, String>> {
        let case = self.cases.get(name)?;
        let mut values = self.values.clone();
        values.insert(case.secret.as_ref().unwrap_or(&self.secret).clone(), self.secret_for(name, case));
        values.extend(case.values.clone());
        values.retain(|_, value| !value.is_empty());
        Some(values)
    }
}
