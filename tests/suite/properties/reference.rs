//! A recursive-descent evaluator that shares nothing with the crate: one method for each level.

use super::formulas::VARIABLES;

pub fn evaluate(text: &str, point: &[f64]) -> f64 {
    let mut reader = Reader { rest: text, point };
    let value = reader.conditional();
    assert_eq!(reader.rest.trim(), "");
    value
}

struct Reader<'a> {
    rest: &'a str,
    point: &'a [f64],
}

fn is_true(value: f64) -> bool {
    value != 0.0 && !value.is_nan()
}

impl Reader<'_> {
    fn eat(&mut self, token: &str) -> bool {
        self.rest.trim_start().strip_prefix(token).map(|rest| self.rest = rest).is_some()
    }

    fn eat_any(&mut self, tokens: &[&'static str]) -> Option<&'static str> {
        tokens.iter().copied().find(|token| self.eat(token))
    }

    fn conditional(&mut self) -> f64 {
        let condition = self.or();
        if !self.eat("?") {
            return condition;
        }
        let yes = self.conditional();
        assert!(self.eat(":"));
        let no = self.conditional();
        if is_true(condition) { yes } else { no }
    }

    fn or(&mut self) -> f64 {
        let mut value = self.and();
        while self.eat_any(&["||", "or"]).is_some() {
            value = (is_true(value) | is_true(self.and())).into();
        }
        value
    }

    fn and(&mut self) -> f64 {
        let mut value = self.not();
        while self.eat_any(&["&&", "and"]).is_some() {
            value = (is_true(value) & is_true(self.not())).into();
        }
        value
    }

    fn not(&mut self) -> f64 {
        if self.eat("not") { (!is_true(self.not())).into() } else { self.comparison() }
    }

    fn comparison(&mut self) -> f64 {
        let left = self.sum();
        match self.eat_any(&["<=", ">=", "==", "!=", "<", ">"]) {
            Some("<=") => (left <= self.sum()).into(),
            Some(">=") => (left >= self.sum()).into(),
            Some("==") => (left == self.sum()).into(),
            Some("!=") => (left != self.sum()).into(),
            Some("<") => (left < self.sum()).into(),
            Some(_) => (left > self.sum()).into(),
            None => left,
        }
    }

    fn sum(&mut self) -> f64 {
        let mut value = self.product();
        while let Some(sign) = self.eat_any(&["+", "-"]) {
            value = if sign == "+" { value + self.product() } else { value - self.product() };
        }
        value
    }

    fn product(&mut self) -> f64 {
        let mut value = self.signed();
        loop {
            match self.eat_any(&["*", "/", "%"]) {
                Some("*") => value *= self.signed(),
                Some("/") => value /= self.signed(),
                Some(_) => value %= self.signed(),
                None => return value,
            }
        }
    }

    fn signed(&mut self) -> f64 {
        match self.eat_any(&["-", "+", "!"]) {
            Some("-") => -self.signed(),
            Some("+") => self.signed(),
            Some(_) => (!is_true(self.signed())).into(),
            None => self.power(),
        }
    }

    /// The language defines these powers with literals by their own formulas.
    fn power(&mut self) -> f64 {
        if self.eat("2 ^ -y") {
            return (-self.point[1]).exp2();
        }
        let base = self.operand();
        match self.eat_any(&["^ 2", "^ 3", "^ -2", "^ 0.5", "^"]) {
            Some("^ 2") => base * base,
            Some("^ 3") => base * (base * base),
            Some("^ -2") => 1.0 / (base * base),
            Some("^ 0.5") if base == f64::NEG_INFINITY => f64::INFINITY,
            Some("^ 0.5") => (base + 0.0).sqrt(),
            Some(_) => base.powf(self.signed()),
            None => base,
        }
    }

    fn operand(&mut self) -> f64 {
        if self.eat("1e-320") {
            return 1e-320;
        }
        let rest = self.rest.trim_start();
        let end = rest.find(|c: char| !c.is_alphanumeric() && c != '.').unwrap_or(rest.len());
        let word;
        (word, self.rest) = rest.split_at(end);
        let mut arguments = Vec::new();
        if self.eat("(") {
            while arguments.is_empty() || self.eat(",") {
                arguments.push(self.conditional());
            }
            assert!(self.eat(")"));
        }
        let first_that = |beats: fn(f64, f64) -> bool| {
            let best = arguments.iter().copied().reduce(|a, b| if beats(b, a) { b } else { a });
            if arguments.iter().any(|value| value.is_nan()) { f64::NAN } else { best.unwrap() }
        };
        match (word, &arguments[..]) {
            ("", &[inner]) => inner,
            ("pi", []) => std::f64::consts::PI,
            (_, []) => match VARIABLES.iter().position(|&name| name == word) {
                Some(position) => self.point[position],
                None => word.parse().unwrap(),
            },
            ("abs", &[x]) => x.abs(),
            ("sqrt", &[x]) => x.sqrt(),
            ("sin", &[x]) => x.sin(),
            ("cos", &[x]) => x.cos(),
            ("exp", &[x]) => x.exp(),
            ("ln", &[x]) => x.ln(),
            ("floor", &[x]) => x.floor(),
            ("round", &[x]) => x.round(),
            ("atan2", &[y, x]) => y.atan2(x),
            ("avg", &[a, b]) => (a + b) / 2.0,
            ("sum", &[a, b, c]) => a + b + c,
            ("if", &[c, a, b]) => [b, a][usize::from(is_true(c))],
            ("min", _) => first_that(|a, b| a < b),
            ("max", _) => first_that(|a, b| a > b),
            _ => panic!("the reference lacks `{word}`"),
        }
    }
}
