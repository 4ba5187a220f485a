//! Streams results to standard output, as text or JSON, without ever holding a whole one.

use std::fmt;
use std::io::{self, BufWriter, StdoutLock, Write};

use lrr_core::{Graph, Meter, Printer};
use lrr_engine::internal::Observed;
use serde::{Serialize, Serializer};

use crate::cli::outcome::{Row, Stop, normal_form};
use crate::cli::report::printable;
use crate::cli::status::{Failure, Status};
use crate::lab::{Counts, StepText};

const BUFFER_BYTES: usize = 1 << 16;

pub struct Output {
    json: bool,
    /// Only then is it sure not to reach the terminal, as a pipe may.
    pub is_file: bool,
    /// Whether the object of this line is open, with the steps as its first field.
    is_tracing: bool,
    out: BufWriter<Timed>,
}

impl Output {
    pub fn new(json: bool, clock: Meter) -> Output {
        Output {
            json,
            is_file: std::fs::metadata("/dev/stdout").is_ok_and(|target| target.is_file()),
            is_tracing: false,
            out: BufWriter::with_capacity(BUFFER_BYTES, Timed { out: io::stdout().lock(), clock, written: 0 }),
        }
    }

    pub fn begin_trace(&mut self, term: &str) -> io::Result<()> {
        self.is_tracing = self.json;
        if self.json { self.out.write_all(br#"{"trace":["#) } else { write_aside(term) }
    }

    pub fn write_step(&mut self, step: &StepText) -> io::Result<()> {
        if !self.json {
            return write_aside(&step.to_string());
        }
        // The evaluation obeys the time limit, and then the line is finished.
        self.out.get_mut().written = 0;
        self.out.write_all(if step.step > 1 { b"," } else { b"" })?;
        self.out.write_all(&serde_json::to_vec(step)?)
    }

    /// Writes a term's line. As text, a term that was stopped has none.
    pub fn write(
        &mut self,
        printer: Printer<'_>,
        observed: &Observed,
        stop: Option<&Stop>,
        counts: Option<&Counts>,
    ) -> Result<(), Failure> {
        self.out.get_mut().written = 0;
        self.write_line(printer, observed, stop, counts).and_then(|()| self.out.flush()).map_err(|cause| {
            match cause.kind() {
                io::ErrorKind::TimedOut => {
                    Failure::new(Status::Limit, "the time limit was reached while a result was being printed")
                }
                _ => cause.into(),
            }
        })
    }

    fn write_line(
        &mut self,
        printer: Printer<'_>,
        observed: &Observed,
        stop: Option<&Stop>,
        counts: Option<&Counts>,
    ) -> io::Result<()> {
        let result = normal_form(&observed.evaluated.evaluation.outcome).filter(|_| stop.is_none());
        if self.json {
            let mut row = Row::new(printer, observed, stop, result.map(|graph| Streamed { printer, graph }));
            row.statistics = counts;
            let formatter = AfterTrace(std::mem::take(&mut self.is_tracing));
            row.serialize(&mut serde_json::Serializer::with_formatter(&mut self.out, formatter))?;
        } else if let Some(graph) = result {
            printer.write(graph, graph.root(), &mut self.out)?;
        } else {
            return Ok(());
        }
        self.out.write_all(b"\n")
    }
}

/// Unlike [`say`](crate::cli::status::say) it fails on a closed pipe, which must end an endless trace.
fn write_aside(line: &str) -> io::Result<()> {
    io::stderr().write_all(format!("{}\n", printable(line)).as_bytes())
}

/// While it is set, the next object goes on from the end of a trace.
struct AfterTrace(bool);

impl serde_json::ser::Formatter for AfterTrace {
    fn begin_object<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        out.write_all(if std::mem::take(&mut self.0) { b"]," } else { b"{" })
    }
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
