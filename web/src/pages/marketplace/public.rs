//! The links, the script tag and the QR code of a module that a business's visitors use.

use fos_catalog::BuiltIn;
use fos_core::language::Locale;
use fos_core::say;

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
        buttons: vec![Button::link(say!("open-it"), path.clone())],
        ..Panel::new(if is_chat { say!("your-chats-own-page") } else { say!("your-booking-page") })
    };
    if !is_chat {
        return vec![link.saying(say!("link-to-it-from-your-website"))];
    }

    let has_sites = module.state.config.get("sites").is_some_and(|sites| sites.is_string());
    let mut script = Panel::new(say!("on-your-website")).saying(say!("paste-this-into-your-site"));
    script.snippet = Some(format!("<script src=\"{url}/chat.js\" async></script>"));
    script.notices.extend((!has_sites).then(|| ("warn", say!("first-enter-your-website-in-the-settings").to_owned())));
    script.fact(
        say!("first-seen"),
        module
            .state
            .first_seen
            .as_ref()
            .map(|seen| say!("date-on-site", date = seen.at.local_date(), site = seen.site)),
    );

    let mut form = Panel::new(say!("contact-form")).saying(say!("link-to-ours-or-point"));
    let business = Locale::of_business(app, &module.page.scope);
    let [name, email, phone, message, send] = business.during(|| {
        [say!("site-name"), say!("site-email"), say!("site-phone"), say!("site-message"), say!("site-send")]
    });
    form.snippet = Some(format!(
        "<form method=\"post\" action=\"{url}/leads\">\n  <input name=\"name\" placeholder=\"{name}\">\n  \
         <input name=\"email\" type=\"email\" placeholder=\"{email}\" required>\n  <input name=\"phone\" placeholder=\"{phone}\">\n  \
         <textarea name=\"message\" placeholder=\"{message}\"></textarea>\n  <button>{send}</button>\n</form>"
    ));
    (form.copy, form.buttons) =
        (Some(format!("{url}/form")), vec![Button::link(say!("open-our-form"), format!("{path}/form"))]);
    vec![script, link.saying(say!("share-the-link-or-print")), form]
}
