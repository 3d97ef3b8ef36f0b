//! Appointments, booked through the calendar module.

mod appointment;
mod book;
pub(crate) mod calendar;
mod copy;
pub(crate) mod deposit;
pub(crate) mod describe;
pub(crate) mod diary;
mod events;
pub(crate) mod guest;
mod manage;
pub(crate) mod moving;
pub(crate) mod provider;
mod remote;
pub(crate) mod source;
pub(crate) mod zone;

pub use appointment::{Appointment, AppointmentStatus};
pub(crate) use appointment::{name_of, when};
pub use book::{BookAppointment, FreeSlots, ListFreeSlots};
pub use describe::{Charge, ListServices, ServiceOffer, Services};
use fos_core::action::Registry;
pub use manage::{Appointments, ListAppointments, UpdateAppointment};
pub use moving::MoveAppointment;

pub(crate) fn register(registry: &mut Registry) {
    registry.add::<ListFreeSlots>().add::<BookAppointment>().add::<ListAppointments>().add::<UpdateAppointment>();
    registry.add::<MoveAppointment>().add::<ListServices>();
    registry.provide(remote::Recent::default());
}

pub(crate) fn job_handlers() -> Vec<std::sync::Arc<dyn fos_core::jobs::Handler>> {
    vec![std::sync::Arc::new(copy::Copies), std::sync::Arc::new(deposit::Deposits)]
}
