use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdout, Stdio};

use serde_json::{Value, json};

use crate::laboratory::{CONTEXT, folder};
use crate::{Done, Folder, repository};

/// `lrr repl --json`, asked one request at a time.
struct Driven {
    child: Child,
    replies: BufReader<ChildStdout>,
    _folder: Folder,
}

impl Driven {
    fn start(arguments: &[&str]) -> Driven {
        let folder = folder();
        let mut command = folder.command(&[&["repl", "--json"], arguments].concat());
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        Driven { replies: BufReader::new(child.stdout.take().unwrap()), child, _folder: folder }
    }

    fn send(&mut self, line: impl std::fmt::Display) {
        writeln!(self.child.stdin.as_mut().unwrap(), "{line}").unwrap();
    }

    fn reply(&mut self) -> Value {
        let mut line = String::new();
        self.replies.read_line(&mut line).unwrap();
        serde_json::from_str(&line).unwrap()
    }

    fn ask(&mut self, request: Value) -> Value {
        self.send(request);
        self.reply()
    }

    /// The result and the steps.
    fn evaluate(&mut self, term: &str) -> Value {
        let reply = self.ask(json!({ "command": "evaluate", "term": term }));
        json!([reply["result"], reply["steps"]])
    }

    fn add(&mut self, kind: &str, text: &str) -> Value {
        self.ask(json!({ "command": kind, "text": text }))
    }
}

impl Drop for Driven {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}

fn typed(arguments: &[&str], input: &str) -> Done {
    let folder = folder();
    folder.write("input", input.as_bytes());
    let input = std::fs::File::open(folder.path("input")).unwrap();
    Done::of(folder.command(&[&["repl"], arguments].concat()).stdin(input))
}

#[test]
fn a_program_is_built_up_from_nothing() {
    let input = ":var x, l\n:func len(1)\n:rule len(nil) => 0 # none\n:rule len(:(x, l)) => inc(len(l)) ;\n\n\
        :(len(:(1, nil)), nil)\n:rules\n:quit\n1\n";
    assert_eq!(typed(&[], input).ok(), ":(1,nil)\n   1. len(nil) => 0\n   2. len(:(x, l)) => inc(len(l))\n");
}

#[test]
fn axioms_and_memo_reach_an_engine_that_is_in_use() {
    let input = "p(b,p(1,b))\n:ac p\np(b,p(1,b))\n:unit p(b)\np(b,p(1,b))\n:memo fib\nfib(3)\n";
    for engine in ["auto", "smaran"] {
        assert_eq!(typed(&["m.m", "--engine", engine], input).ok(), "p(b,p(1,b))\np(1,b,b)\n1\n3\n", "{engine}");
    }
    assert_eq!(typed(&["m.m", "--max-steps", "999"], ":memo fib\nfib(40)").ok(), "165580141\n");
    typed(&[&repository("examples/formats/peano.rec")], ":ac add").fails(0, "nothing of that kind can be added");
}

#[test]
fn a_mistake_is_explained_and_changes_nothing() {
    for (line, message) in [
        (":rule b => typo", "input:1:6"),
        (":rule b => x", "unbound-variable"),
        (":rule b =>", "error[syntax]"),
        (":func a", "duplicate"),
        (":rule b => a ; eval 1", "a command adds to one section only"),
        (":func g ; ac p", "a command adds to one section only"),
        (":rule h => 1", "`:func f(2)`"),
        (":ac dup", "error[axiom]"),
        ("exit", "write `:quit`"),
        ("var z ;", "write `:var x, y`"),
        ("b => a", "write `:rule` before it"),
        ("fib(", "error[syntax]"),
        (":load none.m", "cannot read none.m"),
        (":engine tree ds", "`tree` has no strategy `ds`"),
        (":engine slow", "there is no engine `slow`; there are auto, tree"),
        (":next", "no term is being stepped through"),
        (":next 0", "write `:next [N]`"),
        (":jump", "there is no command `:jump`"),
        ("spin(a)", "the step limit was reached (--max-steps 9)"),
        ("a == 1", "`a` gives `b`, but `1` was expected"),
    ] {
        let done = typed(&["m.m", "--max-steps", "9"], &format!("{line}\n:engine\na\n"));
        done.fails(0, message);
        assert!(done.out.ends_with("auto\nb\n"), "{done:?}");
    }
    typed(&["none.m"], "").fails(2, "cannot read none.m");
    typed(&["c.m", "--engine", "sire"], "").fails(2, "`sire` cannot apply context rules");
}

#[test]
fn an_engine_that_is_in_use_refuses_a_context_rule_that_is_added() {
    let folder = Folder::with(&[("plain.m", &CONTEXT.replace("a \\ b => c", "c => c if false"))]);
    let file = folder.path("plain.m");
    let input = "&(a,b)\n:rule a \\ b => c\n&(a,b)\n:engine auto\n&(a,b)\n";
    let done = typed(&[file.to_str().unwrap(), "--engine", "smaran"], input);
    done.fails(0, "`smaran` cannot apply context rules");
    assert_eq!(done.ok(), "&(a,b)\nauto\n&(a,c)\n");
}

#[test]
fn rules_are_added_in_the_syntax_of_the_file() {
    for (file, input, result) in [
        ("peano.rec", ":func one : -> Nat\n:rule one -> succ(zero)\nadd(one, zero)", "succ(zero)\n"),
        ("group.ari", ":func (fun c 0)\n:rule (rule c e)\n(mul c c)", "e\n"),
        ("ackermann.trs", ":rule one -> s(0)\nack(0, one)", "s(s(0))\n"),
    ] {
        assert_eq!(typed(&[&repository(&format!("examples/formats/{file}"))], input).ok(), result);
    }
}

#[test]
fn stepping_goes_on_with_an_empty_line_and_ends_with_any_other_request() {
    let done = typed(&["m.m"], ":step dup(a)\n\n:step dup(a)\nb\n");
    let first = "   1. dup(x) => p(x, x)  at the root  with x = a\n      → p(a,a)\n";
    done.fails(0, "these are the steps of tgr (outermost)");
    assert_eq!(done.ok(), format!("{first}   2. a => b  at 1\n      → p(b,b)\np(b,b)\n{first}b\n"));
}

#[test]
fn each_request_has_one_reply() {
    let mut repl = Driven::start(&[]);
    assert_eq!(
        repl.ask(json!({ "command": "load", "file": "m.m", "id": "x" })),
        json!({ "ok": true, "rules": 11, "id": "x" })
    );
    for wrong in ["fib(2)", "[]", r#"{"command":"evaluate"}"#, r#"{"command":"next","cuont":1}"#] {
        repl.send(wrong);
        assert!(repl.reply()["error"].as_str().unwrap().starts_with("this is no request: "));
    }
    let refused = repl.ask(json!({ "command": "evaluate", "term": "p(a, q)" }));
    assert!(refused["ok"] == false && refused["error"].as_str().unwrap().starts_with("input:1:6: "), "{refused}");
    let chosen = repl.ask(json!({ "command": "engine", "engine": "tree" }));
    assert_eq!(chosen, json!({ "ok": true, "engine": "tree", "strategy": "outermost" }));

    let mut terms = |request| {
        let reply = repl.ask(request);
        let terms: Value = reply["trace"].as_array().unwrap().iter().map(|step| step["term"].clone()).collect();
        json!([terms, reply["done"], reply["result"]])
    };
    assert_eq!(
        terms(json!({ "command": "step", "term": "dup(a)", "count": 2 })),
        json!([["p(a,a)", "p(b,a)"], false, null])
    );
    assert_eq!(terms(json!({ "command": "next" })), json!([["p(b,b)"], true, "p(b,b)"]));
    assert_eq!(repl.ask(json!({ "command": "stats" }))["statistics"]["rules"][0]["steps"], 2);
    assert_eq!(repl.ask(json!({ "command": "quit" })), json!({ "ok": true }));
    assert!(repl.child.wait().unwrap().success());
}

#[test]
fn the_history_outlasts_terms_steps_other_engines_and_new_rules() {
    let mut repl = Driven::start(&[&repository("examples/paper/fib.m"), "--engine", "smaran"]);
    assert_eq!(repl.ask(json!({ "command": "step", "term": "fib(20)", "count": 5 }))["done"], false);
    assert_eq!(repl.evaluate("fib(20)")[0], "10946");
    assert_eq!(repl.evaluate("fib(19)"), json!(["6765", 0]));
    repl.ask(json!({ "command": "engine", "engine": "tgr" }));
    assert_eq!(repl.evaluate("fib(2)"), json!(["2", 6]));
    assert_eq!(repl.add("var", "y")["historyKept"], true);
    assert_eq!(repl.add("func", "g(1)")["historyKept"], true);
    assert_eq!(repl.add("rule", "g(y) => fib(y)"), json!({ "ok": true, "rules": 4, "historyKept": true }));
    repl.ask(json!({ "command": "engine", "engine": "smaran" }));
    assert_eq!(repl.evaluate("g(fib(3))"), json!(["3", 1]));
    repl.ask(json!({ "command": "forget" }));
    assert_eq!(repl.evaluate("fib(2)"), json!(["2", 6]));
}

#[test]
fn a_remembered_step_that_a_new_rule_makes_wrong_is_forgotten() {
    for (rule, term) in [("g(x) => a", "=(a, b)"), ("g(x) => false otherwise", "g(a)")] {
        let mut repl = Driven::start(&["--engine", "smaran"]);
        for (kind, text) in [("var", "x"), ("func", "a, b, g(1)"), ("rule", "g(b) => true"), ("rule", rule)] {
            assert_eq!(repl.add(kind, text)["ok"], true);
        }
        assert_eq!(repl.evaluate(term)[0], "false");
        repl.add("rule", "a => b");
        assert_eq!(repl.evaluate(term)[0], "true");
    }
}

#[cfg(unix)]
#[test]
fn an_interrupt_ends_only_the_evaluation() {
    let mut repl = Driven::start(&["m.m"]);
    assert_eq!(repl.evaluate("a"), json!(["b", 1]));
    repl.send(json!({ "command": "evaluate", "term": "fib(90)" }));
    let (id, (done, waiting)) = (repl.child.id().to_string(), std::sync::mpsc::channel::<()>());
    // One that comes before the evaluation has begun is lost.
    let interrupting = std::thread::spawn(move || {
        while waiting.recv_timeout(std::time::Duration::from_millis(50)).is_err() {
            std::process::Command::new("sh").args(["-c", "kill -INT $0", &id]).status().unwrap();
        }
    });
    assert_eq!(repl.reply()["message"], "it was cancelled");
    done.send(()).unwrap();
    interrupting.join().unwrap();
    assert_eq!(repl.ask(json!({ "command": "rules" }))["ok"], true);
}
