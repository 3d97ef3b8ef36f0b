//! pass^k: the chance that k tries of a goal all succeed.

use std::fmt::Write;

use crate::scenario::Outcome;

pub struct Goal {
    pub name: String,
    pub trials: Vec<Outcome>,
}

impl Goal {
    pub fn passes(&self) -> usize {
        self.trials.iter().filter(|trial| trial.passed()).count()
    }

    /// The share of all sets of `k` trials that hold no failure: C(passes, k) / C(trials, k). `k` is at most the
    /// number of trials.
    pub fn pass_hat(&self, k: usize) -> f64 {
        let left = |count: usize, drawn: usize| count.saturating_sub(drawn) as f64;
        (0..k).map(|drawn| left(self.passes(), drawn) / left(self.trials.len(), drawn)).product()
    }
}

/// A row for each goal and one for all, then why each failed trial failed. Turns, calls and tokens are a trial's mean.
pub fn report(goals: &[Goal], k: usize) -> String {
    let width = goals.iter().map(|goal| goal.name.len()).max().unwrap_or(0).max("All goals".len());
    let hat = format!("pass^{k}");
    let mut text = format!("{:width$}   Passed  {hat:>7}  Turns  Model calls   Tokens\n", "Goal");
    let rows = goals.iter().map(|goal| (goal.name.as_str(), std::slice::from_ref(goal)));
    for (name, goals) in rows.chain([("All goals", goals)]) {
        let trials = || goals.iter().flat_map(|goal| &goal.trials);
        let mean = |of: fn(&Outcome) -> u64| trials().map(of).sum::<u64>() as f64 / trials().count() as f64;
        let passed = format!("{}/{}", goals.iter().map(Goal::passes).sum::<usize>(), trials().count());
        let hat = goals.iter().map(|goal| goal.pass_hat(k)).sum::<f64>() / goals.len() as f64;
        let (turns, calls) = (mean(|trial| trial.inputs as u64), mean(|trial| trial.model_calls as u64));
        let tokens = mean(|trial| trial.tokens);
        let _ = writeln!(text, "{name:width$}  {passed:>7}  {hat:7.2}  {turns:5.1}  {calls:11.1}  {tokens:7.0}");
    }
    let trials = || goals.iter().flat_map(|goal| &goal.trials);
    for trial in trials() {
        for failure in &trial.failures {
            let _ = writeln!(text, "\n{}: {failure}", trial.scenario);
        }
    }
    format!("{text}\n{} tokens in all.", trials().map(|trial| trial.tokens).sum::<u64>())
}
