//! Who can enter an account.

mod grants;
mod impersonation;
pub(crate) mod invitations;
mod list;
mod memberships;
mod password;
mod profile;
mod sessions;
mod tokens;
mod totp;
pub(crate) mod undelivered;
mod users;

use fos_core::account::Account;
use fos_core::action::Registry;
use fos_core::identity::principal::User;
use fos_core::storage::{BypassReason, Sql, Tx, variant_name};
use fos_core::{Error, PrincipalId, Result, Role, Scope, say, sql};
pub use grants::{Grant, SetUserGrants};
pub use impersonation::{EndImpersonation, StartImpersonation};
pub use invitations::{InviteUser, Invited, RevokeInvitation};
pub use list::{InvitationRow, ListPeople, People, UserRow};
pub use memberships::{ListMemberships, Memberships, RequestJoin};
pub use password::{ChangePassword, request_reset};
pub(crate) use profile::own_user;
pub use profile::{GetProfile, Profile, UpdateProfile};
pub use sessions::{ListSessions, RevokeSession, SessionRow};
pub use tokens::{CreateApiToken, ListApiTokens, RevokeApiToken, TokenRow};
pub use totp::{BeginTotp, ConfirmTotp, DisableTotp, ReplaceRecoveryCodes};
pub use undelivered::{ListUndeliveredInvitations, Undelivered, UndeliveredInvitations};
pub(crate) use users::change_role;
pub use users::{RemoveUser, SetUserRole};

pub(crate) fn register(registry: &mut Registry) {
    registry.add::<ListPeople>().add::<InviteUser>().add::<RevokeInvitation>();
    registry.add::<ListUndeliveredInvitations>();
    registry.add::<SetUserRole>().add::<SetUserGrants>().add::<RemoveUser>();
    registry.add::<CreateApiToken>().add::<ListApiTokens>().add::<RevokeApiToken>();
    registry.add::<GetProfile>().add::<UpdateProfile>().add::<ChangePassword>();
    registry.add::<BeginTotp>().add::<ConfirmTotp>().add::<DisableTotp>().add::<ReplaceRecoveryCodes>();
    registry.add::<ListMemberships>().add::<RequestJoin>();
    registry.add::<ListSessions>().add::<RevokeSession>();
    registry.add::<StartImpersonation>().add::<EndImpersonation>();
}

/// A user of an account that the scope sees, and that account, which is held against other writers.
async fn hold_user(tx: &mut Tx, scope: &Scope, id: &PrincipalId) -> Result<(User, Account)> {
    let home = hold_home(tx, scope, id, "user").await?;
    Ok((User::by_id(tx, id).await?.ok_or_else(|| Error::no_such("user"))?, home))
}

/// The home of a principal of this `kind`, if the scope sees it.
async fn hold_home(tx: &mut Tx, scope: &Scope, id: &PrincipalId, kind: &str) -> Result<Account> {
    let query = sql!(
        "SELECT a.* FROM accounts a JOIN principals p ON p.account_id = a.id WHERE p.id = $1 AND p.kind = $2 AND",
        id,
        kind
    );
    let home: Account = tx.optional(query.then(scope.sees_account())).await?.ok_or_else(|| Error::no_such(kind))?;
    tx.lock(&home.id).await?;
    hold_role(tx, scope).await?;
    Ok(home)
}

/// Keeps the caller in their role until `tx` ends, so that nothing they make slips past their demotion or removal.
pub(crate) async fn hold_role(tx: &mut Tx, scope: &Scope) -> Result<()> {
    // A confined credential may act with a lower tier's role than its holder has.
    let acting = scope.role();
    let roles =
        Role::ALL.into_iter().filter(|role| role.is_admin() == acting.is_admin() && role.tier() <= acting.tier());
    let hold =
        sql!("UPDATE principals SET role = role WHERE id = $1 AND role IN", scope.actor().id).then(Sql::list(roles));
    match tx.bypass(BypassReason::SignIn).execute(hold).await? {
        0 => Err(Error::forbidden(say!("your-role-has-just-changed"))),
        _ => Ok(()),
    }
}

/// A role belongs to the tier of its holder's home.
pub(crate) fn check_role(role: Role, home: &Account) -> Result<()> {
    if role.tier() == home.tier {
        return Ok(());
    }
    let fitting: Vec<_> = Role::ALL.iter().filter(|role| role.tier() == home.tier).map(variant_name).collect();
    Err(Error::invalid("role", say!("in-this-account-the-role", roles = fos_core::text::either(fitting))))
}
