//! The paper's worked examples, and what context rules mean.

use crate::System;

#[test]
fn example_1_does_not_normalize_a_discarded_argument() {
    System::new("var X ; func f(1), a, hard ; rule f(X) => a ; hard => hard ;").takes("f(hard)", "a", 1);
}

#[test]
fn example_2_rewrites_a_shared_term_once_and_copies_where_the_context_differs() {
    let system = System::new(
        r"var X, Y ; func &(2), f(1), g(2), h(2), a, b, c, d ; conj & ;
          rule f(X) => g(X, X) ; c \ b => a ; g(&(a, X), Y) => h(X, Y) ; a \ c => d ;",
    );
    system.takes("f(&(b, c))", "h(c,&(a,d))", 4);
}

#[test]
fn the_status_of_a_term_depends_on_its_relevant_context() {
    let system = System::new(r"var X ; func &(2), f(1), a, b, n, t, u ; conj & ; rule &(f(X), u) => X ; t \ a => b ;");
    system.takes("&(f(a), n)", "&(f(a),n)", 0);
    system.takes("&(f(a), u)", "a", 1);
    system.takes("&(f(a), t)", "&(f(b),t)", 1);
}

#[test]
fn the_context_holds_conjuncts_of_ancestors_but_no_other_siblings() {
    let system = System::new(
        r"func &(2), +(2), f(1), g(1), a, b, c, d, ok, no ; ac + ; conj & ; rule c \ b => no ; &(a, d) \ b => ok ;",
    );
    system.gives(&[
        ("f(&(a, g(+(b, c)), d))", "f(&(a,d,g(+(c,ok))))"),
        ("&(a, f(&(d, g(b))), b)", "&(a,b,f(&(d,g(ok))))"),
        ("&(f(&(a, d)), b)", "&(b,f(&(a,d)))"),
    ]);
}

#[test]
fn all_heads_take_different_terms() {
    let system = System::new(
        r"var X ; func &(2), p(1), q, r, two, gone ; conj & ; rule p(X) \ p(X) => gone ; &(q, q) \ r => two ;",
    );
    system.gives(&[
        ("&(p(1), p(2))", "&(p(1),p(2))"),
        ("&(p(1), p(1))", "&(gone,p(1))"),
        ("&(q, r)", "&(q,r)"),
        ("&(q, p(&(q, r)))", "&(p(&(q,two)),q)"),
    ]);
}

#[test]
fn a_conjunct_that_arrives_late_wakes_what_wanted_it() {
    let system = System::new(
        r"var X ; func &(2), f(1), g(1), t, a, b, late, p, q, found ; conj & ;
          rule t \ a => b ; late => t ; &(p, q) => late ; g(f(b)) => found ; f(found) \ found => t ;",
    );
    system.gives(&[
        ("&(f(f(a)), late)", "&(f(f(b)),t)"),
        ("&(g(f(a)), p, q)", "&(found,t)"),
        ("&(f(&(p, g(f(a)))), p, q)", "&(f(&(found,p)),t)"),
        ("&(found, f(g(f(a))), p, q)", "&(f(found),t,t)"),
    ]);
}

#[test]
fn priority_holds_in_each_occurrence_of_a_shared_term() {
    let system = System::new(
        r"var X ; func &(2), g(2), dup(1), t, a, b, c ; conj & ;
          rule a => c otherwise ; t \ a => b ; dup(X) => g(X, &(X, t)) ;",
    );
    system.gives(&[("dup(a)", "g(c,&(b,t))"), ("&(a, t)", "&(b,t)")]);
}

#[test]
fn a_condition_sees_arguments_in_their_context_but_has_none_itself() {
    let system = System::new(
        r"var X, V ; func &(2), is(2), v(1), sign(1), zero(1), probe ; conj & ;
          rule is(v(X), V) \ v(X) => V ; sign(X) => 1 if >(X, 0) ; sign(X) => 0 otherwise ;
               zero(X) => false if !=(X, 0) ; probe => true if =(v(1), 5) ;",
    );
    system.gives(&[
        ("&(sign(v(1)), is(v(1), 5))", "&(1,is(v(1),5))"),
        ("&(zero(v(1)), is(v(1), 0))", "&(is(v(1),0),zero(0))"),
        ("&(probe, is(v(1), 5))", "&(is(v(1),5),probe)"),
    ]);
}

#[test]
fn a_failed_condition_tries_the_next_conjunct() {
    let system = System::new(
        r"var X, Y ; func &(2), p(1), above(1), ok(1) ; conj & ; rule p(X) \ above(Y) => ok(X) if >(X, Y) ;",
    );
    system.gives(&[("&(above(5), p(1), p(+(3, 4)), p(2))", "&(ok(7),p(1),p(2),p(7))")]);
}

#[test]
fn a_variable_can_be_the_context_and_every_conjunction_counts() {
    let system = System::new(r"var X ; func &(2), &&(2), no(1), a, b ; conj &, && ; rule X \ no(X) => false ;");
    system.gives(&[
        ("&(a, no(a), no(b))", "&(false,a,no(b))"),
        ("&(a, &&(b, no(&(b, a))))", "&(&&(false,b),a)"),
        ("&(a, no(&(b, a)))", "&(a,no(&(a,b)))"),
    ]);
}

#[test]
fn a_rule_for_an_ac_function_takes_its_context_from_what_it_leaves() {
    let system = System::new(
        r"var X, Y ; func &(2), |(2), f(1), g(2), a, b, c, t ; ac | ; conj & ;
          rule t \ |(a, b) => c ; t \ &(a, X) => f(X) ; t \ &(b, X, Y) => g(X, Y) if =(X, 1) ;",
    );
    system.gives(&[
        ("&(|(b, c, a), t)", "&(t,|(c,c))"),
        ("&(a, t)", "&(a,t)"),
        ("&(a, t, c, 2)", "&(f(&(2,c)),t)"),
        ("&(t, 2, b, 1)", "&(g(1,2),t)"),
    ]);
}

#[test]
fn a_conjunct_that_discards_its_siblings_does_not_wait_for_them() {
    let system =
        System::new("var X ; func &(2), loop, no ; conj & ; rule &(false, X) => false ; loop => loop ; no => false ;");
    system.gives(&[("&(loop, false)", "false"), ("&(no, loop)", "false")]);
}

#[test]
fn a_result_is_remembered_only_if_it_holds_in_every_context() {
    let system =
        System::new(r"var X ; func &(2), m(1), g(3), t ; memo m ; conj & ; rule t \ m(X) => 1 ; m(X) => 0 otherwise ;");
    system.gives(&[("g(m(+(1, 1)), &(t, m(2)), m(inc(1)))", "g(0,&(1,t),0)")]);
}

#[test]
fn memo_calls_that_stay_do_not_wake_each_other_for_ever() {
    let system = System::new(
        r"var X, Y ; func &(2), m(1), k, a, b, t ; memo m, k ; conj & ;
          rule &(X, X) \ m(Y) => a ; &(X, X) \ k => a ; t \ b => a ;",
    );
    for term in ["&(k,k)", "&(m(1),m(2))", "&(m(b),m(b))", "&(m(:(b,b)),m(b))"] {
        system.takes(term, term, 0);
    }
}
