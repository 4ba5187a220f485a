use super::*;
use crate::testing::Fixture;

fn loops(rules: &str) -> Vec<EngineLoop> {
    engine_loops(&Fixture::default().program(rules), &|_| true, &Limits::default()).loops
}

#[test]
fn a_loop_is_told_once_on_its_first_rule() {
    let message = "evaluation never ends: `f(x)` needs `g(x)`, which needs `f(s(x))`, and so on".to_owned();
    let expected = EngineLoop { rule: RuleId(1), others: vec![RuleId(2)], message };
    assert_eq!(loops("main => f(a); f(x) => g(x); g(x) => f(s(x))"), [expected]);
}

#[test]
fn a_loop_that_only_an_instance_has_is_shown_on_that_instance() {
    let message = "evaluation never ends: `f(s(x),s(x'))` needs `f(s(x'),s(x'))`, and so on";
    assert_eq!(loops("f(s(x),y) => f(y,y)")[0].message, message);
}

#[test]
fn finds_the_calls_that_need_themselves() {
    for (rules, rule) in [
        ("swap(x,y) => swap(y,x)", 0),
        ("f(0) => 1; f(x) => *(x,f(x))", 1),
        ("f(x) => +(1,f(dec(x)))", 0),
        ("len(nil) => 0; len(:(x,y)) => inc(len(:(x,y)))", 1),
        ("f(x) => a if f(x)", 0),
        ("f(x) => 0 if <=(x,0); f(x) => f(+(x,0)) if >(x,0)", 1),
        ("fib(x) => f(>(x,1),x); f(true,x) => +(fib(x),fib(-(x,2))); f(false,x) => 1", 0),
        ("f(x) => g(f(x)); g(a) => a; g(s(x)) => a", 0),
        ("f(x) => cond(true,f(x),a); cond(true,x,y) => x; cond(false,x,y) => y", 0),
        ("f(x) => and(true,f(x))", 0),
        ("f(x) => f(x) otherwise; f(a) => a", 0),
        ("f(s(x),y,z) => f(y,z,z)", 0),
        ("div(o,y,z,w) => z; div(s(x),o,z,w) => div(s(x),w,s(z),w); div(s(x),s(y),z,w) => div(x,y,z,w)", 1),
    ] {
        assert_eq!(loops(rules).iter().map(|found| found.rule.0).collect::<Vec<_>>(), [rule], "{rules}");
    }
}

#[test]
fn leaves_alone_what_a_lazy_engine_survives() {
    for rules in [
        "from(x) => :(x,from(s(x)))",
        "sum(x) => cond(>(x,0),+(x,sum(dec(x))),0); cond(true,x,y) => x; cond(false,x,y) => y",
        "f(0) => 1; f(x) => *(x,f(dec(x)))",
        "f(x) => 1 if <=(x,0); f(x) => f(dec(x)) otherwise",
        "f(x) => a; f(x) => f(x)",
        "f(s(x)) => a; f(x) => f(s(x))",
        "f(x,x) => a; f(x,y) => f(y,y)",
        "f(x) => first(a,f(x)); first(x,y) => x",
        "f(x) => or(true,f(x))",
        "f(x) => and(x,f(false))",
        "f(x) => por(f(x),true); por(true,x) => true; por(x,true) => true",
        "f(x) => f(x) if false",
        "f(o,o) => a; f(o,y) => f(y,y)",
        "f(s(x),y) => f(y,x)",
        "ones => :(1,tail(:(1,ones))); tail(:(x,y)) => y",
        "f(x) => f(*(x,x)) if <(1,x) <(x,100)",
    ] {
        assert_eq!(loops(rules), [], "{rules}");
    }
}
