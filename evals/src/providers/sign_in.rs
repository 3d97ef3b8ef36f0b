//! What the simulated OAuth servers share: a consent page, and codes that are single-use and held to PKCE.

use base64::{Engine as _, prelude::BASE64_URL_SAFE_NO_PAD};
use serde_json::{Value, json};
use sha2::{Digest, Sha256};
use url::Url;
use wiremock::ResponseTemplate;

use crate::providers::{SHEETS, exchange::Exchange};

const WITHOUT_PKCE: [&str; 2] = ["Meta", "Stripe"];
/// Answers that only a sign-in has, besides the module's cases.
const OUTCOMES: [&str; 4] = ["several", "nothing_shared", "late", "new_number"];

/// The page's buttons add `answer`: `deny`, or the case that the sign-in is to be.
pub(super) fn consent(exchange: &mut Exchange<'_>, slug: &str, provider: &str) -> ResponseTemplate {
    let asked = |name| exchange.query(name).unwrap_or_default();
    let has_pkce = asked("code_challenge_method") == "S256";
    let is_sound = asked("response_type") == "code" && has_pkce != WITHOUT_PKCE.contains(&provider);
    let Some(mut back) = Url::parse(&asked("redirect_uri")).ok().filter(|_| is_sound) else {
        return ResponseTemplate::new(400).set_body_string("invalid_request");
    };
    let Some(answer) = exchange.query("answer") else {
        let query = exchange.url().query().unwrap_or_default().replace('&', "&amp;");
        let others: &[_] = match provider {
            "Meta" => &[("several", "Share two"), ("nothing_shared", "Share nothing")],
            "Stripe" | "Calendly" => &[],
            _ => &[("unticked", "Allow only a part")],
        };
        let answers = [&[("good", "Allow")], others, &[("deny", "Cancel")]].concat().into_iter();
        let links = answers.map(|(answer, label)| format!("<p><a href=\"?{query}&amp;answer={answer}\">{label}</a>"));
        let head = "<!doctype html><html lang=en><link rel=icon href=data:,><title>Sign in</title>";
        let page = format!(
            "{head}<h1>Simulated {provider}</h1><p>An app wants to use your account.{}",
            String::from_iter(links)
        );
        return ResponseTemplate::new(200).set_body_raw(page, "text/html");
    };
    back.query_pairs_mut().append_pair("state", &asked("state"));
    let terms = json!({
        "challenge": asked("code_challenge"),
        "redirect": asked("redirect_uri"),
        "client": asked("client_id"),
        "scope": asked("scope"),
        "offline": asked("scope").contains("offline_access") || asked("access_type") == "offline" && asked("prompt") == "consent",
    });
    if let Some(case) = SHEETS[slug].cases.keys().map(String::as_str).chain(OUTCOMES).find(|case| *case == answer) {
        exchange.case = case;
        let code = exchange.issue_token("code-");
        back.query_pairs_mut().append_pair("code", &code);
        exchange.objects().insert(code, terms);
    } else {
        back.query_pairs_mut().append_pair("error", "access_denied");
    }
    ResponseTemplate::new(302).insert_header("location", back.as_str())
}

/// Any app is taken for registered, if it has the made-up secret or a later one that starts with it.
pub(super) fn knows_secret(exchange: &Exchange<'_>, slug: &str) -> bool {
    let right = SHEETS[slug].app().remove("clientSecret");
    let sent = exchange.form("client_secret").or(exchange.query("client_secret")).or(exchange.password());
    sent.zip(right).is_some_and(|(sent, right)| sent.starts_with(&right))
}

/// Spends the request's code, and gives what it was issued for. `None` unless it comes from the app, and with the
/// verifier, that asked for it.
pub(super) fn spend(exchange: &mut Exchange<'_>) -> Option<Value> {
    let code = exchange.form("code")?;
    let terms = exchange.objects().remove(&code)?;
    let challenge =
        exchange.form("code_verifier").map(|verifier| BASE64_URL_SAFE_NO_PAD.encode(Sha256::digest(verifier)));
    let sent = [
        ("challenge", challenge.unwrap_or_default()),
        ("redirect", exchange.form("redirect_uri")?),
        ("client", exchange.form("client_id").or(exchange.user())?),
    ];
    sent.iter().all(|(name, value)| terms[*name] == *value).then_some(terms)
}

pub(super) fn redeem(exchange: &mut Exchange<'_>) -> Option<Value> {
    let terms = spend(exchange)?;
    let scope = terms["scope"].as_str()?;
    let granted = if exchange.case == "unticked" { scope.rsplit_once(' ')?.0 } else { scope };
    let mut tokens = json!({ "access_token": exchange.issue_token("access-"), "expires_in": 3599, "scope": granted });
    if terms["offline"] == true {
        tokens["refresh_token"] = exchange.issue_token("refresh-").into();
    }
    Some(tokens)
}

/// New tokens for a refresh token, which works once.
pub(super) fn refresh(exchange: &mut Exchange<'_>) -> Option<Value> {
    let spent = exchange.secret.clone();
    if spent.starts_with("refresh-") && exchange.objects().insert(spent, "spent".into()).is_some() {
        return None;
    }
    let (access, refresh) = (exchange.issue_token("access-"), exchange.issue_token("refresh-"));
    Some(json!({ "access_token": access, "refresh_token": refresh, "expires_in": 3599 }))
}
