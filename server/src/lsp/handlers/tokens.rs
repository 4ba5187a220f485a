//! Semantic tokens: of a range, of a document, and as the difference from the last ones sent.

use std::collections::HashMap;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};

use lrr_syntax::Span;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;

use crate::features::View;
use crate::features::describe::Kind;
use crate::features::semantic::{Class, tokens};
use crate::lsp::context::Context;
use crate::lsp::support::Support;
use crate::workspace::{LineColumn, lock};

/// The tokens that the client last got for each open document.
#[derive(Default)]
pub struct SentTokens {
    by_document: Mutex<HashMap<Url, SemanticTokens>>,
    count: AtomicU64,
}

const TYPES: [(Class, SemanticTokenType); 11] = [
    (Class::Name(Kind::Variable), SemanticTokenType::VARIABLE),
    (Class::Name(Kind::Constructor), SemanticTokenType::ENUM_MEMBER),
    (Class::Name(Kind::Function), SemanticTokenType::FUNCTION),
    (Class::Name(Kind::Builtin), SemanticTokenType::FUNCTION),
    (Class::Name(Kind::Sort), SemanticTokenType::TYPE),
    (Class::Name(Kind::Module), SemanticTokenType::NAMESPACE),
    (Class::Keyword, SemanticTokenType::KEYWORD),
    (Class::Operator, SemanticTokenType::OPERATOR),
    (Class::Number, SemanticTokenType::NUMBER),
    (Class::String, SemanticTokenType::STRING),
    (Class::Comment, SemanticTokenType::COMMENT),
];
/// The protocol sends a token as five numbers, and counts its edits in those.
const NUMBERS: u32 = 5;

/// Our types and modifiers, as far as the client knows them.
pub fn legend(support: &Support) -> SemanticTokensLegend {
    let knows =
        |known: &Option<Vec<String>>, name: &str| known.as_ref().is_none_or(|all| all.iter().any(|it| it == name));
    let mut token_types = TYPES.map(|(_, kind)| kind).to_vec();
    token_types.dedup();
    token_types.retain(|kind| knows(&support.token_types, kind.as_str()));
    let mut token_modifiers = vec![SemanticTokenModifier::DECLARATION, SemanticTokenModifier::DEFAULT_LIBRARY];
    token_modifiers.retain(|modifier| knows(&support.token_modifiers, modifier.as_str()));
    SemanticTokensLegend { token_types, token_modifiers }
}

pub fn range(context: &Context, params: SemanticTokensRangeParams) -> Result<Option<SemanticTokensRangeResult>> {
    let view = context.view(&params.text_document.uri)?;
    let data = encode(context, &view, context.span(&view.document, params.range));
    Ok(Some(SemanticTokens { result_id: None, data }.into()))
}

pub fn full(
    context: &Context,
    sent: &SentTokens,
    params: SemanticTokensParams,
) -> Result<Option<SemanticTokensResult>> {
    Ok(Some(sent.renew(context, params.text_document.uri)?.0.into()))
}

pub fn delta(
    context: &Context,
    sent: &SentTokens,
    params: SemanticTokensDeltaParams,
) -> Result<Option<SemanticTokensFullDeltaResult>> {
    let (new, old) = sent.renew(context, params.text_document.uri)?;
    let Some(old) = old.filter(|old| old.result_id == Some(params.previous_result_id)) else {
        return Ok(Some(new.into()));
    };
    let start = old.data.iter().zip(&new.data).take_while(|(a, b)| a == b).count();
    let end = old.data[start..].iter().rev().zip(new.data[start..].iter().rev()).take_while(|(a, b)| a == b).count();
    let edit = SemanticTokensEdit {
        start: NUMBERS * start as u32,
        delete_count: NUMBERS * (old.data.len() - end - start) as u32,
        data: Some(new.data[start..new.data.len() - end].to_vec()),
    };
    Ok(Some(SemanticTokensDelta { result_id: new.result_id, edits: vec![edit] }.into()))
}

impl SentTokens {
    pub fn forget(&self, uri: &Url) {
        lock(&self.by_document).remove(uri);
    }

    /// The document's tokens, and those that they replace.
    fn renew(&self, context: &Context, uri: Url) -> Result<(SemanticTokens, Option<SemanticTokens>)> {
        let view = context.view(&uri)?;
        let result_id = Some(self.count.fetch_add(1, Ordering::Relaxed).to_string());
        let new = SemanticTokens { result_id, data: encode(context, &view, view.document.text.whole()) };
        let is_wanted = view.document.opened.is_some() && !context.cancel.is_cancelled();
        let old = is_wanted.then(|| lock(&self.by_document).insert(uri, new.clone())).flatten();
        Ok((new, old))
    }
}

fn encode(context: &Context, view: &View, span: Span) -> Vec<SemanticToken> {
    let (tokens, legend) = (tokens(view, span), legend(&context.support));
    let indices = TYPES.map(|(class, kind)| (class, legend.token_types.iter().position(|known| *known == kind)));
    let bit = |modifier| legend.token_modifiers.iter().position(|known| *known == modifier).map_or(0, |at| 1 << at);
    let (declaration, library) = (bit(SemanticTokenModifier::DECLARATION), bit(SemanticTokenModifier::DEFAULT_LIBRARY));
    let mut walk =
        view.document.text.walk(tokens.first().map_or(0, |first| first.span.start), context.support.encoding);
    let mut last = LineColumn::default();
    let encoded = tokens.iter().filter_map(|token| {
        let token_type = indices.iter().find(|(class, _)| *class == token.class)?.1? as u32;
        let (start, end) = (walk(token.span.start), walk(token.span.end));
        let before = std::mem::replace(&mut last, start);
        Some(SemanticToken {
            delta_line: start.line - before.line,
            delta_start: start.column - if start.line == before.line { before.column } else { 0 },
            length: end.column - start.column,
            token_type,
            token_modifiers_bitset: (u32::from(token.is_declaration) * declaration)
                | (u32::from(token.class == Class::Name(Kind::Builtin)) * library),
        })
    });
    encoded.collect()
}
