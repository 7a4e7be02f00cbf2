//! Seeded rules, each with its meaning in plain Rust. The build script writes the first few out as
//! `rule!` calls.

use std::rc::Rc;

/// How many of them are also built.
pub const BUILT: u64 = 48;

pub struct Data {
    pub a: i64,
    pub b: u64,
    pub maybe: Option<i64>,
    pub flag: bool,
    pub s: String,
    pub t: Option<String>,
    pub v: Vec<i64>,
}

/// `Err` is an error of evaluation, and `None` is null.
type Outcome<T> = Result<Option<T>, ()>;
/// The meaning takes the data, and the value of the loop's element `k`.
pub type Piece<T> = (String, Rc<dyn Fn(&Data, i128) -> Outcome<T>>);

type Test = Box<dyn Fn(&Data, i128) -> Result<bool, ()>>;

fn piece<T>(text: String, meaning: impl Fn(&Data, i128) -> Outcome<T> + 'static) -> Piece<T> {
    (format!("({text})"), Rc::new(meaning))
}

/// Both operands are evaluated, and null spreads.
fn strict<A: 'static, B: 'static, T: 'static>(
    form: &str,
    a: Piece<A>,
    b: Piece<B>,
    f: fn(A, B) -> Option<T>,
) -> Piece<T> {
    piece(form.replace("{a}", &a.0).replace("{b}", &b.0), move |data, k| {
        a.1(data, k)?.zip(b.1(data, k)?).map(|(a, b)| f(a, b).ok_or(())).transpose()
    })
}

fn holds(condition: &Piece<bool>, data: &Data, k: i128) -> Result<bool, ()> {
    Ok(condition.1(data, k)? == Some(true))
}

pub struct Writer {
    state: u64,
    is_in_loop: bool,
}

impl Writer {
    pub fn new(seed: u64) -> Self {
        Self { state: seed.wrapping_mul(0x9e37_79b9_7f4a_7c15) | 1, is_in_loop: false }
    }

    fn below(&mut self, count: u64) -> u64 {
        self.state = self.state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (self.state >> 33) % count
    }

    fn choice<T: 'static>(&mut self, depth: u32, part: fn(&mut Self, u32) -> Piece<T>) -> Piece<T> {
        let (c, a, b) = (self.condition(depth), part(self, depth), part(self, depth));
        if self.below(2) == 0 {
            return piece(format!("{} ?? {}", a.0, b.0), move |d, k| {
                a.1(d, k)?.map_or_else(|| b.1(d, k), |it| Ok(Some(it)))
            });
        }
        piece(format!("{} ? {} : {}", c.0, a.0, b.0), move |d, k| {
            if holds(&c, d, k)? { a.1(d, k) } else { b.1(d, k) }
        })
    }

    fn in_loop<T>(&mut self, part: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.is_in_loop, true);
        let inner = part(self);
        self.is_in_loop = outer;
        inner
    }

    pub fn integer(&mut self, depth: u32) -> Piece<i128> {
        let Some(depth) = depth.checked_sub(1) else {
            let literal =
                [0, 1, 2, 3, -7, 63, 1 << 53, i128::from(i64::MIN)][self.below(8) as usize];
            return match self.below(6) {
                0 => piece("a".into(), |d, _| Ok(Some(d.a.into()))),
                1 => piece("b".into(), |d, _| Ok(Some(d.b.into()))),
                2 => piece("maybe".into(), |d, _| Ok(d.maybe.map(Into::into))),
                3 if self.is_in_loop => piece("k".into(), |_, k| Ok(Some(k))),
                _ => piece(literal.to_string(), move |_, _| Ok(Some(literal))),
            };
        };
        let (a, b) = (self.integer(depth), self.integer(depth / 2));
        match self.below(14) {
            0 => strict("{a} + {b}", a, b, i128::checked_add),
            1 => strict("{a} - {b}", a, b, i128::checked_sub),
            2 => strict("{a} * {b}", a, b, i128::checked_mul),
            3 => strict("{a} % {b}", a, b, i128::checked_rem),
            4 => strict("div({a}, {b})", a, b, i128::checked_div),
            5 => strict("mod({a}, {b})", a, b, |a, b| {
                a.checked_rem_euclid(b).map(|r| if b < 0 && r > 0 { r + b } else { r })
            }),
            6 => strict("{a} & {b}", a, b, |a, b| Some(a & b)),
            7 => strict("{a} >> {b}", a, b, |a, b| (0..64).contains(&b).then(|| a >> b)),
            8 => strict("max({a}, {b})", a, b, |a, b| Some(a.max(b))),
            9 => strict("len({a}) + {b}", self.text(depth), b, |a, b| {
                b.checked_add(a.chars().count() as i128)
            }),
            10 => piece(format!("v[{}]", b.0), move |d, k| {
                Ok(b.1(d, k)?
                    .and_then(|at| d.v.get(usize::try_from(at).ok()?))
                    .map(|&it| it.into()))
            }),
            11 => {
                let (term, filter) =
                    self.in_loop(|it| (it.integer(depth), it.condition(depth / 2)));
                piece(format!("sum({} for k in v if {})", term.0, filter.0), move |d, _| {
                    let mut sum = Some(0_i128);
                    for k in d.v.iter().map(|&k| k.into()) {
                        if holds(&filter, d, k)? {
                            sum = sum
                                .zip(term.1(d, k)?)
                                .map(|(a, b)| a.checked_add(b).ok_or(()))
                                .transpose()?;
                        }
                    }
                    Ok(sum)
                })
            }
            _ => self.choice(depth, Self::integer),
        }
    }

    pub fn text(&mut self, depth: u32) -> Piece<String> {
        let Some(depth) = depth.checked_sub(1) else {
            let literal = ["", "a", "ß", " A "][self.below(4) as usize];
            return match self.below(3) {
                0 => piece("s".into(), |d, _| Ok(Some(d.s.clone()))),
                1 => piece("t".into(), |d, _| Ok(d.t.clone())),
                _ => piece(format!("'{literal}'"), move |_, _| Ok(Some(literal.into()))),
            };
        };
        let (a, b) = (self.text(depth), self.text(0));
        match self.below(3) {
            0 => strict("{a}.upper() + {b}", a, b, |a, b| Some(a.to_uppercase() + &b)),
            1 => strict("trim({a} + {b})", a, b, |a, b| Some((a + &b).trim().into())),
            _ => self.choice(depth, Self::text),
        }
    }

    pub fn condition(&mut self, depth: u32) -> Piece<bool> {
        let Some(depth) = depth.checked_sub(1) else {
            return piece("flag".into(), |d, _| Ok(Some(d.flag)));
        };
        let (a, b, p, q) = (
            self.integer(depth),
            self.integer(0),
            self.condition(depth),
            self.condition(depth / 2),
        );
        let truth = |text, f: Test| piece(text, move |d, k| f(d, k).map(Some));
        match self.below(8) {
            0 => truth(
                format!("{} < {}", a.0, b.0),
                Box::new(move |d, k| Ok(a.1(d, k)?.zip(b.1(d, k)?).is_some_and(|(a, b)| a < b))),
            ),
            1 => truth(
                format!("{} != {}", a.0, b.0),
                Box::new(move |d, k| Ok(a.1(d, k)? != b.1(d, k)?)),
            ),
            2 => truth(
                format!("{} not in v", a.0),
                Box::new(move |d, k| a.1(d, k).map(|a| d.v.iter().all(|&it| Some(it.into()) != a))),
            ),
            3 => truth(
                format!("{} and {}", p.0, q.0),
                Box::new(move |d, k| Ok(holds(&p, d, k)? && holds(&q, d, k)?)),
            ),
            4 => truth(
                format!("not {} or {}", p.0, q.0),
                Box::new(move |d, k| Ok(!holds(&p, d, k)? || holds(&q, d, k)?)),
            ),
            5 => strict("{a}.ends_with({b})", self.text(depth), self.text(0), |a, b| {
                Some(a.ends_with(&b))
            }),
            6 => strict("contains({a}, {b})", self.text(depth), self.text(0), |a, b| {
                Some(a.contains(&b))
            }),
            _ => {
                let test = self.in_loop(|it| it.condition(depth));
                let text = format!("any({} for k in v)", test.0);
                let any = move |d: &Data| {
                    d.v.iter().map(|&k| holds(&test, d, k.into())).find(|it| *it != Ok(false))
                };
                truth(text, Box::new(move |d, _| any(d).unwrap_or(Ok(false))))
            }
        }
    }
}
