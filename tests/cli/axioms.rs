//! What the commands make of axioms and context rules.

use crate::{Folder, repository};

const NAMES: &str = "var x, y, z, r ; func f(2), h(2), g(1), k(1), a, b, c, e ;";

/// Each as `code: message`, for a module with [`NAMES`]. What has nothing to do with axioms is left out.
fn diagnostics(body: &str) -> Vec<String> {
    let text = format!("module m {NAMES}\n{}\nend module m", body.replace("; ", ";\n"));
    let rows = Folder::with(&[("m.m", &text)]).lrr("check m.m --json").rows();
    let rows = rows.iter().map(|row| [&row["code"], &row["message"]].map(|field| field.as_str().unwrap()));
    rows.filter(|[code, _]| !["unused", "non-left-linear", "unreachable-rule", "missing-case"].contains(code))
        .map(|row| row.join(": "))
        .collect()
}

/// Each diagnostic starts with the first part of an expectation, and holds the part after its `…`.
#[track_caller]
fn check(body: &str, expected: &[&str]) {
    let found = diagnostics(body);
    let fits = |(found, expected): (&String, &&str)| {
        let (start, part) = expected.split_once('…').unwrap_or((expected, ""));
        found.starts_with(start) && found.contains(part)
    };
    assert!(found.len() == expected.len() && found.iter().zip(expected).all(fits), "{body}\n{found:#?}");
}

#[test]
fn misplaced_axioms_are_errors() {
    check("ac g ;", &["axiom: this axiom needs a function of two arguments"]);
    check("comm +, x ;", &["axiom: `+` is not a declared function", "axiom: `x` is not a declared function"]);
    check("comm f ; unit f(e) ;", &["axiom: `f` is not associative"]);
    check("ac f ; unit f(g), f(x) ;", &["axiom: a unit is a constant", "axiom: a unit is a constant"]);
    check("unit f(e), f(e), f(a) ; assoc f ;", &["axiom: `f` already has the unit `e`"]);
    check("ac f ; unit f(e) ; rule e => a ; f(e, e) => a ;", &["axiom: this rule rewrites the unit of `f`"; 2]);
    check("ac f ; unit f(e) ; rule f(x, e) => x ; f(1, e) => a ;", &["variable-left-side", "unsupported"]);
    check("ac f ; rule a \\ b => c ;", &["axiom: a context rule needs a conjunction"]);
    check("conj f ; rule g({x}) \\ b => y ;", &["unsupported", "unbound-variable…`y`"]);
    check("memo f ; ac f ;", &["notice: `memo` has no effect"]);
    check("assoc f ; comm h ; eval f(a, b, c) ; f(a) ; h(a, b, c) ;", &["arity…2 or more", "arity: `h` takes 2"]);
}

#[test]
fn an_importer_inherits_axioms_and_can_add_none() {
    let library = "module lib export f, h, a ; func f(2), h(2), a ; conj f ; end module lib";
    let errors = |body: &str| {
        let text = format!("{library} module m import lib ; {body} end module m");
        let rows = Folder::with(&[("m.m", &text)]).lrr("check m.m --json").rows();
        rows.iter().filter(|row| row["severity"] == "error").map(|row| row["message"].to_string()).collect::<Vec<_>>()
    };
    assert_eq!(errors("var x ; ac f ; rule h(x, x) \\ a => f(x, x, x) ;"), [""; 0]);
    for body in ["comm h ;", "unit f(a) ;"] {
        assert!(errors(body)[0].contains("is imported"), "{body}");
    }
}

#[test]
fn overlaps_are_found_modulo_the_axioms() {
    check("comm f ; rule f(a, x) => b ; f(x, c) => c ;", &["not-confluent…`f(a,c)`"]);
    check("comm f ; rule f(g(x), y) => x ;", &["not-confluent…(by one match)"]);
    // Only their extensions overlap.
    check("ac f ; rule f(a, b) => e ; f(b, c) => e ;", &["not-confluent…`f(a,b,c)`"]);
    check("ac f ; rule k(f(a, b)) => e ; f(b, a) => c ;", &["not-confluent…`k(f(a,b))`"]);
    check("assoc f ; rule f(a, b) => e ; f(b, c) => e ;", &["analysis-incomplete…`assoc`", "not-confluent…`f(a,b,c)`"]);
    // Only by collapse.
    check("ac f ; unit f(e) ; rule k(f(a, x)) => b if =(x, e) ; k(a) => c ;", &["not-confluent…`k(a)`"]);
    let collapsing = "ac f ; unit f(e) ; rule f(x, k(x)) => b ; k(e) => c ;";
    check(collapsing, &["not-confluent…(by one match)", "not-confluent…`k(e)` can become `b`"]);
}

#[test]
fn results_are_compared_modulo_the_axioms() {
    check("ac f ; rule g(x) => f(x, f(a, b)) ; g(c) => f(f(b, c), a) ;", &["overlap: "]);
    check("ac f ; rule f(a, b) => c ; f(g(x), k(x)) => e ;", &[]);
    check("ac f ; rule f(g(x), g(x)) => g(x) ;", &[]);
    check("ac f, h ; unit h(e) ; rule h(x, a) => a ;", &["overlap: This rule overlaps itself harmlessly"]);
}

#[test]
fn only_a_real_witness_refutes() {
    check("ac f ; rule g(x) => f(a, +(x, 1)) ; g(x) => f(+(1, x), a) ;", &["overlap-unresolved"]);
    check("comm f ; rule f(a, x) => b if >(x, 0) ; f(x, a) => c if <(x, 0) ;", &[]);
    check("comm f ; rule f(a, x) => b if >(x, 0) ; f(x, a) => c if >(x, 5) ;", &["not-confluent…`f(6,a)`"]);
    // `k(x)` falls to its `otherwise` rule, but `k(a)` does not.
    check(
        "comm f ; rule g(x) => f(k(x), a) ; g(x) => f(a, c) ; k(a) => b ; k(x) => c otherwise ;",
        &["not-confluent…`g(a)`"],
    );
}

#[test]
fn what_is_not_examined_is_said() {
    check("conj f ; rule a \\ b => c ; g(x) => b ; g(x) => c ;", &["analysis-incomplete…context rules"]);
    check("conj f ; rule a \\ b => c ; k(x) => a ; k(x) => c ;", &["analysis-incomplete", "not-confluent"]);
    check("ac f ; rule k(f(x, x, x, y, y, z, z, r)) => a ;", &["analysis-incomplete…budget"]);
}

#[test]
fn the_provers_do_not_judge_rules_as_if_there_were_no_axioms() {
    // As written these end and do not overlap. Modulo the axioms, neither is so.
    let text =
        format!("module m {NAMES} comm f ; rule f(a, b) => f(b, a) ; f(c, a) => b ; f(a, c) => c ; end module m");
    let folder = Folder::with(&[("m.m", &text)]);
    for property in ["confluence", "termination"] {
        assert!(folder.lrr(&format!("prove {property} m.m")).ok().starts_with("MAYBE\n"));
    }
    assert!(folder.lrr("complete m.m").err.contains("takes no axioms"));
}

#[test]
fn conversion_keeps_axioms_or_refuses_them() {
    let text = "module m var x ; func f(2), h(2), p(2), q(2), g(1), a ; assoc h, p ; comm p, q ; conj f ; unit h(nil) ;
        rule g(x) \\ a => h(x, x, x) ; end module m";
    let folder = Folder::with(&[("m.m", text)]);
    let converted = folder.lrr("convert m.m --to lrr").ok();
    let kept = "ac p ;\nassoc h ;\ncomm q ;\nconj f ;\nunit h(nil) ;\nrule g(x) \\ a => h(x, x, x) ;\n";
    assert!(converted.contains(kept), "{converted}");
    folder.lrr("convert m.m --to ari").fails(1, "ARI cannot say the axioms of `q`");
    folder.lrr("convert m.m --to maude").fails(1, "Maude cannot say a context rule");
    for left in ["f(x, y)", "f(x, 0)"] {
        folder.write("m.m", format!("module m {NAMES} ac f ; unit f(e) ; rule {left} => a ; end module m").as_bytes());
        folder.lrr("convert m.m --to maude").fails(1, "Maude cannot say a left side that a unit collapses");
    }
}

#[test]
fn the_examples_pass_their_tests_without_a_remark() {
    for name in ["map.m", "tautology.m"] {
        let done = Folder::with(&[]).lrr_with(&["check", "--json", &repository(&format!("examples/axioms/{name}"))]);
        assert_eq!(done.ok(), "");
    }
}
