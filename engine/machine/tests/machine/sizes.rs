//! Terms and rules too large for the native stack, or for the compiler's usual ways.

use lrr_core::{Limits, Normalizer, Outcome};

use crate::{Module, compiled};

fn tower(height: usize, bottom: &str) -> String {
    format!("{}{bottom}{}", "s(".repeat(height), ")".repeat(height))
}

const UNARY: &str = "var x, y ; func z, s(1), unary(1), count(1), left(1), p(2), f(1), wide(1) ;
    rule unary(0) => z ; unary(x) => s(unary(dec(x))) if >(x, 0) ;
         count(z) => 0 ; count(s(x)) => +(1, count(x)) ; count(p(x, y)) => inc(count(x)) ;
         left(z) => z ; left(s(x)) => p(left(x), x) ;
         wide(0) => z ; wide(x) => p(wide(dec(x)), wide(dec(x))) if >(x, 0) ;";

#[test]
fn deep_recursion_and_deep_terms() {
    let cases = [
        ("count(left(unary(200000)))", "200000"),
        ("=(unary(100000), s(unary(99999)))", "true"),
        ("unary(100000)", &*tower(100_000, "z")),
    ];
    Module::new(UNARY).check_with(&compiled(), &cases);
}

#[test]
fn a_result_keeps_its_sharing() {
    let module = Module::new(UNARY);
    module.check(&[("=(wide(60), p(wide(59), wide(+(58, 1))))", "true")]);
    for options in compiled() {
        let evaluation = module.machine(options).normalize(module.query("wide(60)").term.root(), &Limits::default());
        assert!(matches!(evaluation.outcome, Outcome::Normal(graph) if graph.tree_size() == (1 << 61) - 1));
    }
}

#[test]
fn deep_sides_of_rules() {
    let right = Module::new(&format!("{UNARY} f(x) => count({}) ;", tower(20_000, "unary(x)")));
    right.check_with(&compiled(), &[("f(3)", "20003")]);
    for height in [500, 20_000] {
        let left = Module::new(&format!("{UNARY} f({}) => count(x) ; f(x) => -1 otherwise ;", tower(height, "x")));
        left.check_with(&compiled(), &[(&format!("f({})", tower(height + 2, "z")), "2"), ("f(unary(9))", "-1")]);
    }
}

#[test]
fn many_cases_and_many_arguments() {
    let cases: String = (-20..20).map(|n| format!("f({n}) => c{} ; g(c{}) => {n} ;", n + 20, n + 20)).collect();
    let constants: String = (0..40).map(|n| format!("c{n}, ")).collect();
    let module = Module::new(&format!("func {constants} f(1), g(1) ; rule {cases}"));
    module.check(&[("g(f(-20))", "-20"), ("g(f(19))", "19"), ("g(f(20))", "g(f(20))"), ("f(c3)", "f(c3)")]);

    let list = |item: &dyn Fn(usize) -> String| (0..300).map(item).collect::<Vec<_>>().join(",");
    let variables = list(&|n| format!("x{n}"));
    let module = Module::new(&format!("var {variables} ; func f(300) ; rule f({variables}) => -(x299, x1) ;"));
    module.check(&[(&format!("f({})", list(&|n| n.to_string())), "298")]);
}

#[test]
fn a_function_too_large_for_native_code_is_interpreted() {
    let cases: String = (0..11_000).map(|n| format!("f({n}) => {} ;", n + 1)).collect();
    Module::new(&format!("func f(1) ; rule {cases}"))
        .check_with(&compiled(), &[("f(f(10998))", "11000"), ("f(0)", "1")]);
}

#[test]
fn rules_whose_decision_tree_would_be_exponential() {
    let (pairs, arity) = (20, 40);
    let arguments = |item: &dyn Fn(usize) -> String| (0..arity).map(item).collect::<Vec<_>>().join(",");
    let rule = |pair| arguments(&|n| if n / 2 == pair { "true".into() } else { format!("x{n}") });
    let rules: String = (0..pairs).map(|pair| format!("f({}) => {pair} ;", rule(pair))).collect();
    let module = Module::new(&format!("var {} ; func f({arity}) ; rule {rules}", arguments(&|n| format!("x{n}"))));
    module.check(&[(&format!("f({})", arguments(&|n| (n % 2 == 0 || n > 34).to_string())), "17")]);
}

#[test]
fn the_next_rule_shares_the_call_of_a_late_condition() {
    let early: String = (1..100).map(|n| format!("!=(n, -{n}), ")).collect();
    let module = Module::new(&format!(
        "var n ; func f(1) ;
        rule f(0) => 0 ; f(n) => 1 if {early} >(f(dec(n)), 5), {early} true ; f(n) => f(dec(n)) otherwise ;"
    ));
    for options in crate::STRESSED {
        let (mut machine, limits) = (module.machine(options), lrr_core::Limits::default());
        assert_eq!(module.run(&mut machine, "f(16)", &limits), ("0".to_owned(), 17));
    }
}
