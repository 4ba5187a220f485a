//! `lrr lsp`: the only code that knows the protocol.
//!
//! `input` and `service` guard tower-lsp against what would stop it. `backend` applies each notification before its
//! first `await`, and gives each request a snapshot and a worker thread. The `handlers` are plain functions from
//! parameters to results, and send only what `support` says the client understands.

mod backend;
mod capabilities;
mod configuration;
mod context;
mod evaluate;
mod handlers;
mod input;
mod lab;
mod lifecycle;
mod markup;
mod outbox;
mod prove;
mod publish;
mod running;
mod service;
mod session;
mod support;

use std::process::ExitCode;
use std::time::Duration;

use futures_util::future::{Either, select};
use tower_lsp::{LspService, Server};

use backend::Backend;
use service::Guarded;

/// Requests wait for their workers, and must never take the places of edits and cancellations.
const CONCURRENT_MESSAGES: usize = 1 << 16;
/// For the answers that are still on their way when the input ends.
const GRACE: Duration = Duration::from_millis(500);

/// Serves one client on standard input and output, until it says `exit` or is gone.
pub fn run() -> ExitCode {
    let runtime = match tokio::runtime::Builder::new_current_thread().enable_time().build() {
        Ok(runtime) => runtime,
        Err(cause) => {
            eprintln!("error: the server cannot start: {cause}");
            return ExitCode::FAILURE;
        }
    };
    let was_shut_down = runtime.block_on(serve());
    // A thread may be blocked on standard input for ever.
    runtime.shutdown_background();
    if was_shut_down { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

async fn serve() -> bool {
    let (service, socket) = LspService::build(Backend::new)
        .custom_method("lrr/expectations", Backend::expectations)
        .custom_method("lrr/engines", Backend::engines)
        .custom_method("lrr/trace", Backend::trace)
        .custom_method("lrr/steps", Backend::steps)
        .custom_method("window/workDoneProgress/cancel", Backend::cancel_progress)
        .finish();
    let lifecycle = service.inner().lifecycle();
    let (messages, sink) = tokio::io::duplex(1 << 16);
    let server = Server::new(messages, tokio::io::stdout(), socket).concurrency_level(CONCURRENT_MESSAGES);
    let reading = async {
        tokio::select! {
            _ = input::forward(tokio::io::stdin(), sink) => {}
            () = lifecycle.client_death() => {}
        }
    };
    if let Either::Right((_, serving)) = select(Box::pin(server.serve(Guarded(service))), Box::pin(reading)).await {
        _ = tokio::time::timeout(GRACE, serving).await;
    }
    lifecycle.was_shut_down()
}
