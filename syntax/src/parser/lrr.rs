//! The items of modules and term files.

use super::reader::Reader;
use super::{Parsed, State, grammar, syntax_error};
use crate::TokenKind::*;
use crate::token::is_word_start;
use crate::{Diagnostic, Format, ItemKind, Section, Span};

/// What other languages call our keywords.
const SYNONYMS: &[(&str, &[&str])] = &[
    ("module", &["mod", "fmod"]),
    ("import", &["imports", "include", "use"]),
    ("export", &["exports"]),
    ("var", &["vars", "variable", "variables"]),
    ("func", &["fun", "funcs", "function", "functions", "op", "ops", "const"]),
    ("rule", &["rules"]),
    ("eval", &["evals", "evaluate", "red", "reduce"]),
];

impl Reader<'_> {
    pub fn lrr_item(&mut self) -> Parsed {
        if let Some(section) = self.state.list {
            return self.list_entry(section);
        }
        if self.is(0, Semicolon) {
            return Parsed::new(ItemKind::Trivia, 1);
        }
        if self.format == Format::Module
            && let Some(comment) = self.block_comment()
        {
            return comment;
        }
        if let Some(keyword) = self.opening_keyword(0) {
            let mut parsed = match keyword {
                "module" | "end" | "rem" => self.module_bracket(keyword),
                _ => self.section(keyword),
            };
            parsed.diagnostics.extend(self.misspelling(0, keyword));
            return parsed;
        }
        match self.state.body {
            Some(Section::Rule) => self.body_item(Section::Rule, grammar::lrr_rule),
            Some(_) if self.format == Format::Terms => self.body_item(Section::Eval, grammar::open_eval),
            Some(_) => self.eval_item(),
            None => self.outside_sections(),
        }
    }

    /// The keyword that a token is, or is surely meant to be, if an item begins with it.
    fn opening_keyword(&mut self, index: usize) -> Option<&'static str> {
        let (word, kind) = (self.word(index), self.kind(index)?);
        let mut keywords = Section::OF_MODULE.iter().map(|(keyword, _)| *keyword).chain(["module", "end", "rem"]);
        let keyword = keywords.find(|keyword| keyword.eq_ignore_ascii_case(word));
        let opens = match (kind, self.state.body) {
            (Keyword, _) => self.is_boundary(index, true),
            (Name, None) => {
                let synonym = SYNONYMS.iter().find(|(_, others)| others.iter().any(|w| w.eq_ignore_ascii_case(word)));
                let keyword = keyword.or(synonym.map(|(keyword, _)| *keyword));
                return keyword.filter(|_| !matches!(self.kind(index + 1), Some(Open | Comma | Arrow | Backslash)));
            }
            (Name, Some(Section::Rule)) if word == "eval" => {
                !matches!(self.kind(index + 1), Some(Open | Arrow | Backslash))
            }
            (Name, _) if keyword.is_none() || (self.format == Format::Terms && word != "eval") => false,
            // Two terms in a row are a mistake in any case, so no correct text is misread.
            (Name, _) => {
                self.kind(index + 1).is_some_and(|next| next.starts_term())
                    && !self.is_bare_operator(index + 1)
                    && (word == "eval" || !self.starts_line(index + 1))
            }
            _ => false,
        };
        keyword.filter(|_| opens)
    }

    fn misspelling(&mut self, index: usize, keyword: &str) -> Option<Diagnostic> {
        let word = self.word(index);
        (word != keyword).then(|| {
            let error = syntax_error(self.span(index), format!("`{word}` is written `{keyword}` in LRR"));
            let error = error.with_fix(format!("Write `{keyword}`"), self.span(index), keyword);
            if word.eq_ignore_ascii_case(keyword) { error.with_help("Keywords are in lower case.") } else { error }
        })
    }

    fn section(&mut self, keyword: &str) -> Parsed {
        let section = Section::OF_MODULE.iter().find(|(word, _)| *word == keyword).map_or(Section::Rule, |pair| pair.1);
        let kind = ItemKind::Section(section);
        if !section.is_list() {
            self.state.open(section);
            return Parsed::new(kind, 1);
        }
        if self.is(1, Semicolon) {
            return Parsed::new(kind, 2);
        }
        self.state.open(section);
        if self.list_breaks_off(1) {
            let error = self.missing_semicolon(1);
            self.state.list = None;
            return Parsed::new(kind, 1).with(error);
        }
        Parsed::new(kind, 1)
    }

    /// `module name` or `end module name`; or a `rem` in capitals, which is skipped like one.
    fn module_bracket(&mut self, keyword: &str) -> Parsed {
        if keyword == "rem" {
            let end = self.find(1, |reader, index, kind| kind == Semicolon || reader.starts_line(index));
            return Parsed::new(ItemKind::Broken, end);
        }
        if self.format == Format::Module {
            self.state = State::default();
        }
        if keyword == "module" {
            return self.named(1, grammar::module_start, ItemKind::ModuleStart { name: None });
        }
        if self.word(1).eq_ignore_ascii_case("module") {
            let mut parsed = self.named(2, grammar::module_end, ItemKind::ModuleEnd { name: None });
            // The check of the whole module, which knows the name, reports a bare `end module`.
            parsed.diagnostics.retain(|_| parsed.length > 2);
            parsed.diagnostics.extend(self.misspelling(1, "module"));
            return parsed;
        }
        let has_name = self.is(1, Name) && !self.starts_line(1);
        let parsed =
            Parsed::new(ItemKind::ModuleEnd { name: has_name.then(|| self.span(1)) }, 1 + usize::from(has_name));
        let error = syntax_error(self.span(0), "`module` is missing after `end`");
        if has_name { parsed.with(error.with_fix("Insert `module`", self.after(1), " module")) } else { parsed }
    }

    /// The name after so many keywords. Without one the item is still `nameless`, so that the module keeps its shape.
    fn named(&mut self, keywords: usize, grammar: grammar::Grammar, nameless: ItemKind) -> Parsed {
        let is_name = self.is(keywords, Name) && (!self.starts_line(keywords) || self.word(keywords) != "eval");
        let runs_on = |reader: &mut Self, index, kind| kind != Semicolon && reader.gap_before(index).is_empty();
        let has_token = is_name || self.kind(keywords).is_some_and(|_| !self.starts_line(keywords));
        let length = match has_token {
            true => self.find(keywords + 1, |reader, index, kind| !runs_on(reader, index, kind)),
            false => keywords,
        };
        let parsed = self.parse(length, grammar);
        if parsed.kind != ItemKind::Broken {
            return parsed;
        }
        let span = self.span(keywords.min(length - 1)).to(self.span(length - 1));
        let written = &self.text[span.range()];
        let error = match self.format.spell(written) {
            Some(quoted) if has_token && written.starts_with(|c: char| is_word_start(c) || c.is_ascii_digit()) => {
                syntax_error(span, "this name needs backquotes").with_fix("Put it in backquotes", span, quoted)
            }
            _ => syntax_error(span, "expected the module's name"),
        };
        Parsed::new(nameless, length).with(error)
    }

    /// Two rules in a row are no slip of the pen: the `eval` stands too early. One error spares all the rules after it.
    fn eval_item(&mut self) -> Parsed {
        let parsed = self.body_item(Section::Eval, grammar::lrr_eval);
        if parsed.kind != ItemKind::Broken || grammar::lrr_rule(self.tokens(parsed.length)).is_err() {
            return parsed;
        }
        let next_sign = self.find(parsed.length, |_, _, kind| matches!(kind, Arrow | Semicolon | Keyword));
        if !self.is(next_sign, Arrow) {
            return parsed;
        }
        self.state.open(Section::Rule);
        let error = syntax_error(self.span(0).to(self.span(parsed.length - 1)), "rules must come before `eval`");
        Parsed::broken(parsed.length, error.with_help("Move the `eval` section below the last rule."))
    }

    /// Text where only a keyword may stand. A rule opens its section all the same, to spare the rules after it.
    fn outside_sections(&mut self) -> Parsed {
        let length = self.extent(Section::Rule);
        let first = self.span(0);
        if grammar::lrr_rule(self.tokens(length)).is_ok() {
            self.state.open(Section::Rule);
            let error = syntax_error(first, "`rule` is missing before the first rule")
                .with_help("A program is `module m  var x ;  func f(1) ;  rule f(x) => x ;  end module m`.");
            return Parsed::broken(length, error.with_fix("Insert `rule`", Span::empty(first.start), "rule "));
        }
        let comment = self.starts_with_foreign_comment().then(|| self.foreign_comment(0));
        let error = comment.or_else(|| self.lexical_mistake(0)).unwrap_or_else(|| {
            syntax_error(first, format!("expected `module` or a section, but found {}", self.describe(0))).with_help(
                "A section begins with a keyword such as `var`, `func`, `rule` or `eval`, and `;` ends a list.",
            )
        });
        let end = self.find(1, |reader, index, _| {
            (reader.starts_line(index) || reader.is(index - 1, Semicolon)) && reader.opening_keyword(index).is_some()
        });
        Parsed::broken(end, error)
    }
}
