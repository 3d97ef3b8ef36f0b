use fos_core::action::{Action, Authors, Call, Exposure, Risk, Spec};
use fos_core::{Access, AccountId, Result, Time, sql};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::records::NoticeKind;

const MOST_LISTED: usize = 100;

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Notice {
    /// New each time that there is more to tell of the thread.
    pub id: String,
    pub kind: NoticeKind,
    pub account_id: AccountId,
    pub thread_id: String,
    pub text: String,
    pub at: Time,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct ListNotices {}

#[derive(Serialize, Deserialize, JsonSchema)]
pub struct Notices {
    pub notices: Vec<Notice>,
}

impl Action for ListNotices {
    const SPEC: Spec = Spec::new(
        "listNotices",
        Access::Member,
        Risk::Read,
        "List the caller's latest unread notices, of the active account and those below it, newest first.",
    );
    const EXPOSURE: Exposure = Exposure::runs("List your unread notices", Authors::Others);
    type Output = Notices;

    async fn run(self, call: &mut Call) -> Result<Notices> {
        let caller = &call.scope.actor().id;
        let query =
            sql!("SELECT n.* FROM notices n JOIN accounts a ON a.id = n.account_id WHERE n.principal_id = $1", caller)
                .and(Some(call.scope.sees_account()))
                .then(sql!("ORDER BY n.id DESC LIMIT $1", MOST_LISTED));
        let mut notices: Vec<Notice> = call.store.read().await?.all(query).await?;
        notices.iter_mut().for_each(|notice| notice.text = fos_core::translate(&notice.text));
        Ok(Notices { notices })
    }
}
