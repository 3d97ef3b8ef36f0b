//! The events that follow-ups wait for and webhooks carry.

use fos_language::translatable;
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
        (Self::Lead, translatable!("A new lead")),
        (Self::Enquiry, translatable!("A contact form was sent")),
        (Self::ContactAdded, translatable!("A contact was added")),
        (Self::Consent, translatable!("A contact agreed to news and offers")),
        (Self::MessageReceived, translatable!("A message came in")),
        (Self::MessageSent, translatable!("A reply went out")),
        (Self::CallMissed, translatable!("A call was missed")),
        (Self::Booked, translatable!("An appointment was booked")),
        (Self::Moved, translatable!("An appointment was moved")),
        (Self::Confirmed, translatable!("A customer confirmed an appointment")),
        (Self::Cancelled, translatable!("An appointment was cancelled")),
        (Self::Attended, translatable!("A customer came")),
        (Self::NoShow, translatable!("A customer did not come")),
        (Self::PaymentRequested, translatable!("A payment was asked for")),
        (Self::Paid, translatable!("A payment came in")),
        (Self::PaymentVoided, translatable!("A payment link was withdrawn")),
        (Self::DealWon, translatable!("A deal was won")),
        (Self::AssistantAnswered, translatable!("The assistant answered")),
        (Self::HandedOver, translatable!("The assistant handed over")),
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
