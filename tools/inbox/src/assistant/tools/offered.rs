//! The tools as the model sees them.

use fos_catalog::model::ToolSpec;
use fos_core::english;
use serde_json::{Map, json};

#[derive(Clone, Copy)]
pub(super) enum Tool {
    Search,
    FreeTimes,
    Book,
    Move,
    Cancel,
    PaymentLink,
    Details,
    Question,
    HandOver,
}

/// Its name, what it holds, and whether it is required.
type Input = (&'static str, &'static str, bool);

const START: Input = ("start", "Exactly as listFreeTimes gave it.", true);
const SERVICE: &str = "Its name, from `services`.";
const APPOINTMENT: &str = "Its number, from `thisCustomer`.";
const STAFF: Input = ("staff", "Only if they ask for someone.", false);

impl Tool {
    /// What the team is shown once it has told the customer something.
    pub fn deed(self) -> Option<&'static str> {
        match self {
            Self::Book => Some(english!("booked-an-appointment")),
            Self::Move => Some(english!("moved-an-appointment")),
            Self::Cancel => Some(english!("cancelled-an-appointment")),
            Self::PaymentLink => Some(english!("sent-a-payment-link")),
            _ => None,
        }
    }

    pub fn spec(self) -> ToolSpec {
        let (name, description, inputs): (_, _, &[Input]) = match self {
            Self::Search => {
                ("searchKnowledge", "Look for more in the business's knowledge.", &[("query", "A few words.", true)])
            }
            Self::FreeTimes => (
                "listFreeTimes",
                "The free times of the next days that have any, in the business's time zone.",
                &[
                    ("from", "The first day, as in 2027-03-01. Left out, today.", false),
                    ("service", SERVICE, false),
                    STAFF,
                    ("appointment", "Its number, to move one.", false),
                ],
            ),
            Self::Book => (
                "book",
                "Book a free time that this customer has agreed to.",
                &[START, ("service", SERVICE, false), STAFF],
            ),
            Self::Move => (
                "moveAppointment",
                "Move this customer's appointment to a free time.",
                &[("appointment", APPOINTMENT, true), START],
            ),
            Self::Cancel => (
                "cancelAppointment",
                "Cancel this customer's appointment, for good. If they only wonder about it, ask them first.",
                &[("appointment", APPOINTMENT, true)],
            ),
            Self::PaymentLink => (
                "sendPaymentLink",
                "Send this customer a link to pay a service's listed price. A booking asks for its deposit by itself.",
                &[("service", SERVICE, true)],
            ),
            Self::Details => (
                "noteDetails",
                "Save what this customer has told you of themselves. Ask a new one for a name and an email address or phone number.",
                &[
                    ("name", "Their name.", false),
                    ("email", "Their address.", false),
                    ("phone", "Their number.", false),
                    ("wants", "What they are interested in, in a few words.", false),
                ],
            ),
            Self::Question => (
                "noteQuestion",
                "Pass on a question that nothing you were given answers.",
                &[("question", "In general words, with nothing personal.", true)],
            ),
            Self::HandOver => (
                "handOver",
                "Leave the conversation to a person.",
                &[("summary", "What they want, what was done and what is open.", true)],
            ),
        };
        let property = |(name, description, _): &Input| {
            let kind = if *name == "appointment" { "integer" } else { "string" };
            ((*name).to_owned(), json!({ "type": kind, "description": description }))
        };
        let required: Vec<_> = inputs.iter().filter(|(.., is_required)| *is_required).map(|(name, ..)| name).collect();
        let parameters = json!({ "type": "object", "properties": inputs.iter().map(property).collect::<Map<_, _>>(), "required": required });
        ToolSpec { name: name.to_owned(), description: description.to_owned(), parameters }
    }
}
