//! An input's schema as a model is given it.

use serde_json::{Map, Value, json};

/// Leaves what every provider takes. Some refuse a whole request for one keyword that they do not know.
pub fn simplify(schema: &mut Value) {
    let Value::Object(keywords) = schema else {
        return;
    };
    if keywords.get("format").is_some_and(|format| format == "date-time") {
        let told = keywords.get("description").and_then(Value::as_str).unwrap_or_default();
        keywords.insert("description".to_owned(), format!("{told} Such as 2027-03-01T09:00:00+01:00.").trim().into());
    }
    keywords.retain(|keyword, value| match keyword.as_str() {
        "format" | "title" | "writeOnly" | "uniqueItems" | "minimum" => false,
        // Neither tells a model anything that it would not assume.
        "additionalProperties" => *value != false,
        "default" => ![json!(false), json!([]), json!({})].contains(value),
        _ => true,
    });
    for (keyword, value) in keywords.iter_mut() {
        match value {
            Value::Object(properties) if keyword == "properties" => properties.values_mut().for_each(simplify),
            _ if keyword == "default" => {}
            Value::Array(options) => options.iter_mut().for_each(simplify),
            nested => simplify(nested),
        }
    }
    name_one_type(keywords);
}

/// Some providers refuse a list of types. An input that may be null can be left out instead.
fn name_one_type(keywords: &mut Map<String, Value>) {
    let Some(types) = keywords.get("type").and_then(Value::as_array) else {
        return;
    };
    let types: Vec<_> = types.iter().filter(|name| *name != "null").cloned().collect();
    if let [only] = &types[..] {
        keywords.insert("type".to_owned(), only.clone());
    } else {
        keywords.remove("type");
        keywords.insert("anyOf".to_owned(), types.iter().map(|name| json!({ "type": name })).collect());
    }
    if let Some(Value::Array(values)) = keywords.get_mut("enum") {
        values.retain(|value| !value.is_null());
    }
    keywords.retain(|_, value| !value.is_null());
}
