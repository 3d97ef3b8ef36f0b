//! What a mail becomes in the inbox. `dovecot.rs` has the protocols.

use anyhow::Result;
use evals::world::{assert_fits, eventually};
use serde_json::{Value, json};

use super::Desk;

const PROVED: &str = "Authentication-Results: mx.acme.example; dkim=pass header.d=example.com\n";

async fn with_mailbox() -> Result<Desk> {
    let desk = Desk::new().await?;
    desk.client.install(&desk.world, "mailbox").await?;
    desk.configure("mailbox", json!({ "senderChecker": "mx.acme.example" })).await.map(|()| desk)
}

/// Delivers a mail, and waits until it has been read.
async fn receive(desk: &Desk, mail: &str) -> Result<()> {
    let read = async || desk.world.db.count("SELECT COUNT(*) FROM seen_mails", &[]).await;
    let before = read().await?;
    desk.world.providers.deliver_mail(mail);
    eventually("the mail", async || Ok((read().await? > before).then_some(()))).await
}

async fn last_message(desk: &Desk) -> Result<Value> {
    Ok(desk.latest().await?.as_array_mut().unwrap().pop().unwrap())
}

#[tokio::test]
async fn html_is_shown_with_nothing_that_runs_or_loads() -> Result<()> {
    let desk = with_mailbox().await?;
    let html = "<style>p{background:url(https://evil.example/a)}</style><p onclick=x() style='color:red;background:url(//evil.example/b)'>Caf=E9 \
                <b>offer</b></p><img src=https://evil.example/c alt=Logo><script>x()</script><a href=javascript:x()>Go</a><form action=//evil.example>";
    let headers = "Content-Type: text/html; charset=iso-8859-1\nContent-Transfer-Encoding: quoted-printable";
    let html = html.replace('=', "=3D").replace("=3DE9", "=E9");
    receive(&desk, &format!("From: =?utf-8?q?Zo=C3=AB?= <zoe@example.com>\nSubject: Hi\n{headers}\n\n{html}")).await?;
    let message = last_message(&desk).await?;
    assert_fits(&message, json!({ "text": "*Café offer*", "mail": { "hasHtml": true, "isUnproved": true } }));
    assert_eq!(desk.threads().await?[0]["contactName"], "Zoë");

    let mut sam = desk.world.user(&desk.client.account_id, "subaccount_member", "Sam").await?;
    let page =
        sam.pages.get(&format!("/a/{}/mails/{}", desk.client.account_id, message["id"].as_str().unwrap())).await?;
    assert!(
        page.html.contains("<b>offer</b>") && !page.html.contains("evil") && !page.html.contains("x()"),
        "{}",
        page.html
    );
    let policy = page.headers["content-security-policy"].to_str()?;
    assert!(
        policy.contains("default-src 'none'") && policy.contains("sandbox") && !policy.contains("allow-scripts"),
        "{policy}"
    );
    let (input, rival) = (json!({ "messageId": message["id"] }), desk.agency.client("Rival", &[]).await?);
    assert_eq!(rival.send("getMailHtml", input).await?.status, 404);
    Ok(())
}

#[tokio::test]
async fn quoted_text_is_folded_unless_answers_stand_within_it() -> Result<()> {
    let desk = with_mailbox().await?;
    for (number, (body, own)) in [
        ("Yes.\n\nOn Mon, 3 May 2027 at 10:00, Sam <\nsam@acme.example> wrote:\n> Friday?", "Yes."),
        ("Oui.\n\nLe 3 mai 2027, Sam a écrit :\n> Friday?", "Oui."),
        ("Fine.\n\n________________________________\nFrom: Sam\nSent: Monday\n\nFriday?", "Fine."),
        ("See below.\n> Friday?\nNo.\n> Monday?\nYes.", "See below.\n> Friday?\nNo.\n> Monday?\nYes."),
    ]
    .into_iter()
    .enumerate()
    {
        receive(
            &desk,
            &format!("From: ana@example.com\nSubject: {number}\nIn-Reply-To: <1@acme.example>\nContent-Type: text/plain; charset=utf-8\n\n{body}"),
        )
        .await?;
        let message = last_message(&desk).await?;
        assert_eq!(message["text"], own);
        assert_eq!(message["mail"]["quoted"].as_str().is_some_and(|quoted| quoted.contains("Friday?")), own != body);
    }
    Ok(())
}

#[tokio::test]
async fn a_forged_sender_changes_nothing_and_cannot_end_an_opt_out() -> Result<()> {
    let desk = with_mailbox().await?;
    let ana = desk.client.call("saveContact", json!({ "name": "Ana", "email": "ana@example.com" })).await?;
    receive(&desk, &format!("{PROVED}From: ana@example.com\nSubject: Hi\n\nSTOP")).await?;
    assert_eq!(last_message(&desk).await?["kind"], "event");
    let forged = format!(
        "Authentication-Results: mx.acme.example; dkim=fail\n{PROVED}From: Mallory <ana@example.com>\nSubject: Again\n\nSTART"
    );
    receive(&desk, &forged).await?;
    assert_fits(&last_message(&desk).await?, json!({ "text": "START", "mail": { "isUnproved": true } }));
    let thread = &desk.threads().await?[0];
    assert_fits(thread, json!({ "contactId": ana["id"], "contactName": "Ana" }));
    assert_eq!(desk.client.call("describeReplying", json!({ "threadId": thread["id"] })).await?["canSend"], false);
    Ok(())
}

#[tokio::test]
async fn the_products_own_links_stay_out_of_the_inbox_and_rubbish_stops_nothing() -> Result<()> {
    let desk = with_mailbox().await?;
    receive(&desk, &format!("From: app@example.com\nSubject: Reset\n\nOpen {}/reset/secret", desk.world.url())).await?;
    assert!(desk.threads().await?.is_empty());
    for rubbish in
        ["", "\0\0\n\n\0", "From: <>\nDate: 31 Feb 99999\nContent-Type: multipart/mixed; boundary=b\n\n--b\n"]
    {
        receive(&desk, rubbish).await?;
    }
    receive(&desk, "From: ana@example.com\nSubject: After\n\nStill here").await?;
    assert_eq!(last_message(&desk).await?["text"], "Still here");
    Ok(())
}

#[tokio::test]
async fn a_customers_own_words_are_shown_whole_and_apart() -> Result<()> {
    let desk = with_mailbox().await?;
    let first = "Hello\n\nFrom: 3 March\nTo: 10 March\nDate: any\nI am away then.";
    receive(&desk, &format!("From: ana@example.com\nSubject: Away\n\n{first}")).await?;
    assert_eq!(last_message(&desk).await?["text"], first);

    let html = "Hello<div>07700 900111</div><div>2 children</div><table><tr><td>Crown<td>2<td>650</table><a href=https://example.com/form>form</a>";
    let deep = format!("{}Deep", "<blockquote><b>".repeat(3_000));
    for (number, (html, parts)) in
        [(html, &["900111\n", "Crown\n", "2\n650", "https://example.com/form"][..]), (&deep, &["Deep"])]
            .into_iter()
            .enumerate()
    {
        receive(&desk, &format!("From: ana@example.com\nSubject: {number}\nContent-Type: text/html\n\n{html}")).await?;
        let text = last_message(&desk).await?["text"].as_str().unwrap().replace("\n\n", "\n");
        assert!(parts.iter().all(|part| text.contains(part)), "{text}");
    }
    Ok(())
}

#[tokio::test]
async fn a_reply_goes_to_whoever_wrote_also_through_the_businesss_own_group() -> Result<()> {
    let desk = with_mailbox().await?;
    let group = "List-Id: <info.acme.example>\nPrecedence: list\nFrom: info@acme.example\nReply-To: ana@example.com";
    receive(&desk, &format!("{group}\nSubject: Pain\n\nPlease call")).await?;
    let thread = &desk.threads().await?[0];
    assert_fits(thread, json!({ "address": "ana@example.com", "status": "open", "unreadCount": 1 }));
    desk.reply(thread, "At once").await?;
    let id = last_message(&desk).await?["providerId"].take();
    receive(
        &desk,
        &format!("From: husband@example.com\nSubject: Re: Pain\nIn-Reply-To: {}\n\nThanks", id.as_str().unwrap()),
    )
    .await?;
    desk.reply(&desk.threads().await?[0], "You are welcome").await?;
    assert_eq!(desk.world.providers.deliveries("mailbox")[1]["to"], "husband@example.com");
    Ok(())
}

#[tokio::test]
async fn after_many_crashes_a_database_fault_stops_the_mail_only_for_a_moment() -> Result<()> {
    let mut desk = with_mailbox().await?;
    desk.world.stop_server().await;
    let crashed = "UPDATE jobs SET attempt = 40, leased_by = NULL, run_at = 0 WHERE kind = 'read_mailbox'";
    for statement in [crashed, "ALTER TABLE mail_cursors RENAME TO away"] {
        desk.world.db.rows(statement, &[]).await?;
    }
    desk.world.restart_server().await?;
    let failed = "SELECT COUNT(*) FROM jobs WHERE kind = 'read_mailbox' AND leased_by IS NULL AND run_at > 0";
    eventually("the failure", async || Ok((desk.world.db.count(failed, &[]).await? > 0).then_some(()))).await?;
    desk.world.db.rows("ALTER TABLE away RENAME TO mail_cursors", &[]).await?;
    receive(&desk, "From: ana@example.org\nSubject: Hello\n\nAre you there?").await?;
    assert_eq!(desk.world.db.count("SELECT COUNT(*) FROM messages WHERE text = 'Are you there?'", &[]).await?, 1);
    Ok(())
}
