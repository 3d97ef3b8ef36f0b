use fos_core::action::{Action, Authors, Call, Exposure, Risk, Spec};
use fos_core::storage::Json;
use fos_core::{Access, Error, Result, say, sql, text};
use schemars::JsonSchema;
use serde::Deserialize;

use crate::presets;
use crate::records::Thread;
use crate::records::words::{self, Source};

const MOST_LABELS: usize = 20;

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct LabelThread {
    thread_id: String,
    /// Names, which need not be among the presets.
    #[serde(default)]
    labels: Vec<String>,
}

impl Action for LabelThread {
    const SPEC: Spec = Spec::new("labelThread", Access::Member, Risk::Write, "Replace a thread's labels.");
    const EXPOSURE: Exposure = Exposure::runs("Label a conversation", Authors::Others);
    type Output = Thread;

    async fn run(self, call: &mut Call) -> Result<Thread> {
        if self.labels.len() > MOST_LABELS {
            return Err(Error::invalid("labels", say!("use-at-most-labels", most = MOST_LABELS)));
        }
        let tx = call.store.write().await?;
        let thread = Thread::find(tx, call.scope.account_id(), &self.thread_id).await?;
        let presets = presets::labels(tx, call.scope.account()).await?;
        let mut labels: Vec<String> = Vec::new();
        for typed in &self.labels {
            let typed = text::line("labels", typed, presets::NAME_LIMIT)?;
            let is_same = |name: &String| text::search_key(name) == text::search_key(&typed);
            if !labels.iter().any(is_same) {
                let preset = presets.iter().find(|preset| is_same(&preset.name));
                labels.push(preset.map_or(&typed, |preset| &preset.name).clone());
            }
        }
        tx.execute(sql!("UPDATE threads SET labels = $1 WHERE id = $2", Json(&labels), thread.id)).await?;
        let words = labels.iter().map(|label| words::of_label(label)).collect();
        words::replace(tx, &thread.account_id, &thread.id, Source::Label, words).await?;
        thread.changed(tx).await
    }
}
