use chumsky::DefaultExpected;
use chumsky::error::{Error, LabelError};
use chumsky::span::SimpleSpan;
use chumsky::util::MaybeRef;

use crate::TokenKind;

/// Where the grammar stopped, and what it would have taken. It is made at every choice, so it owns no memory.
#[derive(Clone, Copy, Debug)]
pub(super) struct Fault {
    /// The index of the token, or their number.
    pub at: usize,
    /// One bit for each [`TokenKind`].
    expected: u32,
    /// The index of the innermost bracket of a term that is still open.
    pub open: Option<usize>,
}

impl Fault {
    /// A term is expected where all of these are.
    pub const TERM: &[TokenKind] = &[TokenKind::Name, TokenKind::Bool];

    pub fn new(at: usize, expected: &[TokenKind], open: Option<usize>) -> Fault {
        Fault { at, expected: expected.iter().fold(0, |set, &kind| set | bit(kind)), open }
    }

    pub fn expects(self, kind: TokenKind) -> bool {
        self.expected & bit(kind) != 0
    }

    pub fn expects_term(self) -> bool {
        Fault::TERM.iter().all(|&kind| self.expects(kind))
    }
}

fn bit(kind: TokenKind) -> u32 {
    1 << kind as u32
}

impl<'a> Error<'a, &'a [TokenKind]> for Fault {
    fn merge(self, other: Fault) -> Fault {
        match self.at.cmp(&other.at) {
            std::cmp::Ordering::Less => other,
            std::cmp::Ordering::Equal => Fault { expected: self.expected | other.expected, ..self },
            std::cmp::Ordering::Greater => self,
        }
    }
}

impl<'a> LabelError<'a, &'a [TokenKind], DefaultExpected<'a, TokenKind>> for Fault {
    fn expected_found<E: IntoIterator<Item = DefaultExpected<'a, TokenKind>>>(
        expected: E,
        _found: Option<MaybeRef<'a, TokenKind>>,
        span: SimpleSpan,
    ) -> Fault {
        let bits = expected.into_iter().map(|expected| match expected {
            DefaultExpected::Token(kind) => bit(*kind),
            _ => 0,
        });
        Fault { at: span.start, expected: bits.fold(0, |set, bit| set | bit), open: None }
    }
}
