//! The discrimination tree of all left sides. It is built breadth-first, and each state is linked to the one that
//! follows a failure, so matching neither recurses nor keeps a stack. Rules are met in the order of their priority.

use std::collections::{BTreeMap, VecDeque};

use super::Rule;
use crate::classic::terms::{Code, Id, Terms};

/// More edges than this are searched by bisection.
const MOST_SCANNED: usize = 8;

#[derive(Clone, Copy)]
pub struct Test {
    pub slot: u32,
    pub code: Code,
    /// The slot for the first argument of the term, or 0 for a leaf.
    pub arguments: u32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct State(u32);

/// No rule is left.
impl Default for State {
    fn default() -> Self {
        Self(u32::MAX)
    }
}

#[derive(Default)]
pub struct DiscriminationTree {
    nodes: Vec<Node>,
}

/// Without edges it is a leaf, and `subject` is the number of a rule instead of a slot.
#[derive(Default)]
struct Node {
    subject: u32,
    failure: State,
    edges: Box<[Edge]>,
}

struct Edge {
    code: Code,
    arguments: u32,
    next: State,
}

/// A rule, and the tests that it has yet to pass.
type Row = (usize, VecDeque<Test>);

impl DiscriminationTree {
    /// Adds the rules of one function.
    pub fn add(&mut self, rules: &[Rule]) -> State {
        let rows: VecDeque<Row> = rules.iter().map(|rule| (rule.number, rule.tests.clone().into())).collect();
        let start = self.reserve();
        let mut queue = VecDeque::from([(start, rows, State::default())]);
        while let Some((state, mut rows, mut failure)) = queue.pop_front() {
            let (mut subject, mut groups) = (rows[0].0 as u32, BTreeMap::<_, VecDeque<Row>>::new());
            match rows[0].1.front().map(|test| test.slot) {
                None => drop(rows.pop_front()),
                Some(slot) => {
                    subject = slot;
                    while let Some(test) = rows.front_mut().and_then(|row| take_test(&mut row.1, slot)) {
                        groups.entry((test.code, test.arguments)).or_default().extend(rows.pop_front());
                    }
                }
            }
            if !rows.is_empty() {
                let rest = self.reserve();
                queue.push_back((rest, rows, std::mem::replace(&mut failure, rest)));
            }
            let edges = groups.into_iter().map(|((code, arguments), rows)| {
                let next = self.reserve();
                queue.push_back((next, rows, failure));
                Edge { code, arguments, next }
            });
            self.nodes[state.0 as usize] = Node { subject, failure, edges: edges.collect() };
        }
        start
    }

    fn reserve(&mut self) -> State {
        self.nodes.push(Node::default());
        State(self.nodes.len() as u32 - 1)
    }

    /// The number of the next rule whose tests pass. `state` moves on to the rules after it.
    #[inline(always)]
    pub fn next(&self, state: &mut State, terms: &impl Terms, slots: &mut [Id], inspected: &mut u64) -> Option<usize> {
        loop {
            let node = self.nodes.get(state.0 as usize)?;
            *state = node.failure;
            if node.edges.is_empty() {
                return Some(node.subject as usize);
            }
            *inspected += 1;
            let subject = terms.find(slots[node.subject as usize]);
            let code = terms.code(subject);
            let edge = match node.edges.len() {
                ..=MOST_SCANNED => node.edges.iter().find(|edge| edge.code == code),
                _ => node.edges.binary_search_by_key(&code, |edge| edge.code).ok().map(|index| &node.edges[index]),
            };
            if let Some(edge) = edge {
                if edge.arguments > 0 {
                    terms.unpack(subject, &mut slots[edge.arguments as usize..]);
                }
                *state = edge.next;
            }
        }
    }
}

fn take_test(tests: &mut VecDeque<Test>, slot: u32) -> Option<Test> {
    tests.remove(tests.iter().position(|test| test.slot == slot)?)
}
