use std::ops::ControlFlow;
use std::time::Duration;

use lrr_core::Cancel;
use lrr_engine::internal::{Choice, Engine, Strategy};
use serde_json::{Value, json};

use super::Fixture;
use crate::features::compare::compare;
use crate::features::evaluate::Request;
use crate::features::steps::Trace;
use crate::features::{hover, lens};
use crate::workspace::Settings;

const RULES: &str = "module main
var x, n, l ;
func fib(1), f(2), dup(1), p(2), s(1), a, b, ping, pong, up(1), sum(2), none ;
ac sum ;
rule fib(x) => f(>(x, 1), x) ;
     f(true, x) => +(fib(-(x, 1)), fib(-(x, 2))) ;
     f(false, x) => 1 ;
     dup(x) => p(x, x) ;
     a => b ;
     ping => pong ;
     pong => ping ;
     up(0) => a ;
     up(n) => s(up(dec(n))) if >(n, 0) ;
     sum(b, none) => 0 ;
";

fn with(engine: Engine, strategy: Option<Strategy>, term: &str) -> Fixture {
    in_module(engine, strategy, &format!("{RULES}eval $0{term} ;\nend module main"))
}

fn in_module(engine: Engine, strategy: Option<Strategy>, drawing: &str) -> Fixture {
    let mut settings = Settings { choice: Choice::new(engine, strategy).unwrap(), ..Settings::default() };
    settings.automatic.time = Duration::from_secs(60);
    let mut fixture = Fixture::new(drawing);
    fixture.workspace.set_settings(settings);
    fixture
}

fn request(fixture: &Fixture) -> Request {
    Request::at(&fixture.view(), fixture.selection).unwrap()
}

fn trace(fixture: &Fixture) -> Trace {
    Trace::new(&fixture.view(), request(fixture)).unwrap()
}

fn frames(trace: &Trace, first: u64, nodes: usize) -> Vec<Value> {
    let mut frames = Vec::new();
    trace.replay(first, nodes, &Cancel::default(), |frame| {
        frames.push(json!(frame));
        ControlFlow::Continue(())
    });
    frames
}

/// Each node as its label, `!` if it is marked, `=` and its variables, and the indices of its arguments.
fn drawn(picture: &Value) -> String {
    let nodes = picture["nodes"].as_array().unwrap().iter().map(|node| {
        let list = |name: &str| node[name].as_array().unwrap().iter();
        let mut text = node["label"].as_str().unwrap().to_owned() + if node["marked"] == true { "!" } else { "" };
        text.extend(list("variables").map(|name| format!("={}", name.as_str().unwrap())));
        text.extend(list("arguments").map(|edge| format!(" {}", edge["node"])));
        text
    });
    nodes.collect::<Vec<_>>().join(" | ")
}

fn title(fixture: &Fixture) -> String {
    let view = fixture.view();
    lens::resolve(&view, lens::lenses(&view, view.document.text.whole())[0].span).unwrap().title.unwrap()
}

#[test]
fn lenses_and_hovers_obey_the_engine_and_name_it() {
    let mut fixture = with(Engine::Smaran, Some(Strategy::Ds), "fib(10)");
    assert!(title(&fixture).starts_with("⇒ 89 in 22 steps") && title(&fixture).ends_with(" · smaran (ds)"));
    let hover = format!("{:?}", hover::hover(&fixture.view(), fixture.offset()));
    assert!(hover.contains("after 22 steps") && hover.contains("Engine: smaran (ds)"), "{hover}");

    let mut settings = Settings::clone(&fixture.workspace.snapshot().settings);
    settings.choice = Choice::default();
    fixture.workspace.set_settings(settings);
    assert!(title(&fixture).starts_with("⇒ 89 in 354 steps") && !title(&fixture).contains('·'));
    assert!(title(&with(Engine::Smaran, None, "ping")).starts_with("no normal form: ping → pong → ping"));
}

#[test]
fn context_rules_go_to_acd_which_is_said() {
    let module = "module main func &(2), a, b, c ; conj & ; rule a \\ b => c ; eval $0&(a, b) ; end module main";
    let fixture = in_module(Engine::Tgr, None, module);
    assert!(title(&fixture).ends_with(" · acd, as tgr cannot apply context rules"));
    assert!(trace(&fixture).text(&Cancel::default()).contains("by acd\nThe engine `tgr` cannot apply context rules"));
    assert_eq!(json!(compare(&fixture.view(), request(&fixture)))["rows"].as_array().unwrap().len(), 1);
}

#[test]
fn a_picture_shows_sharing_the_redex_and_its_replacement() {
    let shared = frames(&trace(&with(Engine::Auto, None, "dup(s(a))")), 1, 32);
    assert_eq!(drawn(&shared[0]["before"]), "dup! 1 | s=x 2 | a");
    assert_eq!(drawn(&shared[0]["after"]), "p! 1 1 | s=x 2 | a");
    assert_eq!(drawn(&shared[1]["after"]), "p 1 1 | s 2 | b!");
    let copied = frames(&trace(&with(Engine::Tree, None, "dup(s(a))")), 2, 32);
    assert_eq!(drawn(&copied[0]["after"]), "p 1 2 | s 3 | s 4 | b! | a");
}

#[test]
fn a_constant_or_a_copy_is_a_variables_value_in_every_engine() {
    let rules = "module main var x, y ; func f(2), g(1), p(2), sum(2), a, b ; ac sum ;
        rule f(g(x), y) => p(y, g(x)) ; sum(g(x), 0) => p(x, 0) ;";
    for choice in Choice::all() {
        let labels = |term: &str| {
            let fixture =
                in_module(choice.engine(), choice.strategy(), &format!("{rules} eval $0{term} ; end module main"));
            let frame = frames(&trace(&fixture), 1, 32).into_iter().find(|frame| frame["cause"] == "rule").unwrap();
            ["before", "after"].map(|side| {
                let nodes = drawn(&frame[side]);
                let mut labels: Vec<_> = nodes.split(" | ").filter_map(|node| node.split(' ').next()).collect();
                labels.sort();
                labels.join(" ")
            })
        };
        assert_eq!(labels("f(g(a), b)"), ["a=x b=y f! g!", "a=x b=y g! p!"], "{choice}");
        assert_eq!(labels("sum(g(a), 0)"), ["0! a=x g! sum!", "0! a=x p!"], "{choice}");
    }
}

#[test]
fn what_is_far_from_the_redex_is_folded() {
    let deep = frames(&trace(&with(Engine::Acd, None, "p(up(30), dup(up(1)))")), 1, 8);
    let last_of_first = deep.iter().find(|frame| frame["by"] == "a => b").unwrap();
    assert_eq!(drawn(&last_of_first["before"]), "29 levels above 1 | s 2 | s 3 | a!");
    let long = format!("p(a, {}b{})", "s(".repeat(50), ")".repeat(50));
    let folded = frames(&trace(&with(Engine::Acd, None, &long)), 1, 8);
    assert_eq!(drawn(&folded[0]["before"]), "p 1 2 | a! | s 3 | s 4 | s 5 | s 6 | s 7 | s(s(s(s(s(s(…");
    let wide = frames(&trace(&with(Engine::Acd, None, "sum(1, 2, 3, 4, 5, b, none)")), 1, 8);
    assert_eq!(drawn(&wide[0]["before"]), "sum! 1 2 3 | b! | none! | 5 more");
}

#[test]
fn every_engine_gives_the_same_step_from_any_page() {
    for choice in Choice::all() {
        let trace = trace(&with(choice.engine(), choice.strategy(), "p(fib(3), sum(up(1), none, a))"));
        let (all, summary) = (frames(&trace, 1, 32), json!(trace.summary));
        let applied = all.iter().filter(|frame| frame["cause"] == "rule").count();
        assert_eq!((&summary["length"], &summary["steps"]), (&json!(all.len()), &json!(applied)), "{choice}");
        assert_eq!(frames(&trace, 5, 32), all[4..], "{choice}");
        assert!(frames(&trace, all.len() as u64 + 1, 32).is_empty());
    }
}

#[test]
fn the_text_of_smarans_steps_has_its_classes() {
    let text = trace(&with(Engine::Smaran, Some(Strategy::Original), "fib(2)")).text(&Cancel::default());
    let first = "   1. fib(x) => f(>(x, 1), x)  at the root  with x = 2
      → f(true,2)
      0: {2*}  1: {⟨fib 0⟩, ⟨f 3 0⟩*}  2: {1*}  3: {true*}\n";
    assert!(text.contains(first) && text.ends_with("Normal form, after 6 rule applications: 2\n"), "{text}");
}

#[test]
fn a_comparison_has_every_pair_and_names_a_different_result() {
    let module = "module main var x ; func f(1), a, b, c ; rule f(a) => c ; a => b ; eval $0f(a) ; end module main";
    let fixture = in_module(Engine::Auto, None, module);
    let comparison = compare(&fixture.view(), request(&fixture)).unwrap();
    let (rows, text) = (json!(comparison)["rows"].take(), comparison.to_string());
    assert_eq!(rows.as_array().unwrap().len(), Choice::all().count());
    let line = |start: &str| text.lines().find(|line| line.starts_with(start)).unwrap();
    assert!(line("sire").contains("another normal form") != line("tree").contains("another normal form"), "{text}");
}
