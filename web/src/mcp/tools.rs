//! The concierge's tools, with what a client should know of each before it lets a model call it.

use fos_agent::toolbox::{self, RUN_ACTION};
use fos_catalog::model::ToolSpec;
use fos_core::action::{Action, Risk};
use fos_core::{App, Scope};
use fos_setup::approvals::GetApproval;
use fos_setup::modules::{CheckModuleStatus, InstallModule, SkipModule};
use rmcp::model::{Tool, ToolAnnotations};

/// Writes that overwrite nothing which a person entered.
const HARMLESS: [&str; 2] = [CheckModuleStatus::SPEC.name, SkipModule::SPEC.name];
/// Those that may call a provider or reach a customer.
const OUTGOING: [&str; 3] = [CheckModuleStatus::SPEC.name, InstallModule::SPEC.name, RUN_ACTION];

pub(super) fn of(app: &App, scope: &Scope) -> Vec<Tool> {
    let approval = app.registry().get(GetApproval::SPEC.name);
    let approval =
        approval.map(|action| toolbox::tool(action.spec.name, action.spec.summary, action.schema_for_model(), false));
    toolbox::tools(app, scope).into_iter().chain(approval).map(|tool| annotated(app, tool)).collect()
}

fn annotated(app: &App, ToolSpec { name, mut description, parameters }: ToolSpec) -> Tool {
    let action = app.registry().get(&name);
    let only_reads = action.is_some_and(|action| action.spec.risk == Risk::Read);
    let title = action.map_or_else(|| "Run an action".to_owned(), |action| action.title());
    let annotations = ToolAnnotations::with_title(&title)
        .read_only(only_reads)
        .destructive(!only_reads && !HARMLESS.contains(&name.as_str()))
        .idempotent(only_reads || HARMLESS.contains(&name.as_str()))
        .open_world(OUTGOING.contains(&name.as_str()));
    if name == InstallModule::SPEC.name {
        description.push_str(" Leave `values` out: it gives the link at which a person enters them.");
    }
    let schema = parameters.as_object().cloned().unwrap_or_default();
    Tool::new(name, description, schema).with_title(title).annotate(annotations)
}
