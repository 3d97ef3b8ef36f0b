use anyhow::Result;
use evals::world::{Visitor, assert_fits};
use reqwest::Method;
use serde_json::json;

use super::{Desk, at, free, request};

async fn limited() -> Result<Desk> {
    let desk = Desk::with(|settings| {
        (settings.rate_limits, settings.trusted_proxies) = (true, vec!["127.0.0.1/32".parse().unwrap()]);
    });
    let desk = desk.await?;
    desk.client.install(&desk.world, "resend").await.map(|_| desk)
}

fn from(visitor: &Visitor, number: usize) -> Visitor {
    let mut visitor = visitor.clone();
    visitor.address = Some(format!("198.51.{}.{}", number / 256, number % 256));
    visitor
}

#[tokio::test]
async fn a_flood_is_refused_clearly_sends_nothing_and_leaves_others_their_room() -> Result<()> {
    let desk = limited().await?;
    let other = desk.agency.client("Oak Gym", &["website"]).await?;
    other.switch_on("website", json!({})).await?;
    let visitor = desk.client.passer_by();
    let lead = |visitor: Visitor, number: usize| {
        visitor
            .request(Method::POST, &visitor.site("leads"))
            .json(&json!({ "email": format!("{number}@example.com") }))
            .send()
    };
    // First from one address, and then from many.
    for (is_spread, most) in [(false, 30), (true, 300)] {
        let mut taken = 0;
        let refusal = loop {
            let response = lead(from(&visitor, if is_spread { taken + 2 } else { 0 }), taken).await?;
            if response.status() != 200 {
                break response;
            }
            taken += 1;
            assert!(taken < most, "the flood is not refused");
        };
        assert!(refusal.headers().contains_key("retry-after"));
        assert_fits(&refusal.json().await?, json!({ "status": 429, "detail": "*try again*" }));
        assert_eq!(lead(from(&other.passer_by(), 0), 0).await?.status(), 200);
        assert!(is_spread || lead(from(&visitor, 1), 1).await?.status() == 200);
    }
    assert!(desk.mails().await?.is_empty());
    assert_eq!(free(&from(&visitor, 1)).await?, "09:00 10:00 11:00");
    Ok(())
}

#[tokio::test]
async fn bookings_cannot_fill_a_mailbox_or_the_calendar() -> Result<()> {
    let desk = limited().await?;
    desk.configure("booking", json!({ "services": "Visit, 5 min", "stepMinutes": 5 })).await?;
    let visitor = desk.client.passer_by();
    let time = |number: usize| format!("{:02}:{:02}", 9 + number / 12, number % 12 * 5);
    for number in 0..14 {
        let victim = json!({ "name": "Buy pills", "email": format!("vic.tim+{number}@example.com"), "start": at(&time(number)) });
        from(&visitor, number).book(victim).await?;
    }
    let mails = desk.mails().await?;
    assert!(mails.len() == 10 && !json!(mails).to_string().contains("pills"), "{mails:?}");
    assert_fits(&desk.latest().await?, json!([{ "text": "*too many automatic emails*" }]));

    let (greedy, mut statuses) = (from(&visitor, 99), Vec::new());
    for number in 14..26 {
        statuses.push(
            greedy.post(&greedy.booking("appointments"), &request(&format!("G{number}"), &time(number))).await?.status,
        );
    }
    assert_eq!(statuses, [[200; 10].as_slice(), &[409; 2]].concat());
    Ok(())
}
