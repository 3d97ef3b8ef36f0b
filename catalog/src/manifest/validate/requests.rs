//! Mistakes in `[http]`, the check, steps and rules.

use std::collections::BTreeMap;

use super::names::{Names, OTHER_NAMES, REPLY_NAMES, distinct_names, plain_name};
use crate::{
    manifest::{
        Auth, Check, ErrorRule, Http, Manifest, Step, TodoRule,
        mistake::{Placed, Verdict, each, ensure},
    },
    template::{Expr, Template},
};

pub(super) fn http(manifest: &Manifest, http: &Http, names: &Names) -> Verdict {
    base_url(manifest, &http.base_url, names).at("base_url")?;
    headers(&http.headers, names).at("headers")?;
    names.cover(auth_names(&http.auth)).at("auth")?;
    names.with(&REPLY_NAMES).cover(http.error_text.iter().flat_map(Expr::names)).at("error_text")
}

fn base_url(manifest: &Manifest, base_url: &Template, names: &Names) -> Verdict {
    names.cover(base_url.names())?;
    for field in manifest.fields.iter().filter(|field| !field.destination && !field.secret) {
        let steers = base_url.names().contains(&format!("field.{}", field.name));
        ensure(!steers, format!("`base_url` reads the field `{}`, which so needs `destination = true`", field.name))?;
    }
    let is_web = url::Url::parse(base_url.prefix()).is_ok_and(|url| matches!(url.scheme(), "http" | "https"));
    ensure(is_web || !base_url.is_literal(), "`base_url` is no http(s) URL")
}

pub(super) fn headers(headers: &BTreeMap<String, Template>, names: &Names) -> Verdict {
    headers.iter().try_for_each(|(name, value)| {
        ensure(http::HeaderName::try_from(name).is_ok(), format!("`{name}` is no header name")).at(name)?;
        names.cover(value.names()).at(name)
    })
}

fn auth_names(auth: &Option<Auth>) -> Vec<String> {
    match auth {
        None => Vec::new(),
        Some(Auth::Bearer(token)) => token.names(),
        Some(Auth::Basic { username, password }) => [username.names(), password.names()].concat(),
    }
}

pub(super) fn check(manifest: &Manifest, check: &Check, names: &mut Names) -> Verdict {
    ensure(check.steps.iter().any(|step| !step.auxiliary), "the check needs a step that is not auxiliary")
        .at("auxiliary")
        .at(0)
        .at("steps")?;
    rules(manifest, &check.refuse, names).at("refuse")?;
    steps(manifest, &check.steps, names).at("steps")?;
    names.cover(check.proof.names()).at("proof")?;
    names.cover(check.expires_at.iter().flat_map(Expr::names)).at("expires_at")?;
    names.cover(check.test_mode.iter().flat_map(Expr::names)).at("test_mode")?;
    each(&check.warnings, |warning| {
        names.cover(warning.when.names()).at("when")?;
        names.cover(warning.message.names()).at("message")
    })
    .at("warnings")?;
    each(&check.todo, |rule| todo(manifest, rule, names)).at("todo")
}

fn todo(manifest: &Manifest, rule: &TodoRule, names: &Names) -> Verdict {
    plain_name("todo", &rule.code).at("code")?;
    names.cover(rule.when.names()).at("when")?;
    names.cover(rule.message.names()).at("message")?;
    ensure(rule.field.iter().all(|name| manifest.field(name).is_some()), "there is no such field").at("field")?;
    ensure(rule.setting.iter().all(|name| manifest.setting(name).is_some()), "there is no such setting")
        .at("setting")?;
    let is_internal = |name: &String| manifest.operation(name).is_some_and(|operation| operation.internal);
    ensure(rule.operation.iter().all(is_internal), "there is no such internal operation").at("operation")
}

/// Adds each step's id to `names`.
pub(super) fn steps(manifest: &Manifest, steps: &[Step], names: &mut Names) -> Verdict {
    distinct_names("step", "id", steps.iter().map(|step| &step.id))?;
    each(steps, |one| {
        step(manifest, one, names)?;
        *names = names.with(&[&one.id]);
        Ok(())
    })
}

fn step(manifest: &Manifest, step: &Step, names: &Names) -> Verdict {
    let id = step.id.as_str();
    ensure(!REPLY_NAMES.contains(&id) && !OTHER_NAMES.contains(&id), format!("the id `{id}` is reserved")).at("id")?;
    ensure(step.path.prefix().starts_with('/'), "`path` must start with a slash").at("path")?;
    ensure(!step.path.prefix().contains('?'), "put the query in `query`, not in `path`").at("path")?;
    ensure(step.json.is_none() || step.form.is_none(), "a step has `json` or `form`, not both").at("form")?;

    ensure(step.upload.is_none() || step.form.is_some(), "`upload` goes with a `form`").at("upload")?;
    names.cover(step.when.iter().flat_map(Expr::names)).at("when")?;
    names.cover(step.first_of.iter().flat_map(Expr::names)).at("first_of")?;
    names.cover(step.each_of.iter().flat_map(Expr::names)).at("each_of")?;
    ensure(step.first_of.is_none() || step.each_of.is_none(), "a step has `first_of` or `each_of`, not both")
        .at("each_of")?;
    let names = &if step.first_of.is_some() || step.each_of.is_some() { names.with(&["item"]) } else { names.clone() };
    let is_https =
        |base: &String| url::Url::parse(base).is_ok_and(|url| url.scheme() == "https") && !base.contains("{{");
    ensure(step.base_url.as_ref().is_none_or(is_https), "a step's `base_url` is a fixed https URL").at("base_url")?;
    names.cover(step.path.names()).at("path")?;
    names.cover(step.query.values().flat_map(Template::names)).at("query")?;
    headers(&step.headers, names).at("headers")?;
    names.cover(auth_names(&step.auth)).at("auth")?;
    names.cover(step.form.iter().flat_map(BTreeMap::values).flat_map(Template::names)).at("form")?;
    names.cover(step.json.iter().flat_map(|json| json.names())).at("json")?;

    let names = names.with(&REPLY_NAMES);
    names.cover(step.expect.names()).at("expect")?;
    names.cover(step.keep.iter().flat_map(Expr::names)).at("keep")?;
    names.cover(step.accept.iter().flat_map(Expr::names)).at("accept")?;
    names.cover(step.pass_over.iter().flat_map(Expr::names)).at("pass_over")?;
    rules(manifest, &step.errors, &names).at("errors")
}

pub(super) fn rules(manifest: &Manifest, rules: &[ErrorRule], names: &Names) -> Verdict {
    each(rules, |rule| {
        if let Some(name) = &rule.field {
            ensure(manifest.field(name).is_some(), format!("a rule blames `{name}`, which is no field")).at("field")?;
        }
        names.cover(rule.when.names()).at("when")?;
        names.cover(rule.message.names()).at("message")
    })
}
