//! Terms, packed one after another in a vector of words.
//!
//! A node is its letter, its status, and then its arguments or a constant's payload. A variadic node has the numbers
//! of its arguments and entries before the arguments, and the end of each entry after them.
//!
//! A step leaves the redex intact, and only writes the result into its status. So a node is either *current*, or
//! *rewritten* and stands for its result. The arguments of a node in normal form are current.

use std::ops::Range;
use std::sync::Arc;

use lrr_core::{Head, Literal, Subterm, VarId};
use rustc_hash::FxHashMap;

use super::checkpoint::Schedule;
use super::{Alphabet, Kind, Letter};
use crate::literals::outside_bytes;

/// The index of a node's first word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Node(pub(super) u32);

impl Node {
    pub const NONE: Self = Self(0);
    const FALSE: Self = Self(HEADER as u32);
    const TRUE: Self = Self(2 * HEADER as u32);

    pub fn truth(value: bool) -> Self {
        if value { Self::TRUE } else { Self::FALSE }
    }

    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

/// An argument of a node that an automaton has inspected. Each engine numbers those nodes in its own way.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Place {
    pub holder: u32,
    pub argument: u32,
}

pub(super) const HEADER: usize = 2;
/// The status of a normal form has this bit, and in the others its hash if that is known. The status of a rewritten
/// node is its result, and that of any other 0.
pub(super) const NORMAL: u32 = 1 << 31;

#[derive(Clone)]
pub struct Heap {
    pub alphabet: Arc<Alphabet>,
    pub(super) words: Vec<u32>,
    pub(super) literals: Literals,
    /// So many words and literals are the constants of rules, which the collector does not move.
    pub(super) frozen: (usize, usize),
    /// What the collector copies into.
    pub(super) spare: Vec<u32>,
    pub(super) schedule: Schedule,
    pub(super) search_start: usize,
    pub(super) has_variables: bool,
}

/// Those that do not fit in a node, each once.
#[derive(Clone, Default)]
pub(super) struct Literals {
    pub values: Vec<Literal>,
    numbers: FxHashMap<Literal, u32>,
    pub bytes: usize,
}

impl Literals {
    pub fn number(&mut self, literal: &Literal) -> u32 {
        *self.numbers.entry(literal.clone()).or_insert_with(|| {
            self.bytes += 4 * size_of::<Literal>() + outside_bytes(&Head::Literal(literal.clone()));
            self.values.push(literal.clone());
            self.values.len() as u32 - 1
        })
    }
}

impl Heap {
    /// A status can name twice as many, which leaves room for what is made between two checkpoints.
    pub(super) const MOST_WORDS: usize = 1 << 30;

    pub(super) fn new(alphabet: Arc<Alphabet>) -> Self {
        let words = vec![0, 0, Letter::FALSE.0, NORMAL, Letter::TRUE.0, NORMAL];
        let (literals, frozen, spare, schedule) = (Literals::default(), (words.len(), 0), Vec::new(), Schedule::START);
        Self { alphabet, words, literals, frozen, spare, schedule, search_start: 0, has_variables: false }
    }

    /// From now on, the nodes made so far stay where they are. They must be normal forms.
    pub fn freeze(&mut self) {
        self.frozen = (self.words.len(), self.literals.values.len());
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.words[..]) + self.literals.bytes
    }

    #[inline]
    pub fn letter(&self, node: Node) -> Letter {
        Letter(self.words[node.index()])
    }

    #[inline]
    pub fn is_normal(&self, node: Node) -> bool {
        self.status(node) >= NORMAL
    }

    #[inline]
    pub fn is_rewritten(&self, node: Node) -> bool {
        self.status(node).cast_signed() > 0
    }

    #[inline]
    pub(super) fn status(&self, node: Node) -> u32 {
        self.words[node.index() + 1]
    }

    #[inline]
    pub fn rewrite(&mut self, redex: Node, result: Node) {
        self.words[redex.index() + 1] = result.0;
    }

    /// The node is current, and its arguments have normal forms as their results.
    #[inline]
    pub fn mark_normal(&mut self, node: Node) {
        self.update_arguments(node);
        self.words[node.index() + 1] |= NORMAL;
    }

    /// What the node stands for.
    #[inline]
    pub fn current(&self, mut node: Node) -> Node {
        while self.is_rewritten(node) {
            node = Node(self.status(node));
        }
        node
    }

    /// As [`Self::current`], and shortens the way for the next time.
    #[inline]
    pub fn follow(&mut self, mut node: Node) -> Node {
        let result = self.current(node);
        while node != result {
            node = Node(std::mem::replace(&mut self.words[node.index() + 1], result.0));
        }
        result
    }

    /// An argument of a node of fixed arity, which may have been rewritten.
    #[inline]
    pub fn argument(&self, node: Node, argument: u32) -> Node {
        Node(self.words[node.index() + HEADER + argument as usize])
    }

    #[inline]
    pub fn current_argument(&mut self, node: Node, argument: u32) -> Node {
        self.update(node.index() + HEADER + argument as usize)
    }

    /// The argument of any node, if it has so many.
    pub fn nth_argument(&mut self, node: Node, argument: u32) -> Option<Node> {
        self.argument_words(node).nth(argument as usize).map(|word| self.update(word))
    }

    #[inline]
    pub fn update_arguments(&mut self, node: Node) {
        for word in self.argument_words(node) {
            self.update(word);
        }
    }

    #[inline]
    fn update(&mut self, word: usize) -> Node {
        let mut node = Node(self.words[word]);
        if self.is_rewritten(node) {
            node = self.follow(node);
            self.words[word] = node.0;
        }
        node
    }

    #[inline]
    pub(super) fn argument_words(&self, node: Node) -> Range<usize> {
        layout(&self.alphabet, &self.words, node).0
    }

    /// What follows the header.
    #[inline]
    pub(super) fn body(&self, node: Node) -> &[u32] {
        &self.words[node.index() + HEADER..layout(&self.alphabet, &self.words, node).1]
    }

    pub(super) fn head(&self, node: Node) -> Head {
        let payload = |index| self.argument(node, index).0;
        match self.letter(node) {
            Letter::INTEGER => Head::Literal(Literal::Int(i64::from(payload(0)) << 32 | i64::from(payload(1)))),
            Letter::LITERAL => Head::Literal(self.literals.values[payload(0) as usize].clone()),
            Letter::VARIABLE => Head::Var(VarId(payload(0))),
            letter => self.alphabet[letter].head.clone().expect("the letter stands for one head"),
        }
    }

    /// Where the next node will be.
    #[inline]
    pub fn top(&self) -> Node {
        Node(self.words.len() as u32)
    }

    /// Forgets every node from `top` on.
    #[inline]
    pub fn truncate(&mut self, top: Node) {
        self.words.truncate(top.index());
    }

    /// Takes back a node that nothing refers to, if it is the last.
    pub fn release(&mut self, node: Node) {
        if layout(&self.alphabet, &self.words, node).1 == self.words.len() {
            self.truncate(node);
        }
    }

    /// A node of fixed arity, whose arguments are these of the registers.
    #[inline(always)]
    pub fn add_from(&mut self, letter: Letter, operands: &[u32], registers: &[Node]) -> Node {
        let (node, value) = (self.top(), |operand: u32| registers[operand as usize].0);
        match *operands {
            [a] => self.words.extend_from_slice(&[letter.0, 0, value(a)]),
            [a, b] => self.words.extend_from_slice(&[letter.0, 0, value(a), value(b)]),
            [a, b, c] => self.words.extend_from_slice(&[letter.0, 0, value(a), value(b), value(c)]),
            _ => {
                self.words.extend_from_slice(&[letter.0, 0]);
                self.words.extend(operands.iter().map(|&operand| value(operand)));
            }
        }
        node
    }

    pub(super) fn add_letter(&mut self, letter: Letter, arguments: &[Node]) -> Node {
        let node = self.top();
        self.words.extend_from_slice(&[letter.0, 0]);
        if self.alphabet[letter].kind == Kind::Variadic {
            self.words.extend_from_slice(&[arguments.len() as u32, 0]);
        }
        self.words.extend(arguments.iter().map(|argument| argument.0));
        node
    }

    pub(super) fn add(&mut self, head: &Head, arguments: &[Node]) -> Node {
        let (letter, payload) = match (self.alphabet.letter(head), head) {
            (Some(letter), _) => return self.add_letter(letter, arguments),
            (_, &Head::Literal(Literal::Int(value))) => (Letter::INTEGER, [(value >> 32) as u32, value as u32]),
            (_, Head::Literal(literal)) => {
                // The length of the heap does not show a large literal.
                self.schedule.checkpoint = 0;
                (Letter::LITERAL, [self.literals.number(literal), 0])
            }
            (_, Head::Var(variable)) => {
                self.has_variables = true;
                (Letter::VARIABLE, [variable.0, 0])
            }
            (None, Head::Symbol(_)) => unreachable!("every symbol has a letter"),
        };
        self.add_letter(letter, &payload.map(Node))
    }

    /// Another node for the same term, of which nothing is known.
    pub fn copy(&mut self, node: Node) -> Node {
        let copy = self.top();
        self.words.extend_from_within(node.index()..layout(&self.alphabet, &self.words, node).1);
        self.words[copy.index() + 1] = 0;
        copy
    }

    /// The term as a tree, of which nothing is known.
    pub fn load(&mut self, term: Subterm<'_>) -> Node {
        let mut done = Vec::new();
        for part in term.subterms().rev() {
            let start = done.len() - part.arity();
            done[start..].reverse();
            let node = self.add(part.head(), &done[start..]);
            done.truncate(start);
            done.push(node);
        }
        done[0]
    }
}

/// The words that are a node's arguments, and where the node ends.
#[inline]
pub(super) fn layout(alphabet: &Alphabet, words: &[u32], node: Node) -> (Range<usize>, usize) {
    let (letter, start) = (Letter(words[node.index()]), node.index() + HEADER);
    let rank = &alphabet[letter];
    if rank.kind == Kind::Variadic {
        let end = start + 2 + words[start] as usize;
        (start + 2..end, end + words[start + 1] as usize)
    } else {
        let end = start + rank.arity as usize;
        (start..end, if letter.has_payload() { start + 2 } else { end })
    }
}
