//! The events that follow-ups wait for and webhooks carry.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// Something that happens in a business.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub enum EventKind {
    /// Somebody whom the business did not know got in touch.
    #[serde(rename = "lead.created")]
    Lead,
    /// Somebody sent the contact form.
    #[serde(rename = "enquiry.received")]
    Enquiry,
    /// A colleague added a contact, or a visitor said how to reach them.
    #[serde(rename = "contact.added")]
    ContactAdded,
    #[serde(rename = "consent.given")]
    Consent,
    #[serde(rename = "message.received")]
    MessageReceived,
    /// By a person or the assistant, never by a follow-up.
    #[serde(rename = "message.sent")]
    MessageSent,
    #[serde(rename = "call.missed")]
    CallMissed,
    #[serde(rename = "appointment.booked")]
    Booked,
    #[serde(rename = "appointment.moved")]
    Moved,
    #[serde(rename = "appointment.confirmed")]
    Confirmed,
    #[serde(rename = "appointment.cancelled")]
    Cancelled,
    #[serde(rename = "appointment.attended")]
    Attended,
    #[serde(rename = "appointment.missed")]
    NoShow,
    #[serde(rename = "payment.requested")]
    PaymentRequested,
    #[serde(rename = "payment.received")]
    Paid,
    #[serde(rename = "payment.voided")]
    PaymentVoided,
    #[serde(rename = "deal.won")]
    DealWon,
    #[serde(rename = "assistant.answered")]
    AssistantAnswered,
    #[serde(rename = "assistant.handed_over")]
    HandedOver,
}

/// The kind of record that an event is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Subject {
    Appointment,
    Payment,
    Other,
}

impl EventKind {
    /// Each with what people call it.
    pub const ALL: &[(Self, &str)] = &[
        (Self::Lead, "A new lead"),
        (Self::Enquiry, "A contact form was sent"),
        (Self::ContactAdded, "A contact was added"),
        (Self::Consent, "A contact agreed to news and offers"),
        (Self::MessageReceived, "A message came in"),
        (Self::MessageSent, "A reply went out"),
        (Self::CallMissed, "A call was missed"),
        (Self::Booked, "An appointment was booked"),
        (Self::Moved, "An appointment was moved"),
        (Self::Confirmed, "A customer confirmed an appointment"),
        (Self::Cancelled, "An appointment was cancelled"),
        (Self::Attended, "A customer came"),
        (Self::NoShow, "A customer did not come"),
        (Self::PaymentRequested, "A payment was asked for"),
        (Self::Paid, "A payment came in"),
        (Self::PaymentVoided, "A payment link was withdrawn"),
        (Self::DealWon, "A deal was won"),
        (Self::AssistantAnswered, "The assistant answered"),
        (Self::HandedOver, "The assistant handed over"),
    ];

    pub fn label(self) -> &'static str {
        Self::ALL.iter().find(|(kind, _)| *kind == self).map_or("", |(_, label)| label)
    }

    pub fn subject(self) -> Subject {
        match self {
            Self::Booked | Self::Moved | Self::Confirmed | Self::Cancelled | Self::Attended | Self::NoShow => {
                Subject::Appointment
            }
            Self::PaymentRequested | Self::Paid | Self::PaymentVoided => Subject::Payment,
            _ => Subject::Other,
        }
    }
}
