//! An account's presets: the usual stages, then its agency's rows, its blueprint's and its own, each laid over the last.

use fos_core::account::{Account, Tier};
use fos_core::storage::Sql;
use fos_core::storage::{BypassReason, Tx};
use fos_core::{AccountId, Result, say, sql, translatable, translate};
use serde::Deserialize;
use serde::Serialize;

use super::{Preset, PresetKind};

const USUAL_STAGES: [(&str, &str); 5] = [
    ("stage_new", translatable!("New")),
    ("stage_contacted", translatable!("Contacted")),
    ("stage_proposal", translatable!("Proposal")),
    ("stage_won", translatable!("Won")),
    ("stage_lost", translatable!("Lost")),
];

/// A whole preset or, with no `kind`, changes to the one of that id in a layer beneath.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Row {
    pub id: String,
    kind: Option<PresetKind>,
    pub name: Option<String>,
    pub text: Option<String>,
    position: Option<i64>,
    is_removed: bool,
}

impl Row {
    pub fn describe(&self) -> String {
        let renamed = USUAL_STAGES.iter().find(|(id, _)| *id == self.id);
        match (&self.text, self.kind, renamed) {
            (Some(text), ..) => say!("saved-reply-text", text),
            (_, _, Some((_, usual))) => say!("stage-in-place-of", usual),
            (_, Some(PresetKind::Stage), _) => say!("stage").to_owned(),
            (_, Some(PresetKind::Label), _) => say!("label").to_owned(),
            _ => say!("in-place-of-your-agencys").to_owned(),
        }
    }
}

pub(crate) struct Layers {
    account: AccountId,
    /// What the account would have with no rows of its own.
    beneath: Vec<Preset>,
    effective: Vec<Preset>,
}

impl Layers {
    pub async fn of(tx: &mut Tx, account: &Account) -> Result<Self> {
        let mut beneath = from_agency(tx, account).await?;
        let layer = sql!(
            "SELECT b.presets FROM blueprints b JOIN account_blueprints o ON o.blueprint_id = b.id WHERE o.account_id = $1",
            account.id
        );
        if account.tier == Tier::Subaccount
            && let Some((rows,)) = tx.bypass(BypassReason::Deployment).optional::<(Vec<Row>,)>(layer).await?
        {
            let ids: Vec<_> = rows.iter().map(|row| row.id.clone()).collect();
            beneath = lay(beneath, rows, true);
            beneath.iter_mut().for_each(|preset| preset.from_blueprint = ids.contains(&preset.id));
        }
        let mut effective = lay(beneath.clone(), tx.all(stored(Some(&account.id))).await?, false);
        // An agency and its client can each remove what the other kept.
        if !effective.iter().any(|preset| preset.kind == PresetKind::Stage) {
            effective.extend(beneath.iter().filter(|preset| preset.kind == PresetKind::Stage).cloned());
        }
        Ok(Self { account: account.id.clone(), beneath, effective })
    }

    /// The rows that would turn the agency's presets into this client's.
    pub async fn beyond_agency(tx: &mut Tx, client: &Account) -> Result<Vec<Row>> {
        let (beneath, effective) = (from_agency(tx, client).await?, Self::of(tx, client).await?.effective);
        let gone = beneath.iter().filter(|base| effective.iter().all(|preset| preset.id != base.id));
        let mut rows: Vec<_> =
            gone.map(|base| Row { id: base.id.clone(), is_removed: true, ..Row::default() }).collect();
        for Preset { id, kind, name, text, rank, .. } in effective {
            let base = beneath.iter().find(|base| base.id == id);
            let row = Row {
                kind: base.is_none().then_some(kind),
                name: base.is_none_or(|base| base.name != name).then_some(name),
                text: text.clone().filter(|_| base.is_none_or(|base| base.text != text)),
                position: base.is_none_or(|base| base.rank != rank).then_some(rank),
                id,
                is_removed: false,
            };
            rows.extend((row.name.is_some() || row.text.is_some() || row.position.is_some()).then_some(row));
        }
        Ok(rows)
    }

    pub fn list(&self, kind: PresetKind) -> Vec<Preset> {
        self.effective.iter().filter(|preset| preset.kind == kind).cloned().collect()
    }

    pub fn find(&self, id: &str) -> Option<&Preset> {
        self.effective.iter().find(|preset| preset.id == id)
    }

    /// Of an inherited preset, only what differs is stored, so the rest still follows the agency.
    pub async fn save(&self, tx: &mut Tx, preset: &Preset) -> Result<()> {
        let base = self.base(preset);
        let upsert = sql!(
            "INSERT INTO presets (account_id, id, kind, name, text, position) VALUES ($1, $2, $3, $4, $5, $6)
             ON CONFLICT (account_id, id) DO UPDATE SET name = $4, text = $5, position = $6, is_removed = 0",
            self.account,
            preset.id,
            base.is_none().then_some(preset.kind),
            base.is_none_or(|base| base.name != preset.name).then_some(&preset.name),
            preset.text.as_ref().filter(|_| base.is_none_or(|base| base.text != preset.text)),
            base.is_none_or(|base| base.rank != preset.rank).then_some(preset.rank)
        );
        tx.execute(upsert).await.map(drop)
    }

    pub async fn remove(&self, tx: &mut Tx, preset: &Preset) -> Result<()> {
        tx.execute(sql!("DELETE FROM presets WHERE account_id = $1 AND id = $2", self.account, preset.id)).await?;
        if self.base(preset).is_some() {
            let hide =
                sql!("INSERT INTO presets (account_id, id, is_removed) VALUES ($1, $2, 1)", self.account, preset.id);
            tx.execute(hide).await?;
        }
        Ok(())
    }

    fn base(&self, preset: &Preset) -> Option<&Preset> {
        self.beneath.iter().find(|base| base.id == preset.id)
    }
}

fn stored(account: Option<&AccountId>) -> Sql {
    sql!("SELECT * FROM presets WHERE account_id = $1", account)
}

async fn from_agency(tx: &mut Tx, account: &Account) -> Result<Vec<Preset>> {
    Ok(match account.tier {
        Tier::Subaccount => {
            lay(usual_stages(), tx.bypass(BypassReason::Ancestors).all(stored(account.agency_id())).await?, true)
        }
        _ => usual_stages(),
    })
}

fn usual_stages() -> Vec<Preset> {
    let stage = |((id, name), rank): ((&str, &str), i64)| Preset {
        id: id.to_owned(),
        kind: PresetKind::Stage,
        name: translate(name),
        text: None,
        inherited: false,
        from_blueprint: false,
        rank,
    };
    USUAL_STAGES.into_iter().zip(0..).map(stage).collect()
}

fn lay(mut presets: Vec<Preset>, rows: Vec<Row>, inherited: bool) -> Vec<Preset> {
    for Row { id, kind, name, text, position, is_removed } in rows {
        if is_removed {
            presets.retain(|preset| preset.id != id);
        } else if let Some(kind) = kind {
            let (name, rank) = (name.unwrap_or_default(), position.unwrap_or_default());
            // A client may be on a blueprint that was made from it.
            presets.retain(|preset| preset.id != id);
            presets.push(Preset { id, kind, name, text, inherited, from_blueprint: false, rank });
        } else if let Some(base) = presets.iter_mut().find(|preset| preset.id == id) {
            base.name = name.unwrap_or_else(|| base.name.clone());
            base.text = text.or(base.text.take());
            base.rank = position.unwrap_or(base.rank);
            base.inherited |= inherited;
        }
    }
    presets.sort_by(|a, b| (a.rank, &a.id).cmp(&(b.rank, &b.id)));
    presets
}
