//! An output as a model is given it: without what is empty or only for pages, and with times as the business has them.

use fos_core::Time;
use fos_core::language::Locale;
use serde::Deserialize;
use serde_json::Value;

/// In bytes. A list is shortened to fit this.
const USUAL_MOST: usize = 8_000;
/// Anything else is cut here.
const LIMIT: usize = 24_000;
/// Of a module's state.
const FOR_PAGES: [&str; 7] = ["position", "featured", "category", "revision", "signInId", "checkedAt", "provedAt"];

pub(super) fn is_long(output: &Value) -> bool {
    output.to_string().len() > USUAL_MOST && for_model(output, &Locale::english()).len() > USUAL_MOST
}

pub fn for_model(output: &Value, locale: &Locale) -> String {
    let mut output = output.clone();
    trim(&mut output, locale, true);
    let mut left_out = 0;
    // Lists with no pages, such as a pipeline's.
    while output.to_string().len() > LIMIT
        && let Some(longest) = longest_list(&mut output)
    {
        left_out += longest.split_off(longest.len() / 2).len();
    }
    if left_out > 0 {
        output["leftOut"] = format!("{left_out} more rows. Ask for less.").into();
    }
    let mut json = output.to_string();
    if json.len() > LIMIT {
        json.truncate(json.floor_char_boundary(LIMIT));
        json.push_str("… (cut short: ask for less)");
    }
    json
}

fn longest_list(output: &mut Value) -> Option<&mut Vec<Value>> {
    let lists = output.as_object_mut()?.values_mut().filter_map(Value::as_array_mut);
    lists.filter(|list| list.len() > 1).max_by_key(|list| list.len())
}

fn trim(value: &mut Value, locale: &Locale, is_top: bool) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(|item| trim(item, locale, false)),
        Value::Object(fields) => {
            if ["slug", "status", "position"].iter().all(|name| fields.contains_key(*name)) {
                let is_brief = !is_top && fields["status"] == "locked";
                let is_kept = |name: &str| !is_brief || ["slug", "name", "status", "request"].contains(&name);
                fields.retain(|name, _| is_kept(name) && !FOR_PAGES.contains(&name.as_str()));
            }
            // A schema is as small as it can be, and an empty object in it has a meaning.
            fields
                .iter_mut()
                .filter(|(name, _)| *name != "inputSchema")
                .for_each(|(_, field)| trim(field, locale, false));
            fields.retain(|_, field| match field {
                Value::Null => false,
                Value::String(text) => !text.is_empty(),
                Value::Array(items) => is_top || !items.is_empty(),
                Value::Object(inner) => is_top || !inner.is_empty(),
                _ => true,
            });
        }
        Value::String(text) if text.len() == 24 && text.ends_with('Z') => {
            if let Ok(at) = Time::deserialize(&*value) {
                *value = locale.zoned(at).strftime("%FT%R%:z").to_string().into();
            }
        }
        _ => {}
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    fn given(output: Value) -> Value {
        serde_json::from_str(&for_model(&output, &Locale::english())).unwrap()
    }

    #[test]
    fn what_is_empty_goes_but_an_empty_answer_stays() {
        let thread = json!({ "id": "a", "labels": [], "note": "", "assignee": null, "at": "2027-03-01T09:00:00.000Z" });
        let shown = given(json!({ "threads": [thread], "deals": [] }));
        assert_eq!(shown, json!({ "threads": [{ "id": "a", "at": "2027-03-01T09:00+00:00" }], "deals": [] }));
    }

    #[test]
    fn a_long_list_stays_json_and_says_what_it_lacks() {
        let shown = given(json!({ "deals": vec![json!({ "title": "x".repeat(100) }); 400], "stages": [1, 2] }));
        assert_eq!(shown["deals"].as_array().unwrap().len(), 200);
        assert_eq!((&shown["leftOut"], &shown["stages"]), (&json!("200 more rows. Ask for less."), &json!([1, 2])));
    }
}
