use std::io::Read;
use std::process::Stdio;

use serde_json::json;

use crate::{Folder, repository};

const MODULE: &str = r#"module m
var x ;
func double(1), down(1), grow(1), wide(1), p(2), ping ;
memo ping ;
rule double(x) => +(x, x) ;
     down(x) => down(dec(x)) ;
     grow(x) => :(x, grow(inc(x))) ;
     wide(0) => nil ;
     wide(x) => p(wide(dec(x)), wide(dec(x))) if >(x, 0) ;
     ping => :(1, ping) ;
eval double(2) == 4 ; concat("\"", "é") ;
end module m"#;

fn folder() -> Folder {
    Folder::with(&[("m.m", MODULE), ("terms.t", "double(1)\ndouble(x) ;")])
}

#[test]
fn terms_come_from_the_file_a_term_file_or_the_command_line() {
    let folder = folder();
    assert_eq!(folder.lrr("run m.m").ok(), "4\n\"\\\"é\"\n");
    assert_eq!(folder.lrr("run m.m -e -(1,3) -e -5").ok(), "-2\n-5\n");
    assert_eq!(folder.lrr("run m.m terms.t -e 7").ok(), "2\n+(x,x)\n7\n");
    for line in ["m.m terms.t", "--max-steps 9 m.m terms.t", "run terms.t --engine auto"] {
        assert_eq!(folder.lrr(line).ok(), "2\n+(x,x)\n");
    }
}

#[test]
fn other_formats_run_too() {
    let folder = Folder::with(&[
        ("a.ari", "(format TRS) (fun f 1) (fun |0| 0) (fun |a b| 0) (rule (f |0|) |a b|)"),
        ("a.rec", "REC-SPEC A SORTS S CONS z : -> S EVAL\n z\nMETA\n print 1\nEND-META\nEND-SPEC"),
    ]);
    assert_eq!(folder.lrr_with(&["run", "a.ari", "-e", "(f |0|)", "-e", "f(|a b|)"]).ok(), "|a b|\nf(|a b|)\n");
    let done = folder.lrr("run a.rec");
    done.fails(0, "`META` block is skipped");
    assert_eq!(done.out, "z\n");
}

#[test]
fn a_rec_fragment_gets_one_notice() {
    let done = Folder::with(&[("a.rec", "REC-SPEC A OPNS f : -> Bool RULES f -> true END-SPEC")]).lrr("run a.rec");
    done.fails(1, "this file is a fragment");
    assert!(!done.err.contains("unknown"), "{}", done.err);
}

#[test]
fn json_and_stats_tell_the_steps() {
    let done = folder().lrr("run m.m --json --stats");
    let mut rows = done.rows();
    assert!(rows.iter_mut().all(|row| row.as_object_mut().unwrap().remove("milliseconds").is_some()));
    let first = json!({"outcome": "normal", "result": "4", "steps": 1, "expected": "4", "passed": true});
    assert_eq!(rows, [first, json!({"outcome": "normal", "result": "\"\\\"é\"", "steps": 0})]);
    done.fails(0, "double(2): 1 step in ");
}

#[test]
fn errors_in_the_input_have_status_1_and_no_result() {
    let folder = folder();
    folder.write("bad.m", b"module bad func f(1) ; rule f(1) => typo ; eval 1 ; end module bad");
    for (line, message) in
        [("run bad.m", "unknown name `typo`"), ("run m.m -e 1 -e doubel(1)", "did you mean `double`")]
    {
        let done = folder.lrr(line);
        done.fails(1, message);
        assert_eq!(done.out, "");
    }
    folder.lrr("run m.m -e double(2)==5").fails(1, "`double(2)` gives `4`, but `5` was expected");
    folder.lrr("run terms.t m.m").fails(2, "the module file comes first");
    folder.lrr("run m.m --timeout -1").fails(2, "");
}

#[test]
fn a_failed_test_names_the_call_that_is_stuck() {
    let folder = folder();
    folder.write("terms.t", b"inc(wide(-1)) == 1");
    for line in ["run m.m terms.t", "run m.m -e inc(wide(-1))==1"] {
        folder.lrr(line).fails(1, "`wide(-1)` is stuck. The nearest rule is `wide(x) => ");
    }
}

#[test]
fn among_many_modules_each_term_gets_the_rules_of_its_own() {
    let module = |n| match n % 3 {
        0 => format!("module m{n} import base ; rule c => {n} ; eval c ; end module m{n}\n"),
        _ => format!("module m{n} import base ; func d ; rule d => :({n}, c) ; eval d ; end module m{n}\n"),
    };
    let text = format!("module base export c ; func c ; end module base\n{}", (0..60).map(module).collect::<String>());
    let results = (0..60).map(|n| if n % 3 == 0 { format!("{n}\n") } else { format!(":({n},c)\n") });
    assert_eq!(Folder::with(&[("a.m", &text)]).lrr("run a.m").ok(), results.collect::<String>());
}

#[test]
fn a_limit_has_status_3_and_spares_the_other_terms() {
    let folder = folder();
    let done = folder.lrr("run m.m -e down(0) -e 1 --max-steps 1000");
    done.fails(3, "--max-steps 1000");
    assert_eq!(done.out, "1\n");
    folder.lrr("run m.m -e down(0) --timeout 0.1").fails(3, "--timeout 0.1");
    folder.lrr("run m.m -e grow(0) --max-memory 16").fails(3, "--max-memory 16");
    folder.lrr("run m.m -e wide(60)").fails(3, "too many to print");
    folder.lrr("run m.m -e wide(30) --timeout 0.3 --json").fails(3, "while a result was being printed");
    let rows = folder.lrr("run m.m -e down(0) -e ping --max-steps 10 --json").rows();
    assert_eq!(
        [&rows[0]["outcome"], &rows[0]["result"], &rows[1]["outcome"]],
        [&json!("limit"), &json!(null), &json!("loop")]
    );
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let folder = folder();
    let mut command = folder.command(&["run", "m.m", "-e", "wide(30)"]);
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 100]).unwrap();
    let done = child.wait_with_output().unwrap();
    assert_eq!((done.status.code(), done.stderr), (Some(0), Vec::new()));
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    let full = std::fs::File::create("/dev/full").unwrap();
    let folder = folder();
    let done = folder.command(&["run", "m.m"]).stdout(full).output().unwrap();
    assert_eq!(done.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&done.stderr).contains("cannot write the output"));
}

#[test]
fn the_examples_meet_their_expectations() {
    for entry in std::fs::read_dir(repository("examples/paper")).unwrap() {
        assert_ne!(Folder::with(&[]).lrr_with(&["run", &entry.unwrap().path().to_string_lossy()]).ok(), "");
    }
}

#[test]
fn context_rules_choose_their_engine_which_runs_other_programs_too() {
    let (folder, constraints) = (Folder::with(&[]), repository("examples/axioms/constraints.m"));
    assert!(folder.lrr_with(&["run", &constraints]).ok().starts_with("&(p,q)\n"));
    assert!(!folder.lrr_with(&["check", "--json", &constraints]).ok().contains("failed-expectation"));
    let streams = repository("examples/streams.m");
    assert_eq!(folder.lrr_with(&["run", &streams, "--engine", "acd"]).ok(), folder.lrr_with(&["run", &streams]).ok());
}

#[test]
fn among_many_modules_one_that_cannot_be_compiled_leaves_memo_to_the_others() {
    let (empty, zeros): (String, _) =
        ((0..40).map(|n| format!("module e{n} end module e{n}\n")).collect(), "0,".repeat(299));
    let text = format!(
        "{empty}module wide func w(300) ; rule w({zeros}0) => 1 ; eval w({zeros}0) == 1 ; end module wide
        module fib var n ; func fib(1) ; memo fib ;
        rule fib(n) => +(fib(-(n, 1)), fib(-(n, 2))) if >(n, 1) ; fib(n) => 1 otherwise ;
        eval fib(80) == 37889062373143906 ; end module fib"
    );
    let folder = Folder::with(&[("a.m", &text)]);
    assert_eq!(folder.lrr("run a.m --max-steps 1000").ok(), "1\n37889062373143906\n");
    assert!(!folder.lrr("check a.m").ok().contains("over the automatic budget"));
}

#[test]
fn what_may_surprise_is_said_and_stops_nothing() {
    let folder = Folder::with(&[
        ("main.m", "module main import lib ; eval 1 ; end module main"),
        ("lib.m", "module lib func f(1) ; eval f(0) ; f(1) => 2 ; end module lib"),
        ("quiet.m", "# lrr: allow(notice)\nmodule quiet import lib ; eval 1 ; end module quiet"),
        ("pdf.t", "-(s(0), s(0))"),
        ("pdf.trs", "(VAR x y) (RULES -(x,0) -> x -(s(x),s(y)) -> −(x,y))"),
    ]);
    for (command, out, notice) in [
        ("run main.m", "1\n", "a rule stands among the terms of module `lib`, and is not in force"),
        ("run pdf.trs pdf.t", "−(0,0)\n", "`−` is the typographic form of `-`"),
        ("repl pdf.trs", "", "`−` is the typographic form of `-`"),
    ] {
        let done = folder.lrr(command);
        assert!(done.status == 0 && done.out == out && done.err.contains(notice), "{done:?}");
    }
    assert_eq!(folder.lrr("run quiet.m").err, "");
}

#[test]
fn a_sign_from_a_pdf_is_named_wherever_it_stands() {
    let folder =
        Folder::with(&[("a.m", "module a func fib(1) ; end module a"), ("a.ari", "(format TRS) (fun - 1) (fun a 0)")]);
    for (file, term, message) in [
        ("a.m", "1.0e−3", "`−` is a typographic sign, where `-` is needed"),
        ("a.m", "\"hi”", "`”` is a typographic sign, where `\"` is needed"),
        ("a.m", "\"say “hi” to me", "this string is not closed"),
        ("a.m", "'a’", "`’` is a typographic sign, where `'` is needed"),
        ("a.m", "ﬁb(1)", "unknown name `ﬁb`, which is typographic; did you mean `fib`?"),
        ("a.ari", "(− a)", "unknown name `−`, which is typographic; did you mean `-`?"),
    ] {
        folder.lrr_with(&["run", file, "-e", term]).fails(1, message);
    }
}
