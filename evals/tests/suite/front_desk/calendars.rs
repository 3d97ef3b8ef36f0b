//! The booking page beside a provider's calendar.

use anyhow::Result;
use evals::world::assert_fits;
use serde_json::{Value, json};

use super::{Desk, at, free, monday, request};

async fn with_calendar(slug: &str) -> Result<Desk> {
    let desk = Desk::new().await?;
    if slug == "caldav" {
        desk.client.install(&desk.world, slug).await?;
    } else {
        desk.world.platform.register_app(&desk.world, slug).await?;
        desk.client.connect(&desk.world, slug).await?;
    }
    desk.configure(slug, json!({ "minutes": 60, "timeZone": "UTC" })).await.map(|()| desk)
}

const CALENDARS: [&str; 3] = ["google-calendar", "microsoft-calendar", "caldav"];

#[tokio::test]
async fn busy_times_block_the_page_and_bookings_are_written_there() -> Result<()> {
    for slug in CALENDARS {
        let desk = with_calendar(slug).await?;
        let input = json!({ "start": at("09:00"), "name": "Dentist", "email": "own@example.com", "timeZone": "UTC" });
        desk.client.call("runOperation", json!({ "slug": slug, "operation": "book", "input": input })).await?;
        desk.configure("booking", json!({ "staff": "Priya\nSam" })).await?;
        let visitor = desk.client.passer_by();
        assert_eq!(free(&visitor).await?, "10:00 11:00", "{slug}");
        assert_eq!(visitor.post(&visitor.booking("appointments"), &request("Ana", "09:00")).await?.status, 422);

        let own = visitor.book(request("Ana", "10:00")).await?;
        desk.settle().await?;
        assert_eq!(free(&visitor).await?, "10:00 11:00", "{slug}: the copy does not take the other person's time");
        assert_fits(&json!(json!(desk.world.providers.deliveries(slug)).to_string()), json!("*Check-up: Ana (Priya)*"));
        let there = async || {
            let input = json!({ "start": at("09:00"), "end": at("12:00"), "timeZone": "UTC" });
            desk.settle().await?;
            let found = desk
                .client
                .call("runOperation", json!({ "slug": slug, "operation": "listSlots", "input": input }))
                .await?;
            anyhow::Ok(["T10:00", "T11:00"].map(|time| found.to_string().contains(time)))
        };
        assert_eq!(there().await?, [false, true], "{slug}");
        visitor.call(&format!("{own}/move"), json!({ "start": at("11:00") })).await?;
        assert_eq!(there().await?, [true, false], "{slug}");
        visitor.call(&format!("{own}/cancel"), json!({})).await?;
        assert_eq!(there().await?, [true, true], "{slug}");
    }
    Ok(())
}

#[tokio::test]
async fn nothing_is_booked_while_the_calendar_cannot_be_asked() -> Result<()> {
    let desk = with_calendar("google-calendar").await?;
    desk.world.providers.set_outage("google-calendar", true);
    let visitor = desk.client.passer_by();
    let answer = visitor.post(&visitor.booking("appointments"), &request("Ana", "09:00")).await?;
    assert_fits(&answer.body, json!({ "status": 409, "detail": "*cannot check our calendar*" }));
    assert!(!answer.body.to_string().contains("Google") && desk.appointments().await?.is_empty());
    desk.world.providers.set_outage("google-calendar", false);
    visitor.book(request("Ana", "09:00")).await.map(drop)
}

#[tokio::test]
async fn a_providers_calendar_takes_the_same_weekly_hours_and_can_give_the_times() -> Result<()> {
    for slug in CALENDARS {
        let desk = with_calendar(slug).await?;
        desk.configure(slug, json!({ "hours": "Mon 9-10, 2-4; Sun 10-11" })).await?;
        desk.configure("booking", json!({ "otherCalendar": "serve" })).await?;
        let visitor = desk.client.passer_by();
        assert_eq!(free(&visitor).await?, "09:00 14:00 15:00", "{slug}");
        assert_eq!(super::free_on(&visitor, monday().yesterday()?, "").await?, "10:00", "{slug}");
        let own = visitor.book(request("Ana", "14:00")).await?;
        assert_eq!(
            visitor.post(&visitor.booking("appointments"), &request("Bob", "14:00")).await?.status,
            422,
            "{slug}"
        );
        visitor.call(&format!("{own}/move"), json!({ "start": at("15:00") })).await?;
        assert_eq!(free(&visitor).await?, "09:00 14:00", "{slug}");
        assert_fits(&Value::from(desk.appointments().await?), json!([{ "module": slug, "start": "*T15:00*" }]));
    }
    Ok(())
}
