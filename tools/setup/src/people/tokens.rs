use fos_core::account::Account;
use fos_core::action::{Action, Authors, Call, Done, Exposure, Preview, Reason, Risk, Spec};
use fos_core::identity::principal;
use fos_core::signals::Signal;
use fos_core::storage::BypassReason;
use fos_core::{Access, Error, PrincipalId, Result, Role, Time, say, sql, text};
use schemars::JsonSchema;
use secrecy::ExposeSecret;
use serde::{Deserialize, Serialize};

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct CreateApiToken {
    /// What the token is for.
    name: String,
    role: Role,
    /// Over MCP. Sending, deleting and changing access still wait for a person.
    #[serde(default)]
    #[schemars(title = "Let an AI app make small changes without asking")]
    mcp_writes: bool,
}

#[derive(Serialize, Deserialize, JsonSchema)]
pub struct NewToken {
    pub id: PrincipalId,
    /// Shown this once.
    pub token: String,
}

impl Action for CreateApiToken {
    const SPEC: Spec = Spec::new(
        "createApiToken",
        Access::Admin,
        Risk::Confirm,
        "Make an API token whose home is the active account.",
    )
    .changes_sign_in();
    const EXPOSURE: Exposure = Exposure::page("Make an API token", Reason::Credential, "people");
    type Output = NewToken;

    async fn run(self, call: &mut Call) -> Result<NewToken> {
        let name = text::name("name", &self.name)?;
        super::check_role(self.role, call.scope.account())?;
        let (tx, scope) = (call.store.write().await?, &call.scope);
        super::hold_role(tx, scope).await?;
        let (id, token) = principal::create_token(tx, scope.account_id(), self.role, &name, &scope.actor().id).await?;
        if self.mcp_writes {
            tx.execute(sql!("UPDATE principals SET mcp_writes = 1 WHERE id = $1", id)).await?;
        }
        let freely = if self.mcp_writes { say!("makes-small-changes-over-mcp") } else { "" };
        call.audit_in_english(|| format!("{name} ({}){freely}", self.role.label()));
        Ok(NewToken { id, token: token.expose_secret().to_owned() })
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct ListApiTokens {}

#[derive(Serialize, Deserialize, JsonSchema)]
pub struct Tokens {
    pub tokens: Vec<TokenRow>,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct TokenRow {
    pub id: PrincipalId,
    pub name: String,
    pub role: Role,
    pub maker_name: String,
    pub created_at: Time,
}

impl Action for ListApiTokens {
    const SPEC: Spec =
        Spec::new("listApiTokens", Access::Admin, Risk::Read, "List the API tokens whose home is the active account.");
    const EXPOSURE: Exposure = Exposure::runs("List API tokens", Authors::Others);
    type Output = Tokens;

    async fn run(self, call: &mut Call) -> Result<Tokens> {
        let query = sql!(
            "SELECT t.id, t.name, t.role, t.created_at, m.name AS maker_name
             FROM principals t JOIN principals m ON m.id = t.maker_id
             WHERE t.account_id = $1 AND t.kind = 'token' ORDER BY t.id",
            call.scope.account_id()
        );
        // A token's maker may be of an account above.
        Ok(Tokens { tokens: call.store.read().await?.bypass(BypassReason::Ancestors).all(query).await? })
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct RevokeApiToken {
    id: PrincipalId,
}

impl RevokeApiToken {
    async fn plan(&self, call: &mut Call) -> Result<(String, Account)> {
        let tx = call.store.write().await?;
        let home = super::hold_home(tx, &call.scope, &self.id, "token").await?;
        let name = tx.optional(sql!("SELECT name FROM principals WHERE id = $1", self.id)).await?;
        Ok((name.ok_or_else(|| Error::no_such("token"))?, home))
    }
}

impl Action for RevokeApiToken {
    const SPEC: Spec = Spec::new(
        "revokeApiToken",
        Access::Admin,
        Risk::Confirm,
        "Revoke an API token, with the tokens, invitations and links that were made with it.",
    )
    .changes_sign_in();
    const EXPOSURE: Exposure = Exposure::runs("Revoke an API token", Authors::Server);
    type Output = Done;

    async fn preview(&self, call: &mut Call) -> Result<Preview> {
        let (name, _) = self.plan(call).await?;
        Ok(Preview::new(say!("revoke-this-api-token"))
            .with(say!("name"), name)
            .with(say!("effect"), say!("it-stops-working-at-once")))
    }

    async fn run(self, call: &mut Call) -> Result<Done> {
        let (name, home) = self.plan(call).await?;
        let tx = call.store.write().await?;
        tx.execute(sql!("DELETE FROM principals WHERE id = $1", self.id)).await?;
        tx.signal(Signal::Account(home.id.clone()));
        call.audit_in(&home, name);
        Ok(Done {})
    }
}
