//! Runs the intermediate form as [bytecode]. It starts at once, and on every platform.

mod bytecode;

use bytecode::{Address, Bytecode, Op, Slot, case_key};

use crate::heap::{Header, Heap, Value};
use crate::ir::{Operation, ProcedureId, Relation};
use crate::runtime::{Runtime, Stop};

/// It keeps its bytecode from term to term.
#[derive(Default)]
pub struct Interpreter {
    code: Bytecode,
}

enum Pause {
    Finished(Value),
    /// The operation at this address calls a procedure that is yet to be loaded.
    Needs(ProcedureId, usize),
}

impl Interpreter {
    pub fn run(&mut self, runtime: &mut Runtime, entry: ProcedureId, argument: Value) -> Result<Value, Stop> {
        if self.code.entries.get(entry.index()).is_none_or(Option::is_none) {
            self.code.load(entry, &runtime.code.procedure(entry));
        }
        let entry = self.code.entries[entry.index()].expect("it has been loaded");
        self.code.slots[entry.first_slot as usize] = argument;
        let (mut address, mut returns) = (entry.address as usize, Vec::new());
        loop {
            match execute(&mut self.code, runtime, &mut returns, address)? {
                Pause::Finished(value) => return Ok(value),
                Pause::Needs(id, caller) => {
                    runtime.note_new_procedure()?;
                    self.code.load(id, &runtime.code.procedure(id));
                    address = caller;
                }
            }
        }
    }

    /// The procedures that were called at least `times`.
    #[cfg(native_code)]
    pub fn hot_procedures(&self, times: u32) -> impl Iterator<Item = ProcedureId> {
        let is_hot = move |entry: Option<bytecode::Entry>| entry.is_some_and(|entry| entry.calls >= times);
        (0..).zip(&self.code.entries).filter(move |&(_, &entry)| is_hot(entry)).map(|(id, _)| ProcedureId(id))
    }
}

fn execute(
    code: &mut Bytecode,
    runtime: &mut Runtime,
    returns: &mut Vec<Address>,
    mut next: usize,
) -> Result<Pause, Stop> {
    let (operations, lists, cases) = (&code.operations[..], &code.lists[..], &code.cases[..]);
    let (mut slots, entries) = (Slots(&mut code.slots), &mut code.entries[..]);
    macro_rules! callee {
        ($id:expr) => {{
            let Some(Some(entry)) = entries.get_mut($id.index()) else { return Ok(Pause::Needs($id, next - 1)) };
            entry.calls = entry.calls.saturating_add(1);
            *entry
        }};
    }
    loop {
        next += 1;
        match operations[next - 1] {
            Op::Move { target, source } => slots[target] = slots[source],
            Op::Field { target, object, index } => slots[target] = slots[object].field(index as usize),
            Op::Enter { thunk } => slots[thunk].set_header(Header::BUSY),
            Op::Update { thunk, result } => runtime.heap.update(slots[thunk], slots[result]),
            Op::Reserve { words, saved } => {
                if !runtime.heap.has_room(words as usize) {
                    slots.save(runtime.heap, &lists[saved.range()]);
                    runtime.collect(words as usize)?;
                    slots.restore(runtime.heap, &lists[saved.range()]);
                }
            }
            Op::Allocate { target, header, fields } => {
                slots[target] =
                    runtime.heap.allocate_reserved(header, lists[fields.range()].iter().map(|&at| slots[at]));
            }
            Op::Peek { slot } => slots[slot] = slots[slot].resolved(),
            Op::Force { slot, saved } => {
                let value = slots[slot].resolved();
                if value.is_thunk() {
                    let entry = callee!(ProcedureId(value.header().id()));
                    slots.save(runtime.heap, &lists[saved.range()]);
                    descend(runtime.heap, returns, next)?;
                    (slots[entry.first_slot], next) = (value, entry.address as usize);
                } else {
                    (slots[slot], next) = (value, next + 1);
                }
            }
            Op::Call { procedure, arguments, saved } => {
                let entry = callee!(procedure);
                slots.save(runtime.heap, &lists[saved.range()]);
                descend(runtime.heap, returns, next)?;
                slots.pass(&lists[arguments.range()], entry.first_slot);
                next = entry.address as usize;
            }
            Op::Return(result) => {
                let Some(caller) = returns.pop() else { return Ok(Pause::Finished(slots[result])) };
                let Op::Resume { target, saved } = operations[caller as usize] else {
                    unreachable!("it follows a call")
                };
                let result = slots[result];
                slots.restore(runtime.heap, &lists[saved.range()]);
                (slots[target], next) = (result, caller as usize + 1);
            }
            Op::Resume { .. } => unreachable!("the return runs it"),
            Op::Primitive { target, primitive, slots: used, arguments } => {
                let (arguments, saved) = lists[used.range()].split_at(arguments as usize);
                slots.save(runtime.heap, saved);
                slots.save(runtime.heap, arguments);
                let result = runtime.primitive(primitive, arguments.len())?;
                slots.restore(runtime.heap, saved);
                slots[target] = result;
            }
            Op::Step { has_reserved_room } => {
                runtime.fuel -= 1;
                if runtime.fuel < 0 {
                    runtime.poll(has_reserved_room)?;
                }
            }
            Op::Jump(address) => next = address as usize,
            Op::TailCall { procedure, arguments } => {
                let entry = callee!(procedure);
                slots.pass(&lists[arguments.range()], entry.first_slot);
                next = entry.address as usize;
            }
            Op::Switch { subject, cases: own, default, unevaluated } => {
                let subject = slots[subject];
                next = if subject.is_thunk() {
                    unevaluated
                } else {
                    let key = if subject.is_node() { case_key(subject.header().id()) } else { subject.bits() };
                    find(&cases[own.range()], key).unwrap_or(default)
                } as usize;
            }
            Op::Calculate { operation, target, operands: [a, b], fallback } => {
                match calculate(operation, slots[a], slots[b]) {
                    Some(result) => slots[target] = result,
                    None => next = fallback as usize,
                }
            }
            Op::Compare { relation, operands: [a, b], yes, no, fallback } => {
                next = match relate(relation, slots[a], slots[b]) {
                    Some(true) => yes,
                    Some(false) => no,
                    None => fallback,
                } as usize;
            }
            Op::IfNormal { subject, yes, no } => {
                next = if slots[subject].is_known_normal() { yes } else { no } as usize
            }
        }
    }
}

struct Slots<'a>(&'a mut [Value]);

impl Slots<'_> {
    #[inline(always)]
    fn pass(&mut self, arguments: &[Slot], first: Slot) {
        match *arguments {
            [only] => self[first] = self[only],
            [a, b] => (self[first], self[first + 1]) = (self[a], self[b]),
            _ => (first..).zip(arguments).for_each(|(target, &source)| self[target] = self[source]),
        }
    }

    #[inline(always)]
    fn save(&self, heap: &mut Heap, saved: &[Slot]) {
        saved.iter().for_each(|&slot| heap.push(self[slot]));
    }

    #[inline(always)]
    fn restore(&mut self, heap: &mut Heap, saved: &[Slot]) {
        saved.iter().rev().for_each(|&slot| self[slot] = heap.pop());
    }
}

impl std::ops::Index<Slot> for Slots<'_> {
    type Output = Value;

    #[inline(always)]
    fn index(&self, slot: Slot) -> &Value {
        &self.0[slot as usize]
    }
}

impl std::ops::IndexMut<Slot> for Slots<'_> {
    #[inline(always)]
    fn index_mut(&mut self, slot: Slot) -> &mut Value {
        &mut self.0[slot as usize]
    }
}

/// The stack has slack for the frame that is pushed before this looks at its depth.
#[inline(always)]
fn descend(heap: &mut Heap, returns: &mut Vec<Address>, resume: usize) -> Result<(), Stop> {
    returns.try_reserve(1).map_err(|_| lrr_core::Limit::Memory)?;
    returns.push(resume as Address);
    // A vector that doubles can hold twice its length.
    let depth = heap.stack_bytes() + 2 * size_of_val(&returns[..]);
    if depth > heap.stack_allowance() {
        heap.grow_stack(depth)?;
    }
    Ok(())
}

#[inline(always)]
fn find(cases: &[(u64, Address)], key: u64) -> Option<Address> {
    if cases.len() <= 8 {
        return cases.iter().find(|case| case.0 == key).map(|case| case.1);
    }
    cases.binary_search_by_key(&key, |case| case.0).ok().map(|index| cases[index].1)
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
