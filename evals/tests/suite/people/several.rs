//! One person, several accounts.

use anyhow::{Context, Result};
use evals::world::{Api, Page, Pages, World, eventually};
use serde_json::{Value, json};

use super::{fill, is_signed_in, sign_in};

const EMAIL: &str = "sam@example.com";
const FIRST: &str = "the first long password";
const SECOND: &str = "the second long password";
const JOINED: &str = "a new one for them both";
const STOLEN: &str = "what the admin chose";
const DOMAIN: &str = "app.northwind.example";

/// Sam has a sign-in at a client of each of two agencies.
struct Stage {
    world: World,
    agency: Api,
    here: Api,
    elsewhere: Api,
}

async fn accept(world: &World, account: &Api, password: &str) -> Result<Pages> {
    let invited =
        account.call("inviteUser", json!({ "email": EMAIL, "role": "subaccount_admin", "linkOnly": true })).await?;
    let mut browser = world.pages()?;
    let page = fill(&mut browser, invited["url"].as_str().unwrap(), "Join", &[("name", "Sam"), ("password", password)])
        .await?;
    assert_eq!(page.status, 200, "{}", page.html);
    Ok(browser)
}

async fn enters(browser: &mut Pages, account: &Api) -> Result<bool> {
    let path = format!("/a/{}/contacts", account.account_id);
    browser.get(&path).await.map(|page| page.status == 200 && page.url.path() == path)
}

impl Stage {
    async fn new() -> Result<Self> {
        let world = World::guided().await?;
        world.platform.install(&world, "smtp").await?;
        let agency = world.agency("Northwind", &["smtp"]).await?;
        agency.call("setBrand", json!({ "domain": DOMAIN })).await?;
        let here = agency.client("Bright Dental", &["smtp"]).await?;
        let elsewhere = world.agency("Southgate", &[]).await?.client("Oak Gym", &[]).await?;
        accept(&world, &here, FIRST).await?;
        accept(&world, &elsewhere, SECOND).await?;
        Ok(Self { world, agency, here, elsewhere })
    }

    async fn browser(&self, password: &str) -> Result<Pages> {
        let mut browser = self.world.pages()?;
        sign_in(&mut browser, EMAIL, password).await.map(|_| browser)
    }

    async fn access(&self, browser: &mut Pages) -> Result<[bool; 2]> {
        Ok([enters(browser, &self.here).await?, enters(browser, &self.elsewhere).await?])
    }

    /// The links with this path in all mail to Sam.
    async fn links(&self, path: &str) -> Result<Vec<String>> {
        self.world.db.drained(&["mail"]).await?;
        let mails = self.world.providers.mails_to(EMAIL);
        Ok(mails.iter().flat_map(|mail| mail.lines()).filter(|line| line.contains(path)).map(str::to_owned).collect())
    }

    async fn try_joining(&self, asker: &str, other: &str) -> Result<(Pages, Page)> {
        let (mut browser, before) = (self.browser(asker).await?, self.links("/one-sign-in/").await?.len());
        fill(&mut browser, "/me", "/me/join", &[]).await?;
        let link = eventually("the link", async || Ok(self.links("/one-sign-in/").await?.get(before).cloned())).await?;
        let page = fill(
            &mut browser,
            &link,
            "Join them",
            &[("password", asker), ("otherPassword", other), ("newPassword", JOINED)],
        )
        .await?;
        Ok((browser, page))
    }

    async fn joined() -> Result<Self> {
        let stage = Self::new().await?;
        assert_eq!(stage.try_joining(FIRST, SECOND).await?.1.url.path(), "/me");
        Ok(stage)
    }

    async fn sam_here(&self) -> Result<Value> {
        let users = self.here.call("listPeople", json!({})).await?;
        Ok(users["users"].as_array().unwrap().iter().find(|user| user["email"] == EMAIL).unwrap()["id"].clone())
    }
}

#[tokio::test]
async fn an_address_has_a_sign_in_at_each_account_until_its_owner_joins_them() -> Result<()> {
    let stage = Stage::new().await?;
    let mut old = stage.browser(SECOND).await?;
    assert_eq!(stage.access(&mut stage.browser(FIRST).await?).await?, [true, false]);
    assert_eq!(stage.access(&mut old).await?, [false, true]);

    assert_eq!(stage.try_joining(FIRST, "a guess at the other").await?.1.status, 422);
    let (mut browser, _) = stage.try_joining(FIRST, SECOND).await?;
    assert_eq!(stage.access(&mut browser).await?, [true, true]);
    assert!(browser.get(&format!("/a/{}/switch", stage.here.account_id)).await?.html.contains("Oak Gym"));
    assert!(!is_signed_in(&mut old).await? && !is_signed_in(&mut stage.browser(FIRST).await?).await?);
    assert!(!enters(&mut browser, &stage.agency).await?);
    stage.world.user(&stage.here.account_id, "subaccount_admin", "Ada").await?;
    stage.here.call("removeUser", json!({ "userId": stage.sam_here().await? })).await?;
    assert!(!enters(&mut browser, &stage.here).await?);
    assert_eq!(stage.access(&mut stage.browser(JOINED).await?).await?, [false, true]);
    Ok(())
}

#[tokio::test]
async fn one_password_at_two_accounts_asks_which_and_opens_only_that() -> Result<()> {
    let stage = Stage::new().await?;
    let third = stage.agency.client("Luna Bakery", &[]).await?;
    accept(&stage.world, &third, SECOND).await?;
    let mut browser = stage.world.pages()?;
    let asked = sign_in(&mut browser, EMAIL, SECOND).await?;
    assert!(!asked.html.contains("Bright Dental"));
    let option = asked
        .html
        .split("<option value=\"")
        .skip(1)
        .find(|option| option.contains("Luna Bakery"))
        .context("not offered")?;
    browser.submit(&asked, "Continue", &[("ticket", option.split('"').next().unwrap())]).await?;
    assert!(enters(&mut browser, &third).await?);
    assert_eq!(stage.access(&mut browser).await?, [false, false]);
    Ok(())
}

#[tokio::test]
async fn an_admin_who_accepts_their_own_invitation_gets_only_their_own_account() -> Result<()> {
    let stage = Stage::joined().await?;
    let third = stage.agency.client("Luna Bakery", &[]).await?;
    let mut admin = accept(&stage.world, &third, STOLEN).await?;
    assert_eq!(stage.access(&mut admin).await?, [false, false]);
    assert_eq!(stage.access(&mut stage.browser(STOLEN).await?).await?, [false, false]);
    // Even with Sam's mail in hand.
    assert_eq!(stage.try_joining(STOLEN, STOLEN).await?.1.status, 422);
    assert_eq!(stage.access(&mut stage.browser(JOINED).await?).await?, [true, true]);

    accept(&stage.world, &stage.agency.client("Pine Dental", &[]).await?, JOINED).await?;
    assert!(sign_in(&mut stage.world.pages()?, EMAIL, JOINED).await?.html.contains("Bright Dental and Oak Gym"));
    Ok(())
}

#[tokio::test]
async fn a_reset_through_an_admins_own_mail_opens_nothing_elsewhere() -> Result<()> {
    for is_joined in [false, true] {
        let stage = if is_joined { Stage::joined().await? } else { Stage::new().await? };
        for (admin, from) in [(&stage.agency, "agency@acme.example"), (&stage.here, "client@acme.example")] {
            let mut values = stage.world.good_values("smtp");
            values["from"] = from.into();
            admin.call("installModule", json!({ "slug": "smtp", "values": values })).await?;
        }
        fill(&mut stage.world.pages()?, "/reset", "Send a link", &[("email", EMAIL)]).await?;
        let wanted = if is_joined { 1 } else { 2 };
        eventually("the links", async || Ok((stage.links("/reset/").await?.len() == wanted).then_some(()))).await?;

        let mails = stage.world.providers.deliveries("smtp").into_iter().filter(|mail| mail["to"] == EMAIL);
        let theirs =
            mails.zip(stage.world.providers.mails_to(EMAIL)).filter(|(mail, _)| mail["from"] != "hello@acme.example");
        let theirs: Vec<_> = theirs.map(|(_, text)| text).collect();
        assert_eq!(theirs.len(), usize::from(!is_joined));
        for link in theirs.iter().flat_map(|text| text.lines()).filter(|line| line.contains("/reset/")) {
            let mut browser = stage.world.pages()?;
            fill(&mut browser, link, "Save password", &[("password", STOLEN)]).await?;
            assert_eq!(stage.access(&mut browser).await?, [true, false]);
        }
    }
    Ok(())
}

#[tokio::test]
async fn an_agencys_domain_never_sees_a_password_or_a_session_that_works_elsewhere() -> Result<()> {
    let stage = Stage::new().await?;
    let mut there = stage.world.pages()?.at_host(DOMAIN);
    assert_eq!(sign_in(&mut there, EMAIL, SECOND).await?.status, 422);

    let (mut main, _) = stage.try_joining(FIRST, SECOND).await?;
    assert_eq!(sign_in(&mut there, EMAIL, JOINED).await?.status, 422);
    stage.world.db.rows("UPDATE brands SET is_domain_proved = 1", &[]).await?;
    let onward = main.get(&format!("/to-domain/{}", stage.agency.account_id)).await?.link("Continue")?;
    assert_eq!(onward.host_str(), Some(DOMAIN));
    there.get(onward.path()).await?;
    assert_eq!(stage.access(&mut there).await?, [true, false]);

    // The domain's owner can read that cookie, and take it to the main address.
    let cookies = there.cookie_header();
    let session = cookies.split("; ").find_map(|cookie| cookie.strip_prefix("fos_session=")).unwrap();
    let mut thief = stage.world.pages()?;
    thief.set_cookie("fos_session", session);
    assert_eq!(stage.access(&mut thief).await?, [true, false]);
    let thief = Api::new(stage.world.url(), session, &stage.here.account_id)?;
    assert!(!thief.call("listMemberships", json!({})).await?.to_string().contains("Oak Gym"));
    assert_eq!(thief.send("requestJoin", json!({})).await?.status, 403);
    Ok(())
}

#[tokio::test]
async fn neither_the_widget_nor_acting_as_someone_leads_to_their_other_accounts() -> Result<()> {
    let stage = Stage::joined().await?;
    let staff = stage
        .world
        .user(&stage.world.platform.account_id, "platform_admin", "Support")
        .await?
        .api
        .entering(&stage.here.account_id);
    let acting =
        staff.call("startImpersonation", json!({ "userId": stage.sam_here().await?, "reason": "Help" })).await?;
    let embed = async |email: &str| {
        let input = json!({ "externalUserId": email, "name": "Sam", "role": "subaccount_admin", "email": email, "allowSignIn": true });
        stage.agency.entering(&stage.here.account_id).send("createEmbedSession", input).await
    };
    assert_eq!(embed(EMAIL).await?.status, 409, "an address finds nobody");
    let embedded = embed("other@example.com").await?.body;
    // In an account where Sam has no user, the widget makes one that is no part of Sam's sign-in.
    let third = stage.agency.client("Luna Bakery", &[]).await?;
    let input = json!({ "externalUserId": "1", "name": "Sam", "role": "subaccount_admin", "email": EMAIL });
    let namesake =
        Api::new(stage.world.url(), third.call("createEmbedSession", input).await?["token"].as_str().unwrap(), "")?;
    for (account, status) in [(&third, 200), (&stage.here, 404), (&stage.elsewhere, 404)] {
        assert_eq!(namesake.entering(&account.account_id).send("listEntitlements", json!({})).await?.status, status);
    }
    for made in [acting, embedded] {
        let caller = Api::new(stage.world.url(), made["token"].as_str().unwrap(), &stage.here.account_id)?;
        assert_eq!(caller.send("listEntitlements", json!({})).await?.status, 200);
        assert_eq!(caller.entering(&stage.elsewhere.account_id).send("listEntitlements", json!({})).await?.status, 404);
        assert!(!caller.send("listMemberships", json!({})).await?.body.to_string().contains("Oak Gym"));
    }
    assert!(!stage.here.call("listPeople", json!({})).await?.to_string().contains("Oak Gym"));
    assert_eq!(stage.access(&mut stage.browser(JOINED).await?).await?, [true, true]);
    Ok(())
}

#[tokio::test]
async fn the_agencys_own_inbox_is_a_grant_of_its_own() -> Result<()> {
    let world = World::guided().await?;
    let agency = world.agency("Northwind", &[]).await?;
    let client = agency.create_account("Bright Dental", &[]).await?;
    let mut member = world.user(&agency.account_id, "agency_member", "Mo").await?;
    for own_inbox in [false, true] {
        agency.call("setUserGrants", json!({ "userId": member.id, "grants": [client], "ownInbox": own_inbox })).await?;
        for action in ["listThreads", "listContacts", "listAppointments"] {
            assert_eq!(member.api.send(action, json!({})).await?.status == 200, own_inbox, "{action}");
            member.api.entering(&client).call(action, json!({})).await?;
        }
        for path in ["/".to_owned(), format!("/a/{}/inbox", agency.account_id)] {
            let page = member.pages.get(&path).await?;
            assert_eq!((page.status, page.url.path().ends_with("/inbox")), (200, own_inbox));
        }
    }
    Ok(())
}
