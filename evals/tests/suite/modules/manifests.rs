//! Loading manifests, and the example of `docs/integrate/manifests.md`.

use std::path::Path;

use fos_catalog::{Catalog, Cause, Manifest};
use serde_json::json;
use wiremock::{
    Mock,
    matchers::{bearer_token, body_json, method, path},
};

use super::{Bench, CATALOG, json_reply, module, values};

#[test]
fn modules_come_in_set_up_order_and_say_where_their_secrets_are() {
    let place = |slug: &str| CATALOG.modules().position(|manifest| manifest.slug == slug).unwrap();
    assert!(["anthropic", "openai", "slack", "whatsapp", "smtp", "stripe", "calcom"].map(place).is_sorted());
    for manifest in CATALOG.modules() {
        for field in manifest.fields.iter().filter(|field| field.secret) {
            let steps = manifest.oauth.as_ref().map_or(&field.steps, |oauth| &oauth.steps);
            assert!(steps.iter().any(|step| step.url.is_some()), "{} has no link", field.name);
        }
    }
}

#[test]
fn an_operation_has_its_categorys_schema() {
    let schema = module("calcom").operations["book"].input_schema();
    assert_eq!(schema["required"], json!(["start", "name", "email"]));
    assert_eq!(schema["properties"]["start"]["format"], "date-time");
}

#[tokio::test]
async fn the_documented_example_works_from_a_folder() {
    let catalog = Catalog::load(Some(&Path::new(env!("CARGO_MANIFEST_DIR")).join("../docs/examples"))).unwrap();
    let (manifest, bench) = (catalog.get("noticeboard").unwrap(), Bench::start().await);
    let (good, old) = ("nb_0123456789abcdef", "nb_fedcba9876543210");
    let at = |key, rest| Mock::given(bearer_token(key)).and(path(format!("/api.noticeboard.example/v1/{rest}")));
    let me = json!({ "team": "Acme", "boards": [{ "id": "a/b", "title": "Front desk" }] });
    for mock in [
        at(good, "me").respond_with(json_reply(200, me)),
        at(old, "me").respond_with(json_reply(401, json!({ "error": "key_expired" }))),
        at(good, "boards/a%2Fb/notes")
            .and(method("POST"))
            .and(body_json(json!({ "text": "Milk" })))
            .respond_with(json_reply(201, json!({ "id": 7 }))),
    ] {
        mock.mount(bench.providers.server()).await;
    }

    assert_eq!(bench.engine.check(manifest, &values([("apiKey", old)])).await.unwrap_err().cause, Cause::Expired);
    let values = values([("apiKey", good)]);
    let proof = bench.engine.check(manifest, &values).await.unwrap();
    assert_eq!(proof.summary, "Team Acme");
    let config = manifest.default_config(&proof.choices);
    let note = bench.engine.run(manifest, "pinNote", &values, &config, &json!({ "text": "Milk" }), "key").await;
    assert_eq!(note, Ok(json!({ "id": 7 })));
}

#[tokio::test]
async fn a_host_can_come_from_a_field_and_a_token_from_a_step() {
    let manifest = r#"
        slug = "shop"
        name = "Shop"
        category = "marketing"
        summary = "A shop."
        fields = [{ name = "shop", label = "Shop", destination = true }, { name = "secret", label = "S", secret = true }]
        [http]
        base_url = "https://{{ field.shop }}.shops.example"
        hosts = ["*.shops.example"]
        auth.basic = { username = "app", password = "{{ field.secret }}" }
        [check]
        proof = "{{ shop.name }}"
        steps = [
          { id = "grant", method = "POST", path = "/token", form.grant_type = "client", expect = "reply.token" },
          { id = "shop", path = "/shop", auth.bearer = "{{ grant.token }}", expect = "'read' in header['x-scopes']" },
        ]
    "#;
    let (manifest, bench) = (Manifest::parse("shop.toml", manifest).unwrap(), Bench::start().await);
    let shop = json_reply(200, json!({ "name": "Acme short-lived-token" })).insert_header("X-Scopes", "read,write");
    for mock in [
        Mock::given(path("/acme.shops.example/token"))
            .and(wiremock::matchers::basic_auth("app", "s3cret"))
            .respond_with(json_reply(200, json!({ "token": "short-lived-token" }))),
        Mock::given(path("/acme.shops.example/shop")).and(bearer_token("short-lived-token")).respond_with(shop),
    ] {
        mock.mount(bench.providers.server()).await;
    }
    let check = async |shop: &str| bench.engine.check(&manifest, &values([("shop", shop), ("secret", "s3cret")])).await;
    assert_eq!(check("acme").await.unwrap().summary, "Acme [hidden]");
    let escape = format!("{}/", bench.providers.gateway().authority());
    assert_eq!(check(&escape).await.unwrap_err().cause, Cause::WrongId);
}
