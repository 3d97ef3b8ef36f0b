//! A phone call to the business's number: it is forwarded, and is an event if nobody takes it.

use fos_catalog::webhook::{CallStep, PhoneCall};
use fos_catalog::{EventKind, FollowUp, phone};
use fos_core::account::{Account, AccountStatus};
use fos_core::language::Locale;
use fos_core::storage::{BypassReason, Tx};
use fos_core::{AccountId, App, Error, Io, Result, sql, wording};
use fos_setup::hooks::{HookCall, Route};
use fos_setup::providers::Usable;

use crate::customers::addresses::{self, Newcomer};
use crate::records::Event;

/// What the provider is to do next.
#[expect(clippy::disallowed_methods, reason = "an entry point")]
pub async fn answer_call(app: &App, HookCall { call, owner, channel, address, .. }: &HookCall) -> Result<String> {
    let io = &mut Io::new(app);
    let mut tx = io.write_as(BypassReason::Webhook, owner).await?;
    match call.step {
        CallStep::PickedUp => {
            let words = Locale::in_business(&mut tx, owner, &[]).await?.say(&wording!("call-press-key"));
            return Ok(PhoneCall::ask_for_key(address, &words));
        }
        CallStep::KeyPressed => return Ok(PhoneCall::connect()),
        CallStep::Answered => return Ok(PhoneCall::hang_up(None)),
        _ => {}
    }
    let manifest = app.catalog().get(channel).ok_or_else(|| Error::no_such("module"))?;
    let caller = call.from.as_deref().unwrap_or_default();
    let Some(Route { account, .. }) =
        Route::find(&mut tx, owner, manifest, std::slice::from_ref(&call.to), caller).await?
    else {
        return Ok(PhoneCall::hang_up(None));
    };
    tx.rescope(BypassReason::Webhook, &account);
    let is_active = Account::lineage(&mut tx, &account).await?.iter().all(|it| it.status == AccountStatus::Active);
    let takes_calls = |it: &fos_catalog::Manifest| it.follow_up.is_some() && it.setting(FollowUp::FORWARD_TO).is_some();
    let module = Usable::all(&mut tx, app, &account, takes_calls).await?.into_iter().find(Usable::is_live);
    let settings = module.filter(|_| is_active).map(|module| module.settings()).unwrap_or_default();
    let number = settings.get(FollowUp::FORWARD_TO).and_then(|typed| phone::read(typed.as_str()?, None).ok());
    // Ringing the number that was called would go round for ever.
    let number = number.filter(|number| phone::key(&number.e164) != phone::key(&call.to));
    if let Some(number) = number.filter(|_| call.step == CallStep::Ringing) {
        let seconds = settings.get("ringSeconds").and_then(|seconds| seconds.as_u64()).unwrap_or(20);
        let needs_key = settings.get("pressKey").is_some_and(|needs| needs == true);
        return Ok(PhoneCall::forward(address, &number.e164, seconds, needs_key));
    }
    if let Some(from) = call.from.as_ref().filter(|_| is_active) {
        note_missed(&mut tx, &account, channel, from, &call.id).await?;
    }
    let words = Locale::in_business(&mut tx, &account, &[]).await?.say(&wording!("call-not-taken"));
    tx.commit().await.map(|()| PhoneCall::hang_up(Some(&words)))
}

async fn note_missed(tx: &mut Tx, account: &AccountId, channel: &str, from: &str, call: &str) -> Result<()> {
    tx.lock(account).await?;
    // A call's id is the provider's, and so is unique only within the account.
    let subject = format!("{account} {call}");
    if tx.exists(sql!("SELECT 1 FROM events WHERE subject = $1", subject)).await? {
        return Ok(());
    }
    let thread =
        addresses::thread_at(tx, account, channel, from, None, Newcomer { name: None, source: Some("call") }).await?;
    thread.raise(tx, wording!("call-missed")).await?;
    Event::in_thread(EventKind::CallMissed, &thread, &subject).record(tx).await.map(drop)
}
