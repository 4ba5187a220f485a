//! Procedures of the intermediate form, laid out as one flat list of operations.
//!
//! Each procedure has slots of its own for its registers and constants, so an operand is always an index, and a call
//! writes its arguments straight to the callee. Recursion is safe because all that outlives a call waits on the stack.

use std::ops::Range;

use crate::heap::{Header, Value};
use crate::ir::{Exit, Instruction, Label, Operand, Operation, Primitive, Procedure, ProcedureId, Register, Relation};

#[derive(Default)]
pub struct Bytecode {
    pub operations: Vec<Op>,
    pub slots: Vec<Value>,
    /// What [`Run`]s of slots point into.
    pub lists: Vec<Slot>,
    /// The cases of each switch ascend by [key](case_key).
    pub cases: Vec<(u64, Address)>,
    /// By id.
    pub entries: Vec<Option<Entry>>,
}

pub type Slot = u32;
/// The index of an operation.
pub type Address = u32;

#[derive(Clone, Copy)]
pub struct Entry {
    pub address: Address,
    pub first_slot: Slot,
    pub calls: u32,
}

#[derive(Clone, Copy)]
pub struct Run(u32, u32);

impl Run {
    #[inline]
    pub fn range(self) -> Range<usize> {
        self.0 as usize..self.1 as usize
    }
}

/// See [`Instruction`] and [`Exit`]. An operation that does not jump goes on with the next.
#[derive(Clone, Copy)]
pub enum Op {
    Move {
        target: Slot,
        source: Slot,
    },
    Field {
        target: Slot,
        object: Slot,
        index: u32,
    },
    Enter {
        thunk: Slot,
    },
    Update {
        thunk: Slot,
        result: Slot,
    },
    Reserve {
        words: u32,
        saved: Run,
    },
    Allocate {
        target: Slot,
        header: Header,
        fields: Run,
    },
    Peek {
        slot: Slot,
    },
    /// These two are followed by a `Resume`.
    Force {
        slot: Slot,
        saved: Run,
    },
    Call {
        procedure: ProcedureId,
        arguments: Run,
        saved: Run,
    },
    Resume {
        target: Slot,
        saved: Run,
    },
    /// The saved slots come right after the arguments.
    Primitive {
        target: Slot,
        primitive: Primitive,
        slots: Run,
        arguments: u32,
    },
    Step {
        /// Whether it stands between a `Reserve` and the last `Allocate` that this is for.
        has_reserved_room: bool,
    },
    Jump(Address),
    Return(Slot),
    TailCall {
        procedure: ProcedureId,
        arguments: Run,
    },
    /// It goes to `unevaluated` for a thunk, which spares a `Force` before it.
    Switch {
        subject: Slot,
        cases: Run,
        default: Address,
        unevaluated: Address,
    },
    Calculate {
        operation: Operation,
        target: Slot,
        operands: [Slot; 2],
        fallback: Address,
    },
    Compare {
        relation: Relation,
        operands: [Slot; 2],
        yes: Address,
        no: Address,
        fallback: Address,
    },
    IfNormal {
        subject: Slot,
        yes: Address,
        no: Address,
    },
}

/// What a switch looks up for a node with this id. No immediate value has such bits.
#[inline]
pub fn case_key(id: u32) -> u64 {
    u64::from(id) << Value::TAG_BITS | Value::NODE_TAG
}

impl Bytecode {
    pub fn load(&mut self, id: ProcedureId, procedure: &Procedure) {
        let (address, first_slot, first_case) = (self.here(), self.slots.len() as Slot, self.cases.len());
        self.slots.resize(self.slots.len() + procedure.registers, Value::NONE);
        self.entries.resize(self.entries.len().max(id.index() + 1), None);
        self.entries[id.index()] = Some(Entry { address, first_slot, calls: 0 });

        // Until all blocks are laid out, a jump holds the number of its label.
        let (mut loader, mut addresses) = (Loader { code: self, id, first_slot, reserved_words: 0 }, Vec::new());
        for (number, block) in (0..).zip(&procedure.blocks) {
            addresses.push(loader.code.here());
            let (instructions, forced) = block.split_forced_subject();
            instructions.iter().for_each(|instruction| loader.instruction(instruction));
            loader.exit(&block.exit, Label(number + 1), forced);
        }
        let place = |label: &mut Address| *label = addresses[*label as usize];
        self.cases[first_case..].iter_mut().for_each(|case| place(&mut case.1));
        for operation in &mut self.operations[address as usize..] {
            match operation {
                Op::Jump(label) | Op::Switch { default: label, .. } | Op::Calculate { fallback: label, .. } => {
                    place(label);
                }
                Op::Compare { yes, no, fallback, .. } => [yes, no, fallback].into_iter().for_each(place),
                Op::IfNormal { yes, no, .. } => [yes, no].into_iter().for_each(place),
                _ => {}
            }
        }
    }

    fn here(&self) -> Address {
        self.operations.len() as Address
    }
}

struct Loader<'a> {
    code: &'a mut Bytecode,
    id: ProcedureId,
    first_slot: Slot,
    /// What the allocations so far have left of the last `Reserve`.
    reserved_words: usize,
}

impl Loader<'_> {
    fn instruction(&mut self, instruction: &Instruction) {
        let thunk = self.register(Register::THUNK);
        let operation = match *instruction {
            Instruction::Move { target, source } => {
                Op::Move { target: self.register(target), source: self.slot(source) }
            }
            Instruction::Field { target, node, index } => {
                Op::Field { target: self.register(target), object: self.register(node), index }
            }
            Instruction::Capture { target, index } => Op::Field { target: self.register(target), object: thunk, index },
            Instruction::Enter => Op::Enter { thunk },
            Instruction::Update { result } => Op::Update { thunk, result: self.slot(result) },
            Instruction::Reserve { words, ref saved } => {
                self.reserved_words = words;
                Op::Reserve { words: words as u32, saved: self.saved(saved) }
            }
            Instruction::Allocate { target, header, ref fields } => {
                self.reserved_words -= header.words();
                Op::Allocate { target: self.register(target), header, fields: self.list(fields) }
            }
            Instruction::Peek { register } => Op::Peek { slot: self.register(register) },
            Instruction::Force { register, ref saved } => return self.force(register, saved),
            Instruction::Call { target, procedure, ref arguments, ref saved } => {
                let (arguments, saved) = (self.arguments(procedure, arguments), self.saved(saved));
                self.emit(Op::Call { procedure, arguments, saved });
                Op::Resume { target: self.register(target), saved }
            }
            Instruction::Primitive { target, primitive, ref arguments, ref saved } => {
                let slots = Run(self.list(arguments).0, self.saved(saved).1);
                Op::Primitive { target: self.register(target), primitive, slots, arguments: arguments.len() as u32 }
            }
            Instruction::Step => Op::Step { has_reserved_room: self.reserved_words > 0 },
        };
        self.emit(operation);
    }

    /// `forced` has the registers to save if the subject of a switch is still to be evaluated.
    fn exit(&mut self, exit: &Exit, next: Label, forced: Option<&[Register]>) {
        let operation = match *exit {
            Exit::Jump(label) if label == next => return,
            Exit::Jump(label) => Op::Jump(label.0),
            Exit::Return(result) => Op::Return(self.slot(result)),
            Exit::TailCall { procedure, ref arguments } => {
                Op::TailCall { procedure, arguments: self.arguments(procedure, arguments) }
            }
            Exit::Switch { subject, ref constants, ref nodes, default } => {
                let first = self.code.cases.len();
                self.code.cases.extend(constants.iter().map(|case| (case.0.bits(), case.1.0)));
                self.code.cases.extend(nodes.iter().map(|case| (case_key(case.0.index() as u32), case.1.0)));
                self.code.cases[first..].sort_unstable();
                let (cases, unevaluated) = (Run(first as u32, self.code.cases.len() as u32), self.code.here() + 1);
                let switch = Op::Switch { subject: self.register(subject), cases, default: default.0, unevaluated };
                if let Some(saved) = forced {
                    self.emit(switch);
                    self.force(subject, saved);
                }
                switch
            }
            Exit::Calculate { operation, target, operands, done, fallback } => {
                let (target, operands) = (self.register(target), operands.map(|operand| self.slot(operand)));
                self.emit(Op::Calculate { operation, target, operands, fallback: fallback.0 });
                return self.exit(&Exit::Jump(done), next, None);
            }
            Exit::Compare { relation, operands, yes, no, fallback } => {
                let operands = operands.map(|operand| self.slot(operand));
                Op::Compare { relation, operands, yes: yes.0, no: no.0, fallback: fallback.0 }
            }
            Exit::IfNormal { subject, yes, no } => {
                Op::IfNormal { subject: self.register(subject), yes: yes.0, no: no.0 }
            }
        };
        self.emit(operation);
    }

    fn force(&mut self, register: Register, saved: &[Register]) {
        let (slot, saved) = (self.register(register), self.saved(saved));
        self.emit(Op::Force { slot, saved });
        self.emit(Op::Resume { target: slot, saved });
    }

    /// Arguments are passed in order, so one that an earlier one would overwrite is first put aside.
    fn arguments(&mut self, callee: ProcedureId, arguments: &[Operand]) -> Run {
        let run = self.list(arguments);
        for (index, &argument) in arguments.iter().enumerate().filter(|_| callee == self.id) {
            if let Operand::Register(register) = argument
                && register.index() < index
                && arguments[register.index()] != argument
            {
                self.code.slots.push(Value::NONE);
                let target = self.code.slots.len() as Slot - 1;
                self.code.operations.push(Op::Move { target, source: self.first_slot + register.0 });
                self.code.lists[run.0 as usize + index] = target;
            }
        }
        run
    }

    fn saved(&mut self, registers: &[Register]) -> Run {
        self.list(&registers.iter().copied().map(Operand::Register).collect::<Vec<_>>())
    }

    fn list(&mut self, operands: &[Operand]) -> Run {
        let first = self.code.lists.len() as u32;
        for &operand in operands {
            let slot = self.slot(operand);
            self.code.lists.push(slot);
        }
        Run(first, self.code.lists.len() as u32)
    }

    fn slot(&mut self, operand: Operand) -> Slot {
        match operand {
            Operand::Register(register) => self.register(register),
            Operand::Constant(value) => {
                self.code.slots.push(value);
                self.code.slots.len() as Slot - 1
            }
        }
    }

    fn register(&self, register: Register) -> Slot {
        self.first_slot + register.0
    }

    fn emit(&mut self, operation: Op) {
        self.code.operations.push(operation);
    }
}
