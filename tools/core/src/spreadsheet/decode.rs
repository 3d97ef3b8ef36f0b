//! From a file's bytes to its text.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::Encoding;

use super::Fault;
use crate::{say, translatable, translate};

/// The encodings that a person is offered: the standard name, and the words for it.
const ENCODINGS: [(&str, &str); 18] = [
    ("UTF-8", translatable!("Unicode (UTF-8)")),
    ("windows-1252", translatable!("Western European (Windows)")),
    ("macintosh", translatable!("Western European (Mac)")),
    ("UTF-16LE", translatable!("Unicode (UTF-16)")),
    ("UTF-16BE", translatable!("Unicode (UTF-16, big-endian)")),
    ("windows-1256", translatable!("Arabic (Windows)")),
    ("windows-1257", translatable!("Baltic (Windows)")),
    ("windows-1250", translatable!("Central European (Windows)")),
    ("gb18030", translatable!("Chinese, simplified")),
    ("Big5", translatable!("Chinese, traditional")),
    ("windows-1251", translatable!("Cyrillic (Windows)")),
    ("windows-1253", translatable!("Greek (Windows)")),
    ("windows-1255", translatable!("Hebrew (Windows)")),
    ("Shift_JIS", translatable!("Japanese")),
    ("EUC-KR", translatable!("Korean")),
    ("windows-874", translatable!("Thai (Windows)")),
    ("windows-1254", translatable!("Turkish (Windows)")),
    ("windows-1258", translatable!("Vietnamese (Windows)")),
];

/// The usual encodings, each with its name in words.
pub fn encodings() -> impl Iterator<Item = (&'static str, &'static str)> {
    ENCODINGS.into_iter()
}

/// A list of names is too little text to go by alone, so the detector is told the business's country.
pub(super) fn detect(file: &[u8], country: Option<&str>) -> &'static Encoding {
    let country = country.and_then(|typed| fos_catalog::typed::country(typed).ok());
    let domain = country.as_deref().unwrap_or("US").to_ascii_lowercase();
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(file, true);
    detector.guess(Some(domain.as_bytes()), Utf8Detection::Allow)
}

/// A text file or a web page. `label` is the encoding that came with it. `None` if it is no text.
pub fn decode_text(file: &[u8], label: Option<&str>) -> Option<String> {
    let named = label.and_then(|label| Encoding::for_label_no_replacement(label.as_bytes()));
    let text = Decoded::of(file, named.unwrap_or_else(|| detect(file, None))).text;
    (!text.contains('\0')).then_some(text)
}

pub(super) struct Decoded {
    /// With `\n` for every line end.
    pub text: String,
    pub encoding: &'static Encoding,
    is_damaged: bool,
}

impl Decoded {
    /// A byte order mark wins over `encoding`.
    pub fn of(file: &[u8], encoding: &'static Encoding) -> Self {
        let (text, encoding, is_damaged) = encoding.decode(file);
        // Some old programs end a file with Ctrl-Z or padding.
        let text = text.trim_end_matches(['\x1a', '\0']).replace("\r\n", "\n").replace('\r', "\n");
        Self { text, encoding, is_damaged }
    }

    pub fn check(&self, file: &[u8]) -> Result<(), Fault> {
        let is_control = |c: char| c.is_ascii_control() && !c.is_whitespace();
        let what = if let Some(at) = self.text.lines().position(|line| line.contains(is_control)) {
            match infer::get(file) {
                Some(kind) => say!("is-binary-and-no-spreadsheet", extension = kind.extension()),
                None => say!("is-binary-or-utf-16", at = at + 1),
            }
        } else if let Some((before, _)) = self.text.split_once('\u{fffd}').filter(|_| self.is_damaged) {
            let line = before.matches('\n').count() + 1;
            say!("mixes-encodings-or-is-damaged", line, encoding = self.encoding.name())
        } else {
            return Ok(());
        };
        Err(Fault::of_file(say!("this-file-choose-its-encoding", what)))
    }

    /// Shows what an old encoding gave, so that a person can check it.
    pub fn note(&self) -> Option<String> {
        let name = self.encoding.name();
        if name.starts_with("UTF") || self.text.is_ascii() {
            return None;
        }
        let words = self.text.split([' ', ',', ';', '\t', '|', '"', '\n']).filter(|word| !word.is_ascii());
        let shown: Vec<String> = words.take(3).map(|word| word.chars().take(30).collect()).collect();
        let encoding = encodings().find(|(own, _)| *own == name).map_or(name.to_owned(), |(_, words)| translate(words));
        Some(say!("the-file-is-not-utf", encoding, shown = shown.join(", ")))
    }
}
