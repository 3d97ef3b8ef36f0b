//! Values as people type and paste them, and edits to saved ones.

use fos_catalog::{Choice, Choices, Values};
use secrecy::ExposeSecret;
use serde_json::{Value, json};

use super::{Bench, CATALOG, module, values};

fn saved_mailbox() -> Values {
    values([
        ("host", "mail.acme.example"),
        ("security", "starttls"),
        ("username", "hello"),
        ("password", "old secret"),
        ("from", "hello@acme.example"),
    ])
}

/// The values, or the names of the fields with problems.
fn prepare(slug: &str, saved: &Values, typed: &[(&str, &str)]) -> Result<Value, Vec<String>> {
    match module(slug).prepare(saved, &values(typed.iter().copied())) {
        Ok(values) => Ok(values.iter().map(|(name, value)| (name, value.expose_secret())).collect()),
        Err(problems) => Err(problems.into_iter().map(|problem| problem.field).collect()),
    }
}

#[tokio::test]
async fn a_pasted_secret_works_in_every_module() {
    let bench = Bench::start().await;
    for manifest in CATALOG.modules().filter(|manifest| !manifest.is_keyless()) {
        let name = &evals::providers::SHEETS[&manifest.slug].secret;
        let mut typed = bench.providers.good_values(&manifest.slug);
        let secret = typed[name].clone();
        let pasted = [format!(" {secret}\u{200b}\r\n"), format!("API_KEY=\"{secret}\""), format!("Bearer {secret}")];
        for pasted in &pasted[..if name == "password" { 1 } else { 3 }] {
            typed.insert(name.clone(), pasted.clone());
            assert_eq!(bench.check_typed(&manifest.slug, typed.clone()).await.unwrap().warnings, [""; 0]);
        }
    }
}

#[tokio::test]
async fn gmails_app_password_works_in_its_groups() {
    let bench = Bench::start().await;
    let mut typed = bench.providers.good_values("smtp");
    typed.insert("password".into(), "qzvk hwmx\u{a0}trbj pcfd ".into());
    typed.insert("from".into(), "Acme, Ltd. <hello@acme.example>".into());
    bench.check_typed("smtp", typed).await.unwrap();
    assert_eq!(bench.providers.calls("smtp"), 1);
}

#[test]
fn addresses_are_read_as_people_type_them() {
    for (field, typed, name, expected) in [
        ("host", " SMTP.Gmail.com. ", "host", "smtp.gmail.com"),
        ("host", "smtps://smtp.gmail.com:465/", "host", "smtp.gmail.com"),
        ("host", "smtp.gmail.com:465", "port", "465"),
        ("port", " :2525", "port", "2525"),
        ("security", "SSL/TLS", "security", "tls"),
        ("security", "StartTLS", "security", "starttls"),
        ("from", "mailto:hi@acme.example", "from", "hi@acme.example"),
        ("from", "<hi@acme.example>", "from", "hi@acme.example"),
        ("username", "\"hello\"", "username", "hello"),
        ("username", "hello", "password", "'key=a b'"),
    ] {
        let prepared = prepare("smtp", &saved_mailbox(), &[(field, typed), ("password", "'key=a b'\n")]);
        assert_eq!(prepared.unwrap()[name], expected, "{typed}");
    }
    let prepared = prepare("calcom", &Values::new(), &[("apiKey", "cal_1"), ("baseUrl", "Cal.Acme.example/api/?a#b")]);
    assert_eq!(prepared.unwrap()["baseUrl"], "https://cal.acme.example/api");
}

#[test]
fn unreadable_values_are_named_and_not_repeated() {
    let long = "x".repeat(9000);
    for (slug, field, typed) in [
        ("smtp", "port", "70000"),
        ("smtp", "port", "five"),
        ("smtp", "host", "me@gmail.com"),
        ("smtp", "host", "two words"),
        ("smtp", "security", "maybe"),
        ("smtp", "from", "not an address"),
        ("smtp", "username", "a\r\nRSET"),
        ("smtp", "hostname", "mail.acme.example"),
        ("stripe", "secretKey", "sk_live_••••abcd"),
        ("stripe", "secretKey", "my key is sk_live_abcd"),
        ("stripe", "secretKey", &long),
        ("calcom", "baseUrl", "https://me:hunter2@cal.acme.example"),
        ("calcom", "baseUrl", "ftp://cal.acme.example"),
    ] {
        let problems = module(slug).prepare(&Values::new(), &values([(field, typed)])).unwrap_err();
        let own: Vec<_> = problems.iter().filter(|problem| problem.field == field).collect();
        assert!(own.len() == 1 && !own[0].message.contains(typed) && !own[0].message.contains("is needed"), "{own:?}");
    }
}

#[test]
fn an_edit_keeps_what_it_leaves_out() {
    let edited = prepare("smtp", &saved_mailbox(), &[("from", "desk@acme.example"), ("password", "")]).unwrap();
    assert_eq!([&edited["from"], &edited["password"]], ["desk@acme.example", "old secret"]);
    let saved = values([("accessToken", "EAAabcdefgh"), ("phoneNumberId", "1"), ("wabaId", "2")]);
    assert_eq!(prepare("whatsapp", &saved, &[("wabaId", " ")]).unwrap().get("wabaId"), None);
    assert_eq!(prepare("whatsapp", &saved, &[("phoneNumberId", "")]).unwrap_err(), ["phoneNumberId"]);
    // As when a newer manifest adds a field: only that one is asked for.
    assert_eq!(prepare("whatsapp", &values([("accessToken", "EAAabcdefgh")]), &[]).unwrap_err(), ["phoneNumberId"]);
}

#[test]
fn a_new_destination_needs_the_secret_again() {
    for change in [("host", "other.example"), ("port", "25"), ("security", "none"), ("host", "mail.acme.example:25")] {
        assert_eq!(prepare("smtp", &saved_mailbox(), &[change, ("password", " ")]).unwrap_err(), ["password"]);
        assert!(prepare("smtp", &saved_mailbox(), &[change, ("password", "again")]).is_ok());
    }
    assert!(prepare("smtp", &saved_mailbox(), &[("host", "MAIL.acme.example"), ("port", "587")]).is_ok());
    let saved = values([("apiKey", "cal_live_abcdef")]);
    assert_eq!(prepare("calcom", &saved, &[("baseUrl", "other.example")]).unwrap_err(), ["apiKey"]);
}

#[test]
fn a_setting_must_be_on_the_providers_list_once_that_is_known() {
    let listed = Choices::from([("eventTypeId".into(), vec![Choice { value: "101".into(), label: "Intro".into() }])]);
    let clean = |config: Value, choices: &Choices| {
        let cleaned = module("calcom").clean_config(config.as_object().unwrap(), choices);
        cleaned.map(Value::Object).map_err(|problems| problems[0].field.clone())
    };
    assert_eq!(clean(json!({ "eventTypeId": 101 }), &listed), Ok(json!({ "eventTypeId": "101" })));
    assert_eq!(clean(json!({ "eventTypeId": "7" }), &Choices::new()), Ok(json!({ "eventTypeId": "7" })));
    assert_eq!(clean(json!({ "eventTypeId": "7" }), &listed), Err("eventTypeId".into()));
    assert_eq!(clean(json!({ "colour": "red" }), &listed), Err("colour".into()));
    assert_eq!(clean(json!({}), &listed), Ok(json!({})));
}

#[tokio::test]
async fn secret_shapes_find_whole_keys_in_chat_text() {
    let bench = Bench::start().await;
    let found = |text: &str| -> Vec<String> {
        CATALOG.secret_shapes().iter().filter_map(|shape| Some(shape.find(text)?.as_str().to_owned())).collect()
    };
    for (slug, field) in [("anthropic", "apiKey"), ("whatsapp", "accessToken"), ("stripe", "secretKey")] {
        for case in ["good", "wrong_kind"] {
            let secret = bench.providers.credential(slug, case).remove(field).unwrap();
            assert!(found(&format!("キーは{secret}, thanks")).contains(&secret), "{slug} {case}");
        }
    }
    assert_eq!(found("Is the local_calendar task_test_run done? Call +1 555-010-0199 or see cal.com."), [""; 0]);
}
