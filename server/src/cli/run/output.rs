//! Streams results to standard output, as text or JSON, without ever holding a whole one.

use std::fmt;
use std::io::{self, BufWriter, StdoutLock, Write};

use lrr_core::{Graph, Meter, Outcome, Printer};
use lrr_engine::internal::Evaluated;
use serde::{Serialize, Serializer};

use super::Stop;
use crate::cli::status::{Failure, Status};

const BUFFER_BYTES: usize = 1 << 16;

/// How much of an expected result JSON holds.
const EXPECTED_BYTES: usize = 1 << 20;

pub struct Output {
    json: bool,
    out: BufWriter<Timed>,
}

#[derive(Serialize)]
struct Row<'a> {
    outcome: &'a str,
    result: Option<Streamed<'a>>,
    steps: u64,
    milliseconds: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    expected: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    passed: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    message: Option<&'a str>,
}

impl Output {
    pub fn new(json: bool, clock: Meter) -> Output {
        Output {
            json,
            out: BufWriter::with_capacity(BUFFER_BYTES, Timed { out: io::stdout().lock(), clock, written: 0 }),
        }
    }

    /// Writes a term's line. As text, a term that was stopped has none.
    pub fn write(&mut self, printer: Printer<'_>, evaluated: &Evaluated, stop: Option<&Stop>) -> Result<(), Failure> {
        self.out.get_mut().written = 0;
        self.write_line(printer, evaluated, stop).and_then(|()| self.out.flush()).map_err(|cause| match cause.kind() {
            io::ErrorKind::TimedOut => {
                Failure::new(Status::Limit, "the time limit was reached while a result was being printed")
            }
            _ => cause.into(),
        })
    }

    fn write_line(&mut self, printer: Printer<'_>, evaluated: &Evaluated, stop: Option<&Stop>) -> io::Result<()> {
        let result = normal_form(&evaluated.evaluation.outcome).filter(|_| stop.is_none());
        if self.json {
            let expected = evaluated.expected.as_ref().and_then(normal_form);
            let row = Row {
                outcome: stop.map_or("normal", |stop| stop.outcome),
                result: result.map(|graph| Streamed { printer, graph }),
                steps: evaluated.evaluation.steps,
                milliseconds: evaluated.evaluation.elapsed.as_micros() as f64 / 1e3,
                expected: expected.map(|graph| printer.shortened(graph, graph.root(), EXPECTED_BYTES).text),
                passed: evaluated.passed,
                message: stop.map(|stop| &*stop.message),
            };
            serde_json::to_writer(&mut self.out, &row)?;
        } else if let Some(graph) = result {
            printer.write(graph, graph.root(), &mut self.out)?;
        } else {
            return Ok(());
        }
        self.out.write_all(b"\n")
    }
}

fn normal_form(outcome: &Outcome) -> Option<&Graph> {
    if let Outcome::Normal(graph) = outcome { Some(graph) } else { None }
}

/// Standard output, which gives up on a long line when the time is over. A short one is always finished.
struct Timed {
    out: StdoutLock<'static>,
    clock: Meter,
    /// Of this line.
    written: usize,
}

impl Write for Timed {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.written > BUFFER_BYTES && self.clock.check().is_err() {
            return Err(io::ErrorKind::TimedOut.into());
        }
        self.out.write(bytes).inspect(|count| self.written += count)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

/// A result as a JSON string, escaped chunk by chunk.
struct Streamed<'a> {
    printer: Printer<'a>,
    graph: &'a Graph,
}

impl Serialize for Streamed<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl fmt::Display for Streamed<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.printer.write(self.graph, self.graph.root(), &mut Chunks(out)).map_err(|_| fmt::Error)
    }
}

/// Takes the printer's chunks, each of which is whole characters.
struct Chunks<'a, 'b>(&'a mut fmt::Formatter<'b>);

impl Write for Chunks<'_, '_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write_str(&String::from_utf8_lossy(bytes)).map(|()| bytes.len()).map_err(io::Error::other)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
