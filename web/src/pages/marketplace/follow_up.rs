//! What a follow-up says, and what it has done.

use fos_core::{Result, say, text};
use fos_inbox::follow_ups::PreviewFollowUp;
use fos_setup::state::Status;

use super::{ModulePage, Panel};

pub async fn panels(module: &ModulePage) -> Result<Vec<Panel>> {
    if module.page.browser.web.app.catalog().get(&module.state.slug).is_none_or(|it| it.follow_up.is_none()) {
        return Ok(Vec::new());
    }
    let preview = module.page.call::<PreviewFollowUp>(module.input()).await?;
    let mut message = Panel::new(say!("what-a-customer-gets")).saying(say!("with-a-made-up-customer"));
    message.notices.push(("message", preview.text));
    message.notices.extend(preview.template_note.map(|note| ("warn", note)));
    message.fact(say!("can-go-by"), Some(text::list(&preview.channels)).filter(|list| !list.is_empty()));
    message.fact(say!("only-to"), preview.needs_consent.then_some(say!("people-who-have-agreed-to-news")));
    if module.state.status != Status::Connected {
        return Ok(vec![message]);
    }
    let (mut done, counts) = (Panel::new(say!("in-the-last-30-days")), preview.last_30_days);
    done.fact(say!("sent"), Some(counts.sent.to_string()));
    for (label, count) in [
        (say!("confirmed"), counts.confirmed),
        (say!("cancelled"), counts.cancelled),
        (say!("not-sent-label"), counts.not_sent),
    ] {
        done.fact(label, (count > 0).then(|| count.to_string()));
    }
    done.fact(say!("waiting-now"), Some(preview.due.to_string()));
    Ok(vec![message, done])
}
