use crate::Span;

/// A term as its nodes in preorder, so that nothing need recurse over it. Never empty.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Term {
    pub nodes: Box<[Node]>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Node {
    pub kind: NodeKind,
    /// The name with its quotes, the literal, or a set's `{`.
    pub head: Span,
    /// The whole subterm.
    pub span: Span,
    /// How many arguments or elements are written.
    pub arity: u32,
    /// How many nodes the subterm has, this one included.
    pub size: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NodeKind {
    /// A function, constant or variable: see [`Item::name`](crate::Item::name).
    Name,
    /// See [`Item::literal`](crate::Item::literal).
    Literal,
    /// `{…}`
    Set,
}

impl Term {
    pub fn root(&self) -> &Node {
        &self.nodes[0]
    }

    pub fn span(&self) -> Span {
        self.root().span
    }

    /// The nodes of the subterm at `index`.
    pub fn subterm(&self, index: usize) -> &[Node] {
        &self.nodes[index..][..self.nodes[index].size as usize]
    }

    /// The indices of the arguments of the node at `index`.
    pub fn arguments(&self, index: usize) -> impl Iterator<Item = usize> + '_ {
        let mut next = index + 1;
        (0..self.nodes[index].arity).map(move |_| {
            let argument = next;
            next += self.nodes[argument].size as usize;
            argument
        })
    }

    /// The indices of the subterms that touch `offset`, from the root inwards.
    pub fn path_to(&self, offset: u32) -> impl Iterator<Item = usize> + '_ {
        let touches = move |index: &usize| self.nodes[*index].span.touches(offset);
        std::iter::successors(Some(0).filter(touches), move |&index| self.arguments(index).find(touches))
    }
}
