//! Calls of procedures and of the runtime, and the registers that wait on the stack meanwhile.

use std::mem::offset_of;

use cranelift_codegen::ir::{Inst, InstBuilder, Value};

use super::{Translator, word_offset};
use crate::heap::WORD;
use crate::ir::{Primitive, ProcedureId, Register};
use crate::native::emitter::REGISTER_ARGUMENTS;
use crate::native::gates;
use crate::native::session::{Exchange, Request};

impl Translator<'_, '_, '_> {
    /// Runs `call` with the saved registers on the stack.
    pub(super) fn saving(&mut self, saved: &[Register], call: impl FnOnce(&mut Self) -> Value) -> Value {
        let values: Vec<_> = saved.iter().map(|&register| self.get(register)).collect();
        self.push(&values);
        let result = call(self);
        let (top, bytes) = (self.emitter.builder.use_var(self.stack_top), (saved.len() * WORD) as i32);
        for (word, &register) in (0..).zip(saved) {
            let value = self.emitter.load(top, word_offset(0, word) - bytes);
            self.set(register, value);
        }
        let top = self.emitter.offset(top, -i64::from(bytes));
        self.emitter.builder.def_var(self.stack_top, top);
        result
    }

    pub(super) fn call(&mut self, procedure: ProcedureId, arguments: &[Value]) -> Value {
        if (self.target.is_direct)(procedure) {
            return self.call_directly(procedure.0, arguments);
        }
        let entry = self.entry_in_table(procedure);
        self.call_entry(entry, arguments)
    }

    pub(super) fn call_entry(&mut self, entry: Value, arguments: &[Value]) -> Value {
        let (passed, count) = self.pass(arguments);
        let procedure_type = self.emitter.procedure_type(count);
        let call = self.emitter.builder.ins().call_indirect(procedure_type, entry, &passed);
        self.receive(call)
    }

    pub(super) fn tail_call(&mut self, procedure: ProcedureId, arguments: &[Value]) {
        if procedure == self.id {
            (0..).zip(arguments).for_each(|(number, &value)| self.set(Register(number), value));
            self.emitter.jump(self.loop_head);
        } else if (self.target.is_direct)(procedure) {
            self.tail_call_directly(procedure.0, arguments);
        } else {
            let (passed, count) = self.pass(arguments);
            let (procedure_type, entry) = (self.emitter.procedure_type(count), self.entry_in_table(procedure));
            self.emitter.builder.ins().return_call_indirect(procedure_type, entry, &passed);
        }
    }

    pub(super) fn primitive(&mut self, primitive: Primitive, arguments: &[Value]) -> Value {
        self.push(arguments);
        let count = self.emitter.constant(arguments.len() as u64);
        self.request(Request::Primitive(primitive), count)
    }

    pub(super) fn request(&mut self, request: Request, operand: Value) -> Value {
        let number = self.request_number(request);
        self.call_directly(gates::SERVICE, &[number, operand])
    }

    pub(super) fn tail_request(&mut self, request: Request, operand: Value) {
        let number = self.request_number(request);
        self.tail_call_directly(gates::SERVICE, &[number, operand]);
    }

    fn request_number(&mut self, request: Request) -> Value {
        let requests = &mut *self.target.requests;
        let number = requests.iter().position(|&known| known == request).unwrap_or_else(|| {
            requests.push(request);
            requests.len() - 1
        });
        self.emitter.constant(number as u64)
    }

    fn push(&mut self, values: &[Value]) {
        let top = self.emitter.builder.use_var(self.stack_top);
        (0..).zip(values).for_each(|(word, &value)| self.emitter.store(top, word_offset(0, word), value));
        let top = self.emitter.offset(top, (values.len() * WORD) as i64);
        self.emitter.builder.def_var(self.stack_top, top);
    }

    fn call_directly(&mut self, name: u32, arguments: &[Value]) -> Value {
        let (passed, count) = self.pass(arguments);
        let callee = self.emitter.callee(name, count);
        let call = self.emitter.builder.ins().call(callee, &passed);
        self.receive(call)
    }

    fn tail_call_directly(&mut self, name: u32, arguments: &[Value]) {
        let (passed, count) = self.pass(arguments);
        let callee = self.emitter.callee(name, count);
        self.emitter.builder.ins().return_call(callee, &passed);
    }

    fn entry_in_table(&mut self, procedure: ProcedureId) -> Value {
        let (layout, id) = (self.target.layout, self.emitter.constant(procedure.0.into()));
        let exchange = self.emitter.constant(layout.exchange as u64);
        self.emitter.store(exchange, offset_of!(Exchange, callee) as i32, id);
        self.emitter.load(exchange, (layout.table - layout.exchange + procedure.index() * WORD) as i32)
    }

    /// What a call passes in registers, and how many of the arguments are among that. The rest go to the exchange.
    fn pass(&mut self, arguments: &[Value]) -> (Vec<Value>, usize) {
        let count = arguments.len().min(REGISTER_ARGUMENTS);
        for (index, &argument) in arguments.iter().enumerate().skip(count) {
            self.emitter.store_global(self.target.layout.overflow(index), argument);
        }
        ([&self.state(), &arguments[..count]].concat(), count)
    }

    fn receive(&mut self, call: Inst) -> Value {
        let [result, stack_top, fuel] = self.emitter.results(call);
        self.set_state(stack_top, fuel);
        result
    }
}
