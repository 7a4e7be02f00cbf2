//! The tables of cases, each on every back end and through the macros. Every platform runs these.

use crate::support::back_ends::{check_macros, outputs, value};
use crate::support::{Expanded, assert_close, rows};

fn check_table(table: &str, expansions: &[Expanded]) {
    let rows = rows(table);
    assert_eq!(expansions.len(), rows.len());
    for (row, expanded) in rows.iter().zip(expansions) {
        let found = match row.expected.len() {
            1 => vec![value(&row.parse(), &row.values)],
            _ => outputs(&row.parse_system(), &vec![row.values.clone(); 3]).remove(0),
        };
        assert_eq!(found.len(), row.expected.len(), "{}", row.formula);
        // A slope of 0 may have either sign.
        let unsigned = |value: f64| if row.formula.contains("diff(") { value + 0.0 } else { value };
        found.into_iter().zip(&row.expected).for_each(|(found, &expected)| {
            assert_close(unsigned(found), unsigned(expected), &row.formula)
        });
        check_macros(expanded, row);
    }
}

macro_rules! tables {
    ($($name:ident)*) => {$(
        #[cfg_attr(test, test)]
        pub fn $name() {
            static EXPANDED: &[Expanded] = include!(concat!(env!("OUT_DIR"), "/", stringify!($name), ".rs"));
            check_table(include_str!(concat!("../cases/", stringify!($name), ".tsv")), EXPANDED);
        }
    )*};
}

tables!(values derivatives corners definitions vectors bits tables rounding readings);
