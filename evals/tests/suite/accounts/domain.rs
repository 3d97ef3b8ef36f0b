use anyhow::Result;
use evals::world::World;
use serde_json::json;

use super::assert_shows;

#[tokio::test]
async fn a_domain_is_read_as_typed_and_has_one_owner() -> Result<()> {
    let world = World::start(None, |settings| settings.public_url = "http://os.example.com".parse().ok()).await?;
    let (agency, other) = (world.agency("Northwind", &[]).await?, world.agency("Southgate", &[]).await?);
    let spellings = [
        ("bücher.example", "xn--bcher-kva.example"),
        (" HTTPS://App.Northwind.example/sign-in?next=/ ", "app.northwind.example"),
        ("app.northwind.example.:443", "app.northwind.example"),
    ];
    for (typed, stored) in spellings {
        assert_eq!(agency.call("setBrand", json!({ "domain": typed })).await?["domain"], stored);
    }
    assert_eq!(other.send("setBrand", json!({ "domain": "APP.northwind.example" })).await?.status, 409);
    for typed in ["OS.example.com.", "localhost", "127.0.0.1", "[::1]", "a b.example", "me@a.example", "*.a.example"] {
        assert_eq!(other.send("setBrand", json!({ "domain": typed })).await?.status, 422, "{typed}");
    }
    Ok(())
}

#[tokio::test]
async fn an_agencys_domain_admits_only_its_own_and_its_clients_users() -> Result<()> {
    const PASSWORD: &str = "correct horse battery";
    let world = World::guided().await?;
    let (agency, other) = (world.agency("Northwind", &[]).await?, world.agency("Southgate", &[]).await?);
    let client = agency.create_account("Bright Dental", &[]).await?;
    agency.call("setBrand", json!({ "name": "Polar", "domain": "app.northwind.example" })).await?;
    assert_shows(&world.pages()?.get("/sign-in").await?, &["Feedback OS"], &["Polar"]);

    let homes = [
        (&agency.account_id, "agency_admin", true),
        (&client, "subaccount_member", true),
        (&other.account_id, "agency_admin", false),
        (&world.platform.account_id, "platform_admin", false),
    ];
    for (home, role, admitted) in homes {
        let email = world.user(home, role, "Ada").await?.email;
        fos_core::identity::set_password_by_email(world.app()?, &email, PASSWORD).await?;
        let mut pages = world.pages()?.at_host("App.Northwind.example:8443");
        let form = pages.get("/sign-in").await?;
        assert_shows(&form, &["· Polar</title>"], &["Feedback OS"]);
        let wrong = pages.submit(&form, "Sign in", &[("email", &email), ("password", "a wrong guess")]).await?;
        let right = pages.submit(&form, "Sign in", &[("email", &email), ("password", PASSWORD)]).await?;
        if admitted {
            assert!(right.status == 200 && right.url.path().starts_with(&format!("/a/{home}/")), "{}", right.url);
        } else {
            assert_eq!((right.status, right.html), (wrong.status, wrong.html), "{role}");
        }
    }
    Ok(())
}

#[tokio::test]
async fn links_and_certificates_follow_a_domain_once_it_is_proved() -> Result<()> {
    const DOMAIN: &str = "app.northwind.example";
    let dns = evals::providers::Dns::start().await?;
    let world = World::start(None, |settings| settings.dns_server = Some(dns.address)).await?;
    let (agency, squatter) = (world.agency("Northwind", &[]).await?, world.agency("Southgate", &[]).await?);
    let client = agency.client("Bright Dental", &[]).await?;
    let allowed =
        async || anyhow::Ok(world.pages()?.get(&format!("/domains/allowed?domain={DOMAIN}")).await?.status == 200);
    let invite = async |email: &str| {
        let invited = client.call("inviteUser", json!({ "email": email, "role": "subaccount_admin" })).await?;
        anyhow::Ok(url::Url::parse(invited["url"].as_str().unwrap())?)
    };

    squatter.call("setBrand", json!({ "domain": DOMAIN })).await?;
    assert_eq!(squatter.send("proveDomain", json!({})).await?.status, 409);
    agency.call("setBrand", json!({ "name": "Polar" })).await?;
    let refusal = agency.send("proveDomain", json!({ "domain": DOMAIN })).await?.body["detail"].take();
    let value = refusal.as_str().unwrap().split("the value ").nth(1).unwrap().split('.').next().unwrap();
    assert!(!allowed().await?);
    let early = invite("a@example.com").await?;
    assert_eq!(early.host_str(), Some("127.0.0.1"));
    assert_shows(&world.pages()?.get(early.path()).await?, &["Polar"], &["Feedback OS"]);

    dns.publish(&format!("_site-proof.{DOMAIN}"), value);
    assert_eq!(squatter.send("proveDomain", json!({})).await?.status, 409, "the record is for one agency");
    agency.call("proveDomain", json!({ "domain": DOMAIN })).await?;
    assert!(allowed().await? && squatter.call("getBrand", json!({})).await?["domain"].is_null());
    let link = invite("b@example.com").await?;
    assert_eq!(link.host_str(), Some(DOMAIN));
    let mut browser = world.pages()?.at_host(DOMAIN);
    let form = browser.get(link.path()).await?;
    browser.submit(&form, "Join", &[("name", "Bo"), ("password", "correct horse battery")]).await?;
    let spent = world.pages()?.at_host(DOMAIN).get(link.path()).await?;
    assert!(spent.status == 404 && spent.html.contains("Polar") && !spent.html.contains("Feedback OS"));

    agency.call("setBrand", json!({ "domain": "other.northwind.example" })).await?;
    assert!(!allowed().await? && invite("c@example.com").await?.host_str() == Some("127.0.0.1"));
    Ok(())
}
