//! A stranger signs up for a plan. It comes before any scope, so none of it is an action. Nothing is made until they
//! have proved their address, and the account has no modules until they have subscribed.

use fos_core::account::{Account, AccountStatus};
use fos_core::identity::link::{Link, Purpose};
use fos_core::identity::principal::User;
use fos_core::identity::{Visitor, person, sessions};
use fos_core::language::Language;
use fos_core::signals::Signal;
use fos_core::storage::{BypassReason, Tx};
use fos_core::{AccountId, App, DAY, Error, Io, PrincipalId, Result, Role, english, say, sql, text};
use secrecy::SecretString;

use super::sign_up;
use crate::notify::mail::BRAND;
use crate::notify::mail::Letter;
use crate::plans::{Plan, Price};
use crate::providers::SellerStripe;

/// Of the links that are waiting, each for a day: to one address from all sellers, and from one seller to all.
const MOST_FOR_AN_ADDRESS: usize = 3;
const MOST_FOR_A_SELLER: usize = 200;
/// Of a seller's accounts that have paid nothing.
const MOST_UNPAID: usize = 500;

/// A plan that strangers can sign up for.
#[non_exhaustive]
pub struct Storefront {
    pub seller: Account,
    /// With only the modules that the seller has.
    pub plan: Plan,
    pub price: Price,
}

/// A proved address.
#[non_exhaustive]
pub struct Newcomer {
    pub storefront: Storefront,
    pub business: String,
    /// The plan has a trial, and this address has had it.
    pub has_had_trial: bool,
    link: Link,
}

fn closed() -> Error {
    Error::NotFound(say!("nobody-can-sign-up-with-this-link").to_owned())
}

impl Storefront {
    /// On an agency's own domain, only its own plans are found.
    #[expect(clippy::disallowed_methods, reason = "an entry point")]
    pub async fn open(app: &App, plan: &str, visitor: Visitor<'_>) -> Result<Self> {
        Self::find(&mut *Io::new(app).read_unscoped().await?, plan, visitor).await
    }

    async fn find(tx: &mut Tx, id: &str, visitor: Visitor<'_>) -> Result<Self> {
        let row = sql!("FROM plans WHERE id = $1 AND sign_up = 1", id.replace('\0', "?"));
        let seller: Option<AccountId> =
            tx.bypass(BypassReason::Visitor).optional(sql!("SELECT account_id").then(row.clone())).await?;
        let seller =
            seller.filter(|seller| visitor.domain_owner.is_none_or(|owner| owner == seller)).ok_or_else(closed)?;
        let mut plan: Plan =
            tx.bypass(BypassReason::Visitor).optional(sql!("SELECT *").then(row)).await?.ok_or_else(closed)?;
        let stripe = SellerStripe::of(tx, &seller).await?;
        if stripe.seller.status != AccountStatus::Active
            || crate::plans::sign_up_obstacle(tx, &stripe, &plan).await?.is_some()
        {
            return Err(closed());
        }
        plan.modules.retain(|slug| stripe.can_provide(slug));
        Ok(Self { price: plan.price.clone().ok_or_else(closed)?, seller: stripe.seller, plan })
    }

    /// Mails a link, with none of the stranger's words. It answers alike whether or not the address is known.
    #[expect(clippy::disallowed_methods, reason = "an entry point")]
    pub async fn request(&self, app: &App, business: &str, email: &str) -> Result<()> {
        let (business, email, seller) =
            (text::name("business", business)?, text::email("email", email)?, &self.seller.id);
        let io = &mut Io::new(app);
        let mut tx = io.write_as(BypassReason::Visitor, seller).await?;
        tx.lock(seller).await?;
        let counts = sql!(
            "SELECT (SELECT COUNT(*) FROM links WHERE purpose = $1 AND subject = $2 AND expires_at > $4),
                 (SELECT COUNT(*) FROM links WHERE account_id = $3 AND purpose = $1 AND expires_at > $4),
                 (SELECT COUNT(*) FROM sign_ups u JOIN accounts a ON a.id = u.account_id WHERE a.parent_id = $3 AND u.is_trusted = 0)",
            Purpose::SignUp, email, seller, tx.now()
        );
        let (to_address, by_seller, unpaid): (usize, usize, usize) =
            tx.bypass(BypassReason::Visitor).one(counts).await?;
        if to_address >= MOST_FOR_AN_ADDRESS {
            return Err(Error::invalid("email", say!("we-have-sent-this-address")));
        } else if by_seller >= MOST_FOR_A_SELLER || unpaid >= MOST_UNPAID {
            return Err(Error::conflict(say!("too-many-people-are-signing")));
        }

        let mut link = Link { subject: email.clone(), ..Link::new(&tx, Purpose::SignUp, seller, DAY) };
        link.details
            .extend([("plan".to_owned(), self.plan.id.as_str().into()), ("business".to_owned(), business.into())]);
        let mut text = english!("open-this-link-to-choose", url = link.issue(&mut tx).await?);
        let begun = sql!(
            "SELECT a.id FROM sign_ups u JOIN accounts a ON a.id = u.account_id WHERE u.email = $1 AND a.parent_id = $2",
            email,
            seller
        );
        if let Some(account) = tx.optional::<AccountId>(begun).await? {
            let url = app.url(&format!("/a/{account}"));
            text.push_str("\n\n");
            text.push_str(&english!("you-have-signed-up-before", url));
        }
        Letter { to: email, subject: english!("finish-signing-up-with", brand = BRAND), text }
            .enqueue_for_asker(&mut tx, seller)
            .await?;
        tx.commit().await
    }
}

impl Newcomer {
    /// Spends nothing.
    #[expect(clippy::disallowed_methods, reason = "an entry point")]
    pub async fn open(app: &App, secret: &str, visitor: Visitor<'_>) -> Result<Self> {
        let io = &mut Io::new(app);
        let mut tx = io.read_unscoped().await?;
        let link = visitor.open(&mut tx, Purpose::SignUp, secret).await?;
        let detail = |name| link.details.get(name).and_then(|value| value.as_str()).unwrap_or_default();
        let mut storefront = Storefront::find(&mut tx, detail("plan"), visitor).await?;
        let has_had_trial = sign_up::has_had_trial(&mut tx, &storefront.seller.id, &link.subject).await?
            && storefront.price.trial_days.take().is_some();
        Ok(Self { storefront, business: detail("business").to_owned(), has_had_trial, link })
    }

    pub fn email(&self) -> &str {
        &self.link.subject
    }

    /// Makes the account and its admin, and gives their session.
    #[expect(clippy::disallowed_methods, reason = "an entry point")]
    pub async fn finish(
        &self,
        app: &App,
        name: &str,
        password: &str,
        visitor: Visitor<'_>,
    ) -> Result<(AccountId, SecretString)> {
        let (name, seller) = (text::name("name", name)?, &self.storefront.seller);
        let password_hash = Some(person::hash_for(app, self.email(), "password", password).await?);
        let account = Account {
            id: AccountId::generate(),
            parent_id: Some(seller.id.clone()),
            tier: seller.tier.below().ok_or_else(closed)?,
            name: self.business.clone(),
            status: AccountStatus::Active,
            external_id: None,
            created_at: app.now(),
        };
        let role = Role::admin_of(account.tier);
        let user = User {
            id: PrincipalId::generate(),
            account_id: account.id.clone(),
            role,
            name,
            email: self.email().to_owned(),
            password_hash,
        };

        let io = &mut Io::new(app);
        let mut tx = io.write_as(BypassReason::Visitor, &seller.id).await?;
        tx.lock(&seller.id).await?;
        self.link.spend(&mut tx).await?;
        let plan = Storefront::find(&mut tx, &self.storefront.plan.id, visitor).await?.plan;
        tx.execute(account.insert()).await?;
        tx.execute(sql!("INSERT INTO sign_ups (account_id, email) VALUES ($1, $2)", account.id, user.email)).await?;
        crate::state::note_named_by_others(&mut tx, &account.id, true).await?;
        crate::blueprints::assign(&mut tx, &account.id, plan.blueprint_id.as_deref()).await?;
        sign_up::clear_if_abandoned(&mut tx, &seller.id, &account.id).await?;
        super::tell::log(&mut tx, &account, &english!("signed-up-for", email = user.email, plan = plan.name)).await?;
        tx.signal(Signal::Children(seller.id.clone()));

        tx.rescope(BypassReason::Visitor, &account.id);
        user.insert(&mut tx).await?;
        // Its customers are written to in this language, unless the set-up is told another.
        if let Some(language) = Some(Language::current()).filter(|language| !language.is_english()) {
            crate::state::profile::store(&mut tx, &account.id, &[("language".to_owned(), language.tag())].into())
                .await?;
        }

        let session = sessions::begin_first(&mut tx, &user, visitor).await?;
        tx.commit().await.map(|()| (account.id, session))
    }
}
