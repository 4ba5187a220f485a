//! The laboratory: the commands `lrr.showSteps` and `lrr.compare`, and the requests of a client that draws the steps.

use std::collections::VecDeque;
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use lrr_engine::internal::Engine;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{Location, MessageType, ProgressToken};

use super::context::{Argument, Context, failure};
use super::markup::inert;
use super::outbox::open_as_file;
use super::running::attend;
use super::session::Session;
use crate::features::compare::Comparison;
use crate::features::steps::{Frame, Summary, Trace, USUAL_NODES};
use crate::features::{self, View};
use crate::workspace::lock;

pub const SHOW_STEPS: &str = "lrr.showSteps";
pub const COMPARE: &str = "lrr.compare";

/// The last traces that were opened, oldest first.
#[derive(Default)]
pub struct Traces(Mutex<VecDeque<Arc<Kept>>>);

struct Kept {
    number: u64,
    trace: Trace,
    /// The workspace as it was then.
    context: Context,
}

#[derive(Debug, Serialize)]
pub struct Reply {
    title: String,
    text: String,
    #[serde(flatten)]
    comparison: Option<Comparison>,
}

#[derive(Debug, Serialize)]
pub struct Opened {
    trace: u64,
    #[serde(flatten)]
    summary: Summary,
}

#[derive(Debug, Deserialize)]
pub struct PageParams {
    trace: u64,
    first: u64,
    count: usize,
    nodes: Option<usize>,
}

#[derive(Debug, Serialize)]
pub struct LocatedFrame {
    #[serde(flatten)]
    frame: Frame,
    #[serde(skip_serializing_if = "Option::is_none")]
    location: Option<Location>,
}

const TRACES_KEPT: usize = 16;
const MOST_IN_PAGE: usize = 100;
const NODES: std::ops::RangeInclusive<usize> = 8..=512;
/// A page of large terms ends early, this long after its first step.
const PAGE_TIME: Duration = Duration::from_millis(200);

pub async fn show_steps(session: &Arc<Session>, argument: Argument, token: Option<ProgressToken>) -> Result<Reply> {
    let write = |view: &View, request| {
        let trace = Trace::new(view, request)?;
        let (title, text) = (format!("Steps of {}", trace.summary.term), trace.text(&view.cancel));
        (!view.cancel.is_cancelled()).then_some(Reply { title, text, comparison: None })
    };
    let reply = attend(session, "Tracing", argument, token, write).await?;
    show(session, "trace", reply).await
}

pub async fn compare(session: &Arc<Session>, argument: Argument, token: Option<ProgressToken>) -> Result<Reply> {
    let comparison = attend(session, "Comparing engines on", argument, token, features::compare::compare).await?;
    let (title, text) = (format!("Engines on {}", comparison.term), comparison.to_string());
    show(session, "comparison", Reply { title, text, comparison: Some(comparison) }).await
}

pub async fn open_trace(session: &Arc<Session>, argument: Argument) -> Result<Opened> {
    let context = session.context();
    let trace = attend(session, "Tracing", argument, None, Trace::new).await?;
    let mut traces = lock(&session.traces.0);
    let opened = Opened { trace: traces.back().map_or(1, |last| last.number + 1), summary: trace.summary.clone() };
    if traces.len() == TRACES_KEPT {
        traces.pop_front();
    }
    traces.push_back(Arc::new(Kept { number: opened.trace, trace, context }));
    Ok(opened)
}

pub async fn page(session: &Arc<Session>, params: PageParams) -> Result<Vec<LocatedFrame>> {
    let found = lock(&session.traces.0).iter().find(|kept| kept.number == params.trace).cloned();
    let kept = found.ok_or_else(|| failure("These steps are no longer kept. Click Steps again."))?;
    if params.first == 0 || params.count == 0 {
        return Err(Error::invalid_params("`first` and `count` are at least 1."));
    }
    let nodes = params.nodes.unwrap_or(USUAL_NODES).clamp(*NODES.start(), *NODES.end());
    let make = move |now: &Context| {
        let (Kept { trace, context: then, .. }, mut frames, mut start) = (&*kept, Vec::new(), None);
        trace.replay(params.first, nodes, &now.cancel, |frame| {
            frames.push(LocatedFrame { location: frame.place.and_then(|place| then.location(place).ok()), frame });
            let is_late = start.get_or_insert_with(Instant::now).elapsed() > PAGE_TIME;
            let is_full = frames.len() == params.count.min(MOST_IN_PAGE);
            if is_late || is_full { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        Ok(frames)
    };
    session.ask(Some(&session.trace_lane), make).await
}

/// What the settings `engine` and `strategy` can be.
pub fn engines() -> Value {
    let engines = Engine::ALL.map(|engine| {
        let strategies = engine.strategies().iter().map(|it| json!({ "name": it.name(), "summary": it.summary() }));
        json!({ "name": engine.name(), "summary": engine.summary(), "strategies": strategies.collect::<Vec<_>>() })
    });
    json!(engines)
}

/// A client that drops the answers of commands gets a file.
async fn show(session: &Arc<Session>, kind: &str, reply: Reply) -> Result<Reply> {
    if !session.support.shows_results {
        let message = format!("{}{}", reply.title, open_as_file(session, kind, &reply.text));
        session.client.show_message(MessageType::INFO, inert(&message)).await;
    }
    Ok(reply)
}
