//! Double clicks and reloads. `access::repeats` sends every form twice; these look at what the person sees.

use anyhow::Result;
use evals::released::totp_code;
use evals::world::{Api, Page, Pages, World, eventually};
use fos_core::HOUR;
use serde_json::json;

use super::sheet::Sheet;
use super::{agency, at, to_copy};

const PASSWORD: &str = "correct horse battery";

/// The same browser, whose other request has not been answered yet.
fn twin(url: &str, browser: &Pages) -> Result<Pages> {
    let mut twin = Pages::new(url)?;
    for (name, value) in browser.cookie_header().split("; ").filter_map(|cookie| cookie.split_once('=')) {
        twin.set_cookie(name, value);
    }
    Ok(twin)
}

/// The pages that two clicks at once and a later reload lead to.
async fn thrice(world: &World, browser: &mut Pages, sheet: &Sheet) -> Result<[Page; 3]> {
    let mut twin = twin(world.url(), browser)?;
    let (one, other) = tokio::try_join!(sheet.send(browser), sheet.send(&mut twin))?;
    Ok([one, other, sheet.send(browser).await?])
}

async fn count(api: &Api, action: &str, list: &str) -> Result<usize> {
    Ok(api.call(action, json!({})).await?[list].as_array().map_or(0, Vec::len))
}

#[tokio::test]
async fn one_form_makes_one_record_and_a_corrected_or_fresh_one_goes_through() -> Result<()> {
    let (world, api, mut ada) = agency(&[]).await?;
    let path = at(&api, "contacts/new/edit");
    let sheet = Sheet::open(&mut ada.pages, &path, "Save contact").await?.with("name", "Ana");
    for refused in thrice(&world, &mut ada.pages, &sheet.clone().with("email", "no address")).await? {
        assert_eq!(refused.status, 422);
    }
    let pages = thrice(&world, &mut ada.pages, &sheet).await?;
    assert!(pages.iter().all(|page| page.url == pages[0].url && page.html.contains("The contact is saved.")));
    assert_eq!(count(&api, "listContacts", "contacts").await?, 1);

    Sheet::open(&mut ada.pages, &path, "Save contact").await?.with("name", "Ana").send(&mut ada.pages).await?;
    sheet.with("name", "Bea").send(&mut ada.pages).await?;
    assert_eq!(count(&api, "listContacts", "contacts").await?, 3);

    let sheet = Sheet::open(&mut ada.pages, &at(&api, "accounts/new"), "Create").await?.with("name", "Dental");
    assert!(thrice(&world, &mut ada.pages, &sheet).await?.iter().all(|page| page.html.contains("Dental is ready")));
    assert_eq!(count(&api, "listAccounts", "accounts").await?, 2);
    Ok(())
}

#[tokio::test]
async fn a_token_is_shown_again_for_an_hour_and_only_to_its_makers_sign_in() -> Result<()> {
    let (mut world, api, mut ada) = agency(&[]).await?;
    let before = count(&api, "listApiTokens", "tokens").await?;
    let sheet = Sheet::open(&mut ada.pages, &at(&api, "people"), "Make token").await?.with("name", "Zapier");
    let tokens = thrice(&world, &mut ada.pages, &sheet).await?.map(|page| to_copy(&page.html, "API token"));
    assert!(tokens[0].len() == 1 && tokens.iter().all(|token| *token == tokens[0]));
    assert!(world.db.contents().await?.iter().all(|(_, text)| !text.contains(&tokens[0][0])));

    world.restart_server().await?;
    let mut same = twin(world.url(), &ada.pages)?;
    assert_eq!(to_copy(&sheet.send(&mut same).await?.html, "API token"), tokens[0]);
    let mut next_at_the_desk = twin(world.url(), &ada.pages)?;
    next_at_the_desk.set_cookie("fos_session", &world.user(&api.account_id, "agency_member", "Max").await?.api.token);
    assert_eq!(sheet.send(&mut next_at_the_desk).await?.status, 403);

    world.app()?.clock().advance(2 * HOUR);
    let late = sheet.send(&mut same).await?;
    assert!(late.status == 409 && late.html.contains("was sent before"));
    assert_eq!(count(&api.at(world.url()), "listApiTokens", "tokens").await?, before + 1);
    Ok(())
}

#[tokio::test]
async fn two_step_shows_one_key_and_one_set_of_codes_and_signs_in_once() -> Result<()> {
    let (world, _, mut ada) = agency(&[]).await?;
    fos_core::identity::set_password_by_email(world.app()?, &ada.email, PASSWORD).await?;
    let begin = Sheet::open(&mut ada.pages, "/me/totp", "Set up").await?.with("currentPassword", PASSWORD);
    let scans = thrice(&world, &mut ada.pages, &begin).await?;
    let key = to_copy(&scans[0].html, "key");
    assert!(scans.iter().all(|scan| to_copy(&scan.html, "key") == key));
    let confirm = Sheet::on(&scans[1], "Turn on")?.with("code", &totp_code(&key[0], world.app()?.now())?);
    let codes = thrice(&world, &mut ada.pages, &confirm).await?.map(|page| to_copy(&page.html, "the recovery codes"));
    assert!(!codes[0].is_empty() && codes.iter().all(|shown| *shown == codes[0]));

    let mut browser = world.pages()?;
    let sign_in = Sheet::open(&mut browser, "/sign-in", "Sign in").await?.with("email", &ada.email);
    let asked = sign_in.with("password", PASSWORD).send(&mut browser).await?;
    let second_step = Sheet::on(&asked, "Continue")?.with("code", codes[0][0].lines().next().unwrap());
    assert!(thrice(&world, &mut browser, &second_step).await?.iter().all(|page| page.url.path().starts_with("/a/")));
    assert_eq!(second_step.send(&mut world.pages()?).await?.status, 403, "another browser is not signed in by it");
    Ok(())
}

#[tokio::test]
async fn a_form_whose_request_is_dropped_is_finished_for_the_next_click() -> Result<()> {
    let (world, api, mut ada) = agency(&[]).await?;
    fos_core::identity::set_password_by_email(world.app()?, &ada.email, PASSWORD).await?;
    let sheet = Sheet::open(&mut ada.pages, "/me/totp", "Set up").await?.with("currentPassword", PASSWORD);
    let begun = eventually("the form to arrive", async || {
        Ok((world.db.count("SELECT COUNT(*) FROM idempotency_keys", &[]).await? > 0).then_some(()))
    });
    tokio::select! {
        begun = begun => begun?,
        answered = sheet.send(&mut ada.pages) => drop(answered?),
    }
    assert_eq!(to_copy(&sheet.send(&mut ada.pages).await?.html, "key").len(), 1);
    let log = api.call("listAudit", json!({ "action": "beginTotp" })).await?;
    assert_eq!(log["entries"].as_array().map(Vec::len), Some(1));
    Ok(())
}

#[tokio::test]
#[ignore = "needs PostgreSQL: set FEEDBACK_OS_TEST_POSTGRES"]
async fn copies_that_reach_two_nodes_give_one_result() -> Result<()> {
    let world = World::start_on(evals::world::Storage::postgres()?, None, |_, _| {}).await?;
    let (node, mut browser) = (world.second_node().await?, world.admin_pages().await?);
    let sheet = Sheet::open(&mut browser, &at(&world.platform, "people"), "Make token").await?.with("name", "Zapier");
    let elsewhere = world.platform.http().post(node.url() + &sheet.target).header("cookie", browser.cookie_header());
    let elsewhere = async { anyhow::Ok(elsewhere.form(&sheet.values).send().await?.text().await?) };
    let (here, there) = tokio::try_join!(sheet.send(&mut browser), elsewhere)?;
    assert!(to_copy(&there, "API token").len() == 1 && here.html == there);
    node.stop().await;
    Ok(())
}
