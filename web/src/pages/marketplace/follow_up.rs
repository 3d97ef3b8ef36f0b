//! What a follow-up says, and what it has done.

use fos_core::{Result, text};
use fos_inbox::follow_ups::PreviewFollowUp;
use fos_setup::state::Status;

use super::{ModulePage, Panel};

pub async fn panels(module: &ModulePage) -> Result<Vec<Panel>> {
    if module.page.browser.web.app.catalog().get(&module.state.slug).is_none_or(|it| it.follow_up.is_none()) {
        return Ok(Vec::new());
    }
    let preview = module.page.call::<PreviewFollowUp>(module.input()).await?;
    let mut message = Panel::new("What a customer gets")
        .saying("With a made-up customer. Nothing that happened before you switched it on is followed up.");
    message.notices.push(("message", preview.text));
    message.notices.extend(preview.template_note.map(|note| ("warn", note)));
    message.fact("Can go by", Some(text::list(&preview.channels)).filter(|list| !list.is_empty()));
    message.fact("Only to", preview.needs_consent.then_some("People who have agreed to news and offers"));
    message.fact(
        "Filled in for you",
        Some(preview.variables.iter().map(|name| format!("{{{{{name}}}}}")).collect::<Vec<_>>().join("\n")),
    );
    if module.state.status != Status::Connected {
        return Ok(vec![message]);
    }
    let (mut done, counts) = (Panel::new("In the last 30 days"), preview.last_30_days);
    done.fact("Sent", Some(counts.sent.to_string()));
    for (label, count) in
        [("Confirmed", counts.confirmed), ("Cancelled", counts.cancelled), ("Not sent", counts.not_sent)]
    {
        done.fact(label, (count > 0).then(|| count.to_string()));
    }
    done.fact("Waiting now", Some(preview.due.to_string()));
    Ok(vec![message, done])
}
