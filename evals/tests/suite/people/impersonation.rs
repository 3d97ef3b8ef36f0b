use anyhow::Result;
use evals::world::{Api, Page, Person, World, assert_fits, eventually, fits};
use serde_json::json;

use super::{fill, is_signed_in, status};

/// Pat, a platform admin, and Ada, an agency's admin.
async fn cast() -> Result<(World, Person, Person)> {
    let world = World::guided().await?;
    let pat = world.user(&world.platform.account_id, "platform_admin", "Pat").await?;
    let ada = world.user(&world.agency("Northwind", &[]).await?.account_id, "agency_admin", "Ada").await?;
    Ok((world, pat, ada))
}

async fn start_in_browser(admin: &mut Person, user: &Person) -> Result<Page> {
    let path = format!("/a/{}/people/users/{}/impersonate", user.api.account_id, user.id);
    fill(&mut admin.pages, &path, "Start", &[("reason", "Ticket 42")]).await
}

async fn start_by_api(admin: &Person, user: &Person) -> Result<Api> {
    let started = admin.api.call("startImpersonation", json!({ "userId": user.id, "reason": "Ticket 42" })).await?;
    Api::new(admin.api.url(), started["token"].as_str().unwrap_or_default(), &user.api.account_id)
}

async fn wait_for_logged_end(user: &Person, detail: &str) -> Result<()> {
    let end = json!({ "action": "endImpersonation", "actorName": "Ada", "impersonatorName": "Pat", "detail": detail });
    let logged =
        async || Ok(fits(&user.api.call("listAudit", json!({})).await?["entries"], &json!([end])).then_some(()));
    eventually("the end in the audit log", logged).await
}

#[tokio::test]
async fn it_shows_a_banner_has_its_own_chat_is_logged_and_gives_the_admin_back() -> Result<()> {
    let (_world, mut pat, ada) = cast().await?;
    ada.api.chat().await?.say("For my eyes only").await?;
    let page = start_in_browser(&mut pat, &ada).await?;
    assert!(page.html.contains("You are acting as Ada"));
    let mut chat = pat.pages.chat(&ada.api.account_id).await?;
    assert!(!chat.frames.to_string().contains("For my eyes only"));
    fill(&mut pat.pages, "/me", "Save name", &[("name", "Ada")]).await?;

    let back = pat.pages.submit(&page, "Stop acting as them", &[]).await?;
    assert!(back.url.path().contains(&pat.api.account_id) && !back.html.contains("You are acting as"));
    assert_eq!(chat.closed().await?.unwrap().0, 4401);
    wait_for_logged_end(&ada, "Ended by the admin").await?;
    let entries = json!([
        { "action": "startImpersonation", "actorName": "Pat", "detail": format!("As Ada ({}): Ticket 42", ada.email) },
        { "action": "updateProfile", "actorName": "Ada", "impersonatorName": "Pat" },
    ]);
    assert_fits(&ada.api.call("listAudit", json!({})).await?["entries"], entries);
    Ok(())
}

#[tokio::test]
async fn it_needs_a_platform_admin_in_person_a_reason_and_someone_below() -> Result<()> {
    let (world, pat, ada) = cast().await?;
    let colleague = world.user(&pat.api.account_id, "platform_admin", "Bo").await?;
    for (caller, user, reason, expected) in [
        (&pat.api, &ada, " ", 422),
        (&pat.api, &colleague, "Why not", 403),
        (&world.platform, &ada, "Why not", 403),
        (&ada.api, &ada, "Why not", 403),
    ] {
        assert_eq!(
            status(caller, "startImpersonation", json!({ "userId": user.id, "reason": reason })).await?,
            expected
        );
    }
    assert_eq!(status(&ada.api, "endImpersonation", json!({})).await?, 409);
    Ok(())
}

#[tokio::test]
async fn it_cannot_touch_a_way_in() -> Result<()> {
    let (_world, pat, ada) = cast().await?;
    let acting = start_by_api(&pat, &ada).await?;
    let ways_in = "inviteUser revokeInvitation setUserRole setUserGrants removeUser createApiToken revokeApiToken \
                   changePassword beginTotp confirmTotp disableTotp replaceRecoveryCodes revokeSession startImpersonation";
    for action in ways_in.split_whitespace() {
        assert_eq!(status(&acting, action, json!({})).await?, 403, "{action}");
    }
    assert_eq!(status(&acting, "listPeople", json!({})).await?, 200);
    Ok(())
}

#[tokio::test]
async fn after_an_hour_a_form_left_open_does_nothing_and_the_admin_is_back() -> Result<()> {
    let (world, mut pat, ada) = cast().await?;
    start_in_browser(&mut pat, &ada).await?;
    let profile = pat.pages.get("/me").await?;
    world.app()?.clock().advance(fos_core::HOUR);
    wait_for_logged_end(&ada, "*by itself*").await?;
    let back = pat.pages.submit(&profile, "Save name", &[("name", "Changed")]).await?;
    assert!(back.url.path().contains(&pat.api.account_id) && back.html.contains("You are yourself again"));
    assert_eq!(world.db.count("SELECT count(*) FROM principals WHERE name = 'Changed'", &[]).await?, 0);
    Ok(())
}

#[tokio::test]
async fn a_suspension_does_not_trap_the_admin() -> Result<()> {
    let (world, mut pat, ada) = cast().await?;
    start_in_browser(&mut pat, &ada).await?;
    world.platform.call("setAccountStatus", json!({ "accountId": ada.api.account_id, "status": "suspended" })).await?;
    assert!(pat.pages.get("/").await?.url.path().contains(&pat.api.account_id));
    assert_eq!(start_in_browser(&mut pat, &ada).await?.status, 409);
    Ok(())
}

#[tokio::test]
async fn it_ends_with_the_admins_own_sign_in() -> Result<()> {
    for way in ["sign out", "revoke", "remove"] {
        let (world, mut pat, ada) = cast().await?;
        let page = start_in_browser(&mut pat, &ada).await?;
        let mut chat = pat.pages.chat(&ada.api.account_id).await?;
        let own = pat.api.call("listSessions", json!({})).await?["sessions"][0]["id"].clone();
        match way {
            "sign out" => drop(pat.pages.submit(&page, "Sign out", &[]).await?),
            "revoke" => drop(pat.api.call("revokeSession", json!({ "id": own })).await?),
            _ => drop(world.platform.call("removeUser", json!({ "userId": pat.id })).await?),
        }
        assert_eq!(chat.closed().await?.unwrap().0, 4401, "{way}");
        assert_eq!(status(&pat.api, "getProfile", json!({})).await?, 401, "{way}");
        assert!(!is_signed_in(&mut pat.pages).await?);
        wait_for_logged_end(&ada, "*sign-in*").await?;
    }
    Ok(())
}
