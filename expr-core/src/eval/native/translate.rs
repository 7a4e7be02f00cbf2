//! Writes a piece of a lowered graph as a Cranelift function.

use super::pieces::Pieces;
use crate::builtins::{Op, Values};
use crate::graph::{Graph, Id, Node};
use alloc::{collections::BTreeMap, vec, vec::Vec};
use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::types::{F64, I32};
use cranelift_codegen::ir::{
    AbiParam, Function, InstBuilder, MemFlagsData, SigRef, Signature, StackSlot, StackSlotData,
    StackSlotKind, Type, Value,
};
use cranelift_codegen::isa::TargetFrontendConfig;
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};

const VALUE_BYTES: usize = size_of::<f64>();

/// With `registers` the function takes numbers, each the value of some slot, in place of a pointer.
pub(super) fn translate(
    graph: &Graph,
    plan: &Pieces,
    piece: usize,
    registers: Option<&[Option<usize>]>,
    function: &mut Function,
    scratch: &mut FunctionBuilderContext,
    target: TargetFrontendConfig,
) {
    let pointer = target.pointer_type();
    let signature = |parameters: &[Type]| Signature {
        params: parameters.iter().copied().map(AbiParam::new).collect(),
        returns: vec![AbiParam::new(F64)],
        call_conv: target.default_call_conv,
    };
    function.signature = match (registers, plan.is_whole) {
        (Some(slots), _) => signature(&vec![F64; slots.len()]),
        (None, true) => signature(&[pointer]),
        (None, false) => Signature { returns: Vec::new(), ..signature(&[pointer; 4]) },
    };
    let mut builder = FunctionBuilder::new(function, scratch);
    let entry = builder.create_block();
    builder.append_block_params_for_function_params(entry);
    builder.switch_to_block(entry);

    let statements = &plan.pieces[piece];
    let [inputs, context, scratch, outputs] =
        [0, 1, 2, 3].map(|at| builder.block_params(entry)[if plan.is_whole { 0 } else { at }]);
    let mut translator = Translator {
        graph,
        pointer,
        inputs,
        registers: (registers.into_iter().flatten().zip(builder.block_params(entry)))
            .filter_map(|(&slot, &value)| Some((slot? as u32, value)))
            .collect(),
        table_signature: builder.import_signature(signature(&[pointer, F64])),
        context,
        scratch,
        cells: &plan.cells,
        builtin_signature: builder.import_signature(signature(&[F64; 3])),
        user_signature: builder.import_signature(signature(&[pointer; 4])),
        arguments: graph.has_calls().then(|| {
            let most = statements.iter().map(|&id| graph.operands(id).len()).max().unwrap_or(0);
            let bytes = (most * VALUE_BYTES) as u32;
            builder.create_sized_stack_slot(StackSlotData::new(
                StackSlotKind::ExplicitSlot,
                bytes,
                3,
            ))
        }),
        statements: BTreeMap::new(),
        builder,
    };
    let mut results = Vec::new();
    for &id in statements {
        let value = translator.compute(id);
        translator.statements.insert(id, value);
        if let Some(cell) = plan.cells[id.index()].filter(|_| graph.constant(id).is_none()) {
            translator.store(value, scratch, cell);
        }
        for &output in plan.outputs.get(&id).into_iter().flatten() {
            if plan.is_whole {
                results.push(value)
            } else {
                translator.store(value, outputs, output)
            }
        }
    }
    translator.builder.ins().return_(&results);
    translator.builder.seal_all_blocks();
    translator.builder.finalize(target);
}

struct Translator<'a> {
    graph: &'a Graph,
    builder: FunctionBuilder<'a>,
    pointer: Type,
    inputs: Value,
    /// The inputs that are arguments, by slot.
    registers: BTreeMap<u32, Value>,
    table_signature: SigRef,
    context: Value,
    scratch: Value,
    cells: &'a [Option<u32>],
    builtin_signature: SigRef,
    user_signature: SigRef,
    /// Room for the arguments of any one call. Calls are statements, so they never nest.
    arguments: Option<StackSlot>,
    statements: BTreeMap<Id, Value>,
}

fn comparison(op: Op) -> Option<FloatCC> {
    Some(match op {
        Op::Less => FloatCC::LessThan,
        Op::LessOrEqual => FloatCC::LessThanOrEqual,
        Op::Greater => FloatCC::GreaterThan,
        Op::GreaterOrEqual => FloatCC::GreaterThanOrEqual,
        Op::Equal => FloatCC::Equal,
        Op::NotEqual => FloatCC::NotEqual,
        _ => return None,
    })
}

impl Translator<'_> {
    fn value(&mut self, id: Id) -> Value {
        match (self.statements.get(&id), self.cells[id.index()]) {
            (Some(&value), _) => value,
            (_, Some(cell)) => self.load(self.scratch, cell),
            _ => self.compute(id),
        }
    }

    /// Recurses no deeper than the schedule's trees.
    fn compute(&mut self, id: Id) -> Value {
        match self.graph.node(id) {
            Node::Constant(bits) => self.constant(f64::from_bits(bits)),
            Node::Input(slot) => {
                self.registers.get(&slot).copied().unwrap_or_else(|| self.load(self.inputs, slot))
            }
            Node::Table { table, query, operand } => {
                let table = core::ptr::from_ref(&self.graph.tables[table as usize]);
                let arguments =
                    [self.builder.ins().iconst(self.pointer, table as i64), self.value(operand)];
                self.call_address(
                    self.table_signature,
                    super::calls::answer(query) as usize,
                    &arguments,
                )
            }
            Node::Slice { .. } => unreachable!("only macros have slices"),
            Node::Op(Op::If, [condition, yes, no]) => {
                let holds = self.truth(condition);
                self.branch(holds, |this| this.value(yes), |this| this.value(no))
            }
            Node::Op(op, _)
                if comparison(op).is_some() || matches!(op, Op::And | Op::Or | Op::Not) =>
            {
                let holds = self.compute_truth(id, true);
                let holds = self.builder.ins().uextend(I32, holds);
                self.builder.ins().fcvt_from_sint(F64, holds)
            }
            Node::Op(op, _) => {
                let operands = self.values(self.graph.operands(id));
                self.operation(op, &operands)
            }
            Node::Element { first, length, index } => self.element(first, length, index),
            Node::Call(call) => {
                let (function, guard, arguments) = self.graph.call(call);
                let is_reached = self.truth(guard);
                self.branch(
                    is_reached,
                    |this| this.call(function, arguments),
                    |this| this.constant(0.0),
                )
            }
        }
    }

    fn values(&mut self, ids: &[Id]) -> Vec<Value> {
        ids.iter().map(|&id| self.value(id)).collect()
    }

    /// Whether a node is true, as an integer.
    fn truth(&mut self, id: Id) -> Value {
        self.compute_truth(
            id,
            !self.statements.contains_key(&id) && self.cells[id.index()].is_none(),
        )
    }

    fn compute_truth(&mut self, id: Id, is_inline: bool) -> Value {
        match self.graph.node(id) {
            Node::Op(op, [x, y, _]) if is_inline && let Some(code) = comparison(op) => {
                let (x, y) = (self.value(x), self.value(y));
                self.builder.ins().fcmp(code, x, y)
            }
            Node::Op(op @ (Op::And | Op::Or), [x, y, _]) if is_inline => {
                let (x, y) = (self.truth(x), self.truth(y));
                if op == Op::And {
                    self.builder.ins().band(x, y)
                } else {
                    self.builder.ins().bor(x, y)
                }
            }
            Node::Op(Op::Not, [x, ..]) if is_inline => {
                let x = self.truth(x);
                self.builder.ins().bxor_imm_u(x, 1)
            }
            _ => {
                let (value, zero) = (self.value(id), self.constant(0.0));
                let magnitude = self.builder.ins().fabs(value);
                self.builder.ins().fcmp(FloatCC::GreaterThan, magnitude, zero)
            }
        }
    }

    /// An instruction where one has exactly the table's value, and else a call to the table's.
    fn operation(&mut self, op: Op, operands: &[Value]) -> Value {
        let [x, y, z] = core::array::from_fn(|i| operands[i.min(operands.len() - 1)]);
        match op {
            Op::Add => self.builder.ins().fadd(x, y),
            Op::Sub => self.builder.ins().fsub(x, y),
            Op::Mul => self.builder.ins().fmul(x, y),
            Op::Div => self.builder.ins().fdiv(x, y),
            Op::Neg => self.builder.ins().fneg(x),
            Op::Abs => self.builder.ins().fabs(x),
            Op::Sqrt => self.builder.ins().sqrt(x),
            Op::Floor => self.builder.ins().floor(x),
            Op::Ceil => self.builder.ins().ceil(x),
            Op::Trunc => self.builder.ins().trunc(x),
            _ => self.call_address(
                self.builtin_signature,
                f64::FUNCTIONS[op as usize] as usize,
                &[x, y, z],
            ),
        }
    }

    fn element(&mut self, first: u32, length: u32, index: Id) -> Value {
        let index = self.value(index);
        let offset = self.builder.ins().fcvt_to_uint_sat(self.pointer, index);
        let whole = self.builder.ins().fcvt_from_uint(F64, offset);
        let is_whole = self.builder.ins().fcmp(FloatCC::Equal, whole, index);
        let length = self.builder.ins().iconst(self.pointer, i64::from(length));
        let is_inside = self.builder.ins().icmp(IntCC::UnsignedLessThan, offset, length);
        let is_valid = self.builder.ins().band(is_whole, is_inside);
        let load = |this: &mut Self| {
            let stride = this.builder.ins().iconst(this.pointer, VALUE_BYTES as i64);
            let bytes = this.builder.ins().imul(offset, stride);
            let address = this.builder.ins().iadd(this.inputs, bytes);
            this.load(address, first)
        };
        self.branch(is_valid, load, |this| this.constant(f64::NAN))
    }

    fn call(&mut self, function: usize, arguments: &[Id]) -> Value {
        let slot = self.arguments.expect("a graph with calls has room for arguments");
        let address = self.builder.ins().stack_addr(self.pointer, slot, 0);
        for (position, &argument) in arguments.iter().enumerate() {
            let value = self.value(argument);
            self.store(value, address, position as u32);
        }
        let [function, count] =
            [function, arguments.len()].map(|n| self.builder.ins().iconst(self.pointer, n as i64));
        let callee = super::calls::call_user as *const () as usize;
        self.call_address(self.user_signature, callee, &[self.context, function, address, count])
    }

    fn call_address(&mut self, signature: SigRef, address: usize, arguments: &[Value]) -> Value {
        let callee = self.builder.ins().iconst(self.pointer, address as i64);
        let call = self.builder.ins().call_indirect(signature, callee, arguments);
        self.builder.inst_results(call)[0]
    }

    fn branch(
        &mut self,
        condition: Value,
        yes: impl FnOnce(&mut Self) -> Value,
        no: impl FnOnce(&mut Self) -> Value,
    ) -> Value {
        let [yes_block, no_block, join] = [(); 3].map(|()| self.builder.create_block());
        let result = self.builder.append_block_param(join, F64);
        self.builder.ins().brif(condition, yes_block, &[], no_block, &[]);
        self.builder.switch_to_block(yes_block);
        let value = yes(self);
        self.builder.ins().jump(join, &[value.into()]);
        self.builder.switch_to_block(no_block);
        let value = no(self);
        self.builder.ins().jump(join, &[value.into()]);
        self.builder.switch_to_block(join);
        result
    }

    fn constant(&mut self, value: f64) -> Value {
        self.builder.ins().f64const(value)
    }

    fn load(&mut self, base: Value, slot: u32) -> Value {
        self.builder.ins().load(F64, MemFlagsData::trusted(), base, offset(slot))
    }

    fn store(&mut self, value: Value, base: Value, slot: u32) {
        self.builder.ins().store(MemFlagsData::trusted(), value, base, offset(slot));
    }
}

fn offset(slot: u32) -> i32 {
    i32::try_from(slot as usize * VALUE_BYTES).expect("the limits bound the inputs and the graph")
}
