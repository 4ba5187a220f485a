//! A normal form as a result.

use lrr_core::{Graph, GraphBuilder, Limit, NodeId};

use super::Run;
use crate::classic::terms::{Id, Terms};

impl<S: Terms> Run<'_, '_, S> {
    pub fn export(&mut self, root: Id) -> Result<Graph, Limit> {
        // For each term, its node plus one.
        let mut known = vec![0u32; self.terms.count()];
        let (mut builder, mut pending, mut done) = (GraphBuilder::default(), vec![(root, false)], Vec::new());
        while let Some((id, has_arguments)) = pending.pop() {
            self.tick(builder.bytes() + size_of_val(&pending[..]))?;
            let id = self.terms.find(id);
            let (number, arguments) = (self.terms.number(id), self.terms.arguments(id));
            if let Some(bits) = number.and_then(|number| known[number].checked_sub(1)) {
                done.push(NodeId::from_bits(bits));
            } else if builder.size() + arguments.len() >= GraphBuilder::CAPACITY {
                return Err(Limit::Memory);
            } else if has_arguments || arguments.is_empty() {
                let node = builder.add(self.terms.head(id), done.drain(done.len() - arguments.len()..));
                done.push(node);
                number.into_iter().for_each(|number| known[number] = node.to_bits() + 1);
            } else {
                pending.push((id, true));
                pending.extend(arguments.iter().rev().map(|&argument| (argument, false)));
            }
        }
        Ok(builder.finish(done[0]))
    }
}
