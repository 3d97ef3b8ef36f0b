//! Joining an address's sign-ins into one. It takes the mailbox, and the password and code of each.

use secrecy::SecretString;

use super::credential::CredentialKind;
use super::guesses::Guess;
use super::link::{self, Purpose};
use super::principal::User;
use super::{Visitor, person, sessions, totp};
use crate::account::Account;
use crate::audit::{Entry, Surface};
use crate::storage::{BypassReason, Mode, Tx};
use crate::{App, Error, PrincipalId, Result, Role, say, sql};

/// What is typed on the page of a joining link.
#[non_exhaustive]
pub struct Proofs<'a> {
    password: &'a str,
    other_password: &'a str,
    /// For the sign-ins that have a second step, in any order.
    codes: Vec<&'a str>,
    new_password: &'a str,
}

impl<'a> Proofs<'a> {
    /// `password` is of the sign-in that asked for the link.
    pub fn new([password, other_password]: [&'a str; 2], codes: &'a str, new_password: &'a str) -> Self {
        let codes = codes.split(',').map(str::trim).filter(|code| !code.is_empty()).collect();
        Self { password, other_password, codes, new_password }
    }
}

/// Returns a session of the one sign-in. All the others have ended.
pub async fn finish(app: &App, secret: &str, proofs: Proofs<'_>, visitor: Visitor<'_>) -> Result<SecretString> {
    let (link, asker) = {
        let mut tx = app.begin_unfiltered(Mode::Read, BypassReason::SignIn).await?;
        let link = visitor.open(&mut tx, Purpose::Join, secret).await?;
        let asker = link.user(&mut tx).await?;
        (link, asker)
    };
    // An admin may know an old one: they can have set it, or read it on their own domain.
    if [proofs.password, proofs.other_password].contains(&proofs.new_password) {
        return Err(Error::invalid("newPassword", say!("choose-a-password-that-you")));
    }
    let hash = person::hash_for(app, &asker.email, "newPassword", proofs.new_password).await?;
    Guess::Password.count(app, &asker).await?;
    let mut holders = User::with_password(app, &asker.email, proofs.password).await?;
    if holders.iter().all(|holder| holder.id != asker.id) {
        return Err(Error::invalid("password", say!("that-is-not-the-password")));
    }
    holders.extend(User::with_password(app, &asker.email, proofs.other_password).await?);
    holders.sort_by(|one, other| one.id.cmp(&other.id));
    holders.dedup_by(|one, other| one.id == other.id);

    let mut tx = app.begin_unfiltered(Mode::Write, BypassReason::SignIn).await?;
    tx.lock_name(&asker.email).await?;
    link.spend(&mut tx).await?;
    let mut proved = Vec::new();
    for holder in holders {
        if holder.is_within(&mut tx, &link.account_id).await? && holder.hold_password(&mut tx).await? {
            proved.push(holder);
        }
    }
    if proved.len() < 2 {
        return Err(Error::invalid("otherPassword", say!("none-of-your-other-accounts")));
    }
    let with_factor = spend_codes(&mut tx, &proved, proofs.codes).await?;
    Guess::Password.was_right(&mut tx, &asker).await?;
    let person = merge(&mut tx, &proved, with_factor, &hash).await?;
    let reach = visitor.reach(&mut tx).await?;
    let session =
        sessions::begin_within(&mut tx, &person, CredentialKind::Session, visitor.device, Some(&reach)).await?;
    tx.commit().await?;
    Ok(session)
}

/// Gives the first of them that has a second step.
async fn spend_codes<'a>(tx: &mut Tx, holders: &'a [User], mut codes: Vec<&str>) -> Result<Option<&'a User>> {
    let mut first = None;
    codes.truncate(holders.len());
    for holder in holders {
        if totp::recovery_codes_left(tx, holder).await?.is_none() {
            continue;
        }
        let mut is_proved = false;
        for code in &codes {
            is_proved = is_proved
                || match totp::spend_code(tx, holder, code).await {
                    Err(Error::Invalid(_)) => false,
                    outcome => outcome.map(|()| true)?,
                };
        }
        if !is_proved {
            let message = say!("enter-a-fresh-code-for-each");
            return Err(Error::invalid("codes", message));
        }
        first = first.or(Some(holder));
    }
    Ok(first)
}

async fn merge(tx: &mut Tx, holders: &[User], with_factor: Option<&User>, hash: &str) -> Result<User> {
    let mut members = Vec::new();
    for holder in holders {
        sessions::replace_password(tx, holder, hash, None).await?;
        for member in holder.members(tx).await? {
            members.push((Account::lineage(tx, &member.account_id).await?.pop().ok_or_else(link::spent)?, member));
        }
    }
    let (first_home, first) = members.first().ok_or_else(link::spent)?;
    let agency = first_home.agency_id().filter(|id| members.iter().all(|(home, _)| home.agency_id() == Some(id)));
    let account_id = match agency {
        Some(agency) => agency.clone(),
        None => Account::platform(tx).await?.id,
    };
    let person = User { id: PrincipalId::generate(), account_id, role: Role::SubaccountMember, ..first.clone() };
    let insert = sql!(
        "INSERT INTO principals (id, account_id, kind, role, name, email, password_hash, created_at)
         VALUES ($1, $2, 'person', $3, $4, $5, $6, $7)",
        person.id,
        person.account_id,
        person.role,
        person.name,
        person.email,
        hash,
        tx.now()
    );
    tx.execute(insert).await?;
    if let Some(holder) = with_factor {
        totp::hand_on(tx, holder, &person).await?;
    }
    for (home, member) in &members {
        tx.execute(sql!(
            "UPDATE principals SET person_id = $1, password_hash = NULL WHERE id = $2",
            person.id,
            member.id
        ))
        .await?;
        totp::turn_off(tx, member).await?;
        Entry::new(home, member.person(), "joinSignIns", Surface::Form).record(tx).await?;
    }
    for holder in holders {
        tx.execute(sql!("DELETE FROM principals WHERE id = $1 AND kind = 'person'", holder.id)).await?;
    }
    Ok(person)
}
