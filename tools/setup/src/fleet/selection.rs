//! Narrows an agency's clients in SQL, so that a filter need not resolve them all. It mirrors `AccountModules::status`,
//! which has the last word, and a test holds the two together.

use fos_core::account::Account;
use fos_core::account::AccountStatus;
use fos_core::storage::{BypassReason, Sql, Tx};
use fos_core::{Result, Scope, sql};
use schemars::JsonSchema;
use serde::Deserialize;

use crate::deployment::{self, DeployTo};
use crate::state::Paying;
use crate::state::{self, AccountModules, Listings, Module, Status};

#[derive(Clone, Copy, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(super) enum Filter {
    Failing,
    NotFinished,
}

#[derive(Default, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct Selection {
    pub filter: Option<Filter>,
    pub slug: Option<String>,
    pub search: Option<String>,
    pub status: Option<AccountStatus>,
    pub paying: Option<Paying>,
}

/// What the agency's side says of one module that it holds.
struct Offer {
    slug: String,
    is_hidden: bool,
    /// Whom its connection is lent to, and the provider's verdict on it. One with a todo stands as `Unverified`.
    lent: Option<(DeployTo, Status)>,
}

impl Selection {
    /// The clients that match, by name. `rest` is a further condition on the row `a` of `accounts`.
    pub async fn clients(&self, tx: &mut Tx, scope: &Scope, rest: Option<Sql>, most: usize) -> Result<Vec<Account>> {
        let agency = deployment::agency(scope)?;
        let query = sql!("SELECT a.* FROM accounts a WHERE")
            .then(scope.sees_child())
            .and(state::name_holds(self.search.as_deref())?)
            .and(self.status.map(|status| sql!("a.status = $1", status)))
            .and(self.paying.filter(|_| scope.role().is_admin()).map(Paying::holds))
            .and(rest)
            .and(self.by_status(tx, &agency).await?);
        // Row-level security would test every row of every sub-query.
        tx.bypass(BypassReason::Deployment).all(query.then(sql!("ORDER BY a.name_key, a.id LIMIT $1", most))).await
    }

    /// The resolver's word on a client that [`Selection::clients`] gave.
    pub fn admits(&self, tx: &Tx, account_modules: &AccountModules, client: &Account) -> bool {
        let mut modules = tx.app().catalog().modules().filter(|manifest| self.is_about(&manifest.slug));
        let standing = |manifest| match account_modules.status(client, manifest) {
            Status::Connected if !account_modules.is_working(client, manifest) => Status::Unverified,
            status => status,
        };
        self.is_any_status() || modules.any(|manifest| self.wants(standing(manifest)))
    }

    pub fn is_about(&self, slug: &str) -> bool {
        self.slug.as_ref().is_none_or(|only| only == slug)
    }

    fn is_any_status(&self) -> bool {
        self.filter.is_none() && self.slug.is_none()
    }

    fn wants(&self, status: Status) -> bool {
        match self.filter {
            None => status != Status::Locked,
            Some(Filter::Failing) => status == Status::Failing,
            Some(Filter::NotFinished) => status.counts() && status != Status::Connected,
        }
    }

    async fn by_status(&self, tx: &mut Tx, agency: &Account) -> Result<Option<Sql>> {
        if self.is_any_status() {
            return Ok(None);
        }
        self.slug.as_ref().map(|slug| state::manifest(tx.app(), slug)).transpose()?;
        let mut offers = offers(tx, agency).await?;
        offers.retain(|offer| self.is_about(&offer.slug));
        // For most modules, only a client that departs from the rule can match, and those are quickly found.
        let (usual, rare): (Vec<_>, Vec<_>) = offers.iter().partition(|offer| match offer.lent {
            Some((DeployTo::All, status)) => self.wants(status),
            Some((_, status)) => self.wants(status) || self.wants(Status::NeedsSetup),
            None => self.wants(Status::NeedsSetup),
        });
        let mut any = sql!("(1 = 0");
        if !usual.is_empty() {
            any = any.then(sql!("OR")).then(self.has_wanted(&usual));
        }
        if !rare.is_empty() {
            let departs = sql!(
                "OR (EXISTS (SELECT 1 FROM installations i WHERE i.account_id = a.id
                             AND (i.status <> 'connected' OR i.may_have_todo = 1))
                     OR EXISTS (SELECT 1 FROM deployment_clients n WHERE n.account_id = a.id)) AND"
            );
            any = any.then(departs).then(self.has_wanted(&rare));
        }
        Ok(Some(any.then(sql!(")"))))
    }

    /// The condition that the client `a` has one of these modules in a status that is wanted.
    fn has_wanted(&self, offers: &[&Offer]) -> Sql {
        let mut status = sql!(
            "CASE WHEN i.status = 'connected' AND i.may_have_todo = 1 THEN 'unverified'
             WHEN i.revision <> '' THEN i.status"
        );
        for Offer { slug, lent, is_hidden } in offers {
            if let Some((deploy_to, verdict)) = lent {
                status = status
                    .then(sql!("WHEN e.slug = $1 AND", slug))
                    .then(sql!(if *deploy_to == DeployTo::All { "NOT" } else { "" }))
                    .then(sql!("EXISTS (SELECT 1 FROM deployment_clients n WHERE n.account_id = e.account_id AND n.slug = e.slug)"))
                    .then(match verdict {
                        Status::Connected => sql!("THEN 'connected'"),
                        down => sql!("THEN CASE WHEN i.status IN ('skipped', 'not_needed') THEN i.status ELSE $1 END", down),
                    });
            }
            if *is_hidden {
                status = status.then(sql!("WHEN e.slug = $1 THEN 'locked'", slug));
            }
        }
        sql!(
            "EXISTS (SELECT 1 FROM entitlements e
             LEFT JOIN installations i ON i.account_id = e.account_id AND i.slug = e.slug
             WHERE e.account_id = a.id AND e.slug IN"
        )
        .then(Sql::list(offers.iter().map(|offer| &offer.slug)))
        .and(Some(status))
        .then(sql!("ELSE COALESCE(i.status, 'needs_setup') END IN"))
        .then(Sql::list(Status::ALL.into_iter().filter(|status| self.wants(*status))))
        .then(sql!(")"))
    }
}

async fn offers(tx: &mut Tx, agency: &Account) -> Result<Vec<Offer>> {
    let (account_modules, listings) =
        (AccountModules::load(tx, std::slice::from_ref(agency)).await?, Listings::load(tx).await?);
    let query =
        sql!("SELECT slug, deploy_to FROM deployments WHERE account_id = $1 AND credential_mode = 'shared'", agency.id);
    let shared: Vec<(String, DeployTo)> = tx.all(query).await?;
    let held = tx.app().catalog().modules().filter(|manifest| account_modules.is_entitled(agency, &manifest.slug));
    let offers = held.map(|manifest| {
        let Module { own, todo, .. } = account_modules.module(agency, manifest);
        let verdict = if todo.is_empty() { own.verdict() } else { Status::Unverified };
        let rule = shared.iter().find(|(slug, _)| *slug == manifest.slug && own.has_values());
        Offer {
            slug: manifest.slug.clone(),
            is_hidden: listings.of(&manifest.slug).hidden,
            lent: rule.map(|(_, deploy_to)| (*deploy_to, verdict)),
        }
    });
    Ok(offers.collect())
}
