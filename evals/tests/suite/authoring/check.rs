//! `feedback-os modules check`, and the same findings at the server's start.

use std::{fs, path::Path, process::Command};

use fos_catalog::Catalog;

use super::{EXAMPLE, in_repository};

/// Whether it passed, and all that it printed. It runs in an empty folder, and must leave that empty.
fn check(path: &Path) -> (bool, String) {
    let (mut command, empty) = (Command::new(crate::EVALS), tempfile::tempdir().unwrap());
    command.args(["product", "modules", "check"]).arg(path).env_clear().current_dir(&empty);
    let output = command.output().unwrap();
    assert_eq!(fs::read_dir(&empty).unwrap().count(), 0);
    (output.status.success(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
}

#[test]
fn a_mistake_is_reported_with_its_cause_at_its_line_and_column() {
    // In the mistaken text, ▸ marks where the report must point.
    for (sound, mistaken, cause) in [
        ("\"noticeboard\"", "▸\"Notice Board\"", "lower-case"),
        ("\"noticeboard\"", "▸\"stripe\"", "another module has the slug"),
        ("\"Noticeboard\"", "▸\" \"", "`name` is empty"),
        ("\"Noticeboard\"", "▸“Noticeboard”", "straight quotes"),
        (" \"Noticeboard\"", "▸\u{a0}\"Noticeboard\"", "invisible character U+00A0"),
        ("secret = true", "▸\u{a0}secret = true", "invisible character U+00A0"),
        ("#:schema", "```toml▸\n#:schema", "Markdown fence"),
        ("\"other\"", "▸\"misc\"", "unknown variant"),
        ("secret = true", "▸secrte = true", "unknown field `secrte`"),
        ("secret = true", "secret = true\ndefault = ▸\"abc\"", "a secret has no `default`"),
        ("url = \"https://noticeboard", "▸ulr = \"https://noticeboard", "unknown field `ulr`"),
        ("\"https://noticeboard", "▸\"noticeboard", "no web link"),
        ("[[settings]]", "[[fields]]\nname = ▸\"apiKey\"\nlabel = \"Again\"\n[[settings]]", "declared twice"),
        ("'nb_", "▸'(nb_", "unclosed group"),
        ("item.title", "▸itme.title", "`itme.title` is not known"),
        ("field.apiKey", "▸field.apikey", "`field.apikey` is not known"),
        ("https://api.noticeboard.example", "{{ ▸config.board }}", "`config.board` is not known"),
        ("\"Team {{ me.team }}\"", "\"\"\"Équipe\n« {{ ▸you.team }} »\"\"\"", "`you.team` is not known"),
        ("\"Team {{ me.team }}", "▸\"Team {{ me.team", "has no `}}`"),
        ("\"Team {{ me.team }}", "▸\"Team {{ me.team | shout }}", "no filter called `shout`"),
        ("\"reply.team\"", "▸\"reply.team ==\"", "cannot read"),
        (
            "[[check.steps]]",
            "▸[[check.steps]]\nid = \"first\"\npath = \"/\"\n[[check.steps]]",
            "missing field `expect`",
        ),
        ("id = \"me\"", "id = \"me\"\nauxiliary = ▸true", "not auxiliary"),
        ("\"/v1/me\"", "▸\"{{ field.apiKey }}\"", "must start with a slash"),
        ("expect = \"reply.team\"", "expect = \"reply.team\"\nquery.of = \"{{ ▸reply.team }}\"", "is not known"),
        ("input.text", "▸input.txet", "`input.txet` is not known"),
        ("note.id", "▸pin.id", "`pin.id` is not known"),
        ("field = \"apiKey\"", "field = ▸\"token\"", "no field"),
        ("[\"board\"]", "[\"board\", ▸\"wall\"]", "no setting"),
        ("[[errors]]", "▸[operations.sendEmail]\n[[errors]]", "kept for the category Email"),
        ("[http]", "▸[driver]\nname = \"smtp\"\n[http]", "takes no [http]"),
    ] {
        assert!(EXAMPLE.contains(sound), "{sound}");
        let marked = EXAMPLE.replacen(sound, mistaken, 1);
        let before: Vec<_> = marked.split('▸').next().unwrap().split('\n').collect();
        let (line, column) = (before.len(), before.last().unwrap().chars().count() + 1);

        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("mine.toml"), marked.replace('▸', "")).unwrap();
        let error = Catalog::check(&[folder.path().into()]).remove(0).unwrap_err().to_string();
        assert!(
            error.contains(&format!("mine.toml:{line}:{column}: ")) && error.contains(cause),
            "{mistaken}: {error}"
        );
    }
}

#[test]
fn every_file_of_a_folder_is_judged_and_the_server_refuses_the_same() {
    let folder = tempfile::tempdir().unwrap();
    assert!(matches!(check(folder.path()), (false, said) if said.contains("no file here ends in .toml")));
    let gone = folder.path().join("gone");
    assert!(matches!(check(&gone), (false, said) if said.contains("gone: cannot read")));
    assert!(Catalog::load(Some(&gone)).unwrap_err().to_string().contains("gone: cannot read"));

    let mistaken = EXAMPLE.replace("field.apiKey", "field.key");
    for (name, text) in [("a.toml", &*mistaken), ("b.toml", EXAMPLE), ("c.TOML", EXAMPLE), ("notes.txt", "?")] {
        fs::write(folder.path().join(name), text).unwrap();
    }
    let (passed, said) = check(folder.path());
    assert!(!passed);
    for expected in [
        "| auth.bearer = \"{{ field.key }}\"\n      |                   ^\n",
        "b.toml: ok, Noticeboard (noticeboard)",
        "c.TOML:2:8: another module has the slug `noticeboard`",
        "2 of 3 did not pass",
        &Catalog::load(Some(folder.path())).unwrap_err().to_string(),
    ] {
        assert!(said.contains(expected), "{expected:?} is not in:\n{said}");
    }
    assert!(check(&folder.path().join("c.TOML")).0);

    fs::write(folder.path().join("a.toml"), EXAMPLE.replace("\"noticeboard\"", "\"stripe\"")).unwrap();
    assert!(Catalog::load(Some(folder.path())).unwrap_err().to_string().contains("a.toml:2:8: another module"));
}

#[test]
fn the_built_in_manifests_pass_and_are_named_after_their_slugs() {
    let (passed, said) = check(&in_repository("catalog/modules"));
    assert!(passed, "{said}");
    for module in Catalog::load(None).unwrap().modules() {
        assert!(said.contains(&format!("{0}.toml: ok, {1} ({0})", module.slug, module.name)), "{said}");
    }
}

#[test]
fn a_manifest_is_read_as_editors_save_it() {
    let text = EXAMPLE.replace("\"Pin notes to your team's board.\"", "\"\"\"Café\nnotes\"\"\"");
    let marked = format!("\u{feff}{text}");
    let file = tempfile::NamedTempFile::new().unwrap();
    let read = |bytes: Vec<u8>| {
        fs::write(&file, bytes).unwrap();
        Catalog::check(&[file.path().into()]).remove(0).map(|(_, manifest)| manifest.summary)
    };
    for bytes in [
        marked.clone().into(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
    ] {
        assert_eq!(read(bytes).unwrap(), "Café\nnotes");
    }
    let latin_1 = read(text.chars().map(|c| c as u8).collect()).unwrap_err().to_string();
    assert!(latin_1.contains(":5:17: this is not UTF-8"), "{latin_1}");
}

#[test]
fn an_edited_built_in_passes_in_a_checkout_but_not_in_an_operators_folder() {
    let edited = fs::read_to_string(in_repository("catalog/modules/stripe.toml")).unwrap() + "\n# A note\n";
    for (folder, passes) in [("catalog/modules", true), ("modules", false)] {
        let root = tempfile::tempdir().unwrap();
        let folder = root.path().join(folder);
        fs::create_dir_all(&folder).unwrap();
        fs::write(folder.join("stripe.toml"), &edited).unwrap();
        let (passed, said) = check(&folder);
        assert_eq!((passed, said.contains("another module has the slug")), (passes, !passes), "{said}");
    }
}
