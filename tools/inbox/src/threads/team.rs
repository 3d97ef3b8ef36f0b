//! The people who work in an account's inbox.

use fos_core::action::{Action, Authors, Call, Exposure, Risk, Spec};
use fos_core::storage::Tx;
use fos_core::{Access, Error, Person, PrincipalId, Result, Scope, say};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::records::Teammate;

/// The caller can always be named, even a platform admin or a token, whom nobody else is offered.
pub(super) async fn named(tx: &mut Tx, scope: &Scope, field: &str, ids: &[PrincipalId]) -> Result<Vec<Person>> {
    let (team, caller) = (Teammate::all(tx, scope.account_id()).await?, scope.actor());
    let person = |id: &PrincipalId| {
        let name = team.iter().find(|teammate| teammate.id == *id).map(|teammate| &teammate.name);
        match name.or((*id == caller.id).then_some(&caller.name)) {
            Some(name) => Ok(Person { id: id.clone(), name: name.clone() }),
            None => Err(Error::invalid(field, say!("choose-someone-who-may-enter"))),
        }
    };
    ids.iter().map(person).collect()
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct ListTeammates {}

#[derive(Serialize, Deserialize, JsonSchema)]
pub struct Teammates {
    pub people: Vec<Person>,
}

impl Action for ListTeammates {
    const SPEC: Spec = Spec::new(
        "listTeammates",
        Access::Member,
        Risk::Read,
        "List the people to whom a thread can be assigned, and who can be mentioned.",
    );
    const EXPOSURE: Exposure = Exposure::runs("List colleagues", Authors::Others);
    type Output = Teammates;

    async fn run(self, call: &mut Call) -> Result<Teammates> {
        let team = Teammate::all(call.store.read().await?, call.scope.account_id()).await?;
        Ok(Teammates { people: team.into_iter().map(|Teammate { id, name, .. }| Person { id, name }).collect() })
    }
}
