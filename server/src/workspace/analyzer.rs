//! Works out the diagnostics of the open documents in the background.
//!
//! One thread takes the newest snapshot and publishes syntax and name errors at once. Each [`Producer`] then adds its
//! own from its own thread.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use lrr_core::Cancel;
use lrr_core::resolve::{Findings, Unit};
use lrr_syntax::{Diagnostic, FileId};
use rustc_hash::FxHashMap;

use super::carry::carry;
use super::{Document, Producer, Snapshot, lock};

/// Dropping it ends its threads.
pub struct Analyzer(Arc<Shared>);

/// What the analyzer tells its listener, in order.
pub enum Event<'a> {
    Diagnostics(&'a Snapshot, &'a Document, &'a [Diagnostic]),
    Closed(&'a Document),
    /// A document means something new though its text is the same: an import or a setting changed.
    Outdated,
    Busy(bool),
}

struct Shared {
    state: Mutex<State>,
    changed: Condvar,
    listener: Box<dyn Fn(Event<'_>) + Send + Sync>,
}

#[derive(Default)]
struct State {
    pending: Option<Snapshot>,
    reports: FxHashMap<FileId, Report>,
    running: usize,
    is_busy: bool,
    is_stopped: bool,
}

/// The diagnostics of one open document, by producer.
struct Report {
    subject: Subject,
    names: Findings,
    slow: [Findings; Producer::ALL.len()],
    /// When each producer is to start.
    due: [Option<Instant>; Producer::ALL.len()],
}

#[derive(Clone)]
struct Subject {
    snapshot: Snapshot,
    document: Arc<Document>,
    unit: Arc<Unit>,
    /// Raised when there is a newer subject.
    cancel: Cancel,
}

impl Analyzer {
    pub fn start(listener: impl Fn(Event<'_>) + Send + Sync + 'static) -> Analyzer {
        let shared =
            Arc::new(Shared { state: Mutex::default(), changed: Condvar::new(), listener: Box::new(listener) });
        for producer in Producer::ALL.map(Some).into_iter().chain([None]) {
            let shared = shared.clone();
            std::thread::spawn(move || match producer {
                Some(producer) => shared.produce(producer),
                None => shared.follow_snapshots(),
            });
        }
        Analyzer(shared)
    }

    /// Replaces any snapshot that still waits.
    pub fn analyze(&self, snapshot: Snapshot) {
        self.0.update(|state| state.pending = Some(snapshot));
    }

    /// Runs a producer again on an unchanged document, because more is known.
    pub fn repeat(&self, file: FileId, producer: Producer) {
        self.0.update(|state| {
            if let Some(report) = state.reports.get_mut(&file) {
                report.due[producer as usize] = Some(Instant::now());
            }
        });
    }

    /// What is published for `unit`, or else what can be said of it at once.
    pub fn diagnostics(&self, unit: &Arc<Unit>) -> Vec<Diagnostic> {
        let state = lock(&self.0.state);
        let report = state.reports.get(&unit.root().id).filter(|report| Arc::ptr_eq(&report.subject.unit, unit));
        let published = report.map(Report::merged);
        drop(state);
        published.unwrap_or_else(|| Findings::merge(&unit.root().tree, [&unit.findings()]))
    }
}

impl Drop for Analyzer {
    fn drop(&mut self) {
        self.0.update(|state| {
            state.is_stopped = true;
            state.reports.values().for_each(|report| report.subject.cancel.cancel());
        });
    }
}

impl Shared {
    fn follow_snapshots(&self) {
        while let Some(snapshot) = self.next_job(|state| state.pending.take().ok_or(None)) {
            self.update(|state| {
                for (_, report) in state.reports.extract_if(|&file, _| snapshot.opened(file).is_none()) {
                    report.subject.cancel.cancel();
                    (self.listener)(Event::Closed(&report.subject.document));
                }
            });
            for document in snapshot.open.iter() {
                // The panic hook has told the log, and the next edit tries again.
                _ = catch_unwind(AssertUnwindSafe(|| self.resolve(&snapshot, document)));
                // The document that is being typed in comes first, and the others can wait for a pause.
                if lock(&self.state).pending.is_some() {
                    break;
                }
            }
            self.update(|state| state.running -= 1);
        }
    }

    fn resolve(&self, snapshot: &Snapshot, document: &Arc<Document>) {
        let unit = snapshot.unit(document);
        if let Some(Report { subject, .. }) = lock(&self.state).reports.get_mut(&document.id()) {
            if Arc::ptr_eq(&subject.unit, &unit) && Arc::ptr_eq(&subject.snapshot.settings, &snapshot.settings) {
                subject.snapshot = snapshot.clone();
                return;
            }
            subject.cancel.cancel();
        }
        let names = unit.findings();
        let subject =
            Subject { snapshot: snapshot.clone(), document: document.clone(), unit, cancel: Cancel::default() };
        let due = Producer::ALL.map(|producer| Some(Instant::now() + producer.delay()));
        let mut report = Report { subject, names, slow: Default::default(), due };
        // The old versions are freed after the lock is.
        let _old = self.update(|state| {
            let mut old = state.reports.remove(&document.id());
            if let Some(old) = &mut old {
                report.slow = std::mem::take(&mut old.slow);
                report.slow.iter_mut().for_each(|slow| carry(slow, old.subject.document.tree(), document.tree()));
                if Arc::ptr_eq(&old.subject.document, document) {
                    (self.listener)(Event::Outdated);
                }
            }
            self.publish(&report);
            state.reports.insert(document.id(), report);
            old
        });
    }

    fn produce(&self, producer: Producer) {
        let index = producer as usize;
        let take_due = |state: &mut State| {
            let waiting = state.reports.values_mut().filter(|report| report.due[index].is_some());
            let report = waiting.min_by_key(|report| report.due[index]).ok_or(None)?;
            match report.due[index].and_then(|due| due.checked_duration_since(Instant::now())) {
                Some(early) => return Err(Some(early)),
                None => report.due[index] = None,
            }
            Ok(report.subject.clone())
        };
        while let Some(Subject { snapshot, document, unit, cancel }) = self.next_job(take_due) {
            let run = AssertUnwindSafe(|| producer.run(&snapshot, &document, &unit, &cancel));
            let outcome = catch_unwind(run).unwrap_or_else(|_| {
                let mut findings = Findings::default();
                findings.leave_out("one analysis failed with an internal error, which the server's log shows");
                Ok(findings)
            });
            self.update(|state| {
                state.running -= 1;
                let report = state.reports.get_mut(&document.id()).filter(|_| !cancel.is_cancelled());
                if let (Some(report), Ok(findings)) = (report, outcome)
                    && report.slow[index] != findings
                {
                    report.slow[index] = findings;
                    self.publish(report);
                }
            });
        }
    }

    /// Waits until `take` has a job, which counts as running. Without one, it says how long to wait at most.
    fn next_job<T>(&self, take: impl Fn(&mut State) -> Result<T, Option<Duration>>) -> Option<T> {
        let mut state = lock(&self.state);
        while !state.is_stopped {
            state = match take(&mut state) {
                Ok(job) => {
                    state.running += 1;
                    return Some(job);
                }
                Err(patience) => self.wait(state, patience),
            };
        }
        None
    }

    fn wait<'a>(&self, state: MutexGuard<'a, State>, patience: Option<Duration>) -> MutexGuard<'a, State> {
        match patience {
            Some(time) => self.changed.wait_timeout(state, time).unwrap_or_else(PoisonError::into_inner).0,
            None => self.changed.wait(state).unwrap_or_else(PoisonError::into_inner),
        }
    }

    fn update<T>(&self, change: impl FnOnce(&mut State) -> T) -> T {
        let mut state = lock(&self.state);
        let result = change(&mut state);
        let is_due = |report: &Report| report.due.iter().any(Option::is_some);
        let is_busy = state.pending.is_some() || state.running > 0 || state.reports.values().any(is_due);
        if std::mem::replace(&mut state.is_busy, is_busy) != is_busy {
            (self.listener)(Event::Busy(is_busy));
        }
        self.changed.notify_all();
        result
    }

    fn publish(&self, report: &Report) {
        (self.listener)(Event::Diagnostics(&report.subject.snapshot, &report.subject.document, &report.merged()));
    }
}

impl Report {
    fn merged(&self) -> Vec<Diagnostic> {
        Findings::merge(self.subject.document.tree(), std::iter::once(&self.names).chain(&self.slow))
    }
}
