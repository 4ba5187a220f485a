//! Each optimization of the paper, by the steps or the attempts that it saves.

use crate::System;

/// How many more attempts a term takes when its size doubles.
fn growth(system: &System, term: impl Fn(usize) -> String) -> f64 {
    let [small, large] = [200, 400].map(|size| system.acd(&term(size)));
    assert!(!large.text.starts_with("Limit"), "{}", large.text);
    large.attempts as f64 / small.attempts as f64
}

fn conjunction(conjuncts: impl Iterator<Item = String>) -> String {
    format!("&({})", conjuncts.collect::<Vec<_>>().join(", "))
}

#[test]
fn a_status_survives_a_rewrite_that_adds_nothing_to_the_context() {
    let system = System::new(
        r"var X, Y, N ; func &(2), a(1), b, t, u, list(1), same(3), p(1), q(1), tick, grow(2) ; conj & ;
          rule t \ a(X) => b ; list(0) => nil ; list(N) => :(a(N), list(dec(N))) otherwise ;
               same(0, X, X) => X ; same(N, X, X) => same(dec(N), X, X) otherwise ;
               &(p(X), q(X)) => p(X) ; grow(X, X) => &(t, X) ;",
    );
    let attempts = |term: &str| system.acd(term).attempts;
    let once = attempts("&(u, same(0, list(100), list(100)))");
    assert!(attempts("&(u, same(50, list(100), list(100)))") <= once + 2 * 50);

    assert!(attempts("&(p(list(100)), q(list(100)), u)") < attempts("&(p(list(100)), q(:(0, list(100))), u)") + 10);

    system.takes("grow(list(2), list(2))", "&(:(b,:(b,nil)),t)", 6);
}

#[test]
fn a_shared_term_is_rewritten_once_where_its_context_has_no_say_or_is_the_same() {
    let system = System::new(
        r"var X, N ; func &(2), g(2), both(1), down(1), twice(1), power(1), a, t ; conj & ;
          rule both(X) => g(X, &(t, X)) ; down(0) => a ; down(N) => down(dec(N)) otherwise ; t \ a => 1 ;
               twice(X) => +(X, X) ; power(0) => a ; power(N) => twice(power(dec(N))) otherwise ;",
    );
    system.takes("both(down(100))", "g(a,&(1,t))", 1 + 101 + 1);
    system.takes("&(t, power(70))", "&(1180591620717411303424,t)", 2 * 70 + 2);
}

#[test]
fn an_active_conjunct_wakes_only_the_terms_that_wanted_it() {
    let system = System::new(
        r"var X, V ; func &(2), is(2), v(1), n(1), next(1) ; conj & ;
          rule is(X, n(V)) \ v(X) => n(V) ; next(n(V)) => n(inc(V)) ;",
    );
    let link = |i| if i == 0 { "is(0, n(0))".to_owned() } else { format!("is({i}, next(v({})))", i - 1) };
    system.gives(&[(&conjunction((0..3).rev().map(link)), "&(is(0,n(0)),is(1,n(1)),is(2,n(2)))")]);
    assert!(growth(&system, |size| conjunction((0..size).map(link))) < 2.1);
    assert!(growth(&system, |size| conjunction((0..size).rev().map(link))) < 2.1);
}

#[test]
fn the_inverse_context_passes_over_terms_that_wanted_another_function() {
    let system = System::new(
        r"var X ; func &(2), f(1), a(1), c, t, u, p, q ; conj & ; rule t \ a(X) => X ; u \ c => 0 ; &(p, q) => u ;",
    );
    let others = conjunction((0..100).map(|i| format!("a({i})")));
    let attempts = |rest: &str| system.acd(&format!("&({others}, {rest})")).attempts;
    assert!(attempts("c, p, q") < attempts("c, p") + 10);
}

#[test]
fn an_active_operand_finds_its_partners_in_the_index() {
    let system = System::new(
        "var X, Y, N ; func +(2), neg(1), e(1), zero, up(1), down(1), &(2), leq(2), eq(2) ; ac + ; conj & ; unit +(zero) ;
         rule +(X, neg(X)) => zero ; up(0) => zero ; up(N) => +(e(N), up(dec(N))) otherwise ;
              down(0) => zero ; down(N) => +(down(dec(N)), neg(e(N))) otherwise ;
              &(leq(X, Y), leq(Y, X)) => eq(X, Y) ; &(true, X) => X ; &(X, X) => X ;",
    );
    system.gives(&[("+(up(50), down(49))", "e(50)")]);
    assert!(growth(&system, |size| format!("+(up({size}), down({size}))")) < 2.1);
    let pairs = |size| conjunction((0..size).map(|i| format!("true, leq({i}, -1), leq(-1, {i}), leq({i}, -2)")));
    assert!(growth(&system, pairs) < 2.1);
}

#[test]
fn nesting_does_not_multiply_the_work() {
    let system = System::new(
        r"var A, B, M, N ; func &(2), |(2), leq(2), x(1), is(2), sign(1), f(1), same(2), g(1), p(1) ; ac | ; conj & ;
          rule &(same(A, A), false) => false ; |(A, A) => A ; is(x(A), N) \ x(A) => N ;
               leq(A, M) \ leq(A, N) => true if <=(M, N) ; sign(A) => 1 if >(A, 0) ; g(&(p(0), A)) => A ;",
    );
    for wrap in [
        |inner, depth| format!("&(|({inner}, x(0)), leq(x(1), {depth}))"),
        |inner, _| format!("|(&(same({inner}, x(0)), f(x(1))), 0)"),
        |inner, _| format!("sign({inner})"),
        |inner, _| format!("g(&({inner}, p(1)))"),
    ] as [fn(String, usize) -> String; 4]
    {
        let attempts = |depth| system.acd(&(0..depth).fold("x(2)".to_owned(), wrap)).attempts;
        assert!(attempts(12) <= 5 * attempts(6), "{} attempts for {}", attempts(12), wrap("…".into(), 0));
    }
}
