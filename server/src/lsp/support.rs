//! What the client has said it understands. The server sends nothing else.

use serde_json::Value;
use tower_lsp::lsp_types::{InitializeParams, PositionEncodingKind};

use crate::workspace::Encoding;

#[derive(Clone, Debug, Default)]
pub struct Support {
    pub encoding: Encoding,
    pub related_information: bool,
    pub unnecessary_tag: bool,
    pub markdown_hover: bool,
    pub markdown_completion: bool,
    pub markdown_signature: bool,
    pub snippets: bool,
    pub parameter_offsets: bool,
    pub symbol_tree: bool,
    pub action_literals: bool,
    pub preferred_actions: bool,
    pub prepare_rename: bool,
    pub versioned_edits: bool,
    pub file_moves: bool,
    pub most_folds: Option<usize>,
    /// `None` if the client has not said.
    pub token_types: Option<Vec<String>>,
    pub token_modifiers: Option<Vec<String>>,
    pub progress: bool,
    pub show_document: bool,
    pub configuration: bool,
    pub watchers: bool,
    pub relative_watchers: bool,
    pub lens_refresh: bool,
    pub token_refresh: bool,
    pub inlay_refresh: bool,
    /// It takes `lrr/status`.
    pub status: bool,
    /// It shows the answers of commands itself.
    pub shows_results: bool,
}

const ENCODINGS: [(PositionEncodingKind, Encoding); 3] = [
    (PositionEncodingKind::UTF8, Encoding::Utf8),
    (PositionEncodingKind::UTF16, Encoding::Utf16),
    (PositionEncodingKind::UTF32, Encoding::Utf32),
];

impl Support {
    pub fn new(params: &InitializeParams) -> Support {
        // By path, as the specification lists them: each level of the typed form is an `Option`.
        let all = serde_json::to_value(&params.capabilities).unwrap_or_default();
        let flag = |path: &str| all.pointer(path) == Some(&Value::Bool(true));
        let list = |path: &str| all.pointer(path).and_then(Value::as_array);
        let has = |path: &str, wanted: Value| list(path).is_some_and(|list| list.contains(&wanted));
        let words =
            |path: &str| Some(list(path)?.iter().filter_map(Value::as_str).map(str::to_owned).collect::<Vec<_>>());
        let markdown = |path: &str| has(path, "markdown".into());
        let known = |name: &String| ENCODINGS.iter().find(|(kind, _)| kind.as_str() == name).map(|(_, ours)| *ours);
        let versioned_edits = flag("/workspace/workspaceEdit/documentChanges");
        Support {
            encoding: words("/general/positionEncodings").iter().flatten().find_map(known).unwrap_or_default(),
            related_information: flag("/textDocument/publishDiagnostics/relatedInformation"),
            unnecessary_tag: has("/textDocument/publishDiagnostics/tagSupport/valueSet", 1.into()),
            markdown_hover: markdown("/textDocument/hover/contentFormat"),
            markdown_completion: markdown("/textDocument/completion/completionItem/documentationFormat"),
            markdown_signature: markdown("/textDocument/signatureHelp/signatureInformation/documentationFormat"),
            snippets: flag("/textDocument/completion/completionItem/snippetSupport"),
            parameter_offsets: flag(
                "/textDocument/signatureHelp/signatureInformation/parameterInformation/labelOffsetSupport",
            ),
            symbol_tree: flag("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport"),
            action_literals: all.pointer("/textDocument/codeAction/codeActionLiteralSupport").is_some(),
            preferred_actions: flag("/textDocument/codeAction/isPreferredSupport"),
            prepare_rename: flag("/textDocument/rename/prepareSupport"),
            versioned_edits,
            file_moves: versioned_edits && has("/workspace/workspaceEdit/resourceOperations", "rename".into()),
            most_folds: all
                .pointer("/textDocument/foldingRange/rangeLimit")
                .and_then(Value::as_u64)
                .map(|n| n as usize),
            token_types: words("/textDocument/semanticTokens/tokenTypes"),
            token_modifiers: words("/textDocument/semanticTokens/tokenModifiers"),
            progress: flag("/window/workDoneProgress"),
            show_document: flag("/window/showDocument/support"),
            configuration: flag("/workspace/configuration"),
            watchers: flag("/workspace/didChangeWatchedFiles/dynamicRegistration"),
            relative_watchers: flag("/workspace/didChangeWatchedFiles/relativePatternSupport"),
            lens_refresh: flag("/workspace/codeLens/refreshSupport"),
            token_refresh: flag("/workspace/semanticTokens/refreshSupport"),
            inlay_refresh: flag("/workspace/inlayHint/refreshSupport"),
            status: flag("/experimental/lrrStatus"),
            shows_results: params
                .initialization_options
                .as_ref()
                .is_some_and(|options| options["showsResults"] == true),
        }
    }

    pub fn encoding_kind(&self) -> Option<PositionEncodingKind> {
        ENCODINGS.into_iter().find(|(_, ours)| *ours == self.encoding).map(|(kind, _)| kind)
    }
}
