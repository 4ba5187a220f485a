//! Proofs: the title of a module's lens, and the command `lrr.showProof`.
//!
//! A module is proved only once a client asks for its lens, so nothing is spent on one that nobody sees.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use lrr_core::Cancel;
use serde::Serialize;
use tokio::sync::Semaphore;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{CodeLens, MessageType};

use super::context::{Argument, Context};
use super::handlers::results::{pending_lens, resolve_lens};
use super::markup::inert;
use super::outbox::open_as_file;
use super::service::internal_error;
use super::session::{Session, work};
use crate::features::summary::{Proof, proof};
use crate::workspace::lock;

pub const SHOW_PROOF: &str = "lrr.showProof";

/// A lens that takes longer says that it is being proved, if the client can be told when it is.
const PATIENCE: Duration = Duration::from_millis(250);

pub struct Proofs {
    /// Proofs take turns among themselves, so they cost one core, and no other request waits for one.
    lane: Semaphore,
    /// Raised, and replaced, whenever the workspace changes.
    until_change: Mutex<Cancel>,
}

#[derive(Debug, Serialize)]
pub struct Reply {
    title: String,
    text: String,
}

impl Default for Proofs {
    fn default() -> Proofs {
        Proofs { lane: Semaphore::new(1), until_change: Mutex::default() }
    }
}

impl Proofs {
    pub fn interrupt(&self) {
        std::mem::take(&mut *lock(&self.until_change)).cancel();
    }

    pub fn end_all(&self) {
        self.lane.close();
        self.interrupt();
    }
}

pub async fn resolve_summary(session: &Arc<Session>, lens: CodeLens) -> Result<CodeLens> {
    // Detached, since an editor cancels its requests for lenses whenever it scrolls.
    let mut proving = tokio::spawn(prove(session.clone(), lens.clone()));
    let outcome = match tokio::time::timeout(PATIENCE, &mut proving).await {
        Ok(outcome) => outcome,
        Err(_) if !session.support.lens_refresh => proving.await,
        Err(_) => {
            let client = session.client.clone();
            tokio::spawn(async move { matches!(proving.await, Ok(Ok(_))) && client.code_lens_refresh().await.is_ok() });
            return Ok(pending_lens(lens));
        }
    };
    outcome.unwrap_or_else(|_| Err(internal_error()))
}

/// A change starts it again, and then it ends at once if the lens is of an older version.
async fn prove(session: Arc<Session>, lens: CodeLens) -> Result<CodeLens> {
    loop {
        let _turn = session.proofs.lane.acquire().await.map_err(|_| Error::request_cancelled())?;
        let cancel = lock(&session.proofs.until_change).clone();
        let (context, lens) = (Context { cancel: cancel.clone(), ..session.context() }, lens.clone());
        let outcome = work(move || resolve_lens(&context, lens)).await;
        if outcome.is_ok() || !cancel.is_cancelled() {
            return outcome;
        }
    }
}

/// It has no lane: the user waits for it, and mostly the lens has done the work.
pub async fn show_proof(session: &Arc<Session>, argument: Argument) -> Result<Reply> {
    let find = move |context: &Context| {
        let view = context.view(&argument.uri)?;
        proof(&view, context.span(&view.document, argument.range).start).ok_or_else(Error::request_cancelled)
    };
    let Proof { title, text } = session.ask(None, find).await?;
    if !session.support.shows_results {
        let message = format!("{}{}", text.lines().next().unwrap_or_default(), open_as_file(session, "proof", &text));
        session.client.show_message(MessageType::INFO, inert(&message)).await;
    }
    Ok(Reply { title, text })
}
