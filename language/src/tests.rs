use std::path::Path;
use std::sync::Arc;

use jiff::tz::TimeZone;

use super::*;

fn reader(wanted: &[&str], zone: Option<&str>) -> Language {
    let folder = tempfile::tempdir().unwrap();
    let mut catalogs = Arc::into_inner(Catalogs::load(Some(folder.path())).unwrap()).unwrap();
    catalogs.add(Path::new("en/test.ftl"), "due = { $sum } by { $time }, { $count } left").unwrap();
    let german = "due = { $sum } bis { $time }, noch { $count }\nattachment-failed = { $wrong } fehlt";
    catalogs.add(Path::new("de/test.ftl"), german).unwrap();
    Language::first_of(Arc::new(catalogs), wanted.iter().copied(), zone.map(|name| TimeZone::get(name).unwrap()))
}

fn due() -> Wording {
    let sum = Argument::Money { amount: "1250.50".to_owned(), currency: "EUR".to_owned() };
    Wording::new("due")
        .with("sum", sum)
        .with("time", Argument::Time { at: "2026-12-25T14:00:00Z".parse().unwrap() })
        .with("count", 12_000)
}

#[test]
fn numbers_money_and_times_follow_the_readers_region_and_the_businesss_zone() {
    let said = |wanted, zone| reader(&[wanted], zone).say(&due()).replace('\u{202f}', " ");
    assert_eq!(said("en-US", None), "€1,250.50 by Dec 25, 2026, 2:00 PM UTC, 12,000 left");
    assert_eq!(said("en-GB", Some("Europe/London")), "€1,250.50 by 25 Dec 2026, 14:00, 12,000 left");
    assert_eq!(said("de-DE", Some("Europe/Berlin")), "€1.250,50 bis 25.12.2026, 15:00, noch 12.000");
}

#[test]
fn the_first_language_that_has_a_catalog_is_used() {
    assert_eq!(reader(&["fr-CH, fr;q=0.9, de-AT;q=0.8", "en"], None).tag(), "de-AT");
    assert_eq!(reader(&["Plain English, please", "de"], None).tag(), "de");
    assert_eq!(reader(&["ja", "*", ""], None).tag(), "en");
}

#[test]
fn english_stands_in_for_a_missing_or_broken_translation() {
    let german = reader(&["de"], None);
    assert_eq!(german.say(&crate::wording!("attachment-failed", name = "a.png")), "a.png could not be fetched.");
    assert_eq!(german.say(&crate::wording!("attachment-expired", name = "a", days = 1)), "a was deleted after a day.");
    assert_eq!(german.say(&Wording::new("from-a-later-release")), "from-a-later-release");
}

#[test]
fn a_stored_wording_reads_back_the_same() {
    assert_eq!(serde_json::from_str::<Wording>(&serde_json::to_string(&due()).unwrap()).unwrap(), due());
}

#[test]
fn a_mistake_in_a_catalog_is_named_by_file_and_line() {
    let mut catalogs = Catalogs(Vec::new());
    let error = catalogs.add(Path::new("es/a.ftl"), "one = uno\ntwo dos\n").unwrap_err();
    assert!(error.to_string().starts_with("es/a.ftl:2: "), "{error}");
    assert!(catalogs.add(Path::new("Spanish/a.ftl"), "").unwrap_err().to_string().contains("not named as a language"));
    assert_eq!([tag(" pt_br "), tag("English")], [Some("pt-BR".to_owned()), None]);
}

#[test]
fn a_translation_that_would_never_show_is_refused() {
    let good = "module-stripe-summary = Zahlungen\nattachment-expired = { $days ->\n *[other] { $name } weg\n}\n";
    for (name, text, words) in [
        ("de/main.ftl", good, None),
        ("de/README.txt", "Any words", None),
        ("de.ftl", good, Some("belongs in a folder")),
        ("de/main.ftl.txt", good, Some("must end in .ftl")),
        ("de/main.ftl", "\nattachment-faild = Weg", Some("main.ftl:2: there is no message attachment-faild")),
        ("de/main.ftl", &good.replace("$name", "$nam"), Some("main.ftl:2: attachment-expired has no value $nam")),
        ("de/main.ftl", &good.repeat(2), Some("module-stripe-summary is given twice")),
    ] {
        let folder = tempfile::tempdir().unwrap();
        std::fs::create_dir(folder.path().join("de")).unwrap();
        std::fs::write(folder.path().join(name), text).unwrap();
        let error = Catalogs::load(Some(folder.path())).err().map(|error| error.to_string());
        assert_eq!(error.is_some(), words.is_some(), "{name}: {error:?}");
        assert!(error.unwrap_or_default().contains(words.unwrap_or_default()), "{words:?}");
    }
}

#[test]
fn english_with_no_region_keeps_digits_and_codes_as_programs_know_them() {
    assert_eq!(reader(&["en"], None).say(&due()), "1250.50 EUR by 25 Dec 2026, 14:00 UTC, 12000 left");
    assert_eq!(reader(&["en", "es", "en-US"], None).tag(), "en-US");
}

#[test]
fn a_dollar_sign_is_used_only_where_it_is_the_readers_own() {
    let [own, foreign] = ["USD", "CAD"].map(|currency| reader(&["en-US"], None).money("45.00", currency));
    assert_eq!([own, foreign], ["$45.00", "45.00 CAD"]);
    assert_eq!(reader(&["pt-BR"], None).money("1250.50", "BRL"), "R$ 1.250,50");
    assert_eq!(reader(&["es"], None).money("45.00", "EUR"), "45,00 €");
}

#[test]
fn a_task_speaks_its_readers_language_but_for_what_it_stores() {
    reader(&["es"], None).during(|| {
        assert_eq!(say!("count-client", count = 2), "2 clientes");
        assert_eq!(english!("list-and", others = say!("count-client", count = 1), last = "Bo"), "1 client and Bo");
        assert_eq!(say!("language-name"), "Español");
    });
    assert_eq!(say!("language-name"), "English");
}

#[test]
fn a_stored_sentence_is_found_with_its_values_and_anything_else_stays() {
    let spanish = reader(&["es"], None);
    let failed = |name: &str| wording!("attachment-failed", name);
    let expired = |days: i64| wording!("attachment-expired", name = "Dr. Lee.pdf", days);
    for wording in [failed("a.png"), expired(1), expired(30), wording!("count-client", count = 1_200)] {
        assert_ne!(spanish.say(&wording), wording.in_english());
        assert_eq!(spanish.translate(&wording.in_english()), spanish.say(&wording));
    }
    let paid = spanish.translate(&english!("the-link-for-was-paid", payment = "19.99 EUR (Limpieza)"));
    assert_eq!(spanish.translate_labels("country and timeZone"), "País y Zona horaria");
    assert!(paid.replace('\u{a0}', " ").contains("19,99 € (Limpieza)"), "{paid}");
    let mixed =
        |language: &Language| format!("Card declined. {}\n\n{}", language.say(&failed("a")), language.say(&expired(2)));
    assert_eq!(spanish.translate(&mixed(&Language::english())), mixed(&spanish));
    for other in ["", " ", "\n", "Zoë’s own words. ¿Más?", &"Long. ".repeat(5_000), &"\n".repeat(2_999)] {
        assert_eq!(spanish.translate(other), other);
    }
}

#[test]
fn a_short_message_does_not_take_in_the_longer_one_that_opens_a_mail() {
    let spanish = Language::find(&Catalogs::built_in(), ["es"]).unwrap();
    for opening in
        [Wording::new("open-this-link-to-choose-a"), Wording::new("open-this-link-to-choose-a-new").with("home", "Sol")]
    {
        let mail = |language: &Language| {
            format!(
                "{}\n\nhttps://a.example\n\n{}",
                language.say(&opening),
                language.say(&Wording::new("it-works-once-for-an-hour"))
            )
        };
        assert_eq!(spanish.translate(&mail(&Language::english())), mail(&spanish));
    }
}

#[test]
fn each_line_of_a_list_is_translated() {
    let spanish = Language::find(&Catalogs::built_in(), ["es"]).unwrap();
    let list = |language: &Language| {
        ["Ana", "Bo", "Cy"]
            .map(|name| language.say(&Wording::new("new-message-from").with("contact_name", name)))
            .join("\n")
    };
    assert_eq!(spanish.translate(&list(&Language::english())), list(&spanish));
}

#[test]
fn an_unknown_sentence_is_not_half_translated() {
    let (spanish, unknown) =
        (Language::find(&Catalogs::built_in(), ["es"]).unwrap(), "Open the gate and let the goats out.");
    assert_eq!([spanish.translate(unknown), spanish.translate("Open Acme Ltd.")], [unknown, "Abrir Acme Ltd."]);
}

#[test]
fn a_zone_is_named_by_its_city_in_the_readers_language() {
    for (language, zone, name) in [
        ("en", "America/New_York", "New York time"),
        ("es", "Europe/London", "hora de Londres"),
        ("es-MX", "America/Mexico_City", "hora de Ciudad de México"),
        ("pt-BR", "America/Sao_Paulo", "horário de São Paulo"),
        ("es", "Mars/Olympus_Mons", "hora de Olympus Mons"),
        ("es", "UTC", "UTC"),
    ] {
        assert_eq!(reader(&[language], None).zone_name(zone), name);
    }
}

#[test]
fn a_sentence_of_ours_goes_back_to_english_and_other_text_stays() {
    let spanish = reader(&["es"], None);
    let said = spanish.say(&wording!("is-not-a-time-of-day", typed = "mediodía"));
    assert_eq!(spanish.back_to_english(&said), wording!("is-not-a-time-of-day", typed = "mediodía").in_english());
    assert_ne!(spanish.back_to_english(&said), said);
    assert_eq!(spanish.back_to_english("El proveedor dijo otra cosa."), "El proveedor dijo otra cosa.");
}
