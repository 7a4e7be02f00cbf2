//! Names and numbers in LaTeX. Whatever a name holds stays text.

use crate::text::names::key;
use alloc::{format, string::String};
use unicode_normalization::UnicodeNormalization;

/// Each letter, then its command.
const GREEK: &str = "αalpha βbeta γgamma δdelta εvarepsilon ϵepsilon ζzeta ηeta θtheta ιiota κkappa λlambda μmu νnu \
    ξxi πpi ρrho σsigma τtau υupsilon φvarphi ϕphi χchi ψpsi ωomega ΓGamma ΔDelta ΘTheta ΛLambda ΞXi ΠPi \
    ΣSigma ΥUpsilon ΦPhi ΨPsi ΩOmega ħhbar";

/// A single letter or its name.
fn symbol(name: &str) -> Option<String> {
    if name.len() == 1 && name.starts_with(|c: char| c.is_ascii_alphabetic()) {
        return Some(name.into());
    }
    let mut letters = GREEK.split(' ').map(|pair| pair.split_at(2));
    letters
        .find(|&(letter, command)| name == letter || name == command)
        .map(|(_, command)| format!("\\{command}"))
}

pub(super) fn text(name: &str) -> String {
    if name.bytes().all(|byte| byte.is_ascii_alphanumeric()) {
        return format!("\\mathrm{{{name}}}");
    }
    let mut escaped = String::from("\\text{");
    for c in name.chars() {
        match c {
            '{' | '}' | '$' | '&' | '#' | '%' | '_' => escaped.extend(['\\', c]),
            '\\' => escaped += "\\textbackslash{}",
            '^' => escaped += "\\textasciicircum{}",
            '~' => escaped += "\\textasciitilde{}",
            // Two in a row would be joined into a dash or a quotation mark.
            '-' | '\'' => escaped.extend([c, '{', '}']),
            '\u{300}'..='\u{36f}' | '\u{e000}'..='\u{f8ff}' => {
                escaped += &format!("\\char\"{:X}{{}}", c as u32)
            }
            _ => escaped.push(c),
        }
    }
    escaped + "}"
}

/// The name, and whether it is one symbol, which can stand beside another with no dot between.
pub(super) fn name(name: &str) -> (String, bool) {
    let name: String = key(name)
        .nfc()
        .map(|c| {
            if ('₀'..='₉').contains(&c) {
                char::from(b'0' + (c as u32 - '₀' as u32) as u8)
            } else {
                c
            }
        })
        .collect();
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    let (stem, index) = name.split_once('_').unwrap_or((stem, &name[stem.len()..]));
    match symbol(stem) {
        Some(symbol) if stem.len() == name.len() => (symbol, true),
        Some(stem) if !index.is_empty() => {
            let is_number = index.bytes().all(|byte| byte.is_ascii_digit());
            let index =
                if is_number { index.into() } else { symbol(index).unwrap_or_else(|| text(index)) };
            (format!("{stem}_{{{index}}}"), true)
        }
        _ => (text(&name), false),
    }
}

/// The number, and whether it is written with a power of ten.
pub(super) fn number(written: &str) -> (String, bool) {
    let digits = key(written).replace('_', "\\,");
    match digits.split_once(['e', 'E']) {
        _ if written == "∞" => ("\\infty".into(), false),
        _ if digits.contains(['x', 'X']) => (format!("\\mathtt{{{digits}}}"), false),
        Some(("1", power)) => (format!("10^{{{}}}", power.trim_start_matches('+')), true),
        Some((factor, power)) => {
            (format!("{factor} \\times 10^{{{}}}", power.trim_start_matches('+')), true)
        }
        None => (digits, false),
    }
}
