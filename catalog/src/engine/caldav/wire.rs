//! WebDAV requests, the servers that they may go to, and their multi-status replies.

use base64::{Engine as _, prelude::BASE64_STANDARD};
use fos_language::english;
use http::{Method, header};
use roxmltree::{Document, Node};
use url::Url;

use crate::{Cause, Fault, engine::Call};

pub(super) const DAV: &str = "DAV:";
pub(super) const CALDAV: &str = "urn:ietf:params:xml:ns:caldav";
const MAX_REDIRECTS: usize = 4;

pub(super) struct Answer {
    /// Where the redirects ended.
    pub url: Url,
    pub status: u16,
    pub body: String,
}

impl Call<'_> {
    pub(super) fn typed_url(&self) -> Result<Url, Fault> {
        self.field("url").parse().map_err(|_| Fault::new(Cause::WrongId, english!("enter-a-web-address")).on("url"))
    }

    pub(super) async fn propfind(&mut self, url: &Url, depth: &str, properties: &str) -> Result<Answer, Fault> {
        let body =
            format!(r#"<d:propfind xmlns:d="{DAV}" xmlns:c="{CALDAV}"><d:prop>{properties}</d:prop></d:propfind>"#);
        self.ask("PROPFIND", url, depth, &body).await
    }

    pub(super) async fn ask(&mut self, method: &str, url: &Url, depth: &str, xml: &str) -> Result<Answer, Fault> {
        let headers = [("depth", depth), ("content-type", "application/xml; charset=utf-8")];
        self.dav(method, url, &headers, &format!(r#"<?xml version="1.0" encoding="utf-8"?>{xml}"#)).await
    }

    /// Follows redirects with the same method and body.
    pub(super) async fn dav(
        &mut self,
        method: &str,
        url: &Url,
        headers: &[(&str, &str)],
        body: &str,
    ) -> Result<Answer, Fault> {
        let http = self.manifest.http.as_ref().expect("validation requires [http] of this driver");
        let method = Method::from_bytes(method.as_bytes()).expect("the driver's methods are valid");
        let (username, password) = (self.field("username"), self.field("password"));
        self.redactor.add(&BASE64_STANDARD.encode(format!("{username}:{password}")));

        let mut url = url.clone();
        for _ in 0..=MAX_REDIRECTS {
            self.stay_with_provider(&url)?;
            let route = self.route_to(http, url.join("/").unwrap_or(url.clone()))?;
            let mut target = route.base;
            target.set_path(&format!("{}{}", target.path().trim_end_matches('/'), url.path()));
            target.set_query(url.query());
            let request = route.client.request(method.clone(), target).basic_auth(username, Some(password));
            let request = headers.iter().fold(request, |request, (name, value)| request.header(*name, *value));
            let (status, headers, reply) = self.fetch(request.body(body.to_owned()), route.typed).await?;

            let next = headers.get(header::LOCATION).and_then(|to| url.join(to.to_str().ok()?).ok());
            match next.filter(|_| matches!(status, 301 | 302 | 307 | 308)) {
                Some(next) => url = next,
                None => return Ok(Answer { url, status, body: String::from_utf8_lossy(&reply).into_owned() }),
            }
        }
        Err(Fault::new(Cause::UnexpectedReply, english!("the-calendar-server-redirects-in-a-circle")).on("url"))
    }

    /// The password goes to the typed server alone, or between hosts that one `*.` pattern of the manifest covers.
    fn stay_with_provider(&self, url: &Url) -> Result<(), Fault> {
        let typed = self.typed_url()?;
        let patterns = self.manifest.http.iter().flat_map(|http| &http.hosts).filter_map(|host| host.strip_prefix('*'));
        let covered =
            |suffix: &str| [url, &typed].iter().all(|u| u.scheme() == "https" && u.authority().ends_with(suffix));
        if url.username().is_empty() && (url.origin() == typed.origin() || patterns.into_iter().any(covered)) {
            return Ok(());
        }
        let other = self.redactor.quote(&url.origin().ascii_serialization());
        let message = english!("this-server-leads-on-to-which", other);
        Err(Fault::new(Cause::WrongId, message).on("url"))
    }
}

impl Answer {
    /// What `read` makes of each resource in a multi-status reply, given its address.
    pub fn resources<T>(&self, read: impl Fn(Url, Resource<'_, '_>) -> Option<T>) -> Result<Vec<T>, Fault> {
        let document = Document::parse(self.body.trim_start()).ok();
        let root = document.as_ref().map(Document::root_element);
        let root = root.filter(|root| self.status == 207 && root.has_tag_name((DAV, "multistatus")));
        let responses =
            root.ok_or_else(|| self.fault())?.children().filter(|node| node.has_tag_name((DAV, "response")));
        Ok(responses.filter_map(|node| read(self.link(node).unwrap_or(self.url.clone()), Resource(node))).collect())
    }

    /// The `href` inside an element, which may be relative.
    pub fn link(&self, parent: Node<'_, '_>) -> Option<Url> {
        self.url.join(parent.children().find(|node| node.has_tag_name((DAV, "href")))?.text()?.trim()).ok()
    }

    /// What it means when this is not the reply that was wanted.
    pub fn fault(&self) -> Fault {
        match self.status {
            401 => refused_login(),
            403 => Fault::new(Cause::MissingPermission, english!("this-login-may-not-use")).on("url"),
            404 | 405 | 501 => {
                Fault::new(Cause::WrongId, english!("no-calendar-server-answers-at-that-address")).on("url")
            }
            429 => Fault::new(Cause::RateLimited, english!("the-calendar-server-is-getting")),
            status @ (408 | 500..) => Fault::new(Cause::Unreachable, english!("the-calendar-server-is-having", status)),
            status => Fault::new(Cause::UnexpectedReply, english!("what-answered-does-not-speak", status)).on("url"),
        }
    }
}

pub(super) fn refused_login() -> Fault {
    let message = english!("the-calendar-server-refused-this-user");
    Fault::new(Cause::BadCredential, message).on("password")
}

#[derive(Clone, Copy)]
pub(super) struct Resource<'a, 'input>(Node<'a, 'input>);

impl<'a, 'input> Resource<'a, 'input> {
    /// A property that the server has. It names those that it lacks too, in a group with a status of its own.
    pub fn property(self, namespace: &str, name: &str) -> Option<Node<'a, 'input>> {
        let failed =
            |node: Node| node.has_tag_name((DAV, "status")) && !node.text().unwrap_or_default().contains(" 200");
        let groups =
            self.0.children().filter(|node| node.has_tag_name((DAV, "propstat")) && !node.children().any(failed));
        groups.flat_map(|group| group.descendants()).find(|node| node.has_tag_name((namespace, name)))
    }
}
