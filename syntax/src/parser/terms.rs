//! Folds a term's tokens into its nodes with an explicit stack, since terms nest millions deep.

use smallvec::SmallVec;

use super::fault::Fault;
use super::reader::Tokens;
use crate::TokenKind::{self, *};
use crate::{Format, Node, NodeKind, Term};

/// A term and the index of the token after it.
pub(super) type Folded = Result<(Term, usize), Fault>;

/// Reads `f(a, b)`, starting at the token `start`.
pub(super) fn applicative(tokens: Tokens<'_>, start: usize) -> Folded {
    let mut fold = Fold::new(tokens, start);
    loop {
        let depth = fold.open.len();
        match fold.peek(0) {
            Some(Name) if fold.peek(1) == Some(Open) => fold.open(NodeKind::Name, 0, 1),
            Some(OpenBrace) => fold.open(NodeKind::Set, 0, 0),
            Some(Name) => fold.leaf(NodeKind::Name),
            Some(kind) if kind.is_literal() => fold.leaf(NodeKind::Literal),
            _ => return Err(fold.fault(Fault::TERM)),
        }
        let may_be_empty = fold.closer() == Some(CloseBrace) || tokens.format == Format::Trs;
        if fold.open.len() > depth && !(may_be_empty && fold.peek(0) == fold.closer()) {
            continue;
        }
        loop {
            let Some(closer) = fold.closer() else { return Ok(fold.finish()) };
            match fold.peek(0) {
                Some(Comma) => break,
                Some(kind) if kind == closer => fold.close(),
                _ => return Err(fold.fault(&[Comma, closer])),
            }
        }
        fold.position += 1;
    }
}

/// Reads `(f a b)`, starting at the token `start`.
pub(super) fn s_expression(tokens: Tokens<'_>, start: usize) -> Folded {
    let mut fold = Fold::new(tokens, start);
    loop {
        match fold.peek(0) {
            Some(Name) => fold.leaf(NodeKind::Name),
            Some(Open) if fold.peek(1) == Some(Name) => fold.open(NodeKind::Name, 1, 0),
            Some(Open) => return Err(Fault::new(fold.position + 1, &[Name], Some(fold.position))),
            Some(Close) if fold.closer().is_some() => fold.close(),
            _ if fold.closer().is_some() => return Err(fold.fault(&[Close])),
            _ => return Err(fold.fault(Fault::TERM)),
        }
        if fold.closer().is_none() {
            return Ok(fold.finish());
        }
    }
}

struct Fold<'a> {
    tokens: Tokens<'a>,
    position: usize,
    nodes: SmallVec<[Node; 16]>,
    /// The nodes whose brackets are open, each with its bracket's token.
    open: SmallVec<[(u32, u32); 16]>,
}

impl<'a> Fold<'a> {
    fn new(tokens: Tokens<'a>, position: usize) -> Fold<'a> {
        Fold { tokens, position, nodes: SmallVec::new(), open: SmallVec::new() }
    }

    fn peek(&self, ahead: usize) -> Option<TokenKind> {
        self.tokens.kinds.get(self.position + ahead).copied()
    }

    fn leaf(&mut self, kind: NodeKind) {
        self.push(kind, 0);
        self.position += 1;
    }

    /// Takes a head and a bracket, which stand so many tokens ahead.
    fn open(&mut self, kind: NodeKind, head: usize, bracket: usize) {
        self.push(kind, head);
        self.open.push((self.nodes.len() as u32 - 1, (self.position + bracket) as u32));
        self.position += head.max(bracket) + 1;
    }

    fn push(&mut self, kind: NodeKind, head: usize) {
        if let Some(&(parent, _)) = self.open.last() {
            self.nodes[parent as usize].arity += 1;
        }
        let spans = &self.tokens.spans[self.position..];
        self.nodes.push(Node { kind, head: spans[head], span: spans[0], arity: 0, size: 1 });
    }

    fn close(&mut self) {
        if let Some((index, _)) = self.open.pop() {
            let size = self.nodes.len() as u32 - index;
            let node = &mut self.nodes[index as usize];
            (node.size, node.span.end) = (size, self.tokens.spans[self.position].end);
        }
        self.position += 1;
    }

    fn closer(&self) -> Option<TokenKind> {
        self.open.last().map(|&(index, _)| closer_of(self.nodes[index as usize].kind))
    }

    fn fault(&self, expected: &[TokenKind]) -> Fault {
        Fault::new(self.position, expected, self.open.last().map(|&(_, bracket)| bracket as usize))
    }

    fn finish(self) -> (Term, usize) {
        let nodes = if self.nodes.spilled() { self.nodes.into_boxed_slice() } else { self.nodes[..].into() };
        (Term { nodes }, self.position)
    }
}

fn closer_of(kind: NodeKind) -> TokenKind {
    if kind == NodeKind::Set { CloseBrace } else { Close }
}
