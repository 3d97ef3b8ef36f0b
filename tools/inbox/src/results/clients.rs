//! An agency's results: a line for each client, with those who have gone quiet first.

use std::collections::{BTreeMap, HashMap};

use fos_catalog::EventKind::{Booked, DealWon, Lead, NoShow, Paid};
use fos_core::account::Tier;
use fos_core::action::{Action, Authors, Call, DrawRows, Exposure, Reader, Risk, Row, Rows, Spec};
use fos_core::storage::{BypassReason, Sql, Tx};
use fos_core::{Access, AccountId, DAY, Error, Result, Time, paging, say, sql, text, wording};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::Money;
use super::period::{self, Period};

const QUIET_DAYS: u32 = 14;
const CLIENTS_A_STATEMENT: usize = 1_024;

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct ListClientResults {
    /// As for getResults. Each client's days are those of its own time zone.
    from: Option<String>,
    to: Option<String>,
    cursor: Option<String>,
    /// From 1 to 500; 50 if left out.
    limit: Option<usize>,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct ClientResults {
    pub from: String,
    pub to: String,
    /// The quiet ones first, then by leads.
    pub clients: Vec<ClientResult>,
    /// These are of all the clients, on any page.
    pub total: usize,
    pub quiet: usize,
    pub leads: i64,
    pub appointments: i64,
    pub collected: Vec<Money>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub next_cursor: Option<String>,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct ClientResult {
    pub id: AccountId,
    pub name: String,
    pub leads: i64,
    pub appointments: i64,
    pub no_shows: i64,
    pub deals_won: i64,
    #[serde(default)]
    pub collected: Vec<Money>,
    /// It is over 14 days old, and in that time no customer has written, booked or paid.
    pub is_quiet: bool,
}

impl ClientResults {
    fn draw(self, reader: &Reader<'_>) -> Rows {
        let rows = self.clients.into_iter().map(|client| {
            Row::new(client.name, format!("/a/{}/results?from={}&to={}", client.id, self.from, self.to))
                .with(if client.is_quiet { say!("gone-quiet") } else { "" })
                .with(say!("count-lead", count = client.leads))
                .with(say!("count-booking", count = client.appointments))
        });
        let title = reader.locale.say(&wording!("rows-results", from = self.from.as_str(), to = self.to.as_str()));
        Rows::new(title, rows, self.next_cursor.is_some(), reader.path("results"))
    }
}

/// The ids are of the agency's own clients, so the rows' filter would only check each event again.
async fn count(
    tx: &mut Tx,
    ids: &[AccountId],
    (from, until): (Time, Time),
) -> Result<(Vec<ClientResult>, Vec<(AccountId, String, i64)>)> {
    let (mut query, lately) = (sql!("SELECT a.id, a.name,"), tx.now() - QUIET_DAYS * DAY);
    for (kind, name) in
        [(Lead, "AS leads,"), (Booked, "AS appointments,"), (NoShow, "AS no_shows,"), (DealWon, "AS deals_won,")]
    {
        let count = sql!(
            "(SELECT COUNT(*) FROM events e WHERE e.account_id = a.id AND e.kind = $1 AND e.at >= $2 AND e.at < $3)",
            kind,
            from,
            until
        );
        query = query.then(count).then(sql!(name));
    }
    let quiet = sql!(
        "CASE WHEN a.created_at >= $1 THEN 0
              WHEN (SELECT 1 FROM events e WHERE e.account_id = a.id AND e.kind IN ($2, $3, $4) AND e.at >= $1 LIMIT 1) = 1 THEN 0
              WHEN (SELECT 1 FROM threads t WHERE t.account_id = a.id AND t.last_at >= $1 AND t.last_inbound_at >= $1 LIMIT 1) = 1 THEN 0
              ELSE 1 END AS is_quiet FROM accounts a WHERE a.id IN",
        lately,
        Lead,
        Booked,
        Paid
    );
    let clients = tx.bypass(BypassReason::Deployment).all(query.then(quiet).then(Sql::list(ids))).await?;
    let paid = sql!(
        "SELECT account_id, currency, CAST(SUM(amount) AS BIGINT) FROM events
         WHERE kind = $1 AND at >= $2 AND at < $3 AND amount IS NOT NULL AND account_id IN",
        Paid,
        from,
        until
    );
    Ok((
        clients,
        tx.bypass(BypassReason::Deployment)
            .all(paid.then(Sql::list(ids)).then(sql!("GROUP BY account_id, currency")))
            .await?,
    ))
}

impl Action for ListClientResults {
    const SPEC: Spec = Spec::new(
        "listClientResults",
        Access::Manager,
        Risk::Read,
        "Compare an agency's clients by leads, bookings and money for a period, and see who has gone quiet.",
    );
    const EXPOSURE: Exposure = Exposure::runs("See the clients' results", Authors::Others);
    const ROWS: Option<DrawRows<ClientResults>> = Some(ClientResults::draw);
    type Output = ClientResults;

    async fn run(self, call: &mut Call) -> Result<ClientResults> {
        let (tx, agency, size) = (call.store.read().await?, call.scope.account(), paging::size(self.limit)?);
        if agency.tier != Tier::Agency {
            return Err(Error::forbidden(say!("only-an-agency-has-clients")));
        }
        let skipped = self
            .cursor
            .map(|cursor| cursor.parse::<usize>().map_err(|_| paging::bad_cursor()))
            .transpose()?
            .unwrap_or(0);
        let period = Period::read(
            self.from.as_deref(),
            self.to.as_deref(),
            period::today(tx.now(), &period::zone_of(tx, agency).await?),
        )?;
        let zones = sql!(
            "SELECT a.id, (SELECT value FROM business_values v WHERE v.account_id = a.id AND v.name = 'timeZone') FROM accounts a WHERE a.parent_id = $1",
            agency.id
        );
        let mut by_zone = BTreeMap::<Option<String>, Vec<AccountId>>::new();
        for (id, zone) in tx.all(zones).await? {
            by_zone.entry(zone).or_default().push(id);
        }
        let (mut clients, mut paid) = (Vec::new(), HashMap::<AccountId, Vec<(String, i64)>>::new());
        for (zone, ids) in &by_zone {
            for ids in ids.chunks(CLIENTS_A_STATEMENT) {
                let (counted, sums) = count(tx, ids, period.instants(&period::zone_named(zone.as_ref()))).await?;
                clients.extend(counted);
                sums.into_iter().for_each(|(id, currency, units)| paid.entry(id).or_default().push((currency, units)));
            }
        }
        clients.sort_by_cached_key(|client| {
            (!client.is_quiet, -client.leads, text::fold(&client.name), client.id.clone())
        });
        let (total, end) = (clients.len(), skipped.saturating_add(size));
        let with_money = |client: ClientResult| ClientResult {
            collected: Money::all(paid.get(&client.id).cloned().unwrap_or_default()),
            ..client
        };
        Ok(ClientResults {
            from: period.from.to_string(),
            to: period.to.to_string(),
            total,
            quiet: clients.iter().filter(|client| client.is_quiet).count(),
            leads: clients.iter().map(|client| client.leads).sum(),
            appointments: clients.iter().map(|client| client.appointments).sum(),
            collected: Money::all(paid.values().flatten().cloned()),
            next_cursor: (end < total).then(|| end.to_string()),
            clients: clients.into_iter().skip(skipped).take(size).map(with_money).collect(),
        })
    }
}
