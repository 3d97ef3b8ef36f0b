use anyhow::Result;
use evals::released::totp_code;
use evals::world::{Pages, Person, World};
use fos_core::MINUTE;
use serde_json::json;

use super::{PASSWORD, fill, is_signed_in, mailed_link, sign_in, status, to_copy, user_with_password};

/// A platform admin who has turned two-step sign-in on, through the pages.
struct Enrolled {
    world: World,
    ada: Person,
    key: String,
    recovery_codes: Vec<String>,
}

/// Waits for the app to show another code, and reads it.
fn next_code(world: &World, key: &str) -> Result<String> {
    world.app()?.clock().advance(MINUTE);
    totp_code(key, world.app()?.now())
}

impl Enrolled {
    async fn start() -> Result<Self> {
        let world = World::guided().await?;
        let mut ada = user_with_password(&world, &world.platform.account_id, "platform_admin").await?;
        assert_eq!(status(&ada.api, "beginTotp", json!({ "currentPassword": "not the password" })).await?, 422);
        let scan = fill(&mut ada.pages, "/me/totp", "Set up", &[("currentPassword", PASSWORD)]).await?;
        let again = ada.pages.submit(&scan, "Turn on", &[("code", "12")]).await?;
        assert!(again.status == 422 && again.html.contains("crispEdges"));
        assert_eq!(ada.api.call("getProfile", json!({})).await?["totp"], false);
        let key = to_copy(&again, "key")[0].to_owned();
        let done = ada.pages.submit(&again, "Turn on", &[("code", &next_code(&world, &key)?)]).await?;
        let recovery_codes = to_copy(&done, "the recovery codes")[0].lines().map(str::to_owned).collect();
        Ok(Self { world, ada, key, recovery_codes })
    }

    /// The status of the second step, in a new browser.
    async fn try_code(&self, code: &str) -> Result<u16> {
        let mut browser = self.world.pages()?;
        let asked = sign_in(&mut browser, &self.ada.email, PASSWORD).await?;
        assert!(!is_signed_in(&mut browser).await?);
        let status = browser.submit(&asked, "Continue", &[("code", code)]).await?.status;
        assert_eq!(is_signed_in(&mut browser).await?, status == 200);
        Ok(status)
    }
}

#[tokio::test]
async fn each_code_works_once_and_none_is_stored_in_the_clear() -> Result<()> {
    let it = Enrolled::start().await?;
    for code in [next_code(&it.world, &it.key)?, it.recovery_codes[0].to_uppercase()] {
        let (one, other) = tokio::try_join!(it.try_code(&code), it.try_code(&code))?;
        assert_eq!((one.min(other), one.max(other)), (200, 422));
    }
    for (place, text) in it.world.db.contents().await? {
        assert!(!text.contains(&it.key) && !text.contains(&it.recovery_codes[1]), "{place}");
    }
    let fresh = it.ada.api.call("replaceRecoveryCodes", json!({ "code": it.recovery_codes[1] })).await?;
    assert_eq!(it.try_code(&it.recovery_codes[2]).await?, 422);
    assert_eq!(it.try_code(fresh["recoveryCodes"][0].as_str().unwrap()).await?, 200);
    Ok(())
}

#[tokio::test]
async fn guesses_are_counted_across_sign_ins_and_actions() -> Result<()> {
    let it = Enrolled::start().await?;
    for _ in 0..4 {
        assert_eq!(it.try_code("wrong").await?, 422);
    }
    assert_eq!(status(&it.ada.api, "disableTotp", json!({ "code": "wrong" })).await?, 422);
    assert_eq!(it.try_code(&next_code(&it.world, &it.key)?).await?, 429);
    it.world.app()?.clock().advance(15 * MINUTE);
    assert_eq!(it.try_code(&next_code(&it.world, &it.key)?).await?, 200);
    Ok(())
}

#[tokio::test]
async fn a_reset_still_asks_for_the_code() -> Result<()> {
    let it = Enrolled::start().await?;
    it.world.platform.install(&it.world, "smtp").await?;
    let mut browser = it.world.pages()?;
    fill(&mut browser, "/reset", "Send a link", &[("email", &it.ada.email)]).await?;
    let (_, link) = mailed_link(&it.world, 0).await?;
    let asked = fill(&mut browser, &link, "Save password", &[("password", "a brand new password")]).await?;
    assert!(!is_signed_in(&mut browser).await?);
    browser.submit(&asked, "Continue", &[("code", &next_code(&it.world, &it.key)?)]).await?;
    assert!(is_signed_in(&mut browser).await?);
    Ok(())
}

#[tokio::test]
async fn only_a_code_or_the_operators_link_turns_it_off() -> Result<()> {
    for by_operator in [false, true] {
        let mut it = Enrolled::start().await?;
        assert_eq!(status(&it.ada.api, "disableTotp", json!({})).await?, 422);
        assert_eq!(status(&it.ada.api, "beginTotp", json!({ "currentPassword": PASSWORD })).await?, 409);
        let mut browser: Pages = it.world.pages()?;
        if by_operator {
            let access = fos_core::identity::recover_admin(it.world.app()?, &it.ada.email).await?;
            it.ada.pages.follow_sign_in_link(&access.sign_in_url).await?;
        }
        let code = if by_operator { String::new() } else { next_code(&it.world, &it.key)? };
        fill(&mut it.ada.pages, "/me/totp", "Turn off", &[("code", &code)]).await?;
        sign_in(&mut browser, &it.ada.email, PASSWORD).await?;
        assert!(is_signed_in(&mut browser).await?);
    }
    Ok(())
}
