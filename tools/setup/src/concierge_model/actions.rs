//! How the concierge's model stands, for the platform's admins.

use fos_core::action::{Action, Authors, Call, Exposure, Risk, Spec};
use fos_core::{Access, Result};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Trouble, configured, platform_modules};

#[derive(Default, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct ModelStanding {
    /// The wire and the model's id. With none, the concierge is in guided mode.
    pub model: Option<String>,
    /// Why it last did not answer, unless it has since.
    pub trouble: Option<Trouble>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct GetConciergeModel {}

impl Action for GetConciergeModel {
    const SPEC: Spec = Spec::new(
        "getConciergeModel",
        Access::Platform,
        Risk::Read,
        "Name the concierge's model, and say why it last did not answer.",
    );
    const EXPOSURE: Exposure = Exposure::runs("See the concierge's model", Authors::Server);
    type Output = ModelStanding;

    async fn run(self, call: &mut Call) -> Result<ModelStanding> {
        let tx = call.store.read().await?;
        let (modules, trouble) = (platform_modules(tx).await?, Trouble::stored(tx).await?);
        let model = configured(&mut call.store.io(), &modules).map(|model| model.id());
        Ok(ModelStanding { trouble: trouble.filter(|trouble| Some(&trouble.model) == model.as_ref()), model })
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct CheckConciergeModel {}

impl Action for CheckConciergeModel {
    const SPEC: Spec = Spec::new(
        "checkConciergeModel",
        Access::Platform,
        Risk::Write,
        "Have the concierge's model stream a reply and call a tool.",
    );
    const EXPOSURE: Exposure = Exposure::runs("Check the concierge's model", Authors::Server);
    type Output = ModelStanding;

    async fn run(self, call: &mut Call) -> Result<ModelStanding> {
        let modules = platform_modules(call.store.read().await?).await?;
        let Some(model) = configured(&mut call.store.io(), &modules) else { return Ok(ModelStanding::default()) };
        let probe = model.probe().await;
        let fault = probe.reply.err().or(probe.tool_call.and_then(Result::err));
        let trouble = fault.map(|fault| Trouble::of(&fault, model.id(), call.app.now()));
        Trouble::store(call.store.write().await?, trouble.as_ref()).await?;
        call.audit(model.id());
        Ok(ModelStanding { model: Some(model.id()), trouble })
    }
}
