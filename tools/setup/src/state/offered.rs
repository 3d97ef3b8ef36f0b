//! Which of an account's live AI modules runs a context's model.

use fos_core::account::Account;

use super::agent::MODEL_SETTING;
use super::{AccountModules, Module};

/// The live AI modules of an account.
pub(crate) struct Offered<'a>(Vec<Module<'a>>);

impl<'a> Offered<'a> {
    pub fn to(account_modules: &'a AccountModules, account: &Account) -> Self {
        Self(account_modules.live_ai(account).collect())
    }

    /// The module that offers `wanted`. A context can outlive its provider or key, and then takes the model of the
    /// module that is left.
    pub fn find(&self, wanted: Option<&str>) -> Option<(&Module<'a>, Option<String>)> {
        if let Some(wanted) = wanted.filter(|wanted| !wanted.is_empty()) {
            let listing = self.0.iter().find(|module| lists(module, wanted));
            if let Some(module) = listing.or_else(|| self.0.iter().find(|module| is_unlisted(module))) {
                return Some((module, Some(wanted.to_owned())));
            }
        }
        let module = self.0.first()?;
        Some((module, module.config().get(MODEL_SETTING).and_then(|model| model.as_str()).map(str::to_owned)))
    }

    /// Whether only a module that lists no models could run this one.
    pub fn is_guess(&self, model: &str) -> bool {
        self.0.iter().any(is_unlisted) && !self.0.iter().any(|module| lists(module, model))
    }

    pub fn follow(&self, model: &mut String) {
        if let Some((_, Some(found))) = self.find(Some(model)) {
            *model = found;
        }
    }
}

fn lists(module: &Module, model: &str) -> bool {
    module.choices().get(MODEL_SETTING).is_some_and(|models| models.iter().any(|choice| choice.value == model))
}

/// A server that lists no models may have any.
fn is_unlisted(module: &Module) -> bool {
    module.choices().get(MODEL_SETTING).is_none_or(Vec::is_empty)
}
