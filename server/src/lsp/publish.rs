//! What the server tells the client unasked: diagnostics, its status, and that results have changed.

use std::sync::Arc;

use lrr_core::Cancel;
use lrr_core::resolve::Place;
use lrr_syntax::{Code, Severity};
use serde::{Deserialize, Serialize};
use tokio::sync::mpsc;
use tower_lsp::Client;
use tower_lsp::lsp_types::notification::{Notification, PublishDiagnostics};
use tower_lsp::lsp_types::*;

use super::context::{Context, uri};
use super::support::Support;
use crate::workspace::{Analyzer, Document, Event};

enum Status {}

#[derive(Serialize, Deserialize)]
struct StatusParams {
    busy: bool,
}

impl Notification for Status {
    type Params = StatusParams;
    const METHOD: &'static str = "lrr/status";
}

enum Message {
    Diagnostics(PublishDiagnosticsParams),
    Status(StatusParams),
    Refresh,
}

/// Starts the analyzer, and a task that sends what it finds in order.
pub fn start_analyzer(client: Client, support: Arc<Support>) -> Analyzer {
    let (sender, mut receiver) = mpsc::unbounded_channel();
    let known = support.clone();
    tokio::spawn(async move {
        while let Some(message) = receiver.recv().await {
            match message {
                Message::Diagnostics(params) => client.send_notification::<PublishDiagnostics>(params).await,
                Message::Status(params) => client.send_notification::<Status>(params).await,
                Message::Refresh => refresh(&client, &known),
            }
        }
    });
    Analyzer::start(move |event| {
        let message = match event {
            Event::Diagnostics(snapshot, document, found) => {
                let context =
                    Context { snapshot: snapshot.clone(), support: support.clone(), cancel: Cancel::default() };
                let version = document.opened.as_ref().map(|opened| opened.version);
                published(document, found.iter().map(|found| diagnostic(&context, document, found)).collect(), version)
            }
            Event::Closed(document) => published(document, Vec::new(), None),
            Event::Outdated => Some(Message::Refresh),
            Event::Busy(busy) => support.status.then_some(Message::Status(StatusParams { busy })),
        };
        // Sending fails only once the server is ending.
        _ = message.map(|message| sender.send(message));
    })
}

/// Asks the client to fetch lenses, tokens and hints again, from a detached task: tower-lsp panics at the reply to a
/// request that nobody waits for.
pub fn refresh(client: &Client, support: &Arc<Support>) {
    let (client, support) = (client.clone(), support.clone());
    tokio::spawn(async move {
        tokio::join!(
            async { support.lens_refresh && client.code_lens_refresh().await.is_ok() },
            async { support.token_refresh && client.semantic_tokens_refresh().await.is_ok() },
            async { support.inlay_refresh && client.inlay_hint_refresh().await.is_ok() },
        )
    });
}

pub fn diagnostic(context: &Context, document: &Document, found: &lrr_syntax::Diagnostic) -> Diagnostic {
    let related = found.related.iter().filter_map(|related| {
        let location = context.location(Place { file: related.file.unwrap_or(document.id()), span: related.span });
        Some(DiagnosticRelatedInformation { location: location.ok()?, message: related.message.clone() })
    });
    let is_unused = matches!(found.code, Code::Unused | Code::UnreachableRule);
    Diagnostic {
        range: context.range(document, found.span),
        severity: Some(match found.severity() {
            Severity::Error => DiagnosticSeverity::ERROR,
            Severity::Warning => DiagnosticSeverity::WARNING,
            Severity::Information => DiagnosticSeverity::INFORMATION,
            Severity::Hint => DiagnosticSeverity::HINT,
        }),
        code: Some(NumberOrString::String(found.code.name().to_owned())),
        source: Some("lrr".to_owned()),
        message: found.help.as_ref().map_or_else(|| found.message.clone(), |help| format!("{}\n{help}", found.message)),
        related_information: (context.support.related_information && !found.related.is_empty())
            .then(|| related.collect()),
        tags: (context.support.unnecessary_tag && is_unused).then(|| vec![DiagnosticTag::UNNECESSARY]),
        ..Default::default()
    }
}

fn published(document: &Document, diagnostics: Vec<Diagnostic>, version: Option<i32>) -> Option<Message> {
    Some(Message::Diagnostics(PublishDiagnosticsParams { uri: uri(document).ok()?, diagnostics, version }))
}
