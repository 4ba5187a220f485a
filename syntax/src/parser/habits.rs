//! The mistakes that come from the habits of other languages.

use super::fault::Fault;
use super::mistakes::QUOTED_BYTES;
use super::reader::Reader;
use super::{Parsed, syntax_error, terms};
use crate::TokenKind::*;
use crate::token::is_word_start;
use crate::{Diagnostic, Span};

const COMMENTS: &str = "A comment runs from `#` to the end of the line, or from `rem` to `;`.";
/// The end of a block comment is looked for no further, so that many without an end cost linear time.
const COMMENT_TOKENS: usize = 500;

impl Reader<'_> {
    /// What another language has and LRR lacks, where the fault follows a whole term.
    pub fn habit(&mut self, fault: Fault, length: usize) -> Option<Diagnostic> {
        let (at, span) = (fault.at, self.span(fault.at));
        let (previous, word) = (self.word(at - 1), self.word(at));
        let starts_term = self.kind(at)?.starts_term();
        let no_branches = |span| {
            syntax_error(span, "LRR has no `if … then … else`")
                .with_help("Write two rules, one with `if condition` and one with `otherwise`, or define an `if(3)`.")
        };
        let no_definitions = |span| {
            syntax_error(span, "LRR has no local definitions")
                .with_help("Write the term out: one that stands twice in a rule is evaluated once.")
        };
        Some(match (previous, word) {
            (_, ".") if fault.expects(Semicolon) && at + 1 == length => {
                syntax_error(span, "this ends with `;`, not with `.`").with_fix("Write `;`", span, " ;")
            }
            (_, "-" | "?" | "!")
                if (self.state.list.is_some() || fault.expects(Arrow))
                    && previous.starts_with(is_word_start)
                    && self.gap_before(at).is_empty() =>
            {
                syntax_error(span, format!("a name cannot hold `{word}`"))
                    .with_help("Join words with `_`, as in `is_even`, or put the name in backquotes.")
            }
            _ if self.state.list.is_some() => return None,
            _ if fault.expects(Arrow) && (self.is(at, If) || word == "|") => {
                syntax_error(span, "a condition follows the right side")
                    .with_help("For example: `f(x) => x if >(x, 0) ;`")
            }
            ("if", _) if starts_term => no_branches(self.span(at - 1)),
            (_, "then" | "else") => no_branches(span),
            ("let", _) if starts_term => no_definitions(self.span(at - 1)),
            (_, "where") if self.word(at + 2) == "=" => no_definitions(span),
            (_, "when" | "where") if fault.expects(If) => {
                syntax_error(span, format!("conditions follow `if`, not `{word}`")).with_fix("Write `if`", span, "if")
            }
            ("-", _) if self.is(at, Name) && self.gap_before(at).is_empty() => {
                syntax_error(self.span(at - 1), "`-` takes two arguments").with_help("To negate `x`, write `-(0, x)`.")
            }
            _ => return None,
        })
    }

    /// `a + b`, where the fault is at the operator. `a -1` lexes as two terms, and is one too.
    pub fn infix(&mut self, fault: Fault, length: usize) -> Option<Diagnostic> {
        let (at, word) = (fault.at, self.word(fault.at));
        let is_negative = word.starts_with('-') && !self.is(at, Name);
        let operator = match word {
            _ if is_negative => "-",
            "==" => "=",
            "&&" => "and",
            "||" => "or",
            "mod" => "%",
            "::" => ":",
            "and" | "or" | "xor" => word,
            _ if self.is_bare_operator(at) => word,
            _ => return None,
        };
        let span = self.span(at);
        let error = syntax_error(
            span,
            format!("`{}` cannot stand between its arguments", if is_negative { "-" } else { word }),
        );
        let right = match is_negative {
            true => Some((Span::new(span.start + 1, span.end), at + 1)),
            false => terms::applicative(self.tokens(length), at + 1).ok().map(|(term, end)| (term.span(), end)),
        };
        // In a longer chain a fix would have to guess at precedence.
        let Some((right, _)) = right.filter(|&(_, end)| end >= length || !self.is_bare_operator(end)) else {
            return Some(error.with_help(format!("Every function comes first, as in `{operator}(a, b)`.")));
        };
        let start = self.start_of_term_before(at);
        let left = self.span(start).to(self.span(at - 1));
        let prefix = format!("{operator}({}, {})", &self.text[left.range()], &self.text[right.range()]);
        let shown = if prefix.len() > QUOTED_BYTES { format!("{operator}(a, b)") } else { prefix.clone() };
        let error = error.with_help(format!("Every function comes first: write `{shown}`."));
        Some(error.with_fix(format!("Put `{operator}` first"), left.to(right), prefix))
    }

    /// The index of the first token of the whole term that ends before `end`.
    fn start_of_term_before(&mut self, end: usize) -> usize {
        let mut depth = 0_isize;
        let is_start = |&index: &usize| {
            let kind = self.kind(index);
            depth += isize::from(matches!(kind, Some(Close | CloseBrace)));
            depth -= isize::from(matches!(kind, Some(Open | OpenBrace)));
            depth == 0 && kind != Some(Open)
        };
        (0..end).rev().find(is_start).unwrap_or(0)
    }

    pub fn starts_with_foreign_comment(&mut self) -> bool {
        matches!(self.word(0), "//" | "--" | "/*" | "%" | "***" | "---") && !self.is(1, Open)
    }

    pub fn foreign_comment(&mut self, index: usize) -> Diagnostic {
        let span = self.span(index);
        syntax_error(span, format!("`{}` does not begin a comment", self.word(index))).with_help(COMMENTS).with_fix(
            "Write `#`",
            span,
            "#",
        )
    }

    /// `/* … */` or `(* … *)` where an item begins, as one broken item however many lines it has.
    pub fn block_comment(&mut self) -> Option<Parsed> {
        let (opener, width) = match self.word(0) {
            "/*" | "/**" if !matches!(self.kind(1), Some(Open | Arrow | Backslash | Equals | Semicolon)) => ("/*", 1),
            "(" if self.word(1).starts_with('*') => ("(*", 2),
            _ => return None,
        };
        let closes = |&index: &usize| match opener {
            "/*" => self.word(index).ends_with("*/"),
            _ => self.word(index - 1).ends_with('*') && self.is(index, Close),
        };
        let last = (width..COMMENT_TOKENS).find(closes)?;
        let error = syntax_error(self.span(0).to(self.span(width - 1)), format!("`{opener}` does not begin a comment"));
        Some(Parsed::broken(last + 1, error.with_help(COMMENTS)))
    }
}
