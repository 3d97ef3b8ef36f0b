use fos_catalog::currency;
use fos_core::action::{Action, Authors, Call, Exposure, Risk, Spec};
use fos_core::storage::Json;
use fos_core::storage::variant_name;
use fos_core::{Access, Error, Result, english, say, sql};
use schemars::JsonSchema;
use serde::Deserialize;
use serde::Serialize;
use serde_json::Value;
use serde_json::json;

use crate::plans::{self, Plan, Price};
use crate::providers::SellerStripe;
use crate::providers::seller_stripe::MODULE;
use crate::state::profile;

const CREATE: &str = "createPrice";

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
        let interval = self.interval.as_ref().ok_or(say!("this-price-is-paid-once"))?;
        let amount = self.amount.filter(|_| self.usage.as_deref() != Some("metered"));
        let amount = amount.ok_or(say!("this-price-depends-on-use"))?;
        // Stripe departs from ISO 4217 for three currencies.
        let width = match self.currency.as_str() {
            _ if !self.active => return Err(say!("this-price-is-archived-in-stripe")),
            "ISK" | "UGX" => 2,
            "MGA" => 0,
            other => fos_catalog::currency::decimals(other),
        };
        let digits = format!("{amount:00$}", width + 1);
        let (whole, fraction) = digits.split_at(digits.len() - width);
        let count = self.interval_count.unwrap_or(1);
        let period = match interval.as_str() {
            "day" => english!("price-every-day", count),
            "week" => english!("price-every-week", count),
            "year" => english!("price-every-year", count),
            _ => english!("price-every-month", count),
        };
        Ok(format!("{whole}{}{fraction} {} {period}", if width == 0 { "" } else { "." }, self.currency))
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct SetPlanPrice {
    plan_id: String,
    /// Such as 49 or £49.50. Leave it and the price id empty to stop selling the plan.
    #[schemars(title = "Price")]
    amount: Option<String>,
    /// Left out, it is the amount's, or else your business's.
    currency: Option<String>,
    /// Left out, a month.
    #[schemars(title = "Every")]
    interval: Option<Interval>,
    /// Up to 730. The card is taken at once, and charged after them. Given alone, it changes only the trial.
    #[schemars(title = "Free days at first")]
    trial_days: Option<u32>,
    /// In place of an amount: a recurring price from your Stripe product catalogue, as in price_1Ab2.
    #[schemars(title = "Stripe price id")]
    price_id: Option<String>,
}

#[derive(Clone, Copy, Default, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
enum Interval {
    #[default]
    Month,
    Year,
    Week,
}

const LONGEST_TRIAL: u32 = 730;

fn given(typed: &Option<String>) -> Option<&str> {
    typed.as_deref().map(str::trim).filter(|typed| !typed.is_empty())
}

impl SetPlanPrice {
    /// Makes it at Stripe, unless the plan has it already.
    async fn typed_price(&self, call: &mut Call, plan: &Plan, amount: &str) -> Result<Price> {
        let usual = profile::values_of(call.store.read().await?, call.scope.account()).await?.remove("currency");
        let (amount, currency) =
            currency::read_price(amount, given(&self.currency).unwrap_or_default(), usual.as_deref())
                .map_err(|problem| vec![problem])?;
        let currency = currency.ok_or_else(|| Error::invalid("currency", say!("enter-a-currency-such-as")))?;
        let interval = variant_name(&self.interval.unwrap_or_default());
        let input = json!({ "name": plan.name, "amount": amount, "currency": currency, "interval": interval });
        let creation = crate::state::manifest(&call.app, MODULE)?
            .operation(CREATE)
            .ok_or_else(|| Error::conflict(say!("this-stripe-module-cannot-make")))?;
        let amount = creation.clean_input(&input)?["amount"].as_str().unwrap_or(amount).to_owned();
        let typed = Some([amount, currency, interval]);

        let stripe = ready(call).await?;
        if let Some(same) = plan.price.as_ref().filter(|price| price.typed == typed)
            && read(call, &stripe, &same.id, "amount").await.is_ok()
        {
            return Ok(same.clone());
        }
        let key = call.begin_effect().await?;
        let made: Value = stripe
            .ask_once(&mut call.store.io(), CREATE, input, &key)
            .await
            .map_err(|fault| Error::invalid("amount", fault.message))?;
        Ok(Price { typed, ..read(call, &stripe, made["id"].as_str().unwrap_or_default(), "amount").await? })
    }
}

impl Action for SetPlanPrice {
    const SPEC: Spec = Spec::new(
        "setPlanPrice",
        Access::Manager,
        Risk::Write,
        "Put a plan on sale at a price, with a trial if you like, which is made in the active account's own Stripe. Or take it off sale. Subscribers keep their price.",
    );
    const EXPOSURE: Exposure = Exposure::runs("Change a plan's price", Authors::Server).with_approval();
    type Output = Plan;

    async fn run(self, call: &mut Call) -> Result<Plan> {
        let owner = plans::owner(&call.scope)?.id;
        let plan = Plan::find(call.store.read().await?, &owner, &self.plan_id).await?;
        if self.trial_days > Some(LONGEST_TRIAL) {
            return Err(Error::invalid("trialDays", say!("stripe-allows-a-trial-of-days", most = LONGEST_TRIAL)));
        }
        let price = match (given(&self.amount), given(&self.price_id)) {
            (Some(_), Some(_)) => return Err(Error::invalid("priceId", say!("give-a-price-or-a-price"))),
            (Some(amount), None) => Some(self.typed_price(call, &plan, amount).await?),
            (None, Some(id)) => Some(verify(call, id).await?),
            (None, None) => plan.price.clone().filter(|_| self.trial_days.is_some()),
        };
        let trial_days = self.trial_days.or(plan.price.and_then(|old| old.trial_days)).filter(|days| *days > 0);
        let price = price.map(|price| Price { trial_days, ..price });
        let tx = call.store.write().await?;
        let plan = Plan { price, ..Plan::find(tx, &owner, &self.plan_id).await? };
        let id = |plan: &Plan| plan.price.as_ref().map(|price| price.id.clone());
        let others = Plan::owned_by(tx, &owner).await?;
        if let Some(other) =
            others.iter().find(|other| other.id != plan.id && other.price.is_some() && id(other) == id(&plan))
        {
            return Err(Error::invalid("priceId", say!("already-has-this-price", name = other.name)));
        }
        tx.execute(sql!("UPDATE plans SET price = $1 WHERE id = $2", plan.price.as_ref().map(Json), plan.id)).await?;
        call.audit(format!(
            "{}: {}",
            plan.name,
            plan.price.as_ref().map_or(english!("not-on-sale"), |price| &price.label)
        ));
        Ok(plan)
    }
}

async fn ready(call: &mut Call) -> Result<SellerStripe> {
    let stripe = SellerStripe::of(call.store.read().await?, call.scope.account_id()).await?;
    let stripe = stripe.with_webhook(&mut call.store.io()).await?;
    stripe.obstacle.map_or(Ok(stripe), |obstacle| Err(Error::conflict(obstacle)))
}

async fn verify(call: &mut Call, id: &str) -> Result<Price> {
    let (refuse, stripe) = (|message: &str| Error::invalid("priceId", message), ready(call).await?);
    if id.starts_with("prod_") {
        return Err(refuse(say!("that-is-a-products-id")));
    }
    if call.app.catalog().secret_shapes().iter().any(|shape| shape.is_match(id)) {
        return Err(refuse(say!("that-is-a-key-copy")));
    }
    read(call, &stripe, id, "priceId").await
}

/// A refusal is in the name of `field`.
async fn read(call: &mut Call, stripe: &SellerStripe, id: &str, field: &str) -> Result<Price> {
    let listed = stripe.ask::<Listed>(&mut call.store.io(), "readPrice", json!({ "id": id })).await;
    let label = listed
        .map_err(|fault| Error::invalid(field, fault.message))?
        .label()
        .map_err(|why| Error::invalid(field, why))?;
    Ok(Price { id: id.to_owned(), label, trial_days: None, typed: None })
}
