//! Every module, through every case of its file in `evals/providers/`.

use anyhow::{Context, Result, bail, ensure};
use evals::{
    providers::{Case, SHEETS},
    world::fits,
};
use fos_catalog::{Cause, OperationError};

use super::{Bench, CATALOG};

#[test]
fn every_module_has_its_cases() {
    let mut slugs: Vec<_> = CATALOG.modules().filter(|it| !it.is_keyless()).map(|manifest| &manifest.slug).collect();
    slugs.sort();
    assert_eq!(slugs, SHEETS.keys().collect::<Vec<_>>());
    for (slug, sheet) in SHEETS.iter() {
        assert!(sheet.cases["good"].proof.is_some() && sheet.cases["bad"].says.is_some(), "{slug}");
        assert!(sheet.cases.len() > 6 && !sheet.operations.is_empty(), "{slug} needs a trap and an operation");
    }
}

#[tokio::test]
async fn each_case_comes_out_as_its_file_says() {
    let bench = Bench::start().await;
    let mut wrong = Vec::new();
    for (slug, sheet) in SHEETS.iter() {
        for (name, case) in sheet.cases.iter().filter(|(_, case)| !case.own_test) {
            wrong.extend(judge(&bench, slug, name, case).await.err().map(|error| format!("{slug} {name}: {error:#}")));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
    assert_eq!(bench.providers.clear_text_logins(), 1, "only the case that chooses clear text sends it");
}

async fn judge(bench: &Bench, slug: &str, name: &str, case: &Case) -> Result<()> {
    let (calls, deliveries) = (bench.providers.calls(slug), bench.providers.deliveries(slug).len());
    let outcome = bench.check(slug, name).await;
    ensure!((bench.providers.calls(slug) == calls) == case.offline, "`offline` is wrong: {outcome:?}");
    ensure!(bench.providers.deliveries(slug).len() == deliveries, "the check did real work");
    match outcome {
        Ok(proof) => {
            ensure!(case.cause.is_none() && case.proof.as_ref().is_none_or(|line| *line == proof.summary), "{proof:?}");
            let warned = match (&case.warning, &proof.warnings[..]) {
                (Some(words), [warning]) => warning.contains(words),
                (words, warnings) => words.is_none() && warnings.is_empty(),
            };
            ensure!(warned, "{proof:?}");
            ensure!(proof.todo.iter().map(|todo| &todo.code).eq(&case.todo), "{proof:?}");
        }
        Err(fault) => {
            ensure!(case.cause == Some(fault.cause), "{fault:?}");
            let explained = |words: &String| fault.message.contains(words) && fault.field == case.field;
            ensure!(case.says.as_ref().is_none_or(explained), "{fault:?}");
        }
    }
    let Some(expected) = &case.fails else { return Ok(()) };
    let work = &SHEETS[slug].operations[0];
    match bench.run(slug, name, &work.name, work.input.clone()).await {
        Err(OperationError::Failed { fault, .. })
            if fault.cause == expected.cause && fault.message.contains(&expected.says) =>
        {
            Ok(())
        }
        other => bail!("its work gave {other:?}"),
    }
}

#[tokio::test]
async fn each_module_does_its_work_and_tells_a_dead_key_from_a_bad_day() {
    let bench = Bench::start().await;
    let mut wrong = Vec::new();
    for slug in SHEETS.keys() {
        wrong.extend(put_to_work(&bench, slug).await.err().map(|error| format!("{slug}: {error:#}")));
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

async fn put_to_work(bench: &Bench, slug: &str) -> Result<()> {
    let works = &SHEETS[slug].operations;
    for work in works {
        let output = bench.run(slug, "good", &work.name, work.input.clone()).await.context(work.name.clone())?;
        ensure!(fits(&output, &work.output), "{} gave {output}", work.name);
        let last = bench.providers.deliveries(slug).pop().unwrap_or_default();
        ensure!(work.delivered.as_ref().is_none_or(|pattern| fits(&last, pattern)), "{} delivered {last}", work.name);
    }
    for (case, blamed) in [("bad", true), ("outage", false), ("rate_limited", false), ("nonsense", false)] {
        match bench.run(slug, case, &works[0].name, works[0].input.clone()).await {
            Err(OperationError::Failed { blames_connection, .. }) if blames_connection == blamed => {}
            other => bail!("with the case {case}, its work gave {other:?}"),
        }
    }
    bench.providers.revoke(slug);
    ensure!(
        bench.check(slug, "good").await.is_err_and(|fault| fault.cause == Cause::BadCredential),
        "a revoked key passed"
    );
    bench.check(slug, "second").await.map(drop).context("another key")
}
