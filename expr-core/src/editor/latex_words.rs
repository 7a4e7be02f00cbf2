//! Names and numbers in LaTeX. Whatever a name holds stays text.

use crate::syntax::lexer::split_suffix;
use crate::text::names::key;
use alloc::{format, string::String};
use unicode_normalization::UnicodeNormalization;

/// Each letter, and its command.
#[rustfmt::skip]
const GREEK: &[(&str, &str)] = &[
    ("α", "alpha"), ("β", "beta"), ("γ", "gamma"), ("δ", "delta"), ("ε", "varepsilon"),
    ("ϵ", "epsilon"), ("ζ", "zeta"), ("η", "eta"), ("θ", "theta"), ("ι", "iota"), ("κ", "kappa"),
    ("λ", "lambda"), ("μ", "mu"), ("ν", "nu"), ("ξ", "xi"), ("π", "pi"), ("ρ", "rho"),
    ("σ", "sigma"), ("τ", "tau"), ("υ", "upsilon"), ("φ", "varphi"), ("ϕ", "phi"), ("χ", "chi"),
    ("ψ", "psi"), ("ω", "omega"), ("Γ", "Gamma"), ("Δ", "Delta"), ("Θ", "Theta"), ("Λ", "Lambda"),
    ("Ξ", "Xi"), ("Π", "Pi"), ("Σ", "Sigma"), ("Υ", "Upsilon"), ("Φ", "Phi"), ("Ψ", "Psi"),
    ("Ω", "Omega"), ("ħ", "hbar"),
];

/// A single letter or its name.
fn symbol(name: &str) -> Option<String> {
    if name.len() == 1 && name.starts_with(|c: char| c.is_ascii_alphabetic()) {
        return Some(name.into());
    }
    GREEK
        .iter()
        .find(|&&(letter, command)| name == letter || name == command)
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
    let stem = name.trim_end_matches('\'');
    if !stem.is_empty() && stem.len() < name.len() {
        let (word, is_symbol) = self::name(stem);
        return (format!("{{{word}{}}}", &name[stem.len()..]), is_symbol);
    }
    // `x1` must not look like `x_1`.
    if matches!(name.as_bytes(), [letter, digits @ ..] if letter.is_ascii_alphabetic() && !digits.is_empty() && digits.iter().all(u8::is_ascii_digit))
    {
        return (format!("\\mathit{{{name}}}"), false);
    }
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
    let (digits, suffix) = split_suffix(written);
    if !suffix.is_empty() {
        return (format!("{}\\,{}", number(digits).0, text(suffix)), true);
    }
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
