//! Tokens to items, one item at a time.
//!
//! Each format first finds where the item ends, leniently and by the look of the lines, so that a mistake stays in
//! its item. Then the chumsky `grammar` parses just those tokens, and `mistakes` words what it could not accept.
//! An item depends only on the [`State`] before it and on the text from its start to its reach.

mod ari;
mod extent;
mod fault;
mod grammar;
mod habits;
mod lexical_mistakes;
mod lists;
mod lrr;
mod mistakes;
mod reader;
mod rec;
mod terms;
mod trs;

use crate::comments::Allowed;
use crate::{Code, Diagnostic, Format, Item, ItemKind, Section, Span};
use reader::Reader;

/// All that the parser remembers from one item to the next.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct State {
    /// The section of rules or terms that is open. In LRR it outlasts a misplaced list.
    body: Option<Section>,
    /// The list of names that is open.
    list: Option<Section>,
    /// The file is in a format that LRR does not read.
    refused: bool,
    /// The whole text is one term.
    lone_term: bool,
}

impl State {
    pub fn at_start_of(format: Format) -> State {
        State { body: (format == Format::Terms).then_some(Section::Eval), ..State::default() }
    }

    pub fn before_lone_term() -> State {
        State { body: Some(Section::Eval), lone_term: true, ..State::default() }
    }

    pub fn is_before_lone_term(self) -> bool {
        self.lone_term
    }

    fn section(self) -> Option<Section> {
        self.list.or(self.body)
    }

    fn open(&mut self, section: Section) {
        (self.list, self.body) = if section.is_list() { (Some(section), self.body) } else { (None, Some(section)) };
    }

    /// Whether `rem … ;` or `(COMMENT …)` may stand here.
    fn is_between_items(self, format: Format) -> bool {
        self.list.is_none() && (format != Format::Trs || self.body.is_none())
    }
}

/// One step of the parser.
pub(crate) struct Step {
    pub item: Item,
    pub next: State,
    /// How many bytes from the item's start it depends on. More than there are, if it depends on the end of the text.
    pub reach: usize,
    /// This is the trivia that ends the text.
    pub is_last: bool,
}

/// An item before its text is cut off.
struct Parsed {
    kind: ItemKind,
    /// How many tokens it takes.
    length: usize,
    diagnostics: Vec<Diagnostic>,
}

impl Parsed {
    fn new(kind: ItemKind, length: usize) -> Parsed {
        Parsed { kind, length, diagnostics: Vec::new() }
    }

    fn broken(length: usize, diagnostic: Diagnostic) -> Parsed {
        Parsed::new(ItemKind::Broken, length).with(diagnostic)
    }

    fn with(mut self, diagnostic: Diagnostic) -> Parsed {
        self.diagnostics.push(diagnostic);
        self
    }
}

/// Parses the item with which `text` begins.
pub(crate) fn parse_item(text: &str, format: Format, state: State) -> Step {
    let mut reader = Reader::new(text, format, state);
    let is_last = reader.kind(0).is_none() && !state.lone_term;
    let parsed = match format {
        _ if is_last => Parsed::new(ItemKind::Trivia, 0),
        _ if state.lone_term => reader.lone_term(),
        Format::Module | Format::Terms => reader.lrr_item(),
        Format::Rec => reader.rec_item(),
        Format::Ari => reader.ari_item(),
        Format::Trs => reader.trs_item(),
    };
    let Parsed { kind, length, mut diagnostics } = parsed;
    let section = match &kind {
        ItemKind::ModuleStart { .. } | ItemKind::ModuleEnd { .. } => None,
        ItemKind::Section(section) => Some(*section),
        ItemKind::Declarations(declarations) => Some(declarations[0].section),
        ItemKind::Rule(_) => Some(Section::Rule),
        ItemKind::Eval(_) | ItemKind::Broken | ItemKind::Trivia => state.section().or(reader.state.section()),
    };
    let (span, end) = reader.finish(length);
    let allowed = Allowed::read(text, reader.comments(), span, &mut diagnostics);
    let (text, diagnostics) = (text[..end as usize].into(), diagnostics.into());
    let item = Item { kind, text, span, section, diagnostics, format, state, allowed, composed_names: Box::default() };
    Step { item: item.with_composed_names(), next: reader.state, reach: reader.reach(), is_last }
}

fn syntax_error(span: Span, message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(Code::Syntax, span, message)
}

fn unsupported(span: Span, message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(Code::Unsupported, span, message)
}
