//! Writes a rule's steps as data, for the check, and as calls of the operations on values.
//!
//! The value at height `n` of the stack is the local `__n`. Each step shadows it.

use expr_core::__private::rules::{
    Fallback, Gap, Lazy, Literal, Loop, Operation, Reduction, Site, Step, literal_list,
};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use std::fmt::Debug;

/// A variant without fields.
fn variant(value: impl Debug) -> Ident {
    format_ident!("{}", format!("{value:?}"))
}

fn option(value: Option<TokenStream>) -> TokenStream {
    value.map_or_else(
        || quote!(::core::option::Option::None),
        |it| quote!(::core::option::Option::Some(#it)),
    )
}

fn float(value: f64) -> TokenStream {
    let bits = value.to_bits();
    quote!(::core::primitive::f64::from_bits(#bits))
}

/// `Literal` and `Value` name these variants alike, but for null.
fn literal(literal: Literal<&str>) -> TokenStream {
    match literal {
        Literal::Null => quote!(Null),
        Literal::Bool(value) => quote!(Bool(#value)),
        Literal::Integer(value) => quote!(Integer(#value)),
        Literal::Float(value) => {
            let value = float(value);
            quote!(Float(#value))
        }
        Literal::Text(text) => quote!(Text(#text)),
    }
}

fn value(it: Literal<&str>) -> TokenStream {
    let value = if it == Literal::Null { quote!(NULL) } else { literal(it) };
    quote!(__rules::Value::#value)
}

fn reduction(reduction: Reduction) -> TokenStream {
    if let Reduction::Fold(op) = reduction {
        let op = variant(op);
        return quote!(__rules::Reduction::Fold(__rules::Op::#op));
    }
    let name = variant(reduction);
    quote!(__rules::Reduction::#name)
}

fn operation(operation: Operation) -> TokenStream {
    let with = |name: &str, of: &str, field: Ident| {
        let (name, of) = (format_ident!("{name}"), format_ident!("{of}"));
        quote!(#name(__rules::#of::#field))
    };
    let written = match operation {
        Operation::Number(op) => with("Number", "Op", variant(op)),
        Operation::Compare(op) => with("Compare", "Op", variant(op)),
        Operation::Test(op) => with("Test", "Op", variant(op)),
        Operation::Table(curve) => with("Table", "Curve", variant(curve)),
        Operation::Between(is_inclusive) => quote!(Between(#is_inclusive)),
        Operation::Reduce(how) => {
            let how = reduction(how);
            quote!(Reduce(#how))
        }
        _ => {
            let name = variant(operation);
            quote!(#name)
        }
    };
    quote!(__rules::Operation::#written)
}

fn lazy(operator: Lazy) -> TokenStream {
    let operator = variant(operator);
    quote!(__rules::Lazy::#operator)
}

pub(super) fn gap(&Gap { step, absent, path, is_read, default, condition }: &Gap) -> TokenStream {
    let (default, condition) = (variant(default), option(condition.map(|it| quote!(#it))));
    quote!(__rules::Gap {
        step: #step, absent: [#(#absent),*], path: [#(#path),*], is_read: #is_read,
        default: __rules::Filler::#default, condition: #condition,
    })
}

fn plan(Loop { reduction: how, range, cost }: Loop) -> TokenStream {
    let (how, range) = (reduction(how), option(range.map(|it| quote!(#it))));
    quote!(__rules::Loop { reduction: #how, range: #range, cost: #cost })
}

pub(super) fn step(step: &Step<'_>) -> TokenStream {
    let with = |name: TokenStream, fields: &[TokenStream]| quote!(#name(#(#fields),*));
    let written = match *step {
        Step::Literal(it) => {
            let it = literal(it);
            quote!(Literal(__rules::Literal::#it))
        }
        Step::Name(name, Fallback::Constant(value)) => {
            let value = float(value);
            quote!(Name(#name, __rules::Fallback::Constant(#value)))
        }
        Step::Name(name, fallback) => {
            let fallback = variant(fallback);
            quote!(Name(#name, __rules::Fallback::#fallback))
        }
        Step::Member(name) => quote!(Member(#name)),
        Step::Equation(name) => quote!(Equation(#name)),
        Step::Load(slot) => quote!(Load(#slot)),
        Step::Discard(count) => quote!(Discard(#count)),
        Step::Apply(it, count) => with(quote!(Apply), &[operation(it), quote!(#count)]),
        Step::Matches(pattern) => quote!(Matches(#pattern)),
        Step::List(count) => quote!(List(#count)),
        Step::Call(name, function, count) => quote!(Call(#name, #function, #count)),
        Step::Unless(operator) => with(quote!(Unless), &[lazy(operator)]),
        Step::Join(operator) => with(quote!(Join), &[lazy(operator)]),
        Step::Each(it) => with(quote!(Each), &[plan(it)]),
        Step::Next(how) => with(quote!(Next), &[reduction(how)]),
        Step::Power | Step::If | Step::Else | Step::End | Step::Filter => {
            let name = variant(step);
            quote!(#name)
        }
    };
    quote!(__rules::Step::#written)
}

fn local(slot: usize) -> Ident {
    format_ident!("__{slot}")
}

/// The value of a call that may fail, with the place that its error gets.
fn attempt(call: &TokenStream, Site { span, .. }: &Site) -> TokenStream {
    let (start, end) = (span.start, span.end);
    quote!(__rules::at(#call, __TEXT, #start, #end)?)
}

/// A branch or loop that is open: the statements before it, and the code before its block.
struct Open {
    before: Vec<TokenStream>,
    head: TokenStream,
    first_branch: TokenStream,
}

pub(super) fn body(steps: &[Step<'_>], sites: &[Site], functions: &[&TokenStream]) -> TokenStream {
    let (mut block, mut open, mut height) = (Vec::new(), Vec::<Open>::new(), 0);
    let ok = quote!(::core::result::Result::Ok);
    for (at, (&step, site)) in steps.iter().zip(sites).enumerate() {
        let (taken, leaves_value) = step.effect();
        let operands: Vec<Ident> = (height - taken..height).map(local).collect();
        let (first, note) = (local(height - taken), quote!(const { __CHECKED.notes[#at] }));
        height = height - taken + usize::from(leaves_value);
        let attempt = |call: TokenStream| attempt(&call, site);
        let mut start = |head| {
            open.push(Open { before: std::mem::take(&mut block), head, first_branch: quote!() });
        };
        let value = match step {
            Step::Literal(it) => value(it),
            Step::Equation(_) => continue,
            Step::Name(name, fallback) => {
                let constant =
                    if let Fallback::Constant(value) = fallback { value } else { f64::NAN };
                let constant = float(constant);
                attempt(quote!(__rules::name(__input, #name, #constant, #note, __context)))
            }
            Step::Member(name) => {
                attempt(quote!(__rules::member(&#first, #name, #note, __context)))
            }
            Step::Load(slot) => {
                let from = local(slot);
                quote!(#from)
            }
            Step::Discard(count) => {
                let top = &operands[count];
                quote!(#top)
            }
            Step::Apply(it, _) => {
                let it = operation(it);
                attempt(quote!(#it.apply(#note, &[#(#operands),*], __context)))
            }
            Step::Power => attempt(quote!(__rules::power(#note, #(#operands),*))),
            Step::Matches(pattern) => attempt(quote!({
                static __PATTERN: __rules::LazyPattern = __rules::LazyPattern::new(#pattern);
                __PATTERN.search(&#first, __context)
            })),
            Step::List(count) => match literal_list(steps, at) {
                Some(elements) => {
                    block.truncate(block.len() - count);
                    let values = elements.iter().filter_map(|step| {
                        if let Step::Literal(it) = *step { Some(value(it)) } else { None }
                    });
                    quote!(__rules::Value::Values(const { &[#(#values),*] }))
                }
                None => attempt(quote!(__context.list(&[#(#operands),*]))),
            },
            Step::Call(name, function, _) => {
                let function = functions[function];
                attempt(
                    quote!(__rules::Callable::call(&(#function), #name, &[#(#operands),*], __context)),
                )
            }
            Step::If => {
                let condition = attempt(quote!(__rules::truth(&#first)));
                start(quote!(match #condition));
                continue;
            }
            Step::Unless(operator) => {
                let operator = lazy(operator);
                let settles = attempt(quote!(__rules::settles(#operator, &#first)));
                start(quote!(if #settles { #first } else));
                continue;
            }
            Step::Each(it) => {
                let it = plan(it);
                start(quote!(#it, &[#(#operands),*], __context, |#first, __context|));
                continue;
            }
            Step::Else => {
                let branch = std::mem::take(&mut block);
                open.last_mut().expect(NESTED).first_branch = quote!({ #(#branch)* #first });
                continue;
            }
            Step::Filter => {
                let condition = attempt(quote!(__rules::truth(&#first)));
                block.push(quote!(match #condition {
                    #ok(true) => {}
                    __left_out => return #ok(__left_out.map(|_| ::core::option::Option::None)),
                }));
                continue;
            }
            Step::End | Step::Join(_) | Step::Next(_) => {
                let Open { before, head, first_branch } = open.pop().expect(NESTED);
                let (inner, top) = (std::mem::replace(&mut block, before), &operands[taken - 1]);
                match step {
                    Step::End => quote!(#head {
                        #ok(true) => #first_branch,
                        #ok(false) => { #(#inner)* #top }
                        ::core::result::Result::Err(__absence) => __rules::Value::unknown(__absence),
                    }),
                    Step::Join(operator) => {
                        let operator = lazy(operator);
                        let joined = attempt(quote!(__rules::join(#operator, &#first, &#top)));
                        quote!(#head { #(#inner)* #joined })
                    }
                    _ => {
                        let turn = option(Some(quote!(#top)));
                        attempt(quote!(__rules::each(#head { #(#inner)* #ok(#ok(#turn)) })))
                    }
                }
            }
        };
        let number = at as u32;
        let placed = step.may_find_absence().then(|| quote!(.placed(#number)));
        block.push(quote!(let #first = #value #placed;));
    }
    let (top, span) = (local(height - 1), &sites[steps.len()].span);
    let (start, end) = (span.start, span.end);
    quote!(#(#block)* __rules::finish(#top, __context, (__TEXT, __GAPS), [#start, #end]))
}

const NESTED: &str = "the core closes only what it has opened";
