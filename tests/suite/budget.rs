//! Short texts that ask for much work. Each gets its result or `LimitExceeded`, in little memory.

use crate::support::on_a_small_stack;
use expr_core::{Error, ErrorKind, Parser, System};

#[track_caller]
fn assert_bounded(work: impl Fn(Parser) -> Result<(), Error>) {
    let lowered = Parser::new().max_expansion(50_000).max_derivative_steps(50_000);
    // The default limits take a debug build half a minute to reach.
    let defaults = (!cfg!(debug_assertions)).then(|| (Parser::new(), 1 << 30));
    for (parser, most_bytes) in [(lowered, 40 << 20)].into_iter().chain(defaults) {
        let memory = allocation_counter::measure(|| {
            let kind = work(parser).err().map(|error| error.kind());
            assert!(matches!(kind, None | Some(ErrorKind::LimitExceeded)), "{kind:?}");
        });
        assert!(memory.bytes_max < most_bytes, "{} bytes", memory.bytes_max);
    }
}

#[test]
fn a_vector_that_is_held_in_every_call() {
    let text = "f(p) = diff(p[0], p[0]); w = [x for i in 0..9999]; sum(f(w) for i in 0..9999)";
    assert_bounded(|parser| parser.parse(text).map(drop));
}

#[test]
fn a_vector_that_guards_many_branches() {
    let text = format!("w = [x + i for i in 0..10000]; sum(w ? {}0 : 0)", "y?1:".repeat(10_000));
    assert_bounded(|parser| parser.parse(&text).map(drop));
}

#[cfg(feature = "complex")]
#[test]
fn complex_functions_in_a_range() {
    assert_bounded(|parser| parser.parse_complex("sum(asin(z + k) for k in 0..800000)").map(drop));
}

#[test]
fn a_long_name_for_many_outputs() {
    let text = "a".repeat(100_000) + " = [x for i in 0..100000]";
    assert_bounded(|parser| parser.parse_system(&text).map(drop));
}

#[test]
fn computed_subscripts_of_a_long_array() {
    let text = "sum(v[x + k] for k in 0..100)";
    assert_bounded(|parser| {
        parser.parameters(["x", "v[100000]"]).parse(text)?.gradient().map(drop)
    });
}

#[test]
fn joins_nested_to_the_right() {
    on_a_small_stack(|| {
        let part = |n: u8| System::parse(&format!("y{n} = x + {n}")).unwrap();
        let all = (1..=200).fold(part(0), |rest, n| part(n).join(&rest).unwrap());
        let mut outputs = [0.0; 201];
        all.to_f32().unwrap().eval(&[0.5], &mut outputs).unwrap();
        assert_eq!((outputs[0], outputs[200]), (200.5, 0.5));
    });
}
