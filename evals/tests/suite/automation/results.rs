use anyhow::Result;
use evals::world::{Line, assert_fits};
use fos_core::{DAY, HOUR};
use jiff::{Timestamp, ToSpan, civil::Date};
use rand::{Rng, SeedableRng, rngs::StdRng};
use serde_json::{Value, json};

use super::{ANA, Practice, ZONE};

/// What the test did, kept apart from anything that the product stores.
#[derive(Default)]
struct Ledger {
    /// Each one's thread, source and time, and when it was first answered.
    leads: Vec<(Value, &'static str, Timestamp, Option<Timestamp>)>,
    /// Each one's id, start, when it was booked, and its status with when it got that.
    appointments: Vec<(Value, Timestamp, Timestamp, (&'static str, Timestamp))>,
    /// In pence.
    payments: Vec<(i64, Timestamp)>,
    /// Each one's id, and since when it is won.
    deals: Vec<(Value, Option<Timestamp>)>,
}

impl Ledger {
    async fn act(&mut self, practice: &Practice, line: &Line, random: &mut StdRng, step: usize) -> Result<()> {
        let (now, pick) = (practice.now(), random.random_range(0..1_000_usize));
        let lead = pick.checked_rem(self.leads.len());
        let contact = lead.map(|lead| self.leads[lead].0["contactId"].clone());
        match (random.random_range(0..9), lead) {
            (0, _) | (_, None) => {
                let thread = line.write(&practice.client, &format!("+1555030{step:04}"), "", "Hello").await?;
                self.leads.push((thread, "twilio", now, None));
            }
            (1, _) => {
                let visitor = practice.client.visitor().await?;
                visitor.say("Hello").await?;
                self.leads.push((practice.list("listThreads", "threads").await?.remove(0), "chat", now, None));
            }
            (2, Some(lead)) => {
                practice.call("sendReply", json!({ "threadId": self.leads[lead].0["id"], "text": "Hello" })).await?;
                self.leads[lead].3.get_or_insert(now);
            }
            (3, _) => {
                let start = Timestamp::from_second((now.as_second() / 3_600 + 2) * 3_600)?;
                let input = json!({ "contactId": contact, "start": start, "timeZone": ZONE, "service": "Check-up" });
                self.appointments.push((
                    practice.call("bookAppointment", input).await?["id"].take(),
                    start,
                    now,
                    ("booked", now),
                ));
            }
            (4 | 5, _) => {
                let status = ["attended", "no_show", "cancelled"][random.random_range(0..3)];
                let mut past: Vec<_> =
                    self.appointments.iter_mut().filter(|it| it.1 < now && it.3.0 != "cancelled").collect();
                if let Some(index) = pick.checked_rem(past.len()) {
                    practice.mark(&past[index].0, status).await?;
                    if past[index].3.0 != status {
                        past[index].3 = (status, now);
                    }
                }
            }
            (6, _) => {
                let pence = random.random_range(100..50_000);
                let amount = format!("{}.{:02}", pence / 100, pence % 100);
                let input = json!({ "contactId": contact, "amount": amount, "currency": "GBP", "description": "Care" });
                let link = practice.call("requestPayment", input).await?;
                if random.random_bool(0.7) {
                    practice.call("updatePaymentLink", json!({ "id": link["id"], "status": "paid" })).await?;
                    self.payments.push((pence, now));
                }
            }
            _ => {
                if self.deals.is_empty() || random.random_bool(0.4) {
                    let deal = practice.call("saveDeal", json!({ "contactId": contact, "title": "Braces" })).await?;
                    self.deals.push((deal["id"].clone(), None));
                }
                let (name, count) = (["Won", "Won", "Lost"][random.random_range(0..3)], self.deals.len());
                let (stages, deal) = (practice.list("listPresets", "stages").await?, &mut self.deals[pick % count]);
                let stage = &stages.iter().find(|stage| stage["name"] == name).unwrap()["id"];
                practice.call("saveDeal", json!({ "id": deal.0, "stageId": stage })).await?;
                deal.1 = (name == "Won").then(|| deal.1.unwrap_or(now));
            }
        }
        Ok(())
    }

    /// With the middle wait for a first reply, in hours.
    fn count(&self, from: Date, to: Date) -> (Value, Option<i64>) {
        let within = |time: &Timestamp| (from..=to).contains(&time.in_tz(ZONE).unwrap().date());
        let leads = || self.leads.iter().filter(|lead| within(&lead.2));
        let marked = |status| self.appointments.iter().filter(|it| it.3.0 == status && within(&it.3.1)).count();
        let sources = ["chat", "twilio"].map(|source| (source, leads().filter(|lead| lead.1 == source).count()));
        let sources =
            sources.iter().filter(|it| it.1 > 0).map(|(source, count)| json!({ "source": source, "count": count }));
        let pence: i64 = self.payments.iter().filter(|it| within(&it.1)).map(|it| it.0).sum();
        let collected = (pence > 0).then(|| json!({ "amount": format!("{}.{:02}", pence / 100, pence % 100) }));
        let mut waits: Vec<_> =
            leads().filter_map(|lead| Some(hours(lead.3?.as_second() - lead.2.as_second()))).collect();
        waits.sort_unstable();
        let counts = json!({
            "leads": leads().count(), "leadsBySource": Vec::from_iter(sources), "leadsUnanswered": leads().count() - waits.len(),
            "appointments": self.appointments.iter().filter(|it| it.3.0 != "cancelled" && within(&it.2)).count(),
            "attended": marked("attended"), "noShows": marked("no_show"), "cancellations": marked("cancelled"),
            "collected": Vec::from_iter(collected), "dealsWon": self.deals.iter().filter(|it| it.1.as_ref().is_some_and(within)).count(),
        });
        (counts, waits.get(waits.len().saturating_sub(1) / 2).copied())
    }
}

fn hours(seconds: i64) -> i64 {
    (seconds + 1_800) / 3_600
}

#[tokio::test]
async fn results_agree_with_an_independent_count() -> Result<()> {
    for seed in 0..2 {
        let (practice, mut ledger) = (Practice::with(&["stripe"]).await?, Ledger::default());
        let (line, mut random) = (practice.client.line(&practice.world, "twilio").await?, StdRng::seed_from_u64(seed));
        for step in 0..80 {
            ledger.act(&practice, &line, &mut random, step).await?;
            practice.wait(HOUR * random.random_range(1..8)).await?;
        }
        for _ in 0..25 {
            let from = jiff::civil::date(2041, 3, 24) + random.random_range(0..12).days();
            let to = from + [0, 1, 3, 7, 100, 900][random.random_range(0..6)].days();
            let (period, (counts, wait)) = (json!({ "from": from, "to": to }), ledger.count(from, to));
            let results = practice.call("getResults", period.clone()).await?;
            assert_fits(&results, counts.clone());
            assert_eq!(results["collected"][0].is_null(), counts["collected"][0].is_null());
            assert_eq!(results["firstReplySeconds"].as_i64().map(hours), wait, "seed {seed}, {period}");
            let row = ["leads", "appointments", "noShows", "dealsWon", "collected"]
                .map(|key| (key.to_owned(), counts[key].clone()));
            assert_fits(
                &practice.agency.call("listClientResults", period).await?["clients"][0],
                Value::Object(row.into_iter().collect()),
            );
        }
    }
    Ok(())
}

#[tokio::test]
async fn an_agency_sees_who_has_gone_quiet_and_each_client_gets_one_mail_a_month() -> Result<()> {
    let practice = Practice::with(&[]).await?;
    let Practice { world, agency, client } = &practice;
    agency.client("Oak Gym", &[]).await?;
    agency.install(world, "resend").await?;
    agency.call("setBrand", json!({ "name": "Northwind Growth" })).await?;
    let owner = world.user(&client.account_id, "subaccount_admin", "Owner").await?;
    agency.call("setMonthlyReport", json!({ "forClients": true })).await?;
    practice.book(&practice.contact("Ana", ANA).await?, "04-20T11:00").await?;
    for _ in 0..15 {
        practice.wait(DAY).await?;
    }
    let reports: Vec<_> =
        practice.mails().await?.into_iter().filter(|mail| mail["subject"].to_string().contains("results")).collect();
    let subject = "Your results for March 2041, from Northwind Growth";
    assert_fits(&json!(reports), json!([{ "to": owner.email, "subject": subject, "body": "*Bookings: 1*" }]));
    assert_eq!(reports.len(), 1);

    client.visitor().await?.say("Hello").await?;
    let clients = agency.call("listClientResults", json!({})).await?["clients"].take();
    assert_fits(&clients[0], json!({ "name": "Oak Gym", "isQuiet": true }));
    assert_fits(&clients[1], json!({ "name": "Bright Dental", "isQuiet": false, "leads": 1 }));
    let backwards = client.send("getResults", json!({ "from": "2041-04-02", "to": "2041-04-01" })).await?;
    assert_fits(&backwards.body, json!({ "status": 422, "detail": "*before the first*" }));
    Ok(())
}
