//! Writing to a contact first.

use axum::extract::Path;
use fos_catalog::{AddressKind, Choice, FieldKind};
use fos_core::action::form::FormField;
use fos_core::{Result, new_id, say};
use fos_inbox::contacts::GetContact;
use fos_inbox::outbox::StartThread;
use serde_json::json;

use super::editor::Editor;
use crate::pages::kit::Reply;
use crate::pages::kit::filters::Filters;
use crate::pages::kit::form::{Form, field};
use crate::pages::kit::page::Page;
use crate::pages::kit::posted::Posted;
use crate::routes::Routes;
use fos_inbox::outbox::{ListWaysToWrite, WaysToWrite};

pub fn routes() -> Routes {
    let path = "/a/{account}/contacts/{contact}/write";
    Routes::default().get(path, show).post(path, send)
}

async fn editor(page: &Page, id: &str) -> Result<Editor> {
    let contact = page.call::<GetContact>(json!({ "contactId": id })).await?.contact;
    let WaysToWrite { ways, reason, .. } = page.call::<ListWaysToWrite>(json!({ "contactId": id })).await?;
    let choices = |pairs: Vec<(String, String)>| {
        let mut options: Vec<Choice> = Vec::new();
        for (value, label) in pairs {
            if options.iter().all(|option| option.value != value) {
                options.push(Choice { value, label });
            }
        }
        options
    };
    let options = choices(ways.iter().map(|way| (way.channel.clone(), way.name.clone())).collect());
    let mut fields = vec![FormField { options, ..field("channel", say!("channel"), FieldKind::Choice) }];
    if !contact.other_phones.is_empty() || !contact.other_emails.is_empty() {
        let options = choices(ways.iter().map(|way| (way.address.clone(), way.address.clone())).collect());
        let hint = Some(say!("left-empty-it-is-their").to_owned());
        fields.push(FormField {
            options,
            hint,
            ..FormField::new("address", say!("number-or-address"), FieldKind::Choice)
        });
    }
    fields.extend(
        ways.iter()
            .any(|way| way.has_subject)
            .then(|| FormField::new("subject", say!("subject-for-an-email"), FieldKind::Text)),
    );
    fields.push(FormField::new("text", say!("message"), FieldKind::LongText));
    if let Some(way) = ways.iter().find(|way| way.needs_template) {
        let listed = way
            .templates
            .iter()
            .map(|it| (format!("{} {}", it.name, it.language), format!("{} ({}): {}", it.name, it.language, it.text)));
        let options = choices(listed.collect());
        let hint = say!("in-place-of-a-message", problem = way.problem.as_deref().unwrap_or_default());
        let kind = if options.is_empty() { FieldKind::Text } else { FieldKind::Choice };
        fields.push(FormField {
            options,
            hint: Some(hint),
            ..FormField::new("template", say!("whatsapp-template"), kind)
        });
        fields.extend(way.templates.is_empty().then(|| FormField {
            value: Some("en_US".into()),
            ..FormField::new("language", say!("its-language"), FieldKind::Text)
        }));
        fields.push(FormField {
            hint: Some(say!("one-on-each-line").to_owned()),
            ..FormField::new("parameters", say!("its-values"), FieldKind::LongText)
        });
    }
    let mut form = Form::new(&page.browser, page.path(&format!("contacts/{id}/write")), say!("send"), fields)
        .hidden("once", &new_id("frm"));
    form.error = reason;
    let only_number = contact.phone.filter(|number| contact.other_phones.is_empty() && *number != contact.name);
    let title = say!(
        "write-to-contact-only-number",
        contact = contact.name,
        only_number = only_number.map(|number| format!(" {}", say!("at-number", number))).unwrap_or_default()
    );
    Ok(Editor { about: None, links: Vec::new(), title, form, delete: None, back: format!("contacts/{id}") })
}

async fn show(page: Page, Path((_, id)): Path<(String, String)>, query: Filters) -> Reply {
    let editor = editor(&page, &id).await?;
    Editor { form: editor.form.filled(&query.input(&["channel", "address"])), ..editor }.show(&page).await
}

async fn send(page: Page, Path((_, id)): Path<(String, String)>, posted: Posted) -> Reply {
    let mut editor = editor(&page, &id).await?;
    let filled = |name: &str| Some(posted.get(name).trim()).filter(|value| !value.is_empty());
    let parameters: Vec<_> = posted.get("parameters").trim().lines().collect();
    let template = filled("template").map(|chosen| {
        let (name, language) = chosen.split_once(' ').unwrap_or((chosen, posted.get("language").trim()));
        json!({ "name": name, "language": language, "parameters": parameters })
    });
    let mut input =
        json!({ "contactId": id, "channel": posted.get("channel"), "text": filled("text"), "template": template });
    let is_email = page
        .browser
        .web
        .app
        .catalog()
        .get(posted.get("channel"))
        .is_some_and(|it| it.channel_traits().address == AddressKind::Email);
    input["subject"] = json!(filled("subject").filter(|_| is_email));
    if let Some(address) = filled("address") {
        input["address"] = address.into();
    }
    let started = page.call_once::<StartThread>(posted.get("once"), input).await;
    if let Ok(thread) = &started {
        editor.back = format!("inbox?thread={}", thread.id);
    }
    editor.finish(&page, &posted, started, say!("the-message-is-on-its-way")).await
}
