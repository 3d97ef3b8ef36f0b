//! An email as it was laid out, with nothing in it that runs or that tells its sender that it was opened.

use std::collections::HashSet;

use fos_core::action::{Action, Call, Exposure, Reason, Risk, Spec};
use fos_core::{Access, Error, Result, sql};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// The parser's work grows faster than its input, so a larger one is shown as text alone.
const LARGEST: usize = 400 << 10;

const DEEPEST: i32 = 200;
const STYLES: [&str; 22] = [
    "color",
    "background-color",
    "font-family",
    "font-size",
    "font-style",
    "font-weight",
    "line-height",
    "text-align",
    "text-decoration",
    "margin",
    "margin-top",
    "margin-bottom",
    "margin-left",
    "padding",
    "padding-left",
    "border",
    "border-left",
    "border-collapse",
    "width",
    "max-width",
    "vertical-align",
    "display",
];

/// A picture keeps only its description. Those that came with the mail are among its attachments.
pub(super) fn clean(html: &str) -> Option<String> {
    let mut cleaner = ammonia::Builder::default();
    cleaner
        .rm_tag_attributes("img", ["src", "height", "width"])
        .add_clean_content_tags(["title"])
        .add_generic_attributes(["style", "align", "bgcolor", "dir"])
        .filter_style_properties(HashSet::from(STYLES))
        .url_schemes(HashSet::from(["http", "https", "mailto", "tel"]))
        .url_relative(ammonia::UrlRelative::Deny)
        .set_tag_attribute_value("a", "target", "_blank");
    (html.len() <= LARGEST).then(|| cleaner.clean(html).to_string().replace('\0', ""))
}

/// What [`clean`] gave, with a line for each block and cell, and its links' addresses below.
pub(super) fn as_text(clean: &str) -> Option<String> {
    // The library's work and its stack grow with the depth.
    let steps = clean.split('<').skip(1).filter(|tag| !["br", "hr", "img"].iter().any(|void| tag.starts_with(void)));
    let mut depths = steps.scan(0, |depth, tag| {
        *depth += if tag.starts_with('/') { -1 } else { 1 };
        Some(*depth)
    });
    let reader = html2text::config::plain_no_decorate().raw_mode(true).link_footnotes(true).allow_width_overflow();
    depths.all(|depth| depth < DEEPEST).then(|| reader.string_from_read(clean.as_bytes(), 10_000).ok())?
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct GetMailHtml {
    message_id: String,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct MailHtml {
    /// With no script, form, frame or picture.
    pub html: String,
}

impl Action for GetMailHtml {
    const SPEC: Spec =
        Spec::new("getMailHtml", Access::Member, Risk::Read, "An email as its sender laid it out, made safe to show.");
    const EXPOSURE: Exposure = Exposure::page("See an email as it was laid out", Reason::File, "inbox");
    type Output = MailHtml;

    async fn run(self, call: &mut Call) -> Result<MailHtml> {
        let query = sql!(
            "SELECT html FROM mail_bodies WHERE account_id = $1 AND message_id = $2",
            call.scope.account_id(),
            self.message_id
        );
        Ok(MailHtml { html: call.store.read().await?.optional(query).await?.ok_or_else(|| Error::no_such("email"))? })
    }
}
