mod anthropic;
mod completions;
mod gemini;
mod openai;
mod openrouter;
mod reader;
mod receptionist;
mod responses;
mod writer;

pub(crate) use reader::read_website;

pub(super) const SIMULATIONS: &[(&str, super::Simulation)] = &[
    ("anthropic", anthropic::answer),
    ("gemini", gemini::answer),
    ("openai", openai::answer),
    ("openrouter", openrouter::answer),
];
