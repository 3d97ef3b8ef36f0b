use anyhow::Result;
use evals::world::assert_fits;
use serde_json::{Value, json};

use super::Desk;

/// A Monday, on which New York is four hours behind UTC.
const DAY: [&str; 2] = ["2040-07-02", "2040-07-03"];
const ZONE: &str = "America/New_York";

async fn free(desk: &Desk) -> Result<Vec<Value>> {
    let found = desk.api.call("listFreeSlots", json!({ "start": DAY[0], "end": DAY[1], "timeZone": ZONE })).await?;
    Ok(found["slots"].as_array().unwrap().clone())
}

fn booking(desk: &Desk, start: &str) -> Value {
    json!({ "contactId": desk.contact, "start": start, "timeZone": ZONE, "email": "ann@example.com" })
}

#[tokio::test]
async fn a_local_time_is_booked_and_confirmed_in_the_contacts_zone() -> Result<()> {
    let desk = Desk::with(&["twilio", "calcom"]).await?;
    let thread = desk.text("Hello").await?;
    assert_eq!(free(&desk).await?.last().unwrap(), "2040-07-02T10:00:00-04:00");
    desk.api.call("saveContact", json!({ "id": desk.contact, "timeZone": ZONE })).await?;
    let mut input = json!({ "contactId": desk.contact, "start": "2040-07-02T10:00", "threadId": thread });
    desk.refuses("bookAppointment", input.clone(), 422, "email address").await?;
    input["email"] = "ann@example.com".into();
    let booked = desk.api.call("bookAppointment", input.clone()).await?;
    assert_fits(&booked, json!({ "start": "2040-07-02T14:00:00.000Z", "end": "2040-07-02T14:30:00.000Z" }));
    let attendee = json!({ "name": "Ann", "email": "ann@example.com", "timeZone": ZONE });
    assert_fits(&desk.world.providers.deliveries("calcom")[0], json!({ "attendee": attendee }));
    desk.shows(&thread, json!({ "text": "*Monday 2 July 2040 at 10:00 (New York time)*", "delivery": "sent" })).await?;

    input["email"].take();
    desk.refuses("bookAppointment", input, 409, "not free").await
}

#[tokio::test]
async fn a_time_that_is_past_skipped_or_doubled_is_refused() -> Result<()> {
    let desk = Desk::with(&["calcom"]).await?;
    let cases = [
        ("2020-01-01T09:00", "has passed"),
        ("2040-03-11T02:30", "skip that time"),
        ("2040-11-04T01:30", "comes twice"),
        ("soon", "a date and a time"),
    ];
    for (start, words) in cases {
        desk.refuses("bookAppointment", booking(&desk, start), 422, words).await?;
    }
    desk.refuses("listFreeSlots", json!({ "start": DAY[0], "end": DAY[1] }), 422, "time zone").await?;
    assert!(desk.world.providers.deliveries("calcom").is_empty());
    Ok(())
}

#[tokio::test]
async fn cancelling_frees_the_time() -> Result<()> {
    for slug in ["calcom", "calendly", "google-calendar", "microsoft-calendar", "caldav"] {
        let desk = Desk::with(&[slug]).await?;
        let slot = free(&desk).await?.remove(0);
        let id = desk.api.call("bookAppointment", booking(&desk, slot.as_str().unwrap())).await?["id"].take();
        assert!(!free(&desk).await?.contains(&slot), "{slug}");
        let cancelled = desk.api.call("updateAppointment", json!({ "id": id, "status": "cancelled" })).await?;
        assert!(free(&desk).await?.contains(&slot) && cancelled["note"] == "", "{slug}");
        desk.refuses("updateAppointment", json!({ "id": id, "status": "booked" }), 409, "book it again").await?;
    }
    Ok(())
}

#[tokio::test]
async fn appointments_are_listed_by_time_a_page_at_once() -> Result<()> {
    let desk = Desk::with(&["calcom"]).await?;
    for start in ["2040-07-02T14:00Z", "2040-07-02T09:00Z", "2040-07-02T10:00Z"] {
        let id = desk.api.call("bookAppointment", booking(&desk, start)).await?["id"].take();
        desk.api.call("updateAppointment", json!({ "id": id, "note": start })).await?;
    }
    let mut input = json!({ "from": "2040-07-02T09:30:00Z", "limit": 1 });
    for (note, has_more) in [("2040-07-02T10:00Z", true), ("2040-07-02T14:00Z", false)] {
        let page = desk.api.call("listAppointments", input.clone()).await?;
        assert_fits(&page, json!({ "appointments": [{ "note": note, "contactName": "Ann", "status": "booked" }] }));
        assert_eq!(page["nextCursor"].is_string(), has_more);
        input["cursor"] = page["nextCursor"].clone();
    }
    desk.refuses("listAppointments", json!({ "cursor": "x" }), 422, "nextCursor").await
}
