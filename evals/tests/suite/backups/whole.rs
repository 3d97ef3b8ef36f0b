//! Checks through the product that a database holds all that its record says, and that all of it still works.

use anyhow::{Context, Result};
use evals::providers::{Providers, media, workspace::SlackWorkspace};
use evals::released::{Read, Record, totp_code, without_ports};
use evals::world::{Api, Line, Pages, assert_fits, eventually, fits};
use feedback_os::{Server, Settings};
use fos_core::{MINUTE, signals::Signal};
use serde_json::{Value, json};

struct Opened<'a> {
    record: &'a Record,
    server: Server,
    providers: Providers,
    slack: SlackWorkspace,
}

pub async fn assert_whole(settings: Settings, record: &Record) -> Result<()> {
    let (providers, slack) = (Providers::start().await, SlackWorkspace::start().await?);
    let provider_gateway = Some(slack.in_front_of(providers.gateway()));
    // As when the record was made. Otherwise a channel that has had no message yet does not count as working.
    let server = Server::start(Settings { provider_gateway, local_providers: true, ..settings }).await?;
    let app = server.app();
    app.clock().advance((record.made_at + MINUTE).since(app.now()));
    app.signals().publish(Signal::Jobs);

    let opened = Opened { record, server, providers, slack };
    opened.reads_as_it_did().await?;
    opened.people_sign_in().await?;
    opened.providers_take_the_secrets().await?;
    opened.digests_still_match().await?;
    opened.conversations_go_on().await?;
    opened.server.stop().await;
    Ok(())
}

impl Opened<'_> {
    fn caller(&self, name: &str) -> Result<Api> {
        let (token, account) = &self.record.callers[name];
        Api::new(&self.server.url(), token, account)
    }

    async fn reads_as_it_did(&self) -> Result<()> {
        for Read { caller, action, input, output } in &self.record.reads {
            let now = without_ports(&self.caller(caller)?.call(action, input.clone()).await?);
            assert!(fits(&now, output), "{action} {input} by {caller} gave\n{now}\nand not\n{output}");
        }
        Ok(())
    }

    async fn people_sign_in(&self) -> Result<()> {
        let [email, password, key, recovery_code] = &self.record.sign_in;
        for code in [&totp_code(key, self.server.app().now())?, recovery_code] {
            let mut browser = Pages::new(&self.server.url())?;
            let page = browser.get("/sign-in").await?;
            let asked = browser.submit(&page, "Sign in", &[("email", email), ("password", password)]).await?;
            browser.submit(&asked, "Continue", &[("code", code)]).await?;
            assert_eq!(browser.get("/me").await?.url.path(), "/me", "{code} did not sign in");
        }
        let ada = self.caller("ada")?;
        let photo = ada.http().get(self.server.url() + &self.record.attachment_path);
        let photo = photo.header("cookie", format!("fos_session={}", ada.token)).send().await?;
        assert_eq!(photo.bytes().await?, media("picture").unwrap());
        Ok(())
    }

    /// Each simulation is new, and accepts only its own made-up secret.
    async fn providers_take_the_secrets(&self) -> Result<()> {
        for (caller, slug) in &self.record.modules {
            let calls = || self.providers.calls(slug) + self.slack.calls("auth.test").len();
            let before = calls();
            let state = self.caller(caller)?.call("checkModuleStatus", json!({ "slug": slug })).await?;
            assert!(state["status"] == "connected" && state["cause"].is_null(), "{slug} of {caller}: {state}");
            assert!(calls() > before, "{slug} of {caller} was not asked");
        }
        Ok(())
    }

    async fn digests_still_match(&self) -> Result<()> {
        let Read { caller, action, input, output } = &self.record.repeatable;
        let again = self.caller(caller)?.request(action).header("idempotency-key", action).json(input).send().await?;
        assert_eq!(again.json::<Value>().await?["id"], output["id"]);

        let dental = self.caller("dental")?;
        let refused =
            dental.send("sendReply", json!({ "threadId": self.record.opted_out_thread, "text": "Hi" })).await?;
        assert_fits(&refused.body, json!({ "status": 409, "detail": "*opted out*" }));

        let (path, token) = &self.record.telegram;
        let line = Line::new(self.server.app(), "telegram", &(self.server.url() + path), "", token)?;
        line.write(&dental, "5550002", "Nia", "Are you still there?").await.map(drop)
    }

    async fn conversations_go_on(&self) -> Result<()> {
        let mut chat = self.caller("gym")?.chat().await?;
        let stored = without_ports(&chat.frames.stored().into_iter().cloned().collect());
        assert_fits(&stored, json!(self.record.conversation));
        let turn =
            chat.turn(json!({ "type": "message", "id": "after-opening", "text": "Anything left to do?" })).await?;
        assert!(!turn.like(json!({ "type": "message", "role": "assistant" })).is_empty(), "{turn}");

        self.slack.member(&self.record.slack_member).write("Back from Slack");
        let mut chat = self.caller("ada")?.chat().await?;
        let heard = json!({ "type": "message", "text": "Back from Slack" });
        if chat.frames.like(heard.clone()).is_empty() {
            chat.until(heard).await.context("Slack's message did not reach Ada's conversation")?;
        }
        eventually("Slack's deliveries", async || Ok(self.slack.has_delivered_all().then_some(()))).await
    }
}
