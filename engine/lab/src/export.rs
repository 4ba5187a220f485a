//! An engine's terms as a graph that outlasts them. What the engine shares stays shared.

use lrr_core::{Graph, GraphBuilder, Limit, Meter, NodeId, TermView};

const VISITS_BETWEEN_CHECKS: usize = 1024;

/// `held` is the memory that the engine has in use, which the graph must fit beside.
pub fn export<V: Numbered>(terms: &V, root: V::Node, held: usize, meter: &Meter) -> Result<Graph, Limit> {
    let mut exporter = Exporter::new(terms, held, meter);
    let root = exporter.add(root)?;
    Ok(exporter.builder.finish(root))
}

/// Terms whose nodes can index a table.
pub trait Numbered: TermView {
    /// Below [`Self::bound`]. A leaf that is kept within its parent has none.
    fn number(&self, node: Self::Node) -> Option<usize>;

    fn bound(&self) -> usize;
}

pub struct Exporter<'a, V> {
    pub builder: GraphBuilder,
    terms: &'a V,
    /// By number, the node in the graph plus one. So the pages that are never written stay untouched.
    known: Vec<u32>,
    held: usize,
    meter: &'a Meter,
}

impl<'a, V: Numbered> Exporter<'a, V> {
    pub fn new(terms: &'a V, held: usize, meter: &'a Meter) -> Self {
        Self { builder: GraphBuilder::default(), terms, known: vec![0; terms.bound()], held, meter }
    }

    /// The root must not have been rewritten.
    pub fn add(&mut self, root: V::Node) -> Result<NodeId, Limit> {
        let (terms, mut pending, mut done, mut visits) = (self.terms, vec![(root, false)], Vec::new(), 0usize);
        while let Some((node, has_arguments)) = pending.pop() {
            visits += 1;
            if visits.is_multiple_of(VISITS_BETWEEN_CHECKS) {
                self.check(size_of_val(&pending[..]))?;
            }
            let (number, arguments) = (terms.number(node), terms.arguments_of(node));
            if let Some(bits) = number.and_then(|number| self.known[number].checked_sub(1)) {
                done.push(NodeId::from_bits(bits));
            } else if self.builder.size() + arguments.len() >= GraphBuilder::CAPACITY {
                return Err(Limit::Memory);
            } else if has_arguments || arguments.len() == 0 {
                let id = self.builder.add(terms.head_of(node), done.drain(done.len() - arguments.len()..));
                done.push(id);
                number.into_iter().for_each(|number| self.known[number] = id.to_bits() + 1);
            } else {
                pending.push((node, true));
                let start = pending.len();
                pending.extend(arguments.map(|argument| (argument, false)));
                pending[start..].reverse();
            }
        }
        Ok(done[0])
    }

    #[cold]
    fn check(&self, more: usize) -> Result<(), Limit> {
        if self.held + self.builder.bytes() + more > self.meter.limits().memory {
            return Err(Limit::Memory);
        }
        self.meter.check()
    }
}
