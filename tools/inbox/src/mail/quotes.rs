//! Tells a reply from the earlier mail that it repeats.

use std::sync::LazyLock;

use regex::Regex;

fn pattern(source: &str) -> Regex {
    Regex::new(source).expect("the pattern is valid")
}

/// "On 3 May, Ana wrote:", on one line or two, or the block of headers that Outlook writes.
static OPENING: LazyLock<Regex> = LazyLock::new(|| {
    let wrote = r"(?:On|Le|El|Em|Am|Op|Il)\s[^\n]*[0-9][^\n]*(?:\n[^\n]*)??(?:wrote|a écrit|escribió|escreveu|ha scritto|(?:schrieb|schreef)[^\n]*)\s?:[ \t]*$";
    let headers = r"(?:_{8,}\s*\n)?\*?(?:From|De|Von|Van)\s?:[^\n]+\n(?:[^\n]+\n){0,2}\*?(?:Sent|Date|Envoyé|Enviad[oa]|Gesendet|Verzonden)[a-z ]*:";
    pattern(&format!(r"(?m)^[ \t>]*(?:{wrote}|-{{2,}}\s*Original Message\s*-{{2,}}|{headers})"))
});
static FORWARD: LazyLock<Regex> =
    LazyLock::new(|| pattern(r"(?i)forwarded message|mensaje reenviado|mensagem encaminhada"));

/// The mail's own text, and what it quotes. Where answers stand between or below the quoted lines, nothing is folded.
pub(super) fn split(text: &str) -> (&str, &str) {
    let is_quoted = |line: &str| line.trim_start().starts_with('>');
    let mut lines =
        text.split_inclusive('\n').scan(0, |at, line| Some((std::mem::replace(at, *at + line.len()), line)));
    let first_quoted = lines.find(|(_, line)| is_quoted(line)).map(|(at, _)| at);
    let Some(at) = OPENING.find(text).map(|opening| opening.start()).into_iter().chain(first_quoted).min() else {
        return (text, "");
    };
    let (own, rest) = text.split_at(at);
    let below = rest.lines().skip_while(|line| !is_quoted(line)).take_while(|line| line.trim_end() != "--");
    let has_answers = below.into_iter().any(|line| !is_quoted(line) && !line.trim().is_empty());
    if has_answers || own.trim().is_empty() || FORWARD.is_match(own) {
        (text, "")
    } else {
        (own.trim_end(), rest.trim())
    }
}
