//! The tree of one declaration, rule or term to evaluate.

use crate::comments::Allowed;
use crate::lexer::Lexer;
use crate::parser::State;
use crate::{Diagnostic, Format, Literal, Span, Term, Token, TokenKind, composed, is_composed};

/// The unit of parsing, of recovery and of reuse after an edit. All its spans count from the start of its own text.
#[derive(Debug, PartialEq, Eq)]
pub struct Item {
    pub kind: ItemKind,
    /// The item with the blanks and comments before it, and the comment that ends its line, if any.
    /// The texts of a file's items add up to the file's text.
    pub text: Box<str>,
    /// From the first token to the last, a closing `;` or `,` included.
    pub span: Span,
    /// The section that the item opens or stands in.
    pub section: Option<Section>,
    pub diagnostics: Box<[Diagnostic]>,
    pub(crate) format: Format,
    /// Where the parser stood before the item.
    pub(crate) state: State,
    pub(crate) allowed: Allowed,
    /// The names that are not written in their composed form, by where they start. Almost always none.
    pub(crate) composed_names: Box<[(u32, Box<str>)]>,
}

#[derive(Debug, PartialEq, Eq)]
pub enum ItemKind {
    /// `module m`, `REC-SPEC M` or `(format TRS)`.
    ModuleStart {
        name: Option<Span>,
    },
    /// `end module m` or `END-SPEC`.
    ModuleEnd {
        name: Option<Span>,
    },
    /// The keyword that opens a section.
    Section(Section),
    /// One name of a list, so that an edit in a long list costs one name. Only in REC's `X Y : Nat` are there more.
    /// A declaration with a mistake after its name still declares it.
    Declarations(Box<[Declaration]>),
    Rule(Rule),
    Eval(Eval),
    /// Text with a syntax error. [`Item::tokens`] still tells what is in it.
    Broken,
    /// Text without a meaning: the end of the file, the bracket that closes a section, a `META` block.
    Trivia,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Section {
    /// Also the names after the colon of `REC-SPEC`.
    Import,
    Export,
    /// REC's `SORTS`.
    Sorts,
    /// REC's `CONS`.
    Constructors,
    Var,
    /// Also REC's `OPNS`, ARI's `fun` and the older form's `SIG`.
    Func,
    Memo,
    Ac,
    Assoc,
    Comm,
    Unit,
    Conj,
    Rule,
    Eval,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Declaration {
    pub section: Section,
    pub name: Span,
    pub detail: Detail,
}

/// What a declaration says after the name.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Detail {
    None,
    /// `f(2)` or `(fun f 2)`; the span is the number's.
    Arity {
        value: u32,
        span: Span,
    },
    /// The `e` of `unit f(e)`.
    Unit(Span),
    /// The sorts of REC's `f : A B -> C`, or of a variable's `X : C`.
    Profile {
        arguments: Box<[Span]>,
        result: Span,
    },
}

#[derive(Debug, PartialEq, Eq)]
pub struct Rule {
    /// The `c` of `c \ left => right`.
    pub context: Option<Term>,
    pub left: Term,
    pub right: Term,
    pub conditions: Box<[Condition]>,
    /// The keyword.
    pub otherwise: Option<Span>,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Condition {
    /// The term normalizes to `true`.
    Holds(Term),
    /// REC's `a = b`.
    Equal(Term, Term),
    /// REC's `a <> b`.
    Differ(Term, Term),
}

#[derive(Debug, PartialEq, Eq)]
pub struct Eval {
    pub term: Term,
    pub expected: Option<Term>,
}

impl Item {
    pub fn format(&self) -> Format {
        self.format
    }

    pub fn slice(&self, span: Span) -> &str {
        &self.text[span.range()]
    }

    /// The name at `span`, without its backquotes or bars, and [`composed`].
    pub fn name(&self, span: Span) -> &str {
        match self.composed_names.binary_search_by_key(&span.start, |&(start, _)| start) {
            Ok(index) => &self.composed_names[index].1,
            Err(_) => self.format.unquote(self.slice(span)),
        }
    }

    pub(crate) fn with_composed_names(self) -> Item {
        if is_composed(&self.text) {
            return self;
        }
        let names = self.tokens().filter(|token| token.kind == TokenKind::Name);
        let names = names.map(|token| (token.span.start, self.name(token.span))).filter(|(_, name)| !is_composed(name));
        let composed_names = names.map(|(start, name)| (start, composed(name).into())).collect();
        Item { composed_names, ..self }
    }

    /// The value of the literal at `head`, which is a node's.
    pub fn literal(&self, head: Span) -> Literal<'_> {
        Literal::read(self.slice(head))
    }

    /// The item's terms in the order written.
    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        let (sides, conditions): (_, &[Condition]) = match &self.kind {
            ItemKind::Rule(rule) => ([rule.context.as_ref(), Some(&rule.left), Some(&rule.right)], &rule.conditions),
            ItemKind::Eval(eval) => ([Some(&eval.term), eval.expected.as_ref(), None], &[]),
            _ => ([None; 3], &[]),
        };
        sides.into_iter().flatten().chain(conditions.iter().flat_map(Condition::terms))
    }

    /// The tokens of the item's text, comments included. They are not stored, but read again.
    pub fn tokens(&self) -> impl Iterator<Item = Token> + '_ {
        let mut lexer = Lexer::new(&self.text, self.format);
        std::iter::from_fn(move || {
            let start = lexer.skip_blanks();
            lexer.next(start < self.span.start || start >= self.span.end)
        })
    }
}

impl Condition {
    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        let (first, second) = match self {
            Condition::Holds(term) => (term, None),
            Condition::Equal(left, right) | Condition::Differ(left, right) => (left, Some(right)),
        };
        std::iter::once(first).chain(second)
    }
}

impl Declaration {
    /// How many arguments the declared function takes.
    pub fn arity(&self) -> u32 {
        match &self.detail {
            Detail::Arity { value, .. } => *value,
            Detail::Profile { arguments, .. } => arguments.len() as u32,
            Detail::None | Detail::Unit(_) => 0,
        }
    }
}

impl Section {
    /// The sections of an LRR module with their keywords, in their order.
    pub const OF_MODULE: &[(&str, Section)] = &[
        ("import", Section::Import),
        ("export", Section::Export),
        ("var", Section::Var),
        ("func", Section::Func),
        ("memo", Section::Memo),
        ("ac", Section::Ac),
        ("assoc", Section::Assoc),
        ("comm", Section::Comm),
        ("unit", Section::Unit),
        ("conj", Section::Conj),
        ("rule", Section::Rule),
        ("eval", Section::Eval),
    ];

    /// The keyword in an LRR module. REC's sections have those of their nearest kin.
    pub fn keyword(self) -> &'static str {
        Section::OF_MODULE.iter().find(|(_, section)| *section == self).map_or("func", |(keyword, _)| keyword)
    }

    /// Whether the section is a list of names.
    pub fn is_list(self) -> bool {
        !matches!(self, Section::Rule | Section::Eval)
    }

    /// No section may follow one of a higher rank.
    pub fn rank(self) -> u8 {
        match self {
            Section::Import => 0,
            Section::Export | Section::Sorts => 1,
            Section::Var | Section::Constructors => 2,
            Section::Func => 3,
            Section::Memo | Section::Ac | Section::Assoc | Section::Comm | Section::Unit | Section::Conj => 4,
            Section::Rule => 5,
            Section::Eval => 6,
        }
    }
}
