//! A set-up's first step, which asks about the business, and its last, a rehearsal with the assistant.

use fos_catalog::Category;
use fos_core::account::Tier;
use fos_core::action::form;
use fos_core::{Result, say};
use fos_setup::business::GetBusinessProfile;
use fos_setup::state::Status;
use serde_json::{Map, Value, json};

use super::{Phase, Turn};
use crate::protocol::{Choice, Event, Message, Named, Speaker, ToolOutcome};
use crate::state::{Answer, OpenCard};
use crate::{business_cards as cards, words};

pub(super) const READ: &str = "readWebsite";
const CONFIRM: &str = "confirmBusiness";
const REHEARSE: &str = "rehearse";
const SWITCH: &str = "setAutoReply";

impl Turn<'_> {
    /// An agency's own AI module is there to be deployed, unless it has a front desk of its own.
    fn serves_customers(&self, wanted: impl Fn(Status) -> bool) -> bool {
        let is_client = self.here().account().tier == Tier::Subaccount;
        let may_act = self.scope.role().is_admin() && !self.scope.is_kept_from(CONFIRM);
        let mut held = self.checklist.modules.iter().filter(|module| wanted(module.status));
        let has_page = |slug: &str| self.app.catalog().get(slug).is_some_and(|it| it.is_keyless());
        may_act && held.any(|module| has_page(&module.slug) || is_client && module.category == Category::Ai)
    }

    /// True if it opened the card. A business whose hours are known is not asked.
    pub(super) async fn ask_about_business(&mut self) -> Result<bool> {
        if !self.serves_customers(Status::counts) {
            return Ok(false);
        }
        let Ok(profile) = self.perform::<GetBusinessProfile>(json!({}), "profile").await? else { return Ok(false) };
        let is_due = !profile.values.contains_key("hours");
        if is_due {
            self.open(cards::website(self.app, READ, None)?);
        }
        Ok(is_due)
    }

    pub(super) async fn answer_website(&mut self, open: OpenCard, answer: Answer) -> Result<Phase> {
        match answer {
            Answer::Values(values) => match self.read_website(open.answered(values.clone()).get("url")).await? {
                Ok(()) => Ok(Phase::End),
                Err(refusal) => Ok(self.ask_again(open, &values, &refusal)),
            },
            Answer::Chose(Choice::Manual) => self.read_website(None).await?.map(|()| Phase::End),
            _ => Ok(Phase::GO_ON),
        }
    }

    /// What was found goes onto a card, and never to the model.
    async fn read_website(&mut self, url: Option<&Value>) -> Result<Result<()>> {
        Ok(match self.dispatch(READ, &json!({ "url": url }), self.as_person(), "reading").await? {
            Ok(reading) => {
                self.open(cards::business(self.app, CONFIRM, &reading)?);
                Ok(())
            }
            Err(refusal) => Err(refusal),
        })
    }

    pub(super) async fn answer_business(
        &mut self,
        open: OpenCard,
        reading: Option<String>,
        answer: Answer,
    ) -> Result<Phase> {
        let Answer::Values(values) = answer else { return Ok(Phase::GO_ON) };
        let sent = open.answered(values);
        let mut input = form::input_from(&open.card.fields, &sent);
        input.insert("readingId".to_owned(), json!(reading));
        let saved = match self.dispatch(CONFIRM, &Value::Object(input.clone()), self.as_person(), "business").await? {
            Ok(saved) => saved,
            Err(refusal) => return Ok(self.ask_again(open, &sent, &refusal)),
        };
        let confirmed: Map<_, _> =
            input.keys().filter_map(|name| Some((name.clone(), saved["values"].get(name)?.clone()))).collect();
        self.remember(format!("The person confirmed the business's details: {}", json!(confirmed)));
        self.emit(Event::tool(CONFIRM, ToolOutcome::Ok, Some(say!("your-businesss-details-are-saved").to_owned())));
        self.reread_checklist().await.map(|()| Phase::GO_ON)
    }

    /// After the finish, where there is an assistant that is still off.
    pub(super) async fn offer_rehearsal(&mut self) -> Result<()> {
        if self.card.is_some() || !self.serves_customers(|status| status == Status::Connected) {
            return Ok(());
        }
        let state = self.dispatch("getAutoReply", &json!({}), self.as_person(), "assistant").await?;
        if state.is_ok_and(|state| state["module"].is_string() && state["enabled"] == false) {
            self.open(cards::rehearsal(self.app, REHEARSE, json!([]))?);
        }
        Ok(())
    }

    pub(super) async fn answer_rehearsal(&mut self, open: OpenCard, lines: Value, answer: Answer) -> Result<Phase> {
        match answer {
            Answer::Values(values) => {
                let input = json!({ "message": values.get("message").unwrap_or(&json!("")), "earlier": lines });
                match self.dispatch(REHEARSE, &input, self.as_person(), "rehearse").await? {
                    Ok(played) => self.show_rehearsed(&input["message"], &played)?,
                    Err(refusal) => return Ok(self.ask_again(open, &values, &refusal)),
                }
            }
            Answer::Chose(Choice::Approve) => {
                if let Err(refusal) =
                    self.dispatch(SWITCH, &json!({ "enabled": true }), self.as_person(), "switch").await?
                {
                    return Ok(self.ask_again(open, &Map::new(), &refusal));
                }
                self.remember("The person switched the assistant on.".to_owned());
                let message = Message::new(Speaker::Assistant, say!("your-assistant-is-on-and-answers"));
                self.emit(Event::Message(
                    message.linking(say!("choose-when-it-answers-and-what"), self.path("assistant")),
                ));
            }
            _ => {
                let message = Message::new(Speaker::Assistant, say!("your-assistant-stays-off-you"));
                self.emit(Event::Message(message.linking(say!("open-the-assistants-page"), self.path("assistant"))));
            }
        }
        Ok(Phase::End)
    }

    fn show_rehearsed(&mut self, asked: &Value, played: &Value) -> Result<()> {
        let texts =
            |name: &str| played[name].as_array().into_iter().flatten().filter_map(Value::as_str).map(words::plain);
        let mut parts = vec![say!("you-as-a-customer", asked = words::plain(asked.as_str().unwrap_or_default()))];
        parts.extend(texts("replies").map(|reply| say!("your-assistant-reply", reply)));
        parts.extend(texts("remarks").map(|remark| format!("*{remark}*")));
        // It may repeat a web page, so no model context takes it in.
        let message = Event::Message(Message::new(Speaker::Assistant, parts.join("\n\n")));
        self.emit_for(message, Named::from(self.here().account()), true);
        self.open(cards::rehearsal(self.app, REHEARSE, played["lines"].clone())?);
        Ok(())
    }
}
