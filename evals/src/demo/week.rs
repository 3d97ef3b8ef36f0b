//! A week of life at the demo's first client. It all goes through the product; only its dates are then moved back.

use anyhow::{Context, Result, bail};
use fos_core::DAY;
use jiff::{Timestamp, ToSpan, civil::Weekday};
use reqwest::Method;
use serde::Deserialize;
use serde_json::{Value, json};

use crate::world::{Api, Line, Visitor, World, eventually};

pub(super) const ZONE: &str = "Europe/London";
const MINUTE_MS: i64 = 60_000;
const ASSISTANTS_PAUSE: std::time::Duration = std::time::Duration::from_secs(4);
pub(super) const FOLLOW_UPS: [&str; 5] = ["lead-reply", "reminders", "no-show", "review-request", "payment-reminder"];
const KNOWLEDGE: [(&str, &str); 2] = [
    ("Parking", "There are four spaces behind the building, off Mill Lane."),
    ("Insurance", "We take Denplan and Bupa. For other insurers, we give you a receipt with the treatment codes."),
];
const SAVED_REPLIES: [(&str, &str); 2] = [
    ("Parking", "There are four spaces behind the building, off Mill Lane."),
    ("Payment terms", "We take a deposit when you book, and the rest on the day."),
];

#[derive(Deserialize)]
struct Week {
    regulars: Vec<String>,
    customer: Vec<Customer>,
    automatic: Vec<Customer>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Customer {
    name: String,
    by: String,
    address: String,
    subject: String,
    hours_ago: i64,
    lines: Vec<String>,
    label: Option<String>,
    deal: Option<Deal>,
    visit: Option<Visit>,
    payment: Option<Payment>,
    snooze_days: Option<u32>,
    is_done: bool,
}

#[derive(Deserialize)]
struct Deal {
    title: String,
    amount: String,
    stage: String,
}

#[derive(Deserialize)]
struct Visit {
    day: i64,
    at: String,
    service: String,
    status: Option<String>,
}

#[derive(Deserialize)]
struct Payment {
    amount: String,
    description: String,
    #[serde(default)]
    is_paid: bool,
}

struct Practice<'a> {
    world: &'a World,
    /// Its receptionist.
    desk: Api,
    desk_id: String,
    line: Line,
    site: &'a str,
}

pub(super) async fn live(world: &World, business: &Api, line: Line, site: &str) -> Result<()> {
    let website = json!({ "sites": site, "hours": "Mon-Fri 08:00-18:00", "timeZone": ZONE, "colour": "#1462a8" });
    business.switch_on("website", website).await?;
    let booking = json!({
        "services": "Check-up, 30 min, £45\nHygienist, 45 min, £70\nConsultation, 30 min\nWhitening, 60 min, £320, deposit £50",
        "hours": "Mon-Fri 08:00-13:00, 14:00-18:00", "timeZone": ZONE, "staff": "Dr Nair\nDr Evans",
    });
    business.switch_on("booking", booking).await?;
    business.install(world, "mailbox").await?;
    business
        .call("configureModule", json!({ "slug": "mailbox", "config": { "senderChecker": "mx.acme.example" } }))
        .await?;
    for (name, text) in SAVED_REPLIES {
        business.call("savePreset", json!({ "kind": "saved_reply", "name": name, "text": text })).await?;
    }
    for (title, text) in KNOWLEDGE {
        business.call("saveKnowledge", json!({ "title": title, "text": text })).await?;
    }
    let jo = world.user(&business.account_id, "subaccount_member", "Jo Carter").await?;
    let practice = Practice { world, desk: jo.api, desk_id: jo.id, line, site };
    let week: Week = toml::from_str(include_str!("week.toml"))?;
    for customer in &week.customer {
        practice.serve(customer).await.with_context(|| customer.name.clone())?;
    }
    practice.switch_on_automation(business).await?;
    for customer in &week.automatic {
        practice.serve_by_itself(customer).await.with_context(|| customer.name.clone())?;
    }
    let days = [-3, -2, -1, 0, 1, 2, 3, 4].into_iter().cycle();
    let visits = [("08:30", "Check-up"), ("12:00", "Hygienist"), ("17:00", "Consultation")].into_iter().cycle();
    for (name, (day, (at, service))) in week.regulars.iter().zip(days.zip(visits)) {
        let contact = business
            .call(
                "saveContact",
                json!({ "name": name, "email": format!("{}@example.com", name.split(' ').next().unwrap_or(name)) }),
            )
            .await?;
        let visit = Visit { day, at: at.into(), service: service.into(), status: (day < 0).then(|| "attended".into()) };
        practice.book(&visit, &contact["id"]).await?;
    }
    let visitor = business.passer_by();
    visitor
        .request(Method::POST, &visitor.site("hello"))
        .header("origin", site.trim_end_matches('/'))
        .send()
        .await?
        .error_for_status()?;
    Ok(())
}

impl Practice<'_> {
    /// After the week's threads, which people answered.
    async fn switch_on_automation(&self, business: &Api) -> Result<()> {
        for slug in FOLLOW_UPS {
            let config = if slug == "review-request" {
                json!({ "reviewUrl": "https://reviews.example/bright" })
            } else {
                json!({})
            };
            business.switch_on(slug, config).await?;
        }
        business.call("setAutoReply", json!({ "enabled": true, "channels": { "whatsapp": "drafts" } })).await.map(drop)
    }

    /// The assistant answers one in the chat, and a follow-up one who fills in the form.
    async fn serve_by_itself(&self, customer: &Customer) -> Result<()> {
        let (app, visitor) = (self.world.app()?, self.desk.visitor().await?);
        for line in &customer.lines {
            self.hear(customer, &visitor, &line[2..]).await?;
            app.clock().advance(ASSISTANTS_PAUSE);
            self.world.db.settled(app, "kind IN ('assistant_answer', 'follow_ups', 'send')").await?;
            visitor.read().await?;
        }
        let threads = self.desk.call("listThreads", json!({ "search": customer.name })).await?;
        for thread in threads["threads"].as_array().into_iter().flatten() {
            self.put_away(customer, &thread["id"]).await?;
        }
        Ok(())
    }

    async fn serve(&self, customer: &Customer) -> Result<()> {
        let visitor = self.desk.visitor().await?;
        if let Some(visit) = customer.visit.as_ref().filter(|_| customer.by == "booking") {
            let (name, email, start) = (&customer.name, &customer.address, start_of(visit.day, &visit.at)?);
            visitor.book(json!({ "name": name, "email": email, "start": start, "service": visit.service })).await?;
        }
        for line in &customer.lines {
            match line.split_at(2) {
                ("< ", text) => self.hear(customer, &visitor, text).await?,
                (mark, text) => {
                    let input = json!({ "threadId": self.thread(customer).await?["id"], "text": text });
                    self.desk.call(if mark == "# " { "addNote" } else { "sendReply" }, input).await?;
                    self.world.db.drained(&["send"]).await?;
                    visitor.read().await?;
                }
            }
        }
        let thread = self.thread(customer).await?;
        self.keep_records(customer, &thread["contactId"]).await?;
        self.put_away(customer, &thread["id"]).await?;
        self.world.db.drained(&["send", "visitor_mail"]).await?;
        self.backdate(&thread, customer.hours_ago).await
    }

    async fn hear(&self, customer: &Customer, visitor: &Visitor, text: &str) -> Result<()> {
        let Customer { name, address, subject, .. } = customer;
        let page = format!("{}?utm_source=google&utm_campaign=new-patients", self.site);
        match &*customer.by {
            "whatsapp" => drop(self.line.write(&self.desk, address, name, text).await?),
            "chat" => {
                visitor.call(&visitor.site("messages"), json!({ "text": text, "page": self.site })).await?;
                visitor.call(&visitor.site("details"), json!({ "name": name, "email": address })).await?;
            }
            "form" => {
                let lead = json!({ "name": name, "email": address, "message": text, "consent": true, "page": page });
                visitor.call(&visitor.site("leads"), lead).await?;
            }
            "email" => {
                let checked = "Authentication-Results: mx.acme.example; dkim=pass header.d=example.com";
                let id = format!("Message-ID: <{}@example.com>", rand::random::<u64>());
                self.world
                    .providers
                    .deliver_mail(&format!("{checked}\n{id}\nFrom: {name} <{address}>\nSubject: {subject}\n\n{text}"));
                let stored =
                    async || self.world.db.count("SELECT COUNT(*) FROM messages WHERE text = $1", &[text]).await;
                eventually("the mail", async || Ok((stored().await? > 0).then_some(()))).await?;
            }
            other => bail!("nobody writes by {other}"),
        }
        Ok(())
    }

    async fn thread(&self, customer: &Customer) -> Result<Value> {
        Ok(self.desk.call("listThreads", json!({ "search": customer.name })).await?["threads"][0].take())
    }

    async fn keep_records(&self, customer: &Customer, contact: &Value) -> Result<()> {
        if let Some(Deal { title, amount, stage }) = &customer.deal {
            let stages = self.desk.call("listPresets", json!({})).await?["stages"].take();
            let stage =
                stages.as_array().into_iter().flatten().find(|it| it["name"] == *stage).context("no such stage")?;
            let id = self.desk.call("listDeals", json!({ "contactId": contact })).await?["deals"][0]["id"].clone();
            let deal = json!({ "id": id, "contactId": contact, "title": title, "amount": amount, "currency": "GBP", "stageId": stage["id"] });
            self.desk.call("saveDeal", deal).await?;
        }
        if let Some(visit) = customer.visit.as_ref().filter(|_| customer.by != "booking") {
            self.book(visit, contact).await?;
        }
        if let Some(Payment { amount, description, is_paid }) = &customer.payment {
            let input =
                json!({ "contactId": contact, "amount": amount, "currency": "GBP", "description": description });
            let link = self.desk.call("requestPayment", input).await?;
            if *is_paid {
                self.desk.call("updatePaymentLink", json!({ "id": link["id"], "status": "paid" })).await?;
            }
        }
        Ok(())
    }

    /// A visit of today or before is booked for a day to come, and moved back.
    async fn book(&self, visit: &Visit, contact: &Value) -> Result<()> {
        let (start, booked_for) =
            (start_of(visit.day, &visit.at)?, start_of(if visit.day > 0 { visit.day } else { 10 }, &visit.at)?);
        let input = json!({ "contactId": contact, "start": booked_for, "timeZone": ZONE, "service": visit.service });
        let id = self.desk.call("bookAppointment", input).await?["id"].take();
        let back = booked_for.as_millisecond() - start.as_millisecond();
        let update =
            format!("UPDATE appointments SET starts_at = starts_at - {back}, ends_at = ends_at - {back} WHERE id = $1");
        self.world.db.rows(&update, &[id.as_str().unwrap_or_default()]).await?;
        if let Some(status) = &visit.status {
            self.desk.call("updateAppointment", json!({ "id": id, "status": status })).await?;
        }
        let (start, notice) = (start.as_millisecond(), rand::random_range(7..20) * 24 * 60 * MINUTE_MS);
        let happened = format!("CASE kind WHEN 'appointment.booked' THEN {} ELSE {start} END", start - notice);
        let update = format!("UPDATE events SET at = {happened} WHERE subject = $1 AND at > {happened}");
        self.world.db.rows(&update, &[id.as_str().unwrap_or_default()]).await.map(drop)
    }

    async fn put_away(&self, customer: &Customer, thread: &Value) -> Result<()> {
        let is_answered = customer.lines.iter().any(|line| line.starts_with('>'));
        let change = json!({
            "threadIds": [thread], "addLabel": customer.label, "markRead": is_answered || customer.is_done,
            "assigneeId": if is_answered { &*self.desk_id } else { "" }, "status": customer.is_done.then_some("done"),
            "snoozeUntil": customer.snooze_days.map(|days| self.world.app().map(|app| app.now() + DAY * days)).transpose()?,
        });
        self.desk.call("updateThreads", change).await.map(drop)
    }

    /// The thread's lines come three minutes apart.
    async fn backdate(&self, thread: &Value, hours: i64) -> Result<()> {
        let (db, id) = (&self.world.db, thread["id"].as_str().context("the customer has no thread")?);
        let lines = db.rows("SELECT id FROM messages WHERE thread_id = $1 ORDER BY at DESC, id DESC", &[id]).await?;
        let last = self.world.app()?.now().millis() - hours * 60 * MINUTE_MS;
        for (line, back) in lines.iter().zip(0..) {
            let update = format!("UPDATE messages SET at = {} WHERE id = $1", last - back * 3 * MINUTE_MS);
            db.rows(&update, &[line["id"].as_str().unwrap_or_default()]).await?;
        }
        for statement in [
            format!("UPDATE threads SET last_at = {last} WHERE id = $1"),
            format!("UPDATE threads SET last_inbound_at = {last} WHERE id = $1 AND last_inbound_at IS NOT NULL"),
            format!("UPDATE leads SET at = {last} WHERE contact_id = (SELECT contact_id FROM threads WHERE id = $1)"),
            format!(
                "UPDATE events SET at = {last}, waited = waited + 180 WHERE contact_id = (SELECT contact_id FROM threads WHERE id = $1)"
            ),
            format!("UPDATE notices SET at = {last} WHERE thread_id = $1"),
        ] {
            db.rows(&statement, &[id]).await?;
        }
        Ok(())
    }
}

/// A time of day, so many working days from today.
fn start_of(days: i64, at: &str) -> Result<Timestamp> {
    let today = Timestamp::now().in_tz(ZONE)?.date();
    let around = today.series(if days < 0 { -1 } else { 1 }.days());
    let mut working =
        around.filter(|day| *day == today || !matches!(day.weekday(), Weekday::Saturday | Weekday::Sunday));
    let day = working.nth(usize::try_from(days.abs())?).context("no such day")?;
    Ok(day.to_datetime(at.parse()?).in_tz(ZONE)?.timestamp())
}
