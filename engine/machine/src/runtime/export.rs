//! Moves a normal form out of the heap, and keeps its sharing.

use lrr_core::{Graph, GraphBuilder, Limit, NodeId};
use rustc_hash::FxHashMap;

use super::Runtime;
use crate::heap::{Kind, Value};

impl Runtime<'_> {
    /// Destroys the heap's objects: each is overwritten with the node that it became.
    pub(super) fn export(&mut self, root: Value) -> Result<Graph, Limit> {
        let (mut graph, room) = (GraphBuilder::default(), self.heap.room_for_result());
        // Arenas outlive the run, and constants have no object to overwrite.
        let mut others = FxHashMap::<Value, NodeId>::default();
        let (mut pending, mut done) = (vec![(root.resolved(), false)], Vec::new());
        while let Some((value, arguments_done)) = pending.pop() {
            self.meter.tick()?;
            let in_heap = value.is_pointer() && self.heap.contains(value);
            let is_shared = !in_heap && value.as_int().is_none();
            if !arguments_done {
                let known = if in_heap && value.header().kind() == Kind::Forwarded {
                    Some(NodeId::from_bits(value.field(0).bits() as u32))
                } else if is_shared {
                    others.get(&value).copied()
                } else {
                    None
                };
                if let Some(node) = known {
                    done.push(node);
                } else {
                    pending.push((value, true));
                    let (start, more) = (pending.len(), value.arguments().len());
                    if graph.bytes() + (start + more) * size_of::<(Value, bool)>() + size_of_val(&done[..]) > room {
                        return Err(Limit::Memory);
                    }
                    pending.extend(value.arguments().map(|argument| (argument, false)));
                    pending[start..].reverse();
                }
                continue;
            }
            if graph.size() + value.arguments().len() >= GraphBuilder::CAPACITY {
                return Err(Limit::Memory);
            }
            let node = graph.add(value.head(), done.drain(done.len() - value.arguments().len()..));
            if in_heap {
                self.heap.forward(value, node.to_bits());
            } else if is_shared {
                others.insert(value, node);
            }
            done.push(node);
        }
        Ok(graph.finish(done[0]))
    }
}
