//! Where requests come from and replies go: a terminal with line editing, a pipe, or a program that speaks JSON.

use std::io::{self, BufRead, IsTerminal, Write};
use std::sync::{Arc, Mutex};

use lrr_core::Cancel;
use rustyline::DefaultEditor;
use rustyline::error::ReadlineError;
use serde::Deserialize;
use serde_json::{Value, json};

use super::request::Request;
use crate::cli::report::printable;
use crate::cli::status::{Failure, Status, say};
use crate::workspace::lock;

pub struct Console {
    pub is_json: bool,
    editor: Option<DefaultEditor>,
    /// The `id` of the request that is being answered.
    id: Option<Value>,
    /// What Ctrl-C raises.
    running: Arc<Mutex<Cancel>>,
}

/// An answer in both forms.
#[derive(Clone)]
pub struct Reply {
    /// An object.
    pub fields: Value,
    /// For standard output, and for standard error.
    pub out: String,
    pub remark: String,
}

/// Why a request was refused.
#[derive(Debug)]
pub struct Fault {
    pub message: String,
    /// The same with excerpts, ready for the terminal.
    pub rendered: Option<String>,
    pub status: Status,
}

impl Console {
    pub fn open(is_json: bool) -> Result<Console, Failure> {
        let unusable = |cause: String| Failure::new(Status::Usage, format!("cannot use the terminal: {cause}"));
        let running = Arc::<Mutex<Cancel>>::default();
        let raised = running.clone();
        ctrlc::set_handler(move || lock(&raised).cancel()).map_err(|cause| unusable(cause.to_string()))?;
        let is_interactive = !is_json && io::stdin().is_terminal();
        let editor =
            is_interactive.then(DefaultEditor::new).transpose().map_err(|cause| unusable(cause.to_string()))?;
        if is_interactive {
            say(format_args!("LRR {}. Type a term, or :help.", env!("CARGO_PKG_VERSION")));
        }
        Ok(Console { is_json, editor, id: None, running })
    }

    /// A flag that the next Ctrl-C raises.
    pub fn interruptible(&self) -> Cancel {
        let mut running = lock(&self.running);
        *running = Cancel::default();
        running.clone()
    }

    /// The next line that is a request; the others are refused here.
    pub fn read(&mut self, prompt: &str, is_stepping: bool) -> Result<Request, Failure> {
        loop {
            let Some(line) = self.line(prompt)? else { return Ok(Request::End) };
            let request = match line.trim() {
                "" if is_stepping && !self.is_json => Ok(Request::Next { count: None }),
                "" => continue,
                line if self.is_json => self.parse_json(line).map_err(|cause| format!("this is no request: {cause}")),
                line if line.starts_with('#') => continue,
                line => Request::parse(line),
            };
            match request {
                Ok(request) => return Ok(request),
                Err(message) => self.write(Err(message.into()))?,
            }
        }
    }

    pub fn write(&mut self, answer: Result<Reply, Fault>) -> Result<(), Failure> {
        let mut out = io::stdout().lock();
        if self.is_json {
            let ok = answer.is_ok();
            let mut fields = answer.map_or_else(|fault| json!({ "error": fault.message }), |reply| reply.fields);
            fields["ok"] = ok.into();
            self.id.take().into_iter().for_each(|id| fields["id"] = id);
            writeln!(out, "{fields}")?;
            return Ok(out.flush()?);
        }
        match answer {
            Ok(reply) => {
                if !reply.out.is_empty() {
                    writeln!(out, "{}", printable(&reply.out))?;
                    out.flush()?;
                }
                if !reply.remark.is_empty() {
                    say(printable(&reply.remark));
                }
            }
            Err(fault) => _ = fault.report(),
        }
        Ok(())
    }

    fn parse_json(&mut self, line: &str) -> serde_json::Result<Request> {
        let mut fields: serde_json::Map<String, Value> = serde_json::from_str(line)?;
        self.id = fields.remove("id");
        Request::deserialize(Value::Object(fields))
    }

    fn line(&mut self, prompt: &str) -> Result<Option<String>, Failure> {
        let unreadable = |cause: String| Failure::new(Status::Usage, format!("cannot read the input: {cause}"));
        let Some(editor) = &mut self.editor else {
            let mut bytes = Vec::new();
            io::stdin().lock().read_until(b'\n', &mut bytes).map_err(|cause| unreadable(cause.to_string()))?;
            return Ok((!bytes.is_empty()).then(|| String::from_utf8_lossy(&bytes).into_owned()));
        };
        loop {
            match editor.readline(prompt) {
                Ok(line) => {
                    _ = editor.add_history_entry(&line);
                    return Ok(Some(line));
                }
                Err(ReadlineError::Interrupted) => {}
                Err(ReadlineError::Eof) => return Ok(None),
                Err(cause) => return Err(unreadable(cause.to_string())),
            }
        }
    }
}

impl Reply {
    pub fn printing(fields: Value, out: impl Into<String>) -> Reply {
        Reply { fields, out: out.into(), remark: String::new() }
    }

    pub fn remarking(fields: Value, remark: impl Into<String>) -> Reply {
        Reply { fields, out: String::new(), remark: remark.into() }
    }
}

impl Fault {
    pub fn report(self) -> Failure {
        say(self.rendered.unwrap_or_else(|| format!("error: {}", printable(&self.message))));
        Failure::silent(self.status)
    }
}

impl<T: ToString> From<T> for Fault {
    fn from(message: T) -> Fault {
        Fault { message: message.to_string(), rendered: None, status: Status::Usage }
    }
}
