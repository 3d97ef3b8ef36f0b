//! The deploy form, which always leads to the preview first.

use std::collections::BTreeSet;

use fos_catalog::{Choice, FieldKind};
use fos_core::account::Tier;
use fos_core::action::form::FormField;
use fos_core::{Error, Result, say};
use fos_setup::accounts::{AccountRow, ListAccounts};
use fos_setup::deployment::{DeployModule, DeployTo};
use serde_json::{Value, json};

use super::meanwhile;
use crate::pages::kit::Reply;
use crate::pages::kit::edit::SHOWN;
use crate::pages::kit::form::{Form, field};
use crate::pages::kit::posted::Posted;
use crate::pages::marketplace::{ModulePage, Panel};
use crate::routes::Routes;

/// How many matches are listed, and how many chosen clients besides.
const LISTED: usize = 30;
const CARRIED: [&str; 6] = ["who", "clients", "customizeFor", "credentialMode", "allowCustomize", "entitle"];

pub fn routes() -> Routes {
    Routes::default()
        .get("/a/{account}/modules/{slug}/deploy", show)
        .post("/a/{account}/modules/{slug}/deploy", go_on)
        .post("/a/{account}/modules/{slug}/deploy/confirm", deploy)
}

fn select(name: &str, label: &str, options: &[(&str, &str)]) -> FormField {
    let option = |(value, label): &(&str, &str)| Choice { value: (*value).to_owned(), label: (*label).to_owned() };
    FormField { options: options.iter().map(option).collect(), ..field(name, label, FieldKind::Choice) }
}

async fn form(module: &ModulePage, ticked: [BTreeSet<&str>; 2], search: &str) -> Result<Form> {
    let chosen = &ticked[0] | &ticked[1];
    let option = |row: AccountRow| Choice { value: row.account.id.to_string(), label: row.account.name };
    let input = json!({ "tier": Tier::Subaccount, "search": search.trim(), "limit": LISTED });
    let found = module.page.call::<ListAccounts>(input).await?;
    let matches: Vec<_> = found.accounts.into_iter().map(option).collect();
    let mut others = chosen.iter().filter(|id| !matches.iter().any(|listed| listed.value == **id));
    let mut options = Vec::new();
    for id in others.by_ref().take(LISTED) {
        let found = module.page.call::<ListAccounts>(json!({ "tier": Tier::Subaccount, "accountId": id })).await?;
        options.extend(found.accounts.into_iter().map(option));
    }
    options.sort_by_cached_key(|option| fos_core::text::fold(&option.label));
    let unlisted: Vec<_> = others.collect();

    let hints = [
        (matches.is_empty(), say!("no-client-matches").to_owned()),
        (found.next_cursor.is_some(), say!("the-first-are-listed-search", listed = LISTED)),
        (!unlisted.is_empty(), say!("more-stay-ticked-search-for-one", count = unlisted.len())),
        (true, say!("ticks-are-kept-when-you").to_owned()),
    ];
    let hint = hints.into_iter().filter_map(|(applies, hint)| applies.then_some(hint)).collect::<Vec<_>>().join(" ");
    options.extend(matches);
    let who = [
        ("all", say!("all-clients-future-ones-too")),
        ("except", say!("all-clients-but-those-ticked")),
        ("selected", say!("only-the-clients-ticked")),
        ("account", say!("no-client")),
    ];
    let (question, whose) = match module.state.is_keyless() {
        true => (
            say!("how-they-get-it"),
            [("shared", say!("it-is-switched-on-for-them")), ("byo", say!("each-client-switches-it-on"))],
        ),
        false => (
            say!("whose-key"),
            [("shared", say!("yours-which-they-can-never")), ("byo", say!("each-client-connects-its-own"))],
        ),
    };
    let may_change = match module.state.category {
        fos_catalog::Category::Ai => say!("let-them-change-settings-and-ai"),
        _ => say!("let-them-change-its-settings"),
    };
    let fields = vec![
        select("who", say!("who-gets-it"), &who),
        FormField::new("search", say!("find-a-client"), FieldKind::Text),
        FormField {
            options: options.clone(),
            hint: Some(hint),
            ..FormField::new("clients", say!("clients"), FieldKind::Choices)
        },
        select("credentialMode", question, &whose),
        FormField::new("allowCustomize", may_change, FieldKind::Boolean),
        FormField { options, ..FormField::new("customizeFor", say!("or-let-only-these-change"), FieldKind::Choices) },
        FormField::new("entitle", say!("also-give-it-to-those"), FieldKind::Boolean),
    ];
    let form = Form::new(&module.page.browser, module.path("/deploy"), say!("preview"), fields).searching("search");
    let form = form.hidden(SHOWN, &meanwhile::shown(module).await?);
    let lists = ["clients", "customizeFor"].into_iter().zip(&ticked);
    let kept = lists.flat_map(|(name, ids)| unlisted.iter().filter(|id| ids.contains(**id)).map(move |id| (name, id)));
    Ok(kept.fold(form, |form, (name, id)| form.hidden(name, id)))
}

async fn draw(module: &ModulePage, form: Form) -> Reply {
    let title = say!("deploy-name", name = module.state.name);
    module.draw_below(&title, say!("you-see-what-changes-before"), vec![Panel::of_form(say!("clients"), form)]).await
}

async fn show(module: ModulePage) -> Reply {
    let (rule, _) = super::load(&module, None).await?;
    let chosen: BTreeSet<_> = rule.sub_accounts.iter().chain(&rule.except).map(|id| id.as_str()).collect();
    let who = match rule.deploy_to {
        DeployTo::Selected => "selected",
        _ if chosen.is_empty() => "all",
        _ => "except",
    };
    let saved = json!({
        "who": who, "clients": chosen, "credentialMode": rule.credential_mode, "allowCustomize": rule.allow_customize,
        "customizeFor": rule.customize_for,
    });
    draw(
        &module,
        form(&module, [chosen, rule.customize_for.iter().map(|id| id.as_str()).collect()], "").await?.filled(&saved),
    )
    .await
}

fn input(module: &ModulePage, posted: &Posted) -> Result<Value> {
    let (who, ticked) = (posted.get("who"), posted.all("clients").collect::<Vec<_>>());
    let mut input = json!({
        "slug": module.state.slug,
        "deployTo": if who == "except" { "all" } else { who },
        "credentialMode": posted.all("credentialMode").next(),
        "allowCustomize": posted.get("allowCustomize") == "true",
        "customizeFor": posted.all("customizeFor").collect::<Vec<_>>(),
        "entitle": posted.get("entitle") == "true",
    });
    match who {
        "except" | "selected" if ticked.is_empty() => return Err(Error::invalid("clients", say!("tick-at-least-one"))),
        "except" => input["except"] = ticked.into(),
        "selected" => input["subAccounts"] = ticked.into(),
        _ => {}
    }
    Ok(input)
}

/// The form again, after a search or a refusal.
async fn again(module: &ModulePage, posted: &Posted, refusal: Option<Error>) -> Reply {
    super::load(module, None).await?;
    let form =
        form(module, ["clients", "customizeFor"].map(|name| posted.all(name).collect()), posted.get("search")).await?;
    let sent = form.sent(posted).into();
    match refusal {
        Some(refusal) => draw(module, form.refused(posted, refusal)?).await,
        None => draw(module, form.filled(&sent)).await,
    }
}

async fn go_on(module: ModulePage, mut posted: Posted) -> Reply {
    if let Some(conflict) = meanwhile::merge(&module, &mut posted).await? {
        return again(&module, &posted, Some(conflict)).await;
    }
    if posted.get("searching") == "true" { again(&module, &posted, None).await } else { deploy(module, posted).await }
}

/// Deploys if the form carries the preview that holds now, and otherwise shows that preview.
async fn deploy(module: ModulePage, posted: Posted) -> Reply {
    let previewed = async { module.page.previewed::<DeployModule>(input(&module, &posted)?, &posted).await };
    match previewed.await {
        Ok(Ok(done)) => {
            Ok(module.done(&format!("{}: {}.", module.state.name, done.rule.describe_for(module.state.is_keyless()))))
        }
        Ok(Err(unseen)) => {
            let label = if posted.get("who") == "account" { say!("stop-deploying") } else { say!("deploy") };
            let form = Form::new(&module.page.browser, module.path("/deploy/confirm"), label, Vec::new());
            let carried = CARRIED.iter().flat_map(|name| posted.all(name).map(move |value| (name, value)));
            let form = carried.fold(form, |form, (name, value)| form.hidden(name, value));
            unseen.show(&module.page, form, &format!("modules/{}", module.state.slug)).await
        }
        Err(refusal) => again(&module, &posted, Some(refusal)).await,
    }
}
