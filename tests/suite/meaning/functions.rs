//! The attributes of a function and of its gradient.

mod forbidding {
    #![forbid(unused_variables)]

    use expr_macros::formula;

    #[formula("k * x^2", gradient = slope)]
    fn energy(
        x: f64,
        #[cfg(test)] k: f64,
        #[cfg(not(test))] k: u8,
        #[cfg(any())] _gone: f64,
    ) -> f64;

    #[test]
    fn a_parameter_counts_where_its_cfg_holds() {
        assert_eq!((energy(3.0, 2.0), slope(3.0, 2.0)), (18.0, (18.0, [12.0, 9.0])));
    }
}

#[expr_macros::formula("2 X", gradient = twice_slope)]
#[expect(non_snake_case, unused_variables)]
fn twice(X: f64, unused: f64) -> f64;

#[expr_macros::formula("3 x", gradient = thrice_slope)]
fn thrice(x: f64, #[expect(unused_variables)] unused: f64) -> f64;

#[test]
fn what_is_expected_of_a_function_is_allowed_in_its_gradient() {
    assert_eq!((twice(1.0, 0.0), twice_slope(1.0, 0.0).1), (2.0, [2.0, 0.0]));
    assert_eq!((thrice(1.0, 0.0), thrice_slope(1.0, 0.0).1), (3.0, [3.0, 0.0]));
}
