//! One procedure, instruction by instruction, as a Cranelift function.

mod branches;
mod calls;
mod objects;

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{self as clif, Function, InstBuilder};
use cranelift_codegen::isa::TargetIsa;
use cranelift_frontend::Variable;

use super::emitter::{Emitter, REGISTER_ARGUMENTS, function, procedure_signature};
use super::executable::Layout;
use super::session::{Exchange, Request};
use crate::heap::{Header, Value, WORD};
use crate::ir::{Exit, Instruction, Operand, Procedure, ProcedureId, Register};

pub struct Target<'a> {
    pub isa: &'a dyn TargetIsa,
    pub layout: Layout,
    /// Whether a procedure will have been translated by the time that this one runs.
    pub is_direct: &'a dyn Fn(ProcedureId) -> bool,
    pub requests: &'a mut Vec<Request>,
}

pub fn procedure(target: &mut Target, id: ProcedureId, procedure: &Procedure) -> Function {
    let in_registers = procedure.parameters.min(REGISTER_ARGUMENTS);
    function(target.isa, procedure_signature(in_registers), |emitter, parameters| {
        let builder = &mut emitter.builder;
        let [stack_top, fuel] = [0, 1].map(|_| builder.declare_var(I64));
        let registers = (0..procedure.registers).map(|_| builder.declare_var(I64)).collect();
        let blocks = procedure.blocks.iter().map(|_| builder.create_block()).collect();
        let loop_head = builder.create_block();
        Translator { emitter, target, id, procedure, stack_top, fuel, registers, blocks, loop_head }.run(&parameters);
    })
}

struct Translator<'a, 'e, 't> {
    emitter: &'a mut Emitter<'e>,
    target: &'a mut Target<'t>,
    id: ProcedureId,
    procedure: &'a Procedure,
    stack_top: Variable,
    fuel: Variable,
    registers: Vec<Variable>,
    blocks: Vec<clif::Block>,
    /// Where a tail call of the procedure itself goes: after the check of the stack, before that of the fuel.
    loop_head: clif::Block,
}

/// From a tagged pointer to a word of its object, the header being word 0.
fn word_offset(tag: u64, word: u32) -> i32 {
    (word as usize * WORD) as i32 - tag as i32
}

impl Translator<'_, '_, '_> {
    fn run(&mut self, parameters: &[clif::Value]) {
        self.set_state(parameters[0], parameters[1]);
        for index in 0..self.procedure.parameters {
            let value = match parameters.get(2 + index) {
                Some(&value) => value,
                None => self.emitter.load_global(self.target.layout.overflow(index)),
            };
            self.set(Register(index as u32), value);
        }
        self.check_limits();
        for (index, block) in self.procedure.blocks.iter().enumerate() {
            self.emitter.continue_in(self.blocks[index]);
            if block.is_rare && index > 0 {
                self.emitter.builder.set_cold_block(self.blocks[index]);
            }
            let (instructions, forced) = block.split_forced_subject();
            instructions.iter().for_each(|instruction| self.instruction(instruction));
            self.exit(&block.exit, forced);
        }
    }

    fn check_limits(&mut self) {
        let (poll, frame_bytes) = (self.emitter.cold_block(), (self.procedure.frame_words * WORD) as i64);
        if self.procedure.deepens_stack {
            let stack_top = self.emitter.builder.use_var(self.stack_top);
            let least_gap = self.emitter.load_global(self.target.layout.exchange + offset_of!(Exchange, least_gap));
            let floor = self.emitter.builder.ins().iadd(stack_top, least_gap);
            let floor = self.emitter.offset(floor, frame_bytes);
            let native_top = self.emitter.builder.ins().get_stack_pointer(I64);
            let too_deep = self.emitter.builder.ins().icmp(IntCC::UnsignedLessThan, native_top, floor);
            self.emitter.branch(too_deep, poll, self.loop_head);
        } else {
            self.emitter.jump(self.loop_head);
        }
        self.emitter.builder.switch_to_block(self.loop_head);
        if self.procedure.takes_steps {
            let fuel = self.emitter.builder.use_var(self.fuel);
            let spent = self.emitter.compare(IntCC::SignedLessThan, fuel, 0);
            self.emitter.branch(spent, poll, self.blocks[0]);
        } else {
            self.emitter.jump(self.blocks[0]);
        }
        if self.procedure.deepens_stack || self.procedure.takes_steps {
            self.emitter.continue_in(poll);
            let stack_top = self.emitter.builder.use_var(self.stack_top);
            let reach = self.emitter.offset(stack_top, frame_bytes);
            let parameters: Vec<_> = (0..self.procedure.parameters as u32).map(Register).collect();
            self.saving(&parameters, |this| this.request(Request::Poll, reach));
            self.emitter.jump(self.blocks[0]);
        }
    }

    fn instruction(&mut self, instruction: &Instruction) {
        let (target, value) = match instruction {
            Instruction::Move { target, source } => (target, self.operand(*source)),
            Instruction::Field { target, node, index } => (target, self.field(*node, Value::NODE_TAG, *index)),
            Instruction::Capture { target, index } => (target, self.field(Register::THUNK, Value::THUNK_TAG, *index)),
            Instruction::Allocate { target, header, fields } => (target, self.allocate(*header, fields)),
            Instruction::Call { target, procedure, arguments, saved } => {
                let arguments = self.operands(arguments);
                (target, self.saving(saved, |this| this.call(*procedure, &arguments)))
            }
            Instruction::Primitive { target, primitive, arguments, saved } => {
                let arguments = self.operands(arguments);
                (target, self.saving(saved, |this| this.primitive(*primitive, &arguments)))
            }
            Instruction::Enter => return self.set_thunk_header(Header::BUSY),
            Instruction::Update { result } => return self.update(*result),
            Instruction::Reserve { words, saved } => return self.reserve(*words, saved),
            Instruction::Peek { register } => return self.look_behind_thunk(*register, None),
            Instruction::Force { register, saved } => return self.look_behind_thunk(*register, Some(saved)),
            Instruction::Step => {
                let fuel = self.emitter.builder.use_var(self.fuel);
                let fuel = self.emitter.offset(fuel, -1);
                return self.emitter.builder.def_var(self.fuel, fuel);
            }
        };
        self.set(*target, value);
    }

    fn exit(&mut self, exit: &Exit, forced: Option<&[Register]>) {
        match exit {
            Exit::Jump(label) => self.emitter.jump(self.blocks[label.index()]),
            Exit::Return(result) => {
                let (result, [stack_top, fuel]) = (self.operand(*result), self.state());
                self.emitter.builder.ins().return_(&[result, stack_top, fuel]);
            }
            Exit::TailCall { procedure, arguments } => {
                let arguments = self.operands(arguments);
                self.tail_call(*procedure, &arguments);
            }
            Exit::Switch { subject, constants, nodes, default } => {
                self.switch(*subject, (constants, nodes), *default, forced);
            }
            Exit::IfNormal { subject, yes, no } => self.branch_if_normal(*subject, [*yes, *no]),
            Exit::Calculate { operation, target, operands, done, fallback } => {
                self.calculate(*operation, *target, *operands, [*done, *fallback]);
            }
            Exit::Compare { relation, operands, yes, no, fallback } => {
                self.relate(*relation, *operands, [*yes, *no, *fallback]);
            }
        }
    }

    fn state(&mut self) -> [clif::Value; 2] {
        [self.stack_top, self.fuel].map(|variable| self.emitter.builder.use_var(variable))
    }

    fn set_state(&mut self, stack_top: clif::Value, fuel: clif::Value) {
        self.emitter.builder.def_var(self.stack_top, stack_top);
        self.emitter.builder.def_var(self.fuel, fuel);
    }

    fn operands(&mut self, operands: &[Operand]) -> Vec<clif::Value> {
        operands.iter().map(|&operand| self.operand(operand)).collect()
    }

    fn operand(&mut self, operand: Operand) -> clif::Value {
        match operand {
            Operand::Register(register) => self.get(register),
            Operand::Constant(value) => self.emitter.constant(value.bits()),
        }
    }

    fn get(&mut self, register: Register) -> clif::Value {
        self.emitter.builder.use_var(self.registers[register.index()])
    }

    fn set(&mut self, register: Register, value: clif::Value) {
        self.emitter.builder.def_var(self.registers[register.index()], value);
    }
}
