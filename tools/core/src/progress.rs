//! Progress of a long command, as lines that suit a log as well as a terminal.

use std::time::{Duration, Instant};

const LONGEST_SILENCE: Duration = Duration::from_secs(5);
/// Less than this is done in a moment, and needs no steps.
const WORTH_STEPS: u64 = 2_000;

/// Takes each line.
pub type Report<'a> = &'a (dyn Fn(&str) + Sync);

/// Reports at the start, at each tenth, and every few seconds between.
pub(crate) struct Meter<'a> {
    report: Report<'a>,
    what: &'static str,
    total: u64,
    done: u64,
    reported: Instant,
}

impl<'a> Meter<'a> {
    pub fn start(report: Report<'a>, what: &'static str, total: u64) -> Self {
        let mut meter = Self { report, what, total, done: 0, reported: Instant::now() };
        meter.tell();
        meter
    }

    pub fn add(&mut self, count: usize) {
        let tenth = self.percent() / 10;
        self.done += count as u64;
        let is_step = self.percent() / 10 > tenth && (self.total >= WORTH_STEPS || self.done == self.total);
        if is_step || self.reported.elapsed() >= LONGEST_SILENCE {
            self.tell();
        }
    }

    fn percent(&self) -> u64 {
        (self.done * 100).checked_div(self.total).unwrap_or(100)
    }

    fn tell(&mut self) {
        (self.report)(&format!("{}: {} of {} ({}%)", self.what, self.done, self.total, self.percent()));
        self.reported = Instant::now();
    }
}
