//! What a chat opens with besides its log: what needs the person today, and things to ask.

use fos_core::account::Tier;
use fos_core::action::{Origin, Reader, Request, Rows};
use fos_core::language::Locale;
use fos_core::{Result, Scope, wording};
use serde_json::json;

use crate::{Chat, progress};

/// The inbox has it, which this crate does not know.
const LIST_TODAY: &str = "listToday";

impl Chat {
    /// `None` for an admin who has yet to finish the set-up, and in a widget.
    pub async fn today(&self) -> Result<Option<Rows>> {
        let mut store = self.store().await?;
        let scope = store.scope().clone();
        let Some(action) = self.app.registry().get(LIST_TODAY).filter(|action| action.spec.authorise(&scope).is_ok())
        else {
            return Ok(None);
        };
        if scope.role().is_admin() && !progress::read_in(&self.app, &mut store, &self.conversation).await?.is_finished()
        {
            return Ok(None);
        }
        let locale = Locale::of_person(&self.app, &scope);
        drop(store);
        let origin = Origin::Card(self.conversation.id().clone());
        let request = Request { action: LIST_TODAY, input: &json!({}), origin, idempotency_key: None };
        let output = self.app.dispatch(&self.caller, request).await?;
        Ok(action.rows(&output, &Reader::new(&locale, scope.account_id(), None)))
    }

    /// What this role can ask. With no model, they are questions that the help answers.
    pub async fn suggestions(&self) -> Result<Vec<String>> {
        let mut store = self.store().await?;
        let (scope, guided) = (store.scope().clone(), crate::feed::is_guided(&mut store).await?);
        Ok(suggestions(&scope, guided, &Locale::of_person(&self.app, &scope)))
    }
}

pub(crate) fn suggestions(scope: &Scope, guided: bool, locale: &Locale) -> Vec<String> {
    let lines = match (scope.role().is_admin(), scope.account().tier) {
        _ if scope.is_confined() => wording!("suggest-widget"),
        _ if scope.lacks_own_inbox() => wording!("suggest-granted"),
        (true, _) if guided => wording!("suggest-guided-admin"),
        (false, _) if guided => wording!("suggest-guided-member"),
        (false, _) => wording!("suggest-member"),
        (true, Tier::Platform) => wording!("suggest-platform"),
        (true, Tier::Agency) => wording!("suggest-agency"),
        (true, Tier::Subaccount) => wording!("suggest-admin"),
    };
    locale.say(&lines).lines().map(str::to_owned).collect()
}
