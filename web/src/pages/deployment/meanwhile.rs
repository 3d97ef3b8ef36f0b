//! The deploy form takes several steps, and each starts from the rule that is in force by then.

use fos_core::{Error, Result, say};
use fos_setup::deployment::{DeployTo, Rule};
use serde_json::{Value, json};

use crate::pages::kit::edit::{self, Merged, Values};
use crate::pages::kit::posted::Posted;
use crate::pages::marketplace::ModulePage;

/// The rule, as the form's fields.
fn fields_of(rule: &Rule) -> Values {
    let who = match rule.deploy_to {
        DeployTo::Account => "account",
        DeployTo::Selected => "selected",
        DeployTo::All if rule.except.is_empty() => "all",
        DeployTo::All => "except",
    };
    let clients: Vec<_> = rule.sub_accounts.iter().chain(&rule.except).collect();
    Values::from_iter([
        ("who".to_owned(), json!(who)),
        ("clients".to_owned(), json!(clients)),
        ("credentialMode".to_owned(), json!(rule.credential_mode)),
        ("allowCustomize".to_owned(), json!(rule.allow_customize)),
        ("customizeFor".to_owned(), json!(rule.customize_for)),
    ])
}

/// The value of the input [`edit::SHOWN`].
pub async fn shown(module: &ModulePage) -> Result<String> {
    Ok(edit::encode(&fields_of(&super::load(module, None).await?.0).into()))
}

/// Lays what the person changed over the present rule, and gives the refusal if someone else changed the same.
pub async fn merge(module: &ModulePage, posted: &mut Posted) -> Result<Option<Error>> {
    let (shown, (rule, _)) = (edit::shown(posted), super::load(module, None).await?);
    let mut values = fields_of(&rule);
    if shown.is_empty() || shown == values {
        return Ok(None);
    }
    let typed = |name: &String| match name.as_str() {
        "clients" | "customizeFor" => posted.all(name).collect(),
        "allowCustomize" => Value::from(posted.get(name) == "true"),
        _ => posted.get(name).into(),
    };
    let typed = values.keys().map(|name| (name.clone(), typed(name))).collect();
    let Merged { changes, conflicts } = Merged::new(&shown, &values, typed);
    values.extend(changes);
    posted.replace(&values);
    let message =
        say!("someone-else-has-changed-this-meanwhile", is_keyless = rule.describe_for(module.state.is_keyless()));
    Ok((!conflicts.is_empty()).then(|| Error::conflict(message)))
}
