//! Writes a lowered graph as a Cranelift function.

use crate::builtins::Op;
use crate::graph::schedule::{Place, TREE_DEPTH, places};
use crate::graph::{Graph, Id, Node};
use alloc::{vec, vec::Vec};
use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::types::{F64, I32};
use cranelift_codegen::ir::{
    AbiParam, Function, InstBuilder, MemFlagsData, SigRef, Signature, StackSlot, StackSlotData,
    StackSlotKind, Type, Value,
};
use cranelift_codegen::isa::TargetFrontendConfig;
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};

const VALUE_BYTES: usize = size_of::<f64>();

pub(super) fn translate(
    graph: &Graph,
    root: Id,
    function: &mut Function,
    target: TargetFrontendConfig,
) {
    let pointer = target.pointer_type();
    let signature = |parameters: &[Type]| Signature {
        params: parameters.iter().copied().map(AbiParam::new).collect(),
        returns: vec![AbiParam::new(F64)],
        call_conv: target.default_call_conv,
    };
    function.signature = signature(&[pointer; 2]);
    let mut scratch = FunctionBuilderContext::new();
    let mut builder = FunctionBuilder::new(function, &mut scratch);
    let entry = builder.create_block();
    builder.append_block_params_for_function_params(entry);
    builder.switch_to_block(entry);

    let mut translator = Translator {
        graph,
        pointer,
        inputs: builder.block_params(entry)[0],
        context: builder.block_params(entry)[1],
        builtin_signature: builder.import_signature(signature(&[F64; 3])),
        user_signature: builder.import_signature(signature(&[pointer; 4])),
        arguments: graph.has_calls().then(|| {
            let most = graph.ids().map(|id| graph.operands(id).len()).max().unwrap_or(0);
            let bytes = (most * VALUE_BYTES) as u32;
            builder.create_sized_stack_slot(StackSlotData::new(
                StackSlotKind::ExplicitSlot,
                bytes,
                3,
            ))
        }),
        statements: vec![None; graph.len()],
        builder,
    };
    let places = places(graph, &[root], TREE_DEPTH, |_, is_shared| is_shared);
    for id in graph.ids().filter(|id| places[id.index()] == Place::Statement) {
        translator.statements[id.index()] = Some(translator.value(id));
    }
    let result = translator.value(root);
    translator.builder.ins().return_(&[result]);
    translator.builder.seal_all_blocks();
    translator.builder.finalize(target);
}

struct Translator<'a> {
    graph: &'a Graph,
    builder: FunctionBuilder<'a>,
    pointer: Type,
    inputs: Value,
    context: Value,
    builtin_signature: SigRef,
    user_signature: SigRef,
    /// Room for the arguments of any one call. Calls are statements, so they never nest.
    arguments: Option<StackSlot>,
    statements: Vec<Option<Value>>,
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
    /// Recurses no deeper than the schedule's trees.
    fn value(&mut self, id: Id) -> Value {
        if let Some(value) = self.statements[id.index()] {
            return value;
        }
        match self.graph.node(id) {
            Node::Constant(bits) => self.constant(f64::from_bits(bits)),
            Node::Input(slot) => self.load(self.inputs, slot),
            Node::Op(Op::If, [condition, yes, no]) => {
                let holds = self.truth(condition);
                self.branch(holds, |this| this.value(yes), |this| this.value(no))
            }
            Node::Op(op, _)
                if comparison(op).is_some() || matches!(op, Op::And | Op::Or | Op::Not) =>
            {
                let holds = self.truth(id);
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
        let is_inline = self.statements[id.index()].is_none();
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
            _ => self.call_address(self.builtin_signature, op.row().value as usize, &[x, y, z]),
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
            self.builder.ins().store(
                MemFlagsData::trusted(),
                value,
                address,
                (position * VALUE_BYTES) as i32,
            );
        }
        let [function, count] =
            [function, arguments.len()].map(|n| self.builder.ins().iconst(self.pointer, n as i64));
        let callee = super::call_user as *const () as usize;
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
        let offset =
            i32::try_from(slot as usize * VALUE_BYTES).expect("the limits bound the inputs");
        self.builder.ins().load(F64, MemFlagsData::trusted(), base, offset)
    }
}
