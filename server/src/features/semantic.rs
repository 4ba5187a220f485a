//! Semantic tokens: variables, constructors, defined functions and built-ins told apart, and the rest of the text
//! for editors that have no grammar for it.

use lrr_core::resolve::ItemId;
use lrr_syntax::{Format, ItemKind, Span, TokenKind};

use super::View;
use super::describe::{Kind, kind};
use super::occurrence::{Occurrence, Role, Target, occurrences, target};

/// It lies on one line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    pub span: Span,
    pub class: Class,
    pub is_declaration: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Name(Kind),
    Keyword,
    Operator,
    Number,
    String,
    Comment,
}

/// The tokens of the items that touch `span`, in order.
pub fn tokens(view: &View, span: Span) -> Vec<Token> {
    let (tree, mut tokens) = (view.document.tree(), Vec::new());
    let mut ids = view.items_in(span).peekable();
    for index in (tree.entry_at(span.start)..=tree.entry_at(span.end)).take_while(|_| !view.cancel.is_cancelled()) {
        let (entry, id) = (&tree.entries()[index], ids.next_if(|id| id.entry == index));
        let mut names = occurrences(&entry.item).into_iter().peekable();
        for token in entry.item.tokens() {
            let name = names.next_if(|name| name.span == token.span);
            let class = match (token.kind, name) {
                (_, Some(name)) => id.and_then(|id| class_of_name(view, id, name)),
                (TokenKind::Name, _) if view.format() == Format::Ari && is_number(entry.item.slice(token.span)) => {
                    Some(Class::Number)
                }
                (TokenKind::Name, _) => (entry.item.kind != ItemKind::Trivia).then_some(Class::Keyword),
                (kind, _) => class_of_kind(kind),
            };
            let is_declaration = name.is_some_and(|name| matches!(name.role, Role::Declared | Role::DeclaredSort));
            let mut start = entry.start + token.span.start;
            for line in entry.item.slice(token.span).split(['\n', '\r']) {
                let span = Span::new(start, start + line.len() as u32);
                tokens.extend(class.filter(|_| !line.is_empty()).map(|class| Token { span, class, is_declaration }));
                start = span.end + 1;
            }
        }
    }
    tokens
}

fn class_of_name(view: &View, id: ItemId, name: Occurrence) -> Option<Class> {
    Some(Class::Name(match target(&view.unit, id, name)? {
        Target::Name(binding) => kind(view, id.module, binding),
        Target::Undeclared => Kind::Variable,
        Target::Module(_) => Kind::Module,
    }))
}

fn class_of_kind(kind: TokenKind) -> Option<Class> {
    use TokenKind::*;
    match kind {
        Keyword | If | AndIf | Otherwise | Bool => Some(Class::Keyword),
        Integer | Float => Some(Class::Number),
        Char | String => Some(Class::String),
        Arrow | Equals | Differs | Backslash => Some(Class::Operator),
        Comment => Some(Class::Comment),
        Name | Open | Close | OpenBrace | CloseBrace | Comma | Semicolon | Colon | Invalid => None,
    }
}

fn is_number(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}
