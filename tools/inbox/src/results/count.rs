//! One account's results for a period.

use std::collections::BTreeMap;

use fos_catalog::EventKind::{
    self, AssistantAnswered, Attended, Booked, CallMissed, Cancelled, DealWon, HandedOver, Lead, NoShow, Paid,
};
use fos_core::account::Account;
use fos_core::action::{Action, Authors, Call, DrawRows, Exposure, Reader, Risk, Row, Rows, Spec};
use fos_core::language::Locale;
use fos_core::storage::{Sql, Tx};
use fos_core::{Access, AccountId, App, Result, Time, say, sql, text};
use jiff::tz::TimeZone;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::period::{self, Period, Step};
use crate::follow_ups::FollowUpCounts;
use crate::records::event::ASSISTANT;

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct GetResults {
    /// A date in the business's time zone, such as 2027-03-01. Left out, it makes 30 days.
    from: Option<String>,
    /// The last day, which is included. Left out, today.
    to: Option<String>,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Results {
    pub from: String,
    pub to: String,
    pub time_zone: String,
    /// People who first got in touch. Imported contacts, and those that a colleague added, are none.
    pub leads: i64,
    /// The largest first.
    pub leads_by_source: Vec<SourceCount>,
    /// How long the middle one of those leads waited for a person or the assistant.
    pub first_reply_seconds: Option<i64>,
    /// Leads who wrote or rang, and have had no such reply.
    pub leads_unanswered: i64,
    /// Booked in the period, for any date, and not cancelled since.
    pub appointments: i64,
    /// These three count on the day that they were marked so.
    pub attended: i64,
    pub no_shows: i64,
    pub cancellations: i64,
    pub missed_calls: i64,
    /// Paid through payment links.
    pub collected: Vec<Money>,
    pub deals_won: i64,
    pub deals_value: Vec<Money>,
    pub assistant: AssistantResults,
    pub follow_ups: Vec<FollowUpCounts>,
    pub step: Step,
    pub series: Vec<Point>,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct SourceCount {
    /// One of chat, form, booking, email and call, or a channel's slug.
    pub source: String,
    pub name: String,
    pub count: i64,
}

#[derive(Clone, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Money {
    /// Decimal text.
    pub amount: String,
    pub currency: String,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct AssistantResults {
    pub answers: i64,
    pub appointments: i64,
    pub payment_links: i64,
    pub hand_overs: i64,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Point {
    /// The first day of its step.
    pub from: String,
    pub leads: i64,
    pub appointments: i64,
    pub collected: Vec<Money>,
}

impl Money {
    /// From each currency's sum in its minor unit, the largest first.
    pub(super) fn all(sums: impl IntoIterator<Item = (String, i64)>) -> Vec<Self> {
        let mut totals = BTreeMap::<String, i64>::new();
        sums.into_iter().for_each(|(currency, units)| *totals.entry(currency).or_default() += units);
        let mut totals = Vec::from_iter(totals);
        totals.sort_by_key(|(_, units)| std::cmp::Reverse(*units));
        let written = totals.into_iter().map(|(currency, units)| {
            let decimals = fos_catalog::currency::decimals(&currency);
            let digits = format!("{units:0width$}", width = decimals + 1);
            let (whole, fraction) = digits.split_at(digits.len() - decimals);
            Self { amount: format!("{whole}.{fraction}").trim_end_matches('.').to_owned(), currency }
        });
        written.collect()
    }

    /// "120.00 GBP and 45.00 EUR", or "0".
    pub fn in_words(all: &[Self]) -> String {
        if all.is_empty() {
            "0".to_owned()
        } else {
            text::list(all.iter().map(|it| Locale::current().money(&it.amount, &it.currency)))
        }
    }
}

/// Each of these reads one stretch of one index, and nothing else.
struct Events<'a>(&'a AccountId, (Time, Time));

impl Events<'_> {
    fn of(&self, kind: EventKind) -> Sql {
        sql!(
            "FROM events WHERE account_id = $1 AND kind = $2 AND at >= $3 AND at < $4",
            self.0,
            kind,
            self.1.0,
            self.1.1
        )
    }

    async fn count(&self, tx: &mut Tx, kind: EventKind, source: Option<&str>) -> Result<i64> {
        tx.one(sql!("SELECT COUNT(*)").then(self.of(kind)).and(source.map(|source| sql!("source = $1", source)))).await
    }

    async fn sums(&self, tx: &mut Tx, kind: EventKind) -> Result<Vec<(String, i64)>> {
        let query = sql!("SELECT currency, CAST(SUM(amount) AS BIGINT)").then(self.of(kind));
        tx.all(query.then(sql!("AND amount IS NOT NULL GROUP BY currency"))).await
    }

    /// The median wait, where the lower of two middle ones counts.
    async fn first_reply(&self, tx: &mut Tx) -> Result<Option<i64>> {
        let mut waits: Vec<i64> =
            tx.all(sql!("SELECT waited").then(self.of(Lead)).then(sql!("AND waited IS NOT NULL"))).await?;
        let middle = waits.len().checked_sub(1).map(|last| last / 2);
        Ok(middle.map(|middle| *waits.select_nth_unstable(middle).1))
    }
}

fn source_name(app: &App, source: &str) -> String {
    match source {
        "chat" => say!("website-chat"),
        "form" => say!("contact-form"),
        "booking" => say!("booking-page"),
        "email" => say!("email"),
        "call" => say!("missed-call"),
        slug => return app.catalog().label_of(slug),
    }
    .to_owned()
}

impl Results {
    pub(super) async fn of(tx: &mut Tx, account: &Account, period: Period, zone: &TimeZone) -> Result<Self> {
        let (whole, (step, days)) = (Events(&account.id, period.instants(zone)), period.steps());
        let starts: Vec<_> = days.iter().map(|day| period::start_of(*day, zone)).chain([whole.1.1]).collect();
        let (mut series, mut collected) = (Vec::new(), Vec::new());
        for (day, bounds) in days.iter().zip(starts.windows(2)) {
            let part = Events(&account.id, (bounds[0], bounds[1]));
            let (leads, appointments, paid) =
                (part.count(tx, Lead, None).await?, part.count(tx, Booked, None).await?, part.sums(tx, Paid).await?);
            collected.extend(paid.clone());
            series.push(Point { from: day.to_string(), leads, appointments, collected: Money::all(paid) });
        }
        let by_source = sql!("SELECT source, COUNT(*), COUNT(waited)")
            .then(whole.of(Lead))
            .then(sql!("GROUP BY source ORDER BY 2 DESC, 1"));
        let by_source: Vec<(String, i64, i64)> = tx.all(by_source).await?;
        let app = tx.app().clone();
        Ok(Self {
            from: period.from.to_string(),
            to: period.to.to_string(),
            time_zone: zone.iana_name().unwrap_or("UTC").to_owned(),
            leads: series.iter().map(|point| point.leads).sum(),
            leads_unanswered: by_source
                .iter()
                .filter(|row| row.0 != "booking")
                .map(|(_, count, answered)| count - answered)
                .sum(),
            leads_by_source: by_source
                .into_iter()
                .map(|(source, count, _)| SourceCount { name: source_name(&app, &source), source, count })
                .collect(),
            first_reply_seconds: whole.first_reply(tx).await?,
            appointments: series.iter().map(|point| point.appointments).sum(),
            attended: whole.count(tx, Attended, None).await?,
            no_shows: whole.count(tx, NoShow, None).await?,
            cancellations: whole.count(tx, Cancelled, None).await?,
            missed_calls: whole.count(tx, CallMissed, None).await?,
            collected: Money::all(collected),
            deals_won: whole.count(tx, DealWon, None).await?,
            deals_value: Money::all(whole.sums(tx, DealWon).await?),
            assistant: AssistantResults {
                answers: whole.count(tx, AssistantAnswered, None).await?,
                appointments: whole.count(tx, Booked, Some(ASSISTANT)).await?,
                payment_links: whole.count(tx, EventKind::PaymentRequested, Some(ASSISTANT)).await?,
                hand_overs: whole.count(tx, HandedOver, None).await?,
            },
            follow_ups: FollowUpCounts::between(tx, &account.id, whole.1).await?,
            step,
            series,
        })
    }

    /// As in "4 min", or a dash.
    pub fn first_reply(&self) -> String {
        match self.first_reply_seconds {
            None => "–".to_owned(),
            Some(seconds @ ..60) => format!("{seconds} s"),
            Some(seconds @ ..5_400) => say!("seconds-min", seconds = (seconds + 30) / 60),
            Some(seconds @ ..172_800) => say!("count-hour", count = (seconds + 1_800) / 3_600),
            Some(seconds) => say!("count-day", count = (seconds + 43_200) / 86_400),
        }
    }

    /// The main figures, each with its name.
    pub fn headlines(&self) -> Vec<(&'static str, String)> {
        let value = if self.deals_value.is_empty() {
            String::new()
        } else {
            format!(" ({})", Money::in_words(&self.deals_value))
        };
        vec![
            (say!("new-leads"), self.leads.to_string()),
            (say!("usual-time-to-first-reply"), self.first_reply()),
            (say!("bookings"), self.appointments.to_string()),
            (say!("no-shows"), self.no_shows.to_string()),
            (say!("money-collected"), Money::in_words(&self.collected)),
            (say!("deals-won"), format!("{}{value}", self.deals_won)),
            (say!("answers-by-the-assistant"), self.assistant.answers.to_string()),
            (say!("follow-ups-sent"), self.follow_ups.iter().map(|counts| counts.sent).sum::<i64>().to_string()),
        ]
    }

    fn draw(self, reader: &Reader<'_>) -> Rows {
        let page = reader.path(&format!("results?from={}&to={}", self.from, self.to));
        let rows = self.headlines().into_iter().map(|(name, figure)| Row::new(name, page.clone()).with(figure));
        let title = fos_core::wording!("rows-results", from = self.from.as_str(), to = self.to.as_str());
        Rows::new(reader.locale.say(&title), rows, false, page.clone())
    }
}

impl Action for GetResults {
    const SPEC: Spec = Spec::new(
        "getResults",
        Access::Member,
        Risk::Read,
        "Count a period's leads by source, time to first reply, bookings, no-shows, money collected, deals won, and what the assistant and follow-ups did.",
    );
    const EXPOSURE: Exposure = Exposure::runs("See the results", Authors::Server);
    const ROWS: Option<DrawRows<Results>> = Some(Results::draw);
    type Output = Results;

    async fn run(self, call: &mut Call) -> Result<Results> {
        let (tx, account) = (call.store.read().await?, call.scope.account());
        let zone = period::zone_of(tx, account).await?;
        let period = Period::read(self.from.as_deref(), self.to.as_deref(), period::today(tx.now(), &zone))?;
        Results::of(tx, account, period, &zone).await
    }
}
