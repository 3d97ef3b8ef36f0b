//! Commands that are typed where no model reads them.

use anyhow::Result;
use evals::world::{Chat, World};
use serde_json::json;

#[tokio::test]
async fn a_module_is_found_in_a_short_request_and_a_buttons_words_press_it() -> Result<()> {
    let world = World::guided().await?;
    let held = ["whatsapp", "stripe", "booking"];
    let client = world.agency("Northwind", &held).await?.client("Clínica Sol", &held).await?;
    let (url, token) = (format!("{}/api/v1/chat", world.url()), format!("Bearer {}", client.token));
    let headers = [("authorization", &*token), ("x-account-id", &client.account_id), ("accept-language", "es")];
    let mut chat = Chat::connect(&url, &headers).await?;
    for (said, slug) in [
        ("Configurar stripe por favor", "stripe"),
        ("configurar reservas", "booking"),
        ("quiero conectar el WhatsApp", "whatsapp"),
        ("¿Cuánto cuesta conectar Stripe?", "whatsapp"),
        ("no quiero configurar Stripe", "whatsapp"),
        ("Stripe", "stripe"),
    ] {
        chat.say(said).await?;
        assert_eq!(chat.card()?["slug"], slug, "{said}");
    }
    chat.say("Omitir por ahora").await?;
    assert_eq!(world.db.module_status(&client.account_id, "stripe").await?, "skipped");
    for (module, said, slug, status) in [
        ("WhatsApp", "Omitir, por favor", "whatsapp", "skipped"),
        ("configurar reserva", "activar", "booking", "connected"),
    ] {
        chat.say(module).await?;
        chat.say(said).await?;
        assert_eq!(world.db.module_status(&client.account_id, slug).await?, status);
    }
    Ok(())
}

#[tokio::test]
async fn skip_moves_on_from_what_is_left_to_do() -> Result<()> {
    let world = World::guided().await?;
    let mut chat = world.agency("Northwind", &["whatsapp", "stripe"]).await?.chat().await?;
    chat.choose("auto").await?;
    let mut values = world.good_values("whatsapp");
    values["appSecret"] = json!("");
    chat.submit(values).await?;
    assert_eq!(chat.card()?["todo"], "missing_secret");
    chat.say("skip").await?;
    assert_eq!(chat.card()?["slug"], "stripe");
    Ok(())
}
