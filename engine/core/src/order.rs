//! The term order, and the other traversal that built-ins need. Both take polynomial time on shared terms.

use std::cmp::Ordering;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use crate::{Head, Limit, Meter, Signature, TermView};

/// Branching nodes visited before a traversal starts to remember where it has been.
const VISITS_BEFORE_MEMORY: usize = 1 << 12;

/// Literals come first, then variables, then applications by name, number of arguments, and arguments from the left.
pub fn compare<V: TermView>(
    view: &V,
    signature: &Signature,
    (left, right): (V::Node, V::Node),
    meter: &mut Meter,
) -> Result<Ordering, Limit> {
    let (mut pending, mut visited) = (SmallVec::<[_; 8]>::new(), Visited::default());
    let (mut a, mut b) = (left, right);
    loop {
        meter.tick()?;
        if a != b {
            let (of_a, of_b) = (view.arguments_of(a), view.arguments_of(b));
            let order = compare_heads(signature, &view.head_of(a), &view.head_of(b)).then(of_a.len().cmp(&of_b.len()));
            if order.is_ne() {
                return Ok(order);
            }
            // A pair met before was equal, since the first difference ends the comparison.
            if of_a.len() > 0 && visited.is_new((a, b), of_a.len()) {
                pending.push(of_a.zip(of_b));
            }
        }
        let Some(siblings) = pending.last_mut() else { return Ok(Ordering::Equal) };
        (a, b) = siblings.next().expect("only unfinished arguments are pending");
        if siblings.len() == 0 {
            pending.pop();
        }
    }
}

pub fn is_ground<V: TermView>(view: &V, root: V::Node, meter: &mut Meter) -> Result<bool, Limit> {
    if !view.may_hold_variables() {
        return Ok(true);
    }
    let (mut pending, mut visited) = (vec![root], Visited::default());
    while let Some(node) = pending.pop() {
        meter.tick()?;
        let arguments = view.arguments_of(node);
        if arguments.len() == 0 && matches!(view.head_of(node), Head::Var(_)) {
            return Ok(false);
        }
        if visited.is_new(node, arguments.len()) {
            pending.extend(arguments);
        }
    }
    Ok(true)
}

/// The first thing that the term order looks at.
#[inline]
pub fn compare_heads(signature: &Signature, a: &Head, b: &Head) -> Ordering {
    match (a, b) {
        (Head::Symbol(a), Head::Symbol(b)) if a == b => Ordering::Equal,
        // Most names differ in their first byte, long before a call of `memcmp` would pay.
        (Head::Symbol(a), Head::Symbol(b)) => {
            let (of_a, of_b) = (signature[*a].spelling.as_bytes(), signature[*b].spelling.as_bytes());
            of_a.first().cmp(&of_b.first()).then_with(|| of_a.cmp(of_b)).then(a.cmp(b))
        }
        (Head::Literal(a), Head::Literal(b)) => a.cmp(b),
        (Head::Var(a), Head::Var(b)) => a.cmp(b),
        (Head::Literal(_), _) | (_, Head::Symbol(_)) => Ordering::Less,
        (_, Head::Literal(_)) | (Head::Symbol(_), _) => Ordering::Greater,
    }
}

/// Only branching makes a tree larger than its graph, and small terms are not worth a table.
struct Visited<T> {
    visits: usize,
    seen: FxHashSet<T>,
}

impl<T> Default for Visited<T> {
    fn default() -> Self {
        Self { visits: 0, seen: FxHashSet::default() }
    }
}

impl<T: Eq + std::hash::Hash> Visited<T> {
    fn is_new(&mut self, item: T, arity: usize) -> bool {
        if arity < 2 {
            return true;
        }
        self.visits += 1;
        self.visits < VISITS_BEFORE_MEMORY || self.seen.insert(item)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{GraphBuilder, Limits, Literal, SymbolId};

    #[test]
    fn separate_copies_of_an_exponential_term_compare_at_once() {
        let mut builder = GraphBuilder::default();
        let [a, b, c] = [1, 1, 2].map(|leaf| {
            let leaf = builder.add(Head::Literal(Literal::Int(leaf)), []);
            (0..100).fold(leaf, |below, _| builder.add(Head::Symbol(SymbolId::CONS), [below, below]))
        });
        let (graph, signature, mut meter) = (builder.finish(a), Signature::default(), Limits::default().start());
        assert_eq!(compare(&graph, &signature, (a, b), &mut meter), Ok(Ordering::Equal));
        assert_eq!(compare(&graph, &signature, (c, b), &mut meter), Ok(Ordering::Greater));
        assert_eq!(is_ground(&graph, a, &mut meter), Ok(true));
        assert_eq!(graph.tree_size(), u64::MAX);
    }
}
