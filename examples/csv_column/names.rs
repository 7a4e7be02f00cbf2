//! Matches a formula's names with the columns of a header.

use crate::Result;
use csv::StringRecord;
use expr_core::syntax::{Item, Kind};
use expr_core::{Expr, Parser};

/// The formula, and the position of the column for each of its variables.
pub fn bind(text: &str, header: &StringRecord) -> Result<(Expr, Vec<usize>)> {
    let columns: Vec<&str> = header.iter().map(str::trim).collect();
    // Only the header can settle a doubt about a name. Either reading has the other variables.
    let mut names = Expr::parse(&Parser::new().upgrade(text)?)?.variables().to_vec();
    for constant in constants_in(text)? {
        let is_column = !matching(&constant, &columns, str::to_owned)?.is_empty();
        if let (false, Some(&at)) =
            (is_column, matching(&constant, &columns, str::to_lowercase)?.first())
        {
            let (column, value) = (columns[at], expr_core::eval(&constant)?);
            return Err(format!("`{constant}` may be the column `{column}`, or the constant {value}: write one of those").into());
        }
        names.retain(|name| *name != constant);
        names.extend(is_column.then_some(constant));
    }
    let positions = names.iter().map(|name| position(name, &columns)).collect::<Result<_>>()?;
    Ok((Parser::new().literal_parameters(names).parse(text)?, positions))
}

/// The names that are constants unless a column has them, such as `e` and `inf`.
fn constants_in(text: &str) -> Result<Vec<String>> {
    let postfix = Parser::new().to_postfix(text)?;
    let names = postfix.items().iter().filter(|item| item.kind() == Kind::Name).map(Item::text);
    Ok(names.filter(|name| expr_core::eval(name).is_ok()).map(String::from).collect())
}

/// The column with a variable's name or, failing that, with its name in another case.
fn position(name: &str, columns: &[&str]) -> Result<usize> {
    let exact = matching(name, columns, str::to_owned)?;
    match if exact.is_empty() { matching(name, columns, str::to_lowercase)? } else { exact }[..] {
        [position] => Ok(position),
        [] => Err(format!("no column is named `{name}`; the first row has {columns:?}").into()),
        _ => Err(format!("more than one column is named `{name}`").into()),
    }
}

/// The columns that have a name, once both are spelled alike.
fn matching(name: &str, columns: &[&str], spell: fn(&str) -> String) -> Result<Vec<usize>> {
    // Evaluating one name as a formula compares names as formulas do.
    let probe = Expr::parse(&format!("`{}`", spell(name)))?;
    let is_match = |&at: &usize| probe.eval_named([(spell(columns[at]), 0.0)]).is_ok();
    Ok((0..columns.len()).filter(is_match).collect())
}
