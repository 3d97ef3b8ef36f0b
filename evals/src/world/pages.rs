//! A browser without JavaScript: it keeps cookies, follows redirects and posts forms.

use std::collections::BTreeMap;

use anyhow::{Context, Result, bail, ensure};
use cookie::Cookie;
use reqwest::{RequestBuilder, header};
use url::Url;

use super::{Chat, http_client};

const MAX_REDIRECTS: usize = 10;

pub struct Pages {
    origin: Url,
    host: Option<String>,
    cookies: BTreeMap<String, String>,
    http: reqwest::Client,
}

/// Where a request ended, after redirects.
#[derive(Debug)]
pub struct Page {
    pub status: u16,
    pub url: Url,
    pub headers: header::HeaderMap,
    pub html: String,
}

impl Page {
    /// Where the first link whose text starts with `words` leads.
    pub fn link(&self, words: &str) -> Result<Url> {
        let starts = |link: &&str| link.split_once('>').is_some_and(|(_, text)| text.starts_with(words));
        let href = self.html.split("<a").skip(1).find(starts).and_then(|link| attribute(link, "href"));
        Ok(self.url.join(&href.with_context(|| format!("no link says {words:?} in {}", self.html))?)?)
    }

    /// Where the first form whose HTML holds `marker` posts to, and its hidden fields.
    pub fn form(&self, marker: &str) -> Result<(Url, Vec<(String, String)>)> {
        let mut forms = self.html.split("<form").skip(1).filter_map(|rest| rest.split("</form>").next());
        let form = forms.find(|form| form.contains(marker)).with_context(|| format!("no form holds {marker:?}"))?;
        let pressed = form.split("<button").skip(1).find(|button| button.contains(&format!(">{marker}<")));
        let target = pressed.and_then(|button| attribute(button, "formaction")).or_else(|| attribute(form, "action"));
        let target = self.url.join(&target.unwrap_or_default())?;
        let inputs = form.split("<input").skip(1).filter(|input| attribute(input, "type").as_deref() == Some("hidden"));
        let hidden: Vec<_> =
            inputs.filter_map(|tag| Some((attribute(tag, "name")?, attribute(tag, "value")?))).collect();
        Ok((target, hidden))
    }
}

impl Pages {
    pub fn new(origin: &str) -> Result<Pages> {
        Ok(Pages { origin: origin.parse()?, host: None, cookies: BTreeMap::new(), http: http_client()? })
    }

    /// Names `host` in its requests, as if that domain pointed at this server.
    #[must_use]
    pub fn at_host(self, host: &str) -> Pages {
        Pages { host: Some(host.to_owned()), ..self }
    }

    /// Takes a path, or a whole URL of this server.
    pub async fn get(&mut self, path: &str) -> Result<Page> {
        self.load(self.http.get(self.resolve(path)?)).await
    }

    /// Posts exactly these fields, from this server's own origin.
    pub async fn post(&mut self, path: &str, fields: &[(&str, &str)]) -> Result<Page> {
        self.load(self.http.post(self.resolve(path)?).header(header::ORIGIN, self.origin()).form(fields)).await
    }

    /// Posts the page's first form whose HTML holds `marker`, with its hidden fields and these.
    pub async fn submit(&mut self, page: &Page, marker: &str, fields: &[(&str, &str)]) -> Result<Page> {
        let (target, hidden) = page.form(marker)?;
        let all: Vec<_> =
            hidden.iter().map(|(name, value)| (&**name, &**value)).chain(fields.iter().copied()).collect();
        self.post(target.as_str(), &all).await
    }

    /// As [`Pages::submit`], with a file. It always claims to be a PNG, whatever it holds.
    pub async fn upload(&mut self, page: &Page, marker: &str, field: &str, file: &[u8]) -> Result<Page> {
        let (target, hidden) = page.form(marker)?;
        let boundary = format!("{:032x}", rand::random::<u128>());
        let part = |name: &str| format!("--{boundary}\r\nContent-Disposition: form-data; name=\"{name}\"");
        let mut head: String = hidden.iter().map(|(name, value)| part(name) + "\r\n\r\n" + value + "\r\n").collect();
        head += &(part(field) + "; filename=\"file.png\"\r\nContent-Type: image/png\r\n\r\n");
        let body = [head.as_bytes(), file, format!("\r\n--{boundary}--\r\n").as_bytes()].concat();
        let request = self.http.post(self.resolve(target.as_str())?).header(header::ORIGIN, self.origin()).body(body);
        self.load(request.header(header::CONTENT_TYPE, format!("multipart/form-data; boundary={boundary}"))).await
    }

    /// Opens a one-time link, and presses its button if it shows one.
    pub async fn follow_sign_in_link(&mut self, link: &str) -> Result<Page> {
        let mut page = self.get(link).await?;
        if page.url.path() == self.resolve(link)?.path() {
            page = self.submit(&page, "", &[]).await?;
        }
        ensure!(page.status == 200 && !self.cookies.is_empty(), "signing in ended in {} at {}", page.status, page.url);
        Ok(page)
    }

    /// Opens the chat socket as the page's script does.
    pub async fn chat(&self, account_id: &str) -> Result<Chat> {
        let url = self.resolve(&format!("/api/v1/chat?account={account_id}"))?;
        Chat::connect(url.as_str(), &[("cookie", &self.cookie_header()), ("origin", &self.origin())]).await
    }

    pub fn set_cookie(&mut self, name: &str, value: &str) {
        self.cookies.insert(name.to_owned(), value.to_owned());
    }

    pub fn cookie_header(&self) -> String {
        self.cookies.iter().map(|(name, value)| format!("{name}={value}")).collect::<Vec<_>>().join("; ")
    }

    fn origin(&self) -> String {
        self.host.as_ref().map_or_else(|| self.origin.origin().ascii_serialization(), |host| format!("http://{host}"))
    }

    fn resolve(&self, path: &str) -> Result<Url> {
        let url = self.origin.join(path)?;
        ensure!(url.origin() == self.origin.origin(), "{url} is not on the server under test");
        Ok(url)
    }

    async fn load(&mut self, mut request: RequestBuilder) -> Result<Page> {
        for _ in 0..MAX_REDIRECTS {
            if let Some(host) = &self.host {
                request = request.header(header::HOST, host);
            }
            let response = request.header(header::COOKIE, self.cookie_header()).send().await?;
            let (status, url, headers) = (response.status(), response.url().clone(), response.headers().clone());
            for line in headers.get_all(header::SET_COOKIE) {
                let cookie = Cookie::parse(line.to_str()?)?;
                if cookie.value().is_empty() {
                    self.cookies.remove(cookie.name());
                } else {
                    self.cookies.insert(cookie.name().into(), cookie.value().into());
                }
            }
            match headers.get(header::LOCATION).filter(|_| status.is_redirection()) {
                Some(location) => request = self.http.get(self.resolve(url.join(location.to_str()?)?.as_str())?),
                None => return Ok(Page { status: status.as_u16(), url, headers, html: response.text().await? }),
            }
        }
        bail!("more than {MAX_REDIRECTS} redirects")
    }
}

/// An attribute of the tag that `html` starts inside. It reads our own templates, not any HTML.
fn attribute(html: &str, name: &str) -> Option<String> {
    let tag = html.split('>').next()?.replace('\n', " ");
    let value = tag.split_once(&format!(" {name}=\""))?.1.split('"').next()?;
    Some(value.replace("&#34;", "\"").replace("&#38;", "&").replace("&amp;", "&"))
}
