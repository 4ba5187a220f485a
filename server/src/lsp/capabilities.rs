//! What the server says it can do.

use tower_lsp::lsp_types::*;

use super::evaluate::EVALUATE;
use super::handlers::actions::KINDS;
use super::handlers::tokens::legend;
use super::lab::{COMPARE, SHOW_STEPS};
use super::prove::SHOW_PROOF;
use super::support::Support;

pub fn capabilities(support: &Support) -> ServerCapabilities {
    let characters = |list: &[&str]| Some(list.iter().map(|&character| character.to_owned()).collect());
    let sync = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::INCREMENTAL),
        save: Some(TextDocumentSyncSaveOptions::Supported(true)),
        ..Default::default()
    };
    let actions = CodeActionOptions { code_action_kinds: Some(KINDS.to_vec()), ..Default::default() };
    let rename = RenameOptions { prepare_provider: Some(true), work_done_progress_options: Default::default() };
    let tokens = SemanticTokensOptions {
        legend: legend(support),
        range: Some(true),
        full: Some(SemanticTokensFullOptions::Delta { delta: Some(true) }),
        ..Default::default()
    };
    let folders =
        WorkspaceFoldersServerCapabilities { supported: Some(true), change_notifications: Some(OneOf::Left(true)) };
    ServerCapabilities {
        position_encoding: support.encoding_kind(),
        text_document_sync: Some(sync.into()),
        hover_provider: Some(true.into()),
        code_lens_provider: Some(CodeLensOptions { resolve_provider: Some(true) }),
        inlay_hint_provider: Some(OneOf::Left(true)),
        execute_command_provider: Some(ExecuteCommandOptions {
            commands: [EVALUATE, SHOW_PROOF, SHOW_STEPS, COMPARE].map(str::to_owned).into(),
            ..Default::default()
        }),
        definition_provider: Some(OneOf::Left(true)),
        declaration_provider: Some(DeclarationCapability::Simple(true)),
        references_provider: Some(OneOf::Left(true)),
        document_highlight_provider: Some(OneOf::Left(true)),
        call_hierarchy_provider: Some(true.into()),
        rename_provider: if support.prepare_rename { Some(OneOf::Right(rename)) } else { Some(OneOf::Left(true)) },
        document_symbol_provider: Some(OneOf::Left(true)),
        workspace_symbol_provider: Some(OneOf::Left(true)),
        folding_range_provider: Some(true.into()),
        selection_range_provider: Some(true.into()),
        completion_provider: Some(CompletionOptions::default()),
        signature_help_provider: Some(SignatureHelpOptions {
            trigger_characters: characters(&["(", ","]),
            retrigger_characters: characters(&[")", " "]),
            ..Default::default()
        }),
        semantic_tokens_provider: Some(tokens.into()),
        code_action_provider: Some(if support.action_literals { actions.into() } else { true.into() }),
        document_formatting_provider: Some(OneOf::Left(true)),
        document_range_formatting_provider: Some(OneOf::Left(true)),
        workspace: Some(WorkspaceServerCapabilities { workspace_folders: Some(folders), file_operations: None }),
        ..Default::default()
    }
}
