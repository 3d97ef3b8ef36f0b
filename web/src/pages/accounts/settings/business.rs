//! The business profile that prompts read.

use std::collections::BTreeSet;

use fos_catalog::FieldKind;
use fos_catalog::schedule::as_typed;
use fos_core::action::form::FormField;
use fos_core::{Error, Result, language, say, translate};
use fos_setup::business::{GetBusinessProfile, SetBusinessProfile};
use fos_setup::state::profile::STANDARD;
use serde_json::{Map, Value, json};

use super::{SettingsPage, saved};
use crate::pages::kit::form::Form;
use crate::pages::kit::page::Page;
use crate::pages::kit::posted::Posted;
use crate::pages::kit::{Reply, render};
use crate::routes::Routes;

/// Keeps a value's own name apart from the form's other inputs.
const CUSTOM: &str = "custom-";
const LANGUAGE: &str = "language";
const MOST_POSTED: usize = 100;
const NEW_NAME: &str = "new-name";
const NEW_VALUE: &str = "new-value";

pub fn routes() -> Routes {
    Routes::default().post("/a/{account}/settings/business", save)
}

/// It keeps the fields that were `posted`, even where someone else has removed their values since.
pub async fn form(page: &Page, posted: &Posted) -> Result<Form> {
    let profile = page.call::<GetBusinessProfile>(json!({})).await?;
    let field = |input: &str, name: &str, label: &str| {
        // Saving the account's name as a value would stop it following a rename.
        let fallback = (name == "name").then(|| page.scope.account().name.clone());
        let value = profile.values.get(name).filter(|value| Some(*value) != fallback.as_ref());
        let is_long = value.is_some_and(|value| value.contains('\n'));
        let lacking = profile.missing.contains(name).then(|| say!("the-ai-instructions-use-this-and-it").to_owned());
        let overridden = profile.overridden_by.get(name).map(|slugs| {
            let catalog = page.browser.web.app.catalog();
            let modules = slugs.iter().filter_map(|slug| Some(catalog.get(slug)?.label()));
            say!("set-apart-in-modules", modules = fos_core::text::list(modules))
        });
        FormField {
            value: value.map(|value| {
                if name == "services" { as_typed(FieldKind::Services, value) } else { value.clone() }.into()
            }),
            placeholder: fallback,
            hint: lacking.or(overridden),
            ..FormField::new(input, label, if is_long { FieldKind::LongText } else { FieldKind::Text })
        }
    };
    let mut custom: BTreeSet<&str> = profile.values.keys().chain(&profile.missing).map(String::as_str).collect();
    custom.extend(posted.names().filter_map(|name| name.strip_prefix(CUSTOM)).take(MOST_POSTED));
    custom.retain(|name| !STANDARD.iter().any(|(standard, _)| standard == name));
    let mut fields = Vec::from(STANDARD.map(|(name, label)| field(name, name, &translate(label))));
    custom.remove(LANGUAGE);
    let language = field(LANGUAGE, LANGUAGE, say!("language"))
        .choosing_language(page.browser.web.app.languages(), say!("not-chosen"));
    let hint = Some(say!("customers-get-it-unless-they").to_owned());
    fields.push(FormField { hint, ..language });
    fields.extend(
        custom
            .into_iter()
            .map(|name| field(&format!("{CUSTOM}{name}"), name, &translate(&fos_core::text::label(name)))),
    );
    let hint = Some(say!("one-word-such-as-parking").to_owned());
    fields.push(FormField { hint, ..FormField::new(NEW_NAME, say!("name-of-another-value"), FieldKind::Text) });
    fields.push(FormField::new(NEW_VALUE, say!("its-value"), FieldKind::Text));
    Ok(Form::new(&page.browser, page.path("settings/business"), say!("save-profile"), fields).editing())
}

fn input(form: &Form, posted: &Posted) -> Result<Value> {
    let sent = form.changes(posted)?.into_iter().filter(|(name, _)| name != NEW_NAME && name != NEW_VALUE);
    let mut values: Map<_, _> = sent.map(|(name, value)| (name.trim_start_matches(CUSTOM).to_owned(), value)).collect();
    // The action takes any text for these two, as programs may have relied on.
    if let Some(typed) =
        values.get(LANGUAGE).and_then(Value::as_str).filter(|_| posted.names().any(|name| name == LANGUAGE))
    {
        language::choice(typed).map_err(|_| Error::invalid(LANGUAGE, say!("language-unknown")))?;
    }
    if let Some(country) = values.get("country").and_then(Value::as_str).filter(|typed| !typed.trim().is_empty()) {
        fos_catalog::typed::country(country).map_err(|why| Error::invalid("country", why))?;
    }
    match (posted.get(NEW_NAME).trim(), posted.get(NEW_VALUE).trim()) {
        ("", "") => {}
        ("", _) => return Err(Error::invalid(NEW_NAME, say!("give-the-new-value-a-name"))),
        (_, "") => return Err(Error::invalid(NEW_VALUE, say!("enter-the-new-value"))),
        (name, value) => drop(values.insert(name.to_owned(), value.into())),
    }
    Ok(json!({ "values": values }))
}

async fn save(page: Page, posted: Posted) -> Reply {
    let form = form(&page, &posted).await?;
    let saving = async { page.call::<SetBusinessProfile>(input(&form, &posted)?).await };
    match saving.await {
        Ok(_) => saved(&page, say!("the-business-profile-is-saved")),
        Err(refusal) => {
            let business = form.refused(&posted, refusal)?;
            render(business.status, &SettingsPage { business, ..SettingsPage::load(&page).await? })
        }
    }
}
