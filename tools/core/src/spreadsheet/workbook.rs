//! The sheets of an `.xlsx` file, as rows of text.

use std::collections::BTreeMap;
use std::io::{self, Cursor, Read};

use calamine::{DataRef, ExcelDateTime, Reader, SheetType, SheetVisible, Xlsx};

use super::records::Record;
use super::{Fault, cell};
use crate::say;

/// A small file can unzip to any size, and its cells can share one long text or stand far apart. So this bounds both
/// the unzipped file and the rows that come of it.
const LARGEST_CONTENT: usize = 100 << 20;
/// As many digits as a spreadsheet keeps.
const PRECISION: usize = 15;

/// The visible sheets that hold anything, by name.
pub(super) fn sheets(file: &[u8]) -> Result<Vec<(String, Vec<Record>)>, Fault> {
    check_unzipped_size(file)?;
    let mut workbook = Xlsx::new(Cursor::new(file)).map_err(unreadable)?;
    let (mut sheets, mut room) = (Vec::new(), LARGEST_CONTENT);
    for sheet in workbook.sheets_metadata().to_vec() {
        if sheet.typ != SheetType::WorkSheet || sheet.visible != SheetVisible::Visible {
            continue;
        }
        // Any number of sheets can point at one part of the file.
        room = room.checked_sub(LARGEST_CONTENT / 200).ok_or_else(too_large)?;
        let rows = rows_of(&mut workbook, &sheet.name, &mut room)?;
        if !rows.is_empty() {
            sheets.push((sheet.name, rows));
        }
    }
    Ok(sheets)
}

/// By unzipping it, since the sizes that an archive states may be false.
fn check_unzipped_size(file: &[u8]) -> Result<(), Fault> {
    let mut archive = zip::ZipArchive::new(Cursor::new(file)).map_err(unreadable)?;
    let mut room = LARGEST_CONTENT as u64;
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(unreadable)?;
        let size = io::copy(&mut part.take(room + 1), &mut io::sink()).map_err(unreadable)?;
        room = room.checked_sub(size).ok_or_else(too_large)?;
    }
    Ok(())
}

fn rows_of(workbook: &mut Xlsx<Cursor<&[u8]>>, name: &str, room: &mut usize) -> Result<Vec<Record>, Fault> {
    let mut reader = workbook.worksheet_cells_reader(name).map_err(unreadable)?;
    let mut rows: BTreeMap<u32, Vec<String>> = BTreeMap::new();
    while let Some((found, style)) = reader.next_cell_with_style_id().map_err(unreadable)? {
        let format = reader.styles().get(style).and_then(|style| style.number_format.as_ref());
        let text = shown(found.get_value(), format.map_or("", |format| format.format_code.as_str()));
        *room = room.checked_sub(text.len() + 1).ok_or_else(too_large)?;
        let text = cell::tidy(&text);
        if text.is_empty() {
            continue;
        }
        let (row, column) = found.get_position();
        let (cells, column) = (rows.entry(row).or_default(), column as usize);
        let added = (column + 1).saturating_sub(cells.len());
        *room = room.checked_sub(added.saturating_mul(size_of::<String>())).ok_or_else(too_large)?;
        cells.resize(cells.len() + added, String::new());
        cells[column] = text;
    }
    Ok(rows.into_iter().map(|(row, cells)| Record { number: row as usize + 1, cells }).collect())
}

fn shown(value: &DataRef, format: &str) -> String {
    match value {
        DataRef::Empty => String::new(),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => text.replace("\r\n", "\n"),
        DataRef::SharedString(text) => text.replace("\r\n", "\n"),
        DataRef::Bool(is_true) => if *is_true { "TRUE" } else { "FALSE" }.to_owned(),
        DataRef::Int(whole) => whole.to_string(),
        DataRef::Float(value) => number(*value, format),
        DataRef::DateTime(time) => date(time),
        DataRef::Error(error) => error.to_string(),
    }
}

fn number(value: f64, format: &str) -> String {
    let scientific = format!("{:.*E}", PRECISION - 1, value);
    if value.abs() >= 1e15 {
        return scientific.replace('E', "E+");
    }
    let digits = scientific.parse().unwrap_or(value).to_string();
    if !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return digits;
    }
    // A phone number or a postcode keeps its plus and its leading zeros only in its format, such as 00000\ 000000.
    let pattern = format.replace(['\\', '"', ' ', '-', '(', ')'], "");
    let (plus, pattern) = pattern.strip_prefix('+').map_or(("", pattern.as_str()), |rest| ("+", rest));
    if (1..=PRECISION).contains(&pattern.len()) && pattern.chars().all(|c| c == '0' || c == '#') {
        let width = pattern.trim_start_matches('#').len();
        return format!("{plus}{digits:0>width$}");
    }
    digits
}

fn date(time: &ExcelDateTime) -> String {
    // The last day that a spreadsheet has is in the year 9999.
    if time.is_duration() || !(0.0..3e6).contains(&time.as_f64()) {
        let minutes = (time.as_f64() * 1440.0).round() as i64;
        return format!("{}:{:02}", minutes / 60, (minutes % 60).abs());
    }
    match time.to_ymd_hms_milli() {
        (.., hour, minute, _, _) if time.as_f64() < 1.0 => format!("{hour:02}:{minute:02}"),
        (year, month, day, 0, 0, ..) => format!("{year}-{month:02}-{day:02}"),
        (year, month, day, hour, minute, ..) => format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}"),
    }
}

fn too_large() -> Fault {
    Fault::of_file(say!("this-workbook-holds-more-than", most = LARGEST_CONTENT >> 20))
}

fn unreadable<Cause>(_: Cause) -> Fault {
    Fault::of_file(say!("this-file-is-a-zip"))
}
