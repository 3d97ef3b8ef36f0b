mod calcom;
mod caldav;
mod calendly;
mod google;
mod microsoft;

pub(super) const SIMULATIONS: &[(&str, super::Simulation)] = &[
    ("calcom", calcom::answer),
    ("caldav", caldav::answer),
    ("calendly", calendly::answer),
    ("google-calendar", google::answer),
    ("microsoft-calendar", microsoft::answer),
];
