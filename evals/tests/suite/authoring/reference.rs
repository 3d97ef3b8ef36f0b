//! The pages of `docs/reference` that list the actions and the settings.

use clap::{Arg, Command};
use fos_core::action::{Registered, Risk};
use serde_json::Value;

const GENERATED: &str = "This page is made from the code.";

fn cell(text: &str) -> String {
    text.replace('\n', " ").replace('|', "\\|").replace('<', "&lt;")
}

pub fn actions() -> String {
    let sections: String = feedback_os::registry().actions().map(action).collect();
    format!(
        "# Actions\n\n{GENERATED} Call one with `POST /api/v1/actions/NAME`: see [the API](../integrate/api.md). \
         `/api/v1/openapi.json` also has what each returns.\n{sections}"
    )
}

fn action(action: &Registered) -> String {
    let risk = match action.spec.risk {
        Risk::Read => "It only reads",
        Risk::Confirm => "A model needs approval",
        _ => "It writes",
    };
    let reach = if action.model_may_run() { "" } else { " A model cannot run it." };
    let is_required =
        |name: &str| action.input_schema["required"].as_array().is_some_and(|all| all.iter().any(|it| it == name));
    let inputs = action.input_schema["properties"].as_object().into_iter().flatten().map(|(name, schema)| {
        let need = if is_required(name) { ", required" } else { "" };
        format!(
            "| `{name}` | {}{need} | {} |\n",
            kind(schema),
            cell(schema["description"].as_str().unwrap_or_default())
        )
    });
    let rows: String = inputs.collect();
    let table = if rows.is_empty() { rows } else { format!("\n| Input | Type | Meaning |\n|---|---|---|\n{rows}") };
    let (name, summary, who) = (action.spec.name, action.spec.summary, action.spec.access.who());
    format!("\n## {name}\n\n{summary}\n\nFor {who}. {risk}.{reach}\n{table}")
}

fn kind(schema: &Value) -> String {
    let list = |key: &str| schema[key].as_array().into_iter().flatten();
    let values = list("enum").chain(schema.get("const")).filter_map(Value::as_str).map(|value| format!("`{value}`"));
    let mut kinds: Vec<_> = values.chain(list("oneOf").chain(list("anyOf")).map(kind)).collect();
    if kinds.is_empty() {
        let named = list("type").chain([&schema["type"]]).filter_map(Value::as_str).filter(|name| *name != "null");
        kinds.extend(
            named.map(
                |name| if name == "array" { format!("list of {}", kind(&schema["items"])) } else { name.to_owned() },
            ),
        );
    }
    kinds.retain(|kind| !kind.is_empty());
    kinds.join(" or ")
}

pub fn settings() -> String {
    let root = feedback_os::cli::command();
    let help = |argument: &Arg| cell(&argument.get_help().map(ToString::to_string).unwrap_or_default());
    let settings = root.get_arguments().filter_map(|argument| {
        let (variable, flag) = (argument.get_env()?.to_string_lossy(), argument.get_long()?);
        Some(format!("| `{variable}` | `--{flag}` | {} |\n", help(argument)))
    });
    format!(
        "# Commands and settings\n\n{GENERATED} `feedback-os --help` says the same.\n\n## Commands\n\n\
         | Command | What it does |\n|---|---|\n{}\n## Settings\n\nA flag beats its variable, and an empty value counts \
         as none.\n\n| Variable | Flag | Meaning |\n|---|---|---|\n{}\n## Secrets\n\n```text\n{}\n```\n",
        commands(&root, "feedback-os"),
        settings.collect::<String>(),
        root.get_after_help().unwrap(),
    )
}

fn commands(parent: &Command, path: &str) -> String {
    let rows = parent.get_subcommands().map(|command| {
        let path = format!("{path} {}", command.get_name());
        if command.has_subcommands() {
            return commands(command, &path);
        }
        let usage = command.get_arguments().map(|argument| {
            let value = argument.get_id().as_str().to_uppercase();
            match argument.get_long() {
                Some(flag) if argument.get_action().takes_values() => format!(" --{flag} {value}"),
                Some(flag) => format!(" [--{flag}]"),
                None => format!(" {value}"),
            }
        });
        format!("| `{path}{}` | {} |\n", usage.collect::<String>(), cell(&command.get_about().unwrap().to_string()))
    });
    rows.collect()
}
