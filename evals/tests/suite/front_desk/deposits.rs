use anyhow::Result;
use evals::world::{Visitor, assert_fits};
use fos_core::MINUTE;
use serde_json::{Value, json};

use super::{Desk, free, request};

/// With Ana's nine o'clock held, and the path of its page.
async fn holding() -> Result<(Desk, Visitor, String)> {
    let desk = Desk::new().await?;
    desk.configure("booking", json!({ "services": "Whitening, 60 min, £320, deposit £50" })).await?;
    for slug in ["stripe", "resend"] {
        desk.client.install(&desk.world, slug).await?;
    }
    let visitor = desk.client.passer_by();
    let own = visitor.book(request("Ana", "09:00")).await?;
    Ok((desk, visitor, own))
}

async fn state(visitor: &Visitor, own: &str) -> Result<Value> {
    Ok(visitor.get(&format!("{own}/state")).await?.body)
}

async fn pay(desk: &Desk) -> Result<()> {
    let link = desk
        .client
        .call("listPaymentLinks", json!({ "contactId": desk.threads().await?[0]["contactId"] }))
        .await?["paymentLinks"][0]
        .take();
    assert_fits(&link, json!({ "amount": "50.00", "currency": "GBP" }));
    desk.client.call("updatePaymentLink", json!({ "id": link["id"], "status": "paid" })).await?;
    desk.settle().await
}

#[tokio::test]
async fn a_time_is_held_until_its_deposit_comes() -> Result<()> {
    let (desk, visitor, own) = holding().await?;
    assert_fits(&state(&visitor, &own).await?, json!({ "state": "held", "payUrl": "*http*" }));
    assert_eq!(free(&visitor).await?, "10:00 11:00");
    assert!(desk.mails().await?.is_empty());
    pay(&desk).await?;
    desk.wait(20 * MINUTE).await?;
    assert_fits(&state(&visitor, &own).await?, json!({ "state": "booked", "hasDeposit": true }));
    assert_eq!(desk.mails().await?.len(), 1);
    Ok(())
}

#[tokio::test]
async fn a_late_deposit_gets_its_time_only_if_nobody_else_has() -> Result<()> {
    for is_taken in [false, true] {
        let (desk, visitor, own) = holding().await?;
        desk.wait(16 * MINUTE).await?;
        assert_eq!(state(&visitor, &own).await?["state"], "lapsed");
        assert_eq!(free(&visitor).await?, "09:00 10:00 11:00");
        if is_taken {
            let bob = desk.client.call("saveContact", json!({ "name": "Bob" })).await?;
            desk.client
                .call(
                    "bookAppointment",
                    json!({ "contactId": bob["id"], "start": super::at("09:00"), "timeZone": "UTC" }),
                )
                .await?;
        }
        pay(&desk).await?;
        assert_eq!(state(&visitor, &own).await?["state"], if is_taken { "cancelled" } else { "booked" });
        assert_fits(
            &desk.latest().await?,
            json!([{ "text": if is_taken { "*refund it*" } else { "*deposit is paid*" } }]),
        );
    }
    Ok(())
}

#[tokio::test]
async fn a_booking_stands_when_the_payment_provider_refuses() -> Result<()> {
    let (desk, visitor, _) = holding().await?;
    desk.world.providers.revoke("stripe");
    let own = visitor.book(request("Bob", "10:00")).await?;
    assert_fits(&state(&visitor, &own).await?, json!({ "state": "booked", "hasDeposit": false }));
    assert_fits(&desk.latest().await?, json!([{ "text": "*with no deposit*" }]));
    Ok(())
}

#[tokio::test]
async fn a_cancelled_appointments_deposit_cannot_be_begun() -> Result<()> {
    let (desk, visitor, own) = holding().await?;
    let link = state(&visitor, &own).await?["payUrl"].as_str().unwrap().replace(desk.world.url(), "");
    assert_eq!(visitor.get(&link).await?.status, 303);
    visitor.call(&format!("{own}/cancel"), json!({})).await?;
    assert_ne!(visitor.get(&link).await?.status, 303);
    Ok(())
}
