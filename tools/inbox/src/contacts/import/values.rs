//! Cells as other programs write them: several numbers in one, tags with their marks, and words for yes and no.

use std::sync::LazyLock;

use fos_core::{Error, Result, text};
use regex::Regex;

const YES: &str =
    "yes y true t 1 x ✓ ✔ on all active enabled dnd permanent ja oui si sim s wahr vrai verdadero verdadeiro";
const NO: &str = "no n false f 0 off none inactive disabled nein non nao falsch faux falso";
const SUBSCRIBED: &str = "subscribed optedin optin inscrito inscrita suscrito suscrita";
const UNSUBSCRIBED: &str = "unsubscribed unsubscribe unsub optedout optout donotcontact donotemail complained suppressed \
                            blacklisted blocklisted descadastrado descadastrada desinscrito desinscrita desuscrito \
                            desuscrita dadodebaja dadadebaja baja";
/// Some systems list the channels on which a contact is not to be disturbed.
const CHANNELS: &str = "sms text texts email emails call calls whatsapp facebook fb gmb gbp instagram";
/// The fewest digits that a whole number has.
const SHORTEST_NUMBER: usize = 7;

fn pattern(source: &str) -> Regex {
    Regex::new(source).expect("the pattern is valid")
}

static BETWEEN_NUMBERS: LazyLock<Regex> = LazyLock::new(|| pattern(r"(?i):::|[,;|/&\n]| (or|ou|o|and|e|y) | \+"));
static NUMBER_LABEL: LazyLock<Regex> = LazyLock::new(|| {
    let word = "mobile|mob|cell|celular|whatsapp|home|work|office|phone|tel|[mchwt]";
    pattern(&format!(r"(?i)^({word})\s*[:.]\s*|\s*\([\p{{L}}'’ ]+\)$|\s+(mobile|cell|home|work)$"))
});
static DATE: LazyLock<Regex> = LazyLock::new(|| pattern(r"^\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4}|\b(19|20)\d\d\b"));

static NO_ADDRESS: LazyLock<Regex> =
    LazyLock::new(|| pattern(r"(?i)^(no|not|unknown|tbc|refused|declined)( [a-z -]+)?$"));

/// Such as "no email" or "not given".
pub(super) fn says_there_is_none(cell: &str) -> bool {
    NO_ADDRESS.is_match(cell)
}

pub(super) fn digit_count(cell: &str) -> usize {
    cell.chars().filter(|c| c.is_numeric()).count()
}

/// Each number of a cell, with the word that says what kind it is. A piece that is too short to be a number, such as
/// an area code before a slash or an extension after a comma, stays with its neighbour.
pub(super) fn split_numbers(cell: &str) -> Vec<(String, &str)> {
    let (mut pieces, mut start) = (Vec::new(), 0);
    let marks: Vec<_> = BETWEEN_NUMBERS.find_iter(cell).take(200).collect();
    for (index, mark) in marks.iter().enumerate() {
        let next = &cell[mark.end()..marks.get(index + 1).map_or(cell.len(), |next| next.start())];
        let is_sure = [":::", "\n", "|"].contains(&mark.as_str());
        let is_whole = |piece: &str| digit_count(piece) >= SHORTEST_NUMBER;
        let has_more = is_whole(next)
            || next.trim().is_empty()
            || next.trim().starts_with(['+', '0']) && is_whole(&cell[mark.end()..]);
        if is_sure || is_whole(&cell[start..mark.start()]) && has_more {
            pieces.push(&cell[start..mark.start()]);
            start = mark.end() - usize::from(mark.as_str() == " +");
        }
    }
    pieces.push(&cell[start..]);
    let pieces = pieces.into_iter().map(str::trim).filter(|piece| !piece.is_empty());
    let labelled = |piece| {
        (NUMBER_LABEL.replace_all(piece, "").into_owned(), NUMBER_LABEL.find(piece).map_or("", |word| word.as_str()))
    };
    pieces.map(labelled).collect()
}

/// The tags of a cell, parted by commas.
pub(super) fn tags(cell: &str) -> String {
    let quoted = |list: &str| serde_json::from_str::<Vec<String>>(list).ok();
    if let Some(tags) = quoted(cell).or_else(|| quoted(&format!("[{cell}]"))) {
        return tags.iter().map(|tag| tag.replace(", ", " ")).collect::<Vec<_>>().join(",");
    }
    let list = cell.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')).filter(|list| !list.contains(['[', ']']));
    let tags = list.unwrap_or(cell).split(":::").flat_map(|part| part.split([',', ';', '|', '\n'])).map(|tag| {
        // Mailchimp puts each tag in quotes, and Google a star before its own.
        let tag = tag.trim();
        let unquoted = ['"', '\''].iter().find_map(|quote| tag.strip_prefix(*quote)?.strip_suffix(*quote));
        unquoted.or(tag.strip_prefix("* ")).unwrap_or(tag)
    });
    // Google gives this one to everybody.
    tags.filter(|tag| !["myContacts", "My Contacts"].contains(tag)).collect::<Vec<_>>().join(",")
}

fn says(words: &str, cell: &str) -> bool {
    let word = text::fold(cell).trim_end_matches(".0").replace([' ', '-', '_'], "");
    words.split(' ').any(|known| known == word)
}

pub(super) fn is_yes_or_no(cell: &str) -> bool {
    says(YES, cell) || says(NO, cell)
}

pub(super) fn is_unsubscribed(cell: &str) -> bool {
    says(UNSUBSCRIBED, cell)
}

/// `None` for any other status, such as "pending" or "inactive".
pub(super) fn is_subscribed(cell: &str) -> Option<bool> {
    let is_no = says(NO, cell) && !says("inactive", cell);
    (is_no || says(YES, cell) || says(SUBSCRIBED, cell)).then_some(!is_no)
}

/// A cell under "Do not disturb" or "Unsubscribed". It may hold the day on which the person asked.
pub(super) fn is_opted_out(cell: &str) -> Result<bool> {
    if says(NO, cell) || says(SUBSCRIBED, cell) || cell.starts_with("0000-00-00") {
        return Ok(false);
    }
    let lists_channels = cell.split([',', ';']).all(|channel| says(CHANNELS, channel));
    let is_on = says(YES, cell) || is_unsubscribed(cell) || cell.to_lowercase().starts_with("dnd enabled");
    if is_on || lists_channels || DATE.is_match(cell) {
        return Ok(true);
    }
    Err(Error::invalid("", fos_core::say!("write-yes-or-no")))
}
