//! What must hold for random formulas and for any text.

mod formulas;
mod reference;

use crate::support::back_ends::{outputs, values};
use crate::support::{AWKWARD, assert_same_bits, invariants};
use expr_core::{Expr, Parser};
use formulas::{VARIABLES, formula, smooth_formula, system, token_soup};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn parse(text: &str) -> Expr {
    Parser::new().parameters(VARIABLES).parse(text).unwrap_or_else(|error| panic!("{error:#}"))
}

fn points() -> impl Strategy<Value = Vec<Vec<f64>>> {
    let number = prop_oneof![prop::sample::select(&AWKWARD[..]), -4.0..4.0, any::<f64>()];
    prop::collection::vec(prop::collection::vec(number, VARIABLES.len()), 1..20)
}

/// `PROPTEST_CASES` and `PROPTEST_RNG_SEED` override these for a longer search.
fn seeded() -> ProptestConfig {
    let rng_seed = RngSeed::Fixed(1961);
    ProptestConfig { cases: 500, rng_seed, failure_persistence: None, ..ProptestConfig::default() }
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn every_back_end_agrees_with_recursive_descent(text in formula(), points in points()) {
        for (found, point) in values(&parse(&text), &points).into_iter().zip(&points) {
            assert_same_bits(found, reference::evaluate(&text, point), format_args!("{point:?}"));
        }
    }

    #[test]
    fn derivatives_agree_on_every_back_end(text in formula(), points in points()) {
        if let Ok(derivative) = parse(&text).derivative("x") {
            let printed = parse(&derivative.to_string());
            for (found, point) in values(&derivative, &points).into_iter().zip(&points) {
                assert_same_bits(printed.eval(point).unwrap(), found, &derivative);
            }
        }
    }

    #[test]
    fn a_system_is_its_formulas_written_out((text, formulas) in system(), points in points()) {
        let system = Parser::new().parameters(VARIABLES).parse_system(&text).unwrap();
        for (found, point) in outputs(&system, &points).into_iter().zip(&points) {
            prop_assert_eq!(found.len(), formulas.len());
            for (found, formula) in found.into_iter().zip(&formulas) {
                assert_same_bits(found, parse(formula).eval(point).unwrap(), formula);
            }
        }
        if text.len() < 400 {
            invariants::infix(&text);
        }
    }

    #[test]
    fn both_modes_find_the_slope(text in smooth_formula(), point in [-1.0..1.0, -1.0..1.0, -1.0..1.0]) {
        let (f, mut partials) = (parse(&text), [0.0; 3]);
        let value = f.gradient().unwrap().eval(&point, &mut partials).unwrap();
        for (i, name) in VARIABLES.into_iter().enumerate() {
            let moved = |step: f64| {
                let mut point = point;
                point[i] += step;
                f.eval(&point).unwrap()
            };
            let forward = f.derivative(name).unwrap().eval(&point).unwrap();
            let numerical = (moved(1e-7) - moved(-1e-7)) / 2e-7;
            let scale = 1.0 + value.abs() + forward.abs();
            prop_assert!((forward - partials[i]).abs() < 1e-10 * scale, "{forward} {partials:?}");
            prop_assert!((forward - numerical).abs() < 1e-4 * scale, "{forward} {numerical}");
        }
    }

    #[test]
    fn a_formula_reads_back_from_each_of_its_texts(text in formula()) {
        parse(&text);
        invariants::infix(&text);
    }

    #[test]
    fn any_text_gives_a_value_or_a_sound_error(text in prop_oneof![any::<String>(), token_soup()]) {
        invariants::infix(&text);
        invariants::postfix(&text);
    }
}

#[test]
fn inputs_that_fuzzing_found() {
    for line in include_str!("../../cases/fuzzed.jsonl").lines() {
        let text: String = serde_json::from_str(line).unwrap();
        invariants::infix(&text);
        invariants::postfix(&text);
        invariants::back_ends(&text, &AWKWARD);
    }
}
