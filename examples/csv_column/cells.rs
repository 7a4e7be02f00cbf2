//! Reads numbers from cells.

use crate::Result;

/// Whether a cell is a number in which `mark` cannot separate thousands.
pub fn has_decimals(cell: &str, mark: char) -> bool {
    let digits = cell.trim().trim_start_matches(['-', '+', '−']);
    let is_number = digits.replace(mark, ".").parse::<f64>().is_ok();
    is_number
        && digits.split_once(mark).is_some_and(|(whole, rest)| {
            rest.len() != 3 || whole.len() > 3 || whole.starts_with('0')
        })
}

/// `None` for an empty cell.
pub fn number(cell: &str, decimal_comma: bool) -> Result<Option<f64>> {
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
