//! Invitations, roles, passwords, two-step sign-in and impersonation.

mod impersonation;
mod invitations;
mod passwords;
mod roles;
mod several;
mod totp;

use anyhow::{Context, Result};
use evals::world::{Api, Page, Pages, Person, World, eventually};
use serde_json::{Value, json};

const PASSWORD: &str = "correct horse battery";

async fn user_with_password(world: &World, home: &str, role: &str) -> Result<Person> {
    let person = world.user(home, role, "Ada").await?;
    fos_core::identity::set_password_by_email(world.app()?, &person.email, PASSWORD).await?;
    Ok(person)
}

/// Opens a page, and sends its form that holds `marker`.
async fn fill(browser: &mut Pages, path: &str, marker: &str, fields: &[(&str, &str)]) -> Result<Page> {
    let page = browser.get(path).await?;
    browser.submit(&page, marker, fields).await
}

async fn sign_in(browser: &mut Pages, email: &str, password: &str) -> Result<Page> {
    fill(browser, "/sign-in", "Sign in", &[("email", email), ("password", password)]).await
}

async fn is_signed_in(browser: &mut Pages) -> Result<bool> {
    Ok(browser.get("/me").await?.url.path() == "/me")
}

async fn status(api: &Api, action: &str, input: Value) -> Result<u16> {
    Ok(api.send(action, input).await?.status)
}

async fn invitation_link(inviter: &Api, email: &str, role: &str) -> Result<String> {
    let invited = inviter.call("inviteUser", json!({ "email": email, "role": role })).await?;
    Ok(invited["url"].as_str().context("no link came back")?.to_owned())
}

/// Waits for the mail with this index, and returns its recipient and its link.
async fn mailed_link(world: &World, index: usize) -> Result<(String, String)> {
    let mail = eventually("a mail", async || Ok(world.providers.deliveries("smtp").get(index).cloned())).await?;
    // Quoted-printable breaks long lines.
    let body = mail["body"].as_str().unwrap_or_default().replace("=\n", "");
    let link = body.lines().find(|line| line.starts_with(world.url())).context("the mail has no link")?;
    Ok((mail["to"].as_str().unwrap_or_default().to_owned(), link.to_owned()))
}

/// The values that a page offers to copy.
fn to_copy<'a>(page: &'a Page, label: &str) -> Vec<&'a str> {
    let marker = format!("data-copy=\"{label}\">");
    page.html.split(&marker).skip(1).filter_map(|rest| rest.split('<').next()).collect()
}
