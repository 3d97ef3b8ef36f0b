use fos_core::account::Tier;
use fos_core::action::{Action, Authors, Call, Exposure, Risk, Spec};
use fos_core::{Access, Result, say, sql};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::state::{AccountModules, ModuleState, Status, Tally};

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct ListEntitlements {}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Checklist {
    /// Every module on offer, locked ones too, in the order that they are set up.
    pub modules: Vec<ModuleState>,
    pub live: usize,
    /// The live modules with no todo.
    #[serde(default)]
    pub working: usize,
    /// Leaves out what is locked or not needed.
    pub total: usize,
    /// Of the working modules and the tasks together.
    pub percent: usize,
    /// What else there is to do.
    pub tasks: Vec<Task>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Task {
    pub label: String,
    pub done: bool,
}

impl Checklist {
    /// Something is connected, and the rest was put off or waits for someone else.
    pub fn is_finished(&self) -> bool {
        let put_off = self.modules.iter().filter(|module| module.status == Status::Skipped).count();
        self.live > 0
            && self.live + put_off >= self.total
            && self.modules.iter().all(|module| module.todo_put_off || module.own_todo().next().is_none())
            && self.tasks.iter().all(|task| task.done)
    }

    /// What `percent` stands for: "2 of 3 live", or "1 of 2 done" where there are tasks too.
    pub fn count(&self) -> String {
        let done = self.working + self.tasks.iter().filter(|task| task.done).count();
        let total = self.total + self.tasks.len();
        if self.tasks.is_empty() {
            say!("done-of-total-live", done, total)
        } else {
            say!("done-of-total-done", done, total)
        }
    }
}

impl Action for ListEntitlements {
    const SPEC: Spec = Spec::new(
        "listEntitlements",
        Access::Member,
        Risk::Read,
        "The checklist: every module with its status, why it has stopped, and what is left to do.",
    )
    .tool();
    const EXPOSURE: Exposure = Exposure::runs("See the checklist", Authors::Server);
    type Output = Checklist;

    async fn run(self, call: &mut Call) -> Result<Checklist> {
        let (tx, account) = (call.store.read().await?, call.scope.account());
        let modules = AccountModules::of(tx, account).await?.states(account);
        let mut tasks = Vec::new();
        if account.tier == Tier::Platform {
            let done = tx.exists(sql!("SELECT 1 FROM accounts WHERE parent_id = $1 LIMIT 1", account.id)).await?;
            tasks.push(Task { label: say!("first-agency").to_owned(), done });
        }
        let Tally { live, working, total } = Tally::of_states(&modules);
        let done = tasks.iter().filter(|task| task.done).count();
        let with_tasks = Tally { live, working: working + done, total: total + tasks.len() };
        Ok(Checklist { modules, live, working, total, percent: with_tasks.percent(), tasks })
    }
}
