//! What stands before a cursor, read from tokens, since the item that is being typed seldom parses.

use lrr_syntax::{Entry, File, Format, Span, Token, TokenKind};

pub struct Cursor<'a> {
    /// The part of a name that is typed, in the file. It ends at the cursor.
    pub typed: Span,
    /// The entry of the last token before `typed`.
    pub entry: Option<&'a Entry>,
    /// That entry's tokens before `typed`, without comments.
    pub before: Vec<Token>,
}

/// A call whose closing bracket comes after the cursor.
pub struct OpenCall<'a> {
    pub name: &'a str,
    /// Which argument the cursor is in, from 0.
    pub argument: usize,
}

impl<'a> Cursor<'a> {
    /// `None` in a comment or a literal.
    pub fn at(file: &'a File, offset: u32) -> Option<Cursor<'a>> {
        let index = file.entries().partition_point(|entry| entry.start < offset).saturating_sub(1);
        let tokens =
            |entry: &'a Entry| entry.item.tokens().take_while(move |token| entry.start + token.span.start < offset);
        let entry = &file.entries()[index];
        let mut typed = Span::empty(offset);
        if let Some(last) = tokens(entry).last().filter(|last| entry.start + last.span.end >= offset) {
            let (text, is_inside) = (entry.item.slice(last.span), entry.start + last.span.end > offset);
            match last.kind {
                TokenKind::Name | TokenKind::Keyword | TokenKind::Bool | TokenKind::If | TokenKind::Otherwise => {
                    typed.start = entry.start + last.span.start;
                }
                TokenKind::Comment if is_inside || text.starts_with(['#', '%', ';']) => return None,
                TokenKind::Integer | TokenKind::Float | TokenKind::Invalid => return None,
                TokenKind::Char | TokenKind::String if is_inside => return None,
                _ => {}
            }
        }
        let found = file.entries()[..=index].iter().rev().find_map(|entry| {
            let words = tokens(entry).filter(|token| token.kind != TokenKind::Comment);
            let before: Vec<_> = words.filter(|token| entry.start + token.span.start < typed.start).collect();
            (!before.is_empty()).then_some((entry, before))
        });
        let (entry, before) = found.unzip();
        Some(Cursor { typed, entry, before: before.unwrap_or_default() })
    }

    pub fn last_kind(&self) -> Option<TokenKind> {
        self.before.last().map(|token| token.kind)
    }

    /// The text of the token that has `back` others between itself and the cursor.
    pub fn word(&self, back: usize) -> &'a str {
        self.entry.zip(self.before.iter().nth_back(back)).map_or("", |(entry, token)| entry.item.slice(token.span))
    }

    /// How many brackets are open.
    pub fn depth(&self) -> usize {
        self.before.iter().fold(0, |depth: usize, token| match token.kind {
            TokenKind::Open | TokenKind::OpenBrace => depth + 1,
            TokenKind::Close | TokenKind::CloseBrace => depth.saturating_sub(1),
            _ => depth,
        })
    }
}

/// The innermost call around a cursor.
pub fn open_call(file: &File, offset: u32) -> Option<OpenCall<'_>> {
    let entry = &file.entries()[file.entries().partition_point(|entry| entry.start < offset).saturating_sub(1)];
    // The blanks after `f(a, ` at the end of an item are the next one's.
    let is_before_tokens = offset <= entry.span().start;
    let entry = if is_before_tokens { &file.entries()[file.entry_at(entry.start)] } else { entry };
    let tokens = entry.item.tokens().take_while(|token| entry.start + token.span.start < offset);
    let (mut open, mut previous): (Vec<(Option<&str>, usize)>, Option<Token>) = (Vec::new(), None);
    let is_ari = file.format() == Format::Ari;
    for token in tokens.filter(|token| token.kind != TokenKind::Comment) {
        let is_over = entry.start + token.span.end < offset;
        let name = |token: Token| (token.kind == TokenKind::Name).then(|| entry.item.name(token.span));
        match (token.kind, open.last_mut()) {
            (TokenKind::Open, _) => open.push((previous.and_then(name).filter(|_| !is_ari), 0)),
            (TokenKind::OpenBrace, _) => open.push((None, 0)),
            (TokenKind::Close | TokenKind::CloseBrace, _) => {
                open.pop();
                open.last_mut().into_iter().for_each(|(_, argument)| *argument += usize::from(is_ari && is_over));
            }
            (TokenKind::Name, Some((head @ None, 0))) if is_ari => *head = name(token),
            (TokenKind::Name, Some((_, argument))) if is_ari && is_over => *argument += 1,
            (TokenKind::Semicolon, _) if file.format() != Format::Rec => open.clear(),
            (TokenKind::Comma | TokenKind::Semicolon, Some((_, argument))) => *argument += 1,
            _ => {}
        }
        previous = Some(token);
    }
    // The outermost bracket of an ARI item holds a keyword.
    let mut calls = open.into_iter().skip(usize::from(is_ari));
    calls.rfind(|(name, _)| name.is_some()).and_then(|(name, argument)| Some(OpenCall { name: name?, argument }))
}
