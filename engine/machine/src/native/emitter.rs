//! The calling convention of native code, and shorthands for building its functions.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{
    AbiParam, Block, ExtFuncData, ExternalName, FuncRef, Function, Inst, InstBuilder, MemFlagsData, SigRef, Signature,
    UserExternalName, Value,
};
use cranelift_codegen::isa::{CallConv, TargetIsa};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};
use rustc_hash::FxHashMap;

/// A procedure takes the stack's top, the fuel, and at most this many arguments in registers.
pub const REGISTER_ARGUMENTS: usize = 4;

/// A procedure with so many arguments in registers. It returns its result, the stack's top and the fuel.
pub fn procedure_signature(arguments: usize) -> Signature {
    signature(CallConv::Tail, 2 + arguments, 3)
}

pub fn signature(convention: CallConv, parameters: usize, results: usize) -> Signature {
    let words = |count| vec![AbiParam::new(I64); count];
    Signature { params: words(parameters), returns: words(results), call_conv: convention }
}

/// Builds a function. `body` gets its parameters, and starts in its entry block.
pub fn function(isa: &dyn TargetIsa, signature: Signature, body: impl FnOnce(&mut Emitter, Vec<Value>)) -> Function {
    let (mut function, mut context) = (Function::new(), FunctionBuilderContext::new());
    function.signature = signature;
    let mut builder = FunctionBuilder::new(&mut function, &mut context);
    let entry = builder.create_block();
    builder.append_block_params_for_function_params(entry);
    let parameters = builder.block_params(entry).to_vec();
    let mut emitter = Emitter { builder, signatures: Default::default(), callees: FxHashMap::default() };
    emitter.continue_in(entry);
    body(&mut emitter, parameters);
    emitter.builder.seal_all_blocks();
    emitter.builder.finalize(isa.frontend_config());
    function
}

pub struct Emitter<'a> {
    pub builder: FunctionBuilder<'a>,
    signatures: [Option<SigRef>; REGISTER_ARGUMENTS + 1],
    callees: FxHashMap<u32, FuncRef>,
}

impl Emitter<'_> {
    pub fn constant(&mut self, bits: u64) -> Value {
        self.builder.ins().iconst(I64, bits as i64)
    }

    pub fn load(&mut self, base: Value, offset: i32) -> Value {
        self.builder.ins().load(I64, MemFlagsData::trusted(), base, offset)
    }

    pub fn store(&mut self, base: Value, offset: i32, value: Value) {
        self.builder.ins().store(MemFlagsData::trusted(), value, base, offset);
    }

    pub fn load_global(&mut self, address: usize) -> Value {
        let base = self.constant(address as u64);
        self.load(base, 0)
    }

    pub fn store_global(&mut self, address: usize, value: Value) {
        let base = self.constant(address as u64);
        self.store(base, 0, value);
    }

    pub fn offset(&mut self, value: Value, bytes: i64) -> Value {
        if bytes == 0 { value } else { self.builder.ins().iadd_imm_s(value, bytes) }
    }

    pub fn compare(&mut self, relation: IntCC, value: Value, constant: u64) -> Value {
        self.builder.ins().icmp_imm_s(relation, value, constant as i64)
    }

    /// Whether any of these bits is set.
    pub fn has_bits(&mut self, value: Value, mask: u64) -> Value {
        let bits = self.builder.ins().band_imm_s(value, mask as i64);
        self.compare(IntCC::NotEqual, bits, 0)
    }

    pub fn lacks_bits(&mut self, value: Value, mask: u64) -> Value {
        let bits = self.builder.ins().band_imm_s(value, mask as i64);
        self.compare(IntCC::Equal, bits, 0)
    }

    /// The same value in a register of its own, so that a call on a cold path does not dictate where the original lives.
    pub fn copy(&mut self, value: Value) -> Value {
        self.builder.ins().iadd_imm_s(value, 0)
    }

    pub fn cold_block(&mut self) -> Block {
        let block = self.builder.create_block();
        self.builder.set_cold_block(block);
        block
    }

    pub fn jump(&mut self, block: Block) {
        self.builder.ins().jump(block, &[]);
    }

    /// Cranelift lays `no` out next.
    pub fn branch(&mut self, condition: Value, yes: Block, no: Block) {
        self.builder.ins().brif(condition, yes, &[], no, &[]);
    }

    /// Goes to `block` if the condition holds, and else on in a new block.
    pub fn leave_if(&mut self, condition: Value, block: Block) {
        let next = self.builder.create_block();
        self.branch(condition, block, next);
        self.continue_in(next);
    }

    /// Switches to a block all of whose predecessors have been emitted.
    pub fn continue_in(&mut self, block: Block) {
        self.builder.switch_to_block(block);
        self.builder.seal_block(block);
    }

    pub fn procedure_type(&mut self, arguments: usize) -> SigRef {
        *self.signatures[arguments].get_or_insert_with(|| self.builder.import_signature(procedure_signature(arguments)))
    }

    /// A function of the procedures' convention that is called directly.
    pub fn callee(&mut self, name: u32, arguments: usize) -> FuncRef {
        let signature = self.procedure_type(arguments);
        *self.callees.entry(name).or_insert_with(|| {
            let name = self.builder.func.declare_imported_user_function(UserExternalName::new(0, name));
            let name = ExternalName::user(name);
            self.builder.import_function(ExtFuncData { name, signature, colocated: true, patchable: false })
        })
    }

    /// The result, the stack's top and the fuel after a call.
    pub fn results(&self, call: Inst) -> [Value; 3] {
        self.builder.inst_results(call).try_into().expect("a procedure has three results")
    }
}
