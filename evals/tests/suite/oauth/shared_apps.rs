//! Many accounts signing in through one app: Meta, Stripe, Calendly and Microsoft mail.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use anyhow::Result;
use evals::providers::{APP_SECRET, WEBHOOK_SECRET, stripe_signature};
use evals::world::{Api, Line, Page, World, assert_fits, eventually};
use serde_json::{Value, json};

const NUMBER: &str = "106540352242922";
const OTHER_NUMBER: &str = "107777777777777";
const PAGE: &str = "104729381650274";
const ANA: &str = "447700900123";

struct Stage {
    world: World,
    agency: Api,
    clients: [Api; 2],
    /// The app's one webhook.
    hook: String,
    slug: &'static str,
}

impl Stage {
    async fn new(slug: &'static str) -> Result<Self> {
        Self::in_world(World::guided().await?, slug).await
    }

    async fn in_world(world: World, slug: &'static str) -> Result<Self> {
        let agency = world.agency("Northwind", &[slug]).await?;
        let hook = agency.register_app(&world, slug).await?["webhookUrl"].as_str().unwrap_or_default().to_owned();
        let clients = [agency.client("Bright Dental", &[slug]).await?, agency.client("Oak Gym", &[slug]).await?];
        Ok(Self { world, agency, clients, hook, slug })
    }

    async fn sign_in(&self, client: usize, answer: &str) -> Result<Page> {
        self.clients[client].sign_in(&self.world, self.slug, answer).await
    }

    async fn state(&self, client: usize) -> Result<Value> {
        self.world.db.drained(&["hook", "webhook registration"]).await?;
        Ok(self.clients[client].call("describeModule", json!({ "slug": self.slug })).await?["state"].take())
    }

    fn line(&self, receiver: &str) -> Result<Line> {
        Line::new(self.world.app()?, self.slug, &self.hook, receiver, APP_SECRET)
    }

    async fn previews(&self, reader: &Api) -> Result<Vec<Value>> {
        self.world.db.drained(&["hook"]).await?;
        let listed = reader.call("listThreads", json!({})).await?;
        Ok(listed["threads"].as_array().unwrap().iter().map(|thread| thread["preview"].clone()).collect())
    }

    async fn fails(&self, client: usize) -> Result<Value> {
        eventually("the recheck", async || {
            Ok(Some(self.state(client).await?).filter(|state| state["status"] == "failing"))
        })
        .await
    }
}

#[tokio::test]
async fn each_delivery_reaches_only_the_account_that_signed_in_for_its_number() -> Result<()> {
    let stage = Stage::new("whatsapp").await?;
    let [dental, gym] = &stage.clients;
    assert_eq!((stage.sign_in(0, "good").await?.status, stage.sign_in(1, "second").await?.status), (200, 200));
    assert_fits(&stage.state(0).await?, json!({ "status": "connected", "proof": "Acme Ltd, +1 555-010-0199" }));
    assert_eq!(stage.state(0).await?["todo"].as_array().map_or(0, Vec::len), 0, "{}", stage.state(0).await?);
    assert_eq!(stage.world.providers.object("whatsapp", "whatsapp_business_account").unwrap()["url"], stage.hook);
    assert_eq!(stage.world.providers.object("whatsapp", "102290129340398").unwrap()["subscribed"], true);

    // Meta batches several businesses' messages into one request.
    let (ours, theirs) = (stage.line(NUMBER)?, stage.line(OTHER_NUMBER)?);
    let mut batch = ours.text(ANA, "Ana", "A filling");
    for other in [theirs.text(ANA, "Ana", "A class"), ours.to("100000000000009").text(ANA, "Ana", "Nobody's")] {
        batch["entry"].as_array_mut().unwrap().push(other["entry"][0].clone());
    }
    ours.deliver(&batch).await?;
    assert_eq!([stage.previews(dental).await?, stage.previews(gym).await?], [["A filling"], ["A class"]]);
    assert!(stage.previews(&stage.agency).await?.is_empty());

    let forged = Line::new(stage.world.app()?, "whatsapp", &stage.hook, NUMBER, "another secret")?;
    assert!(forged.request(&ours.text(ANA, "Ana", "Forged"))?.send().await?.status().is_client_error());
    // Whoever owns an app can sign anything, so another agency's app reaches only its own connections.
    let rival = stage.world.agency("Rival", &["whatsapp"]).await?;
    let mut values = stage.world.providers.app_values("whatsapp");
    values.insert("clientSecret".to_owned(), "their-own-secret".to_owned());
    let app = rival.call("saveOauthApp", json!({ "slug": "whatsapp", "values": values })).await?;
    let theirs =
        Line::new(stage.world.app()?, "whatsapp", app["webhookUrl"].as_str().unwrap(), NUMBER, "their-own-secret")?;
    theirs.deliver(&ours.text(ANA, "Ana", "Forged")).await?;
    assert_eq!(stage.previews(dental).await?, ["A filling"]);

    dental
        .call(
            "sendReply",
            json!({ "threadId": dental.call("listThreads", json!({})).await?["threads"][0]["id"], "text": "Yes" }),
        )
        .await?;
    eventually("the reply", async || Ok(stage.world.providers.deliveries("whatsapp").pop())).await?;
    assert!(!dental.call("describeModule", json!({ "slug": "whatsapp" })).await?.to_string().contains(APP_SECRET));
    Ok(())
}

#[tokio::test]
async fn our_words_in_one_batch_are_in_each_businesss_language() -> Result<()> {
    let stage = Stage::new("whatsapp").await?;
    let [dental, gym] = &stage.clients;
    gym.call("setBusinessProfile", json!({ "values": { "language": "pt-BR" } })).await?;
    assert_eq!((stage.sign_in(0, "good").await?.status, stage.sign_in(1, "second").await?.status), (200, 200));
    let forwarded = json!({ "type": "text", "text": { "body": "Hi" }, "context": { "forwarded": true } });
    let mut batch = stage.line(NUMBER)?.message(ANA, "Ana", forwarded.clone());
    let other = stage.line(OTHER_NUMBER)?.message(ANA, "Ana", forwarded);
    batch["entry"].as_array_mut().unwrap().push(other["entry"][0].clone());
    stage.line(NUMBER)?.deliver(&batch).await?;
    assert_eq!([stage.previews(dental).await?, stage.previews(gym).await?], [["(forwarded) Hi"], ["(encaminhada) Hi"]]);
    Ok(())
}

#[tokio::test]
async fn a_number_cannot_be_claimed_by_typing_it_or_by_naming_it_in_the_choice() -> Result<()> {
    let stage = Stage::new("whatsapp").await?;
    let (world, [dental, gym]) = (&stage.world, &stage.clients);
    stage.sign_in(0, "good").await?;
    stage.sign_in(1, "second").await?;
    gym.send(
        "installModule",
        json!({ "slug": "whatsapp", "values": { "phoneNumberId": NUMBER, "wabaId": "102290129340398" } }),
    )
    .await?;
    gym.send("installModule", json!({ "slug": "whatsapp", "values": world.good_values("whatsapp") })).await?;
    stage.line(NUMBER)?.deliver(&stage.line(NUMBER)?.text(ANA, "Ana", "A filling")).await?;
    assert_eq!(stage.previews(dental).await?, ["A filling"]);
    assert!(stage.previews(gym).await?.is_empty());

    for (place, status) in [("2", 422), (NUMBER, 422), ("1", 200)] {
        let mut browser = world.pages()?;
        let consent = gym.set_out(&mut browser, "whatsapp").await?;
        let choice = browser.get(&world.consent(&consent, "several").await?).await?;
        assert!(
            ["+1 555-010-0199", "+1 555-010-0142"].iter().all(|number| choice.html.contains(number)),
            "{}",
            choice.html
        );
        assert_eq!(browser.submit(&choice, "Connect", &[("place", place)]).await?.status, status);
        assert_eq!(browser.submit(&choice, "Connect", &[("place", "0")]).await?.status, 404, "a choice works once");
    }
    assert_fits(&stage.state(1).await?, json!({ "proof": "*0142*" }));
    assert_eq!(stage.state(0).await?["status"], "connected");
    Ok(())
}

#[tokio::test]
async fn a_number_moves_with_its_newest_sign_in_and_the_other_account_is_told() -> Result<()> {
    let stage = Stage::new("whatsapp").await?;
    // Each sign-in meets the background work of the one before.
    for client in [0, 1].repeat(5) {
        assert_eq!(stage.sign_in(client, "good").await?.status, 200);
    }
    stage.line(NUMBER)?.write(&stage.clients[1], ANA, "Ana", "Hello").await?;
    assert!(stage.previews(&stage.clients[0]).await?.is_empty());
    assert_fits(&stage.fails(0).await?, json!({ "message": "*onnect it again*" }));
    Ok(())
}

#[tokio::test]
async fn a_sign_in_that_goes_wrong_says_why_and_keeps_what_worked() -> Result<()> {
    let meta = [("deny", "not allowed"), ("late", "took too long"), ("nothing_shared", "You signed in, but")];
    let others = [("deny", "not allowed"), ("late", "again")];
    for (slug, endings) in [("whatsapp", &meta[..]), ("messenger", &meta), ("instagram", &meta), ("stripe", &others)] {
        let stage = Stage::new(slug).await?;
        for status in ["needs_setup", "connected"] {
            for (answer, words) in endings {
                let page = stage.sign_in(0, answer).await?;
                assert!(page.status == 422 && page.html.contains(words), "{slug}, {answer}: {}", page.html);
                assert_eq!(stage.state(0).await?["status"], status, "{slug}, {answer}");
            }
            let page = stage.sign_in(0, "good").await?;
            assert_eq!(page.status, 200, "{slug}: {}", page.html);
        }
    }
    Ok(())
}

#[tokio::test]
async fn a_message_that_comes_before_the_exchange_is_kept_for_its_account() -> Result<()> {
    let stage = Stage::new("whatsapp").await?;
    let mut browser = stage.world.pages()?;
    let consent = stage.clients[0].set_out(&mut browser, "whatsapp").await?;
    let callback = stage.world.consent(&consent, "good").await?;
    stage.line(NUMBER)?.deliver(&stage.line(NUMBER)?.text(ANA, "Ana", "Early")).await?;
    stage.sign_in(1, "second").await?;
    assert_eq!(browser.get(&callback).await?.status, 200);
    eventually("the message", async || Ok((stage.previews(&stage.clients[0]).await? == ["Early"]).then_some(())))
        .await?;
    assert!(stage.previews(&stage.clients[1]).await?.is_empty());
    Ok(())
}

#[tokio::test]
async fn a_number_is_registered_unless_it_stays_on_the_business_app_and_a_missing_card_is_a_todo() -> Result<()> {
    let stage = Stage::new("whatsapp").await?;
    let done = |what| stage.world.providers.object("whatsapp", what).is_some();
    stage.sign_in(0, "business_app").await?;
    assert_eq!([done("registered"), done("history"), done("smb_app_state_sync")], [false, true, true]);
    stage.sign_in(0, "new_number").await?;
    assert!(done("registered"));
    assert_eq!(stage.state(0).await?["todo"].as_array().map_or(0, Vec::len), 0);
    stage.sign_in(0, "unpaid").await?;
    assert!(stage.state(0).await?["todo"].to_string().contains("payment"), "{}", stage.state(0).await?);
    Ok(())
}

#[tokio::test]
async fn withdrawn_access_is_noticed_when_meta_says_so() -> Result<()> {
    let stage = Stage::new("whatsapp").await?;
    stage.sign_in(0, "good").await?;
    stage.sign_in(1, "second").await?;
    stage.world.providers.revoke("whatsapp");
    let change = json!({ "field": "account_update", "value": { "event": "PARTNER_REMOVED", "waba_info": { "waba_id": "102290129340398" } } });
    let event =
        json!({ "object": "whatsapp_business_account", "entry": [{ "id": "2949482758682047", "changes": [change] }] });
    stage.line(NUMBER)?.deliver(&event).await?;
    assert_fits(&stage.fails(0).await?, json!({ "message": "*access was withdrawn*" }));
    assert_eq!(stage.state(1).await?["status"], "connected");
    Ok(())
}

#[tokio::test]
async fn messenger_and_instagram_contacts_get_their_names_and_are_answered() -> Result<()> {
    for (slug, receiver, from, name) in
        [("messenger", PAGE, "7001", "Pat Okafor"), ("instagram", "17841405822304914", "6543", "@pat.smiles")]
    {
        let stage = Stage::new(slug).await?;
        let client = &stage.clients[0];
        assert_eq!(stage.sign_in(0, "good").await?.status, 200);
        let thread = stage.line(receiver)?.write(client, from, "", "Are you open?").await?;
        let is_named =
            async || Ok(client.call("listContacts", json!({})).await?.to_string().contains(name).then_some(()));
        eventually("the name", is_named).await?;
        client.call("sendReply", json!({ "threadId": thread["id"], "text": "Until six." })).await?;
        let sent = eventually("the reply", async || Ok(stage.world.providers.deliveries(slug).pop())).await?;
        assert_fits(&sent, json!({ "recipient": { "id": from }, "message": { "text": "Until six." } }));
    }
    Ok(())
}

#[tokio::test]
async fn stripe_acts_only_for_the_account_that_was_signed_in_for() -> Result<()> {
    let stage = Stage::new("stripe").await?;
    let (world, [dental, gym]) = (&stage.world, &stage.clients);
    assert_eq!((stage.sign_in(0, "good").await?.status, stage.sign_in(1, "second").await?.status), (200, 200));
    assert_fits(&world.providers.object("stripe", "webhook").unwrap(), json!({ "url": stage.hook, "connect": "true" }));

    for values in [json!({ "signedInAs": "acct_1Acme" }), json!({ "webhookSecret": "whsec_mine" }), json!({})] {
        gym.send("installModule", json!({ "slug": "stripe", "values": values })).await?;
    }
    let input =
        json!({ "amount": "19", "currency": "USD", "description": "A visit", "successUrl": "https://a.example" });
    for (client, account) in [(dental, "acct_1Acme"), (gym, "acct_2Other")] {
        client
            .call("runOperation", json!({ "slug": "stripe", "operation": "createPaymentLink", "input": input }))
            .await?;
        let requests = world.providers.server().received_requests().await.unwrap();
        let made =
            requests.iter().rfind(|request| request.method == "POST" && request.url.path().ends_with("/sessions"));
        assert_eq!(made.unwrap().headers["stripe-account"], account);
    }
    let key = world.providers.app_values("stripe").remove("clientSecret").unwrap();
    assert!(
        !gym.call("describeModule", json!({ "slug": "stripe" })).await?.to_string().contains(&key[key.len() - 4..])
    );

    world.providers.change("stripe", "acct_1Acme", Value::Null);
    let event = json!({ "id": "evt_1", "type": "account.application.deauthorized", "account": "acct_1Acme", "data": { "object": {} } }).to_string();
    let signature = stripe_signature(WEBHOOK_SECRET, world.app()?.now().millis() / 1000, &event);
    assert_eq!(
        dental.http().post(&stage.hook).header("stripe-signature", signature).body(event).send().await?.status(),
        200
    );
    assert_fits(&stage.fails(0).await?, json!({ "message": "*access was withdrawn*" }));
    assert_eq!(stage.state(1).await?["status"], "connected");

    stage.agency.call("removeOauthApp", json!({ "slug": "stripe" })).await?;
    stage.fails(1).await?;
    let page = world.admin_pages().await?.get(&format!("/a/{}/modules/stripe", gym.account_id)).await?;
    assert!(page.html.contains("its app was removed"));
    let described = gym.call("describeModule", json!({ "slug": "stripe" })).await?;
    assert!(
        described["signIn"].is_null() && described["fields"][0]["name"] == "secretKey",
        "with no app it asks for a key"
    );
    gym.install(world, "stripe").await.map(drop)
}

#[tokio::test]
async fn calendly_keeps_working_after_its_access_token_has_run_out() -> Result<()> {
    let stage = Stage::new("calendly").await?;
    assert_eq!(stage.sign_in(0, "good").await?.status, 200);
    for _ in 0..2 {
        let before = stage.world.providers.tokens("calendly").len();
        stage.world.app()?.clock().advance(2 * fos_core::HOUR);
        stage.clients[0]
            .call("runOperation", json!({ "slug": "calendly", "operation": "createBookingLink", "input": {} }))
            .await?;
        assert_eq!(stage.world.providers.tokens("calendly").len(), before + 2);
    }
    assert_eq!(stage.world.providers.deliveries("calendly").len(), 2);
    Ok(())
}

#[tokio::test]
async fn a_microsoft_mailbox_is_read_and_answered_with_no_password() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let world = World::start_on(evals::world::Storage::from_environment(), None, |settings, providers| {
        // Only the servers' names differ from the built-in manifest.
        let (good, built_in) =
            (providers.good_values("mailbox"), include_str!("../../../../catalog/modules/mailbox.toml"));
        let start = built_in.rfind("imapHost = ").unwrap();
        let servers = format!(
            "imapHost = '127.0.0.1'\nhost = '127.0.0.1'\nimapPort = '{}'\nport = '{}'\n",
            good["imapPort"], good["port"]
        );
        std::fs::write(folder.path().join("mailbox.toml"), built_in[..start].to_owned() + &servers).unwrap();
        settings.modules_dir = Some(folder.path().to_owned());
    });
    let stage = Stage::in_world(world.await?, "mailbox").await?;
    let (providers, client) = (&stage.world.providers, &stage.clients[0]);
    assert_eq!(stage.sign_in(0, "unticked").await?.status, 422);
    let page = stage.sign_in(0, "good").await?;
    assert!(page.status == 200 && page.html.contains("hello@acme.example"), "{}", page.html);

    providers.deliver_mail("From: ana@example.com\nSubject: Hours\nMessage-ID: <1@example.com>\n\nAre you open?");
    let first = async || Ok(client.call("listThreads", json!({})).await?["threads"].get(0).cloned());
    let thread = eventually("the mail", first).await?;
    stage.world.app()?.clock().advance(2 * fos_core::HOUR);
    client.call("sendReply", json!({ "threadId": thread["id"], "text": "Until six." })).await?;
    let sent = eventually("the reply", async || Ok(providers.deliveries("mailbox").pop())).await?;
    assert_eq!(sent["to"], "ana@example.com");
    Ok(())
}

#[tokio::test]
async fn a_template_that_could_not_be_sent_for_approval_is_not_called_refused_and_is_sent_again() -> Result<()> {
    let world = World::guided().await?;
    let agency = world.agency("Northwind", &["whatsapp", "lead-reply"]).await?;
    agency.register_app(&world, "whatsapp").await?;
    agency.sign_in(&world, "whatsapp", "good").await?;
    let refusal =
        wiremock::ResponseTemplate::new(400).set_body_json(json!({ "error": { "code": 190, "message": "No" } }));
    let is_refusing = Arc::new(AtomicBool::new(true));
    let switch = is_refusing.clone();
    let refused = move |request: &wiremock::Request| {
        switch.load(Ordering::SeqCst) && request.url.path().ends_with("message_templates")
    };
    wiremock::Mock::given(refused).respond_with(refusal).with_priority(1).mount(world.providers.server()).await;
    agency.install(&world, "lead-reply").await?;
    let todo = async || {
        anyhow::Ok(agency.call("describeModule", json!({ "slug": "lead-reply" })).await?["state"]["todo"][0].clone())
    };
    let said =
        eventually("the fault", async || Ok(Some(todo().await?).filter(|todo| todo["code"] == "template_refused")))
            .await?;
    assert!(!said.to_string().contains("Reword") && said["setting"].is_null(), "{said}");

    is_refusing.store(false, Ordering::SeqCst);
    eventually("the approval", async || {
        world.app()?.clock().advance(16 * fos_core::MINUTE);
        world.app()?.signals().publish(fos_core::signals::Signal::Jobs);
        Ok(todo().await?.is_null().then_some(()))
    })
    .await
}

#[tokio::test]
async fn the_platforms_app_serves_the_clients_of_every_agency() -> Result<()> {
    for slug in ["whatsapp", "stripe"] {
        let world = World::guided().await?;
        let hook = world.platform.register_app(&world, slug).await?["webhookUrl"].as_str().unwrap().to_owned();
        let (agency, rival) = (world.agency("Northwind", &[slug]).await?, world.agency("Rival", &[slug]).await?);
        let clients = [agency.client("Bright Dental", &[slug]).await?, rival.client("Oak Gym", &[slug]).await?];
        let stage = Stage { world, agency, clients, hook, slug };
        assert_eq!((stage.sign_in(0, "good").await?.status, stage.sign_in(1, "second").await?.status), (200, 200));
        assert_eq!(stage.state(0).await?["todo"], json!([]));
        let registered =
            stage.world.providers.object(slug, if slug == "stripe" { "webhook" } else { "whatsapp_business_account" });
        assert_eq!(registered.unwrap()["url"], stage.hook);
        if slug == "whatsapp" {
            stage.line(OTHER_NUMBER)?.write(&stage.clients[1], ANA, "Ana", "A class").await?;
            assert!(stage.previews(&stage.clients[0]).await?.is_empty());
        }
        stage.world.platform.call("removeOauthApp", json!({ "slug": slug })).await?;
        stage.fails(0).await?;
    }
    Ok(())
}

#[tokio::test]
async fn an_agency_that_signed_in_at_stripe_sells_with_no_secret_of_its_own() -> Result<()> {
    let world = World::guided().await?;
    let hook = world.platform.register_app(&world, "stripe").await?["webhookUrl"].as_str().unwrap().to_owned();
    let agency = world.agency("Northwind", &["stripe", "booking"]).await?;
    agency.sign_in(&world, "stripe", "good").await?;
    let plan = agency.call("savePlan", json!({ "name": "Pro", "modules": ["booking"] })).await?["id"].take();
    agency.call("setPlanPrice", json!({ "planId": plan, "amount": "£49" })).await?;
    let client = agency.client("Bright Dental", &[]).await?;
    let checkout = client.call("startCheckout", json!({ "planId": plan })).await?;
    let (session, _) = world.providers.pay(checkout["url"].as_str().unwrap()).unwrap();

    let event = json!({ "id": "evt_1", "type": "checkout.session.completed", "account": "acct_1Acme", "data": { "object": session } }).to_string();
    let signature = stripe_signature(WEBHOOK_SECRET, world.app()?.now().millis() / 1000, &event);
    client.http().post(hook).header("stripe-signature", signature).body(event).send().await?.error_for_status()?;
    eventually(
        "the plan",
        async || Ok((client.call("getBilling", json!({})).await?["planName"] == "Pro").then_some(())),
    )
    .await
}
