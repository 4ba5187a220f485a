//! The command `lrr.evaluate`: an evaluation with no bound on its time.

use std::sync::Arc;

use lrr_core::Limit;
use lrr_engine::internal::{Answer, Value};
use serde::Serialize;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{MessageType, ProgressToken};

use super::context::Argument;
use super::markup::inert;
use super::outbox::open_as_file;
use super::publish::refresh;
use super::running::{TITLE_BYTES, attend};
use super::session::Session;
use crate::features::View;
use crate::features::evaluate::Request;
use crate::features::lens::looping;
use crate::memory::shortfall;
use crate::words::{count, milliseconds, shorten};
use crate::workspace::{Producer, Settings};

pub const EVALUATE: &str = "lrr.evaluate";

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

const MESSAGE_BYTES: usize = 200;

pub async fn evaluate(session: &Arc<Session>, argument: Argument, given: Option<ProgressToken>) -> Result<Reply> {
    let run = |view: &View, request: Request| {
        Some((view.document.id(), Reply::new(request.run(view), request.term, &view.snapshot.settings)?))
    };
    let (file, reply) = attend(session, "Evaluating", argument, given, run).await?;
    session.analyzer.repeat(file, Producer::Expectations);
    refresh(&session.client, &session.support);
    if !session.support.shows_results {
        show(session, &reply).await;
    }
    Ok(reply)
}

impl Reply {
    fn new(answer: Answer, term: String, settings: &Settings) -> Option<Reply> {
        let stopped = |limit| match limit {
            Limit::Memory | Limit::IntegerSize if let Some(room) = shortfall(settings.evaluate_memory) => {
                format!("{limit} ({room})")
            }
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
            milliseconds: milliseconds(answer.elapsed),
            term,
            expected: expected.map(|expected| expected.text),
            passed: answer.passed,
            message,
        })
    }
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
