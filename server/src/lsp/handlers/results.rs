//! The requests that show results: hovers, lenses, inlay hints and the list of expectations.

use serde::{Deserialize, Serialize};
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::*;

use crate::features::lens::{Lens, LensKind};
use crate::features::{self, View, summary};
use crate::lsp::context::{Argument, Context, uri};
use crate::lsp::evaluate::EVALUATE;
use crate::lsp::lab::{COMPARE, SHOW_STEPS};
use crate::lsp::markup::{content, inert};
use crate::lsp::prove::SHOW_PROOF;

#[derive(Debug, Serialize)]
pub struct Expectation {
    range: Range,
    label: String,
}

/// What an unresolved lens carries.
#[derive(Serialize, Deserialize)]
struct LensData {
    #[serde(flatten)]
    item: Argument,
    version: Option<i32>,
    is_summary: bool,
}

pub fn hover(context: &Context, params: HoverParams) -> Result<Option<Hover>> {
    let (view, offset) = context.cursor(&params.text_document_position_params)?;
    Ok(features::hover::hover(&view, offset).map(|hover| Hover {
        contents: HoverContents::Markup(content(&hover.parts, view.format(), context.support.markdown_hover)),
        range: Some(context.range(&view.document, hover.span)),
    }))
}

pub fn lenses(context: &Context, params: CodeLensParams) -> Result<Option<Vec<CodeLens>>> {
    let view = context.view(&params.text_document.uri)?;
    let mut lenses = Vec::new();
    for lens in features::lens::lenses(&view, view.document.text.whole()) {
        let following = features::lens::laboratory(&view, &lens);
        lenses.extend([lens].into_iter().chain(following));
    }
    // Last, for a client that resolves them in turn.
    lenses.extend(summary::lenses(&view, view.document.text.whole()));
    lenses.iter().map(|lens| code_lens(context, &view, lens)).collect::<Result<_>>().map(Some)
}

pub fn resolve_lens(context: &Context, lens: CodeLens) -> Result<CodeLens> {
    let Some(data) = data_of(&lens) else { return Ok(lens) };
    let view = context.view(&data.item.uri)?;
    let resolve = if data.is_summary { summary::resolve } else { features::lens::resolve };
    let resolved = || resolve(&view, context.span(&view.document, data.item.range));
    let lens = (version(&view) == data.version).then(resolved).flatten().ok_or_else(Error::content_modified)?;
    code_lens(context, &view, &lens)
}

/// Whether resolving the lens takes a proof.
pub fn is_summary(lens: &CodeLens) -> bool {
    data_of(lens).is_some_and(|data| data.is_summary)
}

/// The lens of a module while it is being proved.
pub fn pending_lens(lens: CodeLens) -> CodeLens {
    let command = data_of(&lens).map(|data| command_for(LensKind::Summary, summary::PROVING, data.item));
    CodeLens { command, data: None, ..lens }
}

pub fn inlay_hints(context: &Context, params: InlayHintParams) -> Result<Option<Vec<InlayHint>>> {
    let view = context.view(&params.text_document.uri)?;
    let hints = features::inlay::hints(&view, context.span(&view.document, params.range));
    let hints = hints.into_iter().map(|hint| InlayHint {
        position: context.position(&view.document, hint.offset),
        label: hint.label.into(),
        padding_left: Some(true),
        padding_right: None,
        kind: None,
        text_edits: None,
        tooltip: None,
        data: None,
    });
    Ok(Some(hints.collect()))
}

pub fn expectations(context: &Context, params: TextDocumentIdentifier) -> Result<Vec<Expectation>> {
    let document = context.document(&params.uri)?;
    let found = features::expectations::expectations(document.tree()).into_iter();
    Ok(found.map(|found| Expectation { range: context.range(&document, found.span), label: found.label }).collect())
}

/// What a click on a lens with a title does.
pub fn command(context: &Context, view: &View, lens: &Lens) -> Result<Option<Command>> {
    let argument = argument(context, view, lens)?;
    Ok(lens.title.as_ref().map(|title| command_for(lens.kind, title, argument)))
}

fn command_for(kind: LensKind, title: &str, argument: Argument) -> Command {
    let name = match kind {
        LensKind::Evaluate => EVALUATE,
        LensKind::Steps => SHOW_STEPS,
        LensKind::Compare => COMPARE,
        LensKind::Summary => SHOW_PROOF,
    };
    Command::new(inert(title), name.to_owned(), serde_json::to_value(argument).ok().map(|argument| vec![argument]))
}

fn data_of(lens: &CodeLens) -> Option<LensData> {
    LensData::deserialize(lens.data.as_ref()?).ok()
}

fn code_lens(context: &Context, view: &View, lens: &Lens) -> Result<CodeLens> {
    let (command, item) = (command(context, view, lens)?, argument(context, view, lens)?);
    // A lens may not span lines.
    let range = if item.range.start.line == item.range.end.line {
        item.range
    } else {
        Range::new(item.range.start, item.range.start)
    };
    let data = LensData { item, version: version(view), is_summary: lens.kind == LensKind::Summary };
    let data = command.is_none().then(|| serde_json::to_value(data).ok()).flatten();
    Ok(CodeLens { range, command, data })
}

fn argument(context: &Context, view: &View, lens: &Lens) -> Result<Argument> {
    Ok(Argument { uri: uri(&view.document)?, range: context.range(&view.document, lens.span) })
}

fn version(view: &View) -> Option<i32> {
    view.document.opened.as_ref().map(|opened| opened.version)
}
