//! The requests that help to write: completion, signature help, rename and formatting.

use lrr_syntax::Span;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;

use crate::features;
use crate::features::completion::Piece;
use crate::features::describe::Kind;
use crate::lsp::context::{Context, failure, uri};
use crate::lsp::markup::documentation;
use crate::workspace::Document;

pub fn completion(context: &Context, params: CompletionParams) -> Result<Option<CompletionResponse>> {
    let (view, offset) = context.cursor(&params.text_document_position)?;
    let (found, support) = (features::completion::completions(&view, offset), &context.support);
    let range = context.range(&view.document, found.span);
    let items = found.items.into_iter().enumerate().map(|(rank, item)| {
        let is_snippet = support.snippets && !item.snippet.is_empty();
        let text = if is_snippet { snippet(&item.snippet) } else { item.label.clone() };
        CompletionItem {
            label: item.label,
            kind: Some(completion_kind(item.kind)),
            detail: item.detail,
            documentation: item.documentation.map(|it| documentation(it, view.format(), support.markdown_completion)),
            sort_text: Some(format!("{rank:04}")),
            insert_text_format: is_snippet.then_some(InsertTextFormat::SNIPPET),
            text_edit: Some(TextEdit::new(range, text).into()),
            ..Default::default()
        }
    });
    Ok(Some(CompletionList { is_incomplete: found.is_partial, items: items.collect() }.into()))
}

pub fn signature_help(context: &Context, params: SignatureHelpParams) -> Result<Option<SignatureHelp>> {
    let (view, offset) = context.cursor(&params.text_document_position_params)?;
    let Some(help) = features::signature::help(&view, offset) else { return Ok(None) };
    let (label, support) = (help.call.label, &context.support);
    let column = |offset: usize| label[..offset].chars().map(|char| support.encoding.width(char)).sum();
    let parameters = help.call.parameters.into_iter().map(|range| ParameterInformation {
        label: match support.parameter_offsets {
            true => ParameterLabel::LabelOffsets([column(range.start), column(range.end)]),
            false => ParameterLabel::Simple(label[range].to_owned()),
        },
        documentation: None,
    });
    let parameters = Some(parameters.collect());
    let documentation = help.documentation.map(|it| documentation(it, view.format(), support.markdown_signature));
    let signatures = vec![SignatureInformation { label, documentation, parameters, active_parameter: None }];
    Ok(Some(SignatureHelp { signatures, active_signature: Some(0), active_parameter: Some(help.argument as u32) }))
}

pub fn prepare_rename(context: &Context, params: TextDocumentPositionParams) -> Result<Option<PrepareRenameResponse>> {
    let (view, offset) = context.cursor(&params)?;
    let span = features::rename::prepare(&view, offset).map_err(failure)?;
    Ok(Some(PrepareRenameResponse::Range(context.range(&view.document, span))))
}

pub fn rename(context: &Context, params: RenameParams) -> Result<Option<WorkspaceEdit>> {
    let (view, offset) = context.cursor(&params.text_document_position)?;
    let renaming = features::rename::rename(&view, offset, &params.new_name).map_err(failure)?;
    let moves = renaming.moves.into_iter().map(|(file, path)| {
        let new_uri = Url::from_file_path(path).ok().filter(|_| context.support.file_moves);
        let new_uri = new_uri
            .ok_or_else(|| failure("The module's file would have to be renamed, which this editor cannot do."))?;
        Ok(RenameFile { old_uri: uri(&*context.file(file)?)?, new_uri, options: None, annotation_id: None })
    });
    context.workspace_edit(view.document.id(), &renaming.edits, moves.collect::<Result<_>>()?).map(Some)
}

pub fn formatting(context: &Context, params: DocumentFormattingParams) -> Result<Option<Vec<TextEdit>>> {
    let document = context.document(&params.text_document.uri)?;
    Ok(Some(formatted(context, &document, document.text.whole())))
}

pub fn range_formatting(context: &Context, params: DocumentRangeFormattingParams) -> Result<Option<Vec<TextEdit>>> {
    let document = context.document(&params.text_document.uri)?;
    Ok(Some(formatted(context, &document, context.span(&document, params.range))))
}

fn formatted(context: &Context, document: &Document, span: Span) -> Vec<TextEdit> {
    features::formatting::edits(document, span).iter().map(|edit| context.text_edit(document, edit)).collect()
}

fn snippet(pieces: &[Piece]) -> String {
    let escaped = |text: &str| text.replace('\\', "\\\\").replace('$', "\\$").replace('}', "\\}");
    let mut blanks = 0;
    let written = pieces.iter().map(|piece| match piece {
        Piece::Text(text) => escaped(text),
        Piece::Blank(text) => {
            blanks += 1;
            format!("${{{blanks}:{}}}", escaped(text))
        }
    });
    written.collect()
}

fn completion_kind(kind: Option<Kind>) -> CompletionItemKind {
    match kind {
        None => CompletionItemKind::KEYWORD,
        Some(Kind::Variable) => CompletionItemKind::VARIABLE,
        Some(Kind::Constructor) => CompletionItemKind::CONSTRUCTOR,
        Some(Kind::Function | Kind::Builtin) => CompletionItemKind::FUNCTION,
        Some(Kind::Sort) => CompletionItemKind::CLASS,
        Some(Kind::Module) => CompletionItemKind::MODULE,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_in_a_snippet_stays_text() {
        let pieces = [Piece::Text("$\\(".into()), Piece::Blank("`}`".into()), Piece::Text(")".into())];
        assert_eq!(snippet(&pieces), r"\$\\(${1:`\}`})");
    }
}
