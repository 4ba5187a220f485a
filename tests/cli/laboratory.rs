//! Engines, `--stats` and `--trace`.

use serde_json::{Value, json};

use crate::Folder;

pub const MODULE: &str = "module m
var x, n, l ;
func fib(1), f(2), dup(1), p(2), a, b, ping, pong, from(1), head(1), spin(1), pos(1) ;
rule fib(x) => f(>(x, 1), x) ;
     f(true, x) => +(fib(-(x, 1)), fib(-(x, 2))) ;
     f(false, x) => 1 ;
     dup(x) => p(x, x) ;
     a => b ;
     ping => pong ;
     pong => ping ;
     from(n) => :(n, from(inc(n))) ;
     head(:(x, l)) => x ;
     spin(n) => spin(p(n, n)) ;
     pos(x) => true if =(x, b) ;
end module m";

pub const CONTEXT: &str = "module c func &(2), a, b, c ; conj & ; rule a \\ b => c ; end module c";

pub fn folder() -> Folder {
    Folder::with(&[("m.m", MODULE), ("c.m", CONTEXT)])
}

#[test]
fn what_an_engine_lacks_is_refused_by_name() {
    let folder = folder();
    folder
        .lrr("run m.m -e a --engine tgr --strategy hybrid")
        .fails(2, "`tgr` has no strategy `hybrid`; it has original,");
    folder.lrr("run m.m -e a --strategy ds").fails(2, "`auto` has no strategy `ds`");
    folder.lrr("run m.m -e a --engine fast").fails(2, "smaran");
    for engine in ["tree", "tgr", "smaran", "sabre", "sire"] {
        let message = format!("the engine `{engine}` cannot apply context rules");
        folder.lrr(&format!("run c.m -e &(a,b) --engine {engine}")).fails(2, &message);
    }
}

#[test]
fn statistics_count_the_steps_of_each_rule_on_the_left_of_an_expectation() {
    for engine in ["tree", "tgr", "smaran", "sabre", "sire", "acd"] {
        let done = folder().lrr(&format!("run m.m -e fib(2)==head(:(2,a)) --engine {engine} --stats --json"));
        let statistics = &done.rows()[0]["statistics"];
        let rules = statistics["rules"].as_array().unwrap().iter().map(|rule| json!([rule["rule"], rule["steps"]]));
        assert_eq!(rules.collect::<Value>(), json!([[1, 3], [3, 2], [2, 1]]), "{engine}");
        let count = |name: &str| statistics[name].as_u64().unwrap();
        assert!(count("matchAttempts") >= count("matches") && count("matches") >= 6, "{statistics}");
        assert!(count("symbolsInspected") > 0 && count("memory") > 0, "{statistics}");
        assert_eq!(statistics["classes"].is_u64(), engine == "smaran");
        done.fails(0, "\n  steps by rule      3  fib(x) => f(>(x, 1), x)\n");
    }
    folder().lrr("run m.m -e a --stats").fails(0, "note: the default engine counts only steps");
}

#[test]
fn a_trace_gives_rule_position_and_substitution_and_leaves_the_results_alone() {
    let done = folder().lrr("run m.m -e p(b,pos(a)) --engine acd --trace");
    let expected = "\
p(b,pos(a))
   1. | a => b  at 1
      | → =(b,b)
   2. | built-in =  at the root  on =(b,b)
      | → true
   3. pos(x) => true if =(x, b)  at 2  with x = b
      → p(b,true)
";
    assert_eq!(done.err, expected);
    assert_eq!(done.ok(), "p(b,true)\n");
}

#[test]
fn a_trace_in_json_is_a_field_of_the_terms_line() {
    let rows = folder().lrr("run m.m -e dup(a) -e b --engine tgr --strategy outermost --trace --json").rows();
    let first = json!({
        "step": 1, "cause": "rule", "rule": 4, "by": "dup(x) => p(x, x)", "depth": 0, "position": [],
        "substitution": [{ "variable": "x", "value": "a" }], "redex": "dup(a)", "replacement": "p(a,a)", "term": "p(a,a)",
    });
    let second = &rows[0]["trace"][1];
    assert_eq!((&rows[0]["trace"][0], &second["position"], &second["term"]), (&first, &json!([1]), &json!("p(b,b)")));
    assert_eq!((&rows[0]["result"], &rows[1]["trace"]), (&json!("p(b,b)"), &json!([])));
}

#[test]
fn the_default_engine_is_traced_by_a_lazy_one_that_is_named() {
    let folder = folder();
    folder.write("memo.m", MODULE.replace("rule fib", "memo fib ; rule fib").as_bytes());
    let first = "module m var x ; func is_b(1), a, b ; rule a => b ; is_b(b) => true ; is_b(x) => false ; end module m";
    folder.write("first.m", first.as_bytes());
    folder.write("otherwise.m", first.replace("false", "false otherwise").as_bytes());
    for (line, engine, result) in [
        ("m.m -e head(from(7))", "tgr (outermost)", "7\n"),
        ("c.m -e &(a,b)", "acd", "&(a,c)\n"),
        ("memo.m -e fib(40)", "acd", "165580141\n"),
        ("first.m -e is_b(a)", "acd", "true\n"),
        ("otherwise.m -e is_b(a)", "tgr (outermost)", "true\n"),
    ] {
        let done = folder.lrr(&format!("run {line} --trace"));
        done.fails(0, &format!("so these are the steps of {engine}\n"));
        assert_eq!(done.ok(), result);
    }
}

#[test]
fn an_endless_trace_ends_at_a_limit_with_a_whole_line() {
    let done = folder().lrr("run m.m -e spin(a) --trace --json --max-steps 100");
    assert_eq!((done.status, done.rows()[0]["trace"].as_array().unwrap().len()), (3, 100));
    let done = folder().lrr("run m.m -e spin(a) --trace --json --timeout 0.05");
    done.fails(3, "the time limit was reached");
    assert_eq!(done.rows()[0]["outcome"], "limit");
}

#[test]
fn a_loop_is_shown_with_its_cycle() {
    let done = folder().lrr("run m.m -e ping --engine smaran --json");
    done.fails(3, "its value depends on itself: ping → pong → ping");
    assert_eq!(done.rows()[0]["cycle"], json!({ "terms": ["ping", "pong"], "length": 2 }));

    let folder = Folder::with(&[("m.m", "module m func ones ; rule ones => :(1, ones) ; end module m")]);
    let done = folder.lrr("run m.m -e ones --engine smaran --json");
    done.fails(3, "its value depends on itself: ones → :(1,ones)");
    assert_eq!(done.rows()[0]["cycle"], json!({ "terms": ["ones"], "length": 1, "around": ":(1,ones)" }));
}
