//! The headings that address books, mailing tools, CRMs and people give their columns.

use std::sync::LazyLock;

use fos_core::spreadsheet::heading_key;
use regex::{Regex, RegexSet};

use super::ContactColumn as Field;

/// Whose it is.
const PERSON: &str = "contact|customer|client|patient|member|guest|lead|student|subscriber|person|attendee|invitee|\
                      cliente|paciente|contato|contacto|aluno|alumno|your";
/// What else may stand round "phone" or "email". With any other word, as in "Emergency phone" or "Email type", the
/// column is something else.
const QUALIFIER: &str = r"\d+|s|number|no|nr|num|nummer|numero|n|id|value|address|addr|primary|secondary|main|preferred|other|additional|alternate|alternative|alt|second|default|billing|personal|private|home|work|business|office|company|car|day|daytime|evening|direct|de|do|da|del|principal|secundario|outro|otro|alternativo|residencial|comercial|particular|pessoal|casa|trabajo|trabalho|fixo|fijo|endereco|direccion|adresse|adres|privat|geschaftlich";
const MOBILE: &str = "mobile|mob|cell|cellular|whatsapp|sms|iphone|celular|cel|movil|telemovel|zap|handy|mobil|portable|\
                      cellulare|mobiel|gsm";
const PHONE: &str =
    "phone|telephone|tel|ph|landline|telefone|telefono|fone|telefon|telefoon|tlf|telf|contactn(o|umber)";
const EMAIL: &str = "email|mail|correo(electronico)?|correioeletronico|courriel";

/// Each is matched against a whole heading, less its spaces, signs and accents. The first that matches counts.
static PATTERNS: LazyLock<(Vec<Field>, RegexSet)> = LazyLock::new(|| {
    let of_person = |words: &str| format!("({PERSON})?s?({words})((de|do|da|del)?({PERSON}))?");
    let qualified = |words: &str, also: &str| {
        let beside = format!("({PERSON}|{QUALIFIER}|{also})*");
        format!("{beside}({words}){beside}")
    };
    let channel = "(all)?(email|sms|text|whatsapp|call|phone|marketing)*s?";
    let patterns = [
        (
            Field::FirstName,
            of_person(
                "firstname|first|fname|namefirst|givenname|forename|primeironome|primernombre|nombredepila|prenom|vorname|voornaam",
            ),
        ),
        (Field::MiddleName, of_person("middlename|namemiddle|additionalname|nomedomeio|segundonombre")),
        (
            Field::LastName,
            of_person(
                "lastname|last|lname|namelast|surname|familyname|sobrenome|ultimonome|apelidos?|(primer|segundo)?apellidos?(paterno|materno|1|2)?|nomdefamille|nachname|cognome|achternaam",
            ),
        ),
        (
            Field::Name,
            of_person("(full|display)?names?|nome(completo)?|nombres?(completo|yapellidos?)?|nom(complet)?|naam"),
        ),
        (Field::Name, PERSON.to_owned()),
        (
            Field::Company,
            "(company|business|organi[sz]ation1?)name|company|organi[sz]ation|empresa|firma|entreprise".to_owned(),
        ),
        (Field::PhoneLabel, r"phone\d+(label|type)".to_owned()),
        (Field::Skip, r"email\d+label".to_owned()),
        (Field::Mobile, qualified(MOBILE, &format!("{MOBILE}|{PHONE}"))),
        (Field::Phone, qualified(PHONE, PHONE)),
        (Field::Email, qualified(EMAIL, EMAIL)),
        (Field::Language, "languagecode|locale".to_owned()),
        (Field::TimeZone, "timezone|tz|fusohorario|zonahoraria".to_owned()),
        (
            Field::Tags,
            "(contact)?(tags?|labels)|groupmembership|categories|etiquetas?|marcadores|categorias|kategorien"
                .to_owned(),
        ),
        (
            Field::DoNotDisturb,
            format!(
                "(is|has)?{channel}(dnd|donot(disturb|contact|email|call|text|sms)|opt(ed)?out|unsub(scribed?)?|blacklisted|blocklisted)\
                 (of|from)?{channel}(channels)?(at|on|date|time)?|optedoutofemail.*|naoperturbe|naoperturbar|naocontatar|naoincomodar|descadastrad[oa]|nomolestar|\
                 nocontactar|(dad[oa]de)?baja"
            ),
        ),
        (
            Field::Subscribed,
            format!(
                "(is)?{channel}(subscribed|opt(ed)?in)(to)?{channel}|accepts{channel}|{channel}consent|newsletter|\
                 (ok|okay|consent|permission)to(contact|email|text)|inscrit[oa]|suscrit[oa]|marketing|\
                 (acepta|aceita|autoriza|consentimi?ento)(de|para|recibir|receber)*(marketing|publicidade?|comunicac(iones|oes)|promoc(iones|oes))?"
            ),
        ),
        // A bare "id" is often a row number, which two files would share.
        (Field::Id, "(contact|record|external|customer)id".to_owned()),
    ];
    let whole = patterns.iter().map(|(_, pattern)| format!("^(?:{pattern})$"));
    let set = RegexSet::new(whole).expect("the patterns are valid");
    (patterns.iter().map(|(field, _)| *field).collect(), set)
});

fn pattern(source: &str) -> Regex {
    Regex::new(source).expect("the pattern is valid")
}

static STATUS: LazyLock<Regex> = LazyLock::new(|| {
    pattern("status|state|estado|situacao|subscri|suscri|inscri|consent|marketing|permission|newsletter")
});
static SOMEBODY_ELSES: LazyLock<Regex> = LazyLock::new(|| {
    pattern(
        "fax|pager|emergenc|assistant|owner|assigned|manager|referr|spouse|parent|guardian|kin$|doctor|staff|agent|by$|^unread",
    )
});
static COUNTRY: LazyLock<Regex> = LazyLock::new(|| pattern("country(code|region|name)?$|^(pais|pays|land)$"));
static MOBILE_LABEL: LazyLock<Regex> = LazyLock::new(|| pattern(MOBILE));
static FIXED_LABEL: LazyLock<Regex> = LazyLock::new(|| {
    pattern("home|work|business|office|company|landline|residencial|comercial|casa|trabajo|trabalho|fixo|fijo")
});

/// With the remark in its brackets, which [`heading_key`] drops.
fn whole_key(heading: &str) -> String {
    heading_key(&heading.replace(['(', '['], " "))
}

pub(super) fn field_of(heading: &str) -> Field {
    let (fields, set) = &*PATTERNS;
    let of_key = |key: String| set.matches(&key).iter().next().map(|at| fields[at]);
    // The remark counts in "Name (Last)" and "Phone (mobile)", and not in "Email (optional)".
    of_key(whole_key(heading)).or_else(|| of_key(heading_key(heading))).unwrap_or(Field::Other)
}

/// "Contact" or "Member" may head a name, an address, a number or a yes.
pub(super) fn is_vague(heading: &str) -> bool {
    let key = heading_key(heading);
    PERSON.split('|').any(|word| word == key)
}

pub(super) fn is_country(heading: &str) -> bool {
    COUNTRY.is_match(&heading_key(heading))
}

pub(super) fn is_status(heading: &str) -> bool {
    STATUS.is_match(&whole_key(heading))
}

/// Whether an address under this heading would not reach the contact.
pub(super) fn is_somebody_elses(heading: &str) -> bool {
    SOMEBODY_ELSES.is_match(&whole_key(heading))
}

/// What a heading or a label says of a number, in order of how likely a text is to arrive.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Label {
    Mobile,
    Plain,
    Fixed,
    Fax,
}

impl Label {
    pub fn of(words: &str) -> Self {
        match whole_key(words) {
            key if key.contains("fax") || key.contains("pager") => Self::Fax,
            key if MOBILE_LABEL.is_match(&key) => Self::Mobile,
            key if FIXED_LABEL.is_match(&key) => Self::Fixed,
            _ => Self::Plain,
        }
    }
}
