//! The requests about a file's shape: outline, workspace symbols, folding and selection ranges.

use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;

use super::symbol_kind;
use crate::features;
use crate::features::outline::{Node, NodeKind};
use crate::lsp::context::{Context, uri};
use crate::workspace::Document;

pub fn outline(context: &Context, params: DocumentSymbolParams) -> Result<Option<DocumentSymbolResponse>> {
    let document = context.document(&params.text_document.uri)?;
    let mut nodes = features::outline::outline(document.tree());
    features::outline::shorten(&mut nodes);
    if context.support.symbol_tree {
        return Ok(Some(nested(context, &document, nodes).into()));
    }
    let mut symbols = Vec::new();
    let mut pending: Vec<_> = nodes.into_iter().rev().map(|node| (node, None)).collect();
    while let Some((node, container)) = pending.pop() {
        let inner = if node.kind == NodeKind::Section { container.clone() } else { Some(node.name.clone()) };
        pending.extend(node.children.into_iter().rev().map(|child| (child, inner.clone())));
        if node.kind != NodeKind::Section {
            let location = Location::new(params.text_document.uri.clone(), context.range(&document, node.span));
            symbols.push(information(node.name, node_kind(node.kind), location, container));
        }
    }
    Ok(Some(symbols.into()))
}

pub fn workspace_symbols(context: &Context, params: WorkspaceSymbolParams) -> Result<Option<Vec<SymbolInformation>>> {
    let symbols =
        features::symbols::symbols(&context.snapshot, &params.query, &context.cancel).into_iter().map(|symbol| {
            let location = Location::new(uri(&symbol.document)?, context.range(&symbol.document, symbol.span));
            Ok(information(symbol.name, symbol_kind(symbol.kind), location, symbol.container))
        });
    symbols.collect::<Result<_>>().map(Some)
}

pub fn folding(context: &Context, params: FoldingRangeParams) -> Result<Option<Vec<FoldingRange>>> {
    let folds = features::folding::folds(&*context.document(&params.text_document.uri)?);
    let ranges = folds.into_iter().take(context.support.most_folds.unwrap_or(usize::MAX)).map(|fold| FoldingRange {
        start_line: fold.first_line,
        end_line: fold.last_line,
        kind: fold.is_comment.then_some(FoldingRangeKind::Comment),
        ..Default::default()
    });
    Ok(Some(ranges.collect()))
}

pub fn selection(context: &Context, params: SelectionRangeParams) -> Result<Option<Vec<SelectionRange>>> {
    let document = context.document(&params.text_document.uri)?;
    let ranges = params.positions.into_iter().filter_map(|position| {
        let spans = features::selection::selection(document.tree(), context.offset(&document, position));
        spans.into_iter().rev().fold(None, |parent: Option<SelectionRange>, span| {
            Some(SelectionRange { range: context.range(&document, span), parent: parent.map(Box::new) })
        })
    });
    Ok(Some(ranges.collect()))
}

/// An outline is at most three levels deep.
#[expect(deprecated, reason = "the struct has no default")]
fn nested(context: &Context, document: &Document, nodes: Vec<Node>) -> Vec<DocumentSymbol> {
    let symbols = nodes.into_iter().map(|node| DocumentSymbol {
        name: node.name,
        detail: node.detail,
        kind: node_kind(node.kind),
        range: context.range(document, node.span),
        selection_range: context.range(document, node.focus),
        children: Some(nested(context, document, node.children)).filter(|children| !children.is_empty()),
        tags: None,
        deprecated: None,
    });
    symbols.collect()
}

#[expect(deprecated, reason = "the struct has no default")]
fn information(
    name: String,
    kind: SymbolKind,
    location: Location,
    container_name: Option<String>,
) -> SymbolInformation {
    SymbolInformation { name, kind, location, container_name, tags: None, deprecated: None }
}

fn node_kind(kind: NodeKind) -> SymbolKind {
    match kind {
        NodeKind::Name(kind) => symbol_kind(kind),
        NodeKind::Section => SymbolKind::NAMESPACE,
        NodeKind::Rules => SymbolKind::METHOD,
        NodeKind::Term => SymbolKind::CONSTANT,
    }
}
