//! Appointments, booked through the calendar module.

mod appointment;
mod book;
mod calendar;
mod manage;
mod zone;

pub(crate) use appointment::name_of;
pub use appointment::{Appointment, AppointmentStatus};
pub use book::{BookAppointment, FreeSlots, ListFreeSlots};
use fos_core::action::Registry;
pub use manage::{Appointments, ListAppointments, UpdateAppointment};

pub(crate) fn register(registry: &mut Registry) {
    registry.add::<ListFreeSlots>().add::<BookAppointment>().add::<ListAppointments>().add::<UpdateAppointment>();
}
