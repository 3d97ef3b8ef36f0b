//! What a business got, counted from its events.

mod clients;
mod count;
mod monthly;
mod period;

pub use clients::{ClientResult, ClientResults, ListClientResults};
pub use count::{AssistantResults, GetResults, Money, Point, Results, SourceCount};
use fos_core::action::Registry;
pub(crate) use monthly::MonthlyReports;
pub use monthly::{GetMonthlyReport, MonthlyReport, SetMonthlyReport};
pub use period::Step;

pub(crate) fn register(registry: &mut Registry) {
    registry.add::<GetResults>().add::<ListClientResults>().add::<GetMonthlyReport>().add::<SetMonthlyReport>();
}
