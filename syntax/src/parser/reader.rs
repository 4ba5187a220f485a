use smallvec::SmallVec;

use super::State;
use crate::lexer::Lexer;
use crate::token::{LINE_ENDS, is_operator};
use crate::{Format, Span, TokenKind};

/// The tokens of one item, read as far as they are asked for. Tokens go by their index; comments have none.
pub(super) struct Reader<'text> {
    pub text: &'text str,
    pub format: Format,
    /// Starts as the state before the item, and ends as the state after it.
    pub state: State,
    lexer: Lexer<'text>,
    kinds: SmallVec<[TokenKind; 64]>,
    spans: SmallVec<[Span; 64]>,
    comments: Vec<Span>,
}

impl<'text> Reader<'text> {
    pub fn new(text: &'text str, format: Format, state: State) -> Reader<'text> {
        let lexer = Lexer::new(text, format);
        Reader { text, format, state, lexer, kinds: SmallVec::new(), spans: SmallVec::new(), comments: Vec::new() }
    }

    pub fn kind(&mut self, index: usize) -> Option<TokenKind> {
        while self.kinds.len() <= index {
            let token = self.lexer.next(self.kinds.is_empty() && self.state.is_between_items(self.format))?;
            if token.kind == TokenKind::Comment {
                self.comments.push(token.span);
            } else {
                self.kinds.push(token.kind);
                self.spans.push(token.span);
            }
        }
        Some(self.kinds[index])
    }

    pub fn is(&mut self, index: usize, kind: TokenKind) -> bool {
        self.kind(index) == Some(kind)
    }

    /// The text of a token, which is empty past the end.
    pub fn word(&mut self, index: usize) -> &'text str {
        self.kind(index).map_or("", |_| &self.text[self.spans[index].range()])
    }

    /// Whether a token is a run of signs such as `+` without arguments, as if written between two terms.
    pub fn is_bare_operator(&mut self, index: usize) -> bool {
        self.is(index, TokenKind::Name)
            && self.format.is_lrr()
            && self.word(index).starts_with(is_operator)
            && !self.is(index + 1, TokenKind::Open)
    }

    /// The place of a token that has been read.
    pub fn span(&self, index: usize) -> Span {
        self.spans[index]
    }

    /// The empty place just after the first `length` tokens.
    pub fn after(&self, length: usize) -> Span {
        Span::empty(length.checked_sub(1).map_or(0, |last| self.spans[last].end))
    }

    /// The blanks and comments before a token that has been read.
    pub fn gap_before(&self, index: usize) -> &'text str {
        &self.text[self.after(index).end as usize..self.spans[index].start as usize]
    }

    pub fn starts_line(&self, index: usize) -> bool {
        self.gap_before(index).contains(LINE_ENDS)
    }

    /// The index of the first token from `start` on at which `stops`, or the number of tokens.
    pub fn find(&mut self, start: usize, mut stops: impl FnMut(&mut Self, usize, TokenKind) -> bool) -> usize {
        let mut index = start;
        while self.kind(index).is_some_and(|kind| !stops(self, index, kind)) {
            index += 1;
        }
        index
    }

    /// The first `length` tokens, which have been read.
    pub fn tokens(&self, length: usize) -> Tokens<'_> {
        Tokens { kinds: &self.kinds[..length], spans: &self.spans[..length], format: self.format }
    }

    /// Ends the item after `length` tokens and the comments on the last one's line. Gives its span and its text's end.
    pub fn finish(&mut self, length: usize) -> (Span, u32) {
        if length == 0 {
            return (Span::empty(self.text.len() as u32), self.text.len() as u32);
        }
        let span = self.spans[0].to(self.spans[length - 1]);
        let mut end = span.end;
        self.comments.retain(|comment| comment.start < end);
        self.lexer.seek(end);
        while !self.lexer.at_line_end() {
            match self.lexer.next(self.state.is_between_items(self.format)) {
                Some(token) if token.kind == TokenKind::Comment => {
                    self.comments.push(token.span);
                    end = token.span.end;
                }
                _ => break,
            }
        }
        (span, end)
    }

    pub fn comments(&self) -> &[Span] {
        &self.comments
    }

    /// Notes that the item depends on the text up to `position`.
    pub fn look_at(&mut self, position: usize) {
        self.lexer.look_at(position);
    }

    pub fn reach(&self) -> usize {
        self.lexer.reach()
    }
}

/// The tokens of one item, as the grammar takes them.
#[derive(Clone, Copy)]
pub(super) struct Tokens<'a> {
    pub kinds: &'a [TokenKind],
    pub spans: &'a [Span],
    pub format: Format,
}
