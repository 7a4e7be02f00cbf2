//! Complex formulas. `cases/reference.py` writes the table.

use crate::support::assert_same_bits;
use expr_core::__private::with_each_instruction_set;
use expr_core::{Complex64, ComplexExpr, ErrorKind, Parser};

fn parse(text: &str) -> ComplexExpr {
    Parser::new().parse_complex(text).unwrap_or_else(|error| panic!("{error:#}"))
}

/// The value, which every back end must agree on.
fn value(f: &ComplexExpr, point: &[Complex64]) -> Complex64 {
    let expected = f.eval(point).unwrap();
    let check = |found: Complex64| {
        [(found.re, expected.re), (found.im, expected.im)]
            .into_iter()
            .for_each(|(a, b)| assert_same_bits(a, b, f))
    };
    let columns: Vec<Vec<Complex64>> =
        point.iter().enumerate().map(|(at, &z)| vec![z; if at == 1 { 1 } else { 300 }]).collect();
    with_each_instruction_set(|_| {
        let mut out = [Complex64::default(); 300];
        f.eval_batch(&columns.iter().map(Vec::as_slice).collect::<Vec<_>>(), &mut out).unwrap();
        [out[0], out[299]].into_iter().for_each(check);
    });
    expected
}

fn is_close(found: Complex64, exact: Complex64, tolerance: f64) -> bool {
    let size = |z: Complex64| z.re.abs().max(z.im.abs());
    !found.is_nan() && size(found - exact) <= tolerance * size(exact)
}

#[test]
fn values_at_every_size_and_on_both_sides_of_each_cut() {
    let number = |parts: &str| {
        parts
            .split_once(' ')
            .map(|(re, im)| Complex64::new(re.parse().unwrap(), im.parse().unwrap()))
            .unwrap()
    };
    let rows: Vec<Vec<&str>> = include_str!("../cases/complex.tsv")
        .lines()
        .map(|line| line.split('\t').collect())
        .collect();
    let mut misses = Vec::new();
    for group in rows.chunk_by(|a, b| a[0] == b[0]) {
        let f = parse(group[0][0]);
        #[cfg(feature = "jit")]
        let native = f.jit().unwrap();
        for row in group {
            let found = value(&f, &[number(row[1])]);
            misses.extend(
                (!is_close(found, number(row[2]), 1e-13)).then(|| format!("{row:?}: {found:e}")),
            );
            #[cfg(feature = "jit")]
            assert_eq!(native.eval(&[number(row[1])]).unwrap().to_string(), found.to_string());
        }
    }
    assert!(misses.is_empty(), "{misses:?}");
}

#[test]
fn simple_quotients_are_rounded_once_and_do_not_overflow_on_the_way() {
    let (f, new) = (parse("z / w"), Complex64::new);
    for (z, w, expected) in [
        (new(0.7, -0.1), new(0.3, 0.0), new(0.7 / 0.3, -0.1 / 0.3)),
        (new(0.7, -0.1), new(0.0, 0.3), new(-0.1 / 0.3, -0.7 / 0.3)),
        (new(1.7e308, 1e308), new(3.0, 0.0), new(1.7e308 / 3.0, 1e308 / 3.0)),
        (new(1e300, 0.0), new(1e-300, 0.0), new(f64::INFINITY, 0.0)),
        (new(1e308, 0.0), new(0.5, 0.5), new(1e308, -1e308)),
        (new(1.0, 2.0), new(3.0, 4.0), new(0.44, 0.08)),
        (new(0.1, 0.7), new(0.1, 0.7), new(1.0, 0.0)),
        (new(1.0, 2.0), new(f64::INFINITY, 4.0), new(0.0, 0.0)),
    ] {
        assert_eq!(value(&f, &[z, w]), expected, "{z} / {w}");
    }
}

#[test]
fn the_language() {
    let (z, w) = (Complex64::new(3.0, -4.0), Complex64::new(0.5, 2.0));
    for (text, re, im) in [
        ("z * w + i^2 + sqrt(-4)", 8.5, 6.0),
        ("real(z) + imag(w) * i + conj(z) + abs(z)", 11.0, 6.0),
        ("re(z) > 0 and sqrt(abs(w)) < 2 and z != w ? z : w", 3.0, -4.0),
        ("f(t) = t^2; sum(f(z) / f(z) for k in 0..3) + 0 * w", 3.0, 0.0),
        ("norm([z, 0 * w]) + floor(im(z)) + (0 * z)^w + (0 * z)^(0 * w)", 2.0, 0.0),
        ("z / (2i) + cbrt(-8) + 0 * w", -1.0, 3_f64.sqrt() - 1.5),
    ] {
        assert!(is_close(value(&parse(text), &[z, w]), Complex64::new(re, im), 1e-15), "{text}");
    }
    let declared = Parser::new().parameters(["i"]).parse_complex("2i").unwrap();
    assert_eq!(declared.eval(&[w]), Ok(2.0 * w));
    assert!(value(&parse("sqrt(z)"), &[Complex64::new(4.0, -0.0)]).im.is_sign_negative());
}

#[test]
fn derivatives_match_differences() {
    let names = "sqrt cbrt exp exp2 expm1 ln log2 log10 log1p sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh sigmoid cot";
    for text in names
        .split(' ')
        .map(|name| format!("{name}(z)"))
        .chain(["z^z / (z + i)^3".into(), "log(z, i + z)".into()])
    {
        let (f, step) = (parse(&text), 1e-6);
        let slope = f.derivative("z").unwrap();
        for z in [Complex64::new(0.7, 0.4), Complex64::new(-1.3, -2.1)] {
            let difference = (value(&f, &[z + step]) - value(&f, &[z - step])) / (2.0 * step);
            for found in [&slope, &parse(&format!("diff({text}, z)"))] {
                assert!(is_close(value(found, &[z]), difference, 1e-7), "{found}");
            }
        }
    }
    assert_eq!(parse("exp(i * z)").derivative("z").unwrap().to_string(), "i * exp(i * z)");
}

#[test]
fn what_has_no_complex_meaning_is_an_error_at_its_place() {
    for (text, span) in [
        ("1 + floor(z)", 4..9),
        ("z < 1", 2..3),
        ("max(z, 1)", 0..3),
        ("2 * step(z)", 4..8),
        ("z % 2", 2..3),
        ("hypot(z, 1)", 0..5),
    ] {
        let error = Parser::new().parse_complex(text).unwrap_err();
        assert_eq!(
            (error.kind(), error.span()),
            (ErrorKind::WrongNumberType, Some(span)),
            "{text}"
        );
    }
    for (text, span) in [("z * conj(z)", 4..8), ("1 + abs(z)", 4..7)] {
        let error = parse(text).derivative("z").unwrap_err();
        assert_eq!((error.kind(), error.span()), (ErrorKind::NoDerivative, Some(span)));
    }
    assert_eq!(parse("z").eval(&[]).unwrap_err().kind(), ErrorKind::ValueCount);
}

#[test]
fn each_row_of_a_column_is_its_own() {
    let parser = Parser::new().parameters(["z", "w", "v[2]"]);
    let value = |column: usize, row: usize| {
        Complex64::new(0.5 + (row * (column + 2) % 17) as f64, (row + column) as f64 / 8.0 - 3.0)
    };
    let texts = [
        "z",
        "2i",
        "w",
        "re(z)",
        "i * im(z)",
        "z / w + z * z",
        "re(z) > 9 ? sqrt(z) : w",
        "v[re(z) > 9] * z",
    ];
    for (text, rows) in
        texts.into_iter().flat_map(|text| [0, 1, 15, 128, 301].map(|rows| (text, rows)))
    {
        let f = parser.parse_complex(text).unwrap();
        for single in 0..=4 {
            let columns: Vec<Vec<Complex64>> = (0..4)
                .map(|at| {
                    (0..if at == single { 1 } else { rows }).map(|row| value(at, row)).collect()
                })
                .collect();
            let borrowed: Vec<&[Complex64]> = columns.iter().map(Vec::as_slice).collect();
            let expected: Vec<Complex64> = (0..rows)
                .map(|row| {
                    f.eval(&[0, 1, 2, 3].map(|at| value(at, if at == single { 0 } else { row })))
                        .unwrap()
                })
                .collect();
            with_each_instruction_set(|set| {
                let mut out = vec![Complex64::default(); rows];
                f.eval_batch(&borrowed, &mut out).unwrap();
                assert_eq!(out, expected, "{text} on {set}");
            });
        }
    }
}

/// Columns run plain arithmetic on interleaved parts, by rules of their own.
#[test]
fn interleaved_arithmetic_keeps_the_bits_of_zeros_and_infinities() {
    let parts = [0.0, -0.0, 1.0, -2.7, 3e-310, -1e-160, 1e160, -1.7e308, f64::INFINITY, f64::NAN];
    let numbers: Vec<Complex64> =
        parts.iter().flat_map(|&re| parts.map(|im| Complex64::new(re, im))).collect();
    let z: Vec<Complex64> = numbers.iter().flat_map(|&z| [z; 9]).collect();
    let w: Vec<Complex64> = numbers.iter().cycle().step_by(13).take(z.len()).copied().collect();
    let operands = ["z", "w", "(z * w)", "0", "3", "2", "(-3i)", "(0i)", "(1 - 2i)"];
    let mut texts: Vec<String> =
        ["-z", "sqrt(z)", "w^0.5", "z^2", "z^5 - w^-3", "z + 3 * w - w * 5 + w^2", "z / w / z"]
            .map(String::from)
            .into();
    for (left, right) in operands.iter().flat_map(|left| operands.map(|right| (left, right))) {
        texts.extend(["+", "-", "*", "/"].map(|sign| format!("{left} {sign} {right}")));
        // These do two operations in one step.
        for sign in ["+", "-"] {
            texts.push(format!("(z - w) {sign} {left} * {right}"));
            texts.push(format!("(z - w) * ({left} {sign} {right})"));
            texts.push(format!("(z - w) * {left} {sign} {right}"));
        }
    }
    let parser = Parser::new().parameters(["z", "w"]);
    for text in texts {
        let f = parser.parse_complex(&text).unwrap();
        for w in [&w[..], &w[1..2]] {
            let expected: Vec<Complex64> =
                z.iter().zip(w.iter().cycle()).map(|(&z, &w)| f.eval(&[z, w]).unwrap()).collect();
            with_each_instruction_set(|set| {
                let mut out = vec![Complex64::default(); z.len()];
                f.eval_batch(&[&z, w], &mut out).unwrap();
                for (found, expected) in out.iter().zip(&expected) {
                    assert_same_bits(found.re, expected.re, format_args!("{text} on {set}"));
                    assert_same_bits(found.im, expected.im, format_args!("{text} on {set}"));
                }
            });
        }
    }
}

#[test]
fn long_columns_on_threads_and_across_cache_lines() {
    #[repr(C, align(64))]
    struct Shifted(f64, [Complex64; 2000]);

    let z: Vec<Complex64> = (0..40_001).map(|row| Complex64::new(f64::from(row), -0.5)).collect();
    let c = [Complex64::new(0.3, 2.0)];
    for f in ["z^2 / c + i", "exp(i * z) + c"].map(parse) {
        let expected: Vec<Complex64> = z.iter().map(|&z| f.eval(&[z, c[0]]).unwrap()).collect();
        let mut shifted = Shifted(0.0, [Complex64::default(); 2000]);
        f.eval_batch(&[&z[..2000], &c], &mut shifted.1).unwrap();
        assert!(shifted.1 == expected[..2000], "{f}");
        let mut out = vec![Complex64::default(); z.len()];
        f.eval_batch(&[&z, &c], &mut out).unwrap();
        assert!(out == expected, "{f}");
        #[cfg(feature = "rayon")]
        {
            out.fill(Complex64::default());
            f.par_eval_batch(&[&z, &c], &mut out).unwrap();
            assert!(out == expected, "{f}");
        }
    }
}
