//! The workload's accounts, people, modules and plans.

use anyhow::{Context, Result, ensure};
use serde_json::{Value, json};

use super::workload::{Cast, run, text, totp_code};
use super::{Read, without_ports};
use crate::providers::workspace::{APP_TOKEN, BOT_TOKEN, SlackWorkspace};
use crate::providers::{WEBHOOK_SECRET, stripe_signature};
use crate::world::{Api, World, eventually};

const PASSWORD: &str = "a made-up password";
const LOGO: &str = "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAAAAAA6fptVAAAACklEQVR4nGNgAAAAAgABSK+kcQAAAABJRU5ErkJggg==";

pub(super) async fn accounts(world: World) -> Result<Cast> {
    let dentists = ["anthropic", "whatsapp", "twilio", "telegram", "stripe", "calcom"];
    let agency = world.agency("Northwind", &[&dentists[..], &["resend", "google-calendar", "slack"]].concat()).await?;
    let dental = agency.client("Bright Dental", &dentists).await?;
    let bakery = agency.client("Bäckerei \"Luna\" 🥐", &["whatsapp", "anthropic", "stripe"]).await?;
    let gym = agency.client("Oak & Iron Gym", &["stripe"]).await?;
    let ada = world.user(&agency.account_id, "agency_admin", "Ada Park").await?;
    let sam = world.user(&agency.account_id, "agency_member", "Sam O'Neill").await?;
    let closed = agency.create_account("Closed Café", &[]).await?;
    let steps = [
        ("setAccountStatus", json!({ "accountId": closed, "status": "suspended" })),
        ("setBrand", json!({ "name": "Northwind Desk" })),
        ("setBrandLogo", json!({ "logo": LOGO })),
        ("setWidgetOrigins", json!({ "origins": ["https://portal.northwind.example"] })),
        ("setClientContact", json!({ "accountId": bakery.account_id, "email": "luna@example.com" })),
    ];
    run(&agency, steps).await?;
    let values = json!({ "phone": "020 7946 0142", "timeZone": "Europe/London", "currency": "GBP" });
    dental.call("setBusinessProfile", json!({ "values": values })).await?;
    world.platform.call("curateModule", json!({ "slug": "stripe", "featured": true })).await?;

    let mut cast = Cast { world, agency, dental, bakery, gym, ada, sam, to_read: Vec::new() };
    cast.will_read("platform", &["listAccounts", "listApiTokens"], json!({}));
    cast.will_read("agency", &["listAccounts", "listFleet", "getBrand", "getWidgetOrigins"], json!({}));
    cast.will_read("agency", &["listAudit"], json!({ "limit": 500 }));
    cast.will_read("dental", &["getBusinessProfile"], json!({}));
    Ok(cast)
}

/// Gives what Ada signs in with.
pub(super) async fn people(cast: &mut Cast) -> Result<[String; 4]> {
    let (app, ada) = (cast.world.app()?, &cast.ada);
    fos_core::identity::set_password_by_email(app, &ada.email, PASSWORD).await?;
    let key = text(&ada.api.call("beginTotp", json!({ "currentPassword": PASSWORD })).await?["secret"])?;
    let codes = ada.api.call("confirmTotp", json!({ "code": totp_code(&key, app.now())? })).await?;
    let guess = ada.api.send("disableTotp", json!({ "code": "wrong" })).await?;
    ensure!(guess.status == 422, "a wrong code got {guess:?}");
    let sign_in = [ada.email.clone(), PASSWORD.to_owned(), key, text(&codes["recoveryCodes"][0])?];

    let steps = [
        ("setUserGrants", json!({ "userId": cast.sam.id, "grants": [cast.dental.account_id] })),
        ("inviteUser", json!({ "email": "new@example.com", "role": "agency_member", "linkOnly": true })),
    ];
    run(&cast.agency, steps).await?;
    let embedded = json!({ "externalUserId": "host-7", "name": "Eli", "role": "subaccount_admin" });
    cast.agency.entering(&cast.gym.account_id).call("createEmbedSession", embedded).await?;
    let support = cast.world.user(&cast.world.platform.account_id, "platform_admin", "Support").await?;
    let acting = json!({ "userId": cast.sam.id, "reason": "A ticket" });
    support.api.entering(&cast.agency.account_id).call("startImpersonation", acting).await?;

    cast.will_read("agency", &["listPeople", "listApiTokens"], json!({}));
    cast.will_read("ada", &["getProfile", "listSessions"], json!({}));
    cast.will_read("sam", &["listAccounts"], json!({}));
    Ok(sign_in)
}

pub(super) async fn modules(cast: &mut Cast) -> Result<()> {
    let Cast { world, agency, dental, bakery, gym, .. } = &*cast;
    // Google's is by a refresh token that was typed in, which any run's simulation knows.
    for slug in ["anthropic", "resend", "google-calendar"] {
        agency.install(world, slug).await?;
    }
    world.platform.register_app(world, "google-calendar").await?;
    agency.line(world, "whatsapp").await?;
    for slug in ["stripe", "calcom"] {
        dental.install(world, slug).await?;
    }
    let mut agent =
        json!({ "name": "Sales", "systemPrompt": "Sell for {{business.name}}.", "model": "claude-haiku-5-5" });
    agent["id"] = agency.call("saveAgent", agent.clone()).await?["id"].take();
    let clients = [&dental.account_id, &bakery.account_id];
    let number = json!({ "phoneNumberId": "107777777777777", "wabaId": "109876543210987" });
    let steps = [
        (
            "deployModule",
            json!({ "slug": "anthropic", "deployTo": "all", "credentialMode": "shared", "allowCustomize": true }),
        ),
        (
            "deployModule",
            json!({ "slug": "whatsapp", "deployTo": "selected", "subAccounts": clients, "credentialMode": "shared" }),
        ),
        ("setClientIdentity", json!({ "slug": "whatsapp", "accountId": bakery.account_id, "values": number })),
        ("setUsageCap", json!({ "slug": "whatsapp", "monthlyOperations": 500 })),
    ];
    run(agency, steps).await?;
    agent["systemPrompt"] = "Sell bread.".into();
    run(bakery, [("saveAgent", agent), ("createHandoffLink", json!({ "slug": "stripe" }))]).await?;
    gym.call("requestModule", json!({ "slug": "calcom" })).await?;

    let identity = json!({ "slug": "whatsapp", "accountId": bakery.account_id });
    cast.will_read("agency", &["getClientIdentity"], identity);
    cast.will_read("agency", &["listDeployments", "listAgents", "listModuleRequests"], json!({}));
    cast.will_read("agency", &["listSharedUsage"], json!({ "slug": "whatsapp" }));
    cast.will_read("platform", &["describeOauthApp"], json!({ "slug": "google-calendar" }));
    cast.will_read("bakery", &["listAgents"], json!({}));
    cast.will_read("bakery", &["showHandoffLink"], json!({ "slug": "stripe" }));
    Ok(())
}

/// The bakery pays for a plan.
pub(super) async fn billing(cast: &mut Cast) -> Result<()> {
    let Cast { world, agency, bakery, .. } = &*cast;
    let mut values = world.good_values("stripe");
    values["webhookSecret"] = WEBHOOK_SECRET.into();
    let hook = text(&agency.call("installModule", json!({ "slug": "stripe", "values": values })).await?["webhookUrl"])?;
    let plan = agency.call("savePlan", json!({ "name": "Basic", "modules": ["calcom"] })).await?["id"].take();
    agency.call("setPlanPrice", json!({ "planId": plan, "priceId": "price_basic" })).await?;
    let checkout = text(&bakery.call("startCheckout", json!({ "planId": plan })).await?["url"])?;
    let (session, _) = world.providers.pay(&checkout).context("there is no such checkout")?;
    let event = json!({ "id": "evt_paid", "data": { "object": session } }).to_string();
    let signature = stripe_signature(WEBHOOK_SECRET, world.app()?.now().millis() / 1000, &event);
    agency.http().post(hook).header("stripe-signature", signature).body(event).send().await?.error_for_status()?;

    cast.will_read("agency", &["listPlans"], json!({}));
    cast.will_read("bakery", &["getBilling"], json!({}));
    Ok(())
}

/// The webhook's address dies with this run, so it goes to an agency that will never have an alert.
pub(super) async fn alerts(cast: &mut Cast) -> Result<Api> {
    let quiet = cast.world.agency("Quiet Harbour", &[]).await?;
    quiet.call("setAlertWebhook", json!({ "url": format!("{}alerts", cast.world.providers.gateway()) })).await?;
    quiet.call("testAlertWebhook", json!({})).await?;
    cast.will_read("quiet", &["getAlertWebhook"], json!({}));
    Ok(quiet)
}

pub(super) async fn repeatable_request(cast: &Cast) -> Result<Read> {
    let (action, input) = ("createAccount", json!({ "name": "Made Once" }));
    let response = cast.agency.request(action).header("idempotency-key", action).json(&input).send().await?;
    Ok(Read {
        caller: "agency".into(),
        action: action.into(),
        input,
        output: response.error_for_status()?.json().await?,
    })
}

/// The gym pastes a secret, and goes through its set-up.
pub(super) async fn conversation(cast: &Cast) -> Result<Vec<Value>> {
    let mut chat = cast.gym.chat().await?;
    chat.finish(&cast.world).await?;
    chat.say("password: hunter2-hunter2").await?;
    Ok(chat.frames.stored().into_iter().map(without_ports).collect())
}

/// Gives the id of the member that Ada links.
pub(super) async fn slack(cast: &mut Cast, slack: &SlackWorkspace) -> Result<String> {
    let values = json!({ "botToken": BOT_TOKEN, "appToken": APP_TOKEN });
    cast.agency.call("installModule", json!({ "slug": "slack", "values": values })).await?;
    let mut member = slack.member("U01ADA");
    member.write("Hello");
    let offer = member.until("Sign in and link").await?.link("Sign in and link")?;
    let page = cast.ada.pages.get(&offer).await?;
    cast.ada.pages.submit(&page, "that is me", &[]).await?;
    member.until("You are in").await?;
    eventually("Slack's deliveries", async || Ok(slack.has_delivered_all().then_some(()))).await?;
    cast.will_read("ada", &["listSlackLinks"], json!({}));
    Ok(member.id)
}
