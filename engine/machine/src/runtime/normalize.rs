//! Evaluating a term all the way down. The runtime walks it, and hands each thunk that it meets to compiled code.
//!
//! Walks nest, since a thunk may normalize terms of its own. They share one list of pending terms.

use lrr_core::Limit;

use super::{Runtime, Stop};
use crate::heap::Value;

impl Runtime<'_> {
    pub(super) fn begin_normalizing(&mut self, value: Value) -> Result<Value, Stop> {
        let mark = Value::count(self.heap.roots.pending.len() as u64);
        self.heap.roots.pending.push(value);
        Ok(if self.next_thunk(mark)? == Value::NONE { Value::NONE } else { mark })
    }

    /// A node is marked normal before its arguments are done, so a list is walked in constant space. That is safe
    /// while terms are acyclic, since nothing below the node can see it. Only `memo` can close a cycle.
    pub(super) fn next_thunk(&mut self, mark: Value) -> Result<Value, Stop> {
        let bottom = mark.as_count() as usize;
        let may_be_cyclic = self.code.has_memo();
        let pending = &mut self.heap.roots.pending;
        while pending.len() > bottom {
            let value = pending[pending.len() - 1].resolved();
            if value.is_thunk() {
                return Ok(value);
            }
            pending.pop();
            if value == Value::NONE {
                let finished = pending.pop().expect("the node lies under its end mark");
                finished.set_header(finished.header().marked_normal());
            } else if value.is_node() && !value.header().is_normal() {
                if value.header().is_entered() {
                    return Err(Stop::Loop);
                }
                pending.try_reserve(value.header().size() + 2).map_err(|_| Limit::Memory)?;
                if may_be_cyclic {
                    value.set_header(value.header().marked_entered());
                    pending.extend([value, Value::NONE]);
                } else {
                    value.set_header(value.header().marked_normal());
                }
                for argument in value.fields().rev() {
                    if argument.is_thunk() || !argument.is_known_normal() {
                        pending.push(argument);
                    }
                }
            }
        }
        Ok(Value::NONE)
    }
}
