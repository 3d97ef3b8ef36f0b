use base64::Engine as _;
use base64::engine::general_purpose::STANDARD;
use fos_core::action::{Action, Authors, Call, Done, Exposure, Reason, Risk, Spec};
use fos_core::{Access, Error, Result, english, new_id, say, sql};
use schemars::JsonSchema;
use serde::Deserialize;

use super::{Brand, agency};

pub const LARGEST_LOGO_KIB: usize = 512;

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct SetBrandLogo {
    /// A PNG, JPEG or WebP file in base64.
    logo: String,
}

impl Action for SetBrandLogo {
    const SPEC: Spec = Spec::new("setBrandLogo", Access::Manager, Risk::Write, "Replace the active agency's logo.");
    const EXPOSURE: Exposure = Exposure::page("Upload a logo", Reason::File, "brand");
    type Output = Brand;

    async fn run(self, call: &mut Call) -> Result<Brand> {
        let agency = agency(&call.scope)?;
        let encoded: String = self.logo.split_whitespace().collect();
        let file = STANDARD.decode(&encoded).map_err(|_| Error::invalid("logo", say!("send-the-file-in-base64")))?;
        if file.len() > LARGEST_LOGO_KIB << 10 {
            return Err(logo_too_large());
        }
        let media_type = media_type(&file).ok_or_else(|| Error::invalid("logo", say!("choose-a-png-jpeg-or-webp")))?;
        let upsert = sql!(
            "INSERT INTO brands (account_id, logo_id, logo, logo_type) VALUES ($1, $2, $3, $4)
             ON CONFLICT (account_id) DO UPDATE SET logo_id = $2, logo = $3, logo_type = $4",
            agency,
            new_id("logo"),
            encoded,
            media_type
        );
        let tx = call.store.write().await?;
        tx.execute(upsert).await?;
        let brand = Brand::load(tx, agency).await?;
        call.audit(english!("type-and-size", media_type, size = file.len().div_ceil(1024)));
        Ok(brand)
    }
}

pub fn logo_too_large() -> Error {
    Error::invalid("logo", say!("this-file-is-too-large", most = LARGEST_LOGO_KIB))
}

/// By the file's own bytes, never its name. SVG is left out because it can hold scripts.
pub fn media_type(file: &[u8]) -> Option<&'static str> {
    infer::get(file)
        .map(|kind| kind.mime_type())
        .filter(|kind| ["image/png", "image/jpeg", "image/webp"].contains(kind))
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct RemoveBrandLogo {}

impl Action for RemoveBrandLogo {
    const SPEC: Spec = Spec::new("removeBrandLogo", Access::Manager, Risk::Write, "Remove the active agency's logo.");
    const EXPOSURE: Exposure = Exposure::runs("Remove the logo", Authors::Server).with_approval();
    type Output = Done;

    async fn run(self, call: &mut Call) -> Result<Done> {
        let agency = agency(&call.scope)?;
        let clear =
            sql!("UPDATE brands SET logo_id = NULL, logo = NULL, logo_type = NULL WHERE account_id = $1", agency);
        call.store.write().await?.execute(clear).await?;
        Ok(Done {})
    }
}
