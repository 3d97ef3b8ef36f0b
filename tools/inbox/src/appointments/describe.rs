//! What can be booked, and with whom.

use fos_core::action::{Action, Authors, Call, Exposure, Risk, Spec};
use fos_core::{Access, Result};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::diary::Diary;
use super::source::Calendar;

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct ListServices {}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Services {
    /// Empty where a provider's calendar gives the times.
    pub services: Vec<ServiceOffer>,
    /// As in "Mon-Fri 09:00-17:00".
    pub hours: Option<String>,
    /// Of those hours.
    pub time_zone: Option<String>,
    pub days_off: Vec<String>,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct ServiceOffer {
    pub name: String,
    pub minutes: u32,
    pub price: Option<Charge>,
    pub deposit: Option<Charge>,
    /// Those who do it. Empty where the business lists no staff.
    pub staff: Vec<String>,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Charge {
    /// Decimal text or, where the currency is not known, as it was typed.
    pub amount: String,
    pub currency: Option<String>,
    /// It may come to more.
    pub is_lowest: bool,
}

/// Leaves out a service that none of the staff does.
pub(crate) fn offers(diary: &Diary) -> Vec<ServiceOffer> {
    let charge = |price: &fos_catalog::schedule::Price| match price.in_money(diary.currency.as_deref()) {
        Some((amount, currency)) => Charge { amount, currency: Some(currency), is_lowest: price.is_lowest() },
        None => Charge { amount: price.to_string(), currency: None, is_lowest: false },
    };
    let offers = diary.services.iter().map(|service| ServiceOffer {
        name: service.name.clone(),
        minutes: service.minutes,
        price: service.price.as_ref().map(charge),
        deposit: service.deposit.as_ref().map(charge),
        staff: diary
            .staff
            .iter()
            .filter(|person| person.does(&service.name))
            .map(|person| person.name.clone())
            .collect(),
    });
    offers.filter(|offer| diary.staff.is_empty() || !offer.staff.is_empty()).collect()
}

impl Action for ListServices {
    const SPEC: Spec = Spec::new(
        "listServices",
        Access::Member,
        Risk::Read,
        "The services that can be booked, with their lengths, prices and staff, and the weekly hours.",
    );
    const EXPOSURE: Exposure = Exposure::runs("List the services that can be booked", Authors::Admins);
    type Output = Services;

    async fn run(self, call: &mut Call) -> Result<Services> {
        let calendar = Calendar::of(call.store.read().await?, &call.app, call.scope.account_id(), "listSlots").await?;
        let diary = calendar.diary();
        Ok(Services {
            services: diary.map(offers).unwrap_or_default(),
            hours: diary.map(|diary| diary.hours.to_string()),
            time_zone: diary.map(Diary::zone_name),
            days_off: diary.iter().flat_map(|diary| &diary.days_off).map(ToString::to_string).collect(),
        })
    }
}
