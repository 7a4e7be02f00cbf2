//! Compiles a graph with Cranelift, and owns the code.

#![allow(unsafe_code, reason = "calling and freeing generated code")]

mod translate;

use crate::error::limits::MAX_NATIVE_OPERATIONS;
use crate::error::{Error, ErrorKind};
use crate::eval::function::UserFunction;
use crate::graph::{Graph, Id};
use alloc::{boxed::Box, format, sync::Arc, vec::Vec};
use core::{any::Any, fmt::Display, panic::AssertUnwindSafe};
use cranelift_codegen::isa::OwnedTargetIsa;
use cranelift_codegen::settings::{self, Configurable};
use cranelift_jit::{JITBuilder, JITModule};
use cranelift_module::{Module, default_libcall_names};
use std::sync::{LazyLock, Mutex};

/// Takes the inputs, and a context that is read only if the formula calls user functions.
type Entry = unsafe extern "C" fn(*const f64, *mut CallContext<'_>) -> f64;

#[derive(Clone)]
pub(crate) struct NativeCode {
    entry: Entry,
    /// The number of values, unless the formula calls user functions. So one test opens the way.
    direct_inputs: usize,
    shared: Arc<Shared>,
}

struct Shared {
    inputs: usize,
    functions: Vec<UserFunction>,
    _memory: CodeMemory,
}

/// Frees the code when dropped, which a module does not. The mutex is only there to be `Sync`.
struct CodeMemory(Mutex<Option<JITModule>>);

impl Drop for CodeMemory {
    fn drop(&mut self) {
        if let Ok(Some(module)) = self.0.get_mut().map(Option::take) {
            // SAFETY: only `NativeCode::entry` points into the code, and the last one is gone.
            unsafe { module.free_memory() }
        }
    }
}

struct CallContext<'a> {
    functions: &'a [UserFunction],
    /// A panic cannot unwind through generated code, so it waits here until that has returned.
    panic: Option<Box<dyn Any + Send>>,
}

/// What generated code calls for a user function.
///
/// # Safety
///
/// `arguments` points to `count` values.
unsafe extern "C" fn call_user(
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

static HOST: LazyLock<Result<OwnedTargetIsa, Error>> = LazyLock::new(|| {
    let mut flags = settings::builder();
    let choices = [
        // The graph is already folded and shared.
        ("opt_level", "none"),
        ("enable_verifier", if cfg!(debug_assertions) { "true" } else { "false" }),
        ("enable_probestack", "true"),
        ("probestack_strategy", "inline"),
        ("unwind_info", "false"),
    ];
    choices
        .into_iter()
        .try_for_each(|(name, value)| flags.set(name, value))
        .map_err(unsupported)?;
    let host = cranelift_native::builder().map_err(unsupported)?;
    host.finish(settings::Flags::new(flags)).map_err(unsupported)
});

fn unsupported(reason: impl Display) -> Error {
    Error::new(
        ErrorKind::Unsupported,
        format!("cannot make native code on this machine ({reason})"),
    )
    .with_hint("`Expr::eval` gives the same results")
}

impl NativeCode {
    pub(crate) fn new(
        graph: &Graph,
        root: Id,
        inputs: usize,
        functions: &[UserFunction],
    ) -> Result<Self, Error> {
        let (graph, roots) = graph.lowered(&[root], false);
        let operations = graph.operations();
        if operations > MAX_NATIVE_OPERATIONS {
            let cause = format!(
                "the formula has {operations} operations, past the limit of \
                 {MAX_NATIVE_OPERATIONS} for native code"
            );
            return Err(Error::new(ErrorKind::LimitExceeded, cause).with_hint("use `Expr::eval`"));
        }
        let mut module =
            JITModule::new(JITBuilder::with_isa(HOST.clone()?, default_libcall_names()));
        let code = define(&mut module, &graph, roots[0]);
        let memory = CodeMemory(Mutex::new(Some(module)));
        // SAFETY: `translate` gave the function this signature, in the host's C convention.
        let entry = unsafe { core::mem::transmute::<*const u8, Entry>(code?) };
        let direct_inputs = if graph.has_calls() { usize::MAX } else { inputs };
        let shared = Arc::new(Shared { inputs, functions: functions.to_vec(), _memory: memory });
        Ok(Self { entry, direct_inputs, shared })
    }

    /// `None` if the number of values is wrong.
    #[inline]
    pub(crate) fn eval(&self, values: &[f64]) -> Option<f64> {
        if values.len() != self.direct_inputs {
            core::hint::cold_path();
            return self.eval_with_calls(values);
        }
        // SAFETY: the code reads that many values, and without calls no context.
        Some(unsafe { (self.entry)(values.as_ptr(), core::ptr::null_mut()) })
    }

    fn eval_with_calls(&self, values: &[f64]) -> Option<f64> {
        if values.len() != self.shared.inputs {
            return None;
        }
        let mut context = CallContext { functions: &self.shared.functions, panic: None };
        // SAFETY: the code reads that many values, and passes the context to `call_user`.
        let value = unsafe { (self.entry)(values.as_ptr(), &mut context) };
        context.panic.map_or(Some(value), |panic| std::panic::resume_unwind(panic))
    }
}

fn define(module: &mut JITModule, graph: &Graph, root: Id) -> Result<*const u8, Error> {
    let mut context = module.make_context();
    translate::translate(graph, root, &mut context.func, module.target_config());
    let function =
        module.declare_anonymous_function(&context.func.signature).map_err(unsupported)?;
    module.define_function(function, &mut context).map_err(unsupported)?;
    module.finalize_definitions().map_err(unsupported)?;
    Ok(module.get_finalized_function(function))
}
