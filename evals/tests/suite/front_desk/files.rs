//! Files out, on each channel.

use anyhow::Result;
use evals::providers::media;
use evals::world::{Api, Visitor, assert_fits};
use fos_core::HOUR;
use reqwest::Method;
use serde_json::{Value, json};

use super::Desk;

const PDF: &[u8] = b"%PDF-1.4\n%%EOF\n";

pub(super) async fn upload(api: &Api, name: &str, content: &[u8]) -> Result<Value> {
    let request =
        api.http().post(format!("{}/api/v1/uploads", api.url())).query(&[("name", name)]).body(content.to_vec());
    let mut answer = Visitor::answer(request.bearer_auth(&api.token).header("x-account-id", &api.account_id)).await?;
    anyhow::ensure!(answer.status == 200, "{answer:?}");
    Ok(answer.body["id"].take())
}

async fn thread_on(desk: &Desk, slug: &str) -> Result<Value> {
    let line = desk.client.line(&desk.world, slug).await?;
    line.write(&desk.client, if slug == "twilio" { "+15550100123" } else { "15550100123" }, "Ana", "Hello").await
}

#[tokio::test]
async fn each_channel_takes_a_text_and_its_files_in_order() -> Result<()> {
    let (desk, picture) = (Desk::new().await?, media("picture").unwrap());
    for slug in ["whatsapp", "messenger", "telegram"] {
        let thread = thread_on(&desk, slug).await?;
        let files =
            [upload(&desk.client, "long.png", &picture).await?, upload(&desk.client, "Zoë's quote.pdf", PDF).await?];
        desk.client.call("sendReply", json!({ "threadId": thread["id"], "text": "Here", "files": files })).await?;
        desk.settle().await?;
        let [text, first, second] = &desk.world.providers.deliveries(slug)[..] else {
            panic!("{}", desk.messages(&thread).await?)
        };
        assert!(text.to_string().contains("Here"), "{text}");
        assert_fits(first, json!({ "files": [{ "type": "image/png", "size": picture.len() }] }));
        assert_fits(
            second,
            json!({ "files": [{ "name": "Zoë's quote.pdf", "type": "application/pdf", "size": PDF.len() }] }),
        );
    }
    Ok(())
}

#[tokio::test]
async fn twilio_is_given_an_address_at_which_the_picture_is() -> Result<()> {
    let (desk, picture) = (Desk::new().await?, media("picture").unwrap());
    let input = json!({ "threadId": thread_on(&desk, "twilio").await?["id"], "files": [upload(&desk.client, "a.png", &picture).await?] });
    desk.client.call("sendReply", input).await?;
    desk.settle().await?;
    let url = desk.world.providers.deliveries("twilio")[0]["mediaUrl"].as_str().unwrap().replace(desk.world.url(), "");
    assert_eq!(desk.client.passer_by().request(Method::GET, &url).send().await?.bytes().await?, picture);
    Ok(())
}

#[tokio::test]
async fn each_email_module_writes_first_with_a_subject_and_a_file() -> Result<()> {
    let desk = Desk::new().await?;
    let ana = desk.client.call("saveContact", json!({ "name": "Ana", "email": "ana@example.com" })).await?;
    for slug in ["resend", "postmark", "sendgrid", "mailgun"] {
        desk.client.install(&desk.world, slug).await?;
        let ways = desk.client.call("listWaysToWrite", json!({ "contactId": ana["id"] })).await?;
        assert_fits(&ways, json!({ "ways": [{ "channel": slug, "hasSubject": true, "filesNote": "*MB*" }] }));
        let files = [upload(&desk.client, "quote.pdf", PDF).await?];
        let input =
            json!({ "contactId": ana["id"], "channel": slug, "subject": "Your quote", "text": "Here", "files": files });
        desk.client.call("startThread", input).await?;
        desk.settle().await?;
        let file = json!({ "name": "quote.pdf", "type": "application/pdf", "size": PDF.len() });
        let mail = json!({ "to": "ana@example.com", "subject": "Your quote", "body": "Here", "files": [file] });
        assert_fits(&json!(desk.world.providers.deliveries(slug)), json!([mail]));
    }
    Ok(())
}

#[tokio::test]
async fn a_file_that_cannot_go_is_refused_before_anything_is_sent() -> Result<()> {
    let desk = Desk::new().await?;
    let thread = thread_on(&desk, "whatsapp").await?;
    let replying = desk.client.call("describeReplying", json!({ "threadId": thread["id"] })).await?;
    assert_fits(&replying, json!({ "filesNote": "*pictures up to 5 MB*" }));
    let large = [media("picture").unwrap(), vec![0; 5_000_000]].concat();
    let old = upload(&desk.client, "old.pdf", PDF).await?;
    desk.world.app()?.clock().advance(HOUR);
    for (file, words) in [
        (upload(&desk.client, "large.png", &large).await?, "*large.png cannot be sent*"),
        (upload(&desk.client, "logo.png", &media("script").unwrap()).await?, "*logo.png cannot be sent*"),
        (upload(&desk.agency, "theirs.pdf", PDF).await?, "*unknown here*"),
        (old, "*too long ago*"),
    ] {
        let answer =
            desk.client.send("sendReply", json!({ "threadId": thread["id"], "text": "Here", "files": [file] })).await?;
        assert_fits(&answer.body, json!({ "status": 422, "detail": words }));
    }
    assert!(upload(&desk.client, "empty.txt", b"").await.is_err_and(|error| error.to_string().contains("is empty")));
    desk.settle().await?;
    assert!(desk.world.providers.deliveries("whatsapp").is_empty());
    Ok(())
}
