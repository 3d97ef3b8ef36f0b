//! A spreadsheet as text: a line for each row, in which each cell has its heading, so that a passage can be read by
//! itself.

use fos_core::spreadsheet::{Reading, Row, Source, Table, is_blank};
use fos_core::{Error, Result, say};

const LONGEST_UNIT: usize = 7;

pub(super) async fn text(encoded: &str) -> Result<String> {
    let (source, mut lines) = read(encoded, None).await?;
    for name in source.sheets.into_iter().filter(|name| Some(name) != source.sheet.as_ref()) {
        lines.push(format!("\n{name}"));
        lines.extend(read(encoded, Some(name)).await?.1);
    }
    Ok(lines.join("\n"))
}

/// What stands above the header is kept too, since it may say "Prices include VAT".
async fn read(encoded: &str, sheet: Option<String>) -> Result<(Source, Vec<String>)> {
    let whole = open(encoded, sheet, 0).await?;
    let header = header_of(&whole.rows);
    let above = whole.rows.iter().take_while(|row| header.is_none_or(|header| row.number < header));
    let mut lines: Vec<_> = above.map(|row| line(row, &[])).collect();
    if let Some(header) = header {
        let table = open(encoded, whole.source.sheet.clone(), header).await?;
        let headings = table.columns.iter().map(|it| if it.has_heading { it.heading.clone() } else { String::new() });
        let (mut headings, mut rows): (Vec<_>, _) = (headings.collect(), table.rows.iter().peekable());
        if let Some(units) = rows.next_if(|row| is_units(&row.cells)) {
            for (heading, unit) in headings.iter_mut().zip(&units.cells).filter(|(_, unit)| !is_blank(unit)) {
                *heading = format!("{heading} ({unit})");
            }
        }
        lines.extend(rows.map(|row| line(row, &headings)));
    }
    Ok((whole.source, lines))
}

async fn open(encoded: &str, sheet: Option<String>, header: usize) -> Result<Table> {
    let reading = Reading::new(None, sheet, Some(header), true, None);
    let table = Table::open(encoded, reading, "headings", |cells| usize::from(is_headings(cells))).await?;
    let Some(fault) = table.faults.first() else { return Ok(table) };
    let sheet = table.source.sheet.as_ref().map(|name| say!("sheet-name", name)).unwrap_or_default();
    let row = fault.row.map(|_| format!("{}: ", fault.place())).unwrap_or_default();
    Err(Error::invalid("file", format!("{sheet}{row}{}", fault.message)))
}

fn filled(cells: &[String]) -> impl Iterator<Item = &String> {
    cells.iter().filter(|cell| !is_blank(cell))
}

fn is_headings(cells: &[String]) -> bool {
    let is_figure = |cell: &String| {
        !cell.starts_with(char::is_alphabetic) || cell.contains(['£', '$', '€']) && cell.contains(char::is_numeric)
    };
    filled(cells).count() > 1 && !filled(cells).any(is_figure)
}

fn is_units(cells: &[String]) -> bool {
    let is_unit = |cell: &String| cell.chars().count() <= LONGEST_UNIT && !cell.contains(char::is_numeric);
    cells.first().is_some_and(|cell| is_blank(cell)) && filled(cells).all(is_unit)
}

/// Only the table's first row can be it: further down, "Implant, On request" is a price like the others.
fn header_of(rows: &[Row]) -> Option<usize> {
    let width = |row: &Row| filled(&row.cells).count();
    let least = rows.iter().map(width).max()?.saturating_sub(1).max(2);
    let mut table = rows.iter().skip_while(|row| width(row) < least);
    let (first, second) = (table.next()?, table.next()?);
    // A row that only groups the headings below it leaves the last column empty.
    let is_group = first.cells.last().is_some_and(|cell| is_blank(cell)) && width(second) > width(first);
    is_headings(&first.cells).then(|| if is_group && is_headings(&second.cells) { second.number } else { first.number })
}

fn line(row: &Row, headings: &[String]) -> String {
    let cells = row.cells.iter().enumerate().filter(|(_, cell)| !is_blank(cell));
    let cells = cells.map(|(place, cell)| match headings.get(place).filter(|heading| !heading.is_empty()) {
        Some(heading) => format!("{heading}: {cell}"),
        None => cell.clone(),
    });
    cells.collect::<Vec<_>>().join("; ").replace('\n', " ")
}
