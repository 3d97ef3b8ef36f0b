//! Hands the concierge a metered model, never a key.

use fos_catalog::Category;
use fos_catalog::model::{Model, ModelFault, ModelRequest, Reply};
use fos_core::account::Account;
use fos_core::storage::Tx;
use fos_core::{AccountId, App, Result, Scope, sql};

use crate::agents::model_of;
use crate::modules::{Holdings, Status};

const CALLER: &str = "concierge";

pub enum ConciergeModel {
    Ready(MeteredModel),
    NotConfigured,
    /// The account has used up today's tokens.
    BudgetSpent,
}

impl ConciergeModel {
    /// The operator's settings come first, then the platform account's own AI module.
    pub async fn find(app: &App, scope: &Scope) -> Result<Self> {
        let options = app.options();
        let mut tx = app.read(scope).await?;
        let model = match &options.llm {
            Some(llm) => {
                Some(app.engine().operator_model(llm.wire, llm.api_key.clone(), llm.base_url.as_ref(), &llm.model))
            }
            None => platform_model(&mut tx).await?,
        };
        let Some(model) = model else {
            return Ok(Self::NotConfigured);
        };
        let today = sql!(
            "SELECT tokens FROM model_usage WHERE account_id = $1 AND day = $2",
            scope.account_id(),
            tx.now().day()
        );
        if options.rate_limits && tx.optional::<u64>(today).await?.unwrap_or(0) >= options.token_budget {
            return Ok(Self::BudgetSpent);
        }
        Ok(Self::Ready(MeteredModel { app: app.clone(), model }))
    }
}

async fn platform_model(tx: &mut Tx) -> Result<Option<Model>> {
    let (app, platform) = (tx.app().clone(), Account::platform(tx).await?);
    let holdings = Holdings::of_ancestor(tx, &platform).await?;
    for manifest in app.catalog().modules().filter(|manifest| manifest.category == Category::Ai) {
        let module = holdings.module(&platform, manifest);
        if let (Status::Connected, Some(id)) = (module.status, model_of(&module.state()))
            && let Some(model) = app.engine().module_model(manifest, &module.own.values(&app)?, id)
        {
            return Ok(Some(model));
        }
    }
    Ok(None)
}

pub struct MeteredModel {
    app: App,
    model: Model,
}

impl MeteredModel {
    pub fn id(&self) -> String {
        self.model.id()
    }

    pub async fn reply(
        &self,
        request: ModelRequest,
        on_text: &mut (dyn FnMut(&str) + Send),
    ) -> Result<Reply, ModelFault> {
        let call = self.app.metrics().model_call(CALLER);
        let reply = self.model.reply(request, on_text).await;
        call.end(reply.is_ok());
        self.app.metrics().tokens(CALLER, reply.as_ref().map_or(0, |reply| reply.tokens));
        reply
    }
}

/// Counts tokens against the account's budget for today.
pub async fn charge(tx: &mut Tx, account: &AccountId, tokens: u64) -> Result<()> {
    let upsert = sql!(
        "INSERT INTO model_usage (account_id, day, tokens) VALUES ($1, $2, $3)
         ON CONFLICT (account_id, day) DO UPDATE SET tokens = model_usage.tokens + $3",
        account,
        tx.now().day(),
        i64::from(u32::try_from(tokens).unwrap_or(u32::MAX))
    );
    tx.execute(upsert).await.map(drop)
}
