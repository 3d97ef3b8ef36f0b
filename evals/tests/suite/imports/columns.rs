//! The step where a person says what each column is.

use anyhow::Result;
use evals::world::assert_fits;
use serde_json::json;

use super::{business_in, contacts, each, preview, with_file};

const UNKNOWN: &str = "Kuka;Numero;Muisti\nIris Vane;020 7946 0700;Aamut\nOtto Reed;020 7946 0701;\n";

#[tokio::test]
async fn unknown_headings_are_asked_about_and_can_be_named() -> Result<()> {
    let (_world, api) = business_in("GB").await?;
    let asked = preview(&api, "importContacts", UNKNOWN, json!({})).await?;
    let first = json!({ "letter": "A", "heading": "Kuka", "field": "other", "samples": ["Iris Vane", "Otto Reed"] });
    assert_fits(
        &asked,
        json!({ "faultCount": 1, "faults": [{ "message": "*Say what each column is*" }], "columns": [first] }),
    );

    let columns = json!({ "kuka": "name", "Column B": "phone", "Muisti": "skip" });
    let read = contacts(&api, UNKNOWN, json!({ "columns": columns })).await?;
    assert_eq!(each(&read, "phone"), json!(["+442079460700", "+442079460701"]));
    assert_eq!((&read[0]["name"], &read[0]["extra"]), (&json!("Iris Vane"), &json!({})));
    let clients = api.call("importAccounts", with_file(UNKNOWN, json!({ "columns": columns }))).await?;
    assert_eq!(clients["accounts"][0]["values"], json!({ "phone": "020 7946 0700" }));

    for columns in [json!({ "Kukka": "name" }), json!({ "Kuka": "surname" }), json!({ "Kuka": "skip" })] {
        for action in ["importContacts", "importAccounts"] {
            assert_eq!(api.send(action, with_file(UNKNOWN, json!({ "columns": columns }))).await?.status, 422);
        }
    }
    let half =
        preview(&api, "importContacts", "Kuka,Email,Numero\nIris,a@example.com,020 7946 0700\n", json!({})).await?;
    assert_fits(&half["notes"], json!(["*No column is read as the name or a phone number*"]));
    Ok(())
}

#[tokio::test]
async fn a_file_with_no_header_loses_no_row() -> Result<()> {
    let (_world, api) = business_in("GB").await?;
    let file = "Iris Vane,iris@example.com,Mobile,+44 7700 900700\nOtto Reed,otto@example.com,Home,+44 20 7946 0701\n";
    let read = contacts(&api, file, json!({ "columns": { "Column A": "name" } })).await?;
    assert_eq!(each(&read, "name"), json!(["Iris Vane", "Otto Reed"]));
    assert_fits(&read[0], json!({ "email": "iris@example.com", "phone": "+447700900700" }));

    let url = format!("{}/api/v1/imports/accounts?headerRow=0&columns[Column A]=name", api.url());
    let request = api.http().post(url).bearer_auth(&api.token).header("x-account-id", &api.account_id);
    let report: serde_json::Value = request.body("Acme\nBolt\n").send().await?.json().await?;
    assert_fits(&report, json!({ "new": 2, "accounts": [{ "row": 1, "name": "Acme" }] }));
    Ok(())
}

#[tokio::test]
async fn the_page_imports_only_what_it_has_shown() -> Result<()> {
    let (world, api) = business_in("GB").await?;
    let mut browser = world.user(&api.account_id, "agency_admin", "Ada").await?.pages;
    for (part, rows, done) in [
        ("contacts", "SELECT COUNT(*) FROM contacts", "Imported 2 new contacts"),
        ("fleet", "SELECT COUNT(*) FROM accounts WHERE tier = 'subaccount'", "Imported 2 clients"),
    ] {
        let form = browser.get(&format!("/a/{}/{part}/import", api.account_id)).await?;
        let file = UNKNOWN.replace("Muisti", "<b>Muisti");
        let asked = browser.upload(&form, "import/preview", "file", file.as_bytes()).await?;
        assert!(asked.html.contains("What is each column?") && !asked.html.contains("<b>Muisti"), "{}", asked.html);

        let shown = browser.submit(&asked, "import-step", &[("column-A", "name")]).await?;
        assert!(shown.status == 200 && shown.html.contains("What will be imported"), "{}", shown.html);
        // Import is pressed with an answer that no preview has shown.
        let again = browser.submit(&shown, "import-step", &[("column-B", "phone")]).await?;
        assert!(again.html.contains("What will be imported"));
        assert_eq!(world.db.count(rows, &[]).await?, 0);

        for _ in 0..2 {
            let after = browser.submit(&again, "import-step", &[("column-B", "phone")]).await?;
            assert!(after.html.contains(done), "{}", after.html);
        }
        assert_eq!(world.db.count(rows, &[]).await?, 2);
    }
    assert_eq!(world.db.count("SELECT COUNT(*) FROM contacts WHERE phone = '+442079460700'", &[]).await?, 1);
    Ok(())
}

#[tokio::test]
async fn a_refusal_of_marketing_is_read_in_each_language() -> Result<()> {
    let (_world, api) = business_in("ES").await?;
    for (heading, refuses, accepts) in [
        ("Acepta marketing", "no", "sí"),
        ("Acepta recibir publicidad", "no", "sí"),
        ("Aceita marketing", "não", "sim"),
        ("Consentimiento", "no", "sí"),
        ("Consentimento", "não", "sim"),
        ("Marketing", "no", "yes"),
        ("Baja", "sí", "no"),
        ("Estado", "Dada de baja", "Activa"),
        ("Descadastrada", "sim", "não"),
        ("Não incomodar", "sim", "não"),
    ] {
        let file =
            format!("Nombre;Correo;{heading}\nAna Gil;a@example.com;{refuses}\nEva Sol;e@example.com;{accepts}\n");
        assert_eq!(each(&contacts(&api, &file, json!({})).await?, "doNotDisturb"), json!([true, false]), "{heading}");
    }
    let source = contacts(&api, "Name,Marketing\nAna Gil,Flyer\n", json!({})).await?;
    assert_eq!(source[0]["extra"], json!({ "Marketing": "Flyer" }));
    Ok(())
}

#[tokio::test]
async fn spanish_and_portuguese_sheets_are_read_as_english_ones_are() -> Result<()> {
    let (_world, api) = business_in("PT").await?;
    for (file, name) in
        [("Nome;Apelido\nJoão;Silva\n", "João Silva"), ("Nome;Apelido\nJoão Silva;Jota\n", "João Silva")]
    {
        assert_eq!(contacts(&api, file, json!({})).await?[0]["name"], name);
    }
    for (heading, total) in [("Correo del administrador", "Total general"), ("E-mail do administrador", "Totais")] {
        let file = format!("Nome;{heading};Id externo\nSol;a@example.com;1001.0\n{total};;\n");
        let read = preview(&api, "importAccounts", &file, json!({})).await?;
        assert_fits(&read, json!({ "new": 1, "accounts": [{ "email": "a@example.com", "externalId": "1001" }] }));
    }
    assert_eq!(preview(&api, "importAccounts", "Nombre\nSol\n#¡NUM!\n", json!({})).await?["faultCount"], 1);
    Ok(())
}
