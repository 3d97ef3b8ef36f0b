//! A page on which a browser pays at the simulated Stripe.

use wiremock::{Mock, Request, ResponseTemplate, matchers::path_regex};

use super::{Record, Records};

const PAGE: &str = r#"<!doctype html><html lang="en"><meta charset="utf-8"><title>A simulated checkout</title>
<meta name="viewport" content="width=device-width, initial-scale=1"><link rel="icon" href="data:,">
<main style="max-width: 30rem; margin: 3rem auto; padding: 1rem; font: 1rem/1.45 system-ui, sans-serif">
<h1>A simulated checkout</h1><p>This stands for Stripe. No money moves.</p>
<form method="post"><button style="padding: 0.5rem 2rem; font: inherit">Pay</button></form></main></html>"#;

/// Stripe's links lead to it from now on.
pub(super) fn mock(records: &Records, gateway: &str) -> Mock {
    records.with("stripe", |record| record.checkout_url = Some(format!("{gateway}/checkout")));
    let records = records.clone();
    let answer = move |request: &Request| records.with("stripe", |record| visit(record, request));
    Mock::given(path_regex("^/checkout/cs_test_[0-9]+$")).respond_with(answer).with_priority(4)
}

fn visit(record: &mut Record, request: &Request) -> ResponseTemplate {
    let number = request.url.path().rsplit('_').next().and_then(|number| number.parse::<usize>().ok());
    let session = number.and_then(|number| record.deliveries.get(number.checked_sub(1)?));
    let Some(back) = session.and_then(|session| session["successUrl"].as_str()).map(str::to_owned) else {
        return ResponseTemplate::new(404);
    };
    if request.method != "POST" {
        return ResponseTemplate::new(200).set_body_raw(PAGE, "text/html");
    }
    record.paid.push(request.url.to_string());
    ResponseTemplate::new(303).insert_header("location", back)
}

/// The demo leads a browser here in place of a subscription's checkout.
pub(super) fn for_subscriptions(records: &Records) -> Mock {
    let records = records.clone();
    let answer = move |request: &Request| {
        if request.method != "POST" {
            return ResponseTemplate::new(200).set_body_raw(PAGE, "text/html");
        }
        let paid = records.with("stripe", |record| super::payments::subscribe(record, request.url.path()));
        match paid.as_ref().and_then(|(session, _)| session["success_url"].as_str()) {
            Some(back) => ResponseTemplate::new(303).insert_header("location", back),
            None => ResponseTemplate::new(404),
        }
    };
    Mock::given(path_regex("^/checkout.stripe.example/cs_test_sub[0-9]+$")).respond_with(answer).with_priority(4)
}

pub(super) fn portal() -> Mock {
    let page = "<!doctype html><html lang=en><link rel=icon href=data:,><title>Portal</title><h1>A simulated portal</h1>\
                <p>At Stripe, a buyer changes their card, reads invoices or cancels here.";
    let answer = ResponseTemplate::new(200).set_body_raw(page, "text/html");
    Mock::given(path_regex("^/billing.stripe.example/")).respond_with(answer).with_priority(4)
}
