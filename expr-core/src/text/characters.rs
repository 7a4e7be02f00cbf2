//! What each character counts as, so that pasted text means what it looks like.

/// Characters that take no room. They are skipped even inside a token.
pub(crate) fn is_invisible(c: char) -> bool {
    matches!(
        c,
        '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{2061}' | '\u{fe00}'..='\u{fe0f}' | '\u{feff}'
    )
}

pub(crate) fn is_line_end(c: char) -> bool {
    matches!(c, '\n' | '\r' | '\u{85}' | '\u{2028}' | '\u{2029}')
}

/// The number, from 1, of the line on which `head` ends.
pub(crate) fn line_number(head: &str) -> usize {
    1 + head.matches(is_line_end).count() - head.matches("\r\n").count()
}

/// The plain character that `c` is a typographic form of, or `c` itself.
pub(crate) fn twin(c: char) -> char {
    match c {
        '−' | '\u{2010}'..='\u{2015}' | '➖' => '-',
        '×' | '·' | '⋅' | '∗' | '∙' | '•' | '✕' | '✖' | '⨯' | '⨉' | '・' | '\u{2062}' => {
            '*'
        }
        '÷' | '∕' | '⁄' | '➗' => '/',
        '➕' => '+',
        'ˆ' => '^',
        '⩽' | '≦' => '≤',
        '⩾' | '≧' => '≥',
        'µ' => 'μ',
        'ℎ' | '\u{fe50}'..='\u{fe6b}' | '！'..='～' | '𝐀'..='𝟿' => {
            let mut plain = c;
            unicode_normalization::char::decompose_compatible(c, |part| plain = part);
            plain
        }
        _ => c,
    }
}

/// The digit or sign that a superscript raises.
pub(crate) fn lowered_superscript(c: char) -> Option<char> {
    match c {
        '¹' => Some('1'),
        '²' => Some('2'),
        '³' => Some('3'),
        '⁰' | '⁴'..='⁹' => char::from_digit(c as u32 - '⁰' as u32, 10),
        '⁺' => Some('+'),
        '⁻' => Some('-'),
        _ => None,
    }
}

/// Unicode lets these into identifiers, but `xⁿ` is no name to a reader.
pub(crate) fn is_raised_letter(c: char) -> bool {
    matches!(
        c,
        'ª' | 'º' | 'ⁱ' | 'ⁿ' | 'ʰ'..='ʸ' | 'ˠ'..='ˤ' | 'ᴬ'..='ᵡ' | 'ᵸ' | 'ᶛ'..='ᶿ' | 'ⱽ'
    )
}

#[inline]
pub(crate) fn starts_name(c: char) -> bool {
    if c.is_ascii() {
        return c.is_ascii_alphabetic() || c == '_';
    }
    unicode_ident::is_xid_start(c) && continues_name(c)
}

#[inline]
pub(crate) fn continues_name(c: char) -> bool {
    if c.is_ascii() {
        return c.is_ascii_alphanumeric() || c == '_';
    }
    let is_blank_filler = matches!(c, '\u{115f}' | '\u{1160}' | '\u{3164}' | '\u{ffa0}');
    let is_excluded = c == 'π' || is_raised_letter(c) || is_blank_filler;
    matches!(c, '₀'..='₉') || unicode_ident::is_xid_continue(c) && !is_excluded
}
