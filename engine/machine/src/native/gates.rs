//! The fixed functions between native code and Rust.

use std::mem::offset_of;

use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, TrapCode, Value};
use cranelift_codegen::isa::{CallConv, TargetIsa};

use super::emitter::{Emitter, REGISTER_ARGUMENTS, function, procedure_signature, signature};
use super::executable::{Executable, Layout};
use super::session::{Exchange, FIXED_REQUESTS, Request, serve};
use super::stack;
use crate::heap::{self, Heap};

/// The name under which native code calls [`Gates::service`]. No procedure has this id.
pub const SERVICE: u32 = u32::MAX;

pub struct Gates {
    /// Called like a procedure, with the number of a request and its operand.
    pub service: usize,
    /// Called from Rust with one argument, for the procedure in [`Exchange::callee`].
    pub start: usize,
    /// These two stand in the table for procedures that are yet to be translated.
    pub translate_callee: usize,
    pub translate_thunk: usize,
}

impl Gates {
    pub fn install(isa: &dyn TargetIsa, executable: &mut Executable, heap: &Heap) -> Option<Self> {
        let exchange = Layout::new(executable, heap).exchange;
        let service =
            function(isa, procedure_signature(2), |emitter, parameters| service(emitter, exchange, &parameters));
        let start = function(isa, signature(CallConv::SystemV, 1, 1), |emitter, parameters| {
            start(emitter, exchange, parameters[0]);
        });
        // A callee with fewer arguments ignores the other registers.
        let translate_callee = function(isa, procedure_signature(REGISTER_ARGUMENTS), |emitter, parameters| {
            let id = emitter.load_global(exchange + offset_of!(Exchange, callee));
            translate_and_enter(emitter, id, parameters);
        });
        let translate_thunk = function(isa, procedure_signature(1), |emitter, parameters| {
            let offset = -(heap::Value::THUNK_TAG as i32);
            let id = emitter.builder.ins().uload32(MemFlagsData::trusted(), parameters[2], offset);
            translate_and_enter(emitter, id, parameters);
        });
        let functions = (0..=SERVICE).rev().zip([service, start, translate_callee, translate_thunk]);
        let entries = executable.install(isa, functions, |_| None)?;
        executable.finish_page();
        Some(Self { service: entries[0], start: entries[1], translate_callee: entries[2], translate_thunk: entries[3] })
    }
}

fn service(emitter: &mut Emitter, exchange: usize, parameters: &[Value]) {
    let base = emitter.constant(exchange as u64);
    store_state(emitter, base, parameters[0], parameters[1]);
    let answer = call_rust(emitter, serve as *const (), &[base, parameters[2], parameters[3]]);

    let (base, stop) = (emitter.constant(exchange as u64), emitter.cold_block());
    let stopped = emitter.load(base, offset_of!(Exchange, stopped) as i32);
    emitter.leave_if(stopped, stop);
    let [stack_top, fuel] = load_state(emitter, base);
    emitter.builder.ins().return_(&[answer, stack_top, fuel]);

    emitter.continue_in(stop);
    let resume_at = emitter.offset(base, offset_of!(Exchange, resume_at) as i64);
    call_rust(emitter, stack::escape as *const (), &[resume_at]);
    emitter.builder.ins().trap(TrapCode::unwrap_user(1));
}

fn start(emitter: &mut Emitter, exchange: usize, argument: Value) {
    let base = emitter.constant(exchange as u64);
    let [stack_top, fuel] = load_state(emitter, base);
    let id = emitter.load(base, offset_of!(Exchange, callee) as i32);
    let [entry, stack_top, fuel] = translate(emitter, id, stack_top, fuel);
    let procedure_type = emitter.procedure_type(1);
    let call = emitter.builder.ins().call_indirect(procedure_type, entry, &[stack_top, fuel, argument]);
    let [result, stack_top, fuel] = emitter.results(call);
    store_state(emitter, base, stack_top, fuel);
    emitter.builder.ins().return_(&[result]);
}

/// Translating collects no garbage, so the arguments may wait in registers.
fn translate_and_enter(emitter: &mut Emitter, id: Value, mut parameters: Vec<Value>) {
    let entry;
    [entry, parameters[0], parameters[1]] = translate(emitter, id, parameters[0], parameters[1]);
    let procedure_type = emitter.procedure_type(parameters.len() - 2);
    emitter.builder.ins().return_call_indirect(procedure_type, entry, &parameters);
}

fn translate(emitter: &mut Emitter, id: Value, stack_top: Value, fuel: Value) -> [Value; 3] {
    let number = FIXED_REQUESTS.iter().position(|&request| request == Request::Translate).expect("it is fixed");
    let (service, number) = (emitter.callee(SERVICE, 2), emitter.constant(number as u64));
    let call = emitter.builder.ins().call(service, &[stack_top, fuel, number, id]);
    emitter.results(call)
}

fn call_rust(emitter: &mut Emitter, function: *const (), arguments: &[Value]) -> Value {
    let function_type = emitter.builder.import_signature(signature(CallConv::SystemV, arguments.len(), 1));
    let address = emitter.constant(function.expose_provenance() as u64);
    let call = emitter.builder.ins().call_indirect(function_type, address, arguments);
    emitter.builder.inst_results(call)[0]
}

fn store_state(emitter: &mut Emitter, exchange: Value, stack_top: Value, fuel: Value) {
    let nursery_top = emitter.builder.ins().get_pinned_reg(I64);
    emitter.store(exchange, offset_of!(Exchange, nursery_top) as i32, nursery_top);
    emitter.store(exchange, offset_of!(Exchange, stack_top) as i32, stack_top);
    emitter.store(exchange, offset_of!(Exchange, fuel) as i32, fuel);
}

/// Sets the nursery's top, and returns the stack's top and the fuel.
fn load_state(emitter: &mut Emitter, exchange: Value) -> [Value; 2] {
    let nursery_top = emitter.load(exchange, offset_of!(Exchange, nursery_top) as i32);
    emitter.builder.ins().set_pinned_reg(nursery_top);
    [offset_of!(Exchange, stack_top), offset_of!(Exchange, fuel)].map(|offset| emitter.load(exchange, offset as i32))
}
