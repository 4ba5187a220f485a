//! Terms as flat vectors in preorder. Cloning, comparing, hashing and dropping one is a plain loop.

use crate::{Literal, SymbolId, TermView};

/// A tree. A position in it is the preorder index of a node, the root being 0.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Term(Vec<Node>);

/// A borrowed term or subterm.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Subterm<'a>(&'a [Node]);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Node {
    head: Head,
    arity: u32,
    size: u32,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Head {
    Var(VarId),
    Symbol(SymbolId),
    Literal(Literal),
}

/// Variables are numbered within one rule or one term to evaluate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct VarId(pub u32);

impl VarId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl Term {
    pub fn leaf(head: Head) -> Self {
        Self(vec![Node { head, arity: 0, size: 1 }])
    }

    pub fn apply<'a>(symbol: SymbolId, arguments: impl IntoIterator<Item = Subterm<'a>>) -> Self {
        let mut nodes = vec![Node { head: Head::Symbol(symbol), arity: 0, size: 0 }];
        for argument in arguments {
            nodes[0].arity += 1;
            nodes.extend_from_slice(argument.0);
        }
        nodes[0].size = nodes.len() as u32;
        Self(nodes)
    }

    pub fn root(&self) -> Subterm<'_> {
        Subterm(&self.0)
    }
}

impl<'a> Subterm<'a> {
    pub fn head(self) -> &'a Head {
        &self.0[0].head
    }

    pub fn symbol(self) -> Option<SymbolId> {
        if let Head::Symbol(symbol) = self.head() { Some(*symbol) } else { None }
    }

    pub fn variable(self) -> Option<VarId> {
        if let Head::Var(variable) = self.head() { Some(*variable) } else { None }
    }

    pub fn arity(self) -> usize {
        self.0[0].arity as usize
    }

    /// The number of nodes.
    pub fn size(self) -> usize {
        self.0.len()
    }

    pub fn arguments(self) -> Arguments<'a> {
        Arguments { rest: &self.0[1..], count: self.arity() }
    }

    pub fn at(self, position: usize) -> Self {
        Self(&self.0[position..position + self.0[position].size as usize])
    }

    /// Every subterm in preorder: the n-th stands at position n. Reversed, arguments come before their parent.
    pub fn subterms(self) -> impl DoubleEndedIterator<Item = Self> + ExactSizeIterator {
        (0..self.size()).map(move |position| self.at(position))
    }

    /// Every occurrence of a variable, from left to right.
    pub fn variables(self) -> impl Iterator<Item = VarId> {
        self.subterms().filter_map(Self::variable)
    }

    pub fn symbols(self) -> impl Iterator<Item = SymbolId> {
        self.subterms().filter_map(Self::symbol)
    }

    pub fn is_ground(self) -> bool {
        self.variables().next().is_none()
    }

    /// A set with elements. It must be put in order, and as a pattern it is matched by equality.
    pub fn is_set_former(self) -> bool {
        self.symbol() == Some(SymbolId::SET) && self.arity() > 0
    }

    pub fn to_term(self) -> Term {
        Term(self.0.to_vec())
    }

    /// A copy with `replacement` at `position`.
    pub fn replace(self, position: usize, replacement: Subterm<'_>) -> Term {
        let old_size = self.at(position).size();
        let mut nodes = [&self.0[..position], replacement.0, &self.0[position + old_size..]].concat();
        for (start, node) in nodes[..position].iter_mut().enumerate() {
            if start + node.size as usize > position {
                node.size = node.size - old_size as u32 + replacement.size() as u32;
            }
        }
        Term(nodes)
    }

    /// A copy with each variable that `binding` knows replaced.
    pub fn substitute<'b>(self, binding: impl Fn(VarId) -> Option<Subterm<'b>>) -> Term {
        let mut builder = TermBuilder::default();
        for subterm in self.subterms() {
            match subterm.variable().and_then(&binding) {
                Some(value) => builder.push_term(value),
                None => builder.push(subterm.head().clone(), subterm.arity()),
            }
        }
        builder.finish()
    }

    /// Matches this pattern against `subject` syntactically, and extends `bindings`, indexed by variable.
    pub fn matches<'b>(self, subject: Subterm<'b>, bindings: &mut Vec<Option<Subterm<'b>>>) -> bool {
        let mut position = 0;
        self.0.iter().all(|node| {
            let here = subject.at(position);
            let Head::Var(variable) = node.head else {
                position += 1;
                return node.head == *here.head() && node.arity as usize == here.arity();
            };
            position += here.size();
            if bindings.len() <= variable.index() {
                bindings.resize(variable.index() + 1, None);
            }
            *bindings[variable.index()].get_or_insert(here) == here
        })
    }
}

#[derive(Clone, Debug)]
pub struct Arguments<'a> {
    rest: &'a [Node],
    count: usize,
}

impl<'a> Iterator for Arguments<'a> {
    type Item = Subterm<'a>;

    fn next(&mut self) -> Option<Subterm<'a>> {
        let (first, rest) = self.rest.split_at(self.rest.first()?.size as usize);
        (self.rest, self.count) = (rest, self.count - 1);
        Some(Subterm(first))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.count, Some(self.count))
    }
}

impl ExactSizeIterator for Arguments<'_> {}

/// The nodes of a term are its positions.
impl TermView for Subterm<'_> {
    type Node = usize;

    fn head_of(&self, position: usize) -> Head {
        self.0[position].head.clone()
    }

    fn arguments_of(&self, position: usize) -> impl ExactSizeIterator<Item = usize> {
        self.at(position).arguments().map(|argument| self.position_of(argument))
    }
}

impl Subterm<'_> {
    /// Where `part`, which was taken from this very term, stands in it.
    pub fn position_of(self, part: Subterm<'_>) -> usize {
        (part.0.as_ptr().addr() - self.0.as_ptr().addr()) / size_of::<Node>()
    }
}

/// Builds a term from its nodes in preorder.
#[derive(Debug, Default)]
pub struct TermBuilder {
    nodes: Vec<Node>,
    /// The position of each unfinished node, and how many arguments it still lacks.
    open: Vec<(u32, u32)>,
}

impl TermBuilder {
    pub fn push(&mut self, head: Head, arity: usize) {
        self.nodes.push(Node { head, arity: arity as u32, size: 1 });
        if arity == 0 { self.close_argument() } else { self.open.push((self.nodes.len() as u32 - 1, arity as u32)) }
    }

    pub fn push_term(&mut self, term: Subterm<'_>) {
        self.nodes.extend_from_slice(term.0);
        self.close_argument();
    }

    /// The number of nodes so far.
    pub fn size(&self) -> usize {
        self.nodes.len()
    }

    /// # Panics
    /// Unless exactly one whole term was pushed.
    pub fn finish(self) -> Term {
        assert!(self.open.is_empty() && self.nodes[0].size as usize == self.nodes.len(), "not one whole term");
        Term(self.nodes)
    }

    fn close_argument(&mut self) {
        while let Some((position, lacking)) = self.open.last_mut() {
            *lacking -= 1;
            if *lacking > 0 {
                return;
            }
            self.nodes[*position as usize].size = self.nodes.len() as u32 - *position;
            self.open.pop();
        }
    }
}

#[cfg(test)]
pub(crate) mod tests {
    use super::*;

    pub fn var(n: u32) -> Term {
        Term::leaf(Head::Var(VarId(n)))
    }

    pub fn cons(head: &Term, tail: &Term) -> Term {
        Term::apply(SymbolId::CONS, [head.root(), tail.root()])
    }

    #[test]
    fn replacing_keeps_the_sizes_of_ancestors_right() {
        let pair = cons(&var(0), &var(1));
        assert_eq!(cons(&pair, &pair).root().replace(5, pair.root()), cons(&pair, &cons(&pair, &var(1))));
    }

    #[test]
    fn a_match_is_undone_by_substitution_and_respects_repeated_variables() {
        let (pair, pattern) = (cons(&var(7), &var(8)), cons(&var(0), &var(0)));
        let subject = cons(&pair, &pair);
        let mut bindings = Vec::new();
        assert!(pattern.root().matches(subject.root(), &mut bindings));
        assert_eq!(pattern.root().substitute(|v| bindings[v.index()]), subject);
        assert!(!pattern.root().matches(pair.root(), &mut Vec::new()));
    }
}
