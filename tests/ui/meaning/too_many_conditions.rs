#[expr_macros::formula("x")]
fn same(
    x: f64,
    #[cfg(all())] _a: u8,
    #[cfg(all(all()))] _b: u8,
    #[cfg(any())] _c: u8,
    #[cfg(any(any()))] _d: u8,
    #[cfg(not(all()))] _e: u8,
    #[cfg(not(any()))] _f: u8,
    #[cfg(not(not(any())))] _g: u8,
) -> f64;

fn main() {
    let _ = same;
}
