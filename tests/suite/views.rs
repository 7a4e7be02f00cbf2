//! Postfix, prefix and trees, and postfix as input.

use expr_core::syntax::{Grammar, Kind, Node, Postfix};
use expr_core::{ErrorKind, Parser};

fn postfix(text: &str) -> Postfix {
    Grammar::standard().to_postfix(text).unwrap()
}

#[test]
fn postfix_text() {
    for line in include_str!("../cases/postfix.tsv").lines() {
        let (formula, expected) = line.split_once('\t').unwrap();
        assert_eq!(postfix(formula).to_string(), expected);
    }
}

#[test]
fn prefix_text() {
    for (formula, expected) in [
        ("A + B * C", "+ A * B C"),
        ("(A - B) - -C", "- - A B neg C"),
        ("max(a, b, v[i]!)", "max/3 a b ! [] v i"),
        ("let r = 1; c ? r : 2", "let r 1 ?: c r 2"),
    ] {
        assert_eq!(postfix(formula).prefix().to_string(), expected);
    }
}

#[test]
fn a_tree_can_be_walked_and_drawn() {
    fn names(node: Node<'_>) -> Vec<std::ops::Range<usize>> {
        let own = (node.item().kind() == Kind::Name).then(|| node.item().span());
        own.into_iter().chain(node.children().flat_map(names)).collect()
    }
    let tree = postfix("f(ab, 1) * c").tree();
    assert_eq!(names(tree.root()), [2..4, 11..12]);
    assert_eq!(tree.to_string(), "*\n├── f/2\n│   ├── ab\n│   └── 1\n└── c");
}

#[test]
fn postfix_as_input() {
    for (text, infix) in [
        ("3 4 x 2 ^ * +", "3 + 4 * x ^ 2"),
        ("$min 1 2 min/3 neg", "-min(min, 1, 2)"),
        ("c ?1 a :1 b ;1 !", "(c ? a : b)!"),
        ("2 =r\nr ² -1 * # negated", "let r = 2; r² * -1"),
    ] {
        assert_eq!(Parser::new().parse_postfix(text).unwrap().to_string(), infix);
    }
}

#[test]
fn bad_postfix_has_a_place() {
    use ErrorKind::*;
    for (text, kind, span) in [
        ("1 +", MissingOperand, 2..3),
        ("1 2 max/3", MissingOperand, 4..7),
        ("1 2 3 +", MissingOperator, 2..7),
        ("1 c ?1 2 + :1 3 ;1", MissingOperand, 9..10),
        ("c ?1 2 :1 3", IncompleteConditional, 7..9),
        ("c ?1 2 :2 3 ;1", IncompleteConditional, 7..9),
        ("1 2+", UnexpectedToken, 2..4),
        ("( 1 )", UnexpectedToken, 0..1),
        ("1 sinn/1", UnknownFunction, 2..6),
        ("", Empty, 0..0),
    ] {
        let error = Parser::new().parse_postfix(text).unwrap_err();
        assert_eq!((error.kind(), error.span()), (kind, Some(span)), "{text}");
    }
}
