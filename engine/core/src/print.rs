//! Terms as text: `f(a,b)`, without spaces, readable again as input.

use std::io::{self, Write};
use std::ops::ControlFlow;
use std::sync::Arc;

use dashu_int::ops::BitTest;

use crate::{Head, Literal, Signature, Subterm, SymbolId, TermView};

#[derive(Clone, Copy)]
pub struct Printer<'a> {
    signature: &'a Signature,
    variables: &'a [Arc<str>],
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Printed {
    /// Ends in `…` when truncated.
    pub text: String,
    pub truncated: bool,
}

const CHUNK_BYTES: usize = 1 << 16;
/// Finding the leading digits of a longer integer takes as long as writing it all.
const CHEAP_INTEGER_BITS: usize = 1 << 18;

impl<'a> Printer<'a> {
    /// `variables` holds the spellings by number. One that it lacks is written `_N`.
    pub fn new(signature: &'a Signature, variables: &'a [Arc<str>]) -> Self {
        Self { signature, variables }
    }

    /// The whole of a tree.
    pub fn term(&self, term: Subterm<'_>) -> String {
        self.shortened(&term, 0, usize::MAX).text
    }

    /// At most `max_bytes` of the text and an ellipsis, in time proportional to that.
    pub fn shortened<V: TermView>(&self, view: &V, root: V::Node, max_bytes: usize) -> Printed {
        let mut buffer = Vec::new();
        let whole = self.print(view, root, &mut buffer, max_bytes, |buffer| {
            if buffer.len() > max_bytes { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        let mut text = String::from_utf8(buffer).expect("only whole strings are written");
        let truncated = !whole || text.len() > max_bytes;
        if truncated {
            text.truncate(text.floor_char_boundary(max_bytes));
            text.push('…');
        }
        Printed { text, truncated }
    }

    /// Streams the whole text in large chunks. A shared term can be vast: look at its size first.
    pub fn write<V: TermView>(&self, view: &V, root: V::Node, out: &mut dyn Write) -> io::Result<()> {
        let (mut buffer, mut written) = (Vec::new(), Ok(()));
        self.print(view, root, &mut buffer, usize::MAX, |buffer| {
            if buffer.len() >= CHUNK_BYTES {
                written = out.write_all(buffer);
                buffer.clear();
            }
            if written.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        written.and_then(|()| out.write_all(&buffer))
    }

    /// Returns whether it reached the end.
    fn print<V: TermView>(
        &self,
        view: &V,
        root: V::Node,
        buffer: &mut Vec<u8>,
        max_bytes: usize,
        mut after_node: impl FnMut(&mut Vec<u8>) -> ControlFlow<()>,
    ) -> bool {
        let mut pending = Vec::new();
        let mut node = root;
        loop {
            let head = view.head_of(node);
            if let Head::Literal(Literal::BigInt(integer)) = &head
                && integer.bit_len() > CHEAP_INTEGER_BITS.max(max_bytes.saturating_mul(4))
            {
                return false;
            }
            self.print_head(&head, buffer);
            if after_node(buffer).is_break() {
                return false;
            }
            let is_set = head == Head::Symbol(SymbolId::SET);
            let mut arguments = view.arguments_of(node);
            if let Some(first) = arguments.next() {
                let (open, close) = if is_set { (b'{', b'}') } else { (b'(', b')') };
                buffer.push(open);
                match pending.last_mut() {
                    Some(Pending::Close(bracket, count)) if *bracket == close => *count += 1,
                    _ => pending.push(Pending::Close(close, 1)),
                }
                let start = pending.len();
                pending.extend(arguments.map(Pending::Argument));
                pending[start..].reverse();
                node = first;
                continue;
            }
            if is_set {
                buffer.extend_from_slice(b"{}");
            }
            node = loop {
                match pending.pop() {
                    None => return true,
                    Some(Pending::Close(bracket, count)) => buffer.resize(buffer.len() + count, bracket),
                    Some(Pending::Argument(next)) => break next,
                }
            };
            buffer.push(b',');
        }
    }

    #[inline]
    fn print_head(&self, head: &Head, buffer: &mut Vec<u8>) {
        match head {
            Head::Symbol(SymbolId::SET) => {}
            Head::Symbol(symbol) => buffer.extend_from_slice(self.signature[*symbol].spelling.as_bytes()),
            Head::Var(variable) => match self.variables.get(variable.index()) {
                Some(spelling) => buffer.extend_from_slice(spelling.as_bytes()),
                None => buffer.extend_from_slice(format!("_{}", variable.0).as_bytes()),
            },
            Head::Literal(literal) => write!(buffer, "{literal}").expect("a vector takes every write"),
        }
    }
}

enum Pending<N> {
    Argument(N),
    /// A run of closing brackets, so that a long list needs no stack.
    Close(u8, usize),
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{GraphBuilder, Term, VarId};

    #[test]
    fn prints_applications_sets_and_variables() {
        let (x, empty) = (Term::leaf(Head::Var(VarId(0))), Term::apply(SymbolId::SET, []));
        let inner = Term::apply(SymbolId::CONS, [x.root(), x.root()]);
        let set = Term::apply(SymbolId::SET, [empty.root(), inner.root()]);
        let term = Term::apply(SymbolId::CONS, [inner.root(), set.root()]);
        assert_eq!(Printer::new(&Signature::default(), &["x".into()]).term(term.root()), ":(:(x,x),{{},:(x,x)})");
    }

    #[test]
    fn an_exponential_term_is_cut_between_characters() {
        let mut builder = GraphBuilder::default();
        let leaf = builder.add(Head::Literal(Literal::Char('é')), []);
        let wide = (0..60).fold(leaf, |below, _| builder.add(Head::Symbol(SymbolId::CONS), [below, below]));
        let printed = Printer::new(&Signature::default(), &[]).shortened(&builder.finish(wide), wide, 122);
        assert_eq!(printed, Printed { text: ":(".repeat(60) + "'…", truncated: true });
    }
}
