//! Inviting someone to become a user.

use std::time::Duration;

use fos_core::account::Account;
use fos_core::account::Tier;
use fos_core::action::{Action, Authors, Call, Done, Exposure, Preview, Risk, Spec, parse};
use fos_core::identity::invitation::Terms;
use fos_core::identity::invitation::WITHOUT_OWN_INBOX;
use fos_core::identity::link::{Link, Purpose};
use fos_core::storage::Json;
use fos_core::storage::Tx;
use fos_core::{Access, AccountId, DAY, Error, Result, Role, Scope, Time, english, in_english, say, sql, text};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::grants::{self, Grant};
use crate::notify::Letter;
use crate::notify::invitation::Enclosed;
use crate::notify::mail::BRAND;
use crate::providers::Mailer;

const LIFETIME_IN_DAYS: u32 = 7;
const MOST_PENDING: usize = 200;

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct InviteUser {
    #[schemars(extend("format" = "email"))]
    pub(crate) email: String,
    pub(crate) role: Role,
    /// For an agency member: the clients that they may enter.
    #[serde(default)]
    #[schemars(title = "Clients")]
    pub(crate) grants: Vec<AccountId>,
    /// For an agency member. Left out, they do.
    #[schemars(title = "They also see the agency's own inbox and contacts")]
    pub(crate) own_inbox: Option<bool>,
    #[serde(default)]
    #[schemars(title = "Give me a link to pass on, and send no email")]
    pub(crate) link_only: bool,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Invited {
    pub id: String,
    /// Whether a mail with the link was queued.
    pub emailed: bool,
    /// The link to pass on, shown this once, if it was not mailed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub url: Option<String>,
    pub expires_at: Time,
    /// For the concierge, in place of the link.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub note: Option<String>,
}

struct Plan {
    email: String,
    grants: Vec<Grant>,
    by_mail: bool,
}

impl InviteUser {
    async fn plan(&self, tx: &mut Tx, account: &Account) -> Result<Plan> {
        let email = text::email("email", &self.email)?;
        super::check_role(self.role, account)?;
        let grants = grants::check(tx, account, self.role, &self.grants).await?;
        let user =
            sql!("SELECT 1 FROM principals WHERE account_id = $1 AND email = $2 AND kind = 'user'", account.id, email);
        if tx.exists(user).await? {
            return Err(Error::conflict(say!("is-already-a-user-of", email, account = account.name)));
        }
        let others = sql!(
            "SELECT COUNT(*) FROM links WHERE account_id = $1 AND purpose = $2 AND subject <> $3 AND expires_at > $4",
            account.id,
            Purpose::Invitation,
            email,
            tx.now()
        );
        if tx.one::<usize>(others).await? >= MOST_PENDING {
            return Err(Error::conflict(say!("invitations-are-waiting-already-withdraw", most = MOST_PENDING)));
        }
        Ok(Plan { email, grants, by_mail: !self.link_only && Mailer::find(tx, &account.id).await?.is_some() })
    }
}

/// Invites someone into `account`, which an admin's scope must see. It replaces an earlier invitation of the address.
pub(crate) async fn invite(tx: &mut Tx, scope: &Scope, account: &Account, whom: &InviteUser) -> Result<Invited> {
    tx.lock(&account.id).await?;
    super::hold_role(tx, scope).await?;
    let Plan { email, grants, by_mail } = whom.plan(tx, account).await?;
    let terms = Terms { role: whom.role, grants: grants.into_iter().map(|grant| grant.id).collect() };
    let (mut link, url) = issue(tx, scope, account, &email, terms).await?;
    if whom.own_inbox == Some(false) && whom.role == Role::AgencyMember {
        link.details.insert(WITHOUT_OWN_INBOX.to_owned(), true.into());
        tx.execute(sql!("UPDATE links SET details = $1 WHERE id = $2", Json(&link.details), link.id)).await?;
    }
    if by_mail {
        let enclosed = Enclosed { link_id: link.id.clone(), url: url.clone() };
        letter(account, email, &url).queue_asked(Some(enclosed), Duration::ZERO, tx, account).await?;
    }
    Ok(Invited {
        id: link.id,
        emailed: by_mail,
        url: (!by_mail).then_some(url),
        expires_at: link.expires_at,
        note: None,
    })
}

/// Makes the link and gives its URL, once the address and the terms are checked and the inviter's role is held.
pub(crate) async fn issue(
    tx: &mut Tx,
    scope: &Scope,
    account: &Account,
    email: &str,
    terms: Terms,
) -> Result<(Link, String)> {
    let link = Link {
        principal_id: Some(scope.actor().id.clone()),
        subject: email.to_owned(),
        details: parse(&serde_json::to_value(terms)?)?,
        ..Link::new(tx, Purpose::Invitation, &account.id, LIFETIME_IN_DAYS * DAY)
    };
    let earlier = sql!(
        "DELETE FROM links WHERE account_id = $1 AND purpose = $2 AND subject = $3",
        account.id,
        link.purpose,
        email
    );
    tx.execute(earlier).await?;
    let url = link.issue(tx).await?;
    Ok((link, url))
}

pub(crate) fn letter(account: &Account, to: String, url: &str) -> Letter {
    let text = english!("you-are-invited-to-join", account = account.name, url, lifetime_in_days = LIFETIME_IN_DAYS);
    let subject = match account.tier {
        Tier::Subaccount => english!("your-invitation-to-from", account = account.name, brand = BRAND),
        _ => english!("your-invitation-to", brand = BRAND),
    };
    Letter { to, subject, text }
}

impl Action for InviteUser {
    const SPEC: Spec = Spec::new(
        "inviteUser",
        Access::Admin,
        Risk::Confirm,
        "Invite someone into the active account, with a role of its tier. Inviting them again replaces their link.",
    )
    .changes_sign_in();
    const EXPOSURE: Exposure = Exposure::runs("Invite someone", Authors::Server);
    type Output = Invited;

    async fn preview(&self, call: &mut Call) -> Result<Preview> {
        let account = call.scope.account();
        let plan = self.plan(call.store.read().await?, account).await?;
        Ok(Preview::new(say!("invite-someone"))
            .with(say!("email"), plan.email)
            .with(say!("account"), &account.name)
            .with(say!("role"), self.role.label())
            .with(say!("clients"), grants::names(&plan.grants))
            .with(
                say!("the-agencys-own-inbox"),
                match self.own_inbox {
                    _ if self.role != Role::AgencyMember => "",
                    Some(false) => say!("hidden-from-them"),
                    _ => say!("they-see-it"),
                },
            )
            .with(
                say!("delivery"),
                if plan.by_mail { say!("by-email-label") } else { say!("no-email-is-sent-to-get") },
            ))
    }

    async fn run(self, call: &mut Call) -> Result<Invited> {
        let mut invited = invite(call.store.write().await?, &call.scope, call.scope.account(), &self).await?;
        if call.origin.is_model() || call.origin.conversation().is_some() {
            invited.note = invited.url.take().map(|_| say!("no-email-is-sent-to-get").to_owned());
        }
        let how = if invited.emailed { english!("by-email") } else { english!("by-link") };
        let role = in_english(|| self.role.label());
        call.audit(format!("{} ({role}), {how}", text::email("email", &self.email)?));
        Ok(invited)
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct RevokeInvitation {
    id: String,
}

impl Action for RevokeInvitation {
    const SPEC: Spec =
        Spec::new("revokeInvitation", Access::Admin, Risk::Confirm, "Withdraw an invitation.").changes_sign_in();
    const EXPOSURE: Exposure = Exposure::runs("Withdraw an invitation", Authors::Server);
    type Output = Done;

    async fn run(self, call: &mut Call) -> Result<Done> {
        let delete = sql!(
            "DELETE FROM links WHERE id = $1 AND purpose = $2
             AND EXISTS (SELECT 1 FROM accounts a WHERE a.id = links.account_id AND",
            self.id,
            Purpose::Invitation
        );
        let tx = call.store.write().await?;
        let deleted =
            tx.optional(delete.then(call.scope.sees_account()).then(sql!(") RETURNING account_id, subject"))).await?;
        let (account, email): (AccountId, String) = deleted.ok_or_else(|| Error::no_such("invitation"))?;
        let account = Account::find(tx, &call.scope, &account).await?;
        call.audit_in(&account, email);
        Ok(Done {})
    }
}
