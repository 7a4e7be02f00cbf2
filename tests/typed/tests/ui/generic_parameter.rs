use expr_macros::expr;

fn square<T: num_traits::Float>(x: T) -> T {
    expr!(|x: T| "3 * x^2")(x)
}

fn main() {
    square(1.0);
}
