//! Reads names and numbers from cells.

use crate::Result;
use csv::ByteRecord;
use expr_core::Parser;

pub fn names(header: &ByteRecord) -> Result<Vec<String>> {
    header.iter().map(|cell| Ok(expr_core::decode(cell)?.trim().to_owned())).collect()
}

/// The column with a variable's name or, failing that, with its name in another case.
pub fn position(variable: &str, names: &[String]) -> Result<usize> {
    let matching = |spell: fn(&str) -> String| -> Result<Vec<usize>> {
        // Evaluating one name as a formula compares names as formulas do.
        let probe = Parser::new().parse(&format!("`{}`", spell(variable)))?;
        let is_match = |&at: &usize| probe.eval_named([(spell(&names[at]), 0.0)]).is_ok();
        Ok((0..names.len()).filter(is_match).collect())
    };
    let exact = matching(str::to_owned)?;
    match if exact.is_empty() { matching(str::to_lowercase)? } else { exact }[..] {
        [position] => Ok(position),
        [] => Err(format!("no column is named `{variable}`; the first row has {names:?}").into()),
        _ => Err(format!("more than one column is named `{variable}`").into()),
    }
}

/// Whether a cell is a number in which `mark` cannot separate thousands.
pub fn has_decimals(cell: &[u8], mark: char) -> bool {
    let cell = String::from_utf8_lossy(cell);
    let digits = cell.trim().trim_start_matches(['-', '+', '−']);
    let is_number = digits.replace(mark, ".").parse::<f64>().is_ok();
    is_number
        && digits.split_once(mark).is_some_and(|(whole, rest)| {
            rest.len() != 3 || whole.len() > 3 || whole.starts_with('0')
        })
}

/// `None` for an empty cell.
pub fn number(cell: &[u8], decimal_comma: bool) -> Result<Option<f64>> {
    let cell = expr_core::decode(cell)?;
    let (point, other) = if decimal_comma { (',', '.') } else { ('.', ',') };
    let plain = cell.trim().replace(point, ".").replace(['−', '–'], "-");
    match plain.parse::<f64>() {
        _ if plain.is_empty() => Ok(None),
        Ok(value) if !value.is_infinite() && !cell.contains(other) => Ok(Some(value)),
        _ if cell.contains(other) => {
            let fix = if decimal_comma {
                "decimals are marked with `,` here, so remove the `.`"
            } else {
                "if `,` marks decimals, pass --decimal-comma; else remove it"
            };
            Err(format!("{cell:?} is not a number: {fix}").into())
        }
        _ => Err(format!("{cell:?} is not a number").into()),
    }
}
