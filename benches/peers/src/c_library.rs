//! Fast mode beside glibc's vector math, which a C compiler calls from a plain loop.

use crate::common::by_hand::ROWS;
use crate::common::formulas::agree;
use crate::common::timing::{Comparison, race};
use std::process::Command;

/// Each function, and the range of its arguments.
const FUNCTIONS: [(&str, f64, f64); 12] = [
    ("exp", -10.0, 10.0),
    ("log", 0.01, 100.0),
    ("log10", 0.01, 100.0),
    ("sin", -10.0, 10.0),
    ("cos", -10.0, 10.0),
    ("tan", -10.0, 10.0),
    ("asin", -1.0, 1.0),
    ("atan", -10.0, 10.0),
    ("sinh", -5.0, 5.0),
    ("tanh", -5.0, 5.0),
    ("cbrt", -100.0, 100.0),
    ("erf", -3.0, 3.0),
];

type Loop = unsafe extern "C" fn(*const f64, *mut f64, usize);

pub fn compare(_: &crate::Formulas) -> Vec<Comparison> {
    let path = std::env::current_exe().unwrap().with_file_name("vector_math");
    let (source, library) = (path.with_extension("c"), path.with_extension("so"));
    let loops = FUNCTIONS.map(|(name, ..)| {
        format!(
            "void all_{name}(const double *restrict x, double *restrict y, size_t n) \
            {{ for (size_t i = 0; i < n; i++) y[i] = {name}(x[i]); }}\n"
        )
    });
    std::fs::write(
        &source,
        "#include <math.h>\n#include <stddef.h>\n".to_owned() + loops.concat().as_str(),
    )
    .unwrap();
    // Linking with -ffast-math would flush subnormals in this whole process.
    let (object, flags) = (
        path.with_extension("o"),
        "-c -O3 -ffast-math -march=native -mprefer-vector-width=512 -fPIC -o",
    );
    assert!(
        Command::new("cc")
            .args(flags.split(' '))
            .args([&object, &source])
            .status()
            .unwrap()
            .success()
    );
    assert!(
        Command::new("cc")
            .args(["-shared", "-o"])
            .args([&library, &object])
            .args(["-lmvec", "-lm"])
            .status()
            .unwrap()
            .success()
    );
    // SAFETY: the library has just been built from the loops above, and runs nothing when it loads.
    let library = unsafe { libloading::Library::new(&library) }.unwrap();
    let mut comparison = Comparison::new("fast mode, one function", "glibc's libmvec");
    for (name, low, high) in FUNCTIONS {
        let ours = expr_core::Parser::new().fast(true).parse(&format!("{name}(x)")).unwrap();
        // SAFETY: each loop has this signature.
        let theirs: Loop = *unsafe { library.get(format!("all_{name}")) }.unwrap();
        let x: Vec<f64> =
            (0..ROWS).map(|row| low + (high - low) * (row as f64 * 0.618_034).fract()).collect();
        let (mut our_out, mut their_out) = (vec![0.0; ROWS], vec![0.0; ROWS]);
        let times = race([
            &mut || ours.eval_batch(&[&x], &mut our_out).unwrap(),
            // SAFETY: both columns have so many rows.
            &mut || unsafe { theirs(x.as_ptr(), their_out.as_mut_ptr(), ROWS) },
        ]);
        assert!(our_out.iter().zip(&their_out).all(|(&a, &b)| agree(a, b)), "{name}");
        comparison.add(name, times, ROWS);
    }
    vec![comparison.print()]
}
