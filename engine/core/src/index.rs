//! A discrimination tree: finds the stored terms that may unify with a term, or match it, without looking at the rest.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use crate::{Head, Subterm};

/// Values filed under terms.
///
/// It takes all variables as different, and reads only a term's first nodes: what it finds are candidates.
#[derive(Clone, Debug)]
pub struct TermIndex<V> {
    nodes: Vec<Node<V>>,
    /// The child of a node for a key.
    edges: FxHashMap<(u32, Key), u32>,
    free: Vec<u32>,
}

#[derive(Clone, Debug)]
struct Node<V> {
    key: Key,
    parent: u32,
    /// Where it stands among its parent's children.
    place: u32,
    children: SmallVec<[u32; 2]>,
    /// Only leaves have values.
    values: SmallVec<[V; 1]>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Key {
    /// Two literals may share a number.
    head: u32,
    arity: u32,
}

const ROOT: u32 = 0;
const NODES_READ: usize = 64;

impl Key {
    const VARIABLE: Self = Self { head: u32::MAX, arity: 0 };

    fn of(term: Subterm<'_>) -> Self {
        let head = match term.head() {
            Head::Var(_) => return Self::VARIABLE,
            Head::Symbol(symbol) => symbol.index() as u32,
            Head::Literal(literal) => (FxBuildHasher.hash_one(literal) as u32 | 1 << 31).min(u32::MAX - 1),
        };
        Self { head, arity: term.arity() as u32 }
    }
}

impl<V> Node<V> {
    fn new(key: Key, parent: u32, place: u32) -> Self {
        Self { key, parent, place, children: SmallVec::new(), values: SmallVec::new() }
    }
}

impl<V> Default for TermIndex<V> {
    fn default() -> Self {
        Self { nodes: vec![Node::new(Key::VARIABLE, ROOT, 0)], edges: FxHashMap::default(), free: Vec::new() }
    }
}

impl<V: PartialEq> TermIndex<V> {
    pub fn insert(&mut self, term: Subterm<'_>, value: V) {
        let mut node = ROOT;
        for key in term.subterms().take(NODES_READ).map(Key::of) {
            node = self.child(node, key).unwrap_or_else(|| self.add_child(node, key));
        }
        self.nodes[node as usize].values.push(value);
    }

    /// Undoes one [`Self::insert`], and returns whether there was one.
    pub fn remove(&mut self, term: Subterm<'_>, value: &V) -> bool {
        let leaf = term.subterms().take(NODES_READ).try_fold(ROOT, |node, part| self.child(node, Key::of(part)));
        let Some(leaf) = leaf else { return false };
        let values = &mut self.nodes[leaf as usize].values;
        let Some(place) = values.iter().rposition(|stored| stored == value) else { return false };
        values.swap_remove(place);
        self.prune(leaf);
        true
    }

    /// The values of at least those terms that unify with `query` when renamed apart from it.
    pub fn unifiable<'a>(&'a self, query: Subterm<'a>) -> impl Iterator<Item = &'a V> {
        self.search(query, true)
    }

    /// The values of at least those terms of which `query` is an instance.
    pub fn generalizations<'a>(&'a self, query: Subterm<'a>) -> impl Iterator<Item = &'a V> {
        self.search(query, false)
    }

    fn search<'a>(&'a self, query: Subterm<'a>, binds_query: bool) -> impl Iterator<Item = &'a V> {
        // A node, the query's next position, and how many stored terms a variable of the query has yet to pass over.
        let mut pending: SmallVec<[(u32, usize, u32); 8]> = SmallVec::from_elem((ROOT, 0, 0), 1);
        let leaves = std::iter::from_fn(move || {
            loop {
                let (id, position, skipping) = pending.pop()?;
                let node = &self.nodes[id as usize];
                if node.children.is_empty() {
                    return Some(&node.values);
                }
                if skipping > 0 {
                    let arity = |child: u32| self.nodes[child as usize].key.arity;
                    pending.extend(node.children.iter().map(|&child| (child, position, skipping - 1 + arity(child))));
                    continue;
                }
                let here = query.at(position);
                if here.variable().is_none() {
                    pending.extend(self.child(id, Key::of(here)).map(|child| (child, position + 1, 0)));
                } else if binds_query {
                    pending.push((id, position + 1, 1));
                    continue;
                }
                pending.extend(self.child(id, Key::VARIABLE).map(|child| (child, position + here.size(), 0)));
            }
        });
        leaves.flatten()
    }

    fn child(&self, node: u32, key: Key) -> Option<u32> {
        self.edges.get(&(node, key)).copied()
    }

    fn add_child(&mut self, parent: u32, key: Key) -> u32 {
        let node = Node::new(key, parent, self.nodes[parent as usize].children.len() as u32);
        let id = self.free.pop().unwrap_or(self.nodes.len() as u32);
        match self.nodes.get_mut(id as usize) {
            Some(vacant) => *vacant = node,
            None => self.nodes.push(node),
        }
        self.nodes[parent as usize].children.push(id);
        self.edges.insert((parent, key), id);
        id
    }

    fn prune(&mut self, mut id: u32) {
        while id != ROOT && self.nodes[id as usize].values.is_empty() && self.nodes[id as usize].children.is_empty() {
            let Node { key, parent, place, .. } = self.nodes[id as usize];
            self.edges.remove(&(parent, key));
            let siblings = &mut self.nodes[parent as usize].children;
            siblings.swap_remove(place as usize);
            if let Some(&moved) = siblings.get(place as usize) {
                self.nodes[moved as usize].place = place;
            }
            self.free.push(id);
            id = parent;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{SymbolId, Term, Unifier, VarId};

    /// Every term of depth at most three over `:`, `nil` and one variable.
    fn small_terms() -> Vec<Term> {
        let leaves = vec![Term::leaf(Head::Var(VarId(0))), Term::apply(SymbolId::NIL, [])];
        (0..2).fold(leaves.clone(), |below, _| {
            let pairs = below.iter().flat_map(|a| below.iter().map(move |b| [a.root(), b.root()]));
            pairs.map(|pair| Term::apply(SymbolId::CONS, pair)).chain(leaves.clone()).collect()
        })
    }

    #[test]
    fn finds_every_stored_term_that_unifies_or_matches_and_none_that_was_removed() {
        let (terms, mut index) = (small_terms(), TermIndex::default());
        terms.iter().enumerate().for_each(|(id, term)| index.insert(term.root(), id));
        assert!(terms.iter().enumerate().step_by(3).all(|(id, term)| index.remove(term.root(), &id)));
        for query in terms.iter().map(Term::root) {
            for (id, stored) in terms.iter().map(Term::root).enumerate() {
                let found = (index.unifiable(query).any(|&v| v == id), index.generalizations(query).any(|&v| v == id));
                let unifies = Unifier::new(query, stored, 1).is_some();
                let matches = stored.matches(query, &mut Vec::new());
                if id % 3 == 0 {
                    assert_eq!(found, (false, false));
                } else if stored.variables().count() <= 1 && query.variables().count() <= 1 {
                    assert_eq!(found, (unifies, matches));
                } else {
                    assert!(found.0 >= unifies && found.1 >= matches);
                }
            }
        }
    }

    #[test]
    fn removing_everything_frees_every_node() {
        let (terms, mut index) = (small_terms(), TermIndex::default());
        terms.iter().for_each(|term| index.insert(term.root(), ()));
        assert!(terms.iter().all(|term| index.remove(term.root(), &())));
        assert_eq!((index.edges.len(), index.free.len()), (0, index.nodes.len() - 1));
    }
}
