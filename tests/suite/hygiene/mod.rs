//! Expansions in hostile surroundings. Here, clippy sees them too.

use crate::scratch_crate::ScratchCrate;

#[forbid(unsafe_code)]
#[deny(warnings)]
#[forbid(clippy::all, clippy::pedantic, clippy::nursery, clippy::float_cmp)]
mod hostile;

#[test]
fn in_this_crate() {
    assert_eq!(hostile::total(), 233.0);
}

#[test]
fn in_every_edition_with_the_macro_crate_alone() {
    let main = "#![forbid(unsafe_code)] #![deny(warnings, unused, unused_results, unused_qualifications, trivial_casts, trivial_numeric_casts)]
        mod hostile;
        fn main() { print!(\"{}\", hostile::total()); }";
    for edition in ["2018", "2021", "2024"] {
        let scratch = ScratchCrate::new(&format!("hygiene{edition}"), edition, main);
        scratch.write("src/hostile.rs", include_str!("hostile.rs"));
        assert_eq!(scratch.cargo(&["run"]).success(), "233");
    }
}
