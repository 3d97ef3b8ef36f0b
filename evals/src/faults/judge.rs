//! Holds the clients' ledger against the database and against what the providers received.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::Result;
use serde_json::Value;

use super::{
    Trial,
    ledger::{Kind, event_mark},
};

const ACCOUNTS: &[Kind] = &[Kind::Account, Kind::ToolCall, Kind::Approval];

/// Where each kind of work must leave one trace: a name, the kinds, and a query for marks and their accounts.
const TABLES: [(&str, &[Kind], &str); 8] = [
    ("accounts", ACCOUNTS, "SELECT name AS mark, parent_id AS account FROM accounts"),
    (
        "the audit log",
        ACCOUNTS,
        "SELECT account_name AS mark, parent_id AS account FROM audit LEFT JOIN accounts a ON a.id = account_id
         WHERE action = 'createAccount' AND outcome = 'ok'",
    ),
    (
        "installations",
        &[Kind::KeyCard],
        "SELECT a.name AS mark, a.id AS account FROM installations i JOIN accounts a ON a.id = i.account_id
         WHERE i.status = 'connected'",
    ),
    (
        "the audit log",
        &[Kind::KeyCard],
        "SELECT account_name AS mark, account_id AS account FROM audit WHERE action = 'installModule' AND outcome = 'ok'",
    ),
    (
        "messages",
        &[Kind::Inbound, Kind::Outbound, Kind::Note, Kind::Chat, Kind::Mail],
        "SELECT text AS mark, account_id AS account FROM messages WHERE text NOT LIKE '%@example.com'",
    ),
    (
        "leads",
        &[Kind::Lead],
        "SELECT c.name AS mark, c.account_id AS account FROM leads l JOIN contacts c ON c.id = l.contact_id WHERE l.deal_id IS NOT NULL",
    ),
    ("appointments", &[Kind::Booking], "SELECT note AS mark, account_id AS account FROM appointments"),
    ("payment links", &[Kind::PaymentLink], "SELECT description AS mark, account_id AS account FROM payment_links"),
];

const MISCOUNTED_THREADS: &str = "SELECT count(*) FROM threads t WHERE message_count <>
    (SELECT count(*) FROM messages WHERE thread_id = t.id AND kind IN ('inbound', 'outbound'))";

/// The marks of one kind, by what became of them.
#[derive(Debug, Default)]
pub struct Tally {
    pub acknowledged: usize,
    /// The server said that it cannot tell. Each was done once or not at all.
    pub in_doubt: BTreeSet<String>,
    pub lost: BTreeSet<String>,
    pub doubled: BTreeSet<String>,
}

#[derive(Debug, Default)]
pub struct Verdict {
    pub tallies: BTreeMap<Kind, Tally>,
    /// A line for each thing that is wrong. The run passes if there is none.
    pub failures: Vec<String>,
}

/// A mark, and the account in which it was found.
pub(super) type Trace = (String, String);

struct Witness {
    name: &'static str,
    kinds: &'static [Kind],
    traces: Vec<Trace>,
    /// Marks that it need not have seen.
    excused: BTreeSet<String>,
}

impl Witness {
    fn new(name: &'static str, kinds: &'static [Kind], traces: Vec<Trace>) -> Witness {
        Witness { name, kinds, traces, excused: BTreeSet::new() }
    }
}

impl Trial {
    pub async fn judge(&self) -> Result<Verdict> {
        let mut verdict = Verdict::default();
        for entry in &self.ledger {
            verdict.tallies.entry(entry.kind).or_default().acknowledged += 1;
        }
        for witness in self.witnesses().await? {
            self.hear(&witness, &mut verdict);
        }
        let untried = Kind::ALL.into_iter().filter(|kind| !verdict.tallies.contains_key(kind));
        verdict.failures.extend(untried.map(|kind| format!("{}: none was acknowledged", kind.label())));
        let refusals = self.world.model()?.refusals();
        verdict.failures.extend(refusals.iter().map(|why| format!("the model was sent a broken history: {why}")));
        if self.world.db.count(MISCOUNTED_THREADS, &[]).await? > 0 {
            verdict.failures.push("a thread's count of messages is wrong".to_owned());
        }
        Ok(verdict)
    }

    fn hear(&self, witness: &Witness, verdict: &mut Verdict) {
        let mut found = BTreeMap::<&str, Vec<&str>>::new();
        for (mark, account) in &witness.traces {
            found.entry(mark.as_str()).or_default().push(account);
        }
        for entry in self.ledger.iter().filter(|entry| witness.kinds.contains(&entry.kind)) {
            let tally = verdict.tallies.entry(entry.kind).or_default();
            let accounts = found.remove(entry.mark.as_str()).unwrap_or_default();
            let in_doubt = entry.in_doubt || witness.excused.contains(&entry.mark);
            if in_doubt {
                tally.in_doubt.insert(entry.mark.clone());
            }
            let (marks, fault) = match accounts[..] {
                [] if in_doubt => continue,
                [account] if account == entry.account => continue,
                [] => (&mut tally.lost, "is missing from"),
                [_] => (&mut tally.lost, "is under another account in"),
                _ => (&mut tally.doubled, "is more than once in"),
            };
            marks.insert(entry.mark.clone());
            verdict.failures.push(format!("{}: {} {fault} {}", entry.kind.label(), entry.mark, witness.name));
        }
        // Clients see every request through, so there is no work that the ledger does not know of.
        let strays = found.keys().filter(|mark| mark.starts_with("Mark "));
        verdict.failures.extend(strays.map(|mark| format!("nobody was told of {mark}, which is in {}", witness.name)));
    }

    async fn witnesses(&self) -> Result<Vec<Witness>> {
        let db = &self.world.db;
        let mut witnesses = Vec::new();
        for (name, kinds, query) in TABLES {
            let rows = db.rows(query, &[]).await?;
            let traces = rows.iter().map(|row| (text(&row["mark"]), text(&row["account"])));
            witnesses.push(Witness::new(name, kinds, traces.collect()));
        }

        let (mut events, mut ends) = (Vec::new(), Vec::new());
        for row in db.rows("SELECT account_id, body FROM conversation_events", &[]).await? {
            let (account, event) = (text(&row["account_id"]), serde_json::from_str::<Value>(&text(&row["body"]))?);
            if event["type"] == "turnEnd" {
                ends.push((text(&event["id"]), account.clone()));
            }
            events.push((event_mark(&account, &event), account));
        }
        witnesses.push(Witness::new("the conversation's log", &[Kind::Event], events));
        witnesses.push(Witness::new("the conversation's turn ends", &[Kind::Turn], ends));

        let unknown =
            db.rows("SELECT text FROM messages WHERE delivery = 'unknown' AND problem IS NOT NULL", &[]).await?;
        let excused = unknown.iter().map(|row| text(&row["text"])).collect();
        witnesses.push(Witness { excused, ..Witness::new("what WhatsApp took", &[Kind::Outbound], self.sent.clone()) });
        witnesses.push(Witness::new("what Stripe took", &[Kind::PaymentLink], self.charged.clone()));
        let settled =
            db.rows("SELECT text, account_id FROM messages WHERE delivery IN ('sent', 'unknown')", &[]).await?;
        let settled = settled.iter().map(|row| (text(&row["text"]), text(&row["account_id"])));
        witnesses.push(Witness::new("the messages shown as sent or unknown", &[Kind::Outbound], settled.collect()));
        Ok(witnesses)
    }
}

fn text(value: &Value) -> String {
    value.as_str().unwrap_or_default().to_owned()
}
