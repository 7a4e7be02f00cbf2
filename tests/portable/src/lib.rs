//! The tables of cases: as tests, and as a WebAssembly module for `run.mjs`.

#[path = "../../suite/cases.rs"]
mod cases;
#[cfg(test)]
#[path = "../../suite/hygiene/hostile.rs"]
mod hostile;
#[path = "../../support/mod.rs"]
mod support;

#[cfg(target_family = "wasm")]
#[link(wasm_import_module = "host")]
unsafe extern "C" {
    safe fn report(text: *const u8, length: usize);
}

/// Panics at the first wrong value.
#[unsafe(no_mangle)]
pub extern "C" fn run_cases() {
    #[cfg(target_family = "wasm")]
    std::panic::set_hook(Box::new(|panic| {
        let text = panic.to_string();
        report(text.as_ptr(), text.len());
    }));
    cases::values();
    cases::derivatives();
    cases::corners();
    cases::definitions();
    cases::vectors();
    cases::bits();
    cases::tables();
    cases::rounding();
    cases::readings();
}

/// The macros lean on how rustc resolves names and methods.
#[test]
fn expansions_compile_in_hostile_surroundings() {
    assert_eq!(hostile::total(), 233.0);
}

/// Without SSE4.1, Cranelift calls functions for these, which a static program cannot look up.
#[cfg(feature = "jit")]
#[test]
fn native_code_rounds() {
    let f = expr_core::System::parse("[floor(x), ceil(x), trunc(x), round(x)]").unwrap();
    let mut found = [0.0; 4];
    f.jit().unwrap().eval(&[-2.5], &mut found).unwrap();
    assert_eq!(found, [-3.0, -2.0, -2.0, -3.0]);
}
