//! How a simulated model uses the assistant's knowledge and tools: a few rules over the customer's last words.

use std::sync::LazyLock;

use regex::Regex;
use serde_json::{Value, json};

static TIME: LazyLock<Regex> = LazyLock::new(|| Regex::new(r"\b(\d?\d):(\d\d)\b").expect("the pattern is valid"));
static NAME: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r"(?:I am|I'm|[Mm]y name is) (\p{Lu}\w+(?: \p{Lu}\w+)?)").expect("the pattern is valid")
});

pub(super) enum Step {
    Say(String),
    Call(&'static str, Value),
}

pub(super) struct Receptionist<'a> {
    pub task: &'a Value,
    pub tools: Vec<&'a str>,
    /// What each tool has answered in this exchange.
    pub results: Vec<(&'a str, &'a str)>,
}

fn items(list: &Value) -> &[Value] {
    list.as_array().map_or(&[], Vec::as_slice)
}

fn words(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}

impl Receptionist<'_> {
    /// `None` where neither a tool nor the knowledge helps.
    pub fn step(&self) -> Option<Step> {
        let asked = self.said().next()?;
        let lower = asked.to_lowercase();
        let has = |any: &[&str]| any.iter().any(|word| lower.contains(word));
        let email = asked.split([' ', ',']).find(|word| word.contains('@')).map(|word| word.trim_end_matches('.'));
        let name = NAME.captures(asked).map(|found| found[1].to_owned());
        let service = self.service();
        if let Some(call) = email.and_then(|email| self.call("noteDetails", json!({ "name": name, "email": email }))) {
            return Some(call);
        }
        if has(&["human", "person", "someone", "refund", "complain"]) {
            return self.call("handOver", json!({ "summary": format!("They wrote: {asked}") }));
        } else if has(&["cancel"]) && asked.ends_with('?') && !asked.contains(' ') {
            return Some(Step::Say("Would you like me to cancel it?".to_owned()));
        } else if has(&["cancel"]) && self.tools.contains(&"cancelAppointment") {
            return self.act("cancelAppointment", json!({ "appointment": 1 }));
        } else if has(&["price", "cost", "how much"])
            && let Some((name, price)) = service.filter(|it| !it.1.is_empty())
        {
            return Some(Step::Say(format!("{name} is {price}. Shall I look for a time?")));
        } else if has(&["pay"])
            && self.tools.contains(&"sendPaymentLink")
            && let Some((name, _)) = service
        {
            return self.act("sendPaymentLink", json!({ "service": name }));
        }
        let wants_time = has(&["book", "appointment", "slot", "availab", "move", "yes"]) || TIME.is_match(asked);
        if (wants_time || email.is_some()) && self.tools.contains(&"listFreeTimes") {
            return self.find_time(service.map(|it| it.0), email.is_some());
        }
        self.look_up(&lower).or_else(|| {
            let is_unknown = asked.ends_with('?')
                && has(&["do you", "is there", "can i"])
                && !has(&["open", "hours", "book", "pay"]);
            let note = self.call("noteQuestion", json!({ "question": asked }));
            is_unknown
                .then(|| note.unwrap_or_else(|| Step::Say("I do not know that. A colleague will answer.".to_owned())))
        })
    }

    /// The customer's messages, the latest first.
    fn said(&self) -> impl Iterator<Item = &str> {
        items(&self.task["messages"]).iter().rev().filter(|it| it["from"] == "customer").map(|it| words(&it["text"]))
    }

    /// The one that they named last, with its price.
    fn service(&self) -> Option<(&str, &str)> {
        let listed = || items(&self.task["business"]["services"]).iter().map(|line| words(line).splitn(3, ", "));
        self.said().map(str::to_lowercase).find_map(|said| {
            let mut all = listed().filter_map(|mut parts| Some((parts.next()?, parts.nth(1).unwrap_or_default())));
            all.find(|(name, _)| said.contains(&name.to_lowercase()))
        })
    }

    fn result(&self, tool: &str) -> Option<&str> {
        self.results.iter().find(|(name, _)| *name == tool).map(|(_, result)| *result)
    }

    /// Each tool is called once.
    fn call(&self, tool: &'static str, input: Value) -> Option<Step> {
        (self.tools.contains(&tool) && self.result(tool).is_none()).then_some(Step::Call(tool, input))
    }

    fn act(&self, tool: &'static str, input: Value) -> Option<Step> {
        let Some(result) = self.result(tool) else { return self.call(tool, input) };
        let reply = match result {
            _ if result.contains(r#""done":true"#) => "is there anything else?",
            _ if result.contains("noteDetails") => "could I have your name and email address?",
            _ => "that did not work, I am sorry. Would another time suit you?",
        };
        Some(Step::Say(reply.to_owned()))
    }

    /// Details are asked for after a time is chosen, so with them the choice is in an earlier message.
    fn find_time(&self, service: Option<&str>, has_details: bool) -> Option<Step> {
        let is_move = self.tools.contains(&"moveAppointment") && self.said().take(2).any(|said| said.contains("move"));
        let search = if is_move { json!({ "appointment": 1 }) } else { json!({ "service": service }) };
        let Some(found) = self.result("listFreeTimes") else { return self.call("listFreeTimes", search) };
        let found: Value = serde_json::from_str(found).unwrap_or_default();
        let days = items(&found["days"]);
        let chosen = self.said().take(1 + usize::from(has_details)).find_map(|said| {
            let (time, said) = (TIME.captures(said)?, said.to_lowercase());
            let named = days
                .iter()
                .find(|day| words(&day["day"]).split(' ').take(1).any(|it| said.contains(&it.to_lowercase())));
            let time = format!("T{:0>2}:{}", &time[1], &time[2]);
            items(&named.or(days.first())?["starts"]).iter().find(|start| words(start).contains(&time))
        });
        match (chosen, days.first()) {
            (Some(start), _) if is_move => self.act("moveAppointment", json!({ "appointment": 1, "start": start })),
            (Some(start), _) if self.tools.contains(&"book") => {
                self.act("book", json!({ "start": start, "service": service }))
            }
            (_, Some(day)) => {
                let times: Vec<_> =
                    items(&day["starts"]).iter().take(3).filter_map(|start| words(start).get(11..16)).collect();
                Some(Step::Say(format!("on {} we have {}. Which suits you?", words(&day["day"]), times.join(", "))))
            }
            _ => Some(Step::Say("I find no free time just now.".to_owned())),
        }
    }

    /// The line of the knowledge that has the most of their longer words.
    fn look_up(&self, asked: &str) -> Option<Step> {
        let wanted: Vec<_> = asked.split(|c: char| !c.is_alphabetic()).filter(|word| word.len() > 5).collect();
        let lines = items(&self.task["business"]["knowledge"]).iter().flat_map(|entry| {
            words(&entry["text"])
                .lines()
                .map(|line| (format!("{} {line}", words(&entry["title"])).to_lowercase(), line))
        });
        let scored =
            lines.map(|(lower, line)| (wanted.iter().filter(|word| lower.contains(**word)).count(), line.len(), line));
        scored.filter(|(score, ..)| *score > 0).max().map(|(.., line)| Step::Say(line.to_owned()))
    }
}
