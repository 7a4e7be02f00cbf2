//! What the tools show of a macro: its expansion, its documentation and rustc's suggestions.

use crate::scratch_crate::ScratchCrate;

#[test]
fn the_expansion_reads_as_one_would_write_it() {
    let main = r#"const BACK: f64 = 1.7;
        #[expr_macros::formula("t < 0.5 ? 4 t^2 * BACK : 1 - sin(t + 1) / 3")]
        fn ease(t: f64) -> f64;
        fn main() { ease(0.0); }"#;
    let expansion = ScratchCrate::new("expansion", "2024", main).expansion();
    let words = expansion.split_whitespace().collect::<Vec<_>>().join(" ");
    let body = "if t < 0.5 { 4.0 * (t * t) * __BACK_1 } else { 1.0 - (t + 1.0).sin() / 3.0 }";
    assert!(words.contains(body) && expansion.lines().count() < 40, "{expansion}");
}

#[test]
fn the_documentation_labels_the_formula_and_keeps_comments_whole() {
    let main = r#"pub struct Wing;
        impl Wing {
            /**
             * Lift.
             *
             * # Panics
             * Never.
             */
            #[expr_macros::formula("2 v")]
            pub fn lift(v: f64) -> f64;

            /**
                Drag.

                In newtons.
            */
            #[doc(hidden)]
            #[expr_macros::formula("3 v", gradient = secret_slope)]
            pub fn secret(v: f64) -> f64;

            /**
                Weight.

                In newtons.
            */
            #[expr_macros::formula("4 m")]
            pub fn weight(m: f64) -> f64;
        }
        fn main() {}"#;
    let page = ScratchCrate::new("documented", "2024", main).documentation("struct.Wing.html");
    for due in ["<p>Lift.</p>", "Panics</h", "Formula</h", "<p>In newtons.</p>"] {
        assert!(page.contains(due), "{due} in {page}");
    }
    assert!(!page.contains("secret"), "{page}");
}

#[test]
fn no_suggestion_replaces_any_of_a_formula() {
    let main = include_str!("../../ui/meaning/misspelt_capture.rs");
    let output =
        ScratchCrate::new("suggestions", "2024", main).cargo(&["check", "--message-format=json"]);
    let lines = output.stdout.lines().map(|line| serde_json::from_str(line).unwrap());
    let messages: Vec<serde_json::Value> = lines.collect();
    let errors = messages.iter().map(|it| &it["message"]).filter(|it| it["level"] == "error");
    let list = |value: &serde_json::Value| value.as_array().cloned().unwrap_or_default();
    let spans =
        errors.clone().flat_map(|it| list(&it["children"])).flat_map(|it| list(&it["spans"]));
    let suggestions: Vec<_> = spans.filter(|it| it["suggested_replacement"].is_string()).collect();
    assert!(errors.count() == 5 && !suggestions.is_empty(), "{}", output.stdout);
    for suggestion in suggestions {
        assert_eq!(suggestion["byte_start"], suggestion["byte_end"], "{suggestion}");
    }
}
