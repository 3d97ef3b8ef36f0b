use fos_core::action::{Action, Authors, Call, Exposure, Risk, Spec};
use fos_core::storage::Json;
use fos_core::{Access, Error, Result, sql, text};
use schemars::JsonSchema;
use serde::Deserialize;
use serde_json::json;

use crate::plans::{self, Plan, Price};
use crate::providers::SellerStripe;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Listed {
    active: bool,
    amount: Option<u64>,
    currency: String,
    interval: Option<String>,
    interval_count: Option<u64>,
    usage: Option<String>,
}

impl Listed {
    fn label(&self) -> Result<String, &'static str> {
        let interval = self.interval.as_ref().ok_or("This price is paid once. Choose a recurring one.")?;
        let amount = self.amount.filter(|_| self.usage.as_deref() != Some("metered"));
        let amount = amount.ok_or("This price depends on use. Choose one with a flat amount.")?;
        // Stripe departs from ISO 4217 for three currencies.
        let width = match self.currency.as_str() {
            _ if !self.active => return Err("This price is archived in Stripe. Choose an active one."),
            "ISK" | "UGX" => 2,
            "MGA" => 0,
            other => fos_catalog::currency::decimals(other),
        };
        let digits = format!("{amount:00$}", width + 1);
        let (whole, fraction) = digits.split_at(digits.len() - width);
        let period = match self.interval_count {
            Some(count @ 2..) => format!("every {}", text::count(count, interval)),
            _ => format!("a {interval}"),
        };
        Ok(format!("{whole}{}{fraction} {} {period}", if width == 0 { "" } else { "." }, self.currency))
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct SetPlanPrice {
    plan_id: String,
    /// A recurring price from your Stripe product catalogue, as in price_1Ab2. Leave it empty to stop selling the plan.
    #[schemars(title = "Stripe price id")]
    price_id: Option<String>,
}

impl Action for SetPlanPrice {
    const SPEC: Spec = Spec::new(
        "setPlanPrice",
        Access::Manager,
        Risk::Write,
        "Put a plan on sale at a price in the active account's own Stripe, or take it off sale. Subscribers keep their price.",
    );
    const EXPOSURE: Exposure = Exposure::runs("Change a plan's price", Authors::Server).with_approval();
    type Output = Plan;

    async fn run(self, call: &mut Call) -> Result<Plan> {
        let owner = plans::owner(&call.scope)?.id;
        Plan::find(call.store.read().await?, &owner, &self.plan_id).await?;
        let price = match self.price_id.as_deref().map(str::trim).filter(|id| !id.is_empty()) {
            Some(id) => Some(verify(call, id).await?),
            None => None,
        };
        let tx = call.store.write().await?;
        let plan = Plan { price, ..Plan::find(tx, &owner, &self.plan_id).await? };
        let id = |plan: &Plan| plan.price.as_ref().map(|price| price.id.clone());
        let others = Plan::owned_by(tx, &owner).await?;
        if let Some(other) =
            others.iter().find(|other| other.id != plan.id && other.price.is_some() && id(other) == id(&plan))
        {
            return Err(Error::invalid("priceId", format!("{} already has this price.", other.name)));
        }
        tx.execute(sql!("UPDATE plans SET price = $1 WHERE id = $2", plan.price.as_ref().map(Json), plan.id)).await?;
        call.audit(format!("{}: {}", plan.name, plan.price.as_ref().map_or("not on sale", |price| &price.label)));
        Ok(plan)
    }
}

async fn verify(call: &mut Call, id: &str) -> Result<Price> {
    let refuse = |message: &str| Error::invalid("priceId", message);
    let stripe = SellerStripe::of(call.store.read().await?, call.scope.account_id()).await?;
    if let Some(obstacle) = stripe.obstacle {
        return Err(Error::conflict(obstacle));
    }
    if id.starts_with("prod_") {
        return Err(refuse("That is a product's id. Open the product in Stripe, and copy its price's id."));
    }
    if call.app.catalog().secret_shapes().iter().any(|shape| shape.is_match(id)) {
        return Err(refuse("That is a key. Copy the price's id, which starts with price_."));
    }
    let listed: Listed = stripe
        .ask(&mut call.store.io(), "readPrice", json!({ "id": id }))
        .await
        .map_err(|fault| refuse(&fault.message))?;
    Ok(Price { id: id.to_owned(), label: listed.label().map_err(refuse)? })
}
