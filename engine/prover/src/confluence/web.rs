//! The reduction graph, as far as it has been asked about.

use std::rc::Rc;

use lrr_core::{Limit, Program, Term};
use rustc_hash::FxHashMap;

use crate::budget::Budget;
use crate::reach::{MAX_GROWTH, Redex, contract, redexes};

pub struct Web<'a> {
    pub program: &'a Program,
    nodes: Vec<Node>,
    numbers: FxHashMap<Rc<Term>, usize>,
}

struct Node {
    term: Rc<Term>,
    /// `None` until they are asked for.
    edges: Option<Vec<(Redex, usize)>>,
    /// Whether `edges` holds every step: one to a very large term is left out.
    is_whole: bool,
}

impl<'a> Web<'a> {
    pub fn new(program: &'a Program) -> Self {
        Self { program, nodes: Vec::new(), numbers: FxHashMap::default() }
    }

    pub fn add(&mut self, term: Term) -> usize {
        self.find(&term).unwrap_or_else(|| {
            let term = Rc::new(term);
            self.numbers.insert(term.clone(), self.nodes.len());
            self.nodes.push(Node { term, edges: None, is_whole: false });
            self.nodes.len() - 1
        })
    }

    pub fn find(&self, term: &Term) -> Option<usize> {
        self.numbers.get(term).copied()
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn term(&self, node: usize) -> &Term {
        &self.nodes[node].term
    }

    pub fn expand(&mut self, node: usize, budget: &mut Budget) -> Result<&[(Redex, usize)], Limit> {
        if self.nodes[node].edges.is_none() {
            let (term, mut edges) = (self.nodes[node].term.clone(), Vec::new());
            let found = redexes(self.program, term.root(), budget)?;
            for &redex in &found {
                let next = contract(self.program, term.root(), redex, term.root().size() + MAX_GROWTH, budget)?;
                edges.extend(next.map(|next| (redex, self.add(next))));
            }
            self.nodes[node].is_whole = edges.len() == found.len();
            self.nodes[node].edges = Some(edges);
        }
        Ok(self.edges(node))
    }

    /// The steps from a node that are known.
    pub fn edges(&self, node: usize) -> &[(Redex, usize)] {
        self.nodes[node].edges.as_deref().unwrap_or_default()
    }

    pub fn is_whole(&self, node: usize) -> bool {
        self.nodes[node].is_whole
    }
}
