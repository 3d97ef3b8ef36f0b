//! The links, the script tag and the QR code of a module that a business's visitors use.

use fos_catalog::BuiltIn;

use super::{Button, ModulePage, Panel};

pub fn panels(module: &ModulePage) -> Vec<Panel> {
    let Some(url) = &module.state.public_url else { return Vec::new() };
    let (app, account) = (&module.page.browser.web.app, module.page.scope.account_id());
    let is_chat =
        app.catalog().get(&module.state.slug).and_then(|manifest| manifest.built_in()) == Some(BuiltIn::Website);
    let path = format!("/{}/{account}", if is_chat { "site" } else { "book" });
    let link = Panel {
        copy: Some(url.clone()),
        qr_code: Some(format!("{path}/qr.svg")),
        buttons: vec![Button::link("Open it", path.clone())],
        ..Panel::new(if is_chat { "Your chat's own page" } else { "Your booking page" })
    };
    if !is_chat {
        return vec![
            link.saying("Link to it from your website, or print its code. Your website's chat has a Book button too."),
        ];
    }

    let has_sites = module.state.config.get("sites").is_some_and(|sites| sites.is_string());
    let mut script =
        Panel::new("On your website").saying("Paste this into your site, just before </body> on every page.");
    script.snippet = Some(format!("<script src=\"{url}/chat.js\" async></script>"));
    script.notices.extend((!has_sites).then(|| {
        ("warn", "First enter your website in the settings. Only listed sites may show the chat.".to_owned())
    }));
    script.fact(
        "First seen",
        module.state.first_seen.as_ref().map(|seen| format!("{} on {}", seen.at.date(), seen.site)),
    );

    let mut form = Panel::new("Contact form").saying(
        "Link to ours, or point your own site's form at the address below. Any further fields are kept too. \
         Each one sent makes a contact, a conversation and a deal.",
    );
    form.snippet = Some(format!(
        "<form method=\"post\" action=\"{url}/leads\">\n  <input name=\"name\" placeholder=\"Name\">\n  \
         <input name=\"email\" type=\"email\" placeholder=\"Email\" required>\n  <input name=\"phone\" placeholder=\"Phone\">\n  \
         <textarea name=\"message\" placeholder=\"Message\"></textarea>\n  <button>Send</button>\n</form>"
    ));
    (form.copy, form.buttons) =
        (Some(format!("{url}/form")), vec![Button::link("Open our form", format!("{path}/form"))]);
    vec![script, link.saying("Share the link or print its code. It works with no website."), form]
}
