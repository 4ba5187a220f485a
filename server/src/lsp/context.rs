//! What a handler works with: a snapshot, and the way between the protocol's places and offsets.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use lrr_core::Cancel;
use lrr_core::resolve::Place;
use lrr_syntax::{Edit, FileId, Span};
use serde::{Deserialize, Serialize};
use tower_lsp::jsonrpc::{Error, ErrorCode, Result};
use tower_lsp::lsp_types::*;

use super::support::Support;
use crate::features::View;
use crate::workspace::{Document, LineColumn, Snapshot};

#[derive(Clone)]
pub struct Context {
    pub snapshot: Snapshot,
    pub support: Arc<Support>,
    /// Raised when the request is cancelled.
    pub cancel: Cancel,
}

/// The one argument of a command.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Argument {
    pub uri: Url,
    pub range: Range,
}

/// The protocol's code for a sound request that cannot be met.
const REQUEST_FAILED: i64 = -32803;

pub fn failure(message: impl Into<String>) -> Error {
    Error { code: ErrorCode::ServerError(REQUEST_FAILED), message: message.into().into(), data: None }
}

pub fn uri(document: &Document) -> Result<Url> {
    let named = document.opened.as_ref().and_then(|opened| Url::parse(&opened.name).ok());
    let uri = named.or_else(|| Url::from_file_path(document.path()).ok());
    uri.ok_or_else(|| failure(format!("{} has no URI.", document.path().display())))
}

pub fn line_column(position: Position) -> LineColumn {
    LineColumn { line: position.line, column: position.character }
}

impl Context {
    /// The open text, else the file.
    pub fn document(&self, uri: &Url) -> Result<Arc<Document>> {
        if let Some(document) = self.snapshot.named(uri.as_str()) {
            return Ok(document.clone());
        }
        let path = uri.to_file_path().ok().filter(|_| uri.scheme() == "file");
        let path = path.ok_or_else(|| failure(format!("{uri} is not open.")))?;
        self.snapshot.document_at(&path).map_err(|cause| failure(format!("{} cannot be read: {cause}", path.display())))
    }

    pub fn view(&self, uri: &Url) -> Result<View> {
        Ok(View::new(&self.snapshot, &self.document(uri)?, &self.cancel))
    }

    /// The view and the offset of a cursor.
    pub fn cursor(&self, params: &TextDocumentPositionParams) -> Result<(View, u32)> {
        let view = self.view(&params.text_document.uri)?;
        let offset = self.offset(&view.document, params.position);
        Ok((view, offset))
    }

    pub fn offset(&self, document: &Document, position: Position) -> u32 {
        document.text.offset(line_column(position), self.support.encoding)
    }

    pub fn span(&self, document: &Document, range: Range) -> Span {
        let (start, end) = (self.offset(document, range.start), self.offset(document, range.end));
        Span::new(start.min(end), start.max(end))
    }

    pub fn position(&self, document: &Document, offset: u32) -> Position {
        let LineColumn { line, column } = document.text.line_column(offset, self.support.encoding);
        Position::new(line, column)
    }

    pub fn range(&self, document: &Document, span: Span) -> Range {
        Range::new(self.position(document, span.start), self.position(document, span.end))
    }

    pub fn location(&self, place: Place) -> Result<Location> {
        Ok(self.locations(&[place])?.remove(0))
    }

    pub fn locations(&self, places: &[Place]) -> Result<Vec<Location>> {
        let mut locations = Vec::new();
        for run in places.chunk_by(|a, b| a.file == b.file) {
            let document = self.file(run[0].file)?;
            let uri = uri(&document)?;
            locations.extend(run.iter().map(|place| Location::new(uri.clone(), self.range(&document, place.span))));
        }
        Ok(locations)
    }

    pub fn file(&self, file: FileId) -> Result<Arc<Document>> {
        self.snapshot.document(file).map_err(|cause| failure(format!("A file cannot be read any more: {cause}")))
    }

    pub fn text_edit(&self, document: &Document, edit: &Edit) -> TextEdit {
        TextEdit::new(self.range(document, edit.span), edit.text.clone())
    }

    /// Edits that name no file are in `own`. The moves come after them.
    pub fn workspace_edit(&self, own: FileId, edits: &[Edit], moves: Vec<RenameFile>) -> Result<WorkspaceEdit> {
        let mut by_file: BTreeMap<_, Vec<_>> = BTreeMap::new();
        edits.iter().for_each(|edit| by_file.entry(edit.file.unwrap_or(own)).or_default().push(edit));
        let (mut versioned, mut plain) = (Vec::new(), HashMap::new());
        for (file, edits) in by_file {
            let document = self.file(file)?;
            let (uri, edits) = (uri(&document)?, edits.into_iter().map(|edit| self.text_edit(&document, edit)));
            if self.support.versioned_edits {
                let version = document.opened.as_ref().map(|opened| opened.version);
                let text_document = OptionalVersionedTextDocumentIdentifier { uri, version };
                let edit = TextDocumentEdit { text_document, edits: edits.map(OneOf::Left).collect() };
                versioned.push(DocumentChangeOperation::Edit(edit));
            } else {
                plain.insert(uri, edits.collect());
            }
        }
        versioned.extend(moves.into_iter().map(|moved| DocumentChangeOperation::Op(ResourceOp::Rename(moved))));
        Ok(match self.support.versioned_edits {
            true => {
                WorkspaceEdit { document_changes: Some(DocumentChanges::Operations(versioned)), ..Default::default() }
            }
            false => WorkspaceEdit::new(plain),
        })
    }
}
