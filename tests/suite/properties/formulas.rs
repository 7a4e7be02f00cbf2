//! Random formulas. They are built as text with few brackets, so precedence decides what they mean.

use proptest::prelude::*;
use proptest::sample::select;

pub const VARIABLES: [&str; 3] = ["x", "y", "z"];

/// Fills the `A`, `B` and `C` of randomly chosen templates, from the leaves up.
fn grown(leaves: &'static str, templates: &'static str) -> impl Strategy<Value = String> {
    let choices = |list: &'static str| select(list.split(';').map(str::trim).collect::<Vec<_>>());
    choices(leaves).prop_map(String::from).prop_recursive(5, 40, 3, move |inner| {
        (choices(templates), inner.clone(), inner.clone(), inner)
            .prop_map(|(form, a, b, c)| form.replace('A', &a).replace('B', &b).replace('C', &c))
    })
}

/// Exponents are bracketed, since the reference must know whether one is a literal.
pub fn formula() -> impl Strategy<Value = String> {
    grown(
        "x; y; z; x; y; z; 0; 1; 2; 3; 0.5; 0.1; 1e300; 1e-320; pi",
        "A + B; A - B; A * B; A / B; A + B * C; A - B / C; A * B - C; A % B; -A; +A; !A; (A); (A);
         (A + B) * C; A / (B - C); A * A + B; (A + B) / (A + B - C); ((A) ^ 2); (-(A) ^ 3); ((A) ^ -2);
         ((A) ^ 0.5); (x ^ y ^ z); (2 ^ -y); ((A) < (B)); (A <= B); (A > B); (A >= B); (A == B);
         (A != B); (A and B or C); (A || B && C); (not A); (A ? B : C); (A ? x : B ? C : y);
         if(A, B, C); abs(A); sqrt(A); sin(A); cos(A); exp(A); ln(A); floor(A); round(A);
         min(A, B); max(A, B, C); atan2(A, B); sum(A, B, C); avg(A, B)",
    )
}

/// Formulas that stay finite, with corners that a random point will not hit.
pub fn smooth_formula() -> impl Strategy<Value = String> {
    grown(
        "x; y; z; 2; 0.3",
        "A + B; A - B; A * B; -A; (A); (A) * (A); (A) / (2 + sin(B)); tanh(A)^2; sin(A)^3 * B;
         sin(A); cos(A); exp(tanh(A)); sqrt(1 + (A)^2); atan(A); (2 + cos(A))^sin(B); 3 * (A) / 7;
         (x > 0 ? A : B); (y < z ? (x > 0 ? A : C) : A * B); max(A, 0.123); abs(A + 0.321)",
    )
}

/// A system whose statements use each other in any order, and its outputs written out in full.
pub fn system() -> impl Strategy<Value = (String, Vec<String>)> {
    [formula(), formula(), formula(), formula()].prop_map(|[a, b, c, d]| {
        let body = |argument: &str| format!("({})", c.replace("max", "MAX").replace("exp", "EXP").replace('x', argument));
        let text = format!("out = [f(a), {b}] + w\nf(t) = {}\na = {a}; let v = [a, {d}]\nw = sum(v[k] for k in 0..=1)", body("t"));
        let (a, w) = (format!("({a})"), format!("(({a}) + ({d}))"));
        let first = body(&a);
        (text, vec![format!("{first} + {w}"), format!("({b}) + {w}"), a, w])
    })
}

/// The language's own pieces and their lookalikes, in any order.
pub fn token_soup() -> impl Strategy<Value = String> {
    let pieces = "x y 1 2.5 . e 0x _ + - * / ^ ** % ! √ ² ⁻ < = & | ( ) [ ] { } , ? : ; # $ \\ π é \
                  \u{301} \u{200b} \u{a0} （ − sin max diff let not and neg ?1 :1 ;1 =x max/3 [] \n \r \
                  f(x)= x= f( [x,y] [2] for\tk\tin\t .. ..= ..k k ` `a\tb` p.q ∞ sum( step piecewise(";
    let pieces: Vec<&str> = pieces.split(' ').chain([" "; 12]).collect();
    prop::collection::vec(select(pieces), 0..14).prop_map(|pieces| pieces.concat())
}
