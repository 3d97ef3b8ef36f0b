//! A browser's cookies: its session, what its forms are bound to, and a message left for its next page.

use axum::extract::{FromRequestParts, Request, State};
use axum::http::request::Parts;
use axum::http::{HeaderMap, HeaderValue, Method, StatusCode, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Redirect, Response};
use cookie::{Cookie, SameSite};
use fos_core::identity::link::Purpose;
use fos_core::identity::{Caller, SESSION_LIFETIME, Visitor, credential, impersonation};
use fos_core::language::Locale;
use fos_core::{AccountId, Error, MINUTE, new_id, say};
use secrecy::{ExposeSecret, SecretString};

use super::entry::Entry;
use super::once::{self, Sending};
use crate::api::Problem;
use crate::guard::{ClientAddress, header_text};
use crate::server::Web;

const SESSION: &str = "fos_session";
/// An impersonation. The admin's own session waits in its cookie meanwhile.
const ACTING: &str = "fos_acting";
/// Binds the forms of someone who is not signed in.
const VISIT: &str = "fos_visit";
/// The id of the page that was last shown to someone who is not signed in. It is not in the page itself, so that two
/// answers, such as those for a known and an unknown address, can be told apart by nothing.
const PAGE: &str = "fos_page";
const FLASH: &str = "fos_flash";

#[derive(Clone)]
pub struct Browser {
    pub web: Web,
    pub address: ClientAddress,
    /// "Firefox, Linux, 192.0.2.1", for the list of sign-ins.
    pub device: String,
    /// Nothing has proved it yet.
    pub caller: Option<Caller>,
    /// The same, but under impersonation the admin's own session.
    pub own_caller: Option<Caller>,
    /// The agency whose own domain the request came to.
    pub domain_owner: Option<fos_core::AccountId>,
    /// Stands for this browser's cookies.
    pub binding: String,
    /// What a form must carry: `binding` and, once signed in, a dot and an id of the page that is being drawn.
    pub csrf: String,
    pub flash: Option<String>,
    /// The `Accept-Language` header.
    pub languages: Option<String>,
    /// Stays the same through signing in and out.
    pub(crate) visit: String,
    pub(super) last_page: Option<String>,
    pub(crate) sending: Sending,
}

impl<S: Sync> FromRequestParts<S> for Browser {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self, Problem> {
        let missing = || Error::Internal(anyhow::anyhow!("this route is not one of the pages")).into();
        parts.extensions.get::<Self>().cloned().ok_or_else(missing)
    }
}

impl Browser {
    pub fn visitor(&self) -> Visitor<'_> {
        Visitor { device: &self.device, domain_owner: self.domain_owner.as_ref() }
    }

    /// For a page that a business's customer sees: it goes on in the browser's language, else the business's.
    pub async fn visit(&self, business: &AccountId) -> Result<(), Error> {
        Locale::of_visitor(&self.web.app, business, self.languages.as_deref()).await.map(|locale| locale.adopt())
    }

    /// Whoever holds a link, reading in this browser's language.
    pub fn holding(&self, purpose: Purpose, secret: &str) -> Caller {
        Caller::of_link(purpose, secret).accepting(self.languages.as_deref())
    }

    pub fn acting_as(&self, session: &str) -> Response {
        let mut response = Redirect::to("/").into_response();
        // It outlasts the impersonation, so that a page left open is not taken for the admin's own.
        set_cookie(&self.web, &mut response, ACTING, session, SESSION_LIFETIME);
        response
    }

    pub fn back_to_own_session(&self) -> Response {
        let mut response = self.redirect("/", say!("the-impersonation-has-ended"));
        set_cookie(&self.web, &mut response, ACTING, "", Default::default());
        response
    }

    /// A provider's page. Only in the demo does a browser go through the gateway, which is otherwise the server's own.
    pub fn way_to(&self, url: &str) -> String {
        let gateway = self.web.settings.provider_gateway.as_ref().filter(|_| self.web.settings.demo.is_some());
        gateway.zip(url.split_once("://")).map_or(url.to_owned(), |(gateway, (_, rest))| format!("{gateway}{rest}"))
    }

    /// Goes on to `path` with this session.
    pub fn signed_in(&self, session: &SecretString, path: &str) -> Response {
        let mut response = Redirect::to(path).into_response();
        set_cookie(&self.web, &mut response, SESSION, session.expose_secret(), SESSION_LIFETIME);
        set_cookie(&self.web, &mut response, ACTING, "", Default::default());
        response
    }

    pub fn signed_out(&self) -> Response {
        let mut response = Redirect::to("/sign-in").into_response();
        set_cookie(&self.web, &mut response, SESSION, "", Default::default());
        set_cookie(&self.web, &mut response, ACTING, "", Default::default());
        response
    }

    /// Goes on to `path`, which shows `message` once.
    pub fn redirect(&self, path: &str, message: &str) -> Response {
        let mut response = Redirect::to(path).into_response();
        let message: String = message.chars().take(300).collect();
        let signed = format!("{}.{}", self.web.app.vault().digest(FLASH, &message), hex::encode(&message));
        set_cookie(&self.web, &mut response, FLASH, &signed, MINUTE);
        response
    }
}

/// Wraps every page: gives handlers a [`Browser`], and draws their problems.
pub async fn browser(State(web): State<Web>, mut request: Request, next: Next) -> Response {
    let headers = request.headers();
    let (session, known_visit) = (session_cookie(&web, headers), cookie(&web, headers, VISIT));
    let visit = known_visit.clone().unwrap_or_else(credential::random_secret);
    let address = request.extensions().get().copied().unwrap_or(ClientAddress([0, 0, 0, 0].into()));
    let binding = web.app.vault().digest("csrf", session.as_ref().unwrap_or(&visit));
    let browser = Browser {
        address,
        device: format!("{}, {}", device(header_text(headers, header::USER_AGENT).unwrap_or_default()), address.0),
        caller: session
            .as_deref()
            .map(|session| Caller::new(session, None).accepting(header_text(headers, "accept-language"))),
        own_caller: cookie(&web, headers, SESSION).map(|session| Caller::new(&session, None)),
        domain_owner: domain_owner(&web, headers).await,
        csrf: if session.is_some() { format!("{binding}.{}", new_id("pag")) } else { binding.clone() },
        binding,
        last_page: cookie(&web, headers, PAGE),
        visit: visit.clone(),
        sending: Sending::default(),
        languages: header_text(headers, header::ACCEPT_LANGUAGE).map(str::to_owned),
        flash: cookie(&web, headers, FLASH).and_then(|signed| read_flash(&web, &signed)),
        web: web.clone(),
    };
    let acting = cookie(&web, headers, ACTING).map(|session| Caller::new(&session, None));
    let wants_json = request.uri().path().starts_with("/api/") || wants_json(headers);
    let back_to = request.uri().path_and_query().filter(|_| request.method() == Method::GET).map(ToString::to_string);
    let is_strangers_get = session.is_none() && request.method() == Method::GET;
    request.extensions_mut().insert(browser.clone());

    let may_go_on = match &acting {
        Some(acting) => impersonation::holds(&web.app, acting).await,
        None => Ok(true),
    };
    let mut response = match may_go_on {
        Ok(true) => once::answer(browser.clone(), request, next).await,
        Ok(false) => browser.back_to_own_session(),
        Err(error) => Problem::from(error).into_response(),
    };
    if let Some(problem) = response.extensions_mut().remove::<Problem>().filter(|_| !wants_json) {
        let retry_after = response.headers_mut().remove(header::RETRY_AFTER);
        response = draw_problem(&browser, problem, back_to).await;
        response.headers_mut().extend(retry_after.map(|wait| (header::RETRY_AFTER, wait)));
    }
    if known_visit.is_none() && !wants_json {
        set_cookie(&web, &mut response, VISIT, &visit, SESSION_LIFETIME);
    }
    let is_page =
        header_text(response.headers(), header::CONTENT_TYPE).is_some_and(|kind| kind.starts_with("text/html"));
    if is_strangers_get && is_page && response.status() == StatusCode::OK {
        set_cookie(&web, &mut response, PAGE, &new_id("pag"), SESSION_LIFETIME);
    }
    if browser.flash.is_some() && response.status() == StatusCode::OK && !wants_json {
        set_cookie(&web, &mut response, FLASH, "", Default::default());
    }
    response
}

async fn draw_problem(browser: &Browser, problem: Problem, back_to: Option<String>) -> Response {
    let title = match problem.status {
        StatusCode::UNAUTHORIZED => {
            let next = url::form_urlencoded::Serializer::new(String::new())
                .extend_pairs(back_to.map(|path| ("next", path)))
                .finish();
            return Redirect::to(format!("/sign-in?{next}").trim_end_matches("?next=%2F").trim_end_matches('?'))
                .into_response();
        }
        StatusCode::FORBIDDEN => say!("not-allowed"),
        StatusCode::NOT_FOUND => say!("not-found"),
        StatusCode::INTERNAL_SERVER_ERROR => say!("something-went-wrong"),
        _ => say!("that-did-not-work"),
    };
    let page = Entry::new(browser, title).await.saying(&problem.detail).linking(say!("back-to-the-start"), "/");
    super::render(problem.status, &page).unwrap_or_else(IntoResponse::into_response)
}

pub fn wants_json(headers: &HeaderMap) -> bool {
    header_text(headers, header::ACCEPT).is_some_and(|accept| accept.starts_with("application/json"))
}

pub fn session_cookie(web: &Web, headers: &HeaderMap) -> Option<String> {
    cookie(web, headers, ACTING).or_else(|| cookie(web, headers, SESSION))
}

/// Over HTTPS the prefix stops a sibling domain from planting a cookie.
fn full_name(web: &Web, name: &str) -> String {
    format!("{}{name}", if web.is_https() { "__Host-" } else { "" })
}

fn cookie(web: &Web, headers: &HeaderMap, name: &str) -> Option<String> {
    let name = full_name(web, name);
    let lines = headers.get_all(header::COOKIE).iter().map(|line| String::from_utf8_lossy(line.as_bytes()));
    let found = lines.flat_map(Cookie::split_parse).flatten().find(|cookie| cookie.name() == name)?;
    Some(found.value().to_owned()).filter(|value| !value.is_empty())
}

fn set_cookie(web: &Web, response: &mut Response, name: &str, value: &str, lifetime: std::time::Duration) {
    let cookie = Cookie::build((full_name(web, name), value)).path("/").http_only(true).same_site(SameSite::Lax);
    let cookie = cookie.secure(web.is_https()).max_age(lifetime.try_into().unwrap_or_default());
    if let Ok(line) = HeaderValue::try_from(cookie.to_string()) {
        response.headers_mut().append(header::SET_COOKIE, line);
    }
}

fn read_flash(web: &Web, signed: &str) -> Option<String> {
    let (digest, message) = signed.split_once('.')?;
    String::from_utf8(hex::decode(message).ok()?)
        .ok()
        .filter(|message| web.app.vault().digest(FLASH, message) == digest)
}

fn device(user_agent: &str) -> String {
    let first = |names: &[(&str, &'static str)]| {
        names.iter().find(|(mark, _)| user_agent.contains(mark)).map(|(_, name)| *name)
    };
    let browser = first(&[("Edg/", "Edge"), ("Firefox/", "Firefox"), ("Chrome/", "Chrome"), ("Safari/", "Safari")]);
    let system = first(&[
        ("Android", "Android"),
        ("like Mac OS", "iOS"),
        ("Mac OS", "macOS"),
        ("Windows", "Windows"),
        ("Linux", "Linux"),
    ]);
    // Only names, since people of other languages read it in the history.
    let names: Vec<_> = browser.into_iter().chain(system).collect();
    if names.is_empty() { fos_core::english!("a-browser").to_owned() } else { names.join(", ") }
}

/// The agency whose own domain the request came to.
pub async fn domain_owner(web: &Web, headers: &HeaderMap) -> Option<AccountId> {
    let owner = fos_setup::brand::domain_owner(&web.app, header_text(headers, header::HOST)?).await;
    owner.inspect_err(|error| tracing::error!(error = error.for_log(), "could not look a domain up")).ok()?
}
