//! Compiles a graph with Cranelift, and owns the code.

#![allow(unsafe_code, reason = "calling and freeing generated code")]

mod calls;
mod pieces;
mod translate;

use crate::error::limits::MAX_NATIVE_OPERATIONS;
use crate::error::{Error, ErrorKind};
use crate::eval::function::UserFunction;
use crate::eval::scratch::Scratch;
use crate::graph::{Graph, Id, Node, Table};
use alloc::{format, sync::Arc, vec::Vec};
use calls::CallContext;
use core::fmt::Display;
use cranelift_codegen::isa::OwnedTargetIsa;
use cranelift_codegen::settings::{self, Configurable};
use cranelift_frontend::FunctionBuilderContext;
use cranelift_jit::{JITBuilder, JITModule};
use cranelift_module::{Module, default_libcall_names};
use pieces::Pieces;
use std::sync::{LazyLock, Mutex};

/// A whole formula that calls no user function. It takes the inputs.
type Whole = unsafe extern "C" fn(*const f64) -> f64;
/// A piece of any other. It takes the inputs, the context, the scratch memory and the outputs.
type Piece = unsafe extern "C" fn(*const f64, *mut CallContext<'_>, *mut f64, *mut f64);

#[derive(Clone)]
pub(crate) struct NativeCode {
    whole: Whole,
    /// The number of values, if there is a `whole`. So one test opens the way.
    whole_inputs: usize,
    shared: Arc<Shared>,
}

struct Shared {
    inputs: usize,
    outputs: usize,
    pieces: Vec<Piece>,
    /// What the scratch memory starts as: constants, and room for what one piece leaves another.
    initial: Vec<f64>,
    scratch: Scratch<f64>,
    functions: Vec<UserFunction>,
    _memory: CodeMemory,
}

/// Frees the code when dropped, which a module does not. The mutex is only there to be `Sync`.
struct CodeMemory {
    module: Mutex<Option<JITModule>>,
    /// The code holds the addresses of these.
    _tables: Vec<Table>,
}

impl Drop for CodeMemory {
    fn drop(&mut self) {
        if let Ok(Some(module)) = self.module.get_mut().map(Option::take) {
            // SAFETY: whatever points into the code holds this, so nothing does any more.
            unsafe { module.free_memory() }
        }
    }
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
        format_args!("cannot make native code on this machine ({reason})"),
    )
    .with_hint("`Expr::eval` gives the same results")
}

extern "C" fn no_whole(_: *const f64) -> f64 {
    f64::NAN
}

impl NativeCode {
    pub(crate) fn new(
        graph: &Graph,
        roots: &[Id],
        inputs: usize,
        functions: &[UserFunction],
    ) -> Result<Self, Error> {
        let (graph, roots) = graph.lowered(roots);
        let operations = graph.operations() + roots.len().saturating_sub(1);
        if operations > MAX_NATIVE_OPERATIONS {
            let cause = format!(
                "the formula has {operations} operations, past the limit of \
                 {MAX_NATIVE_OPERATIONS} for native code"
            );
            return Err(
                Error::new(ErrorKind::LimitExceeded, cause).with_hint("use `eval` as it is")
            );
        }
        let plan = Pieces::new(&graph, &roots);
        let (code, memory) = compile(graph, &plan, None)?;
        // SAFETY: `translate` gave each function this signature, in the host's C convention.
        let (whole, pieces) = unsafe {
            match &code[..] {
                &[whole] if plan.is_whole => {
                    (Some(core::mem::transmute::<*const u8, Whole>(whole)), Vec::new())
                }
                all => (
                    None,
                    all.iter()
                        .map(|&piece| core::mem::transmute::<*const u8, Piece>(piece))
                        .collect(),
                ),
            }
        };
        let (outputs, functions, scratch) = (roots.len(), functions.to_vec(), Scratch::default());
        let shared = Arc::new(Shared {
            inputs,
            outputs,
            pieces,
            initial: plan.scratch,
            scratch,
            functions,
            _memory: memory,
        });
        Ok(Self {
            whole: whole.unwrap_or(no_whole),
            whole_inputs: whole.map_or(usize::MAX, |_| inputs),
            shared,
        })
    }

    /// The one output. `None` if the number of values is wrong.
    #[inline]
    #[clippy::msrv = "1.95"]
    pub(crate) fn eval(&self, values: &[f64]) -> Option<f64> {
        if values.len() != self.whole_inputs {
            core::hint::cold_path();
            let mut output = [0.0];
            return self.eval_all(values, &mut output).map(|()| output[0]);
        }
        // SAFETY: the code reads that many values.
        Some(unsafe { (self.whole)(values.as_ptr()) })
    }

    /// `None` if the number of values or of outputs is wrong.
    pub(crate) fn eval_all(&self, values: &[f64], outputs: &mut [f64]) -> Option<()> {
        let shared = &*self.shared;
        if (values.len(), outputs.len()) != (shared.inputs, shared.outputs) {
            return None;
        } else if values.len() == self.whole_inputs {
            return self.eval(values).map(|value| outputs[0] = value);
        }
        let mut context = CallContext { functions: &shared.functions, panic: None };
        let mut run = |scratch: &mut [f64]| {
            for piece in &shared.pieces {
                // SAFETY: the code stays within slices of these lengths, and passes the context on.
                unsafe {
                    piece(values.as_ptr(), &mut context, scratch.as_mut_ptr(), outputs.as_mut_ptr())
                }
            }
        };
        if shared.initial.is_empty() {
            run(&mut [])
        } else {
            shared.scratch.with(|| shared.initial.clone(), run)
        }
        context.panic.map_or(Some(()), |panic| std::panic::resume_unwind(panic))
    }
}

/// A formula whose values arrive in registers.
pub(crate) struct InRegisters {
    code: unsafe extern "C" fn(),
    count: usize,
    _memory: CodeMemory,
}

macro_rules! closures {
    ($($name:ident $count:literal: $($value:ident $float:ty),+;)*) => {$(
        /// The function, which must have been compiled for so many values.
        pub(crate) fn $name(self) -> impl Fn($($float),+) -> f64 + Send + Sync {
            assert_eq!(self.count, $count);
            // SAFETY: `translate` gave it this signature, in the host's C convention.
            let code = unsafe { core::mem::transmute::<unsafe extern "C" fn(), extern "C" fn($($float),+) -> f64>(self.code) };
            move |$($value),+| {
                // The closure owns the code's memory.
                let _ = &self;
                code($($value),+)
            }
        }
    )*};
}

impl InRegisters {
    /// Each argument has its slot, if any. `None` unless the formula is one function that needs no
    /// memory: it calls nothing of the user's, and has no computed subscript.
    pub(crate) fn new(
        graph: &Graph,
        root: Id,
        slots: &[Option<usize>],
    ) -> Result<Option<Self>, Error> {
        let (graph, roots) = graph.lowered(&[root]);
        let plan = Pieces::new(&graph, &roots);
        let needs_memory = |(_, node)| match node {
            Node::Input(slot) => !slots.contains(&Some(slot as usize)),
            _ => matches!(node, Node::Element { .. }),
        };
        if !plan.is_whole || graph.nodes().any(needs_memory) {
            return Ok(None);
        }
        let (code, memory) = compile(graph, &plan, Some(slots))?;
        // SAFETY: it is a function's address, and is called only with its own signature.
        let code = unsafe { core::mem::transmute::<*const u8, unsafe extern "C" fn()>(code[0]) };
        Ok(Some(Self { code, count: slots.len(), _memory: memory }))
    }

    closures! {
        of_one 1: a f64;
        of_two 2: a f64, b f64;
        of_three 3: a f64, b f64, c f64;
        of_four 4: a f64, b f64, c f64, d f64;
        of_five 5: a f64, b f64, c f64, d f64, e f64;
        of_six 6: a f64, b f64, c f64, d f64, e f64, f f64;
    }
}

/// The address of each piece, and what keeps them valid.
fn compile(
    graph: Graph,
    plan: &Pieces,
    registers: Option<&[Option<usize>]>,
) -> Result<(Vec<*const u8>, CodeMemory), Error> {
    let mut builder = JITBuilder::with_isa(HOST.clone()?, default_libcall_names());
    builder.symbols(calls::library());
    let mut module = JITModule::new(builder);
    let code = define(&mut module, &graph, plan, registers);
    let memory = CodeMemory { module: Mutex::new(Some(module)), _tables: graph.tables };
    Ok((code?, memory))
}

fn define(
    module: &mut JITModule,
    graph: &Graph,
    plan: &Pieces,
    registers: Option<&[Option<usize>]>,
) -> Result<Vec<*const u8>, Error> {
    let (mut context, mut scratch) = (module.make_context(), FunctionBuilderContext::new());
    let mut functions = Vec::new();
    for piece in 0..plan.pieces.len() {
        translate::translate(
            graph,
            plan,
            piece,
            registers,
            &mut context.func,
            &mut scratch,
            module.target_config(),
        );
        let function =
            module.declare_anonymous_function(&context.func.signature).map_err(unsupported)?;
        module.define_function(function, &mut context).map_err(unsupported)?;
        module.clear_context(&mut context);
        functions.push(function);
    }
    module.finalize_definitions().map_err(unsupported)?;
    Ok(functions.into_iter().map(|function| module.get_finalized_function(function)).collect())
}
