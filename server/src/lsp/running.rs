//! Work that the user has asked for and may wait long for: its progress, and the ways to cancel it.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use lrr_core::Cancel;
use tokio::sync::{OwnedSemaphorePermit, Semaphore, oneshot};
use tower_lsp::Client;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::notification::Progress;
use tower_lsp::lsp_types::request::WorkDoneProgressCreate;
use tower_lsp::lsp_types::*;

use super::context::{Argument, failure};
use super::markup::inert;
use super::session::{CancelOnDrop, Session, work};
use crate::features::View;
use crate::features::evaluate::Request;
use crate::memory::computations_at_once;
use crate::words::shorten;
use crate::workspace::lock;

/// Those that are running.
pub struct Evaluations {
    running: Mutex<Vec<Running>>,
    started: AtomicU64,
    /// Under `ulimit` they take turns, since an allocation that fails would end the server.
    room: Arc<Semaphore>,
}

struct Running {
    activity: &'static str,
    argument: Argument,
    /// `None` if the client shows no progress, and so no button to cancel it.
    token: Option<ProgressToken>,
    cancel: Cancel,
}

/// A quicker evaluation shows no progress.
const PROGRESS_AFTER: Duration = Duration::from_millis(150);
const CANCEL_POLL: Duration = Duration::from_millis(50);
/// How much of a term a title or a message quotes.
pub const TITLE_BYTES: usize = 60;

/// Runs `job` on the term at `argument`, with progress. It gives `None` if it is cancelled. `given` is a progress token
/// that came with the request.
pub async fn attend<R: Send + 'static>(
    session: &Arc<Session>,
    activity: &'static str,
    argument: Argument,
    given: Option<ProgressToken>,
    job: fn(&View, Request) -> Option<R>,
) -> Result<R> {
    let context = session.context();
    let _guard = CancelOnDrop(context.cancel.clone());
    let is_given = given.is_some();
    let token = given.or_else(|| session.support.progress.then(|| session.evaluations.new_token()));
    session.evaluations.start(Running {
        activity,
        argument: argument.clone(),
        token: token.clone(),
        cancel: context.cancel.clone(),
    });
    let (view, request) = work(move || {
        let view = context.view(&argument.uri)?;
        let request = Request::at(&view, context.span(&view.document, argument.range)).map_err(failure)?;
        Ok((view, request))
    })
    .await?;

    let (_running, ended) = oneshot::channel::<()>();
    if let Some(token) = token {
        let title = inert(&format!("{activity} {}", shorten(&request.term, TITLE_BYTES)));
        tokio::spawn(show_progress(session.client.clone(), token, is_given, title, ended));
    }
    let turn = session.evaluations.turn(&view.cancel).await.ok_or_else(Error::request_cancelled)?;
    work(move || {
        let _turn = turn;
        job(&view, request).ok_or_else(Error::request_cancelled)
    })
    .await
}

impl Default for Evaluations {
    fn default() -> Evaluations {
        let room = Semaphore::new(computations_at_once().min(Semaphore::MAX_PERMITS));
        Evaluations { running: Mutex::default(), started: AtomicU64::new(0), room: Arc::new(room) }
    }
}

impl Evaluations {
    pub fn cancel(&self, token: &ProgressToken) {
        self.cancel_where(|running| running.token.as_ref() == Some(token));
    }

    /// Where there is no button to cancel, editing or closing the document does.
    pub fn cancel_unattended(&self, uri: &Url) {
        self.cancel_where(|running| running.token.is_none() && running.argument.uri == *uri);
    }

    pub fn end_all(&self) {
        self.cancel_where(|_| true);
    }

    /// A second click on an endless term replaces the first.
    fn start(&self, new: Running) {
        self.cancel_where(|running| (running.activity, &running.argument) == (new.activity, &new.argument));
        lock(&self.running).push(new);
    }

    /// `None` if it is cancelled while it waits.
    async fn turn(&self, cancel: &Cancel) -> Option<OwnedSemaphorePermit> {
        let mut turn = std::pin::pin!(self.room.clone().acquire_owned());
        while !cancel.is_cancelled() {
            if let Ok(turn) = tokio::time::timeout(CANCEL_POLL, &mut turn).await {
                return turn.ok();
            }
        }
        None
    }

    fn cancel_where(&self, wanted: impl Fn(&Running) -> bool) {
        let mut all = lock(&self.running);
        all.iter().filter(|running| wanted(running)).for_each(|running| running.cancel.cancel());
        all.retain(|running| !running.cancel.is_cancelled());
    }

    fn new_token(&self) -> ProgressToken {
        ProgressToken::String(format!("lrr/evaluate/{}", self.started.fetch_add(1, Ordering::Relaxed)))
    }
}

/// Runs detached, since it waits for the client. It ends when the sender of `ended` is dropped.
async fn show_progress(
    client: Client,
    token: ProgressToken,
    is_given: bool,
    title: String,
    mut ended: oneshot::Receiver<()>,
) {
    if tokio::time::timeout(PROGRESS_AFTER, &mut ended).await.is_ok() {
        return;
    }
    let create = WorkDoneProgressCreateParams { token: token.clone() };
    if !is_given && client.send_request::<WorkDoneProgressCreate>(create).await.is_err() {
        return;
    }
    let params = |progress| ProgressParams { token: token.clone(), value: ProgressParamsValue::WorkDone(progress) };
    let begin = WorkDoneProgressBegin { title, cancellable: Some(true), ..Default::default() };
    client.send_notification::<Progress>(params(WorkDoneProgress::Begin(begin))).await;
    _ = ended.await;
    client.send_notification::<Progress>(params(WorkDoneProgress::End(Default::default()))).await;
}
