//! Completion: what may stand at the cursor, which depends on the section and on the token before.

use std::collections::BTreeSet;
use std::sync::Arc;

use lrr_core::resolve::{Binding, ModuleId, ProblemKind};
use lrr_syntax::{Entry, Format, ItemKind, Section, Span, TokenKind};

use super::View;
use super::cursor::Cursor;
use super::declare::rec_keyword;
use super::describe::{self, Block, Kind};
use super::likeness::likeness;

#[derive(Debug, Default)]
pub struct Completions {
    /// What each item replaces.
    pub span: Span,
    /// The likeliest first.
    pub items: Vec<Completion>,
    /// There are more, which further letters will bring up.
    pub is_partial: bool,
}

#[derive(Debug)]
pub struct Completion {
    pub label: String,
    /// `None` for a keyword.
    pub kind: Option<Kind>,
    pub detail: Option<String>,
    pub documentation: Option<Block>,
    /// What a client with snippets inserts instead of the label.
    pub snippet: Vec<Piece>,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Piece {
    Text(String),
    /// A place to fill in, with its first text.
    Blank(String),
}

const MOST_NAMES: usize = 200;

pub fn completions(view: &View, offset: u32) -> Completions {
    let Some(cursor) = Cursor::at(view.document.tree(), offset) else { return Completions::default() };
    let (module, typed) = (view.module_at(offset), view.document.text.slice(cursor.typed));
    let found = Completions { span: cursor.typed, ..Completions::default() };
    let mut completer = Completer { view, module, typed, cursor: &cursor, found };
    match view.format() {
        Format::Module => completer.in_module(),
        Format::Terms if cursor.word(0) == "import" => completer.modules(Format::Module),
        Format::Terms => {
            completer.terms();
            completer.keywords(cursor.entry.is_none().then_some("import"));
        }
        Format::Rec => completer.in_rec(),
        Format::Ari => completer.in_ari(),
        Format::Trs => completer.in_trs(),
    }
    completer.found
}

struct Completer<'a> {
    view: &'a View,
    module: ModuleId,
    typed: String,
    cursor: &'a Cursor<'a>,
    found: Completions,
}

impl Completer<'_> {
    fn in_module(&mut self) {
        let (cursor, own_name) = (self.cursor, self.view.unit.module(self.module).name());
        let end = format!("end module {}", self.spell(&own_name));
        let stem = self.view.document.path().file_stem().unwrap_or_default().to_string_lossy();
        let (last, section) = (cursor.last_kind(), self.section());
        let ends_item = last == Some(TokenKind::Semicolon);
        match (cursor.word(1), cursor.word(0), cursor.entry.map(|entry| &entry.item.kind)) {
            (_, "end", _) => self.keywords([&end["end ".len()..]]),
            ("end", "module", _) => self.plain(self.spell(&own_name), Some(Kind::Module)),
            (_, "module", _) => self.plain(self.spell(&stem), Some(Kind::Module)),
            (_, _, None | Some(ItemKind::ModuleEnd { .. })) => self.keywords(["module"]),
            _ if section.is_none_or(|section| section.is_list() && ends_item) => {
                let may_follow = |next: &Section| {
                    let is_axiom = next.rank() == Section::Memo.rank();
                    section.is_none_or(|last| next.rank() > last.rank() || (is_axiom && next.rank() == last.rank()))
                };
                self.keywords(Section::OF_MODULE.iter().filter(|(_, next)| may_follow(next)).map(|(word, _)| *word));
                self.keywords([&*end]);
            }
            _ => match section {
                Some(Section::Import) => self.modules(Format::Module),
                Some(Section::Export) => self.names(|view, binding| view.unit.definition(binding).is_some(), false),
                Some(section @ (Section::Var | Section::Func)) if cursor.depth() == 0 => self.undeclared(section),
                Some(Section::Var | Section::Func) => {}
                Some(Section::Rule) if self.follows_term() => self.after_right_side(&["if", "otherwise"]),
                Some(Section::Eval) if self.follows_term() => {}
                Some(section @ (Section::Rule | Section::Eval)) => {
                    self.terms();
                    self.keywords((ends_item && section == Section::Rule).then_some("eval"));
                    self.keywords(ends_item.then_some(&*end));
                }
                _ => self.names(|_, binding| matches!(binding, Binding::Function(it) if !it.is_predefined()), false),
            },
        }
    }

    fn in_rec(&mut self) {
        let (cursor, starts_line) = (self.cursor, self.starts_line());
        let has = |kind| cursor.before.iter().any(|token| token.kind == kind);
        match self.section() {
            _ if cursor.entry.is_none() => self.keywords(["REC-SPEC"]),
            None | Some(Section::Import) if !starts_line && (has(TokenKind::Colon) || cursor.before.len() == 1) => {
                self.modules(Format::Rec);
            }
            Some(Section::Constructors | Section::Func | Section::Var) if !starts_line && has(TokenKind::Colon) => {
                let sorts = self.view.unit.definitions().filter(|(binding, _)| matches!(binding, Binding::Sort(_)));
                sorts.for_each(|(_, sort)| self.plain(sort.name.to_string(), Some(Kind::Sort)));
            }
            Some(Section::Rule) if !starts_line && self.follows_term() => self.after_right_side(&["if", "and-if"]),
            Some(Section::Rule | Section::Eval) => self.terms(),
            _ => {}
        }
        if starts_line && cursor.entry.is_some() && cursor.depth() == 0 {
            use Section::{Constructors, Eval, Func, Rule, Sorts, Var};
            let order = [Sorts, Constructors, Func, Var, Rule, Eval];
            let passed = order.iter().position(|&section| Some(section) == self.section()).map_or(0, |at| at + 1);
            self.keywords(order[passed..].iter().map(|&section| rec_keyword(section)).chain(["END-SPEC"]));
        }
    }

    fn in_ari(&mut self) {
        let cursor = self.cursor;
        let keyword = cursor.word(cursor.before.len().saturating_sub(2));
        match cursor.depth() {
            0 => {}
            1 if cursor.before.len() == 1 => self.keywords(["fun", "rule", "format"]),
            _ if keyword == "format" => self.keywords(["TRS"]),
            _ if keyword == "rule" => {
                self.ari_variables();
                self.terms();
            }
            _ => {}
        }
    }

    fn in_trs(&mut self) {
        let is_closed = self.cursor.entry.is_some_and(|entry| entry.item.kind == ItemKind::Trivia);
        match self.section() {
            Some(Section::Rule) if !is_closed => self.terms(),
            None if self.cursor.last_kind() == Some(TokenKind::Open) => self.keywords(["VAR", "RULES", "COMMENT"]),
            _ => {}
        }
    }

    fn terms(&mut self) {
        self.names(|_, _| true, true);
        self.keywords(["true", "false"].into_iter().filter(|_| self.view.format().is_lrr()));
    }

    fn after_right_side(&mut self, keywords: &[&str]) {
        let has_arrow = self.cursor.before.iter().any(|token| token.kind == TokenKind::Arrow);
        self.keywords(keywords.iter().copied().filter(|_| has_arrow && self.cursor.depth() == 0));
    }

    /// The variables of the rule so far come first, then the other names from near to far.
    fn names(&mut self, wanted: impl Fn(&View, Binding) -> bool, as_call: bool) {
        let (view, unit, written) = (self.view, &self.view.unit, self.written());
        let distance = |name: &str, binding| match (binding, unit.definition(binding)) {
            (Binding::Variable(_), _) if written.contains(name) => 0,
            (_, Some(definition)) => 1 + u8::from(definition.module != self.module),
            (_, None) => 3,
        };
        // In the older TRS form, the very letters that are being typed declare a constant.
        let is_typed = |binding| unit.definition(binding).is_some_and(|it| unit.place_of(it).span == self.cursor.typed);
        let typed = self.typed.trim_start_matches(['`', '|']);
        let visible = unit.visible(self.module).filter(|&(_, binding)| wanted(view, binding));
        let ranked = visible
            .filter_map(|(name, binding)| Some((likeness(typed, name)?, distance(name, binding), name, binding)));
        let mut ranked: Vec<(_, _, &Arc<str>, _)> = ranked.collect();
        if ranked.len() > MOST_NAMES {
            ranked.select_nth_unstable(MOST_NAMES);
            ranked.truncate(MOST_NAMES);
            self.found.is_partial = true;
        }
        ranked.sort_unstable();
        for (_, _, name, binding) in ranked {
            if view.format() != Format::Trs || !is_typed(binding) {
                self.found.items.push(self.name(name, binding, as_call));
            }
        }
    }

    fn name(&self, name: &str, binding: Binding, as_call: bool) -> Completion {
        let (view, label) = (self.view, self.spell(name));
        let call = if let Binding::Function(symbol) = binding {
            Some(describe::call(view, self.module, symbol))
        } else {
            None
        };
        let mut snippet = Vec::new();
        let (before, after) = view.document.text.around(self.cursor.typed);
        if let Some(call) = call.as_ref().filter(|call| as_call && after != Some('(') && !call.parameters.is_empty()) {
            let is_bracketed = view.format() == Format::Ari && before == Some('(');
            let mut end = usize::from(is_bracketed);
            for parameter in &call.parameters {
                snippet.push(Piece::Text(call.label[end..parameter.start].to_owned()));
                snippet.push(Piece::Blank(call.label[parameter.clone()].to_owned()));
                end = parameter.end;
            }
            snippet.extend((!is_bracketed).then(|| Piece::Text(")".to_owned())));
        }
        Completion {
            label,
            kind: Some(describe::kind(view, self.module, binding)),
            detail: call.map(|call| call.label).or(describe::sort_of(view, binding).map(str::to_owned)),
            documentation: describe::documentation(view, self.module, binding),
            snippet,
        }
    }

    fn ari_variables(&mut self) {
        let (unit, module) = (&self.view.unit, self.module);
        for name in self.written().into_iter().filter(|&name| name != "rule" && unit.lookup(module, name).is_none()) {
            self.plain(self.spell(name), Some(Kind::Variable));
        }
    }

    /// The names that the module uses and has yet to declare.
    fn undeclared(&mut self, section: Section) {
        let unknown = self.view.unit.problems(self.module).filter_map(|(id, problem)| {
            let ProblemKind::UnknownName(arity) = problem.kind else { return None };
            let name = self.view.entry(id).item.slice(problem.span);
            (arity == 0).then(|| name.to_owned()).or((section == Section::Func).then(|| format!("{name}({arity})")))
        });
        let kind = if section == Section::Var { Kind::Variable } else { Kind::Function };
        unknown.take(MOST_NAMES).collect::<BTreeSet<_>>().into_iter().for_each(|name| self.plain(name, Some(kind)));
    }

    fn modules(&mut self, format: Format) {
        let (view, own) = (self.view, self.view.unit.module(self.module));
        let earlier = view.modules().into_iter().take_while(|&module| module != self.module);
        let mut names: BTreeSet<_> = earlier.map(|module| view.unit.module(module).name()).collect();
        for document in view.snapshot.load(view.snapshot.importable(&view.document, format)) {
            let stem = document.path().file_stem().unwrap_or_default().to_string_lossy().into_owned();
            // Other languages use `.m` too, and a REC file's header has the name in its proper case.
            let Some(last) = document.tree().modules().pop().and_then(|module| module.name) else { continue };
            names.insert(if format == Format::Rec && last.eq_ignore_ascii_case(&stem) {
                last.to_owned()
            } else {
                stem
            });
        }
        let imported: Vec<_> = own.imports().map(|module| view.unit.module(module).name()).collect();
        names.retain(|name| view.format() == Format::Terms || *name == self.typed || !imported.contains(name));
        names.into_iter().for_each(|name| self.plain(self.spell(&name), Some(Kind::Module)));
    }

    fn keywords<'k>(&mut self, keywords: impl IntoIterator<Item = &'k str>) {
        keywords.into_iter().for_each(|keyword| self.plain(keyword.to_owned(), None));
    }

    fn plain(&mut self, label: String, kind: Option<Kind>) {
        if likeness(&self.typed, &label).is_some() {
            self.found.items.push(Completion { label, kind, detail: None, documentation: None, snippet: Vec::new() });
        }
    }
}

impl<'a> Completer<'a> {
    /// The names of the item before the cursor.
    fn written(&self) -> BTreeSet<&'a str> {
        let names = self.cursor.before.iter().filter(|token| token.kind == TokenKind::Name);
        let entry = self.cursor.entry.filter(|_| self.cursor.last_kind() != Some(TokenKind::Semicolon));
        names.filter_map(|token| entry.map(|entry: &'a Entry| entry.item.name(token.span))).collect()
    }

    fn section(&self) -> Option<Section> {
        let item = &self.cursor.entry?.item;
        item.section.filter(|_| !matches!(item.kind, ItemKind::ModuleStart { .. } | ItemKind::ModuleEnd { .. }))
    }

    fn follows_term(&self) -> bool {
        use TokenKind::{Bool, Char, Close, CloseBrace, Float, Integer, Name, String};
        let is_keyword = self.cursor.entry.is_some_and(|entry| matches!(entry.item.kind, ItemKind::Section(_)));
        !is_keyword
            && matches!(
                self.cursor.last_kind(),
                Some(Name | Close | CloseBrace | Integer | Float | Bool | Char | String)
            )
    }

    fn starts_line(&self) -> bool {
        let (text, cursor) = (&self.view.document.text, self.cursor);
        let last = cursor.entry.zip(cursor.before.last()).map(|(entry, token)| entry.start + token.span.end);
        last.is_none_or(|last| text.line(last) < text.line(cursor.typed.start))
    }

    fn spell(&self, name: &str) -> String {
        self.view.format().spell(name).map_or_else(|| name.to_owned(), Into::into)
    }
}
