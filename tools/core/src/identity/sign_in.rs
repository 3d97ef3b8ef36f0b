//! Signing in: by password, then by code where two-step sign-in is on, or by the operator's link.

use secrecy::ExposeSecret;
use secrecy::SecretString;

use super::credential::CredentialKind;
use super::guesses::Guess;
use super::link::{self, Link, Purpose};
use super::principal::User;
use super::{sessions, totp};
use crate::account::Account;
use crate::storage::{BypassReason, Mode, Tx};
use crate::{AccountId, App, Error, MINUTE, Result, Scope, say, text};

/// Someone who is not signed in yet.
#[derive(Clone, Copy)]
pub struct Visitor<'a> {
    /// Describes the browser, for the list of sign-ins.
    pub device: &'a str,
    /// The agency whose own domain they came to. It admits only its own and its clients' users.
    pub domain_owner: Option<&'a AccountId>,
}

impl Visitor<'_> {
    async fn may_join(self, tx: &mut Tx, home: &AccountId) -> Result<bool> {
        let Some(agency) = self.domain_owner else {
            return Ok(true);
        };
        Ok(Account::lineage(tx, home).await?.iter().any(|account| account.id == *agency))
    }

    /// How far a session that begins here reaches: whoever runs a domain can read its cookies.
    pub(super) async fn reach(self, tx: &mut Tx) -> Result<AccountId> {
        match self.domain_owner {
            Some(agency) => Ok(agency.clone()),
            None => Ok(Account::platform(tx).await?.id),
        }
    }

    /// A link into an account that this domain does not serve looks spent.
    pub async fn open(self, tx: &mut Tx, purpose: Purpose, secret: &str) -> Result<Link> {
        let link = Link::find(tx, purpose, secret).await?;
        if self.may_join(tx, &link.account_id).await? { Ok(link) } else { Err(link::spent()) }
    }
}

/// What the right password earns.
pub enum Admission {
    Session(SecretString),
    /// A ticket for [`sign_in_with_code`].
    NeedsCode(SecretString),
}

/// What a password leads to.
#[non_exhaustive]
pub enum Entrance {
    One(Admission),
    /// Separate sign-ins have it. Each comes with its accounts' names, and a ticket for [`sign_in_as_chosen`].
    Several(Vec<(String, SecretString)>),
}

const MOST_CHOICES: usize = 20;
/// Marks a ticket that stands for a password, and not for a host's word.
const BY_PASSWORD: &str = "byPassword";

/// Where several sign-ins have this address and password, the oldest is taken.
pub async fn sign_in(app: &App, email: &str, password: &str, visitor: Visitor<'_>) -> Result<Admission> {
    match sign_in_to_any(app, email, password, visitor).await? {
        Entrance::One(admission) => Ok(admission),
        Entrance::Several(choices) => {
            sign_in_as_chosen(app, choices.first().ok_or_else(link::spent)?.1.expose_secret(), visitor).await
        }
    }
}

pub async fn sign_in_to_any(app: &App, email: &str, password: &str, visitor: Visitor<'_>) -> Result<Entrance> {
    let mut refusal = Error::Unauthenticated(say!("that-email-address-and-password").to_owned());
    let matching = User::with_password(app, &text::email("email", email)?, password).await?;
    if matching.is_empty() {
        return Err(refusal);
    }
    let (mut tx, mut open) = (app.begin_unfiltered(Mode::Write, BypassReason::SignIn).await?, Vec::new());
    for holder in matching {
        if open.len() < MOST_CHOICES
            && visitor.may_join(&mut tx, &holder.account_id).await?
            && holder.hold_password(&mut tx).await?
        {
            match sessions::first_active(&mut tx, &holder, None).await {
                Err(Error::Suspended) => refusal = Error::Suspended,
                found => open.push(found.map(|_| holder)?),
            }
        }
    }
    let entrance = match open.as_slice() {
        [] => return Err(refusal),
        [only] => Entrance::One(admit(&mut tx, only, visitor, true).await?),
        several => {
            let mut choices = Vec::new();
            for holder in several {
                let mut names = Vec::new();
                for member in holder.members(&mut tx).await? {
                    names.extend(Account::lineage(&mut tx, &member.account_id).await?.pop().map(|home| home.name));
                }
                choices.push((text::list(names), ticket(&mut tx, holder, true).await?));
            }
            Entrance::Several(choices)
        }
    };
    tx.commit().await?;
    Ok(entrance)
}

pub async fn sign_in_as_chosen(app: &App, ticket: &str, visitor: Visitor<'_>) -> Result<Admission> {
    let mut tx = app.begin_unfiltered(Mode::Write, BypassReason::SignIn).await?;
    let ticket = visitor.open(&mut tx, Purpose::SecondStep, ticket).await?;
    ticket.spend(&mut tx).await?;
    let user = ticket.user(&mut tx).await?;
    let admission = admit(&mut tx, &user, visitor, ticket.details.contains_key(BY_PASSWORD)).await?;
    tx.commit().await?;
    Ok(admission)
}

pub(super) async fn admit(tx: &mut Tx, user: &User, visitor: Visitor<'_>, by_password: bool) -> Result<Admission> {
    let holder = user.holder(tx).await?;
    if totp::recovery_codes_left(tx, &holder).await?.is_none() {
        return Ok(Admission::Session(begin(tx, user, visitor, by_password).await?));
    }
    sessions::first_active(tx, user, None).await?;
    Ok(Admission::NeedsCode(ticket(tx, user, by_password).await?))
}

async fn begin(tx: &mut Tx, user: &User, visitor: Visitor<'_>, by_password: bool) -> Result<SecretString> {
    let reach = Some(visitor.reach(tx).await?).filter(|_| by_password);
    sessions::begin_within(tx, user, CredentialKind::Session, visitor.device, reach.as_ref()).await
}

async fn ticket(tx: &mut Tx, user: &User, by_password: bool) -> Result<SecretString> {
    let mut ticket = Link::new(tx, Purpose::SecondStep, &user.account_id, 10 * MINUTE);
    ticket.principal_id = Some(user.id.clone());
    ticket.details.extend(by_password.then(|| (BY_PASSWORD.to_owned(), true.into())));
    Ok(ticket.store(tx).await?.into())
}

pub async fn sign_in_with_code(app: &App, ticket: &str, code: &str, visitor: Visitor<'_>) -> Result<SecretString> {
    let (ticket, user, holder) = {
        let mut tx = app.begin_unfiltered(Mode::Read, BypassReason::SignIn).await?;
        let ticket = visitor.open(&mut tx, Purpose::SecondStep, ticket).await?;
        let user = ticket.user(&mut tx).await?;
        let holder = user.holder(&mut tx).await?;
        (ticket, user, holder)
    };
    Guess::Code.count(app, &holder).await?;

    let mut tx = app.begin_unfiltered(Mode::Write, BypassReason::SignIn).await?;
    ticket.spend(&mut tx).await?;
    totp::spend_code(&mut tx, &holder, code).await?;
    let session = begin(&mut tx, &user, visitor, ticket.details.contains_key(BY_PASSWORD)).await?;
    tx.commit().await?;
    Ok(session)
}

/// The operator's link asks for no code: whoever can make one holds the database and its key.
pub async fn sign_in_by_link(app: &App, secret: &str, device: &str) -> Result<SecretString> {
    let mut tx = app.begin_unfiltered(Mode::Write, BypassReason::SignIn).await?;
    let link = Link::find(&mut tx, Purpose::SignIn, secret).await?;
    link.spend(&mut tx).await?;
    let user = link.user(&mut tx).await?;
    let session =
        sessions::begin_within(&mut tx, &user, CredentialKind::Recovery, device, Some(&link.account_id)).await?;
    tx.commit().await?;
    Ok(session)
}

/// A host vouches for its user as a password would, so two-step sign-in still asks for its code. Gives their home too.
pub async fn sign_in_from_widget(app: &App, secret: &str, visitor: Visitor<'_>) -> Result<(Admission, AccountId)> {
    let mut tx = app.begin_unfiltered(Mode::Write, BypassReason::SignIn).await?;
    let link = visitor.open(&mut tx, Purpose::EmbedSignIn, secret).await?;
    link.spend(&mut tx).await?;
    let user = link.user(&mut tx).await?;
    let admission = admit(&mut tx, &user, visitor, false).await?;
    tx.commit().await?;
    Ok((admission, user.account_id))
}

/// A link that signs the caller in on an agency's own domain, for that agency alone. `None` if the domain is not
/// proved, or the caller is not in that agency with a password that was typed at the server's own address.
pub async fn cross_to_domain(app: &App, scope: &Scope, agency: &AccountId) -> Result<Option<String>> {
    let mut tx = app.begin_unfiltered(Mode::Write, BypassReason::SignIn).await?;
    let is_from_main_address = scope.session_reach() == scope.lineage().next().map(|platform| &platform.id);
    let Some(user) = User::by_id(&mut tx, &scope.actor().id).await?.filter(|_| is_from_main_address) else {
        return Ok(None);
    };
    let holder = user.holder(&mut tx).await?;
    let is_agency = Account::lineage(&mut tx, agency).await?.len() == 2;
    if !is_agency
        || crate::origin::of(&mut tx, agency).await? == app.url("")
        || sessions::first_active(&mut tx, &holder, Some(agency)).await.is_err()
    {
        return Ok(None);
    }
    let link = Link { principal_id: Some(holder.id), ..Link::new(&tx, Purpose::DomainSignIn, agency, MINUTE) };
    let url = link.issue(&mut tx).await?;
    tx.commit().await.map(|()| Some(url))
}

pub async fn sign_in_from_main_address(app: &App, secret: &str, visitor: Visitor<'_>) -> Result<SecretString> {
    let mut tx = app.begin_unfiltered(Mode::Write, BypassReason::SignIn).await?;
    let link = visitor.open(&mut tx, Purpose::DomainSignIn, secret).await?;
    link.spend(&mut tx).await?;
    let (holder, reach) = (link.user(&mut tx).await?, Some(&link.account_id));
    let session = sessions::begin_within(&mut tx, &holder, CredentialKind::Session, visitor.device, reach).await?;
    tx.commit().await.map(|()| session)
}
