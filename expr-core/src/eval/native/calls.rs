//! What generated code calls: the user's functions, tables, and Cranelift's own library calls.

use crate::builtins::{Op, Values};
use crate::eval::function::UserFunction;
use crate::graph::{Query, Table};
use alloc::boxed::Box;
use core::{any::Any, panic::AssertUnwindSafe};

pub(super) struct CallContext<'a> {
    pub(super) functions: &'a [UserFunction],
    /// A panic cannot unwind through generated code, so it waits here until that has returned.
    pub(super) panic: Option<Box<dyn Any + Send>>,
}

/// What generated code calls for a user function.
///
/// # Safety
///
/// `arguments` points to `count` values.
pub(super) unsafe extern "C" fn call_user(
    context: &mut CallContext<'_>,
    function: usize,
    arguments: *const f64,
    count: usize,
) -> f64 {
    if context.panic.is_some() {
        return f64::NAN;
    }
    // SAFETY: the caller's promise.
    let arguments = unsafe { core::slice::from_raw_parts(arguments, count) };
    let call = AssertUnwindSafe(|| context.functions[function].call(arguments));
    std::panic::catch_unwind(call).unwrap_or_else(|panic| {
        context.panic = Some(panic);
        f64::NAN
    })
}

/// What Cranelift calls where the processor has no rounding instructions. Left to itself it asks
/// the dynamic linker, which a statically linked program lacks.
pub(super) fn library() -> [(&'static str, *const u8); 3] {
    extern "C" fn rounded<const OP: usize>(x: f64) -> f64 {
        f64::FUNCTIONS[OP](x, x, x)
    }
    [
        ("floor", rounded::<{ Op::Floor as usize }> as *const u8),
        ("ceil", rounded::<{ Op::Ceil as usize }> as *const u8),
        ("trunc", rounded::<{ Op::Trunc as usize }> as *const u8),
    ]
}

/// What generated code calls to ask a table, which lives as long as that code.
pub(super) fn answer(query: Query) -> extern "C" fn(&Table, f64) -> f64 {
    extern "C" fn search(table: &Table, x: f64) -> f64 {
        Query::Search.answer(table, x)
    }
    extern "C" fn entry(table: &Table, x: f64) -> f64 {
        Query::Entry.answer(table, x)
    }
    if query == Query::Search { search } else { entry }
}
