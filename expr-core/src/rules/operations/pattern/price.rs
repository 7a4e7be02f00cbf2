//! What a pattern costs in steps, worked out before the work is done.

use super::stack::SHALLOW;
use core::convert::Infallible;
use regex_syntax::ast::{self, Ast, ClassPerlKind, ClassSetItem, Flag, Flags};
use regex_syntax::hir::{Class, Hir, HirKind, Look};

const A_PATTERN: usize = 2048;
const A_BYTE: usize = 32;
/// Looking up `\w` or `\p{…}`, and merging it into a class.
const A_NAMED_CLASS: usize = 512;
/// `\p{Age=…}` merges the tables of every earlier version.
const A_PROPERTY_WITH_VALUE: usize = 8192;
const THREADS: usize = 2048;
/// Under `(?i)` a class is gone through character by character.
const CHARACTERS_A_STEP: usize = 16;
const ALL_CHARACTERS: usize = char::MAX as usize + 1;
/// Each of these adds its other case to the class.
const CASED_CHARACTERS: usize = 3000;
const WORD_CHARACTERS: usize = 150_000;
/// Each copy that a repetition makes of a byte or an operator, and of a class's range beyond ASCII.
const A_STATE: usize = 4;
const A_WIDE_RANGE: usize = 4;
/// So many states may be followed over one byte for a step.
const STATES_A_STEP: usize = 8;

/// The steps for reading a pattern's classes, and how deeply it nests.
pub(super) struct Survey {
    pub(super) steps: usize,
    pub(super) depth: usize,
}

#[derive(Default)]
struct Surveyor {
    steps: usize,
    depth: usize,
    deepest: usize,
    ignores_case: bool,
    /// The characters that the class which is being read may hold by now.
    characters: usize,
}

impl Survey {
    pub(super) fn of(text: &str, ast: &Ast) -> Self {
        let surveyor = Surveyor { steps: text.len() * A_BYTE, ..Surveyor::default() };
        let Ok(survey) = ast::visit(ast, surveyor);
        survey
    }
}

impl Surveyor {
    /// Once it is on, it is taken to stay on.
    fn flags(&mut self, flags: Option<&Flags>) {
        self.ignores_case |=
            flags.and_then(|it| it.flag_state(Flag::CaseInsensitive)) == Some(true);
    }

    fn fold_case(&mut self, characters: usize) {
        if self.ignores_case {
            self.steps += characters.min(ALL_CHARACTERS) / CHARACTERS_A_STEP
                + characters.min(CASED_CHARACTERS);
        }
    }

    fn property(&mut self, class: &ast::ClassUnicode) {
        let has_value = matches!(class.kind, ast::ClassUnicodeKind::NamedValue { .. });
        self.steps += if has_value { A_PROPERTY_WITH_VALUE } else { A_NAMED_CLASS };
        self.fold_case(ALL_CHARACTERS);
        self.characters += ALL_CHARACTERS;
    }
}

impl ast::Visitor for Surveyor {
    type Output = Survey;
    type Err = Infallible;

    fn finish(self) -> Result<Survey, Infallible> {
        let threads = if self.deepest > SHALLOW { THREADS } else { 0 };
        Ok(Survey { steps: self.steps + threads, depth: self.deepest })
    }

    fn visit_pre(&mut self, ast: &Ast) -> Result<(), Infallible> {
        (self.depth, self.characters) = (self.depth + 1, 0);
        self.deepest = self.deepest.max(self.depth);
        match ast {
            Ast::Flags(set) => self.flags(Some(&set.flags)),
            Ast::Group(group) => self.flags(group.flags()),
            Ast::ClassUnicode(class) => self.property(class),
            Ast::ClassPerl(_) => self.steps += A_NAMED_CLASS,
            _ => {}
        }
        Ok(())
    }

    fn visit_post(&mut self, ast: &Ast) -> Result<(), Infallible> {
        self.depth -= 1;
        if let Ast::ClassBracketed(_) = ast {
            self.fold_case(self.characters);
        }
        Ok(())
    }

    fn visit_class_set_item_post(&mut self, item: &ClassSetItem) -> Result<(), Infallible> {
        match item {
            ClassSetItem::Range(range) => {
                self.characters += range.end.c as usize - range.start.c as usize + 1;
            }
            ClassSetItem::Unicode(class) => self.property(class),
            ClassSetItem::Perl(class) => {
                self.steps += A_NAMED_CLASS;
                self.characters += match class.kind {
                    _ if class.negated => ALL_CHARACTERS,
                    ClassPerlKind::Word => WORD_CHARACTERS,
                    ClassPerlKind::Digit | ClassPerlKind::Space => 1024,
                };
            }
            ClassSetItem::Ascii(class) if class.negated => self.characters += ALL_CHARACTERS,
            ClassSetItem::Bracketed(class) => {
                self.fold_case(self.characters);
                self.characters += if class.negated { ALL_CHARACTERS } else { 0 };
            }
            _ => {}
        }
        Ok(())
    }

    fn visit_class_set_binary_op_post(
        &mut self,
        _: &ast::ClassSetBinaryOp,
    ) -> Result<(), Infallible> {
        self.fold_case(self.characters);
        self.fold_case(self.characters);
        Ok(())
    }
}

/// A pattern with its repetitions written out.
#[derive(Clone, Copy)]
pub(super) struct Size {
    /// For building it.
    pub(super) steps: usize,
    /// The most states that a search follows at once.
    pub(super) width: usize,
}

impl Size {
    pub(super) fn of(hir: &Hir) -> Self {
        Self { steps: A_PATTERN, width: 2 }.plus(Self::part(hir, false))
    }

    fn plus(self, other: Self) -> Self {
        let steps = self.steps.saturating_add(other.steps);
        Self { steps, width: self.width.saturating_add(other.width) }
    }

    /// A part `is_pinned` if it can start at only one place in the text, as it can after `^`.
    fn part(hir: &Hir, mut is_pinned: bool) -> Self {
        const STATE: Size = Size { steps: A_STATE, width: 1 };
        match hir.kind() {
            HirKind::Literal(literal) => {
                // Of the attempts that overlap, each starts at its first byte.
                let bytes = &literal.0;
                let starts = bytes.iter().filter(|&&byte| byte == bytes[0]).count();
                Self { steps: bytes.len() * A_STATE, width: if is_pinned { 1 } else { starts } }
            }
            HirKind::Class(Class::Unicode(class)) => {
                let wide = class.iter().filter(|range| !range.end().is_ascii()).count();
                let steps =
                    if wide == 0 { class.ranges().len() } else { (wide + 8) * A_WIDE_RANGE };
                STATE.plus(Self { steps, width: class.ranges().len().min(64) / 16 })
            }
            HirKind::Empty | HirKind::Class(Class::Bytes(_)) => STATE,
            HirKind::Look(_) => STATE.plus(STATE),
            HirKind::Capture(capture) => Self::part(&capture.sub, is_pinned),
            HirKind::Repetition(repetition) => {
                let copies = repetition.max.unwrap_or(repetition.min).max(1) as usize;
                let is_pinned = is_pinned && is_rigid(&repetition.sub);
                let one = STATE.plus(Self::part(&repetition.sub, is_pinned));
                let width = one.width.saturating_mul(if is_pinned { 2 } else { copies });
                Self { steps: one.steps.saturating_mul(copies), width }
            }
            HirKind::Alternation(parts) => {
                parts.iter().fold(STATE, |size, part| size.plus(Self::part(part, is_pinned)))
            }
            HirKind::Concat(parts) => {
                parts.iter().fold(Self { steps: 0, width: 0 }, |size, part| {
                    let size = size.plus(Self::part(part, is_pinned));
                    is_pinned = match part.kind() {
                        HirKind::Look(look) => is_pinned || *look == Look::Start,
                        _ => is_pinned && is_rigid(part),
                    };
                    size
                })
            }
        }
    }
}

/// Whether it always takes the same number of characters, and at least one.
fn is_rigid(hir: &Hir) -> bool {
    match hir.kind() {
        HirKind::Literal(_) | HirKind::Class(_) => true,
        HirKind::Repetition(it) => it.max == Some(it.min) && is_rigid(&it.sub),
        HirKind::Capture(capture) => is_rigid(&capture.sub),
        _ => false,
    }
}

/// Empty text counts too, since all states may be reached without reading a byte.
pub(super) fn of_search(width: usize, bytes: usize) -> usize {
    width.saturating_mul(bytes + 1).div_ceil(STATES_A_STEP)
}
