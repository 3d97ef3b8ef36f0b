use anyhow::Result;
use evals::world::{World, assert_fits};
use serde_json::json;

use super::{MARKUP, assert_shows};

#[tokio::test]
async fn a_client_sees_its_agency_on_every_page_even_when_suspended() -> Result<()> {
    let world = World::guided().await?;
    let agency = world.agency("Northwind", &[]).await?;
    let client = agency.create_account("Bright Dental", &[]).await?;
    let mut pages = world.user(&client, "subaccount_admin", "Cleo").await?.pages;
    let mut paths =
        ["chat", "audit", "settings", "switch", "brand", "nowhere"].map(|p| format!("/a/{client}/{p}")).to_vec();
    paths.push(format!("/a/{}/chat", agency.account_id));
    for path in &paths {
        assert_shows(&pages.get(path).await?, &["· Northwind</title>"], &["Feedback OS"]);
    }

    agency.call("setBrand", json!({ "name": "Polar", "conciergeName": MARKUP, "colour": "FC0" })).await?;
    assert_shows(&pages.get(&paths[0]).await?, &["onerror"], &[MARKUP]);
    for status in ["active", "suspended"] {
        agency.call("setAccountStatus", json!({ "accountId": client, "status": status })).await?;
        for path in &paths {
            assert_shows(&pages.get(path).await?, &["· Polar</title>", "/brand/colours/ffcc00.css"], &["Feedback OS"]);
        }
    }
    assert_shows(&world.admin_pages().await?.get("/").await?, &["· Feedback OS</title>"], &["Polar"]);
    Ok(())
}

#[tokio::test]
async fn text_on_the_colour_is_black_or_white_as_contrast_needs() -> Result<()> {
    let world = World::guided().await?;
    // White reaches 4.5 to 1 on #757575 and misses it on #777777.
    let cases = [("757575", "ffffff"), ("777777", "000000"), ("ff0000", "000000"), ("0000ff", "ffffff")];
    for (colour, text) in cases {
        let sheet = world.pages()?.get(&format!("/brand/colours/{colour}.css")).await?;
        assert_eq!(sheet.html, format!(":root {{ --brand: #{colour}; --on-brand: #{text}; }}\n"));
    }
    assert_eq!(world.pages()?.get("/brand/colours/red;x.css").await?.status, 404);
    Ok(())
}

#[tokio::test]
async fn a_field_left_out_is_kept_and_an_empty_one_is_cleared() -> Result<()> {
    let world = World::guided().await?;
    let agency = world.agency("Northwind", &[]).await?;
    agency.call("setBrand", json!({ "name": "Polar" })).await?;
    assert_eq!(agency.call("setBrand", json!({ "colour": "Navy" })).await?["colour"], "#1e3a8a");
    assert_fits(&agency.call("setBrand", json!({ "colour": "#123456" })).await?, json!({ "name": "Polar" }));
    assert_eq!(world.platform.send("setBrand", json!({ "name": "Polar" })).await?.status, 403);

    let mut pages = world.user(&agency.account_id, "agency_admin", "Ada").await?.pages;
    let page = pages.get(&format!("/a/{}/brand", agency.account_id)).await?;
    assert_shows(&page, &["value=\"#123456\""], &[]);
    let refused = pages.submit(&page, "Save brand", &[("name", "Arctic"), ("colour", "red}")]).await?;
    assert_shows(&refused, &["value=\"Arctic\"", "Enter a colour", "· Polar</title>"], &[]);
    pages.submit(&page, "Save brand", &[("name", ""), ("colour", "#123456")]).await?;
    assert_fits(&agency.call("getBrand", json!({})).await?, json!({ "name": null, "colour": "#123456" }));
    Ok(())
}

#[tokio::test]
async fn a_logo_is_known_by_its_bytes() -> Result<()> {
    let world = World::guided().await?;
    let agency = world.agency("Northwind", &[]).await?;
    let mut pages = world.user(&agency.account_id, "agency_admin", "Ada").await?.pages;
    let mut page = pages.get(&format!("/a/{}/brand", agency.account_id)).await?;
    let png = |kib: usize| b"\x89PNG\r\n\x1a\n".iter().copied().cycle().take(kib << 10).collect::<Vec<_>>();

    let svg = b"<svg xmlns='http://www.w3.org/2000/svg'/>".to_vec();
    for (file, reason) in
        [(svg, "Choose a PNG"), (vec![], "Choose a PNG"), (png(513), "too large"), (png(2000), "too large")]
    {
        let refused = pages.upload(&page, "Upload logo", "logo", &file).await?;
        assert_eq!(refused.status, 422);
        assert_shows(&refused, &[reason], &["/brand/logos/"]);
    }
    let mut other = world.user(&agency.account_id, "agency_admin", "Bob").await?.pages;
    assert_eq!(other.upload(&page, "Upload logo", "logo", &png(1)).await?.status, 403, "another browser's form");

    let mut url = String::new();
    for (file, kind) in [(png(512), "png"), (b"\xff\xd8\xff\xe0".into(), "jpeg"), (b"RIFF1234WEBPVP8 ".into(), "webp")]
    {
        page = pages.upload(&page, "Upload logo", "logo", &file).await?;
        url = format!("/brand/logos/{}", agency.call("getBrand", json!({})).await?["logoId"].as_str().unwrap());
        assert_shows(&page, &[&url], &[]);
        let served = reqwest::Client::builder().no_proxy().build()?.get(format!("{}{url}", world.url())).send().await?;
        assert_eq!(served.headers()["content-type"], format!("image/{kind}"));
        assert_eq!(served.bytes().await?, file);
    }
    assert_shows(&pages.submit(&page, "Remove logo", &[]).await?, &[], &["/brand/logos/"]);
    assert_eq!(pages.get(&url).await?.status, 404);
    Ok(())
}
