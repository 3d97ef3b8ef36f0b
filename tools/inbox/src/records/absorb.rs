//! Joins two records of one person, losing no detail of either.

use fos_core::{text, translatable, translate};

use super::{Contact, typed};

pub(crate) const OTHER_NAME: &str = translatable!("Other name");
/// Where programs read the main addresses of a merged duplicate, besides the lists.
pub(crate) const OTHER_EMAIL: &str = "Other email";
pub(crate) const OTHER_PHONE: &str = "Other phone";
const OTHER_ZONE: &str = translatable!("Other time zone");
const OTHER_LANGUAGE: &str = translatable!("Other language");

impl Contact {
    /// Fills what is empty from `other`. Addresses add up. Of any other two values, the second goes to `extra`.
    pub(crate) fn absorb(&mut self, other: Self) {
        let (was_named, is_named) = (self.is_named(), other.is_named());
        if is_named && !was_named {
            self.name = other.name;
        } else if is_named && text::search_key(&self.name) != text::search_key(&other.name) {
            self.keep(OTHER_NAME, other.name);
        }
        for email in other.email.into_iter().chain(other.other_emails) {
            self.add_email(email);
        }
        for number in other.phone.into_iter().chain(other.other_phones) {
            self.add_phone(number);
        }
        for id in other.provider_ids {
            if !self.provider_ids.contains(&id) {
                self.provider_ids.push(id);
            }
        }
        if let Some(zone) = fill(&mut self.time_zone, other.time_zone) {
            self.keep(OTHER_ZONE, zone);
        }
        if let Some(language) = fill(&mut self.language, other.language) {
            self.keep(OTHER_LANGUAGE, language);
        }
        for (label, value) in other.extra {
            self.keep(&label, value);
        }
        for tag in other.tags {
            typed::add_tag(&mut self.tags, tag);
        }
        self.do_not_disturb |= other.do_not_disturb;
    }

    /// As [`Contact::absorb`], and notes which addresses were the duplicate's.
    pub(crate) fn merge(&mut self, duplicate: Self) {
        let (email, phone) = (duplicate.email.clone(), duplicate.phone.clone());
        self.absorb(duplicate);
        if let Some(email) = email.filter(|email| self.other_emails.contains(email)) {
            self.keep(OTHER_EMAIL, email);
        }
        if let Some(phone) = phone.filter(|phone| self.other_phones.contains(phone)) {
            self.keep(OTHER_PHONE, phone);
        }
    }

    /// `extra`, less what only repeats an address after a merge.
    pub fn other_details(&self) -> impl Iterator<Item = (&String, &String)> {
        self.extra.iter().filter(|(label, value)| {
            let is_merged = label.starts_with(OTHER_EMAIL) || label.starts_with(OTHER_PHONE);
            !(is_merged && self.emails().chain(self.phones()).any(|address| address == *value))
        })
    }

    /// One of `extra`'s labels for the current reader. Only those that a merge made are ours to translate.
    pub fn detail_label(label: &str) -> String {
        let words = label.trim_end_matches(|c: char| c.is_ascii_digit() || c == ' ');
        let is_ours = [OTHER_NAME, OTHER_EMAIL, OTHER_PHONE, OTHER_ZONE, OTHER_LANGUAGE].contains(&words);
        if is_ours { translate(words) + &label[words.len()..] } else { label.to_owned() }
    }

    /// Adds to `extra`, as "Label 2" if the label is taken by another value.
    pub(crate) fn keep(&mut self, label: &str, value: String) {
        let mut labels = (1..).map(|nth| if nth == 1 { label.to_owned() } else { format!("{label} {nth}") });
        if let Some(free) = labels.find(|label| self.extra.get(label).is_none_or(|kept| *kept == value)) {
            self.extra.insert(free, value);
        }
    }

    /// What [`Contact::keep`] put under a label.
    pub(crate) fn kept<'a>(&'a self, label: &'a str) -> impl Iterator<Item = &'a String> {
        self.extra.iter().filter(move |(own, _)| own.starts_with(label)).map(|(_, value)| value)
    }

    /// A contact whose name is not known goes by its address.
    pub(crate) fn is_named(&self) -> bool {
        self.emails().chain(self.phones()).all(|address| *address != self.name)
    }

    /// False if there is nothing to know it by.
    pub(crate) fn ensure_name(&mut self) -> bool {
        if self.name.is_empty() {
            self.name = self.email.as_ref().or(self.phone.as_ref()).cloned().unwrap_or_default();
        }
        !self.name.is_empty()
    }
}

/// Returns the value for which there was no room.
fn fill(own: &mut Option<String>, other: Option<String>) -> Option<String> {
    other.filter(|value| own.get_or_insert_with(|| value.clone()) != value)
}
