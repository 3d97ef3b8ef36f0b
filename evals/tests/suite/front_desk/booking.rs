use std::collections::BTreeSet;

use anyhow::Result;
use evals::world::{Storage, Visitor, World, assert_fits};
use fos_core::{HOUR, Time};
use futures::future::try_join_all;
use jiff::ToSpan;
use serde_json::{Value, json};

use super::{Desk, at, free, free_on, monday, request};

#[tokio::test]
async fn a_visitor_books_moves_and_cancels_and_is_mailed_each_time() -> Result<()> {
    let desk = Desk::new().await?;
    desk.client.install(&desk.world, "resend").await?;
    let (visitor, mut booking) = (desk.client.passer_by(), request("Ana", "09:00"));
    (booking["key"], booking["timeZone"]) = ("0123456789abcdef".into(), "Asia/Tokyo".into());
    let own = visitor.book(booking.clone()).await?;
    assert_eq!(visitor.book(booking).await?, own, "a second click");
    assert_eq!(free(&visitor).await?, "10:00 11:00");
    let event =
        async || anyhow::Ok(visitor.get(&format!("{own}/appointment.ics")).await?.body.as_str().unwrap().to_owned());
    let day = monday().strftime("%Y%m%d");
    assert!(event().await?.contains(&format!("DTSTART:{day}T090000Z\r\nDTEND:{day}T100000Z")), "{}", event().await?);

    for _ in 0..2 {
        assert_eq!(visitor.call(&format!("{own}/move"), json!({ "start": at("11:00") })).await?["state"], "booked");
    }
    assert_eq!(free(&visitor).await?, "09:00 10:00");
    assert!(event().await?.contains("T110000Z") && event().await?.contains("SEQUENCE:1"));
    for _ in 0..2 {
        assert_eq!(visitor.call(&format!("{own}/cancel"), json!({})).await?["state"], "cancelled");
    }
    assert_eq!(free(&visitor).await?, "09:00 10:00 11:00");
    assert_eq!(visitor.post(&format!("{own}/move"), &json!({ "start": at("10:00") })).await?.status, 409);

    let [booked, moved, cancelled] = &desk.mails().await?[..] else { panic!("{:?}", desk.mails().await?) };
    assert_fits(
        booked,
        json!({ "to": "ana@example.com", "body": format!("*{own}*"), "files": [{ "name": "appointment.ics" }] }),
    );
    assert_fits(
        &json!([booked["body"], moved["body"], cancelled["subject"]]),
        json!(["*18:00*", "*20:00*", "*is cancelled*"]),
    );
    let lines = json!([{ "text": "*Booked online*" }, { "text": "*They moved*" }, { "text": "*They cancelled*" }]);
    assert_fits(&desk.latest().await?, lines);
    Ok(())
}

#[tokio::test]
async fn hours_breaks_days_off_buffers_and_staff_decide_what_is_free() -> Result<()> {
    let desk = Desk::new().await?;
    let config = json!({
        "services": "Cut, 60 min\nColour, 120 min", "hours": "Mon-Fri 9-12, 1-3; Sat 10-12", "bufferMinutes": 15,
        "staff": "Priya\nSam: Mon 9-11; only Cut", "daysOff": (monday() + 1.day()).strftime("%d %b %Y").to_string(),
    });
    desk.configure("booking", config).await?;
    let visitor = desk.client.passer_by();
    for (days, more, expected) in [
        (0, "", "09:00 10:00 11:00 13:00 14:00"),
        (0, "&service=Colour", "09:00 10:00 13:00"),
        (0, "&staff=Sam", "09:00 10:00"),
        (1, "", ""),
        (5, "", "10:00 11:00"),
        (6, "", ""),
        (70, "", ""),
    ] {
        assert_eq!(free_on(&visitor, monday() + days.days(), more).await?, expected, "{days} {more}");
    }
    let own = visitor.book(request("Ana", "09:00")).await?;
    assert_eq!(
        visitor.call(&format!("{own}/move"), json!({ "start": at("10:00"), "staff": "Sam" })).await?["staff"],
        "Sam"
    );
    assert_eq!(free(&visitor).await?, "09:00 10:00 11:00 13:00 14:00", "Priya is free again");
    visitor.book(request("Bob", "10:00")).await?;
    assert_eq!(free(&visitor).await?, "13:00 14:00");
    let staff: BTreeSet<_> = desk.appointments().await?.iter().map(|it| it["staff"].to_string()).collect();
    assert_eq!(staff.len(), 2);
    for time in ["10:00", "12:00", "13:10", "15:00"] {
        let answer = visitor.post(&visitor.booking("appointments"), &request("Cy", time)).await?;
        assert_fits(&answer.body, json!({ "status": 422, "detail": "*no longer free*" }));
    }
    Ok(())
}

#[tokio::test]
async fn within_the_notice_only_the_business_can_change_things() -> Result<()> {
    let desk = Desk::new().await?;
    let (visitor, app) = (desk.client.passer_by(), desk.world.app()?);
    let own = visitor.book(request("Ana", "09:00")).await?;
    let start: Time = serde_json::from_value(at("09:00").into())?;
    app.clock().advance((start - HOUR / 2).since(app.now()));
    assert_eq!(free(&visitor).await?, "11:00");
    for change in ["move", "cancel"] {
        let answer = visitor.post(&format!("{own}/{change}"), &json!({ "start": at("11:00") })).await?;
        assert_fits(&answer.body, json!({ "status": 409, "detail": "*too late*" }));
    }
    desk.client
        .call("moveAppointment", json!({ "id": desk.appointments().await?[0]["id"], "start": at("10:00") }))
        .await?;
    assert_fits(&visitor.get(&format!("{own}/state")).await?.body, json!({ "start": "*T10:00*" }));
    Ok(())
}

/// Visitors, the team and one move all ask for ten o'clock.
async fn rush(desk: &Desk, nodes: &[String]) -> Result<()> {
    let contact = desk.client.call("saveContact", json!({ "name": "Ann" })).await?;
    let mover = desk.client.passer_by().book(request("Mo", "09:00")).await?;
    let asking = (0..50).map(async |number| {
        let node = &nodes[number % nodes.len()];
        let (visitor, start): (Visitor, _) = (desk.client.passer_by().at(node), at("10:00"));
        let answer = match number {
            7 => visitor.post(&format!("{mover}/move"), &json!({ "start": start })).await?,
            _ if number % 5 == 0 => {
                let input = json!({ "contactId": contact["id"], "start": start, "timeZone": "UTC" });
                desk.client.at(node).send("bookAppointment", input).await?
            }
            _ => visitor.post(&visitor.booking("appointments"), &request(&format!("V{number}"), "10:00")).await?,
        };
        anyhow::ensure!(answer.status == 200 || answer.body.to_string().contains("free"), "{answer:?}");
        Ok(answer.status)
    });
    assert_eq!(try_join_all(asking).await?.into_iter().filter(|status| *status == 200).count(), 1);
    let is_at_ten = |it: &&Value| it["start"].as_str().unwrap().contains("T10:00");
    assert_eq!(desk.appointments().await?.iter().filter(is_at_ten).count(), 1);
    assert!(desk.list("listContacts", "contacts").await?.len() <= 3, "those who were refused left nothing");
    Ok(())
}

#[tokio::test(flavor = "multi_thread")]
async fn fifty_bookings_of_one_time_give_one() -> Result<()> {
    let desk = Desk::new().await?;
    rush(&desk, &[desk.world.url().to_owned()]).await
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs PostgreSQL: set FEEDBACK_OS_TEST_POSTGRES"]
async fn fifty_bookings_on_two_nodes_give_one() -> Result<()> {
    let desk = Desk::in_world(World::start_on(Storage::postgres()?, None, |_, _| {}).await?).await?;
    let node = desk.world.second_node().await?;
    rush(&desk, &[desk.world.url().to_owned(), node.url()]).await
}

#[tokio::test]
async fn days_on_which_the_clocks_change_are_right() -> Result<()> {
    let desk = Desk::new().await?;
    let (visitor, app) = (desk.client.passer_by(), desk.world.app()?);
    let new_year: Time = serde_json::from_value("2040-01-01T00:00:00Z".into())?;
    app.clock().advance(new_year.since(app.now()));
    // Midnight to five is four hours long in spring and six in autumn. The hours are in UTC, from Saturday's nine o'clock.
    for (zone, saturday, hours) in [
        ("Europe/London", "2040-03-24", "09 00 01 02 03 08"),
        ("Europe/London", "2040-10-27", "08 23 00 01 02 03 04 09"),
        ("America/New_York", "2040-03-10", "14 05 06 07 08 13"),
        ("America/New_York", "2040-11-03", "13 04 05 06 07 08 09 14"),
        ("Australia/Sydney", "2040-03-31", "22 13 14 15 16 17 18 23"),
        ("Australia/Sydney", "2040-10-06", "23 14 15 16 17 22"),
    ] {
        let config =
            json!({ "timeZone": zone, "hours": "Sat 09:00-10:00; Sun 00:00-05:00, 09:00-10:00", "daysAhead": 366 });
        desk.configure("booking", config).await?;
        let from = saturday.parse::<jiff::civil::Date>()?.in_tz(zone)?.timestamp();
        let query = format!("from={from}&until={}", from + 60.hours());
        let times = visitor.times(&query).await?;
        assert_eq!(
            times.iter().map(|time| time.strftime("%H").to_string()).collect::<Vec<_>>().join(" "),
            hours,
            "{zone}"
        );

        // In London and New York this is the first of the two one o'clocks, and the second stays free.
        visitor.book(json!({ "name": "Ana", "email": format!("{saturday}@example.com"), "start": times[2] })).await?;
        assert_eq!(visitor.times(&query).await?, [&times[..2], &times[3..]].concat());
    }
    Ok(())
}

#[tokio::test]
async fn a_link_opens_one_appointment_and_opening_it_changes_nothing() -> Result<()> {
    let desk = Desk::new().await?;
    let visitor = desk.client.passer_by();
    let (anas, bobs) = (visitor.book(request("Ana", "09:00")).await?, visitor.book(request("Bob", "10:00")).await?);
    let forged = format!("{}.{}", bobs.rsplit_once('.').unwrap().0, anas.rsplit_once('.').unwrap().1);
    assert_eq!(visitor.post(&format!("{forged}/cancel"), &json!({})).await?.status, 404);
    assert_eq!(visitor.get(&format!("{anas}/cancel")).await?.status, 405);
    assert_eq!(visitor.post(&format!("{anas}/move"), &json!({ "start": at("10:00") })).await?.status, 422);
    assert_eq!(free(&visitor).await?, "11:00");
    Ok(())
}
