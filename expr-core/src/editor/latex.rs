//! Writes postfix as LaTeX, with the fewest brackets that keep the meaning.
//!
//! Each item gets a form: text with `#0`, `#1`, … for its operands. How tightly the operands hold
//! together decides their brackets, and then the forms are filled in from the root.

use super::latex_words::{name, number, text};
use crate::builtins::{Function, Listed, Op};
use crate::syntax::entry::{Entry, operand_ends, starts};
use crate::syntax::postfix::Item;
use crate::syntax::rule::{Kind, Meaning};
use crate::text::NameTable;
use crate::text::characters::lowered_superscript;
use crate::text::names::bare;
use alloc::{format, string::String, vec, vec::Vec};

/// How tightly something holds together, from the loosest.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Cases,
    Or,
    And,
    Comparison,
    BitOr,
    BitAnd,
    Shift,
    Sum,
    /// A remainder, or what ends in a ∑, which would take in a factor after it.
    Open,
    Product,
    Fraction,
    Power,
    #[default]
    Atom,
}

/// What something starts with, which decides how it may follow a factor.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Start {
    #[default]
    Symbol,
    Word,
    Digit,
    Fraction,
    Minus,
}

enum Piece {
    Text(String),
    Item(usize),
}

#[derive(Default)]
struct Form {
    pieces: Vec<Piece>,
    level: Level,
    start: Start,
    ends_in_word: bool,
}

/// An operand's position, and the level below which it needs brackets.
type Slot = (usize, Level);

struct Writer<'a> {
    items: &'a [Item],
    entries: Vec<Entry>,
    starts: Vec<u32>,
    forms: Vec<Form>,
    /// Whether a name is the user's function, and so no built-in.
    is_users: &'a dyn Fn(&str) -> bool,
    has_e: bool,
    /// The LaTeX of the names that hold `_`.
    subscripted: NameTable<()>,
}

pub(crate) fn to_latex(items: &[Item], is_declared: &dyn Fn(&str) -> bool) -> String {
    let entries: Vec<Entry> = items.iter().map(|item| item.entry).collect();
    let starts = starts(&entries);
    let (mut statements, mut defined) = (Vec::new(), NameTable::<()>::new());
    while let Some(last) =
        statements.last().map_or(items.len(), |&next: &usize| starts[next] as usize).checked_sub(1)
    {
        if let Some(head) =
            (items[last].kind() == Kind::Definition).then(|| &items[starts[last - 1] as usize - 1])
        {
            if head.kind() == Kind::Call && head.text() != "diff" {
                defined.set(bare(head.text()), ());
            }
        }
        statements.push(last);
    }
    let has_e = items.iter().any(|item| bare(item.text()) == "e");
    let mut subscripted = NameTable::new();
    items
        .iter()
        .filter(|item| item.text().contains('_'))
        .for_each(|item| subscripted.set(&name(bare(item.text())).0, ()));
    let is_users = &|name: &str| defined.get(name).is_some() || is_declared(name);
    let mut writer = Writer {
        items,
        entries,
        starts,
        forms: Vec::with_capacity(items.len()),
        is_users,
        has_e,
        subscripted,
    };
    for position in 0..items.len() {
        let form = writer.form(position);
        writer.forms.push(form);
    }
    let is_aligned = statements.len() > 1;
    let line = |&statement: &usize| match (
        writer.filled(statement),
        items[statement].entry.leaves_value(),
    ) {
        (line, true) if is_aligned => format!("&{line}"),
        (line, _) if is_aligned => line,
        (line, _) => line.replacen(" &= ", " = ", 1),
    };
    let lines = statements.iter().rev().map(line).collect::<Vec<String>>().join(r" \\ ");
    if is_aligned { format!(r"\begin{{aligned}} {lines} \end{{aligned}}") } else { lines }
}

impl Writer<'_> {
    fn filled(&self, root: usize) -> String {
        let (mut latex, mut pending) = (String::new(), vec![self.forms[root].pieces.iter()]);
        while let Some(pieces) = pending.last_mut() {
            match pieces.next() {
                Some(Piece::Text(text)) => latex += text,
                Some(&Piece::Item(item)) => pending.push(self.forms[item].pieces.iter()),
                None => _ = pending.pop(),
            }
        }
        latex
    }

    /// `θ1` is set as `θ_1` is, unless the formula has both.
    fn name(&self, written: &str) -> (String, bool) {
        let (word, is_symbol) = name(written);
        if !written.contains('_') && self.subscripted.contains(&word) {
            (text(written), false)
        } else {
            (word, is_symbol)
        }
    }

    fn operands(&self, position: usize) -> Vec<usize> {
        operand_ends(&self.entries, &self.starts, position)
    }

    /// `template` is ours: the user's words come in through `word` alone, which `@` stands for.
    fn make(&self, level: Level, template: &str, word: &str, slots: &[Slot]) -> Form {
        let bare = |&(operand, lowest): &Slot| {
            Some(&self.forms[operand]).filter(|form| form.level >= lowest)
        };
        let (mut form, mut parts) = (Form { level, ..Form::default() }, template.split('#'));
        form.pieces.extend(parts.next().map(|text| Piece::Text(text.replace('@', word))));
        for part in parts {
            let after = part.trim_start_matches(|c: char| c.is_ascii_digit());
            let slot = &slots[part[..part.len() - after.len()].parse::<usize>().unwrap_or(0)];
            let (open, close) =
                if bare(slot).is_some() { ("", "") } else { (r"\left(", r"\right)") };
            form.pieces.extend([
                Piece::Text(open.into()),
                Piece::Item(slot.0),
                Piece::Text(close.into()),
                Piece::Text(after.replace('@', word)),
            ]);
            form.ends_in_word =
                after.is_empty() && bare(slot).is_some_and(|inner| inner.ends_in_word);
        }
        // Every item's form is kept to the end, and most of these pieces are empty.
        form.pieces.retain(|piece| !matches!(piece, Piece::Text(text) if text.is_empty()));
        form.pieces.shrink_to_fit();
        if template.starts_with('#') {
            form.start = bare(&slots[0]).map_or(Start::Symbol, |first| first.start);
        }
        form
    }

    /// A slot that also has brackets around a leading minus, as a second operand needs.
    fn after_sign(&self, operand: usize, lowest: Level) -> Slot {
        (operand, if self.forms[operand].start == Start::Minus { Level::Atom } else { lowest })
    }

    fn form(&self, position: usize) -> Form {
        let (item, operands) = (&self.items[position], self.operands(position));
        let (written, free) = (bare(item.text()), free(&operands));
        let tight = |level| operands.iter().map(|&operand| (operand, level)).collect::<Vec<Slot>>();
        match (item.kind(), item.entry.rule.meaning) {
            (Kind::Then | Kind::Else, _) => Form::default(),
            (Kind::Number, _) => {
                let (digits, is_scaled) = number(written);
                Form {
                    start: Start::Digit,
                    ..self.make(
                        if is_scaled { Level::Product } else { Level::Atom },
                        "@",
                        &digits,
                        &[],
                    )
                }
            }
            (Kind::Name, _) => {
                let (word, is_symbol) = self.name(if item.text() == "PI" { "pi" } else { written });
                Form {
                    start: if is_symbol { Start::Symbol } else { Start::Word },
                    ends_in_word: !is_symbol,
                    ..self.make(Level::Atom, "@", &word, &[])
                }
            }
            (Kind::Bind, _) => self.make(Level::Cases, "@ &= #0", &self.name(written).0, &free),
            (Kind::Definition, _) => self.make(Level::Cases, "#0 &= #1", "", &free),
            (Kind::Vector, _) => self.make(
                Level::Atom,
                &format!(r"\begin{{bmatrix}} {} \end{{bmatrix}}", list(0, free.len(), r" \\ ")),
                "",
                &free,
            ),
            (Kind::Subscript, _) => self.make(
                Level::Atom,
                &format!("{{#0}}_{{{}}}", list(1, free.len(), ", ")),
                "",
                &free,
            ),
            (Kind::Range, _) => self.over_range(
                Level::Power,
                r"\left[#0\right]_{@ = #1}^{#2$}",
                position,
                Level::Cases,
            ),
            (Kind::Call, _) => self.call(written, &operands),
            (_, Meaning::Builtin(op)) => self.operation(op, &operands),
            (_, Meaning::Exponent) => {
                let digits: String = written.chars().filter_map(lowered_superscript).collect();
                self.make(Level::Power, "#0^{@}", &digits, &tight(Level::Atom))
            }
            (Kind::Infix, _) => self.make(
                Level::Cases,
                r"#0 \mathbin{@} #1",
                &text(written),
                &tight(Level::Fraction),
            ),
            (Kind::Prefix, _) => {
                self.make(Level::Cases, r"@\,#0", &text(written), &tight(Level::Fraction))
            }
            _ => self.make(Level::Cases, r"#0\,@", &text(written), &tight(Level::Fraction)),
        }
    }

    /// `$` marks where an upper bound that is left out loses 1.
    fn over_range(&self, level: Level, template: &str, range: usize, lowest: Level) -> Form {
        let (item, operands) = (&self.items[range], self.operands(range));
        let last = self.items[operands[2]]
            .text()
            .parse::<u64>()
            .ok()
            .filter(|_| self.items[operands[2]].kind() == Kind::Number);
        let template = match (item.entry.rule.meaning, last.and_then(|end| end.checked_sub(1))) {
            (Meaning::Inclusive, _) => template.replace('$', ""),
            (_, Some(last)) => template.replace("#2$", &format!("{last}")),
            _ => template.replace('$', " - 1"),
        };
        let slots = [(operands[0], lowest), (operands[1], Level::Cases), (operands[2], Level::Sum)];
        self.make(level, &template, &self.name(bare(item.text())).0, &slots)
    }

    fn call(&self, written: &str, operands: &[usize]) -> Form {
        let row = Listed::find(written, operands.len()).filter(|_| !(self.is_users)(written));
        let range = operands
            .first()
            .copied()
            .filter(|&only| operands.len() == 1 && self.items[only].kind() == Kind::Range);
        let both = |level| [(operands[0], level), self.after_sign(operands[1], level)];
        match (row.map(|row| row.function), range) {
            (Some(Function::Fixed(op)), _) => self.operation(op, operands),
            (Some(Function::Variadic(Op::Add)), Some(range)) => {
                self.over_range(Level::Open, r"\sum_{@ = #1}^{#2$} #0", range, Level::Open)
            }
            (Some(Function::Variadic(Op::Mul)), Some(range)) => {
                self.over_range(Level::Open, r"\prod_{@ = #1}^{#2$} #0", range, Level::Open)
            }
            (Some(Function::Dot), _) => {
                self.make(Level::Atom, r"\left\langle #0, #1 \right\rangle", "", &free(operands))
            }
            (Some(Function::Cross), _) => {
                self.make(Level::Open, r"#0 \times #1", "", &both(Level::Fraction))
            }
            (Some(Function::Norm), _) => {
                self.make(Level::Atom, r"\left\| #0 \right\|", "", &free(operands))
            }
            (Some(Function::Derivative), _) => {
                let form = self.make(
                    Level::Open,
                    r"\frac{\partial}{\partial #1} #0",
                    "",
                    &both(Level::Power),
                );
                Form { start: Start::Fraction, ..form }
            }
            (Some(Function::Piecewise), _) => {
                let pairs = operands.chunks_exact(2);
                self.cases(
                    pairs.clone().map(|pair| (pair[0], pair[1])).collect(),
                    pairs.remainder().first().copied(),
                )
            }
            _ => self.named_call(row.map_or(written, |row| row.name), row.is_some(), operands),
        }
    }

    fn named_call(&self, function: &str, is_builtin: bool, operands: &[usize]) -> Form {
        const COMMANDS: [&str; 13] = [
            "sin", "cos", "tan", "cot", "sec", "csc", "sinh", "cosh", "tanh", "exp", "ln", "min",
            "max",
        ];
        let word = match function {
            "asin" | "acos" | "atan" if is_builtin => format!(r"\arc{}", &function[1..]),
            "gamma" if is_builtin => r"\Gamma".into(),
            _ if is_builtin && COMMANDS.contains(&function) => {
                format!(r"\{function}")
            }
            _ if function.len() > 1
                && function.bytes().all(|byte| byte.is_ascii_alphanumeric()) =>
            {
                format!(r"\operatorname{{{function}}}")
            }
            _ => self.name(function).0,
        };
        self.make(
            Level::Atom,
            &format!(r"@\left({}\right)", list(0, operands.len(), ", ")),
            &word,
            &free(operands),
        )
    }

    /// Each case is a value and its condition.
    fn cases(&self, cases: Vec<(usize, usize)>, otherwise: Option<usize>) -> Form {
        let mut lines: Vec<String> = (0..cases.len())
            .map(|case| format!(r"#{} & \text{{if }} #{}", 2 * case, 2 * case + 1))
            .collect();
        lines.extend(otherwise.map(|_| format!(r"#{} & \text{{otherwise}}", 2 * cases.len())));
        let operands: Vec<usize> =
            cases.into_iter().flat_map(<[usize; 2]>::from).chain(otherwise).collect();
        self.make(
            Level::Cases,
            &format!(r"\begin{{cases}} {} \end{{cases}}", lines.join(r" \\ ")),
            "",
            &free(&operands),
        )
    }

    /// A chain of conditionals is one list of cases. Its inner links get a form too, so a list is
    /// cut at a length that keeps the work linear.
    fn conditional(&self, operands: &[usize]) -> Form {
        let (mut cases, mut otherwise) = (vec![(operands[1], operands[0])], operands[2]);
        while self.items[otherwise].kind() == Kind::Conditional && cases.len() < 32 {
            let inner = self.operands(otherwise);
            cases.push((inner[1], inner[0]));
            otherwise = inner[2];
        }
        self.cases(cases, Some(otherwise))
    }

    fn product(&self, left: usize, right: usize) -> Form {
        // A ∑ may be the last factor, since nothing follows that it could take in.
        let is_open = self.forms[right].level == Level::Open
            && self.items[right].kind() == Kind::Call
            && self.items[right].text() != "cross";
        let slots = [
            (left, Level::Product),
            self.after_sign(right, if is_open { Level::Open } else { Level::Product }),
        ];
        let start = if self.forms[right].level >= slots[1].1 {
            self.forms[right].start
        } else {
            Start::Symbol
        };
        let ends_in_word =
            self.forms[left].ends_in_word && self.forms[left].level >= Level::Product;
        let needs_dot = ends_in_word || start != Start::Symbol;
        self.make(
            if is_open { Level::Open } else { Level::Product },
            if needs_dot { r"#0 \cdot #1" } else { "#0 #1" },
            "",
            &slots,
        )
    }

    fn operation(&self, op: Op, operands: &[usize]) -> Form {
        use Level::{And, Atom, Comparison, Fraction, Open, Or, Power, Product, Sum};
        let (x, y) = (operands[0], operands[operands.len() - 1]);
        let around = |level, template| self.make(level, template, "", &free(operands));
        let between =
            |level, sign, lowest| self.make(level, "#0 @ #1", sign, &[(x, lowest), (y, lowest)]);
        match op {
            Op::Add => self.make(Sum, "#0 + #1", "", &[(x, Sum), self.after_sign(y, Sum)]),
            Op::Sub => self.make(Sum, "#0 - #1", "", &[(x, Sum), self.after_sign(y, Open)]),
            Op::Neg => {
                let level = if self.forms[x].level == Open { Open } else { Product };
                let lowest = if self.items[x].kind() == Kind::Infix { Product } else { Open };
                Form {
                    start: Start::Minus,
                    ..self.make(level, "-#0", "", &[self.after_sign(x, lowest)])
                }
            }
            Op::Mul => self.product(x, y),
            Op::Div => Form { start: Start::Fraction, ..around(Fraction, r"\frac{#0}{#1}") },
            Op::Rem => self.make(Open, r"#0 \mathbin{\%} #1", "", &[(x, Fraction), (y, Fraction)]),
            Op::Mod => self.make(Level::Cases, r"#0 \bmod #1", "", &[(x, Fraction), (y, Fraction)]),
            Op::Pow => self.make(Power, "#0^{#1}", "", &[(x, Atom), (y, Level::Cases)]),
            Op::Exp if !self.has_e => around(Power, "e^{#0}"),
            Op::Exp2 => Form { start: Start::Digit, ..around(Power, "2^{#0}") },
            Op::Factorial => self.make(Power, "#0!", "", &[(x, Atom)]),
            Op::Sqrt => around(Power, r"\sqrt{#0}"),
            Op::Cbrt => around(Power, r"\sqrt[3]{#0}"),
            Op::Abs => around(Atom, r"\left|#0\right|"),
            Op::Floor => around(Atom, r"\left\lfloor #0 \right\rfloor"),
            Op::Ceil => around(Atom, r"\left\lceil #0 \right\rceil"),
            Op::Log => around(Atom, r"\log_{#1}\left(#0\right)"),
            Op::Log2 => around(Atom, r"\log_{2}\left(#0\right)"),
            Op::Log10 => around(Atom, r"\log_{10}\left(#0\right)"),
            Op::Less => between(Comparison, "<", Sum),
            Op::LessOrEqual => between(Comparison, r"\le", Sum),
            Op::Greater => between(Comparison, ">", Sum),
            Op::GreaterOrEqual => between(Comparison, r"\ge", Sum),
            Op::Equal => between(Comparison, "=", Sum),
            Op::NotEqual => between(Comparison, r"\ne", Sum),
            Op::And => between(And, r"\land", And),
            Op::Or => between(Or, r"\lor", Or),
            Op::Not => self.make(And, r"\lnot #0", "", &[(x, Fraction)]),
            Op::BitOr => self.make(
                Level::BitOr,
                r"#0 \mathbin{|} #1",
                "",
                &[(x, Level::BitOr), (y, Level::BitAnd)],
            ),
            Op::BitAnd => self.make(
                Level::BitAnd,
                r"#0 \mathbin{\&} #1",
                "",
                &[(x, Level::BitAnd), (y, Level::Shift)],
            ),
            Op::ShiftLeft => {
                self.make(Level::Shift, r"#0 \ll #1", "", &[(x, Level::Shift), (y, Sum)])
            }
            Op::ShiftRight => {
                self.make(Level::Shift, r"#0 \gg #1", "", &[(x, Level::Shift), (y, Sum)])
            }
            Op::Xor => self.make(Level::Cases, r"#0 \oplus #1", "", &[(x, Product), (y, Product)]),
            Op::BitNot => Form {
                start: Start::Minus,
                ..self.make(Product, r"{\sim}#0", "", &[(x, Fraction)])
            },
            Op::If => self.conditional(operands),
            _ => self.named_call(op.name(), true, operands),
        }
    }
}

/// Slots that never need brackets.
fn free(operands: &[usize]) -> Vec<Slot> {
    operands.iter().map(|&operand| (operand, Level::Cases)).collect()
}

fn list(start: usize, end: usize, separator: &str) -> String {
    (start..end).map(|slot| format!("#{slot}")).collect::<Vec<String>>().join(separator)
}
