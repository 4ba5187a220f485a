//! Routes each message of the protocol.

use std::sync::{Arc, OnceLock};

use serde_json::Value;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::*;
use tower_lsp::{Client, LanguageServer};

use super::capabilities::capabilities;
use super::context::{Argument, Context};
use super::evaluate::{EVALUATE, evaluate};
use super::handlers::{actions, navigation, results, structure, tokens, writing};
use super::lab::{self, COMPARE, SHOW_STEPS};
use super::lifecycle::Lifecycle;
use super::prove::{SHOW_PROOF, resolve_summary, show_proof};
use super::session::Session;

pub struct Backend {
    client: Client,
    session: OnceLock<Arc<Session>>,
    lifecycle: Arc<Lifecycle>,
}

impl Backend {
    pub fn new(client: Client) -> Backend {
        Backend { client, session: OnceLock::new(), lifecycle: Arc::default() }
    }

    pub(super) fn lifecycle(&self) -> Arc<Lifecycle> {
        self.lifecycle.clone()
    }

    pub async fn expectations(&self, params: TextDocumentIdentifier) -> Result<Vec<results::Expectation>> {
        self.ask(params, results::expectations).await
    }

    pub async fn engines(&self) -> Result<Value> {
        Ok(lab::engines())
    }

    pub async fn trace(&self, argument: Argument) -> Result<lab::Opened> {
        lab::open_trace(self.session(), argument).await
    }

    pub async fn steps(&self, params: lab::PageParams) -> Result<Vec<lab::LocatedFrame>> {
        lab::page(self.session(), params).await
    }

    pub async fn cancel_progress(&self, params: WorkDoneProgressCancelParams) {
        self.session().evaluations.cancel(&params.token);
    }

    fn session(&self) -> &Arc<Session> {
        self.session.get().expect("tower-lsp lets no message through before `initialize`")
    }

    async fn ask<P: Send + 'static, R: Send + 'static>(
        &self,
        params: P,
        handler: fn(&Context, P) -> Result<R>,
    ) -> Result<R> {
        self.session().ask(None, move |context| handler(context, params)).await
    }
}

impl Drop for Backend {
    fn drop(&mut self) {
        self.session.get().inspect(|session| session.end());
    }
}

#[tower_lsp::async_trait]
impl LanguageServer for Backend {
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        params.process_id.inspect(|&process| self.lifecycle.watch(process));
        let session = self.session.get_or_init(|| Arc::new(Session::new(self.client.clone(), &params)));
        let info = ServerInfo { name: "lrr".to_owned(), version: Some(env!("CARGO_PKG_VERSION").to_owned()) };
        Ok(InitializeResult { capabilities: capabilities(&session.support), server_info: Some(info) })
    }

    async fn initialized(&self, _: InitializedParams) {
        self.session().configure(None);
        self.session().watch_files();
    }

    async fn shutdown(&self) -> Result<()> {
        self.lifecycle.shut_down();
        self.session().end();
        Ok(())
    }

    async fn did_open(&self, params: DidOpenTextDocumentParams) {
        self.session().open(params.text_document);
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        self.session().edit(params);
    }

    async fn did_save(&self, params: DidSaveTextDocumentParams) {
        self.session().files_changed([params.text_document.uri].into_iter());
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        self.session().close(&params.text_document.uri);
    }

    async fn did_change_watched_files(&self, params: DidChangeWatchedFilesParams) {
        self.session().files_changed(params.changes.into_iter().map(|change| change.uri));
    }

    async fn did_change_workspace_folders(&self, params: DidChangeWorkspaceFoldersParams) {
        self.session().folders_changed(&params.event);
    }

    async fn did_change_configuration(&self, params: DidChangeConfigurationParams) {
        self.session().configure(params.settings.get("lrr"));
    }

    async fn execute_command(&self, params: ExecuteCommandParams) -> Result<Option<Value>> {
        let argument = params.arguments.into_iter().next().and_then(|argument| serde_json::from_value(argument).ok());
        let argument = argument.ok_or_else(|| Error::invalid_params("A command takes one argument, {uri, range}."));
        let token = params.work_done_progress_params.work_done_token;
        match params.command.as_str() {
            EVALUATE => Ok(serde_json::to_value(evaluate(self.session(), argument?, token).await?).ok()),
            SHOW_PROOF => Ok(serde_json::to_value(show_proof(self.session(), argument?).await?).ok()),
            SHOW_STEPS => Ok(serde_json::to_value(lab::show_steps(self.session(), argument?, token).await?).ok()),
            COMPARE => Ok(serde_json::to_value(lab::compare(self.session(), argument?, token).await?).ok()),
            unknown => Err(Error::invalid_params(format!("There is no command {unknown}."))),
        }
    }

    async fn code_lens_resolve(&self, lens: CodeLens) -> Result<CodeLens> {
        let session = self.session();
        if results::is_summary(&lens) {
            return resolve_summary(session, lens).await;
        }
        session.ask(Some(&session.background_lane), move |context| results::resolve_lens(context, lens)).await
    }

    async fn code_action(&self, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        let (session, analyzer) = (self.session(), self.session().analyzer.clone());
        session.ask(Some(&session.cursor_lane), move |context| actions::code_actions(context, &analyzer, params)).await
    }

    async fn semantic_tokens_full(&self, params: SemanticTokensParams) -> Result<Option<SemanticTokensResult>> {
        let sent = self.session().sent_tokens.clone();
        self.session().ask(None, move |context| tokens::full(context, &sent, params)).await
    }

    async fn semantic_tokens_full_delta(
        &self,
        params: SemanticTokensDeltaParams,
    ) -> Result<Option<SemanticTokensFullDeltaResult>> {
        let sent = self.session().sent_tokens.clone();
        self.session().ask(None, move |context| tokens::delta(context, &sent, params)).await
    }

    async fn hover(&self, params: HoverParams) -> Result<Option<Hover>> {
        let session = self.session();
        session.ask(Some(&session.cursor_lane), move |context| results::hover(context, params)).await
    }

    async fn code_lens(&self, params: CodeLensParams) -> Result<Option<Vec<CodeLens>>> {
        self.ask(params, results::lenses).await
    }

    async fn inlay_hint(&self, params: InlayHintParams) -> Result<Option<Vec<InlayHint>>> {
        let session = self.session();
        session.ask(Some(&session.background_lane), move |context| results::inlay_hints(context, params)).await
    }

    async fn goto_definition(&self, params: GotoDefinitionParams) -> Result<Option<GotoDefinitionResponse>> {
        self.ask(params, navigation::definition).await
    }

    async fn goto_declaration(&self, params: GotoDefinitionParams) -> Result<Option<GotoDefinitionResponse>> {
        self.ask(params, navigation::declaration).await
    }

    async fn references(&self, params: ReferenceParams) -> Result<Option<Vec<Location>>> {
        self.ask(params, navigation::references).await
    }

    async fn document_highlight(&self, params: DocumentHighlightParams) -> Result<Option<Vec<DocumentHighlight>>> {
        self.ask(params, navigation::highlights).await
    }

    async fn prepare_call_hierarchy(
        &self,
        params: CallHierarchyPrepareParams,
    ) -> Result<Option<Vec<CallHierarchyItem>>> {
        self.ask(params, navigation::prepare_calls).await
    }

    async fn incoming_calls(
        &self,
        params: CallHierarchyIncomingCallsParams,
    ) -> Result<Option<Vec<CallHierarchyIncomingCall>>> {
        self.ask(params, navigation::incoming_calls).await
    }

    async fn outgoing_calls(
        &self,
        params: CallHierarchyOutgoingCallsParams,
    ) -> Result<Option<Vec<CallHierarchyOutgoingCall>>> {
        self.ask(params, navigation::outgoing_calls).await
    }

    async fn document_symbol(&self, params: DocumentSymbolParams) -> Result<Option<DocumentSymbolResponse>> {
        self.ask(params, structure::outline).await
    }

    async fn symbol(&self, params: WorkspaceSymbolParams) -> Result<Option<Vec<SymbolInformation>>> {
        self.ask(params, structure::workspace_symbols).await
    }

    async fn folding_range(&self, params: FoldingRangeParams) -> Result<Option<Vec<FoldingRange>>> {
        self.ask(params, structure::folding).await
    }

    async fn selection_range(&self, params: SelectionRangeParams) -> Result<Option<Vec<SelectionRange>>> {
        self.ask(params, structure::selection).await
    }

    async fn completion(&self, params: CompletionParams) -> Result<Option<CompletionResponse>> {
        self.ask(params, writing::completion).await
    }

    async fn signature_help(&self, params: SignatureHelpParams) -> Result<Option<SignatureHelp>> {
        self.ask(params, writing::signature_help).await
    }

    async fn prepare_rename(&self, params: TextDocumentPositionParams) -> Result<Option<PrepareRenameResponse>> {
        self.ask(params, writing::prepare_rename).await
    }

    async fn rename(&self, params: RenameParams) -> Result<Option<WorkspaceEdit>> {
        self.ask(params, writing::rename).await
    }

    async fn formatting(&self, params: DocumentFormattingParams) -> Result<Option<Vec<TextEdit>>> {
        self.ask(params, writing::formatting).await
    }

    async fn range_formatting(&self, params: DocumentRangeFormattingParams) -> Result<Option<Vec<TextEdit>>> {
        self.ask(params, writing::range_formatting).await
    }

    async fn semantic_tokens_range(
        &self,
        params: SemanticTokensRangeParams,
    ) -> Result<Option<SemanticTokensRangeResult>> {
        self.ask(params, tokens::range).await
    }
}
