//! What every compiled function has: the arguments of an [`Entry`], its two ways out, and calls of the interpreter.

use cranelift_codegen::ir::condcodes::FloatCC;
use cranelift_codegen::ir::types::{I8, I64};
use cranelift_codegen::ir::{AbiParam, Block, Function, InstBuilder, SigRef, Signature, UserFuncName, Value};
use cranelift_codegen::isa::{CallConv, TargetFrontendConfig};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};

use super::arithmetic::Vectors;
use super::rounding::{Entry, step_to_nearest};

pub(super) struct Frame<'a> {
    pub vectors: Vectors<'a>,
    /// The slots, their count and the instructions.
    pub arguments: [Value; 3],
    /// Where to go if an intersection is empty.
    pub failure: Block,
    signature: SigRef,
}

impl Frame<'_> {
    /// The function succeeds in the block at which `body` ends.
    pub fn build(config: TargetFrontendConfig, body: impl FnOnce(Frame) -> Frame) -> Function {
        let mut signature = Signature::new(CallConv::SystemV);
        signature.params.extend([AbiParam::new(I64); 3]);
        signature.returns.push(AbiParam::new(I8));
        let mut function = Function::with_name_signature(UserFuncName::default(), signature.clone());
        let mut context = FunctionBuilderContext::new();
        let mut builder = FunctionBuilder::new(&mut function, &mut context);
        let (entry, failure, signature) =
            (builder.create_block(), builder.create_block(), builder.import_signature(signature));
        builder.append_block_params_for_function_params(entry);
        builder.switch_to_block(entry);
        let arguments = std::array::from_fn(|index| builder.block_params(entry)[index]);
        let mut builder = body(Frame { vectors: Vectors(builder), arguments, failure, signature }).vectors.0;
        let success = builder.ins().iconst(I8, 1);
        builder.ins().return_(&[success]);
        builder.switch_to_block(failure);
        let emptied = builder.ins().iconst(I8, 0);
        builder.ins().return_(&[emptied]);
        builder.seal_all_blocks();
        builder.finalize(config);
        function
    }

    pub fn branch_on_equality(&mut self, a: Value, b: Value, if_equal: Block, otherwise: Block) {
        let builder = &mut self.vectors.0;
        let lanes = builder.ins().fcmp(FloatCC::Equal, a, b);
        let is_equal = builder.ins().vall_true(lanes);
        builder.ins().brif(is_equal, if_equal, &[], otherwise, &[]);
    }

    /// Has the instruction at an address interpreted, and goes on to `next`.
    pub fn call_interpreter(&mut self, address: Value, next: Block) {
        let (builder, [slots, count, _]) = (&mut self.vectors.0, self.arguments);
        let callee = builder.ins().iconst(I64, step_to_nearest as Entry as usize as i64);
        let call = builder.ins().call_indirect(self.signature, callee, &[slots, count, address]);
        let is_left = builder.inst_results(call)[0];
        builder.ins().brif(is_left, next, &[], self.failure, &[]);
    }
}
