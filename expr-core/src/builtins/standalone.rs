//! Functions that need nothing but `core`. They are compiled here in both precisions, and the
//! macros copy their source into an expansion, which then needs no dependency.
//!
//! That source ends up in users' crates, so it avoids what clippy has a lint for.

macro_rules! standalone {
    ($($(#[$lint:meta])? mod $name:ident { $($code:tt)* })*) => {
        /// Each module's name, and its items. They expect a type `Float`.
        pub const STANDALONE: &[(&str, &str)] = &[$((stringify!($name), stringify!($($code)*))),*];

        pub(crate) mod double {
            $($(#[$lint])? pub(crate) mod $name { type Float = f64; $($code)* })*
        }

        #[allow(dead_code, reason = "tables are searched in `f64`")]
        pub(crate) mod single {
            $(pub(crate) mod $name { type Float = f32; $($code)* })*
        }
    };
}

standalone! {
    mod bits {
        const fn is_whole(x: Float) -> bool {
            x.abs() < (1_u64 << Float::MANTISSA_DIGITS) as Float && (x as i64 as Float - x).abs() <= 0.0
        }

        const fn is_shift(n: Float) -> bool {
            is_whole(n) && n >= 0.0 && n < 64.0
        }

        const fn only_if(is_valid: bool, value: i64) -> Float {
            if is_valid { value as Float } else { Float::NAN }
        }

        #[inline]
        pub const fn and(x: Float, y: Float) -> Float {
            only_if(is_whole(x) && is_whole(y), (x as i64) & (y as i64))
        }

        #[inline]
        pub const fn or(x: Float, y: Float) -> Float {
            only_if(is_whole(x) && is_whole(y), (x as i64) | (y as i64))
        }

        #[inline]
        pub const fn xor(x: Float, y: Float) -> Float {
            only_if(is_whole(x) && is_whole(y), (x as i64) ^ (y as i64))
        }

        #[inline]
        pub const fn not(x: Float) -> Float {
            only_if(is_whole(x), !(x as i64))
        }

        #[inline]
        pub const fn shift_left(x: Float, n: Float) -> Float {
            only_if(is_whole(x) && is_shift(n), x as i64) * 1_u64.wrapping_shl(n as u32) as Float
        }

        #[inline]
        pub const fn shift_right(x: Float, n: Float) -> Float {
            only_if(is_whole(x) && is_shift(n), (x as i64).wrapping_shr(n as u32))
        }

        #[inline]
        pub const fn bit(x: Float, n: Float) -> Float {
            and(shift_right(x, n), 1.0)
        }

        #[inline]
        pub const fn signed(x: Float, width: Float) -> Float {
            let is_width = is_whole(width) && width >= 1.0 && width < 54.0;
            let unused = 64_u32.wrapping_sub(width as u32);
            only_if(is_whole(x) && is_width, (x as i64).wrapping_shl(unused).wrapping_shr(unused))
        }
    }

    mod decimal {
        use ::core::option::Option::{self, Some};
        use ::core::{fmt::Write as _, result::Result::Ok};

        // Rounds the shortest decimal form of `x`, with halves away from 0.
        #[inline]
        pub fn round(x: Float, digits: Float) -> Float {
            if digits.is_nan() {
                return digits;
            }
            let (size, digits) = (x.abs(), (digits as i16) as i32);
            by_scaling(size, digits).or_else(|| by_digits(size, digits)).unwrap_or(size).copysign(x)
        }

        // A half with few digits is the shortest form of its nearest float, so floats can decide.
        #[inline]
        fn by_scaling(size: Float, digits: i32) -> Option<Float> {
            if !(0..=10).contains(&digits) {
                return Option::None;
            }
            let scale = 10_u64.pow(digits as u32) as Float;
            let below = (size * scale) as u64 as Float;
            let rounded = if size >= (below + 0.5) / scale { below + 1.0 } else { below };
            (size * scale < 10_u64.pow(Float::DIGITS - 1) as Float).then_some(rounded / scale)
        }

        // Gives nothing where there is nothing to round.
        fn by_digits(size: Float, digits: i32) -> Option<Float> {
            let mut shortest = Buffer([0; 32], 0);
            ::core::write!(shortest, "{:e}", size).ok()?;
            let (mantissa, exponent) = shortest.text()?.split_once('e')?;
            let (mut whole, mut count) = (0_u64, 0);
            for byte in mantissa.as_bytes() {
                if byte.is_ascii_digit() {
                    (whole, count) = (10 * whole + (byte - b'0') as u64, count + 1);
                }
            }
            let dropped = count - 1 - exponent.parse::<i32>().ok()? - digits;
            if dropped <= 0 {
                return Option::None;
            }
            let Some(unit) = 10_u64.checked_pow(dropped as u32) else { return Some(0.0) };
            let mut rounded = Buffer([0; 32], 0);
            ::core::write!(rounded, "{}e{}", (whole + unit / 2) / unit, -digits).ok()?;
            rounded.text()?.parse().ok()
        }

        struct Buffer([u8; 32], usize);

        impl Buffer {
            fn text(&self) -> Option<&str> {
                ::core::str::from_utf8(&self.0[..self.1]).ok()
            }
        }

        impl ::core::fmt::Write for Buffer {
            fn write_str(&mut self, text: &str) -> ::core::fmt::Result {
                let room = self.0.get_mut(self.1..self.1 + text.len()).ok_or(::core::fmt::Error)?;
                room.copy_from_slice(text.as_bytes());
                self.1 += text.len();
                Ok(())
            }
        }
    }

    // Integers in two's complement, the lowest word first. `N` is chosen so that nothing overflows.
    #[allow(dead_code, reason = "only the macros have wide integers")]
    mod wide {
        const fn extended<const N: usize>(low: u128, is_negative: bool) -> [u64; N] {
            let mut words = [if is_negative { u64::MAX } else { 0 }; N];
            (words[0], words[1]) = (low as u64, (low >> 64) as u64);
            words
        }

        #[inline]
        pub const fn signed<const N: usize>(x: i128) -> [u64; N] {
            extended(x as u128, x < 0)
        }

        #[inline]
        pub const fn unsigned<const N: usize>(x: u128) -> [u64; N] {
            extended(x, false)
        }

        #[inline]
        pub const fn sign<const N: usize>(x: [u64; N]) -> i8 {
            let (mut at, mut bits) = (0, 0);
            while at < N {
                (at, bits) = (at + 1, bits | x[at]);
            }
            if (x[N - 1] as i64) < 0 { -1 } else { (bits != 0) as i8 }
        }

        #[inline]
        const fn sum<const N: usize>(mut x: [u64; N], sign: i128, y: [u64; N]) -> [u64; N] {
            let (mut at, mut carry) = (0, 0);
            while at < N {
                carry += x[at] as i128 + sign * y[at] as i128;
                (x[at], at, carry) = (carry as u64, at + 1, carry >> 64);
            }
            x
        }

        #[inline]
        pub const fn plus<const N: usize>(x: [u64; N], y: [u64; N]) -> [u64; N] {
            sum(x, 1, y)
        }

        #[inline]
        pub const fn minus<const N: usize>(x: [u64; N], y: [u64; N]) -> [u64; N] {
            sum(x, -1, y)
        }

        #[inline]
        pub const fn abs<const N: usize>(x: [u64; N]) -> [u64; N] {
            if sign(x) < 0 { minus([0; N], x) } else { x }
        }

        #[inline]
        pub const fn times<const N: usize>(x: [u64; N], y: [u64; N]) -> [u64; N] {
            let (mut product, mut shift) = ([0; N], 0);
            while shift < N {
                let (mut at, mut carry) = (shift, 0);
                while at < N {
                    carry += product[at] as u128 + x[shift] as u128 * y[at - shift] as u128;
                    (product[at], at, carry) = (carry as u64, at + 1, carry >> 64);
                }
                shift += 1;
            }
            product
        }

        const fn low<const N: usize>(x: [u64; N]) -> u128 {
            ((x[1] as u128) << 64) | x[0] as u128
        }

        const fn is_low<const N: usize>(x: [u64; N]) -> bool {
            sign(minus(x, unsigned(low(x)))) == 0
        }

        // It has the sign of `x`, as Rust's `%` does.
        #[inline]
        pub const fn remainder<const N: usize>(x: [u64; N], y: [u64; N]) -> [u64; N] {
            let (size, divisor) = (abs(x), abs(y));
            let rest = if is_low(size) && is_low(divisor) {
                unsigned(low(size) % low(divisor))
            } else {
                long_division(size, divisor)
            };
            if sign(x) < 0 { minus([0; N], rest) } else { rest }
        }

        const fn long_division<const N: usize>(size: [u64; N], divisor: [u64; N]) -> [u64; N] {
            let (mut rest, mut bit) = ([0; N], 64 * N);
            while bit > 0 {
                (rest, bit) = (plus(rest, rest), bit - 1);
                rest[0] |= (size[bit / 64] >> (bit % 64)) & 1;
                if sign(minus(rest, divisor)) >= 0 {
                    rest = minus(rest, divisor);
                }
            }
            rest
        }

        #[inline]
        pub const fn rounded<const N: usize>(x: [u64; N]) -> Float {
            let is_short = sign(minus(x, signed(x[0] as i64 as i128))) == 0;
            if is_short { x[0] as i64 as Float } else { long_rounded(x) }
        }

        // Of the words below the leading two, it only matters whether any is set.
        const fn long_rounded<const N: usize>(x: [u64; N]) -> Float {
            let (size, mut at, mut leading, mut scale) = (abs(x), N, 0_u128, sign(x) as Float);
            while at > 0 {
                at -= 1;
                if leading >> 64 == 0 {
                    leading = (leading << 64) | size[at] as u128;
                } else {
                    leading |= (size[at] != 0) as u128;
                    scale *= (1_u128 << 64) as Float;
                }
            }
            leading as Float * scale
        }
    }

    mod knots {
        // The position of the last knot that is at most `x`, or else 0; NaN for NaN. It tries the
        // position's bits from the highest, as every back end does where knots may not rise.
        #[inline]
        pub fn search(x: Float, length: usize, knot: impl ::core::ops::Fn(usize) -> Float) -> Float {
            let (mut position, mut step) = (0, length.next_power_of_two() / 2);
            while step > 0 {
                if position + step < length && x >= knot(position + step) {
                    position += step;
                }
                step /= 2;
            }
            if x.is_nan() { x } else { position as Float }
        }
    }
}
