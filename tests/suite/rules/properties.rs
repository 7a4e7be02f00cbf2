//! Seeded rules against a plain reference, and seeded nonsense against the invariants.

use super::both;
use crate::support::rule_reference::{BUILT, Data, Writer};
use crate::support::{invariants, random_bits};
use expr_core::Rule;
use expr_macros::Fields;
use serde_json::{Value, json};

#[derive(Fields)]
struct Sample {
    a: i64,
    b: u64,
    maybe: Option<i64>,
    flag: bool,
    s: String,
    t: Option<String>,
    v: Vec<i64>,
}

static SEEDED: &[Rule<Sample, Option<i64>>] =
    include!(concat!(env!("OUT_DIR"), "/seeded_rules.rs"));

fn inputs() -> Vec<(Data, Sample, Value)> {
    let input = |bits: u64| {
        let pick =
            |at: u32| [0, 1, -1, 2, 5, 63, i64::MAX, i64::MIN][(bits >> (3 * at)) as usize % 8];
        let text = |at: u32| String::from(["", "a", "Straße ", "ßa"][(bits >> at) as usize % 4]);
        let (a, b, maybe, flag) =
            (pick(0), pick(1) as u64, (pick(2) > 0).then(|| pick(3)), pick(4) > 0);
        let (s, t, v) = (
            text(40),
            (pick(5) > 0).then(|| text(42)),
            Vec::from_iter((7..7 + (bits >> 50) as u32 % 4).map(pick)),
        );
        let json = json!({"a": a, "b": b, "maybe": maybe, "flag": flag, "s": s, "t": t, "v": v});
        (
            Data { a, b, maybe, flag, s: s.clone(), t: t.clone(), v: v.clone() },
            Sample { a, b, maybe, flag, s, t, v },
            json,
        )
    };
    random_bits(1).take(24).map(input).collect()
}

#[test]
fn seeded_rules_agree_with_the_reference() {
    let (inputs, mut counts) = (inputs(), [0; 3]);
    assert_eq!(SEEDED.len() as u64, BUILT);
    for seed in 0..1500 {
        let (text, meaning) = Writer::new(seed).integer(3);
        let on_struct: Rule<Sample, Option<i64>> =
            text.parse().unwrap_or_else(|error| panic!("{error:#}"));
        let on_json: Rule<Value, Option<i64>> = text.parse().unwrap();
        for (data, sample, json) in &inputs {
            let expected = meaning(data, 0)
                .and_then(|found| found.value().map(i64::try_from).transpose().map_err(drop));
            let found = SEEDED
                .get(seed as usize)
                .map_or_else(|| on_struct.eval(sample), |built| both(built, sample));
            assert_eq!(on_json.eval(json), found, "{text} on {json}");
            assert_eq!(found.map_err(drop), expected, "{text} on {json}");
            counts[expected.map_or(0, |value| 1 + usize::from(value.is_some()))] += 1;
        }
    }
    assert!(counts.iter().all(|&count| count > 1000), "{counts:?}");
}

#[test]
fn any_text_is_a_rule_or_a_sound_error() {
    const WORDS: &str = "x s v m.k m.k.len( i f( f(i)= let = ; , ( ) [ ] [ ] . .k .trim( 'a' '\\d+' ' \\ ` ? : ?? ?.k has( { } 007 AND contains => .. ..= in not \
        and for if + - * / ^ % << == < ! ² 1 2.5 0x1 null true e sum( any( interp( lerp( piecewise( matches( diff( norm( #";
    let (words, mut bits): (Vec<_>, _) =
        (WORDS.split(' ').collect(), random_bits(2).map(|bits| bits as usize));
    let tables =
        [include_str!("../../cases/rules.tsv"), include_str!("../../cases/conditions.tsv")];
    let table =
        tables.into_iter().flat_map(str::lines).map(|line| line.split('\t').next().unwrap());
    for rule in table.cycle().take(12_000) {
        let mut parts: Vec<&str> = rule.split_inclusive([' ', '(', '[', '.', ')']).collect();
        for _ in 0..1 + bits.next().unwrap() % 3 {
            let [at, word, taken] =
                [parts.len() + 1, words.len(), 2].map(|count| bits.next().unwrap() % count);
            parts.splice(at..parts.len().min(at + taken), [words[word], " "]);
        }
        invariants::rule(&parts.concat());
    }
}
