//! The mistakes in a manifest that its syntax lets through.

mod names;
mod oauth;
mod requests;
mod webhook;

use self::names::{Names, REPLY_NAMES, distinct_names, plain_name};
use super::FileRules;
use super::{
    Category, Driver, EventKind, Field, FieldKind, InputKind, Manifest, Operation, Setting,
    mistake::{Placed, Verdict, each, ensure},
};
use crate::{Choices, Config};

pub(super) fn manifest(manifest: &Manifest) -> Verdict {
    let slug = &manifest.slug;
    let plain = slug.starts_with(|c: char| c.is_ascii_lowercase())
        && slug.chars().all(|c| c.is_ascii_lowercase() || c.is_ascii_digit() || c == '-');
    ensure(plain && slug.len() <= 40, "`slug` takes up to 40 lower-case letters, digits and dashes").at("slug")?;
    for (key, text) in [("name", &manifest.name), ("summary", &manifest.summary)] {
        ensure(!text.trim().is_empty(), format!("`{key}` is empty")).at(key)?;
    }
    distinct_names("field", "name", manifest.fields.iter().map(|field| &field.name)).at("fields")?;
    distinct_names("setting", "name", manifest.settings.iter().map(|setting| &setting.name)).at("settings")?;
    each(&manifest.fields, field).at("fields")?;

    let names = Names::default().nested("field", manifest.fields.iter().map(|field| &field.name));
    let names = names.with(manifest.connect.as_ref().map_or(&[], |_| &[super::Connect::SIGNED_IN_AS]));
    manifest.connect.iter().try_for_each(|one| oauth::connect(manifest, one)).at("connect")?;
    ensure(manifest.oauth.iter().all(|one| !one.lasting), "`lasting` is for [connect.oauth]").at("oauth")?;
    manifest.webhook.iter().try_for_each(|one| webhook::webhook(manifest, one, &names)).at("webhook")?;
    driver(manifest, &names).at("driver")?;
    manifest.oauth.iter().try_for_each(|one| oauth::oauth(manifest, one, &names)).at("oauth")?;
    let mut checked = names.clone();
    let needs_no_http =
        matches!(manifest.driver, Some(Driver::Smtp)) || manifest.built_in().is_some() || manifest.follow_up.is_some();
    follow_up(manifest)?;
    if !needs_no_http {
        requests::http(manifest, manifest.http.as_ref().ok_or("[http] is missing")?, &names).at("http")?;
    }
    if !needs_no_http && !matches!(manifest.driver, Some(Driver::Caldav)) {
        requests::check(manifest, manifest.check.as_ref().ok_or("[check] is missing")?, &mut checked).at("check")?;
    }
    requests::rules(manifest, &manifest.errors, &names.with(&REPLY_NAMES)).at("errors")?;
    each(&manifest.settings, |one| setting(manifest, one, &checked)).at("settings")?;
    let sends_files = manifest.has_public_page()
        || ["sendEmail", FileRules::SEND].iter().any(|name| manifest.operation(name).is_some());
    ensure(manifest.files.is_none() || sends_files, "[files] needs the operation `sendFile` or `sendEmail`")
        .at("files")?;
    let mut operations = manifest.operations.iter();
    operations.try_for_each(|(name, one)| operation(manifest, name, one, &names).at(name)).at("operations")
}

fn follow_up(manifest: &Manifest) -> Verdict {
    let has_category = manifest.category == Category::FollowUps;
    ensure(has_category == manifest.follow_up.is_some(), "[follow_up] and the category `follow_ups` go together")
        .at("category")?;
    let Some(follow_up) = &manifest.follow_up else { return Ok(()) };
    let has_provider = !manifest.fields.is_empty() || !manifest.operations.is_empty() || manifest.driver.is_some();
    let has_requests = manifest.http.is_some() || manifest.check.is_some() || manifest.webhook.is_some();
    ensure(!has_provider && !has_requests, "a follow-up has only settings, and no provider").at("follow_up")?;
    let is_booking = follow_up.on == EventKind::Booked;
    ensure(is_booking || !follow_up.before_appointment, "this needs `on = \"appointment.booked\"`")
        .at("before_appointment")
        .at("follow_up")?;
    ensure(follow_up.useful_hours > 0, "it must be useful for an hour at least").at("useful_hours").at("follow_up")?;
    let has_text = manifest.setting("text").is_some_and(|text| text.default.is_some());
    ensure(has_text, "a follow-up needs the setting `text`, with a default").at("follow_up")?;
    let is_whole = manifest.setting("delay").is_none_or(|delay| delay.range.is_some() && delay.default.is_some());
    ensure(is_whole, "the setting `delay` needs the kind `number`, a `range` and a `default`").at("follow_up")?;
    let problem = follow_up.problems(&manifest.settings, &manifest.default_config(&Choices::new())).pop();
    problem
        .map_or(Ok(()), |it| ensure(false, format!("bad default for `{}`. {}", it.field, it.message)))
        .at("follow_up")
}

fn field(field: &Field) -> Verdict {
    use FieldKind::{Choice, Choices, Host, Url};
    ensure(field.kind != Choices, "only a setting can have the kind `choices`").at("kind")?;
    ensure(field.kind == field.kind.on_a_form(), "only a setting can have this kind").at("kind")?;
    ensure((field.kind == Choice) != field.choices.is_empty(), "`choices` and the kind `choice` go together")
        .at("kind")?;
    ensure(field.destination || field.kind != Host, "a host needs `destination = true`").at("kind")?;
    if let Some(default) = &field.default {
        ensure(!field.secret, "a secret has no `default`").at("default")?;
        ensure(!field.required, "a field with a `default` needs `required = false`").at("default")?;
        match field.read(default) {
            Ok(read) => ensure(read == *default || field.kind != Url, format!("write the default as `{read}`")),
            Err(cause) => Err(format!("bad default. {cause}").into()),
        }
        .at("default")?;
    }
    for (alias, value) in &field.aliases {
        let is_choice = field.choices.iter().any(|choice| choice.value == *value);
        ensure(is_choice, format!("the alias `{alias}` stands for no choice")).at(alias).at("aliases")?;
    }
    let is_link = |url: &String| url.starts_with("https://") || url.starts_with("http://");
    each(&field.steps, |step| ensure(step.url.iter().all(is_link), "a step's `url` is no web link").at("url"))
        .at("steps")
}

fn setting(manifest: &Manifest, setting: &Setting, names: &Names) -> Verdict {
    let is_choice = matches!(setting.kind, FieldKind::Choice | FieldKind::Choices);
    let from_driver = matches!(manifest.driver, Some(Driver::Caldav)) && setting.name == "calendarId";
    let has_choices = from_driver || !setting.choices.is_empty() || setting.choices_from.is_some();
    ensure(is_choice == has_choices, "the kinds `choice` and `choices` go with `choices` or `choices_from`")
        .at("kind")?;
    let default = Config::from_iter(manifest.default_config(&Choices::new()).remove_entry(&setting.name));
    for problem in manifest.clean_config(&default, &Choices::new()).err().unwrap_or_default() {
        ensure(false, format!("bad default. {}", problem.message)).at("default")?;
    }
    names.cover(setting.default_from.iter().flat_map(|from| from.names())).at("default_from")?;
    for (key, other, kind) in
        [("after", &setting.after, FieldKind::TimeOfDay), ("room_for", &setting.room_for, FieldKind::Minutes)]
    {
        let fits = |name: &String| {
            setting.kind == FieldKind::TimeOfDay && manifest.setting(name).is_some_and(|other| other.kind == kind)
        };
        ensure(other.iter().all(fits), "a `time_of_day` is `after` another, with `room_for` a setting in `minutes`")
            .at(key)?;
    }
    let Some(from) = &setting.choices_from else { return Ok(()) };
    names.cover(from.list.names()).at("list").at("choices_from")?;
    names.with(&["item"]).cover(from.value.names().into_iter().chain(from.label.names())).at("choices_from")
}

fn driver(manifest: &Manifest, names: &Names) -> Verdict {
    let needs = |fields: &[&str]| {
        let need = |name: &&str| ensure(manifest.field(name).is_some(), format!("the driver needs the field `{name}`"));
        fields.iter().try_for_each(need)
    };
    match &manifest.driver {
        None => Ok(()),
        Some(Driver::Website | Driver::Booking | Driver::Mailbox) => {
            let slug = manifest.built_in().map(crate::BuiltIn::slug);
            ensure(slug == Some(&manifest.slug), "this driver is only for the built-in module of its name")
        }
        Some(Driver::Smtp) => {
            ensure(manifest.http.is_none() && manifest.check.is_none(), "`smtp` takes no [http] and no [check]")?;
            needs(&["host", "port", "username", "password", "from"])
        }
        Some(Driver::Caldav) => {
            ensure(manifest.check.is_none(), "`caldav` takes no [check]")?;
            needs(&["url", "username", "password"])
        }
        Some(Driver::Model { headers, .. }) => {
            ensure(manifest.setting("model").is_some(), "the driver needs the setting `model`")?;
            requests::headers(headers, names).at("headers")?;
            needs(&["apiKey"])
        }
    }
}

fn operation(manifest: &Manifest, name: &str, operation: &Operation, names: &Names) -> Verdict {
    plain_name("operation", name)?;
    match (&manifest.driver, name) {
        (Some(Driver::Smtp | Driver::Mailbox), "sendEmail")
        | (Some(Driver::Website), "sendMessage")
        | (Some(Driver::Booking), "listSlots" | "book")
        | (Some(Driver::Caldav), "listSlots" | "book" | "listBusy" | "addEvent" | "cancelBooking")
        | (Some(Driver::Model { .. }), "complete") => {
            ensure(operation.steps.is_empty(), "the driver does this, so it takes no `steps`").at("steps")?;
        }
        (Some(Driver::Caldav), _) => {
            return Err(
                "the `caldav` driver only does `listSlots`, `book`, `listBusy`, `addEvent` and `cancelBooking`".into(),
            );
        }
        (Some(Driver::Smtp), _) => return Err("the `smtp` driver only does `sendEmail`".into()),
        _ => ensure(!operation.steps.is_empty(), "the operation has no `steps`")?,
    }
    each(&operation.steps, |step| ensure(!step.auxiliary, "only a check has auxiliary steps").at("auxiliary"))
        .at("steps")?;
    distinct_names("input", "name", operation.inputs.iter().map(|input| &input.name)).at("inputs")?;
    let input = |name: &str| operation.inputs.iter().find(|input| input.name == name);
    let has_currency = input("currency").is_some_and(|input| input.kind == InputKind::Currency && input.required);
    each(&operation.inputs, |input| {
        ensure(has_currency || input.kind != InputKind::Amount, "an amount needs a required input `currency`")
    })
    .at("inputs")?;
    each(&operation.needs, |need| ensure(manifest.setting(need).is_some(), format!("`{need}` is no setting")))
        .at("needs")?;

    let mut names = names
        .with(&["idempotencyKey", "config.receiptUrl", "outgoing"])
        .nested("config", manifest.settings.iter().map(|setting| &setting.name))
        .nested("input", operation.inputs.iter().map(|input| &input.name));
    each(&operation.refuse, |refusal| {
        ensure(input(&refusal.input).is_some(), format!("`{}` is no input", refusal.input)).at("input")?;
        names.cover(refusal.when.names()).at("when")
    })
    .at("refuse")?;
    requests::steps(manifest, &operation.steps, &mut names).at("steps")?;
    names.cover(operation.output.values().flat_map(|output| output.names())).at("output")
}
