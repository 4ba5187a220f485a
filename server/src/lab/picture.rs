//! The part of a term graph that is worth drawing: the place of a step and what is near it. The rest is folded.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use lrr_core::{Graph, Head, NodeId, TermView};
use lrr_engine::internal::watch::{Cause, Step};
use rustc_hash::{FxHashMap, FxHashSet};
use serde::Serialize;

use super::Describer;
use super::marks::{Marks, Side};
use super::step::{subterm, way};
use crate::words::{count, grouped};

/// The first node is at the top. A shared node stands in it once.
#[derive(Clone, Debug, Serialize)]
pub struct Picture {
    nodes: Vec<Node>,
    /// The root of the redex, or of its replacement.
    focus: usize,
}

#[derive(Clone, Debug, Default, Serialize)]
struct Node {
    label: String,
    kind: Kind,
    /// The start of its term.
    text: String,
    arguments: Vec<Edge>,
    /// Whether the rule has matched or built it.
    marked: bool,
    /// Those of the rule that stand for it.
    variables: Vec<String>,
}

#[derive(Clone, Copy, Debug, Default, Serialize)]
#[serde(rename_all = "lowercase")]
enum Kind {
    Function,
    Constructor,
    Literal,
    Variable,
    /// A subterm as one node.
    Folded,
    /// Levels above, or arguments, that are left out.
    #[default]
    Gap,
}

#[derive(Clone, Copy, Debug, Serialize)]
struct Edge {
    node: usize,
    /// Which argument it is, from 1. An edge of a gap has none.
    #[serde(skip_serializing_if = "Option::is_none")]
    number: Option<usize>,
}

const FOLDED_BYTES: usize = 12;
const TEXT_BYTES: usize = 120;
/// A picture may give one in so many of its nodes to the way down to the focus, and as many to one node's arguments.
const SHARE: usize = 4;

impl Describer<'_> {
    /// The term before a step and after it, each in about `size` nodes.
    pub fn pictures(&self, step: &Step, size: usize) -> [Picture; 2] {
        let [redex, replacement] = [step.before, step.after].map(|root| subterm(&step.graph, root, &step.position));
        let rule = if let Cause::Rule(rule) = step.cause { Some(self.rules.program.rule(rule)) } else { None };
        let before = Side { focus: redex, other: replacement, pattern: rule.map(|rule| rule.left.root()) };
        let after = Side { focus: replacement, other: redex, pattern: rule.map(|rule| rule.right.root()) };
        [(step.before, before), (step.after, after)].map(|(root, side)| {
            let marks = Marks::new(self.unit.signature(), step, &side, size);
            let mut painter = Painter { marked: marks.own, ..Painter::new(self, &step.graph, size) };
            painter.paint(root, &step.position);
            for (variable, node) in marks.values {
                let name = rule.and_then(|rule| rule.variables.get(variable)).map(|name| name.to_string());
                painter.indices.get(&node).inspect(|&&index| painter.nodes[index].variables.extend(name));
            }
            Picture { focus: painter.indices[&side.focus], nodes: painter.nodes }
        })
    }

    pub fn picture(&self, graph: &Graph, size: usize) -> Picture {
        let mut painter = Painter::new(self, graph, size);
        painter.paint(graph.root(), &[]);
        Picture { nodes: painter.nodes, focus: 0 }
    }
}

struct Painter<'a> {
    describer: &'a Describer<'a>,
    graph: &'a Graph,
    size: usize,
    marked: FxHashSet<NodeId>,
    nodes: Vec<Node>,
    indices: FxHashMap<NodeId, usize>,
    /// Nodes that may be unfolded, by their distance from the focus and then as they came.
    folded: BinaryHeap<Reverse<(usize, usize, u32)>>,
}

impl<'a> Painter<'a> {
    fn new(describer: &'a Describer<'a>, graph: &'a Graph, size: usize) -> Self {
        let (marked, nodes, indices, folded) = Default::default();
        Self { describer, graph, size, marked, nodes, indices, folded }
    }

    fn paint(&mut self, root: NodeId, position: &[u32]) {
        let way: Vec<_> = way(self.graph, root, position).collect();
        let depth = way.len() - 1;
        // A gap for one level would save nothing.
        let above = Some(depth.saturating_sub(self.size / SHARE)).filter(|&levels| levels > 1).unwrap_or(0);
        if above > 0 {
            let (label, text) = (count(above as u64, "level") + " above", self.text(root));
            self.nodes.push(Node { label, text, arguments: vec![Edge { node: 1, number: None }], ..Node::default() });
        }
        self.add(way[above], 0);
        for level in above..depth {
            self.unfold(way[level], depth - level, Some(position[level] as usize));
        }
        self.unfold(way[depth], 0, None);
        while let Some(Reverse((distance, index, node))) = self.folded.pop() {
            let node = NodeId::from_bits(node);
            let fits = self.nodes.len() + self.graph.arguments_of(node).len().min(self.size / SHARE) <= self.size;
            if fits && matches!(self.nodes[index].kind, Kind::Folded) {
                self.unfold(node, distance, None);
            }
        }
    }

    /// The index of a node, which is folded if it is new.
    fn add(&mut self, node: NodeId, distance: usize) -> usize {
        if let Some(&index) = self.indices.get(&node) {
            return index;
        }
        let (index, marked) = (self.nodes.len(), self.marked.contains(&node));
        self.indices.insert(node, index);
        let label = self.describer.term(self.graph, node, FOLDED_BYTES);
        self.nodes.push(Node { label, kind: Kind::Folded, text: self.text(node), marked, ..Node::default() });
        if self.graph.arguments_of(node).len() == 0 {
            self.unfold(node, distance, None);
        } else {
            self.folded.push(Reverse((if marked { 0 } else { distance }, index, node.to_bits())));
        }
        index
    }

    /// Of many arguments it shows the `needed` one, then the marked ones, then the first.
    fn unfold(&mut self, node: NodeId, distance: usize, needed: Option<usize>) {
        let mut shown: Vec<_> = self.graph.arguments_of(node).enumerate().collect();
        let arity = shown.len();
        if arity > self.size / SHARE + 1 {
            shown.sort_by_key(|(index, argument)| (Some(*index) != needed, !self.marked.contains(argument)));
            shown.truncate(self.size / SHARE);
            shown.sort_by_key(|&(index, _)| index);
        }
        let edge = |&(index, argument)| Edge { node: self.add(argument, distance + 1), number: Some(index + 1) };
        let mut arguments: Vec<_> = shown.iter().map(edge).collect();
        if shown.len() < arity {
            arguments.push(Edge { node: self.nodes.len(), number: None });
            let label = format!("{} more", grouped((arity - shown.len()) as u64));
            self.nodes.push(Node { label, ..Node::default() });
        }
        let (head, program) = (self.graph.head_of(node), &self.describer.rules.program);
        let kind = match head {
            Head::Symbol(symbol) if symbol.builtin().is_some() || program.is_defined(symbol) => Kind::Function,
            Head::Symbol(_) => Kind::Constructor,
            Head::Literal(_) => Kind::Literal,
            Head::Var(_) => Kind::Variable,
        };
        let drawn = &mut self.nodes[self.indices[&node]];
        (drawn.label, drawn.kind, drawn.arguments) = (self.describer.symbol(&head), kind, arguments);
    }

    fn text(&self, node: NodeId) -> String {
        self.describer.term(self.graph, node, TEXT_BYTES)
    }
}
