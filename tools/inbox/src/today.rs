//! What needs a person today. It gives counts and no names, so a model may read it and stay unguarded.

use fos_core::account::Tier;
use fos_core::action::{Action, Authors, Call, DrawRows, Exposure, Reader, Risk, Row, Rows, Spec, parse};
use fos_core::language::Wording;
use fos_core::{Access, Result, Time, sql, wording};
use fos_setup::fleet::ListFleet;
use fos_setup::marketplace::ListModuleRequests;
use fos_setup::modules::ListEntitlements;
use fos_setup::state::{Source, Status};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::assistant::is_budget_spent;
use crate::notices::ListNotices;
use crate::records::NoticeKind;
use crate::threads::{View, count_waiting};

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct ListToday {}

#[derive(Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Today {
    /// Empty when nothing does.
    pub needs: Vec<Row>,
}

impl Today {
    fn draw(self, reader: &Reader<'_>) -> Rows {
        let title = if self.needs.is_empty() { wording!("today-nothing") } else { wording!("today") };
        Rows::new(reader.locale.say(&title), self.needs, false, reader.path("inbox"))
    }
}

impl Action for ListToday {
    const SPEC: Spec = Spec::new(
        "listToday",
        Access::Member,
        Risk::Read,
        "What needs the caller today: waiting customers, mentions, appointments, broken modules and clients' requests.",
    );
    const EXPOSURE: Exposure = Exposure::runs("See what needs you today", Authors::Server);
    const ROWS: Option<DrawRows<Today>> = Some(Today::draw);
    type Output = Today;

    async fn run(self, call: &mut Call) -> Result<Today> {
        let locale = call.locale();
        let tomorrow = locale.zoned(call.app.now()).end_of_day().map_err(anyhow::Error::from)?;
        let mut needs = at_the_desk(call, Time::from_millis(tomorrow.timestamp().as_millisecond())).await?;
        if call.scope.role().is_admin() {
            needs.extend(for_an_admin(call).await?);
        }
        let reader = Reader::new(&locale, call.scope.account_id(), None);
        let row = |(wording, page): (Wording, String)| Row::new(locale.say(&wording), reader.path(&page));
        Ok(Today { needs: needs.into_iter().map(row).collect() })
    }
}

/// A sentence, and the page to go to.
type Need = (Wording, String);

fn counted(count: usize, page: &str, wording: Wording) -> Option<Need> {
    (count > 0).then(|| (wording.with("count", i64::try_from(count).unwrap_or(i64::MAX)), page.to_owned()))
}

async fn read<A: Action>(call: &mut Call, input: Value) -> Result<A::Output> {
    parse::<A>(&input)?.run(call).await
}

async fn at_the_desk(call: &mut Call, end_of_day: Time) -> Result<Vec<Need>> {
    let notices = read::<ListNotices>(call, json!({})).await?.notices;
    let mentions = notices.iter().filter(|notice| notice.kind == NoticeKind::Mention).count();
    let (tx, scope) = (call.store.read().await?, &call.scope);
    let (mine, free) = (count_waiting(tx, scope, View::Mine).await?, count_waiting(tx, scope, View::Unassigned).await?);
    let coming = sql!("FROM appointments WHERE account_id = $1 AND starts_at >= $2", scope.account_id(), tx.now());
    let today = sql!("AND starts_at <= $1 AND status IN ('booked', 'pending')", end_of_day);
    let (booked, next): (usize, Option<Time>) =
        tx.one(sql!("SELECT COUNT(*), MIN(starts_at)").then(coming.clone()).then(today)).await?;
    let pending = tx.one(sql!("SELECT COUNT(*)").then(coming).then(sql!("AND status = 'pending'"))).await?;
    let needs = [
        counted(mine, "inbox", wording!("today-mine")),
        counted(free, "inbox", wording!("today-unassigned")),
        counted(mentions, "inbox", wording!("today-mentions")),
        next.and_then(|next| counted(booked, "appointments", wording!("today-appointments", next = next))),
        counted(pending, "appointments", wording!("today-pending")),
    ];
    Ok(needs.into_iter().flatten().collect())
}

async fn for_an_admin(call: &mut Call) -> Result<Vec<Need>> {
    let modules = read::<ListEntitlements>(call, json!({})).await?.modules;
    let stopped = modules.iter().filter(|module| module.status == Status::Failing && module.source == Source::Own);
    let stopped = stopped
        .map(|module| (wording!("today-stopped", name = module.name.as_str()), format!("modules/{}", module.slug)));
    let mut needs: Vec<_> = stopped.collect();
    if is_budget_spent(call.store.read().await?, call.scope.account()).await? {
        needs.push((wording!("today-budget-spent"), "assistant".to_owned()));
    }
    let tier = call.scope.account().tier;
    if tier != Tier::Subaccount {
        let requests = read::<ListModuleRequests>(call, json!({})).await?.requests;
        needs.extend(counted(requests.len(), "requests", wording!("today-requests")));
    }
    if tier == Tier::Agency {
        let failing = read::<ListFleet>(call, json!({ "filter": "failing", "limit": 100 })).await?.clients;
        needs.extend(counted(failing.len(), "accounts?filter=failing", wording!("today-failing-clients")));
    }
    Ok(needs)
}
