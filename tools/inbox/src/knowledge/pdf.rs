//! A PDF's words, line by line as they stand on the page, so that a price stays beside what it is for.

use fos_core::{say, translatable};
use lopdf::content::{Content, Operation};
use lopdf::{Document, LoadOptions, Object};
use unicode_normalization::UnicodeNormalization;

use super::entry::LONGEST_TEXT;

const MOST_PAGES: usize = 200;
/// What one part of a PDF may unpack to.
const LARGEST_STREAM: usize = 4 << 20;
pub(super) const DAMAGED: &str = translatable!("This PDF cannot be read. Save it again, or paste its text.");

pub(super) fn text(file: &[u8]) -> Result<String, &'static str> {
    let options = LoadOptions { max_decompressed_size: Some(LARGEST_STREAM), ..LoadOptions::default() };
    let mut document = Document::load_mem_with_options(file, options).map_err(|_| DAMAGED)?;
    let pages = document.get_pages();
    if document.is_encrypted() {
        return Err(say!("this-pdf-has-a-password"));
    } else if pages.len() > MOST_PAGES {
        return Err(say!("this-pdf-has-more-than"));
    }
    let mut lines = Vec::new();
    for (number, id) in pages {
        let content = document.get_page_content_with_limit(id, LARGEST_STREAM).map_err(|_| DAMAGED)?;
        let mut content = Content::decode(&content).map_err(|_| DAMAGED)?;
        content.operations = with_breaks(content.operations);
        document.change_page_content(id, content.encode().map_err(|_| DAMAGED)?).map_err(|_| DAMAGED)?;
        let page = document.extract_text_with_limit(&[number], 2 * LARGEST_STREAM).map_err(|_| DAMAGED)?;
        let tidy = page.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" "));
        lines.extend(tidy.filter(|line| !line.is_empty()));
        if lines.iter().map(String::len).sum::<usize>() > 4 * LONGEST_TEXT {
            break;
        }
    }
    // Print joins letters, as in "oﬃce".
    let is_ligature = |letter: &char| ('ﬀ'..='ﬆ').contains(letter);
    let letters = |letter: char| if is_ligature(&letter) { letter.nfkc().collect() } else { vec![letter] };
    Ok(lines.join("\n").chars().flat_map(letters).collect())
}

/// The vertical part of a matrix.
#[derive(Clone, Copy)]
struct Height {
    scale: f32,
    at: f32,
}

impl Height {
    const START: Self = Self { scale: 1.0, at: 0.0 };

    fn then(self, scale: f32, at: f32) -> Self {
        Self { scale: self.scale * scale, at: self.at + self.scale * at }
    }
}

/// The library breaks the line after each block and never inside one, which makes "£4530 min" of two cells and three
/// lines of a sentence with a bold word. This breaks it where the baseline changes, and puts a space at other jumps.
fn with_breaks(operations: Vec<Operation>) -> Vec<Operation> {
    let (mut page, mut saved, mut line) = (Height::START, Vec::new(), Height::START);
    let (mut all, mut size, mut baseline, mut has_jumped) = (Vec::new(), 0.0, 0.0, false);
    for operation in operations {
        let number = |place: usize| operation.operands.get(place).and_then(|it| it.as_float().ok()).unwrap_or_default();
        match operation.operator.as_str() {
            "q" => saved.push(page),
            "Q" => page = saved.pop().unwrap_or(page),
            "cm" => page = page.then(number(3), number(5)),
            "BT" => (line, has_jumped) = (Height::START, true),
            "ET" => continue,
            "Tf" => size = number(1).abs(),
            "Tm" => (line, has_jumped) = (Height::START.then(number(3), number(5)), true),
            "Td" | "TD" => {
                line = line.then(1.0, number(1));
                has_jumped |= number(0).abs() >= 1.5 * size;
            }
            "Tj" | "TJ" => {
                let here = page.then(line.scale, line.at);
                // Text that is turned on its side has no height here, and breaks at each move.
                if (here.at - baseline).abs() > (size * here.scale).abs() / 2.0 {
                    all.push(Operation::new("T*", Vec::new()));
                } else if has_jumped {
                    all.push(Operation::new("TJ", vec![Object::Array(Vec::new())]));
                }
                (baseline, has_jumped) = (here.at, false);
            }
            _ => {}
        }
        all.push(operation);
    }
    all
}
