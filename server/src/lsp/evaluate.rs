//! The command `lrr.evaluate`: an evaluation with no bound on its time, with progress and cancel.
//! The laboratory's commands get those two from here.

use std::io::Write;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use lrr_core::{Cancel, Limit};
use lrr_engine::internal::{Answer, Value};
use serde::{Deserialize, Serialize};
use tempfile::TempPath;
use tokio::sync::oneshot;
use tower_lsp::Client;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::notification::Progress;
use tower_lsp::lsp_types::request::WorkDoneProgressCreate;
use tower_lsp::lsp_types::*;

use super::context::failure;
use super::markup::inert;
use super::publish::refresh;
use super::session::{CancelOnDrop, Session, work};
use crate::features::View;
use crate::features::evaluate::Request;
use crate::features::lens::looping;
use crate::features::words::{count, shorten};
use crate::workspace::{Producer, lock};

pub const EVALUATE: &str = "lrr.evaluate";

/// The one argument of a command.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Argument {
    pub uri: Url,
    pub range: Range,
}

#[derive(Debug, Serialize)]
pub struct Reply {
    outcome: &'static str,
    result: Option<String>,
    steps: u64,
    milliseconds: f64,
    term: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    expected: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    passed: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    message: Option<String>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    truncated: bool,
}

/// The evaluations that are running, and the files that hold long results.
#[derive(Default)]
pub struct Evaluations {
    running: Mutex<Vec<Running>>,
    started: AtomicU64,
    files: Mutex<Vec<TempPath>>,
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
const MESSAGE_BYTES: usize = 200;
const TITLE_BYTES: usize = 60;
const FILES_KEPT: usize = 16;

pub async fn evaluate(session: &Arc<Session>, argument: Argument, given: Option<ProgressToken>) -> Result<Reply> {
    let run = |view: &View, request: Request| Some((view.document.id(), Reply::new(request.run(view), request.term)?));
    let (file, reply) = attend(session, "Evaluating", argument, given, run).await?;
    session.analyzer.repeat(file, Producer::Expectations);
    refresh(&session.client, &session.support);
    if !session.support.shows_results {
        show(session, &reply).await;
    }
    Ok(reply)
}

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
    work(move || job(&view, request).ok_or_else(Error::request_cancelled)).await
}

impl Evaluations {
    pub fn cancel(&self, token: &ProgressToken) {
        self.cancel_where(|running| running.token.as_ref() == Some(token));
    }

    /// Where there is no button to cancel, editing or closing the document does.
    pub fn cancel_unattended(&self, uri: &Url) {
        self.cancel_where(|running| running.token.is_none() && running.argument.uri == *uri);
    }

    /// Also removes the files of long results.
    pub fn end_all(&self) {
        self.cancel_where(|_| true);
        lock(&self.files).clear();
    }

    /// A second click on an endless term replaces the first.
    fn start(&self, new: Running) {
        self.cancel_where(|running| (running.activity, &running.argument) == (new.activity, &new.argument));
        lock(&self.running).push(new);
    }

    fn cancel_where(&self, wanted: impl Fn(&Running) -> bool) {
        let mut all = lock(&self.running);
        all.iter().filter(|running| wanted(running)).for_each(|running| running.cancel.cancel());
        all.retain(|running| !running.cancel.is_cancelled());
    }

    fn new_token(&self) -> ProgressToken {
        ProgressToken::String(format!("lrr/evaluate/{}", self.started.fetch_add(1, Ordering::Relaxed)))
    }

    fn write(&self, kind: &str, text: &str) -> std::io::Result<std::path::PathBuf> {
        let mut file = tempfile::Builder::new().prefix(&format!("lrr-{kind}-")).suffix(".txt").tempfile()?;
        file.write_all(text.as_bytes())?;
        let (path, mut files) = (file.path().to_owned(), lock(&self.files));
        files.insert(0, file.into_temp_path());
        files.truncate(FILES_KEPT);
        Ok(path)
    }
}

impl Reply {
    fn new(answer: Answer, term: String) -> Option<Reply> {
        let stopped = |limit| match limit {
            Limit::Memory | Limit::IntegerSize => format!("{limit} (the setting lrr.evaluate.memoryMiB)"),
            _ => limit.to_string(),
        };
        let (outcome, message) = match (answer.limit(), &answer.value) {
            (Some(Limit::Cancelled), _) => return None,
            (Some(limit), Value::Normal(_)) => ("limit", Some(format!("in the expected term, {}", stopped(limit)))),
            (Some(limit), _) => ("limit", Some(stopped(limit))),
            (None, Value::Loop) => ("loop", Some(looping(answer.cycle.as_ref()))),
            (None, _) => ("normal", None),
        };
        let printed = |value| if let Value::Normal(printed) = value { Some(printed) } else { None };
        let (result, expected) = (printed(answer.value), answer.expected.and_then(printed));
        Some(Reply {
            outcome,
            truncated: result.as_ref().is_some_and(|result| result.truncated),
            result: result.map(|result| result.text),
            steps: answer.steps,
            milliseconds: answer.elapsed.as_micros() as f64 / 1000.0,
            term,
            expected: expected.map(|expected| expected.text),
            passed: answer.passed,
            message,
        })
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

/// For a client that drops the answers of commands: a message, and for a long result a file.
async fn show(session: &Arc<Session>, reply: &Reply) {
    let term = shorten(&reply.term, TITLE_BYTES);
    let (Some(result), None) = (&reply.result, &reply.message) else {
        let message = format!("{term}: {}", reply.message.as_deref().unwrap_or_default());
        return session.client.show_message(MessageType::WARNING, inert(&message)).await;
    };
    let mut message = format!("{term} ⇒ {} ({})", shorten(result, MESSAGE_BYTES), count(reply.steps, "step"));
    let missed = reply.expected.as_ref().filter(|_| reply.passed == Some(false));
    message.extend(missed.map(|expected| format!(", but {} was expected", shorten(expected, MESSAGE_BYTES))));
    message.extend((result.len() > MESSAGE_BYTES).then(|| open_as_file(session, "result", &format!("{result}\n"))));
    let kind = if reply.passed == Some(false) { MessageType::WARNING } else { MessageType::INFO };
    session.client.show_message(kind, inert(&message)).await;
}

/// Has the client open `text` in a file. What it gives goes on a message, to say where that is if the client cannot.
pub fn open_as_file(session: &Session, kind: &str, text: &str) -> String {
    match session.evaluations.write(kind, text) {
        Ok(path) if let (true, Ok(uri)) = (session.support.show_document, Url::from_file_path(&path)) => {
            let client = session.client.clone();
            let params = ShowDocumentParams { uri, external: None, take_focus: Some(true), selection: None };
            tokio::spawn(async move { client.show_document(params).await });
            String::new()
        }
        Ok(path) => format!(". The {kind} is written out in {}", path.display()),
        Err(cause) => format!(". The {kind} could not be written to a file: {cause}"),
    }
}
