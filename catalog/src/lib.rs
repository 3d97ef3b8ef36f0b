//! Module manifests and the engine that runs their checks and operations.

mod catalog;
pub mod currency;
mod engine;
mod event;
mod manifest;
pub mod model;
mod outcome;
pub mod phone;
pub mod schedule;
mod slots;
mod source;
mod template;
pub mod typed;
mod values;
pub mod webhook;

pub use crate::{
    catalog::Catalog,
    engine::{
        Callback, Content, Conversation, DirectReply, DirectRequest, Engine, EngineError, EngineOptions, Extras,
        Fetched, MailSession, MailSummary, OutgoingFile, ProviderAccount, SignIn, Socket, SocketError, Tokens,
        Undelivered,
    },
    event::CalendarEvent,
    manifest::{
        AddressKind, BuiltIn, Category, Channel, ChannelTraits, Connect, DelayUnit, EventKind, Field, FieldKind,
        FileKind, FileRules, FollowUp, HelpStep, Manifest, ManifestError, NewContacts, Oauth, Operation, OptOut,
        Setting, Subject, TemplateText,
    },
    outcome::{Cause, Choice, Choices, Fate, Fault, FieldProblem, OperationError, Proof, Todo},
    values::{Config, Values, currency_decimals, normalise_amount},
    webhook::{ChannelEvent, Delivery, Happening, Inbound, Incoming, Part, ReceiptStatus, Rejection, Request, Webhook},
};
