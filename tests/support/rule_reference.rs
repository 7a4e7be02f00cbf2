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

/// What a part of a rule gives.
#[derive(Clone, Copy, PartialEq)]
pub enum Found<T> {
    Value(T),
    Null,
    Unknown,
}

impl<T> Found<T> {
    pub fn value(self) -> Option<T> {
        if let Self::Value(value) = self { Some(value) } else { None }
    }
}

fn or_null<T>(value: Option<T>) -> Outcome<T> {
    Ok(value.map_or(Found::Null, Found::Value))
}

fn or_unknown<T>(value: Option<T>) -> Outcome<T> {
    Ok(value.map_or(Found::Unknown, Found::Value))
}

/// `Err` is an error of evaluation.
type Outcome<T> = Result<Found<T>, ()>;
/// The meaning takes the data, and the value of the loop's element `k`.
pub type Piece<T> = (String, Rc<dyn Fn(&Data, i128) -> Outcome<T>>);

fn piece<T>(text: String, meaning: impl Fn(&Data, i128) -> Outcome<T> + 'static) -> Piece<T> {
    (format!("({text})"), Rc::new(meaning))
}

/// Both operands are evaluated, and one that is absent makes it unknown.
fn strict<A: 'static, B: 'static, T: 'static>(
    form: &str,
    a: Piece<A>,
    b: Piece<B>,
    f: fn(A, B) -> Option<T>,
) -> Piece<T> {
    piece(form.replace("{a}", &a.0).replace("{b}", &b.0), move |data, k| {
        let operands = a.1(data, k)?.value().zip(b.1(data, k)?.value());
        or_unknown(operands.map(|(a, b)| f(a, b).ok_or(())).transpose()?)
    })
}

/// `and` is settled by `false`, and `or` by `true`.
fn settled_by(truth: bool, operands: impl IntoIterator<Item = Outcome<bool>>) -> Outcome<bool> {
    let mut result = Found::Value(!truth);
    for operand in operands {
        match operand?.value() {
            Some(found) if found == truth => return Ok(Found::Value(truth)),
            Some(_) => {}
            None => result = Found::Unknown,
        }
    }
    Ok(result)
}

/// Forms of conditions (P), numbers (N), texts (T) and lists (L) that never ask about absence.
const BLIND: [(&str, &str, &str); 4] = [
    (
        "P",
        "p;q;items[0].ok",
        "N < N;N >= N;N == N;N != N;T == T;T != T;T < T;P == P;not P;P and P;P or P;P and P;P or P;P ? P : P;N in L;N not in L;N in y..N;L == L;L != L;T.starts_with(T);T.contains(T);L.contains(N);T.matches('a');any(i.ok or P for i in items);all(k < N for k in L);any(P for i in items if i.ok);all(i.n > N for i in items if P);any([P, P]);is_nan(N);step(N)",
    ),
    (
        "N",
        "x;y;u.n;items[1].n;1;0.5;0",
        "N + N;N * N;N / N;N % N;N^N;-N;sqrt(N);min(N, N);fmax(N, N);clamp(N, N, N);P ? N : N;int(P);len(T);len(L);L[N];sum(L);max(L);avg(L);norm(L);lerp(N, N, N);sum(i.n for i in items if i.ok);interp(N, [0, 1], [N, N])",
    ),
    ("T", "s;u.name;'a'", "T + T;T.lower();T.trim();P ? T : T"),
    ("L", "v;[1, 0.5]", "[N];[N, N];[i.n for i in items];[k for k in L if k > N];P ? L : L"),
];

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
                a.1(d, k)?.value().map_or_else(|| b.1(d, k), |it| Ok(Found::Value(it)))
            });
        }
        piece(format!("{} ? {} : {}", c.0, a.0, b.0), move |d, k| match c.1(d, k)?.value() {
            Some(true) => a.1(d, k),
            Some(false) => b.1(d, k),
            None => Ok(Found::Unknown),
        })
    }

    /// A text on JSON, of one of the kinds in `BLIND`.
    pub fn blind(&mut self, kind: &str, depth: u32) -> String {
        let Some((_, leaves, forms)) = BLIND.iter().find(|row| row.0 == kind) else {
            return kind.into();
        };
        let is_leaf = depth == 0 || depth < 3 && self.below(3) == 0;
        let forms: Vec<&str> = if is_leaf { leaves } else { forms }.split(';').collect();
        let form = forms[self.below(forms.len() as u64) as usize];
        let parts = form.chars().map(|it| self.blind(&it.to_string(), depth.saturating_sub(1)));
        format!("({})", parts.collect::<String>())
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
                0 => piece("a".into(), |d, _| Ok(Found::Value(d.a.into()))),
                1 => piece("b".into(), |d, _| Ok(Found::Value(d.b.into()))),
                2 => piece("maybe".into(), |d, _| or_null(d.maybe.map(Into::into))),
                3 if self.is_in_loop => piece("k".into(), |_, k| Ok(Found::Value(k))),
                _ => piece(literal.to_string(), move |_, _| Ok(Found::Value(literal))),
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
                let element = b.1(d, k)?.value().and_then(|at| d.v.get(usize::try_from(at).ok()?));
                or_unknown(element.map(|&it| it.into()))
            }),
            11 => {
                let (term, filter) =
                    self.in_loop(|it| (it.integer(depth), it.condition(depth / 2)));
                piece(format!("sum({} for k in v if {})", term.0, filter.0), move |d, _| {
                    let (mut sum, mut is_known) = (Some(0_i128), true);
                    for k in d.v.iter().map(|&k| k.into()) {
                        let is_kept = filter.1(d, k)?.value();
                        is_known &= is_kept.is_some();
                        if is_kept == Some(true) {
                            sum = sum
                                .zip(term.1(d, k)?.value())
                                .map(|(a, b)| a.checked_add(b).ok_or(()))
                                .transpose()?;
                        }
                    }
                    or_unknown(sum.filter(|_| is_known))
                })
            }
            _ => self.choice(depth, Self::integer),
        }
    }

    pub fn text(&mut self, depth: u32) -> Piece<String> {
        let Some(depth) = depth.checked_sub(1) else {
            let literal = ["", "a", "ß", " A "][self.below(4) as usize];
            return match self.below(3) {
                0 => piece("s".into(), |d, _| Ok(Found::Value(d.s.clone()))),
                1 => piece("t".into(), |d, _| or_null(d.t.clone())),
                _ => piece(format!("'{literal}'"), move |_, _| Ok(Found::Value(literal.into()))),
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
            return piece("flag".into(), |d, _| Ok(Found::Value(d.flag)));
        };
        let (a, b, p, q) = (
            self.integer(depth),
            self.integer(0),
            self.condition(depth),
            self.condition(depth / 2),
        );
        match self.below(9) {
            0 => strict("{a} < {b}", a, b, |a, b| Some(a < b)),
            1 => piece(format!("{} != {}", a.0, b.0), move |d, k| match (a.1(d, k)?, b.1(d, k)?) {
                (Found::Unknown, _) | (_, Found::Unknown) | (Found::Null, Found::Null) => {
                    Ok(Found::Unknown)
                }
                (a, b) => Ok(Found::Value(a != b)),
            }),
            2 => piece(format!("{} not in v", a.0), move |d, k| match a.1(d, k)? {
                Found::Unknown => Ok(Found::Unknown),
                a => Ok(Found::Value(d.v.iter().all(|&it| Found::Value(it.into()) != a))),
            }),
            3 => piece(format!("{} and {}", p.0, q.0), move |d, k| {
                settled_by(false, [&p, &q].into_iter().map(|it| it.1(d, k)))
            }),
            4 => piece(format!("not ({} or {})", p.0, q.0), move |d, k| {
                let either = settled_by(true, [&p, &q].into_iter().map(|it| it.1(d, k)))?;
                or_unknown(either.value().map(|truth| !truth))
            }),
            7 => piece(format!("has({})", a.0), move |d, k| {
                Ok(Found::Value(a.1(d, k)?.value().is_some()))
            }),
            5 => strict("{a}.ends_with({b})", self.text(depth), self.text(0), |a, b| {
                Some(a.ends_with(&b))
            }),
            6 => strict("contains({a}, {b})", self.text(depth), self.text(0), |a, b| {
                Some(a.contains(&b))
            }),
            _ => {
                let test = self.in_loop(|it| it.condition(depth));
                piece(format!("any({} for k in v)", test.0), move |d, _| {
                    settled_by(true, d.v.iter().map(|&k| test.1(d, k.into())))
                })
            }
        }
    }
}
