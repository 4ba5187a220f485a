//! What Tree, TGR and Smaran must not spend.

use lrr_lab::Strategy;

use crate::System;

#[test]
fn erased_nodes_are_recycled() {
    let system = System::new(
        "var x, y ; func p(2), churn(2), id(1) ;
         rule id(x) => x ; churn(0, y) => 0 ; churn(x, y) => churn(dec(x), p(*(x, 0.5), {x, 1})) if >(id(x), 0) ;",
    );
    for (name, mut engine) in system.classic().into_iter().filter(|(name, _)| !name.starts_with("smaran")) {
        assert_eq!(system.run(&mut *engine, "churn(3000, 0)").0, "0", "{name}");
        assert!(engine.statistics().memory < 1 << 14, "{name}: {:?}", engine.statistics());
    }
}

/// The ALU-list builds the whole tower first, and leaves it unmarked.
#[test]
fn nested_conditions_do_not_each_traverse_their_term() {
    let system = System::new(
        "var x ; func z, s(1), unary(1), is_number(1) ;
         rule unary(0) => z ; unary(x) => s(unary(dec(x))) if >(x, 0) ;
              is_number(z) => true ; is_number(s(x)) => true if is_number(x) ;",
    );
    let expected = ("true".to_owned(), 60_002);
    assert_eq!(system.run(&mut system.tgr(Strategy::DsAlu), "is_number(unary(30000))"), expected);
    assert_eq!(system.run(&mut system.smaran(Strategy::DsAlu), "is_number(unary(30000))"), expected);
}

/// Each `g(n)` of a left side must not be unified with every rule for `g`.
#[test]
fn a_large_table_of_rules_is_prepared_in_linear_time() {
    let rules: String = (1..=10_000).map(|n| format!("f(g({n})) => {n} ; g(-{n}) => 0 ;\n")).collect();
    let system = System::new(&format!("func f(1), g(1) ; rule {rules}"));
    assert_eq!(system.run(&mut system.smaran(Strategy::Outermost), ":(f(g(7)), f(g(-7)))"), (":(7,f(0))".into(), 2));
}
