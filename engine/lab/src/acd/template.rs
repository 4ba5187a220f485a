//! Terms to be built, with each subterm that they have in common built once.

use lrr_core::{Head, Subterm};
use rustc_hash::FxHashMap;

use super::heap::{Heap, NodeId, Nodes};

pub struct Template {
    /// A head and the numbers of its arguments, which come before it.
    parts: Vec<(Head, Box<[u32]>)>,
    roots: Vec<u32>,
}

impl Template {
    pub fn new<'a>(terms: impl IntoIterator<Item = Subterm<'a>>) -> Self {
        let (mut numbers, mut roots) = (FxHashMap::default(), Vec::new());
        for term in terms {
            let mut by_position = vec![0; term.size()];
            for (position, part) in term.subterms().enumerate().rev() {
                let arguments = part.arguments().map(|argument| by_position[term.position_of(argument)]).collect();
                let unused = numbers.len() as u32;
                by_position[position] = *numbers.entry((part.head().clone(), arguments)).or_insert(unused);
            }
            roots.push(by_position[0]);
        }
        let mut parts: Vec<_> = numbers.into_iter().collect();
        parts.sort_unstable_by_key(|&(_, number)| number);
        Self { parts: parts.into_iter().map(|(part, _)| part).collect(), roots }
    }

    /// An instance of each term. Without bindings, variables stand for themselves.
    pub fn instantiate(&self, heap: &mut Heap<'_>, bindings: Option<&[NodeId]>) -> Nodes {
        let mut built = smallvec::SmallVec::<[NodeId; 32]>::new();
        for (head, arguments) in &self.parts {
            built.push(match (head, bindings) {
                (Head::Var(variable), Some(bindings)) => heap.current(bindings[variable.index()]),
                _ => heap.add(head.clone(), arguments.iter().map(|&number| built[number as usize]).collect()),
            });
        }
        self.roots.iter().map(|&number| built[number as usize]).collect()
    }
}
