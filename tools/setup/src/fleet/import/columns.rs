//! What each column of a file of clients holds.

use fos_core::spreadsheet::{Fault, Table, camel_case, heading_key, is_email, is_long_number};
use fos_core::{say, text, translatable};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::state::profile;

/// What a column of a file of clients holds.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub enum ClientColumn {
    Name,
    Email,
    Plan,
    ExternalId,
    Phone,
    Hours,
    TimeZone,
    Currency,
    Country,
    Blueprint,
    /// A value of the business profile, named after the heading.
    Other,
    Skip,
}

/// Where a column's cells go.
#[derive(Clone, PartialEq)]
pub(super) enum Field {
    Name,
    Email,
    Plan,
    Blueprint,
    ExternalId,
    /// A value of the business profile.
    Value(String),
    Skip,
}

pub(super) const WANTED: &str = translatable!("a column called Name");

const NAMES: &str = "name clientname businessname companyname accountname customername subaccountname organisationname \
                     organizationname agencyname client business company account customer subaccount organisation organization";
/// These may as well be the sheet's title.
const PLURAL_NAMES: &str = "names clientnames clients businesses companies accounts customers subaccounts";

/// Headings that say what their column is. Two of one kind are for the person to settle.
const SURE: [(ClientColumn, &str); 11] = [
    (ClientColumn::Name, NAMES),
    (ClientColumn::Name, PLURAL_NAMES),
    (
        ClientColumn::Email,
        "email mail emailaddress adminemail adminemailaddress adminsemail owneremail contactemail clientemail \
         businessemail companyemail administratoremail correodeladministrador emaildeladministrador emaildoadministrador",
    ),
    (ClientColumn::Plan, "plan planname package subscription"),
    // A bare "id" is often a row number, which two files would share.
    (ClientColumn::ExternalId, "externalid extid clientid customerid crmid"),
    (ClientColumn::Phone, "phone phonenumber phoneno telephone telephonenumber tel businessphone"),
    (ClientColumn::Hours, "hours openinghours businesshours openingtimes"),
    (ClientColumn::TimeZone, "timezone tz"),
    (ClientColumn::Currency, "currency currencycode"),
    (ClientColumn::Country, "country"),
    (ClientColumn::Blueprint, "blueprint plantillabase modelobase"),
];

/// Headings that count only if no other column is of their kind, the likeliest first.
const LIKELY: [(ClientColumn, &str); 9] = [
    (
        ClientColumn::Name,
        "nomefantasia nombrecomercial nomedaempresa nombredelaempresa nombredeempresa nombredelnegocio empresa negocio \
         razaosocial razonsocial organization1name locationname practicename clinicname storename tradingname practice \
         clinic clinica firma firmenname entreprise societe azienda bedrijf cliente nomedocliente nombredelcliente nome \
         nombre nom naam fullname displayname",
    ),
    (
        ClientColumn::Email,
        "primaryemail mainemail workemail email1 email1value emailid correo correoelectronico correioeletronico \
         enderecodeemail emailadresse courriel",
    ),
    (ClientColumn::Plan, "plano paquete pacote"),
    (ClientColumn::ExternalId, "recordid locationid companyid accountid idexterno idcliente iddocliente iddelcliente"),
    (
        ClientColumn::Phone,
        "companyphone officephone workphone mainphone contactphone contactnumber telno phone1 phone1value telefone \
         telefono telefon mobile mobileno mobilenumber mobilephone cell cellphone celular movil telemovel \
         numerodetelefono numerodetelefone",
    ),
    (
        ClientColumn::Hours,
        "horario horarios horariodefuncionamento horariodeatendimento horariodeatencion offnungszeiten horaires",
    ),
    (ClientColumn::TimeZone, "fusohorario zonahoraria husohorario zeitzone"),
    (ClientColumn::Currency, "moeda moneda divisa wahrung devise"),
    (ClientColumn::Country, "countryregion countrycode pais pays land"),
];

fn is_among(spellings: &str, key: &str) -> bool {
    spellings.split(' ').any(|spelling| spelling == key)
}

fn kind_in(table: &[(ClientColumn, &str)], key: &str) -> Option<ClientColumn> {
    table.iter().find(|(_, spellings)| is_among(spellings, key)).map(|(kind, _)| *kind)
}

impl ClientColumn {
    /// Each, with the words for it.
    pub const CHOICES: &[(Self, &str)] = &[
        (Self::Name, translatable!("Name")),
        (Self::Email, translatable!("Admin's email")),
        (Self::Plan, translatable!("Plan")),
        (Self::Blueprint, translatable!("Blueprint")),
        (Self::ExternalId, translatable!("External id")),
        (Self::Phone, translatable!("Phone")),
        (Self::Hours, translatable!("Opening hours")),
        (Self::TimeZone, translatable!("Time zone")),
        (Self::Currency, translatable!("Currency")),
        (Self::Country, translatable!("Country")),
        (Self::Other, translatable!("A custom value")),
        (Self::Skip, translatable!("Leave it out")),
    ];

    pub(super) fn field(self, heading: &str) -> Field {
        let value = |name: &str| Field::Value(name.to_owned());
        match self {
            Self::Name => Field::Name,
            Self::Email => Field::Email,
            Self::Plan => Field::Plan,
            Self::Blueprint => Field::Blueprint,
            Self::ExternalId => Field::ExternalId,
            Self::Phone => value("phone"),
            Self::Hours => value("hours"),
            Self::TimeZone => value("timeZone"),
            Self::Currency => value("currency"),
            Self::Country => value("country"),
            // In a profile, `name` is the business's own.
            Self::Other if camel_case(heading) == profile::NAME => value("otherName"),
            Self::Other => Field::Value(camel_case(heading)),
            Self::Skip => Field::Skip,
        }
    }
}

impl Field {
    pub fn is_custom(&self) -> bool {
        matches!(self, Self::Value(name) if profile::STANDARD.iter().all(|(standard, _)| standard != name))
    }

    /// As the preview says it.
    pub fn describe(&self) -> String {
        match self {
            Self::Name => say!("name").to_owned(),
            Self::Email => say!("admins-email").to_owned(),
            Self::Plan => say!("plan").to_owned(),
            Self::Blueprint => say!("blueprint").to_owned(),
            Self::ExternalId => say!("external-id").to_owned(),
            Self::Value(name) => match profile::STANDARD.iter().find(|(standard, _)| standard == name) {
                Some((_, label)) => (*label).to_owned(),
                None => format!("Custom value {{{{business.{name}}}}}"),
            },
            Self::Skip => say!("left-out").to_owned(),
        }
    }
}

/// How much a row looks like the header. One with no name column is not it.
pub(super) fn score(cells: &[String]) -> usize {
    let keys: Vec<_> = cells.iter().filter(|cell| !cell.is_empty()).map(|cell| heading_key(cell)).collect();
    let known: Vec<_> = keys.iter().filter_map(|key| kind_in(&SURE, key).or_else(|| kind_in(&LIKELY, key))).collect();
    let is_singular = keys.iter().any(|key| is_among(NAMES, key));
    if known.contains(&ClientColumn::Name) { 2 * known.len() + usize::from(is_singular) } else { 0 }
}

/// What the person has `chosen` for each column, or else a guess.
pub(super) fn kinds(table: &Table, chosen: Vec<Option<ClientColumn>>) -> Vec<ClientColumn> {
    let keys: Vec<_> = table.columns.iter().map(|column| heading_key(&column.heading)).collect();
    let sure = |key: &str| kind_in(&SURE, key).filter(|kind| !chosen.contains(&Some(*kind)));
    let mut kinds: Vec<_> = chosen.iter().zip(&keys).map(|(chosen, key)| chosen.or_else(|| sure(key))).collect();
    let mut offer = |kind: ClientColumn, fits: &dyn Fn(usize) -> bool| {
        if !kinds.contains(&Some(kind))
            && let Some(at) = (0..kinds.len()).find(|at| kinds[*at].is_none() && fits(*at))
        {
            kinds[at] = Some(kind);
        }
    };
    for (kind, spellings) in LIKELY {
        for spelling in spellings.split(' ') {
            offer(kind, &|at| keys[at] == spelling);
        }
    }
    // Under a heading such as "Billing contact", an address may be that of somebody who should not be invited.
    offer(ClientColumn::Email, &|at| !table.columns[at].has_heading && table.mostly(at, is_email));
    offer(ClientColumn::Phone, &|at| {
        !table.columns[at].has_heading && table.mostly(at, |cell| cell.contains([' ', '+']) && is_long_number(cell))
    });
    let other = |heading: &str| if can_name_a_value(heading) { ClientColumn::Other } else { ClientColumn::Skip };
    kinds.iter().zip(&table.columns).map(|(kind, column)| kind.unwrap_or_else(|| other(&column.heading))).collect()
}

fn can_name_a_value(heading: &str) -> bool {
    profile::clean(&camel_case(heading), "").is_ok()
}

/// Names the columns that are skipped for their headings.
pub(super) fn left_out(table: &Table, fields: &[Field]) -> Option<String> {
    let columns = table.columns.iter().zip(fields);
    let skipped = columns.filter(|(column, field)| **field == Field::Skip && !can_name_a_value(&column.heading));
    let headings = text::list(skipped.map(|(column, _)| format!("“{}”", column.heading)));
    (!headings.is_empty())
        .then(|| say!("left-out-headings-rename", headings, rename = say!("a-custom-value-needs-a-heading")))
}

/// What the person has to settle before any row can be read.
pub(super) fn faults(table: &Table, fields: &[Field]) -> Vec<Fault> {
    let of_columns = fields.iter().zip(&table.columns).enumerate().filter_map(|(index, (field, column))| {
        let message = match (field, fields[..index].iter().position(|earlier| earlier == field)) {
            (Field::Value(name), _) if profile::clean(name, "").is_err() => {
                say!("a-custom-value-needs-a-heading").to_owned()
            }
            (Field::Skip, _) | (_, None) => return None,
            (_, Some(earlier)) => say!(
                "two-columns-and-could-each",
                heading = table.columns[earlier].heading,
                other_heading = column.heading,
                what = if let Field::Value(name) = field {
                    format!("value {name}")
                } else {
                    field.describe().to_lowercase()
                }
            ),
        };
        Some(Fault { column: Some(column.heading.clone()), ..table.header_fault(message) })
    });
    let nameless =
        (!fields.contains(&Field::Name)).then(|| table.header_fault(say!("say-which-column-has-the-clients")));
    nameless.into_iter().chain(of_columns).collect()
}
