//! Short fault runs, on whichever database the tests use.

use anyhow::{Context, Result};
use evals::{
    faults::{Kind, Options, Trial, Verdict, report},
    world::Storage,
};

use crate::EVALS;

async fn survived(kills: usize, drops: usize) -> Result<(Trial, Verdict)> {
    let seed = std::env::var("FEEDBACK_OS_TEST_SEED").map_or(Ok(7), |seed| seed.parse())?;
    let trial = Trial::hold(&Options { kills, drops, seed }, EVALS).await?;
    let verdict = trial.judge().await?;
    println!("{}", report(&trial.damage, &verdict));
    assert_eq!(verdict.failures, [""; 0]);
    Ok((trial, verdict))
}

#[tokio::test]
async fn kills_lose_and_double_nothing_and_the_judge_would_tell() -> Result<()> {
    let (trial, verdict) = survived(4, 0).await?;
    assert!(trial.damage.requests_in_flight > 0 && trial.damage.jobs_interrupted_again() > 0, "{:?}", trial.damage);
    assert!(!verdict.tallies[&Kind::Outbound].in_doubt.is_empty(), "no kill met a message on its way out");
    doctored_evidence_fails(trial, &verdict).await
}

#[tokio::test]
#[ignore = "needs PostgreSQL: set FEEDBACK_OS_TEST_POSTGRES"]
async fn dropped_connections_lose_and_double_nothing() -> Result<()> {
    Storage::postgres()?;
    let (trial, _) = survived(0, 6).await?;
    assert!(trial.damage.connections_cut >= 6 && trial.damage.clean_errors > 0, "{:?}", trial.damage);
    Ok(())
}

async fn doctored_evidence_fails(mut trial: Trial, honest: &Verdict) -> Result<()> {
    let certain = |kind: Kind| {
        let mut entries = trial.ledger.iter().filter(|entry| entry.kind == kind);
        let entry = entries.find(|entry| !honest.tallies[&kind].in_doubt.contains(&entry.mark));
        entry.cloned().with_context(|| format!("every {kind:?} is in doubt"))
    };
    let [inbound, note, call, sent, link, event] =
        [Kind::Inbound, Kind::Note, Kind::ToolCall, Kind::Outbound, Kind::PaymentLink, Kind::Event].map(certain);
    let (inbound, note, call, sent, link, event) = (inbound?, note?, call?, sent?, link?, event?);

    let db = &trial.world.db;
    db.rows("DELETE FROM messages WHERE text = $1", &[&inbound.mark]).await?;
    db.rows("UPDATE messages SET account_id = $1 WHERE text = $2", &[&call.account, &note.mark]).await?;
    let copy = "INSERT INTO accounts (id, parent_id, tier, name, name_key, status, created_at)
                SELECT 'copy', parent_id, tier, name, name_key, status, created_at FROM accounts WHERE name = $1";
    db.rows(copy, &[&call.mark]).await?;
    let rewrite = "UPDATE conversation_events SET body = '{}' WHERE account_id = $1 AND seq = 1";
    db.rows(rewrite, &[&event.account]).await?;
    trial.sent.retain(|(text, _)| *text != sent.mark);
    trial.charged.extend([(link.mark.clone(), link.account.clone()), ("Mark none".to_owned(), link.account.clone())]);

    let verdict = trial.judge().await?;
    let lost: Vec<_> = verdict.tallies.values().flat_map(|tally| &tally.lost).collect();
    let doubled: Vec<_> = verdict.tallies.values().flat_map(|tally| &tally.doubled).collect();
    assert_eq!(lost, [&note.mark, &inbound.mark, &sent.mark, &event.mark]);
    assert_eq!(doubled, [&call.mark, &link.mark]);
    for words in ["nobody was told of Mark none", "count of messages is wrong"] {
        assert!(verdict.failures.iter().any(|failure| failure.contains(words)), "{:?}", verdict.failures);
    }
    Ok(())
}
