//! No secret is kept or shown from a provider's reply, nor from a URL in an error.

use anyhow::Result;
use base64::{Engine as _, prelude::BASE64_STANDARD_NO_PAD};
use evals::{
    providers::SHEETS,
    scenario::leaks,
    world::{Api, Storage, World},
};
use serde_json::json;
use tokio::net::TcpListener;

use super::{
    agency_with_all,
    parrot::{self, Mode, SQUAWK, Shared},
    put_to_work,
};

const MODES: [Mode; 9] = [
    Mode::Accepting,
    Mode::Refusing(200),
    Mode::Refusing(302),
    Mode::Refusing(400),
    Mode::Refusing(500),
    Mode::PlainText,
    Mode::Breaking,
    Mode::Refusing(403),
    Mode::Refusing(401),
];

/// What a check, the module's work and its description then say, and what is then stored of it.
async fn observe(world: &World, agency: &Api, slug: &str) -> Result<String> {
    let ask = async |action| agency.call(action, json!({ "slug": slug })).await;
    let said = [ask("checkModuleStatus").await?, put_to_work(agency, slug).await?, ask("describeModule").await?];
    Ok(json!([said, world.db.rows("SELECT * FROM installations WHERE slug = $1", &[slug]).await?]).to_string())
}

fn second_half(secret: &str) -> String {
    secret[secret.len() / 2..].to_owned()
}

#[tokio::test]
async fn whatever_an_http_provider_repeats() -> Result<()> {
    let (listener, script) = (TcpListener::bind("127.0.0.1:0").await?, Shared::default());
    let origin = format!("http://{}", listener.local_addr()?);
    let world = World::start_on(Storage::from_environment(), None, |settings, providers| {
        settings.provider_gateway = origin.parse().ok();
        tokio::spawn(parrot::gateway(listener, providers.server().uri(), script.clone()));
    })
    .await?;
    let agency = agency_with_all(&world).await?;
    // A conversation exists from here on, so it is told of each failure.
    agency.chat().await?;
    let mut pages = world.user(&agency.account_id, "agency_admin", "Ada").await?.pages;

    let (mut secrets, mut places) = (world.secrets(), Vec::new());
    for (slug, sheet) in SHEETS.iter().filter(|(slug, _)| !["smtp", "mailbox"].contains(&slug.as_str())) {
        script.lock().unwrap().mode = Mode::Honest;
        agency.install(&world, slug).await?;
        let mut values = world.providers.good_values(slug);
        // An address that people type does not go by the gateway.
        if values.values().any(|value| value.contains(&world.providers.server().uri())) {
            values.values_mut().for_each(|value| *value = value.replace(&world.providers.server().uri(), &origin));
            agency.call("installModule", json!({ "slug": slug, "values": values })).await?;
        }
        // A refresh token is replaced on its first use, so it is the app's secret that lasts.
        let secret = &values[if sheet.secret == "refreshToken" { "clientSecret" } else { &sheet.secret }];
        script.lock().unwrap().secret.clone_from(secret);
        secrets.push(second_half(secret));

        for mode in MODES {
            script.lock().unwrap().mode = mode;
            places.push((format!("{slug}, {mode:?}"), observe(&world, &agency, slug).await?));
            let heard = std::mem::take(&mut script.lock().unwrap().heard);
            assert!(!heard.is_empty(), "{slug} got no echo in {mode:?}");
            secrets.extend(heard.into_iter().filter(|credential| !credential.is_empty()));
        }
        secrets.extend(world.providers.tokens(slug));
        let page = pages.get(&format!("/a/{}/modules/{slug}", agency.account_id)).await?;
        places.push((format!("{slug}'s page"), page.html));
    }
    places.push(("a frame".into(), agency.chat().await?.frames.to_string()));
    places.extend(world.db.contents().await?);
    secrets.sort();
    secrets.dedup();
    assert_eq!(leaks(&secrets, &places), [""; 0]);

    // The harmless part of an echo does get through, in a proof and in an error.
    let squawks = leaks(&[SQUAWK.into()], &places).join("\n");
    assert!(squawks.contains("Accepting") && squawks.contains("Refusing(400)"), "{squawks}");
    Ok(())
}

#[tokio::test]
async fn whatever_a_mail_server_repeats() -> Result<()> {
    let world = World::guided().await?;
    let mut values = world.providers.credential("smtp", "clear_text");
    let password = values["password"].clone();
    let login = BASE64_STANDARD_NO_PAD.encode(format!("\0{}\0{password}", values["username"]));
    let mut places = Vec::new();
    for verb in ["AUTH", "MAIL", "RCPT", "DATA"] {
        let (listener, agency) = (TcpListener::bind("127.0.0.1:0").await?, world.agency(verb, &["smtp"]).await?);
        values.insert("port".into(), listener.local_addr()?.port().to_string());
        tokio::spawn(parrot::mail_server(listener, verb, password.clone()));
        let state = agency.call("installModule", json!({ "slug": "smtp", "values": values })).await?;
        places.push((verb.to_owned(), state.to_string() + &observe(&world, &agency, "smtp").await?));
    }
    assert!(places.iter().any(|(_, said)| said.contains(SQUAWK)));
    places.extend(world.db.contents().await?);
    assert_eq!(leaks(&[second_half(&password), second_half(&login)], &places), [""; 0]);
    Ok(())
}
