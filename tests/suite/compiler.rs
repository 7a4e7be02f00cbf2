//! What takes a compiler run: error messages, files, and very large formulas.

use crate::scratch_crate::ScratchCrate;

#[test]
fn each_mistake_is_one_clear_compile_error() {
    let cases = trybuild::TestCases::new();
    for folder in [
        "formula",
        "items",
        "meaning",
        "usage",
        #[cfg(feature = "rules")]
        "rules",
    ] {
        cases.compile_fail(format!("tests/ui/{folder}/*.rs"));
    }
}

const PRINT_FILE: &str =
    r#"fn main() { print!("{}", expr_macros::include_expr!(|x| "model.expr")(2.0)); }"#;

#[test]
fn a_file_is_read_as_saved_and_edits_rebuild() {
    let scratch = ScratchCrate::new("included", "2024", PRINT_FILE);
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let versions: [(Vec<u8>, _); 3] = [
        ("\u{feff}# θ\r\n\r\n1 × x\r\n".into(), "2"),
        (utf16("\u{feff}2 × x\r\n"), "4"),
        ("# one\r3 × x".into(), "6"),
    ];
    for (bytes, printed) in versions {
        scratch.write("model.expr", bytes);
        assert_eq!(scratch.cargo(&["run"]).success(), printed);
    }
    scratch.write("model.expr", "let a = 1;\r\n  a + sinn(x)");
    let errors = scratch.cargo(&["run"]).failure();
    assert!(errors.contains("error: model.expr:2:7: unknown function `sinn`"), "{errors}");
    scratch.write("model.expr", b"# one\n4 \xd7 x\xb2");
    let errors = scratch.cargo(&["run"]).failure();
    assert!(errors.contains("line 2 is not UTF-8 text: save the file as UTF-8"), "{errors}");

    scratch.write("model.expr", "5x");
    assert_eq!(scratch.cargo(&["run"]).success(), "10");
}

#[test]
fn a_missing_file_names_the_path_tried() {
    let errors = ScratchCrate::new("missing", "2024", PRINT_FILE).cargo(&["check"]).failure();
    let path = std::path::Path::new("missing").join("model.expr");
    assert!(errors.contains(&format!("{}`: ", path.display())), "{errors}");
}

/// Formulas of so many operations: one long chain, and one in which every value is used twice.
fn large_formulas(operations: usize) -> [String; 2] {
    let chain: String = (0..operations / 2).map(|n| format!(" + x * {n}.5")).collect();
    [format!("x{chain}"), "let x = x * x - 0.5;".repeat(operations / 2) + "x"]
}

fn assert_run_time_values_in_debug_and_release(name: &str, formulas: &[String], x: f64) {
    let (mut main, mut expected) = (String::new(), String::new());
    for text in formulas {
        let call = format!("expr_macros::expr!({text:?})(std::hint::black_box({x:?}))");
        main += &format!("println!(\"{{}}\", {call});");
        let value = expr_core::Expr::parse(text).unwrap().eval(&[x]).unwrap();
        assert!(value.is_finite());
        expected += &format!("{value}\n");
    }
    let scratch = ScratchCrate::new(name, "2024", &format!("fn main() {{ {main} }}"));
    for profile in ["dev", "release"] {
        assert_eq!(scratch.cargo(&["run", "--profile", profile]).success(), expected);
    }
}

#[test]
fn ten_thousand_operations_compile_in_debug_and_release() {
    assert_run_time_values_in_debug_and_release("large", &large_formulas(10_000), 0.3);
}

#[test]
fn ten_thousand_operations_with_branches_compile_in_debug_and_release() {
    let step = |n| format!("let x = clamp(mod(x * {n}.25, 7), 1, floor(x)! + {n}) - x / 64;");
    let text = (0..10_000 / 8).map(step).chain(["x".into()]).collect();
    assert_run_time_values_in_debug_and_release("branches", &[text], 2.5);
}

#[test]
fn the_most_captures_compile_with_their_exact_differences() {
    let fields =
        (0..990).map(|n| format!("(p.{} - p.{}) + (p.1.signum() - p.0)", 2 * n + 1, 2 * n));
    let values: String = (0..1980).map(|n| format!("{n}_i64, ")).collect();
    let text = fields.map(|term| format!("x * ({term})")).collect::<Vec<_>>().join(" + ");
    let main = format!(
        "fn main() {{ let p = ({values}); print!(\"{{}}\", expr_macros::expr!(|x| {text:?})(2.0)); }}"
    );
    assert_eq!(ScratchCrate::new("captures", "2024", &main).cargo(&["run"]).success(), "3960");
}

#[test]
fn past_the_limit_the_error_points_to_the_run_time() {
    let scratch = ScratchCrate::new("too_large", "2024", PRINT_FILE);
    for formula in large_formulas(100_000) {
        scratch.write("model.expr", formula);
        let errors = scratch.cargo(&["build"]).failure();
        assert!(errors.contains("limit of 16000: read it at run time with `expr_core"), "{errors}");
    }
}

#[test]
fn a_module_names_the_line_of_each_mistake() {
    let main = r#"mod file { expr_macros::include_formulas!("model.expr"); } fn main() { print!("{}", file::f(2.0)); }"#;
    let scratch = ScratchCrate::new("module", "2024", main);
    for (text, printed) in [
        ("f(x) = 3x", "6"),
        ("f(x) = abs[-x] * true", "2"),
        ("\u{feff}k = 4\r\nf(x) = k * x\r\n", "8"),
    ] {
        scratch.write("model.expr", text);
        assert_eq!(scratch.cargo(&["run"]).success(), printed);
    }
    for (text, place, words) in [
        ("# a comment\nf(x) = k * x", "model.expr:2:8", "parameter"),
        ("f(x) = x\nself(x) = x", "model.expr:2:1", "`self`"),
    ] {
        scratch.write("model.expr", text);
        let errors = scratch.cargo(&["check"]).failure();
        assert!(
            errors.contains(place) && errors.contains(words) && errors.contains("1 previous error"),
            "{errors}"
        );
    }
}

#[test]
fn a_renamed_dependency_is_found_in_any_manifest() {
    let main = r#"fn main() { print!("{}", expr_macros::expr!("gamma(x)")(4.0)); }"#;
    let scratch = ScratchCrate::new("renamed", "2024", main);
    let core = std::path::Path::new(crate::scratch_crate::ROOT).join("expr-core");
    // Line ends and a last comma in an inline table are TOML 1.1.
    let entry = format!(
        "{{\n  package = 'expr-core',\n  path = {core:?},\n  default-features = false,\n}}"
    );
    scratch.depend(&format!("maths.workspace = true\n[workspace.dependencies]\nmaths = {entry}\n"));
    assert_eq!(scratch.cargo(&["run"]).success(), "6");
}
