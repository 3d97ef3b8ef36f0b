//! SQL text and its parameters. The text can only be built from literals, so a value cannot end up in it.

use std::borrow::Cow;

use serde::Serialize;
use sqlx::postgres::PgArguments;
use sqlx::query::Query;
use sqlx::{AssertSqlSafe, Postgres};

/// `sql!("SELECT … WHERE id = $1", id)`
#[macro_export]
macro_rules! sql {
    ($text:expr $(, $param:expr)* $(,)?) => {
        $crate::storage::Sql::new($text, vec![$($crate::storage::ToParam::to_param(&$param)),*])
    };
}

/// Stores enums by their serde names.
#[macro_export]
macro_rules! stored_as_text {
    ($($name:ty),+) => {$(
        impl $crate::storage::ToParam for $name {
            fn to_param(&self) -> $crate::storage::Param {
                $crate::storage::Param::Text(Some($crate::storage::variant_name(self)))
            }
        }
    )+};
}

#[derive(Clone)]
pub struct Sql {
    pub(super) text: Cow<'static, str>,
    pub(super) params: Vec<Param>,
}

impl Sql {
    pub fn new(text: &'static str, params: Vec<Param>) -> Self {
        Self { text: Cow::Borrowed(text), params }
    }

    /// Appends `more`, whose parameters count from `$1` too.
    #[must_use]
    pub fn then(mut self, more: Self) -> Self {
        let offset = self.params.len();
        let text = self.text.to_mut();
        let mut pieces = more.text.split('$');
        text.push(' ');
        text.extend(pieces.next());
        for piece in pieces {
            let (digits, rest) = piece.split_at(piece.find(|c: char| !c.is_ascii_digit()).unwrap_or(piece.len()));
            text.push('$');
            text.extend(digits.parse::<usize>().map(|number| (number + offset).to_string()));
            text.push_str(rest);
        }
        self.params.extend(more.params);
        self
    }

    /// Appends `AND condition` if there is one.
    #[must_use]
    pub fn and(self, condition: Option<Self>) -> Self {
        match condition {
            Some(condition) => self.then(sql!("AND")).then(condition),
            None => self,
        }
    }

    /// `(…), (…)`, for `VALUES`.
    pub fn rows(rows: impl IntoIterator<Item = Self>) -> Self {
        rows.into_iter().reduce(|all, row| all.then(crate::sql!(",")).then(row)).unwrap_or_else(|| crate::sql!(""))
    }

    /// `($1, $2, …)` for an `IN`, which matches nothing if there are no values.
    pub fn list<T: ToParam>(values: impl IntoIterator<Item = T>) -> Self {
        let mut params: Vec<Param> = values.into_iter().map(|value| value.to_param()).collect();
        // Each length is another prepared statement, so the last value is repeated up to one of a few.
        if let Some(last) = params.last().cloned() {
            params.resize(params.len().next_power_of_two().min(params.len().next_multiple_of(256)), last);
        }
        let places: Vec<String> = (1..=params.len()).map(|number| format!("${number}")).collect();
        let text = if params.is_empty() { "('')".to_owned() } else { format!("({})", places.join(", ")) };
        Self { text: text.into(), params }
    }

    pub(super) fn into_query<'q>(self) -> Query<'q, Postgres, PgArguments> {
        let query = match self.text {
            Cow::Borrowed(text) => sqlx::query(text),
            Cow::Owned(text) => sqlx::query(AssertSqlSafe(text)),
        };
        self.params.into_iter().fold(query, |query, param| match param {
            Param::Text(text) => query.bind(text),
            Param::Integer(integer) => query.bind(integer),
        })
    }
}

#[derive(Clone)]
pub enum Param {
    Text(Option<String>),
    Integer(Option<i64>),
}

pub trait ToParam {
    /// PostgreSQL wants to know the type of a null.
    const NULL: Param = Param::Text(None);

    fn to_param(&self) -> Param;
}

impl ToParam for str {
    fn to_param(&self) -> Param {
        Param::Text(Some(self.to_owned()))
    }
}

impl ToParam for String {
    fn to_param(&self) -> Param {
        self.as_str().to_param()
    }
}

impl ToParam for i64 {
    const NULL: Param = Param::Integer(None);

    fn to_param(&self) -> Param {
        Param::Integer(Some(*self))
    }
}

impl ToParam for usize {
    const NULL: Param = Param::Integer(None);

    fn to_param(&self) -> Param {
        i64::try_from(*self).unwrap_or(i64::MAX).to_param()
    }
}

impl ToParam for bool {
    const NULL: Param = Param::Integer(None);

    fn to_param(&self) -> Param {
        i64::from(*self).to_param()
    }
}

impl<T: ToParam + ?Sized> ToParam for &T {
    const NULL: Param = T::NULL;

    fn to_param(&self) -> Param {
        (**self).to_param()
    }
}

impl<T: ToParam> ToParam for Option<T> {
    fn to_param(&self) -> Param {
        self.as_ref().map_or(T::NULL, T::to_param)
    }
}

/// A value stored as JSON text. Reading needs no wrapper.
pub struct Json<T>(pub T);

impl<T: Serialize> ToParam for Json<T> {
    fn to_param(&self) -> Param {
        // A value that cannot be written becomes a null, which its column refuses.
        Param::Text(serde_json::to_string(&self.0).ok())
    }
}

/// The serde name of an enum's variant.
pub fn variant_name(value: &impl Serialize) -> String {
    match serde_json::to_value(value) {
        Ok(serde_json::Value::String(name)) => name,
        _ => String::new(),
    }
}

stored_as_text!(fos_catalog::Cause, fos_catalog::EventKind);

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn appended_parameters_are_renumbered() {
        let query = sql!("a = $1", "x").and(Some(sql!("(b = $1 OR c = $1) AND d IN", "y"))).then(Sql::list(["p", "q"]));
        assert_eq!(query.text, "a = $1 AND (b = $2 OR c = $2) AND d IN ($3, $4)");
        assert_eq!(query.params.len(), 4);
    }

    #[test]
    fn lists_come_in_few_lengths() {
        let lengths: std::collections::BTreeSet<_> = (1..=500_i64).map(|n| Sql::list(0..n).params.len()).collect();
        assert_eq!(Vec::from_iter(lengths), [1, 2, 4, 8, 16, 32, 64, 128, 256, 512]);
    }
}
