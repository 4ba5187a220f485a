//! Puts the grammar's faults into words. The usual mistakes get a message of their own, and a fix.

use super::fault::Fault;
use super::reader::Reader;
use super::syntax_error;
use crate::TokenKind::{self, *};
use crate::token::is_word_start;
use crate::{Diagnostic, Format, Section, Span};

/// Longer text is not quoted in a message.
pub(super) const QUOTED_BYTES: usize = 40;

const UNDER_EVAL: &str = "This is among the rules. Terms to evaluate and tests stand under `eval`.";

impl Reader<'_> {
    /// The error in an item of `length` tokens.
    pub fn mistake(&mut self, fault: Fault, length: usize) -> Diagnostic {
        let found = self.kind(fault.at).filter(|_| fault.at < length);
        let known = match found {
            Some(Invalid) => self.lexical_mistake(fault.at),
            None | Some(Semicolon | Arrow) if fault.expects(Close) || fault.expects(CloseBrace) => {
                Some(self.unclosed(fault))
            }
            None if fault.expects(Semicolon) => Some(self.missing_semicolon(length)),
            Some(kind) if self.format.is_lrr() => self.lrr_mistake(fault, kind, length),
            Some(_) if fault.expects(Arrow) && self.word(fault.at) == "=>" => Some(self.wrong_arrow(fault.at)),
            Some(_) if fault.expects(Arrow) => self.typographic_arrow(fault.at),
            _ => None,
        };
        known.unwrap_or_else(|| {
            let expected = self.expectation(fault);
            match found {
                Some(_) => syntax_error(
                    self.span(fault.at),
                    format!("expected {expected}, but found {}", self.describe(fault.at)),
                ),
                None if length == 0 => {
                    syntax_error(Span::empty(self.text.len() as u32), format!("expected {expected}"))
                }
                None => syntax_error(
                    self.span(length - 1),
                    format!("expected {expected} after {}", self.describe(length - 1)),
                ),
            }
        })
    }

    fn lrr_mistake(&mut self, fault: Fault, kind: TokenKind, length: usize) -> Option<Diagnostic> {
        let (at, span, word) = (fault.at, self.span(fault.at), self.word(fault.at));
        let previous = at.checked_sub(1).and_then(|index| self.kind(index));
        let after_term = !fault.expects(Name) && previous.is_some_and(TokenKind::ends_term);
        let in_list = self.state.list.is_some();
        let could_expect = fault.expects(Equals);
        Some(match kind {
            Keyword if word == "rem" && fault.expects_term() && self.is(at + 1, Open) => {
                syntax_error(span, "`rem` is a reserved word, and the remainder is `%`").with_fix("Write `%`", span, "%")
            }
            Keyword if fault.expects(Name) => syntax_error(span, format!("`{word}` is a reserved word"))
                .with_help("Choose another name, or put this one in backquotes.")
                .with_fix("Put it in backquotes", span, format!("`{word}`")),
            Name if matches!((previous, word), (Some(Integer | Float), "e" | "E"))
                && let Some(in_exponent) = self.lexical_mistake(at + 1) =>
            {
                in_exponent
            }
            Integer | Float if in_list && at == 0 => self.digits_in_name(at),
            Name if previous == Some(Integer) && self.gap_before(at).is_empty() && word.starts_with(is_word_start) => {
                self.digits_in_name(at - 1)
            }
            _ if after_term && let Some(error) = self.habit(fault, length) => error,
            _ if in_list => return None,
            Equals if fault.expects(Arrow) => self.wrong_arrow(at).with_help(UNDER_EVAL),
            Semicolon if fault.expects(Arrow) => {
                syntax_error(span, "expected `=>`, but found `;`").with_help(UNDER_EVAL)
            }
            _ if fault.expects(Arrow) && matches!(word, "->" | "-->" | "=" | ":=" | "~>") => {
                self.wrong_arrow(at)
            }
            Name if fault.expects(Arrow) && word.starts_with("->") => {
                let arrow = Span::new(span.start, span.start + 2);
                syntax_error(arrow, "a rule's arrow is `=>`, not `->`").with_fix("Write `=>`", arrow, "=>")
            }
            Name if could_expect && word == "=" => syntax_error(span, "an expected result follows `==`, not `=`")
                .with_help("A comparison is written `=(a, b)`.")
                .with_fix("Write `==`", span, "=="),
            Arrow if could_expect => syntax_error(span, "a rule cannot stand among the terms to evaluate")
                .with_help("Rules stand in a module's `rule` section. An expected result follows `==`.")
                .with_fix("Write `==`", span, "=="),
            Name if after_term && word == "if" => {
                syntax_error(self.span(at + 1), "a condition stands without brackets")
                    .with_help("For example: `f(x) => x if >(x, 0) ;`")
            }
            Name if word.starts_with("//") || word.starts_with("--") || word.starts_with("/*") => {
                self.foreign_comment(at)
            }
            _ if self.starts_with_foreign_comment() => self.foreign_comment(0),
            Equals if fault.expects_term() && self.is(at + 1, Open) => {
                syntax_error(span, "a comparison is written `=`, not `==`").with_fix("Write `=`", span, "=")
            }
            Name | Equals | Integer | Float if after_term && let Some(error) = self.infix(fault, length) => error,
            Close if fault.expects_term() && previous == Some(Open) => {
                let brackets = self.span(at - 1).to(span);
                syntax_error(brackets, "a constant is written without brackets").with_fix("Remove `()`", brackets, "")
            }
            Close if fault.open.is_none() && after_term => {
                syntax_error(span, "this `)` closes nothing").with_fix("Remove it", span, "")
            }
            Open if fault.expects_term() => syntax_error(span, "expected a term, but found `(`")
                .with_help("Brackets only follow a function's name, as in `+(x, 1)`. For a tuple, declare a function such as `pair(2)`."),
            _ if after_term && kind.starts_term() && fault.open.is_some() => {
                self.missing(at, ",", "between these terms")
            }
            _ if after_term && kind.starts_term() && fault.expects(Semicolon) && previous != Some(Name) => {
                self.missing_semicolon(at)
            }
            _ if after_term && kind.starts_term() && previous == Some(Name) => {
                let message = format!("expected {}, but found {}", self.expectation(fault), self.describe(at));
                syntax_error(span, message).with_help("Arguments stand in brackets, as in `f(x, y)`.")
            }
            _ => return None,
        })
    }

    fn digits_in_name(&mut self, index: usize) -> Diagnostic {
        let runs_on = self.is(index + 1, Name) && self.gap_before(index + 1).is_empty();
        let span = self.span(index).to(self.span(index + usize::from(runs_on)));
        syntax_error(span, "a name that begins with a digit needs backquotes").with_fix(
            "Put it in backquotes",
            span,
            format!("`{}`", &self.text[span.range()]),
        )
    }

    pub fn wrong_arrow(&mut self, index: usize) -> Diagnostic {
        let (span, arrow) = (self.span(index), self.sign(Arrow));
        syntax_error(span, format!("a rule's arrow is `{arrow}`, not `{}`", self.word(index))).with_fix(
            format!("Write `{arrow}`"),
            span,
            arrow,
        )
    }

    fn unclosed(&mut self, fault: Fault) -> Diagnostic {
        let (opener, closer) = if fault.expects(Close) { ("(", ")") } else { ("{", "}") };
        let error = self.missing(fault.at, closer, "after this");
        match fault.open {
            Some(open) => error.with_related(None, self.span(open), format!("this `{opener}` is still open")),
            None => error,
        }
    }

    pub fn missing_semicolon(&mut self, length: usize) -> Diagnostic {
        let place = match self.state.section() {
            Some(Section::Rule) => "at the end of this rule",
            Some(Section::Eval) => "after this term",
            _ => "at the end of this list",
        };
        let span = self.span(length - 1);
        syntax_error(span, format!("`;` is missing {place}")).with_fix("Insert `;`", self.after(length), " ;")
    }

    /// `sign` should follow the first `length` tokens.
    pub fn missing(&self, length: usize, sign: &str, place: &str) -> Diagnostic {
        syntax_error(self.span(length - 1), format!("`{sign}` is missing {place}")).with_fix(
            format!("Insert `{sign}`"),
            self.after(length),
            sign,
        )
    }

    pub fn describe(&mut self, index: usize) -> std::string::String {
        match self.word(index) {
            word if word.len() > QUOTED_BYTES || word.contains(char::is_control) => "this".into(),
            word if word.starts_with('`') => word.into(),
            word => format!("`{word}`"),
        }
    }

    fn expectation(&self, fault: Fault) -> std::string::String {
        let mut choices = Vec::new();
        if fault.expects(Name) {
            choices.push(if fault.expects_term() { "a term" } else { "a name" }.to_owned());
        } else if fault.expects(Integer) {
            choices.push("the number of arguments".to_owned());
        }
        let signs = [Arrow, Colon, Open, Comma, Close, CloseBrace, If, AndIf, Equals, Differs, Semicolon];
        // The grammar of a term to evaluate is shared with LRR, which alone has `==` and `;`.
        let exists = |kind| self.format.is_lrr() || (kind != Semicolon && (kind != Equals || fault.expects(Differs)));
        let signs = signs.into_iter().filter(|&kind| fault.expects(kind) && exists(kind));
        choices.extend(signs.map(|kind| format!("`{}`", self.sign(kind))));
        match choices.split_last() {
            None => "nothing more".to_owned(),
            Some((only, [])) => only.clone(),
            Some((last, others)) => format!("{} or {last}", others.join(", ")),
        }
    }

    fn sign(&self, kind: TokenKind) -> &'static str {
        match kind {
            Arrow if self.format.is_lrr() => "=>",
            Arrow => "->",
            Equals if self.format == Format::Rec => "=",
            Equals => "==",
            Differs => "<>",
            Colon => ":",
            Open => "(",
            Close => ")",
            CloseBrace => "}",
            Comma => ",",
            If => "if",
            AndIf => "and-if",
            _ => ";",
        }
    }
}
