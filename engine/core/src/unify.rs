//! Syntactic unification in almost linear time: union-find over the nodes of both terms, then one occurs check.

use smallvec::SmallVec;

use crate::{Head, Subterm, Term, TermBuilder, VarId};

/// A most general unifier. It shares subterms: an instance can be exponentially larger than the unified terms.
#[derive(Debug)]
pub struct Unifier<'a> {
    left: Subterm<'a>,
    right: Subterm<'a>,
    shift: u32,
    /// The nodes of `left`, then those of `right`.
    classes: SmallVec<[Class; 32]>,
    /// The node of each variable's first occurrence, by its shifted number.
    occurrences: SmallVec<[Option<u32>; 16]>,
}

#[derive(Clone, Copy, Debug)]
struct Class {
    parent: u32,
    members: u32,
    /// In a root, the node that stands for the class: an application if it has one, else its first variable.
    schema: u32,
}

impl<'a> Unifier<'a> {
    /// Unifies `left` with `right`, whose variables are first renumbered upwards by `shift`.
    ///
    /// A `shift` of 0 lets the terms share variables; one above every variable of `left` renames them apart.
    pub fn new(left: Subterm<'a>, right: Subterm<'a>, shift: u32) -> Option<Self> {
        if clash(left, right) {
            return None;
        }
        let nodes = (left.size() + right.size()) as u32;
        let classes = (0..nodes).map(|node| Class { parent: node, members: 1, schema: node }).collect();
        let mut unifier = Self { left, right, shift, classes, occurrences: SmallVec::new() };
        unifier.merge_occurrences();
        (unifier.solve() && unifier.is_acyclic()).then_some(unifier)
    }

    /// The instance of a term over the left term's variables, unless it has more than `max_size` nodes.
    pub fn apply_left(&self, term: Subterm<'_>, max_size: usize) -> Option<Term> {
        self.apply(term, 0, max_size)
    }

    /// The instance of a term over the right term's variables. Those that stay free are shifted.
    pub fn apply_right(&self, term: Subterm<'_>, max_size: usize) -> Option<Term> {
        self.apply(term, self.shift, max_size)
    }

    fn apply(&self, term: Subterm<'_>, shift: u32, max_size: usize) -> Option<Term> {
        let (mut builder, mut pending) = (TermBuilder::default(), SmallVec::<[u32; 16]>::new());
        for subterm in term.subterms() {
            match subterm.variable().map(|variable| VarId(variable.0 + shift)) {
                None => builder.push(subterm.head().clone(), subterm.arity()),
                Some(variable) => match self.occurrences.get(variable.index()) {
                    Some(&Some(node)) => pending.push(node),
                    _ => builder.push(Head::Var(variable), 0),
                },
            }
            while builder.size() <= max_size
                && let Some(node) = pending.pop()
            {
                let schema = self.classes[self.find(node)].schema;
                let value = self.subterm(schema);
                builder.push(self.variable(schema).map_or_else(|| value.head().clone(), Head::Var), value.arity());
                let start = pending.len();
                pending.extend(self.arguments(schema));
                pending[start..].reverse();
            }
            if builder.size() > max_size {
                return None;
            }
        }
        Some(builder.finish())
    }

    fn merge_occurrences(&mut self) {
        for node in 0..self.classes.len() as u32 {
            let Some(variable) = self.variable(node) else { continue };
            if self.occurrences.len() <= variable.index() {
                self.occurrences.resize(variable.index() + 1, None);
            }
            let first = *self.occurrences[variable.index()].get_or_insert(node);
            if first != node {
                self.classes[node as usize].parent = first;
                self.classes[first as usize].members += 1;
            }
        }
    }

    fn solve(&mut self) -> bool {
        let mut pending: SmallVec<[_; 16]> = SmallVec::from_elem((0, self.left.size() as u32), 1);
        while let Some((a, b)) = pending.pop() {
            let (a, b) = (self.find(a), self.find(b));
            if a == b {
                continue;
            }
            let (of_a, of_b) = (self.classes[a].schema, self.classes[b].schema);
            let schema = match (self.variable(of_a), self.variable(of_b)) {
                (Some(_), Some(_)) => of_a.min(of_b),
                (Some(_), None) => of_b,
                (None, Some(_)) => of_a,
                (None, None) if same_root(self.subterm(of_a), self.subterm(of_b)) => {
                    pending.extend(self.arguments(of_a).zip(self.arguments(of_b)));
                    of_a
                }
                (None, None) => return false,
            };
            let (small, large) = if self.classes[a].members < self.classes[b].members { (a, b) } else { (b, a) };
            self.classes[small].parent = large as u32;
            self.classes[large].members += self.classes[small].members;
            self.classes[large].schema = schema;
        }
        true
    }

    fn is_acyclic(&self) -> bool {
        #[derive(Clone, Copy, PartialEq)]
        enum Mark {
            New,
            Open,
            Done,
        }
        let mut marks: SmallVec<[Mark; 64]> = SmallVec::from_elem(Mark::New, self.classes.len());
        let mut pending: SmallVec<[_; 16]> = SmallVec::from_elem((self.find(0), false), 1);
        while let Some((class, leaving)) = pending.pop() {
            match marks[class] {
                _ if leaving => marks[class] = Mark::Done,
                Mark::Open => return false,
                Mark::Done => {}
                Mark::New => {
                    marks[class] = Mark::Open;
                    pending.push((class, true));
                    pending.extend(self.arguments(self.classes[class].schema).map(|node| (self.find(node), false)));
                }
            }
        }
        true
    }

    /// Union by size keeps every path logarithmic.
    fn find(&self, mut node: u32) -> usize {
        while self.classes[node as usize].parent != node {
            node = self.classes[node as usize].parent;
        }
        node as usize
    }

    fn subterm(&self, node: u32) -> Subterm<'a> {
        match (node as usize).checked_sub(self.left.size()) {
            Some(position) => self.right.at(position),
            None => self.left.at(node as usize),
        }
    }

    fn variable(&self, node: u32) -> Option<VarId> {
        let shift = if (node as usize) < self.left.size() { 0 } else { self.shift };
        self.subterm(node).variable().map(|variable| VarId(variable.0 + shift))
    }

    fn arguments(&self, node: u32) -> impl Iterator<Item = u32> + use<'a> {
        let parent = self.subterm(node);
        parent.arguments().map(move |argument| node + parent.position_of(argument) as u32)
    }
}

/// Whether the terms differ at a place where neither has a variable. Most failures show here, without allocating.
fn clash(left: Subterm<'_>, right: Subterm<'_>) -> bool {
    let (mut in_left, mut in_right) = (0, 0);
    while in_left < left.size() {
        let (a, b) = (left.at(in_left), right.at(in_right));
        if a.variable().is_some() || b.variable().is_some() {
            (in_left, in_right) = (in_left + a.size(), in_right + b.size());
        } else if same_root(a, b) {
            (in_left, in_right) = (in_left + 1, in_right + 1);
        } else {
            return true;
        }
    }
    false
}

fn same_root(a: Subterm<'_>, b: Subterm<'_>) -> bool {
    a.head() == b.head() && a.arity() == b.arity()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::SymbolId;
    use crate::term::tests::{cons, var};

    #[test]
    fn the_occurs_check_depends_on_whether_variables_are_shared() {
        let (x, pair) = (var(0), cons(&var(0), &var(1)));
        assert!(Unifier::new(x.root(), pair.root(), 0).is_none());
        let apart = Unifier::new(x.root(), pair.root(), 1).unwrap();
        assert_eq!(apart.apply_left(x.root(), 9), Some(cons(&var(1), &var(2))));
        assert_eq!(apart.apply_right(var(5).root(), 9), Some(var(6)));
        assert!(Unifier::new(cons(&x, &x).root(), cons(&x, &pair).root(), 1).is_none());
    }

    #[test]
    fn an_exponential_unifier_is_found_but_not_written_out() {
        let tuple = |items: Vec<Term>| Term::apply(SymbolId::SET, items.iter().map(Term::root));
        let left = tuple((1..=100).map(var).collect());
        let right = tuple((0..100).map(|n| cons(&var(n), &var(n))).collect());
        let unifier = Unifier::new(left.root(), right.root(), 0).unwrap();
        assert_eq!(unifier.apply_left(var(3).root(), 15).map(|term| term.root().size()), Some(15));
        assert_eq!(unifier.apply_left(left.root(), 100_000), None);
    }
}
