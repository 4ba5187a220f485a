//! Runs the intermediate form directly. It starts at once, and on every platform.

use std::sync::Arc;

use crate::heap::{Header, Value, WORD};
use crate::ir::{Exit, Instruction, Label, Operand, Operation, Procedure, ProcedureId, Register, Relation};
use crate::runtime::{Runtime, Stop};

#[derive(Default)]
pub struct Interpreter {
    /// By id, those that this run has needed so far.
    procedures: Vec<Option<Arc<Procedure>>>,
    registers: Vec<Value>,
    arguments: Vec<Value>,
    /// Each is at the instruction that made the call.
    callers: Vec<Place>,
    /// By procedure, how often it was entered.
    entries: Vec<u32>,
}

#[derive(Clone, Copy)]
struct Place {
    procedure: ProcedureId,
    block: Label,
    instruction: u32,
}

impl Interpreter {
    pub fn run(&mut self, runtime: &mut Runtime, entry: ProcedureId, argument: Value) -> Result<Value, Stop> {
        self.arguments = vec![argument];
        let mut next = entry;
        loop {
            let procedure = runtime.code.procedure(next);
            self.registers.resize(self.registers.len().max(procedure.registers), Value::NONE);
            let mut procedures = std::mem::take(&mut self.procedures);
            procedures.resize(procedures.len().max(next.index() + 1), None);
            procedures[next.index()] = Some(procedure);
            self.entries.resize(procedures.len(), 0);
            let pause = self.execute(runtime, &procedures, next);
            self.procedures = procedures;
            match pause? {
                Pause::Finished(value) => return Ok(value),
                Pause::Needs(procedure) => next = procedure,
            }
        }
    }

    /// The procedures that were entered at least `times`.
    #[cfg(native_code)]
    pub fn hot_procedures(&self, times: u32) -> impl Iterator<Item = ProcedureId> {
        (0..).zip(&self.entries).filter(move |&(_, &entries)| entries >= times).map(|(id, _)| ProcedureId(id))
    }

    /// Enters `id` with the pending arguments, and runs until a procedure is missing.
    fn execute(
        &mut self,
        runtime: &mut Runtime,
        procedures: &[Option<Arc<Procedure>>],
        mut id: ProcedureId,
    ) -> Result<Pause, Stop> {
        'enter: loop {
            let Some(Some(entered)) = procedures.get(id.index()) else { return Ok(Pause::Needs(id)) };
            let mut procedure: &Procedure = entered;
            self.enter(runtime, id, procedure)?;
            let (mut block, mut start) = (Label(0), 0);
            loop {
                let current = &procedure.blocks[block.index()];
                for (index, instruction) in current.instructions.iter().enumerate().skip(start) {
                    if let Some(callee) = self.perform(runtime, instruction)? {
                        self.callers.push(Place { procedure: id, block, instruction: index as u32 });
                        id = callee;
                        continue 'enter;
                    }
                }
                start = 0;
                block = match &current.exit {
                    Exit::Jump(label) => *label,
                    Exit::Switch { subject, constants, nodes, default } => {
                        let subject = self.registers[subject.index()];
                        let case = if subject.is_node() {
                            find(nodes, subject.header().id() as usize, |symbol| symbol.index())
                        } else {
                            find(constants, subject.bits(), |constant| constant.bits())
                        };
                        case.unwrap_or(*default)
                    }
                    Exit::Calculate { operation, target, operands, done, fallback } => {
                        match calculate(*operation, self.read(operands[0]), self.read(operands[1])) {
                            Some(result) => {
                                self.registers[target.index()] = result;
                                *done
                            }
                            None => *fallback,
                        }
                    }
                    Exit::Compare { relation, operands, yes, no, fallback } => {
                        match relate(*relation, self.read(operands[0]), self.read(operands[1])) {
                            Some(true) => *yes,
                            Some(false) => *no,
                            None => *fallback,
                        }
                    }
                    Exit::TailCall { procedure, arguments } => {
                        self.pass(arguments);
                        id = *procedure;
                        continue 'enter;
                    }
                    Exit::Return(result) => {
                        let result = self.read(*result);
                        let Some(caller) = self.callers.pop() else { return Ok(Pause::Finished(result)) };
                        id = caller.procedure;
                        procedure = procedures[id.index()].as_deref().expect("the caller has been compiled");
                        start = caller.instruction as usize + 1;
                        self.resume(runtime, &procedure.blocks[caller.block.index()].instructions[start - 1], result);
                        caller.block
                    }
                };
            }
        }
    }

    #[inline]
    fn enter(&mut self, runtime: &mut Runtime, id: ProcedureId, procedure: &Procedure) -> Result<(), Stop> {
        for (register, &argument) in self.registers.iter_mut().zip(&self.arguments) {
            *register = argument;
        }
        self.entries[id.index()] = self.entries[id.index()].saturating_add(1);
        // A vector that doubles can hold twice its length.
        let stack = runtime.heap.stack_bytes() + procedure.frame_words * WORD + 2 * size_of_val(&self.callers[..]);
        if stack > runtime.heap.stack_allowance() {
            runtime.heap.grow_stack(stack)?;
        }
        if runtime.fuel < 0 && procedure.takes_steps { runtime.poll() } else { Ok(()) }
    }

    /// Returns the procedure to call, if the instruction is a call.
    #[inline]
    fn perform(&mut self, runtime: &mut Runtime, instruction: &Instruction) -> Result<Option<ProcedureId>, Stop> {
        let (target, value) = match instruction {
            Instruction::Move { target, source } => (target, self.read(*source)),
            Instruction::Field { target, node, index } => (target, self.registers[node.index()].field(*index as usize)),
            Instruction::Capture { target, index } => (target, self.thunk().field(*index as usize)),
            Instruction::Peek { register } => (register, self.registers[register.index()].resolved()),
            Instruction::Allocate { target, header, fields } => {
                (target, runtime.heap.allocate_reserved(*header, fields.iter().map(|&field| self.read(field))))
            }
            Instruction::Force { register, saved } => {
                let value = self.registers[register.index()].resolved();
                if value.is_thunk() {
                    self.save(runtime, saved);
                    self.arguments.clear();
                    self.arguments.push(value);
                    return Ok(Some(ProcedureId(value.header().id())));
                }
                (register, value)
            }
            Instruction::Call { procedure, arguments, saved, .. } => {
                self.save(runtime, saved);
                self.pass(arguments);
                return Ok(Some(*procedure));
            }
            Instruction::Primitive { target, primitive, arguments, saved } => {
                self.save(runtime, saved);
                arguments.iter().for_each(|&argument| runtime.heap.push(self.read(argument)));
                let result = runtime.primitive(*primitive, arguments.len())?;
                self.restore(runtime, saved);
                (target, result)
            }
            Instruction::Reserve { words, saved } => {
                if !runtime.heap.has_room(*words) {
                    self.save(runtime, saved);
                    runtime.collect(*words)?;
                    self.restore(runtime, saved);
                }
                return Ok(None);
            }
            Instruction::Enter => {
                self.thunk().set_header(Header::BUSY);
                return Ok(None);
            }
            Instruction::Update { result } => {
                runtime.heap.update(self.thunk(), self.read(*result));
                return Ok(None);
            }
            Instruction::Step => {
                runtime.fuel -= 1;
                return Ok(None);
            }
        };
        self.registers[target.index()] = value;
        Ok(None)
    }

    #[inline]
    fn resume(&mut self, runtime: &mut Runtime, call: &Instruction, result: Value) {
        let (Instruction::Call { target, saved, .. } | Instruction::Force { register: target, saved }) = call else {
            unreachable!("only these instructions call")
        };
        self.restore(runtime, saved);
        self.registers[target.index()] = result;
    }

    #[inline]
    fn read(&self, operand: Operand) -> Value {
        match operand {
            Operand::Register(register) => self.registers[register.index()],
            Operand::Constant(value) => value,
        }
    }

    fn thunk(&self) -> Value {
        self.registers[Register::THUNK.index()]
    }

    #[inline]
    fn pass(&mut self, arguments: &[Operand]) {
        self.arguments.clear();
        for &argument in arguments {
            self.arguments.push(self.read(argument));
        }
    }

    #[inline]
    fn save(&self, runtime: &mut Runtime, saved: &[Register]) {
        saved.iter().for_each(|register| runtime.heap.push(self.registers[register.index()]));
    }

    #[inline]
    fn restore(&mut self, runtime: &mut Runtime, saved: &[Register]) {
        saved.iter().rev().for_each(|register| self.registers[register.index()] = runtime.heap.pop());
    }
}

enum Pause {
    Finished(Value),
    Needs(ProcedureId),
}

/// The cases of a switch ascend by key.
#[inline]
fn find<C: Copy, K: Ord>(cases: &[(C, Label)], wanted: K, key: impl Fn(C) -> K) -> Option<Label> {
    if cases.len() <= 8 {
        return cases.iter().find(|case| key(case.0) == wanted).map(|case| case.1);
    }
    cases.binary_search_by_key(&wanted, |case| key(case.0)).ok().map(|index| cases[index].1)
}

#[inline]
fn calculate(operation: Operation, a: Value, b: Value) -> Option<Value> {
    let (a, b) = (a.as_int()?, b.as_int()?);
    Value::int(match operation {
        Operation::Add => a + b,
        Operation::Subtract => a - b,
        Operation::Multiply => a.checked_mul(b)?,
        Operation::Divide => a.checked_div(b)?,
        Operation::Remainder => a.checked_rem(b)?,
    })
}

#[inline]
fn relate(relation: Relation, a: Value, b: Value) -> Option<bool> {
    match relation {
        Relation::Less => Some(a.as_int()? < b.as_int()?),
        Relation::LessOrEqual => Some(a.as_int()? <= b.as_int()?),
        Relation::Equal => (!a.is_pointer() && !b.is_pointer()).then_some(a == b),
    }
}
