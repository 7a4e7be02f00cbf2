//! Native code is freed. Alone in its binary, since it reads the memory of the whole process.

#![cfg(all(feature = "jit", target_os = "linux"))]

fn mapped_kibibytes() -> usize {
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    let size = status.lines().find_map(|line| line.strip_prefix("VmSize:")).unwrap();
    size.trim_end_matches("kB").trim().parse().unwrap()
}

#[test]
fn compiling_and_dropping_keeps_memory_flat() {
    // Unoptimised Cranelift is some fifty times slower.
    let rounds = if cfg!(debug_assertions) { 2_000 } else { 100_000 };
    let f = expr_core::Expr::parse("3 + 4 * sin(x)").unwrap();
    let churn =
        |rounds| (0..rounds).for_each(|_| assert_eq!(f.jit().unwrap().eval(&[0.0]), Ok(3.0)));
    churn(100);
    let before = mapped_kibibytes();
    churn(rounds);
    let growth = mapped_kibibytes().saturating_sub(before);
    // A leak would cost a page of 4 KiB each round.
    assert!(growth < 1024, "{growth} KiB more after {rounds} rounds");
}
