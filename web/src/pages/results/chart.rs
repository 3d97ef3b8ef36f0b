//! Bar charts, drawn on the server.

use fos_core::say;
use fos_inbox::results::{Point, Results, Step};
use fos_language::DateStyle;
use jiff::civil::Date;

/// The drawing's own units.
const WIDTH: f64 = 600.0;
const HEIGHT: f64 = 150.0;
const WIDEST_BAR: f64 = 48.0;

pub struct Chart {
    pub title: String,
    /// What one bar covers.
    pub unit: &'static str,
    pub bars: Vec<Bar>,
    /// The tallest bar's figure.
    pub most: String,
    pub first: String,
    pub last: String,
}

pub struct Bar {
    pub label: String,
    pub figure: String,
    pub x: f64,
    pub y: f64,
    pub width: f64,
    pub height: f64,
}

impl Chart {
    /// Money gets one for each currency, since they cannot be added up.
    pub fn all(results: &Results) -> Vec<Self> {
        let counts = [
            Self::of(say!("new-leads").to_owned(), results, |point| point.leads.to_string()),
            Self::of(say!("bookings").to_owned(), results, |point| point.appointments.to_string()),
        ];
        let money = results.collected.iter().map(|total| {
            let amount = |point: &Point| {
                point.collected.iter().find(|it| it.currency == total.currency).map_or("0", |it| &it.amount).to_owned()
            };
            Self::of(say!("money-collected-in", currency = total.currency), results, amount)
        });
        counts.into_iter().chain(money).collect()
    }

    pub fn is_empty(&self) -> bool {
        !self.most.contains(|digit| matches!(digit, '1'..='9'))
    }

    fn of(title: String, results: &Results, figure: impl Fn(&Point) -> String) -> Self {
        let (style, unit) = match results.step {
            Step::Day => (Some(DateStyle::DayAndMonth), say!("by-day")),
            Step::Week => (Some(DateStyle::DayAndMonth), say!("by-week")),
            Step::Month => (Some(DateStyle::ShortMonth), say!("by-month")),
            _ => (None, say!("by-year")),
        };
        let written = |day: Date| style.map_or_else(|| day.year().to_string(), |style| crate::date(&day, style));
        let size = |figure: &str| figure.parse::<f64>().unwrap_or_default();
        let most = results
            .series
            .iter()
            .map(&figure)
            .max_by(|one, other| size(one).total_cmp(&size(other)))
            .unwrap_or_default();
        let room = WIDTH / results.series.len() as f64;
        let bars = results.series.iter().zip(0_u32..).map(|(point, place)| {
            let (figure, width) = (figure(point), (room * 0.72).min(WIDEST_BAR));
            // A day with nothing still shows as a day.
            let height = (HEIGHT * size(&figure) / size(&most).max(f64::EPSILON)).max(1.0);
            let label = point.from.parse::<Date>().map(written).unwrap_or_default();
            Bar { label, figure, x: room * f64::from(place) + (room - width) / 2.0, y: HEIGHT - height, width, height }
        });
        let bars: Vec<_> = bars.collect();
        let [first, last] = [bars.first(), bars.last()].map(|bar| bar.map(|bar| bar.label.clone()).unwrap_or_default());
        Self { title, unit, bars, most, first, last }
    }
}
