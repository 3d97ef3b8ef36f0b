//! Typed prices, the public link, and what is said about money.

use anyhow::Result;
use evals::world::{Api, Page, Pages, World, assert_fits, eventually};
use serde_json::{Value, json};

use super::{Shop, held};

const EMAIL: &str = "ada@bright.example";

/// Signed in, with a checkout open.
struct Newcomer {
    browser: Pages,
    api: Api,
    checkout: String,
    /// The page on which they chose a password.
    terms: String,
}

impl Shop {
    /// The link of Pro.
    async fn link(&self, trial_days: u32) -> Result<String> {
        self.agency.install(&self.world, "smtp").await?;
        self.agency
            .call("setPlanPrice", json!({ "planId": self.pro, "amount": "£49.50", "trialDays": trial_days }))
            .await?;
        let row = self.agency.call("setPlanSignUp", json!({ "planId": self.pro, "enabled": true })).await?;
        Ok(row["signUpUrl"].as_str().unwrap().to_owned())
    }

    async fn row(&self, name: &str) -> Result<Value> {
        Ok(self.agency.call("listAccounts", json!({ "search": name })).await?["accounts"][0].clone())
    }
}

async fn ask(world: &World, link: &str, business: &str, email: &str) -> Result<Page> {
    let mut browser = world.pages()?;
    let page = browser.get(link).await?;
    browser.submit(&page, "Sign up", &[("business", business), ("email", email)]).await
}

async fn sign_up(world: &World, link: &str, business: &str) -> Result<Newcomer> {
    let links = || {
        Vec::from_iter(
            world
                .providers
                .mails_to(EMAIL)
                .iter()
                .flat_map(|mail| mail.lines())
                .filter(|line| line.contains("/welcome/"))
                .map(str::to_owned),
        )
    };
    let before = links().len();
    assert_eq!(ask(world, link, business, EMAIL).await?.status, 200);
    let (mut browser, mailed) =
        (world.pages()?, eventually("the link", async || Ok(links().get(before).cloned())).await?);
    let form = browser.get(&mailed).await?;
    assert_eq!(browser.submit(&form, "payment", &[("name", "Ada"), ("password", "short")]).await?.status, 422);
    let onward = browser.submit(&form, "payment", &[("name", "Ada"), ("password", "correct horse battery")]).await?;
    assert_eq!(world.pages()?.get(&mailed).await?.status, 404, "the link works once");
    assert!(browser.get(&mailed).await?.url.path().ends_with("/plan"), "Back from the checkout leads on");
    let id = world.db.text("SELECT id FROM accounts WHERE name = $1", &[business]).await?;
    let cookies = browser.cookie_header();
    let session = cookies.split("; ").find_map(|cookie| cookie.strip_prefix("fos_session=")).unwrap();
    Ok(Newcomer {
        api: Api::new(world.url(), session, &id)?,
        checkout: onward.link("Continue")?.into(),
        terms: form.html,
        browser,
    })
}

impl Newcomer {
    /// Pays, and comes back before any event. Gives the subscription.
    async fn pay(&mut self, world: &World) -> Result<Value> {
        let (session, subscription) = world.providers.pay(&self.checkout).unwrap();
        let back = self.browser.get(session["success_url"].as_str().unwrap()).await?;
        assert!(back.url.path().ends_with("/chat"), "{}", back.html);
        Ok(subscription)
    }
}

#[tokio::test]
async fn a_typed_price_is_made_at_stripe_once_and_so_is_the_webhook() -> Result<()> {
    let world = World::guided().await?;
    let agency = world.agency("Northwind", &["stripe"]).await?;
    let hook = agency.install(&world, "stripe").await?["webhookUrl"].take();
    let plan = agency.call("savePlan", json!({ "name": "Pro", "modules": [] })).await?["id"].take();
    for amount in ["49", "£-1", "£0", "£49.999", "lots"] {
        assert_eq!(
            agency.send("setPlanPrice", json!({ "planId": plan, "amount": amount })).await?.status,
            422,
            "{amount}"
        );
    }
    let input = json!({ "planId": plan, "amount": "£490.50", "interval": "year", "trialDays": 14 });
    let price = agency.call("setPlanPrice", input.clone()).await?["price"].take();
    assert_fits(&price, json!({ "label": "490.50 GBP a year", "trialDays": 14 }));
    let made = world.providers.object("stripe", price["id"].as_str().unwrap()).unwrap();
    assert_fits(
        &made,
        json!({ "name": "Pro", "currency": "gbp", "unit_amount": 49050, "recurring": { "interval": "year" } }),
    );
    assert_eq!(agency.call("setPlanPrice", input).await?["price"], price);
    assert_eq!(world.providers.object("stripe", "webhook").unwrap()["url"], hook);

    let mut pages = world.user(&agency.account_id, "agency_admin", "Ada").await?.pages;
    let path = format!("/a/{}/plans/{}", agency.account_id, plan.as_str().unwrap());
    for (amount, trial, left) in [("490.50", "", json!({ "id": price["id"] })), ("", "7", Value::Null)] {
        let form = pages.get(&path).await?;
        let fields =
            [("amount", amount), ("currency", "GBP"), ("interval", "year"), ("trialDays", trial), ("priceId", "")];
        assert_eq!(pages.submit(&form, "Save price", &fields).await?.status, 200);
        let now = agency.call("listPlans", json!({})).await?["plans"][0]["price"].take();
        assert!(evals::world::fits(&now, &left) && now["trialDays"].is_null(), "{now}");
    }
    Ok(())
}

#[tokio::test]
async fn a_stranger_has_small_caps_until_the_first_payment_and_the_list_says_who_pays() -> Result<()> {
    let shop = Shop::open().await?;
    let (world, link) = (&shop.world, shop.link(14).await?);
    assert!(world.pages()?.get(&link).await?.html.contains("Free for 14 days, then 49.50 GBP a month"));
    let mut new = sign_up(world, &link, "Bright Dental").await?;
    assert_eq!((held(&new.api).await?, shop.row("Bright").await?["paying"].take()), (String::new(), json!("not_paid")));
    assert!(new.browser.get("/").await?.url.path().ends_with("/plan"));

    let subscription = new.pay(world).await?;
    assert_eq!(
        (held(&new.api).await?, shop.row("Bright").await?["paying"].take()),
        ("calcom whatsapp".to_owned(), json!("on_trial"))
    );
    let line = new.api.line(world, "whatsapp").await?;
    let thread = line.write(&new.api, "447700900123", "Ana", "Hello").await?;
    new.api.call("sendReply", json!({ "threadId": thread["id"], "text": "Hello" })).await?;
    let stranger = json!({ "to": "+15550100100", "text": "Buy now" });
    let limited = [
        ("importContacts", json!({ "file": "TmFtZQpOZXcK" })),
        ("runOperation", json!({ "slug": "whatsapp", "operation": "sendMessage", "input": stranger })),
    ];
    for (action, input) in &limited {
        assert_fits(&new.api.send(action, input.clone()).await?.body, json!({ "detail": "*Until its first payment*" }));
    }
    assert_eq!(new.api.send("liftTrialLimits", json!({ "accountId": new.api.account_id })).await?.status, 403);

    let invoice = subscription["latest_invoice"].as_str().unwrap();
    world.providers.change("stripe", invoice, json!({ "amount_paid": 4950, "billing_reason": "subscription_cycle" }));
    for (status, paying) in [("active", "pays"), ("past_due", "late")] {
        shop.send(&shop.hook, &super::event(&world.providers.subscription(&subscription, Some(status)))).await?;
        let found = async || {
            Ok(shop.agency.call("listAccounts", json!({ "paying": paying })).await?["accounts"].get(0).cloned())
        };
        assert_fits(&eventually(paying, found).await?, json!({ "name": "Bright Dental", "paying": paying }));
    }
    for (action, input) in limited {
        assert!(!new.api.send(action, input).await?.body.to_string().contains("first payment"), "{action}");
    }

    let mut again = sign_up(world, &link, "Bright Dental Two").await?;
    assert!(
        new.terms.contains("Free for")
            && !again.terms.contains("Free for")
            && again.terms.contains("first payment is today")
    );
    assert_eq!(again.pay(world).await?["status"], "active", "an address gets one trial");
    assert_eq!(again.api.call("getBilling", json!({})).await?["isLimited"], false);
    Ok(())
}

#[tokio::test]
async fn a_trial_gets_little_of_what_is_shared() -> Result<()> {
    let shop = Shop::open().await?;
    let (world, agency, link) = (&shop.world, &shop.agency, shop.link(14).await?);
    let modules = ["stripe", "smtp", "calcom", "whatsapp", "anthropic"];
    world.platform.call("setEntitlements", json!({ "accountId": agency.account_id, "modules": modules })).await?;
    agency.call("savePlan", json!({ "id": shop.pro, "name": "Pro", "modules": ["anthropic"] })).await?;
    agency.install(world, "anthropic").await?;
    agency.call("deployModule", json!({ "slug": "anthropic", "deployTo": "all", "credentialMode": "shared" })).await?;
    let mut new = sign_up(world, &link, "Bright Dental").await?;
    new.pay(world).await?;
    let ask = json!({ "slug": "anthropic", "operation": "complete", "input": { "prompt": "Hi" } });
    let before = world.providers.deliveries("anthropic").len();
    for _ in 0..=fos_core::quota::TRIAL_USES {
        new.api.send("runOperation", ask.clone()).await?;
    }
    assert_eq!(world.providers.deliveries("anthropic").len() - before, 100);
    agency.call("liftTrialLimits", json!({ "accountId": new.api.account_id })).await?;
    new.api.call("runOperation", ask).await?;
    assert_eq!(world.providers.deliveries("anthropic").len() - before, 101);
    Ok(())
}

#[tokio::test]
async fn the_link_is_off_at_first_limited_and_mails_none_of_a_strangers_words() -> Result<()> {
    let shop = Shop::open().await?;
    let (world, path) = (&shop.world, format!("/join/{}", shop.pro.as_str().unwrap()));
    assert_eq!(world.pages()?.get(&path).await?.status, 404);
    let refusal = shop.agency.send("setPlanSignUp", json!({ "planId": shop.pro, "enabled": true })).await?;
    assert_fits(&refusal.body, json!({ "detail": "*email module*" }));
    let link = shop.link(0).await?;
    for status in [200, 200, 200, 422] {
        assert_eq!(ask(world, &link, "Visit evil.example", EMAIL).await?.status, status);
    }
    let mails =
        eventually("the mails", async || Ok(Some(world.providers.mails_to(EMAIL)).filter(|mails| mails.len() == 3)))
            .await?;
    assert!(mails.iter().all(|mail| !mail.contains("evil")));
    assert!(shop.row("evil").await?.is_null(), "nothing is made before the address is proved");

    shop.agency.call("setPlanSignUp", json!({ "planId": shop.pro, "enabled": false })).await?;
    let mailed = mails[0].lines().find(|line| line.contains("/welcome/")).unwrap();
    assert_eq!((world.pages()?.get(&link).await?.status, world.pages()?.get(mailed).await?.status), (404, 404));
    Ok(())
}

#[tokio::test]
async fn a_seller_is_told_when_its_link_has_stopped_working() -> Result<()> {
    let shop = Shop::open().await?;
    let link = shop.link(0).await?;
    let problems = async || -> Result<Vec<Value>> {
        let plans = shop.agency.call("listPlans", json!({})).await?["plans"].take();
        Ok(plans.as_array().unwrap().iter().filter_map(|plan| plan.get("signUpProblem").cloned()).collect())
    };
    assert!(problems().await?.is_empty());
    shop.agency.call("uninstallModule", json!({ "slug": "smtp" })).await?;
    assert_eq!(shop.world.pages()?.get(&link).await?.status, 404);
    assert_fits(&json!(problems().await?), json!(["*email module*"]));
    Ok(())
}

#[tokio::test]
async fn an_abandoned_sign_up_can_be_finished_and_is_otherwise_cleared_away() -> Result<()> {
    let shop = Shop::open().await?;
    let (world, link) = (&shop.world, shop.link(0).await?);
    let (gone, mut back) = (sign_up(world, &link, "Gone").await?, sign_up(world, &link, "Back").await?);
    let billing = back.browser.get("/").await?;
    assert!(back.browser.submit(&billing, shop.pro.as_str().unwrap(), &[]).await?.html.contains(&back.checkout));
    back.pay(world).await?;

    world.providers.change("stripe", gone.checkout.rsplit('/').next().unwrap(), json!({ "status": "expired" }));
    eventually("the clearing", async || {
        world.app()?.clock().advance(fos_core::DAY);
        shop.rest().await?;
        Ok(shop.row("Gone").await?.is_null().then_some(()))
    })
    .await?;
    assert_eq!(shop.row("Back").await?["paying"], "pays");
    shop.link(7).await?;
    assert_eq!(sign_up(world, &link, "Third").await?.pay(world).await?["status"], "trialing", "paying is no trial");
    Ok(())
}

#[tokio::test]
async fn the_platform_sells_to_agencies_in_the_same_way() -> Result<()> {
    let world = World::guided().await?;
    let platform = &world.platform;
    platform.install(&world, "smtp").await?;
    let hook = super::connect(&world, platform).await?;
    let plan = platform.call("savePlan", json!({ "name": "Agency", "modules": ["booking"] })).await?["id"].take();
    platform.call("setPlanPrice", json!({ "planId": plan, "amount": "97 USD", "trialDays": 7 })).await?;
    let row = platform.call("setPlanSignUp", json!({ "planId": plan, "enabled": true })).await?;
    let mut new = sign_up(&world, row["signUpUrl"].as_str().unwrap(), "Northwind").await?;
    let subscription = new.pay(&world).await?;
    for (name, status) in [("One", 200), ("Two", 200), ("Three", 200), ("Four", 403)] {
        assert_eq!(
            new.api.send("createAccount", json!({ "name": name, "entitlements": ["booking"] })).await?.status,
            status
        );
    }

    let shop = Shop { agency: platform.clone(), world, hook, basic: Value::Null, pro: plan };
    for (status, news) in [("past_due", "A payment failed"), ("canceled", "was withdrawn")] {
        shop.announce(&shop.world.providers.subscription(&subscription, Some(status))).await?;
        assert!(shop.world.providers.mails_to(EMAIL).iter().any(|mail| mail.contains(news)), "{news}");
        assert!(new.api.call("listAudit", json!({})).await?.to_string().contains(news), "{news}");
    }
    assert_eq!(held(&new.api).await?, "");

    let mut other = sign_up(&shop.world, row["signUpUrl"].as_str().unwrap(), "Southgate").await?;
    let subscription = other.pay(&shop.world).await?;
    shop.agency.call("deleteAccount", json!({ "accountId": other.api.account_id, "name": "Southgate" })).await?;
    shop.rest().await?;
    assert_eq!(shop.world.providers.subscription(&subscription, None)["status"], "canceled");
    Ok(())
}

#[tokio::test]
async fn a_buyer_cannot_pay_twice_and_goes_back_to_the_plan_that_it_was_given() -> Result<()> {
    let shop = Shop::open().await?;
    let client = shop.agency.client("Bright Dental", &[]).await?;
    shop.agency.call("setAccountPlans", json!({ "accountIds": [client.account_id], "planId": shop.basic })).await?;
    let start = async || client.send("startCheckout", json!({ "planId": shop.pro })).await;
    assert_eq!(start().await?.body, start().await?.body);
    let (_, subscription) = shop.pay(&client, &shop.pro).await?;
    assert_eq!(start().await?.status, 409);
    shop.rest().await?;
    assert_eq!(held(&client).await?, "calcom whatsapp");

    let mut admin = shop.world.admin_pages().await?;
    let (agency, id, basic) = (&shop.agency.account_id, &client.account_id, shop.basic.as_str().unwrap());
    for path in [format!("{agency}/accounts/{id}/plan?planId={basic}"), format!("{id}/settings/status")] {
        assert!(admin.get(&format!("/a/{path}")).await?.html.contains("<dt>Money</dt>"), "{path}");
    }
    shop.announce(&shop.world.providers.subscription(&subscription, Some("canceled"))).await?;
    assert_eq!(held(&client).await?, "calcom");
    Ok(())
}

#[tokio::test]
async fn deleting_an_account_closes_its_open_checkout() -> Result<()> {
    let shop = Shop::open().await?;
    let client = shop.agency.client("Bright Dental", &[]).await?;
    let url = client.call("startCheckout", json!({ "planId": shop.pro })).await?["url"].take();
    shop.agency.call("deleteAccount", json!({ "accountId": client.account_id, "name": "Bright Dental" })).await?;
    shop.rest().await?;
    assert!(shop.world.providers.pay(url.as_str().unwrap()).is_none());
    Ok(())
}

#[tokio::test]
async fn many_clients_change_plan_in_one_step_and_are_offered_only_what_can_be_had() -> Result<()> {
    let shop = Shop::open().await?;
    let mut clients = Vec::new();
    for name in ["Dental One", "Dental Two", "Oak Gym"] {
        clients.push(shop.agency.client(name, &[]).await?);
    }
    let mut pages = shop.world.user(&shop.agency.account_id, "agency_admin", "Ada").await?.pages;
    let list = pages.get(&format!("/a/{}/accounts?search=dental", shop.agency.account_id)).await?;
    let to = format!("plan:{}", shop.basic.as_str().unwrap());
    assert!(pages.submit(&list, "Preview", &[("to", &to)]).await?.html.contains("Tick at least one"));
    let preview = pages.submit(&list, "Preview", &[("to", &to), ("all", "true")]).await?;
    assert_eq!(held(&clients[0]).await?, "");
    pages.submit(&preview, "Change them", &[]).await?;
    for (client, modules) in clients.iter().zip(["calcom", "calcom", ""]) {
        assert_eq!(held(client).await?, modules);
    }
    let modules = pages.get(&format!("/a/{}/modules", clients[0].account_id)).await?.html;
    assert!(modules.contains("WhatsApp") && !modules.contains("Mailchimp"));
    Ok(())
}
