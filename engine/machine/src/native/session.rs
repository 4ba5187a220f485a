//! One run of native code, and Rust's side of the service gate.

use std::panic::{self, AssertUnwindSafe};
use std::ptr;

use super::{Native, stack};
use crate::heap::Value;
use crate::ir::{MAX_PARAMETERS, Primitive, ProcedureId};
use crate::runtime::{Runtime, Stop};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Request {
    /// The operand is the id of a procedure. The answer is its entry.
    Translate,
    /// Fuel or stack has run out. The operand is the address that the value stack may reach.
    Poll,
    /// The operand is the number of words wanted.
    Collect,
    /// The operand is an old thunk that has been updated. The answer is its result.
    RememberUpdate,
    /// The operand is the number of arguments on the stack.
    Primitive(Primitive),
}

/// The requests that the gates make, and so have their numbers from the start.
pub const FIXED_REQUESTS: [Request; 1] = [Request::Translate];

/// The words that native code and the runtime exchange.
#[repr(C)]
pub struct Exchange {
    pub nursery_top: usize,
    pub stack_top: usize,
    pub fuel: i64,
    /// The stack is too deep when the room between its two ends is smaller.
    pub least_gap: usize,
    /// Not zero when the run must stop.
    pub stopped: usize,
    /// The procedure that an indirect call is for, in case it is yet to be translated.
    pub callee: usize,
    /// Where Rust's stack was left.
    pub resume_at: usize,
    session: usize,
    /// The arguments for which there are no registers.
    pub overflow: [u64; MAX_PARAMETERS],
}

struct Session<'a, 'r> {
    native: &'a mut Native,
    runtime: &'a mut Runtime<'r>,
    ending: Option<std::thread::Result<Stop>>,
}

impl Native {
    /// Runs on the heap and the code that this was made for, after a call of [`Self::translate`].
    pub fn run(&mut self, runtime: &mut Runtime, entry: ProcedureId, argument: Value) -> Result<Value, Stop> {
        let (exchange, start) = (self.executable.exchange(), self.gates.start);
        let stack_end = runtime.heap.stack_range().end;
        let mut session = Session { native: self, runtime, ending: None };
        // SAFETY: the exchange is mapped as long as `self`, and is only reached through raw pointers. The session
        // outlives the call, and only `serve` touches it meanwhile. `start` is the gate that takes this argument.
        // The heap keeps room for both stacks.
        let (result, fuel) = unsafe {
            session.publish(exchange);
            (*exchange).callee = entry.index();
            (*exchange).session = ptr::from_mut(&mut session).expose_provenance();
            (stack::call_on(stack_end, &raw mut (*exchange).resume_at, start, argument), (*exchange).fuel)
        };
        session.runtime.fuel = fuel;
        session.ending.map_or(Ok(result), |ending| Err(ending.unwrap_or_else(|payload| panic::resume_unwind(payload))))
    }
}

/// Answers a request. A panic must not unwind into native code, so it waits in the session.
///
/// # Safety
/// Only native code started by [`Native::run`] calls it, after storing its state in the exchange.
pub unsafe extern "C" fn serve(exchange: *mut Exchange, request: usize, operand: Value) -> u64 {
    // SAFETY: by the contract above, the session is live and unborrowed, and the tops are native code's current ones.
    let session = unsafe {
        let session = &mut *ptr::with_exposed_provenance_mut::<Session>((*exchange).session);
        session.runtime.heap.set_tops((*exchange).nursery_top, (*exchange).stack_top);
        session.runtime.fuel = (*exchange).fuel;
        session
    };
    let answer = panic::catch_unwind(AssertUnwindSafe(|| session.answer(request, operand)));
    let bits = if let Ok(Ok(bits)) = answer { bits } else { 0 };
    session.ending = answer.map(Result::err).transpose();
    // SAFETY: as above.
    unsafe { session.publish(exchange) };
    bits
}

impl Session<'_, '_> {
    fn answer(&mut self, request: usize, operand: Value) -> Result<u64, Stop> {
        let (runtime, number) = (&mut *self.runtime, operand.bits() as usize);
        match self.native.requests[request] {
            Request::Poll => {
                let stack = runtime.heap.stack_range();
                // A local of this function lies just below native code's frames.
                let returns = stack.end - ptr::from_ref(&stack).addr();
                runtime.heap.grow_stack(returns + number - stack.start)?;
                // It polls only at the entry of a procedure, where nothing is reserved.
                if runtime.fuel < 0 { runtime.poll(false).map(|()| 0) } else { Ok(0) }
            }
            Request::Collect => runtime.collect(number).map(|()| 0),
            Request::RememberUpdate => {
                runtime.heap.remember_update(operand);
                Ok(operand.resolved().bits())
            }
            Request::Translate => {
                runtime.note_new_procedure()?;
                let id = ProcedureId(number as u32);
                self.native.has_failed = self.native.translate(runtime.code, runtime.heap, vec![id]).is_none();
                if self.native.has_failed { Err(Stop::Interrupted) } else { Ok(self.native.translated[&id] as u64) }
            }
            Request::Primitive(primitive) => runtime.primitive(primitive, number).map(Value::bits),
        }
    }

    /// # Safety
    /// `exchange` is the native code's own.
    unsafe fn publish(&self, exchange: *mut Exchange) {
        let heap = &*self.runtime.heap;
        // SAFETY: by the contract above.
        unsafe {
            ((*exchange).nursery_top, (*exchange).stack_top) = heap.tops();
            (*exchange).fuel = self.runtime.fuel;
            (*exchange).least_gap = heap.stack_range().len().saturating_sub(heap.stack_allowance());
            (*exchange).stopped = self.ending.is_some().into();
        }
    }
}
