//! The requests that follow a name: definition, references, highlights and calls.

use lrr_core::resolve::Place;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;

use super::symbol_kind;
use crate::features::calls::{Callable, Calls};
use crate::features::{self, View};
use crate::lsp::context::Context;

pub fn definition(context: &Context, params: GotoDefinitionParams) -> Result<Option<GotoDefinitionResponse>> {
    let (view, offset) = context.cursor(&params.text_document_position_params)?;
    Ok(Some(context.locations(&features::definition::definition(&view, offset))?.into()))
}

pub fn declaration(context: &Context, params: GotoDefinitionParams) -> Result<Option<GotoDefinitionResponse>> {
    let (view, offset) = context.cursor(&params.text_document_position_params)?;
    Ok(Some(context.locations(features::definition::declaration(&view, offset).as_slice())?.into()))
}

pub fn references(context: &Context, params: ReferenceParams) -> Result<Option<Vec<Location>>> {
    let (view, offset) = context.cursor(&params.text_document_position)?;
    context.locations(&features::references::references(&view, offset, params.context.include_declaration)).map(Some)
}

pub fn highlights(context: &Context, params: DocumentHighlightParams) -> Result<Option<Vec<DocumentHighlight>>> {
    let (view, offset) = context.cursor(&params.text_document_position_params)?;
    let highlights = features::references::highlights(&view, offset).into_iter().map(|highlight| DocumentHighlight {
        range: context.range(&view.document, highlight.span),
        kind: Some(if highlight.defines { DocumentHighlightKind::WRITE } else { DocumentHighlightKind::READ }),
    });
    Ok(Some(highlights.collect()))
}

pub fn prepare_calls(context: &Context, params: CallHierarchyPrepareParams) -> Result<Option<Vec<CallHierarchyItem>>> {
    let (view, offset) = context.cursor(&params.text_document_position_params)?;
    features::calls::prepare(&view, offset).map(|callable| Ok(vec![item(context, callable)?])).transpose()
}

pub fn incoming_calls(
    context: &Context,
    params: CallHierarchyIncomingCallsParams,
) -> Result<Option<Vec<CallHierarchyIncomingCall>>> {
    let (view, offset) = cursor_of(context, params.item)?;
    let calls = features::calls::incoming(&view, offset).into_iter().map(|Calls { other, spans }| {
        let places: Vec<_> = spans.into_iter().map(|span| Place { span, ..other.place }).collect();
        let from_ranges = context.locations(&places)?.into_iter().map(|location| location.range).collect();
        Ok(CallHierarchyIncomingCall { from: item(context, other)?, from_ranges })
    });
    calls.collect::<Result<_>>().map(Some)
}

pub fn outgoing_calls(
    context: &Context,
    params: CallHierarchyOutgoingCallsParams,
) -> Result<Option<Vec<CallHierarchyOutgoingCall>>> {
    let (view, offset) = cursor_of(context, params.item)?;
    let calls = features::calls::outgoing(&view, offset).into_iter().map(|Calls { other, spans }| {
        let from_ranges = spans.into_iter().map(|span| context.range(&view.document, span)).collect();
        Ok(CallHierarchyOutgoingCall { to: item(context, other)?, from_ranges })
    });
    calls.collect::<Result<_>>().map(Some)
}

fn cursor_of(context: &Context, item: CallHierarchyItem) -> Result<(View, u32)> {
    context.cursor(&TextDocumentPositionParams::new(TextDocumentIdentifier::new(item.uri), item.selection_range.start))
}

fn item(context: &Context, callable: Callable) -> Result<CallHierarchyItem> {
    let Location { uri, range } = context.location(callable.place)?;
    let (name, kind, detail) = (callable.name, symbol_kind(callable.kind), Some(callable.module));
    Ok(CallHierarchyItem { name, kind, detail, uri, range, selection_range: range, tags: None, data: None })
}
