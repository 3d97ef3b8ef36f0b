//! What the clients were told, kept by themselves.

use serde_json::Value;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Turn,
    ToolCall,
    Approval,
    KeyCard,
    Account,
    Note,
    PaymentLink,
    Inbound,
    Outbound,
    Chat,
    Lead,
    Booking,
    Mail,
    /// A numbered event that a chat socket showed.
    Event,
}

impl Kind {
    pub const ALL: [Kind; 14] = [
        Kind::Turn,
        Kind::ToolCall,
        Kind::Approval,
        Kind::KeyCard,
        Kind::Account,
        Kind::Note,
        Kind::PaymentLink,
        Kind::Inbound,
        Kind::Outbound,
        Kind::Chat,
        Kind::Lead,
        Kind::Booking,
        Kind::Mail,
        Kind::Event,
    ];

    pub fn label(self) -> &'static str {
        match self {
            Kind::Turn => "Concierge turns",
            Kind::ToolCall => "Writes by the model",
            Kind::Approval => "Approval cards",
            Kind::KeyCard => "Credentials cards",
            Kind::Account => "Accounts by API",
            Kind::Note => "Notes by API",
            Kind::PaymentLink => "Payment links",
            Kind::Inbound => "Messages in",
            Kind::Outbound => "Messages out",
            Kind::Chat => "Visitors' messages",
            Kind::Lead => "Leads",
            Kind::Booking => "Bookings",
            Kind::Mail => "Mails in",
            Kind::Event => "Chat events",
        }
    }
}

/// Something that the server acknowledged.
#[derive(Clone, Debug)]
pub struct Entry {
    pub kind: Kind,
    /// The text that it carries, and by which it is found again.
    pub mark: String,
    /// Where it belongs.
    pub account: String,
    /// The server said that it cannot tell whether this was done.
    pub in_doubt: bool,
}

impl Entry {
    pub(super) fn new(kind: Kind, mark: &str, account: &str) -> Entry {
        Entry { kind, mark: mark.to_owned(), account: account.to_owned(), in_doubt: false }
    }
}

/// An event's mark is all of it, so one that was rewritten counts as lost.
pub(super) fn event_mark(account: &str, event: &Value) -> String {
    format!("{account} {event}")
}
