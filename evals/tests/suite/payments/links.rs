//! A link lasts, takes one payment, and thanks only those who paid.

use anyhow::Result;
use fos_core::{DAY, MINUTE};
use serde_json::{Value, json};

use super::{Counter, assert_unthanked};

const PROVIDERS: [&str; 4] = ["stripe", "paypal", "square", "mollie"];

/// What becomes of a checkout that nobody pays.
fn expiry(slug: &str) -> Value {
    if slug == "paypal" { Value::Null } else { json!({ "status": "expired" }) }
}

#[tokio::test]
async fn a_link_outlives_its_checkout_and_takes_one_payment() -> Result<()> {
    for slug in ["stripe", "paypal", "mollie"] {
        let counter = Counter::with(slug).await?;
        if slug == "mollie" {
            counter.api.call("configureModule", json!({ "slug": slug, "config": { "locale": "nl_NL" } })).await?;
        }
        let url = counter.request().await?;
        let first = counter.open(&url).await?;
        assert!(first.ends_with(&counter.checkout().await?) && counter.open(&url).await? == first, "{slug}: {first}");

        counter.change(expiry(slug)).await?;
        counter.pass(40 * DAY).await?;
        assert_eq!(counter.status().await?, "open", "{slug}");
        let (second, twin) = tokio::try_join!(counter.open(&url), counter.open(&url))?;
        assert!(second != first && second == twin && second.ends_with(&counter.checkout().await?), "{slug}: {second}");

        counter.pay().await?;
        counter.pass(MINUTE).await?;
        assert_eq!((counter.status().await?, counter.told("was paid").await?), (json!("paid"), 1), "{slug}");
        let made = counter.world.providers.deliveries(slug).len();
        assert!(counter.open(&url).await?.contains("is paid"), "{slug}");
        assert_eq!(counter.world.providers.deliveries(slug).len(), made, "{slug}");
    }
    Ok(())
}

#[tokio::test]
async fn a_providers_own_lasting_link_is_sent_as_it_is() -> Result<()> {
    for (slug, host) in [("square", "https://square.example/"), ("mollie", "https://payment-links.mollie.example/")] {
        let url = Counter::with(slug).await?.request().await?;
        assert!(url.starts_with(host), "{url}");
    }
    Ok(())
}

#[tokio::test]
async fn only_someone_who_paid_is_thanked() -> Result<()> {
    for slug in PROVIDERS {
        let counter = Counter::with(slug).await?;
        counter.request().await?;
        assert_unthanked(&counter.come_back().await?, "Not paid yet");
        counter.pay().await?;
        counter.world.providers.set_outage(slug, true);
        assert_unthanked(&counter.come_back().await?, "try again in a few minutes");
        counter.world.providers.set_outage(slug, false);
        let page = counter.come_back().await?;
        assert!(page.contains("Thank you") && page.contains("20.00 USD") && !page.contains("<b>"), "{slug}: {page}");
        assert_eq!(counter.status().await?, "paid", "{slug}");

        let older = counter.world.app()?.url(&format!("/thanks/{}", counter.api.account_id));
        assert_unthanked(&counter.open(&older).await?, "close this page");
    }
    Ok(())
}

#[tokio::test]
async fn a_withdrawn_link_takes_nothing_and_only_its_own_address_opens_it() -> Result<()> {
    let counter = Counter::with("paypal").await?;
    let url = counter.request().await?;
    let rival = counter.world.agency("Rival", &[]).await?;
    for wrong in [format!("{url}x"), format!("{url}%00"), url.replace(&counter.api.account_id, &rival.account_id)] {
        assert_unthanked(&counter.open(&wrong).await?, "no such payment link");
    }
    counter.api.call("updatePaymentLink", json!({ "id": counter.link().await?["id"], "status": "void" })).await?;
    counter.pay().await?;
    assert_unthanked(&counter.open(&url).await?, "no longer works");
    assert_unthanked(&counter.come_back().await?, "no longer works");
    assert_eq!(counter.captures("captured"), 0);
    Ok(())
}

#[tokio::test]
async fn a_link_that_ended_at_the_provider_ends_here() -> Result<()> {
    for (slug, change, words) in [
        ("paypal", json!({ "status": "VOIDED" }), "PayPal voided"),
        ("square", Value::Null, "deleted or cancelled in Square"),
        ("mollie", json!({ "archived": true }), "archived or deleted"),
        ("mollie", Value::Null, "archived or deleted"),
    ] {
        let counter = Counter::with(slug).await?;
        counter.request().await?;
        counter.change(change).await?;
        counter.pass(MINUTE).await?;
        assert_eq!((counter.status().await?, counter.told(words).await?), (json!("void"), 1), "{slug}");
    }
    Ok(())
}

#[tokio::test]
async fn the_last_releases_links_still_settle() -> Result<()> {
    for slug in ["stripe", "paypal", "mollie"] {
        for outcome in ["paid", "void"] {
            let counter = Counter::with(slug).await?;
            if slug == "mollie" {
                counter.api.call("configureModule", json!({ "slug": slug, "config": { "locale": "nl_NL" } })).await?;
            }
            counter.request().await?;
            counter.make_old().await?;
            match outcome {
                "paid" => counter.pay().await?,
                _ => counter.change(expiry(slug)).await?,
            }
            counter.pass(MINUTE).await?;
            assert_eq!(counter.status().await?, outcome, "{slug}");
        }
    }
    Ok(())
}
