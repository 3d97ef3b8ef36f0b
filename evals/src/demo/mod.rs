//! The demo: the real server on a temporary folder, with simulated providers and a mock model.

mod clock;
mod customer;
mod host;
mod pacing;
mod seller;
mod website;
mod week;

use std::net::SocketAddr;

use anyhow::{Context, Result};
use feedback_os::{DemoBanner, DemoSample};
use fos_catalog::model::Wire;
use fos_core::identity;
use serde_json::json;
use tokio::net::TcpListener;

use crate::{
    providers::{APP_SECRET, Providers, Sample},
    world::{ADMIN_EMAIL, MODULES, Storage, World},
};

const NEW_CLIENTS_MODULES: [&str; 2] = ["anthropic", "whatsapp"];

#[derive(clap::Args)]
pub struct Options {
    /// The address to serve on. Port 0 picks a free one
    #[arg(long, value_name = "ADDR", default_value = "127.0.0.1:0")]
    listen: SocketAddr,
    /// Run with no model at all
    #[arg(long)]
    guided: bool,
    /// Start with no customers, at the agency's first chat with the concierge
    #[arg(long)]
    empty: bool,
    /// A folder of further languages, to see them in place
    #[arg(long, value_name = "DIR")]
    locales_dir: Option<std::path::PathBuf>,
    /// Print one line of JSON, for scripts
    #[arg(long)]
    json: bool,
}

/// Serves until it is interrupted, and then removes its data.
pub async fn run(options: Options) -> Result<()> {
    let relay = TcpListener::bind(("127.0.0.1", 0)).await?;
    let relay_url = format!("http://{}", relay.local_addr()?).parse()?;
    let phone = TcpListener::bind(("127.0.0.1", 0)).await?;
    let customer_url = format!("http://localhost:{}/", phone.local_addr()?.port());
    let mut model_url = None;
    let wire = (!options.guided).then_some(Wire::Anthropic);
    let mut world = World::start_on(Storage::Sqlite, wire, |settings, providers| {
        settings.listen = options.listen;
        settings.locales_dir.clone_from(&options.locales_dir);
        settings.demo = Some(banner(providers, &customer_url));
        model_url = settings.llm.as_mut().and_then(|llm| llm.base_url.replace(relay_url));
    })
    .await?;
    if let Some(model_url) = model_url {
        pacing::relay(relay, model_url)?;
    }

    world.providers.serve_checkout().await;
    let site = TcpListener::bind(("127.0.0.1", 0)).await?;
    let website_url = (!options.empty).then_some(format!("http://localhost:{}/", site.local_addr()?.port()));
    let (agency_id, client_ids) = seed(&world, website_url.as_deref()).await?;
    let ((seller_id, join_url), mail_url) = (seller::seed(&world).await?, world.providers.gateway().join("mail")?);
    website::serve(site, &world.platform.entering(&client_ids[0]));
    let (clock, passing_time) = clock::serve(&world)?;
    let customers = customer::routes(&world, &client_ids[0], website_url.as_deref())?.merge(clock);
    tokio::spawn(axum::serve(phone, customers).into_future());
    let host_url = host::serve(&world, &agency_id, client_ids.last().context("no client was seeded")?).await?;
    let password = format!("demo-{:016x}", rand::random::<u64>());
    identity::set_password_by_email(world.app()?, ADMIN_EMAIL, &password).await?;
    let access = identity::recover_admin(world.app()?, ADMIN_EMAIL).await?;
    let first_page = if options.empty { format!("{agency_id}/chat") } else { format!("{}/inbox", client_ids[0]) };
    let sign_in_url = format!("{}?next=/a/{first_page}", access.sign_in_url);
    let stopped = interruption()?;

    if options.json {
        let samples = samples(&world.providers).into_iter().map(|Sample { slug, label, good, values }| {
            json!({ "slug": slug, "label": label, "good": good, "values": values })
        });
        let summary = json!({
            "url": world.url(), "signInUrl": sign_in_url,
            "hostUrl": host_url, "websiteUrl": website_url,
            "customerUrl": customer_url, "token": access.token,
            "sellerId": seller_id, "joinUrl": join_url, "mailUrl": mail_url.as_str(),
            "email": ADMIN_EMAIL, "password": password,
            "agencyId": agency_id, "clientIds": client_ids, "samples": samples.collect::<Vec<_>>(),
        });
        println!("{summary}");
    } else {
        let model = if options.guided { "there is no model" } else { "so is the model" };
        println!("The Feedback OS demo is running. Its providers are simulated, and {model}.\n");
        let purpose = if options.empty { "meet the concierge" } else { "see Bright Dental's inbox" };
        println!("Open this link to {purpose}:\n\n  {sign_in_url}\n");
        println!("It works once. After that, sign in at {} as {ADMIN_EMAIL}, password {password}", world.url());
        if let Some(website_url) = website_url {
            println!("Its website, where you can chat and book as a visitor, is at {website_url}");
            println!("Its agency has everything still to set up: {}/a/{agency_id}/chat", world.url());
        }
        if !options.guided {
            println!("Once Anthropic is live, try: give Claude to all my clients except the dental clinic");
        }
        println!("The agency's own portal, with the widget in it, is at {host_url}");
        println!("To write to Bright Dental's inbox as a WhatsApp customer, or to let time pass, open {customer_url}");
        println!("Another agency sells by a link. Sign up as a stranger, in a private window, at {join_url}");
        println!("The mail that is sent arrives at {mail_url}");
        println!("Ctrl-C stops the demo and deletes its data.");
    }
    tokio::select! {
        () = stopped => {}
        () = passing_time => {}
    }
    world.stop_server().await;
    Ok(())
}

/// Meta's come with the optional secret, without which nothing can be received.
fn samples(providers: &Providers) -> Vec<Sample> {
    let mut samples = providers.samples();
    for sample in samples.iter_mut().filter(|sample| matches!(&*sample.slug, "whatsapp" | "messenger" | "instagram")) {
        sample.values.insert("appSecret".to_owned(), APP_SECRET.to_owned());
    }
    samples
}

fn banner(providers: &Providers, customer_url: &str) -> DemoBanner {
    let samples = samples(providers).into_iter().map(|sample| DemoSample {
        module: sample.slug,
        label: sample.label,
        good: sample.good,
        values: sample.values.into_iter().collect(),
    });
    DemoBanner { samples: samples.collect(), customer_url: customer_url.to_owned() }
}

/// An agency with everything still to do, and clients that are done, half done and new. With a
/// `website`, the first of them has had a week of customers.
async fn seed(world: &World, website: Option<&str>) -> Result<(String, Vec<String>)> {
    for manifest in world.app()?.catalog().modules().filter(|manifest| manifest.oauth.is_some()) {
        world.platform.register_app(world, &manifest.slug).await?;
    }
    let all: Vec<&str> = world.app()?.catalog().modules().map(|manifest| manifest.slug.as_str()).collect();
    let agency = world.platform.entering(&world.platform.create_account("Northwind Agency", &all).await?);
    // These stay off the first walk, and can be connected from the modules page.
    for slug in all.iter().filter(|slug| !MODULES.contains(slug)) {
        agency.call("skipModule", json!({ "slug": slug, "status": "not_needed" })).await?;
    }

    let modules = ["anthropic", "whatsapp", "stripe", "calcom"];
    let front_desk =
        ["website", "booking", "mailbox"].into_iter().chain(week::FOLLOW_UPS).filter(|_| website.is_some());
    let held: Vec<_> = modules.into_iter().chain(front_desk).collect();
    let done = agency.entering(&agency.create_account("Bright Dental", &held).await?);
    let line = done.line(world, "whatsapp").await?;
    for slug in modules.into_iter().filter(|slug| *slug != "whatsapp") {
        done.install(world, slug).await?;
    }

    let half_done =
        agency.entering(&agency.create_account("Oak & Iron Gym", &["anthropic", "smtp", "stripe", "calcom"]).await?);
    half_done.install(world, "stripe").await?;
    let expired = world.providers.credential("calcom", "expired");
    half_done.call("installModule", json!({ "slug": "calcom", "values": expired })).await?;

    for (client, phone, hours) in
        [(&done, "020 7946 0142", "Weekdays, 8 to 6"), (&half_done, "020 7946 0377", "Daily, 6 to 10")]
    {
        let values =
            json!({ "phone": phone, "hours": hours, "timeZone": "Europe/London", "currency": "GBP", "country": "GB" });
        client.call("setBusinessProfile", json!({ "values": values })).await?;
    }

    if let Some(website) = website {
        week::live(world, &done, line, website).await?;
    }
    let new = agency.create_account("Luna Bakery", &NEW_CLIENTS_MODULES).await?;
    Ok((agency.account_id, vec![done.account_id, half_done.account_id, new]))
}

/// Ends at Ctrl-C or SIGTERM. It listens from the moment it is made.
#[cfg(unix)]
fn interruption() -> Result<impl Future<Output = ()>> {
    use tokio::signal::unix::{SignalKind, signal};

    let (mut interrupt, mut terminate) = (signal(SignalKind::interrupt())?, signal(SignalKind::terminate())?);
    Ok(async move {
        tokio::select! {
            _ = interrupt.recv() => {}
            _ = terminate.recv() => {}
        }
    })
}

#[cfg(not(unix))]
fn interruption() -> Result<impl Future<Output = ()>> {
    Ok(async { drop(tokio::signal::ctrl_c().await) })
}
