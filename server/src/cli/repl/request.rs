//! What the repl can be asked.

use std::num::NonZeroU64;
use std::path::PathBuf;

use serde::Deserialize;

#[derive(Debug, PartialEq, Eq, Deserialize)]
#[serde(tag = "command", rename_all = "lowercase", deny_unknown_fields)]
pub enum Request {
    Evaluate {
        term: String,
    },
    Step {
        term: String,
        count: Option<NonZeroU64>,
    },
    Next {
        count: Option<NonZeroU64>,
    },
    Stats,
    Load {
        file: Option<PathBuf>,
    },
    Rule {
        text: String,
    },
    Var {
        text: String,
    },
    Func {
        text: String,
    },
    Memo {
        text: String,
    },
    Ac {
        text: String,
    },
    Assoc {
        text: String,
    },
    Comm {
        text: String,
    },
    Unit {
        text: String,
    },
    Conj {
        text: String,
    },
    Rules,
    Engine {
        engine: Option<String>,
        strategy: Option<String>,
    },
    Forget,
    Help,
    Quit,
    /// Of the input.
    #[serde(skip)]
    End,
}

pub const HELP: &str = "\
TERM                        normalize a term, or check TERM == EXPECTED
:step TERM                  take its first step
:next [N]                   take the next steps; so does an empty line
:stats                      show what the last term cost
:load [FILE]                load a file, or this one again; drops what was added
:rule LEFT => RIGHT         add a rule
:var x, y                   declare variables
:func f(2), c               declare functions
:memo f                     remember a function's results
:ac f                       make a function associative and commutative
:assoc f                    make it associative
:comm f                     make it commutative
:unit f(e)                  give it a unit
:conj f                     make it the conjunction of context rules
:rules                      list the rules
:engine [NAME [STRATEGY]]   show or change the engine
:strategy NAME              change the strategy
:forget                     drop smaran's history
:help                       show this
:quit                       leave; so does Ctrl-D. Ctrl-C stops only an evaluation";

impl Request {
    /// A colon before a letter starts a command. Any other is the list constructor.
    pub fn parse(line: &str) -> Result<Request, String> {
        let line = line.trim();
        let Some(command) = line.strip_prefix(':').filter(|rest| rest.starts_with(char::is_alphabetic)) else {
            return Ok(Request::Evaluate { term: line.to_owned() });
        };
        let (name, rest) = command.split_once(char::is_whitespace).unwrap_or((command, ""));
        let (text, words) = (rest.trim().to_owned(), rest.split_whitespace().map(str::to_owned).collect::<Vec<_>>());
        Ok(match (name, &words[..]) {
            ("step", [_, ..]) => Request::Step { term: text, count: None },
            ("next", []) => Request::Next { count: None },
            ("next", [count]) if let Ok(count) = count.parse() => Request::Next { count: Some(count) },
            ("stats", []) => Request::Stats,
            ("load", _) => Request::Load { file: (!text.is_empty()).then(|| text.into()) },
            ("rule", [_, ..]) => Request::Rule { text },
            ("var", [_, ..]) => Request::Var { text },
            ("func", [_, ..]) => Request::Func { text },
            ("memo", [_, ..]) => Request::Memo { text },
            ("ac", [_, ..]) => Request::Ac { text },
            ("assoc", [_, ..]) => Request::Assoc { text },
            ("comm", [_, ..]) => Request::Comm { text },
            ("unit", [_, ..]) => Request::Unit { text },
            ("conj", [_, ..]) => Request::Conj { text },
            ("rules", []) => Request::Rules,
            ("engine", [] | [_] | [_, _]) => {
                Request::Engine { engine: words.first().cloned(), strategy: words.get(1).cloned() }
            }
            ("strategy", [_]) => Request::Engine { engine: None, strategy: Some(text) },
            ("forget", []) => Request::Forget,
            ("help", _) => Request::Help,
            ("quit" | "q", []) => Request::Quit,
            _ => return Err(misuse(name)),
        })
    }
}

/// For a line that is no term, what a person may have meant by it.
pub fn meant(line: &str) -> Option<String> {
    let first = line.split_whitespace().next()?;
    match form_of(if first == "exit" { "quit" } else { first }) {
        Some(form) => Some(format!("a command begins with a colon: write `{form}`")),
        None => {
            (line.contains("=>") && !line.contains('"')).then(|| "to add a rule, write `:rule` before it".to_owned())
        }
    }
}

fn misuse(name: &str) -> String {
    match form_of(name) {
        Some(form) => format!("write `{form}`"),
        None => format!("there is no command `:{name}`; `:help` lists them"),
    }
}

fn form_of(command: &str) -> Option<&'static str> {
    let mut forms = HELP.lines().filter_map(|line| line.split("  ").next());
    forms.find(|form| form.split(' ').next() == Some(&format!(":{command}")))
}
