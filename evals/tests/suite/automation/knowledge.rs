use anyhow::Result;
use base64::{Engine as _, prelude::BASE64_STANDARD};
use evals::world::assert_fits;
use serde_json::{Value, json};

use super::Practice;

#[tokio::test]
async fn an_unanswered_question_is_listed_and_its_answer_is_used_and_credited() -> Result<()> {
    let practice = Practice::with(&["anthropic"]).await?;
    practice.call("setAutoReply", json!({ "enabled": true })).await?;
    for _ in 0..2 {
        practice.ask(&practice.client.visitor().await?, "Do you treat children?").await?;
    }
    let [question] = &practice.list("listQuestions", "questions").await?[..] else { panic!("not one question") };
    let answer = json!({ "id": question["id"], "answer": "Yes, from three years old, on Saturday mornings." });
    let entry = practice.call("answerQuestion", answer.clone()).await?;
    assert_eq!(practice.client.send("answerQuestion", answer).await?.status, 404);
    assert!(practice.ask(&practice.client.visitor().await?, "Do you see children?").await?.contains("three years"));
    let sources = json!([{ "title": "Do you treat children?", "knowledgeId": entry["id"] }]);
    assert_fits(&practice.latest_thread().await?["messages"], json!([{ "sources": sources }]));
    Ok(())
}

#[tokio::test]
async fn a_client_inherits_what_its_agency_shares_and_cannot_change_it() -> Result<()> {
    let Practice { agency, client, world: _world } = Practice::with(&[]).await?;
    let sibling = agency.client("Oak Gym", &[]).await?;
    let shared = agency.call("saveKnowledge", json!({ "title": "Shared", "text": "Parking is free." })).await?;
    agency.call("saveKnowledge", json!({ "title": "Own", "text": "Our parking.", "forClients": false })).await?;
    sibling.call("saveKnowledge", json!({ "title": "Gym", "text": "Parking costs £2." })).await?;
    let found =
        super::items(client.call("searchKnowledge", json!({ "query": "Where can I park?" })).await?, "passages");
    assert_eq!(Vec::from_iter(found.iter().map(|passage| &passage["title"])), ["Shared"]);
    assert_ne!(client.send("deleteKnowledge", json!({ "id": shared["id"] })).await?.status, 200);
    assert_eq!(super::items(client.call("listKnowledge", json!({})).await?, "knowledge").len(), 1);
    Ok(())
}

#[tokio::test]
async fn among_much_knowledge_the_model_gets_the_passage_that_answers() -> Result<()> {
    let (practice, model) = Practice::scripted(&[]).await?;
    let filler = "We look after your teeth with care.\n".repeat(1_000);
    let text = format!("{filler}Wheelchairs can use the ramp in Mill Lane.\n{filler}");
    practice.call("saveKnowledge", json!({ "title": "Handbook", "text": text })).await?;
    practice.ask(&practice.client.visitor().await?, "Is there a way in for a wheelchair?").await?;
    let request = model.requests().pop().unwrap().body.to_string();
    assert!(request.contains("ramp in Mill Lane") && request.contains("£320") && request.len() < 30_000);
    Ok(())
}

/// One page with this content.
fn pdf(content: &str) -> Vec<u8> {
    let objects = [
        "<< /Type /Catalog /Pages 2 0 R >>".to_owned(),
        "<< /Type /Pages /Kids [3 0 R] /Count 1 >>".to_owned(),
        "<< /Type /Page /Parent 2 0 R /MediaBox [0 0 595 842] /Contents 4 0 R /Resources << /Font << /F1 5 0 R >> >> >>".to_owned(),
        format!("<< /Length {} >>\nstream\n{content}\nendstream", content.len()),
        "<< /Type /Font /Subtype /Type1 /BaseFont /Helvetica /Encoding /WinAnsiEncoding >>".to_owned(),
    ];
    let (mut file, mut places) = ("%PDF-1.4\n".to_owned(), "0000000000 65535 f \n".to_owned());
    for (object, number) in objects.iter().zip(1..) {
        places += &format!("{:010} 00000 n \n", file.len());
        file += &format!("{number} 0 obj\n{object}\nendobj\n");
    }
    format!("{file}xref\n0 6\n{places}trailer\n<< /Size 6 /Root 1 0 R >>\nstartxref\n{}\n%%EOF\n", file.len()).into()
}

#[tokio::test]
async fn a_file_gives_its_words_or_a_reason() -> Result<()> {
    let practice = Practice::with(&[]).await?;
    let upload = async |name: &str, file: &[u8]| -> Result<Value> {
        let mut answer = practice
            .client
            .send("uploadKnowledge", json!({ "name": name, "file": BASE64_STANDARD.encode(file) }))
            .await?;
        Ok(match answer.status {
            200 => practice.call("getKnowledge", json!({ "id": answer.body["id"] })).await?["text"].take(),
            _ => answer.body["detail"].take(),
        })
    };
    let wide: Vec<u8> = "\u{feff}Café: £5".encode_utf16().flat_map(u16::to_le_bytes).collect();
    let table = pdf(r"BT /F1 12 Tf 50 700 Td (Check-up \24345) Tj 200 0 Td (30 min) Tj ET");
    let blocks = pdf(
        "BT /F1 12 Tf 50 700 Td (Parking is) Tj ET q 2 0 0 -2 0 800 cm BT /F1 6 Tf 1 0 0 -1 60 50 Tm (free) Tj ET Q
         BT /F1 12 Tf 50 680 Td (Call us) Tj 0 -20 Td (any day) Tj ET",
    );
    let files: [(&str, &[u8], &str); 20] = [
        ("notes.txt", &wide, "Café: £5"),
        ("prices.csv", b"Service,Price\nCheck-up,45\n", "Service: Check-up; Price: 45"),
        ("prices.csv", b"Service;Price\r\nCheck-up;\xa349,50\r\n", "Service: Check-up; Price: £49,50"),
        (
            "prices.csv",
            b"Check-up,45\nImplant,On request\nCrown,600\n",
            "Check-up; 45\nImplant; On request\nCrown; 600",
        ),
        ("prices.csv", b"With VAT\nService,Price\n,GBP\nCrown,600\n", "With VAT\nService: Crown; Price (GBP): 600"),
        (
            "prices.csv",
            b"What,Cost,\nService,Adult,Child\nCrown,6,3\n",
            "What; Cost\nService: Crown; Adult: 6; Child: 3",
        ),
        ("prices.csv", b"Limpeza;R$ 45,00\nCoroa;R$ 1.250,50\n", "Limpeza; R$ 45,00\nCoroa; R$ 1.250,50"),
        ("prices.csv", b"Servicio;Precio, con IVA\nCorona;45,00\n", "Servicio: Corona; Precio, con IVA: 45,00"),
        (
            "prices.csv",
            b"Hoy, con IVA;\nServicio;Precio\nCorona;45,00\n",
            "Hoy, con IVA\nServicio: Corona; Precio: 45,00",
        ),
        ("prices.csv", b"Service,Price\nCaf\x8e,3\n", "*shows as fŽ, since it is in an old encoding*"),
        ("prices.csv", b"\r\n", "*is empty*"),
        ("notes.txt", b"Abrimos los s\x87bados", "*old encoding*"),
        ("notes.txt", b"Open\0 on Saturdays", "*something other than text*"),
        ("prices.csv", b"Service,Price\nCrown,1,200\n", "*ow 2*"),
        ("leaflet.pdf", &table, "Check-up £45 30 min"),
        ("leaflet.pdf", &blocks, "Parking is free\nCall us\nany day"),
        ("scan.pdf", &pdf("0 0 100 100 re f"), "*has no text*"),
        ("cut.pdf", &table[..60], "*cannot be read*"),
        ("photo.png", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "*kind of file*"),
        ("long.txt", &b"word ".repeat(50_000), "*Split it*"),
    ];
    for (name, file, expected) in files {
        assert_fits(&upload(name, file).await?, json!(expected));
    }
    assert_eq!(practice.list("listKnowledge", "knowledge").await?.len(), 3);
    Ok(())
}
