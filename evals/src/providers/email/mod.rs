//! Each of these records a mail as `from`, `to`, `subject`, `body`, `replyTo` and `files`, and knows the domain `acme.example`.

mod mailgun;
mod postmark;
mod resend;
mod sendgrid;

use serde_json::Value;

pub(super) const SIMULATIONS: &[(&str, super::Simulation)] = &[
    ("mailgun", mailgun::answer),
    ("postmark", postmark::answer),
    ("resend", resend::answer),
    ("sendgrid", sendgrid::answer),
];

fn is_verified(sender: &Value) -> bool {
    sender.as_str().is_some_and(|sender| sender.trim_end_matches('>').ends_with("@acme.example"))
}
