//! Runs one step and judges its reply.

use fos_language::english;
use serde_json::Value as Json;

use super::{Call, request::Reply};
use crate::{
    Cause, Fate, Fault,
    manifest::{ErrorRule, Http, Step},
    outcome::Failure,
    template::{Scope, Template},
};

/// Of the items of a step's `first_of`.
const MOST_TRIED: usize = 20;

pub(super) enum Verdict {
    /// The reply was good, and is now in scope under the step's id.
    Passed,
    /// Its `when` did not hold, or its reply was one to pass over.
    Skipped,
    /// One of the step's own rules matched.
    Refused(Failure),
    Failed(Failure),
}

impl Call<'_> {
    pub(super) async fn step(&mut self, step: &Step) -> Verdict {
        let wanted = step.when.as_ref().is_none_or(|when| when.holds(&self.scope));
        let Some(http) = self.manifest.http.as_ref().filter(|_| wanted) else { return Verdict::Skipped };
        if let Some(list) = step.each_of.as_ref().map(|list| list.value(&self.scope)) {
            return self.gather(http, step, &list).await;
        }
        let Some(list) = step.first_of.as_ref().map(|list| list.value(&self.scope)) else {
            return self.try_step(http, step).await.0;
        };
        for item in list.as_array().into_iter().flatten().take(MOST_TRIED) {
            self.scope.set("item", item);
            match self.try_step(http, step).await.0 {
                Verdict::Skipped => {}
                // The next item would fare no better while the provider is down or busy.
                Verdict::Failed(failure) if !matches!(failure.fault.cause, Cause::Unreachable | Cause::RateLimited) => {
                }
                verdict => return verdict,
            }
        }
        Verdict::Skipped
    }

    async fn gather(&mut self, http: &Http, step: &Step, list: &Json) -> Verdict {
        let mut all = Vec::new();
        for item in list.as_array().into_iter().flatten().take(MOST_TRIED) {
            self.scope.set("item", item);
            let kept = match self.try_step(http, step).await {
                (Verdict::Passed | Verdict::Skipped, kept) => kept,
                (failure, _) => return failure,
            };
            for mut found in kept.as_array().into_iter().flatten().filter_map(Json::as_object).cloned() {
                found.insert("of".to_owned(), item.clone());
                all.push(found);
            }
        }
        self.scope.set(&step.id, all);
        Verdict::Passed
    }

    /// With what was kept of a good reply.
    async fn try_step(&mut self, http: &Http, step: &Step) -> (Verdict, Json) {
        let reply = match self.send(http, step).await {
            Ok(reply) => reply,
            Err(failure) => return (Verdict::Failed(failure), Json::Null),
        };
        tracing::debug!(module = self.manifest.slug, step = step.id, status = reply.status, "provider replied");

        let scope = self.scope_of(&reply);
        let accepted = step.accept.as_ref().is_some_and(|rule| rule.holds(&scope));
        let verdict = if let Some(failure) = self.first_match(&step.errors, &scope) {
            Verdict::Refused(failure)
        } else if accepted || (200..300).contains(&reply.status) && step.expect.holds(&scope) {
            // A good reply with no body must still count as there.
            let kept = step.keep.as_ref().map(|keep| keep.value(&scope)).or(reply.json);
            let kept = kept.filter(|kept| !kept.is_null()).unwrap_or(true.into());
            self.scope.set(&step.id, &kept);
            return (Verdict::Passed, kept);
        } else if step.pass_over.as_ref().is_some_and(|rule| rule.holds(&scope)) {
            Verdict::Skipped
        } else {
            let known = self.first_match(&self.manifest.errors, &scope);
            Verdict::Failed(known.unwrap_or_else(|| self.by_status(&reply, &scope).into()))
        };
        (verdict, Json::Null)
    }

    /// What the rules that judge a reply can read.
    pub(super) fn scope_of(&self, reply: &Reply) -> Scope {
        let mut scope = self.scope.with("status", reply.status);
        scope.set("header", &reply.headers);
        match &reply.json {
            Some(json) => scope.set("reply", json),
            None => scope.set("text", &reply.text),
        }
        scope
    }

    /// Renders a sentence for people, with whatever it inserts made safe.
    pub(super) fn say(&self, template: &Template, scope: &Scope) -> String {
        let text = template.render_with(scope, |value| {
            let space = if value.starts_with(' ') { " " } else { "" };
            format!("{space}{}", self.redactor.quote(&value))
        });
        text.trim().to_owned()
    }

    pub(super) fn first_match(&self, rules: &[ErrorRule], scope: &Scope) -> Option<Failure> {
        let rule = rules.iter().find(|rule| rule.when.holds(scope))?;
        let fate = if rule.opted_out { Fate::OptedOut } else { Fate::Untold };
        let fault = Fault { field: rule.field.clone(), fate, ..Fault::new(rule.cause, self.say(&rule.message, scope)) };
        Some(Failure { fault, request_only: rule.request_only })
    }

    /// What a status usually means, for replies that no rule explains.
    pub(super) fn by_status(&self, reply: &Reply, scope: &Scope) -> Fault {
        let (name, status) = (&self.manifest.name, reply.status);
        let (cause, message) = match status {
            401 => (Cause::BadCredential, english!("did-not-accept-these-details", name)),
            402 => (Cause::Billing, english!("wants-a-payment-first-check", name)),
            // A web page comes from a filter on the way, and says nothing about the credential.
            403 if !reply.is_html => (Cause::MissingPermission, english!("does-not-allow-this-give", name)),
            429 => (Cause::RateLimited, english!("is-getting-too-many-requests", name)),
            408 | 500.. => (Cause::Unreachable, english!("is-having-trouble-http-try", name, status)),
            300..=399 => (Cause::UnexpectedReply, english!("answered-with-a-redirect-which", name)),
            _ => {
                let error_text = self.manifest.http.as_ref().and_then(|http| http.error_text.as_ref());
                let words = error_text.map(|text| self.redactor.quote(&text.text(scope)));
                let message = match words.filter(|words| !words.is_empty()) {
                    Some(words) => {
                        english!("refused-the-request-http-saying", name, status, words)
                    }
                    None => english!("s-reply-was-not-the-expected", name, status),
                };
                (Cause::UnexpectedReply, message)
            }
        };
        let mut secrets = self.manifest.fields.iter().filter(|field| field.secret);
        let only_secret = secrets.next().filter(|_| secrets.next().is_none() && matches!(status, 401 | 403));
        let field = only_secret.filter(|_| !cause.is_transient()).map(|field| field.name.clone());
        let fate = if matches!(status, 400..=407 | 409..=499) { Fate::Refused } else { Fate::Untold };
        Fault { cause, message, field, fate }
    }
}
