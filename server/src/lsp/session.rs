//! The server's state once the client has introduced itself, and the notifications that change it.

use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex};

use lrr_core::Cancel;
use lrr_core::resolve::Source;
use lrr_syntax::Format;
use serde_json::{Value, json};
use tokio::sync::Semaphore;
use tower_lsp::Client;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;

use super::context::{Context, line_column};
use super::handlers::tokens::SentTokens;
use super::lab::Traces;
use super::markup::language_id;
use super::outbox::Outbox;
use super::prove::Proofs;
use super::running::Evaluations;
use super::service::internal_error;
use super::support::Support;
use super::{configuration, publish};
use crate::workspace::{Analyzer, Opened, TextChange, Workspace, lock};

pub struct Session {
    pub client: Client,
    pub support: Arc<Support>,
    pub analyzer: Arc<Analyzer>,
    pub evaluations: Evaluations,
    pub outbox: Outbox,
    pub proofs: Proofs,
    pub traces: Traces,
    pub sent_tokens: Arc<SentTokens>,
    /// Lenses and hints take turns, so that a screenful of endless terms costs one core and one budget of memory.
    pub background_lane: Semaphore,
    /// What the user points at never waits behind them.
    pub cursor_lane: Semaphore,
    /// Each page of steps runs an engine.
    pub trace_lane: Semaphore,
    workspace: Mutex<Workspace>,
    /// Counts the changes of settings, so that a late answer about older ones is dropped.
    settings_round: AtomicU64,
    watched_folders: tokio::sync::Mutex<Vec<PathBuf>>,
}

/// Raises a flag when it is dropped, which is all that tower-lsp does to a cancelled request.
pub struct CancelOnDrop(pub Cancel);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.cancel();
    }
}

const OUR_FILES: &str = "*.{m,lrr,t,rec,ari,trs}";
const IMPORT_WATCHERS: &str = "lrr-import-folders";

impl Session {
    pub fn new(client: Client, params: &InitializeParams) -> Session {
        let support = Arc::new(Support::new(params));
        let listed = params.workspace_folders.iter().flatten().map(|folder| &folder.uri);
        let mut folders: Vec<_> = listed.filter_map(|uri| uri.to_file_path().ok()).collect();
        if folders.is_empty() {
            folders.extend(params.root_uri.as_ref().and_then(|uri| uri.to_file_path().ok()));
        }
        let mut workspace = Workspace::default();
        workspace.set_folders(folders);
        Session {
            analyzer: Arc::new(publish::start_analyzer(client.clone(), support.clone())),
            client,
            support,
            evaluations: Evaluations::default(),
            outbox: Outbox::default(),
            proofs: Proofs::default(),
            traces: Traces::default(),
            sent_tokens: Arc::default(),
            background_lane: Semaphore::new(1),
            cursor_lane: Semaphore::new(3),
            trace_lane: Semaphore::new(1),
            workspace: Mutex::new(workspace),
            settings_round: AtomicU64::new(0),
            watched_folders: tokio::sync::Mutex::default(),
        }
    }

    /// The workspace as it is now.
    pub fn context(&self) -> Context {
        Context { snapshot: lock(&self.workspace).snapshot(), support: self.support.clone(), cancel: Cancel::default() }
    }

    /// Runs a handler on a worker thread, on the workspace as it is at the call, once `lane` has room.
    pub async fn ask<R: Send + 'static>(
        &self,
        lane: Option<&Semaphore>,
        handler: impl FnOnce(&Context) -> Result<R> + Send + 'static,
    ) -> Result<R> {
        let context = self.context();
        let _guard = CancelOnDrop(context.cancel.clone());
        let _turn = match lane {
            Some(lane) => lane.acquire().await.ok(),
            None => None,
        };
        work(move || handler(&context)).await
    }

    /// Stops all that runs for the client.
    pub fn end(&self) {
        self.evaluations.end_all();
        self.proofs.end_all();
        self.outbox.remove_files();
    }

    pub fn open(&self, document: TextDocumentItem) {
        let by_language =
            [Format::Rec, Format::Ari, Format::Trs].into_iter().find(|&it| language_id(it) == document.language_id);
        let format = Source::format_of(document.uri.path().as_ref()).or(by_language).unwrap_or(Format::Module);
        self.change(|workspace| {
            // A text without a file stands in the workspace folder, and so can import from there.
            let path =
                document.uri.to_file_path().ok().filter(|_| document.uri.scheme() == "file").unwrap_or_else(|| {
                    let folder = workspace.snapshot().folders.first().cloned().unwrap_or_default();
                    folder.join(document.uri.as_str().replace(['/', '\\'], "_"))
                });
            let opened = Opened { name: document.uri.as_str().into(), version: document.version };
            workspace.open(&path, format, opened, &document.text);
        });
    }

    pub fn edit(&self, params: DidChangeTextDocumentParams) {
        let changes = params.content_changes.into_iter().map(|change| TextChange {
            range: change.range.map(|range| (line_column(range.start), line_column(range.end))),
            text: change.text,
        });
        let (changes, document): (Vec<_>, _) = (changes.collect(), params.text_document);
        self.change(|workspace| {
            workspace.edit(document.uri.as_str(), document.version, &changes, self.support.encoding)
        });
        self.evaluations.cancel_unattended(&document.uri);
    }

    pub fn close(&self, uri: &Url) {
        self.change(|workspace| workspace.close(uri.as_str()));
        self.evaluations.cancel_unattended(uri);
        self.sent_tokens.forget(uri);
    }

    pub fn files_changed(&self, uris: impl Iterator<Item = Url>) {
        self.change(|workspace| uris.filter_map(|uri| uri.to_file_path().ok()).for_each(|path| workspace.touch(&path)));
    }

    pub fn folders_changed(&self, event: &WorkspaceFoldersChangeEvent) {
        let paths = |folders: &[WorkspaceFolder]| folders.iter().filter_map(|it| it.uri.to_file_path().ok()).collect();
        let (added, removed): (Vec<_>, Vec<_>) = (paths(&event.added), paths(&event.removed));
        self.change(|workspace| {
            let kept = workspace.snapshot().folders.iter().filter(|it| !removed.contains(it)).cloned().collect();
            workspace.set_folders([kept, added].concat());
        });
    }

    /// Takes the settings that were `pushed`, else asks the client for them.
    pub fn configure(self: &Arc<Self>, pushed: Option<&Value>) {
        let round = self.settings_round.fetch_add(1, Ordering::Relaxed) + 1;
        if let Some(section) = pushed {
            self.apply_settings(section);
        } else if self.support.configuration {
            let session = self.clone();
            tokio::spawn(async move {
                let item = ConfigurationItem { scope_uri: None, section: Some("lrr".to_owned()) };
                let answer = session.client.configuration(vec![item]).await.unwrap_or_default();
                if let Some(section) =
                    answer.first().filter(|_| session.settings_round.load(Ordering::Relaxed) == round)
                {
                    session.apply_settings(section);
                }
            });
        }
    }

    /// The workspace's files and, since a client may report only the folder, the removal of anything.
    pub fn watch_files(self: &Arc<Self>) {
        let session = self.clone();
        let watchers =
            json!([{ "globPattern": format!("**/{OUR_FILES}") }, { "globPattern": "**/*", "kind": WatchKind::Delete }]);
        tokio::spawn(async move { session.register_watchers("lrr-files", watchers).await });
    }

    fn apply_settings(self: &Arc<Self>, section: &Value) {
        let (settings, complaints) = configuration::read(section);
        self.change(|workspace| workspace.set_settings(settings));
        let session = self.clone();
        tokio::spawn(async move {
            for complaint in complaints {
                session.client.show_message(MessageType::WARNING, complaint).await;
            }
            session.watch_import_folders().await;
        });
    }

    /// They may lie outside the workspace, where only a relative pattern reaches.
    async fn watch_import_folders(&self) {
        let mut watched = self.watched_folders.lock().await;
        let folders = self.context().snapshot.all_import_folders();
        if !(self.support.watchers && self.support.relative_watchers) || *watched == folders {
            return;
        }
        if !watched.is_empty() {
            let old = Unregistration { id: IMPORT_WATCHERS.to_owned(), method: WATCHED_FILES.to_owned() };
            _ = self.client.unregister_capability(vec![old]).await;
        }
        let bases = folders.iter().filter_map(|folder| Url::from_directory_path(folder).ok());
        let watchers = bases.map(|base| json!({ "globPattern": { "baseUri": base, "pattern": OUR_FILES } }));
        if !folders.is_empty() {
            self.register_watchers(IMPORT_WATCHERS, watchers.collect()).await;
        }
        *watched = folders;
    }

    async fn register_watchers(&self, id: &str, watchers: Value) {
        let register_options = Some(json!({ "watchers": watchers }));
        let registration = Registration { id: id.to_owned(), method: WATCHED_FILES.to_owned(), register_options };
        // Without watchers, a change on the disk is noticed at the next edit or request.
        if self.support.watchers {
            _ = self.client.register_capability(vec![registration]).await;
        }
    }

    fn change(&self, change: impl FnOnce(&mut Workspace)) {
        let mut workspace = lock(&self.workspace);
        change(&mut workspace);
        self.proofs.interrupt();
        self.analyzer.analyze(workspace.snapshot());
    }
}

const WATCHED_FILES: &str = <notification::DidChangeWatchedFiles as notification::Notification>::METHOD;

/// Keeps CPU work off the one task that reads messages. A panic in it costs this request.
pub async fn work<R: Send + 'static>(job: impl FnOnce() -> Result<R> + Send + 'static) -> Result<R> {
    tokio::task::spawn_blocking(job).await.unwrap_or_else(|_| Err(internal_error()))
}
