//! Stepping. The engine is not suspended: it waits inside a step while the next request is read.

use std::num::NonZeroU64;
use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use lrr_engine::internal::watch::Step;
use serde_json::json;

use super::console::{Console, Reply};
use super::request::Request;
use crate::cli::status::Failure;
use crate::lab::{Describer, StepText};

pub struct Stepper<'a> {
    console: &'a mut Console,
    describer: Describer<'a>,
    /// Said with the first reply.
    note: Option<String>,
    /// The steps for the request that is being answered, and how many it asks for.
    taken: Vec<StepText>,
    wanted: u64,
    number: u64,
    /// The time that was not the engine's.
    pub waited: Duration,
    /// What was read in place of a `next`, and so has ended the stepping.
    pub interruption: Option<Result<Request, Failure>>,
}

/// A reply is held in memory until it is whole.
const MOST_AT_ONCE: u64 = 100_000;

impl<'a> Stepper<'a> {
    pub fn new(
        console: &'a mut Console,
        describer: Describer<'a>,
        count: Option<NonZeroU64>,
        note: Option<String>,
    ) -> Self {
        Self {
            console,
            describer,
            note,
            taken: Vec::new(),
            wanted: wanted(count),
            number: 0,
            waited: Duration::ZERO,
            interruption: None,
        }
    }

    /// A request is answered at the first step beyond it, when it is known that there is more.
    pub fn visit(&mut self, step: Step) -> ControlFlow<()> {
        if self.taken.len() as u64 == self.wanted {
            let reply = self.with_steps(Reply::printing(json!({}), ""), false);
            let since = Instant::now();
            let request = self.console.write(Ok(reply)).and_then(|()| self.console.read("step> ", true));
            self.waited += since.elapsed();
            match request {
                Ok(Request::Next { count }) => self.wanted = wanted(count),
                other => {
                    self.interruption = Some(other);
                    return ControlFlow::Break(());
                }
            }
        }
        self.number += 1;
        self.taken.push(self.describer.step(self.number, &step));
        ControlFlow::Continue(())
    }

    /// `reply` after the steps that have not been shown.
    pub fn with_steps(&mut self, mut reply: Reply, is_done: bool) -> Reply {
        let taken = std::mem::take(&mut self.taken);
        let lines: String = taken.iter().map(|step| format!("{step}\n")).collect();
        reply.out = (lines + &reply.out).trim_end().to_owned();
        (reply.fields["trace"], reply.fields["done"]) = (json!(taken), is_done.into());
        if let Some(note) = self.note.take() {
            reply.remark = format!("note: {note}\n{}", reply.remark).trim_end().to_owned();
            reply.fields["note"] = note.into();
        }
        reply
    }
}

fn wanted(count: Option<NonZeroU64>) -> u64 {
    count.map_or(1, |count| count.get().min(MOST_AT_ONCE))
}
