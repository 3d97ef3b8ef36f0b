//! A plain HTML form over the same fields that cards have.

use askama::Template;
use axum::http::StatusCode;
use fos_catalog::{FieldKind, HelpStep};
use fos_core::action::form::Control;
use fos_core::action::form::{self, FormField};
use fos_core::storage::variant_name;
use fos_core::{App, Error, say};
use serde_json::{Map, Value};

use super::browser::Browser;
use super::edit::Values;
use super::module_choices::{self, ModuleGroup};
use super::posted::Posted;
use crate::api::Problem;

pub struct Form {
    pub fields: Vec<FormField>,
    pub error: Option<String>,
    /// The status for the page that shows it.
    pub status: StatusCode,
    pub danger: bool,
    /// The fields' steps are shown at once.
    pub unfolded: bool,
    /// What a list of modules is folded under, where few people need it.
    pub modules_under: Option<&'static str>,
    action: String,
    csrf: String,
    submit_label: String,
    hidden: Vec<(String, String)>,
    autocomplete: Vec<(&'static str, &'static str)>,
    file: Option<&'static str>,
    search: Option<&'static str>,
    other: Option<(&'static str, String)>,
    lists: Vec<&'static str>,
    /// Boxes that are ticked, and cannot be unticked here.
    fixed: Vec<String>,
    /// What the fields hold in storage, if the form edits something.
    pub(crate) saved: Option<Values>,
    app: App,
}

impl Form {
    /// A form that posts to `action`.
    pub fn new(browser: &Browser, action: impl Into<String>, submit_label: &str, fields: Vec<FormField>) -> Self {
        Self {
            fields,
            error: None,
            status: StatusCode::OK,
            danger: false,
            unfolded: false,
            modules_under: None,
            action: action.into(),
            csrf: browser.csrf.clone(),
            submit_label: submit_label.to_owned(),
            hidden: Vec::new(),
            autocomplete: Vec::new(),
            file: None,
            search: None,
            other: None,
            lists: Vec::new(),
            fixed: Vec::new(),
            saved: None,
            app: browser.web.app.clone(),
        }
    }

    #[must_use]
    pub fn hidden(mut self, name: &str, value: &str) -> Self {
        self.hidden.push((name.to_owned(), value.to_owned()));
        self
    }

    /// A secret field with this is a password of the person's own. Without, it is a provider's key.
    #[must_use]
    pub fn autocomplete(mut self, field: &'static str, token: &'static str) -> Self {
        self.autocomplete.push((field, token));
        self
    }

    /// Makes a field an upload, whose bytes [`Posted::file`] gives.
    #[must_use]
    pub fn file(self, field: &'static str) -> Self {
        Self { file: Some(field), ..self }
    }

    /// Puts a second button after a field. It sends the whole form, with `searching=true`.
    #[must_use]
    pub fn searching(self, field: &'static str) -> Self {
        Self { search: Some(field), ..self }
    }

    /// Adds a button that sends the same form to another `action`.
    #[must_use]
    pub fn or_to(self, label: &'static str, action: String) -> Self {
        Self { other: Some((label, action)), ..self }
    }

    /// Shows these boxes as ticked for good. They are never among what was sent.
    #[must_use]
    pub fn fixing(self, fixed: Vec<String>) -> Self {
        Self { fixed, ..self }
    }

    pub(super) fn is_fixed(&self, value: &str) -> bool {
        self.fixed.iter().any(|fixed| fixed == value)
    }

    /// Makes a field a list that is typed as text, with commas or lines between its items.
    #[must_use]
    pub fn list(mut self, name: &'static str) -> Self {
        for field in self.fields.iter_mut().filter(|field| field.name == name && field.kind == FieldKind::Choices) {
            field.kind = FieldKind::Text;
        }
        self.lists.push(name);
        self
    }

    pub(super) fn is_list(&self, field: &FormField) -> bool {
        self.lists.contains(&field.name.as_str())
    }

    /// Shows what is saved: an object, by field name.
    #[must_use]
    pub fn filled(mut self, saved: &Value) -> Self {
        if let Some(saved) = saved.as_object() {
            form::refill(&mut self.fields, saved);
        }
        self
    }

    /// What was sent for each field, as a card would send it.
    pub fn sent(&self, posted: &Posted) -> Map<String, Value> {
        let value = |field: &FormField| match field.kind {
            FieldKind::Boolean => Some((posted.get(&field.name) == "true").into()),
            FieldKind::Choices => Some(posted.all(&field.name).filter(|value| !self.is_fixed(value)).collect()),
            _ if self.is_list(field) => (posted.all(&field.name).next())
                .map(|text| text.split([',', '\n']).map(str::trim).filter(|item| !item.is_empty()).collect()),
            _ => posted.all(&field.name).next().map(Value::from),
        };
        self.fields.iter().filter_map(|field| Some((field.name.clone(), value(field)?))).collect()
    }

    /// The form again, with what was typed, secrets aside, and with the reason beside its field.
    /// An error that typing cannot cure is passed on.
    pub fn refused(mut self, posted: &Posted, error: Error) -> Result<Self, Problem> {
        if matches!(error, Error::Internal(_) | Error::NotFound(_) | Error::Suspended) {
            return Err(error.into());
        }
        self = self.retyped(posted);
        self.error = match error.problems() {
            [] => Some(error.to_string()),
            problems => form::attach(&mut self.fields, problems),
        };
        self.status = Problem::status_of(&error);
        Ok(self)
    }

    fn view(&self, field: &FormField) -> FieldView {
        let text = |value: &Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
        let values: Vec<String> = match &field.value {
            Some(Value::Array(values)) => values.iter().map(text).collect(),
            None | Some(Value::Null) => Vec::new(),
            Some(value) => vec![text(value)],
        };
        let option = |value: &str, label: &str| Opt {
            selected: self.is_fixed(value) || values.iter().any(|chosen| chosen == value),
            fixed: self.is_fixed(value),
            value: value.to_owned(),
            label: label.to_owned(),
        };
        let is_open = field.kind == FieldKind::Choice && !field.required && values.is_empty();
        let is_open = is_open && field.options.iter().all(|choice| !choice.value.is_empty());
        let options = is_open.then(|| option("", say!("automatic"))).into_iter();
        let autocomplete = self.autocomplete.iter().find(|(name, _)| *name == field.name).map(|(_, token)| *token);
        let options: Vec<_> =
            options.chain(field.options.iter().map(|choice| option(&choice.value, &choice.label))).collect();
        let (options, groups) = match field.control {
            Some(Control::Modules) => (Vec::new(), module_choices::group(self.app.catalog(), options)),
            _ => (options, Vec::new()),
        };
        FieldView {
            // Several forms may share a page.
            id: format!("{}-{}", self.submit_label.to_lowercase().replace(' ', "-"), field.name),
            name: field.name.clone(),
            label: field.label.clone(),
            input_type: if self.file == Some(&field.name) { "file" } else { input_type(field) },
            required: field.required,
            autocomplete: autocomplete.unwrap_or("off"),
            hint: field.hint.clone(),
            placeholder: field.placeholder.clone(),
            saved: field.saved.clone(),
            error: field.error.clone(),
            options,
            groups,
            control: field.control.as_ref().map(variant_name),
            variables: (!field.variables.is_empty()).then(|| serde_json::json!(field.variables).to_string()),
            checked: field.value == Some(Value::Bool(true)),
            steps: field.steps.clone(),
            unfolded: self.unfolded,
            folded_under: self.modules_under.filter(|_| field.error.is_none()),
            value: values.join(if field.kind == FieldKind::LongText { "\n" } else { ", " }),
        }
    }
}

/// A required field, for a form that no action's schema describes.
pub fn field(name: &str, label: &str, kind: FieldKind) -> FormField {
    FormField { required: true, ..FormField::new(name, label, kind) }
}

pub fn password_field(name: &str, label: &str) -> FormField {
    FormField { secret: true, ..field(name, label, FieldKind::Text) }
}

fn input_type(field: &FormField) -> &'static str {
    match field.kind {
        _ if field.secret => "password",
        FieldKind::LongText => "textarea",
        FieldKind::Email => "email",
        FieldKind::Url | FieldKind::Host => "url",
        FieldKind::Choice => "select",
        FieldKind::Choices => "checkboxes",
        FieldKind::Boolean => "checkbox",
        // A number input would refuse the spaces that people copy with an id.
        _ => "text",
    }
}

impl std::fmt::Display for Form {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let hidden = self.hidden.iter().cloned().chain(self.shown()).map(|(name, value)| FieldView {
            name,
            value,
            input_type: "hidden",
            ..FieldView::default()
        });
        let fields = hidden.chain(self.fields.iter().map(|field| self.view(field))).collect();
        let Self { action, csrf, submit_label, error, danger, other, .. } = self;
        let form = FormView {
            action,
            csrf,
            submit_label,
            other,
            error,
            fields,
            danger: *danger,
            multipart: self.file.is_some(),
        };
        match self.search {
            Some(search) => SearchFormView { form, search }.fmt(formatter),
            None => form.fmt(formatter),
        }
    }
}

#[derive(Template)]
#[template(path = "form.html")]
struct FormView<'a> {
    action: &'a str,
    csrf: &'a str,
    submit_label: &'a str,
    other: &'a Option<(&'static str, String)>,
    error: &'a Option<String>,
    fields: Vec<FieldView>,
    danger: bool,
    multipart: bool,
}

#[derive(Template)]
#[template(path = "deployment/search_form.html")]
struct SearchFormView<'a> {
    form: FormView<'a>,
    search: &'a str,
}

#[derive(Default)]
struct FieldView {
    id: String,
    name: String,
    label: String,
    input_type: &'static str,
    value: String,
    required: bool,
    autocomplete: &'static str,
    hint: Option<String>,
    placeholder: Option<String>,
    saved: Option<String>,
    error: Option<String>,
    options: Vec<Opt>,
    groups: Vec<ModuleGroup>,
    folded_under: Option<&'static str>,
    control: Option<String>,
    /// As JSON, for the menu that inserts them.
    variables: Option<String>,
    checked: bool,
    steps: Vec<HelpStep>,
    unfolded: bool,
}

pub(super) struct Opt {
    pub value: String,
    pub label: String,
    pub selected: bool,
    pub fixed: bool,
}
