//! Rewriting modulo axioms, against plain Rust collections, with sizes on both sides of every threshold.

use std::collections::BTreeMap;
use std::time::Duration;

use lrr_core::Limits;
use proptest::prelude::RngExt;
use proptest::test_runner::{RngAlgorithm, TestRng};

use crate::{FAIR, Module, STRESSED, compiled};

const SIZES: [usize; 9] = [2, 3, 7, 12, 13, 25, 34, 70, 150];

fn random() -> TestRng {
    TestRng::deterministic_rng(RngAlgorithm::ChaCha)
}

/// The function applied to the terms, in random brackets, some hidden in `id` so that they are normalized apart.
fn bracketed(random: &mut TestRng, function: &str, terms: &[String]) -> String {
    let mut terms = terms.to_vec();
    while terms.len() > 1 {
        let start = random.random_range(0..terms.len() - 1);
        let end = terms.len().min(start + random.random_range(2..5));
        let call = format!("{function}({})", terms[start..end].join(","));
        terms.splice(start..end, [if random.random_ratio(2, 3) { format!("id({call})") } else { call }]);
    }
    terms.remove(0)
}

fn flat(function: &str, unit: &str, terms: impl IntoIterator<Item = String>) -> String {
    match &terms.into_iter().collect::<Vec<_>>()[..] {
        [] => unit.into(),
        [only] => only.clone(),
        terms => format!("{function}({})", terms.join(",")),
    }
}

fn check_all(module: &Module, cases: &[(String, String)]) {
    module.check(&cases.iter().map(|(term, result)| (term.as_str(), result.as_str())).collect::<Vec<_>>());
}

#[test]
fn a_bag_has_one_normal_form_however_it_is_put_together() {
    let module = Module::new("var x ; func bag(2), id(1) ; ac bag ; rule id(x) => x ;");
    let (mut random, mut cases) = (random(), Vec::new());
    for size in SIZES {
        let mut numbers: Vec<_> = (0..size).map(|_| random.random_range(0..size)).collect();
        let term = bracketed(&mut random, "bag", &numbers.iter().map(usize::to_string).collect::<Vec<_>>());
        numbers.sort();
        let normal_form = flat("bag", "", numbers.iter().map(usize::to_string));
        cases.push((format!("=({term}, {normal_form})"), "true".into()));
        cases.push((term, normal_form));
    }
    check_all(&module, &cases);
}

#[test]
fn opposites_cancel_and_duplicates_merge() {
    let module = Module::new(
        "var x ; func sum(2), set(2), neg(1), item(1), zero, id(1) ; ac sum, set ; unit sum(zero) ;
         rule id(x) => x ; sum(x, neg(x)) => zero ; set(item(x), item(x)) => item(x) ;",
    );
    let (mut random, mut cases) = (random(), Vec::new());
    for size in SIZES.into_iter().chain(SIZES) {
        let signed: Vec<_> = (0..size).map(|_| (random.random_range(0..size), random.random_ratio(1, 2))).collect();
        let mut balance = BTreeMap::<usize, isize>::new();
        signed.iter().for_each(|&(n, negative)| *balance.entry(n).or_default() += if negative { -1 } else { 1 });
        let spell = |n: usize, negative| if negative { format!("neg({n})") } else { n.to_string() };
        let left = |sign: isize| {
            balance.iter().flat_map(move |(&n, &count)| vec![spell(n, sign < 0); (count * sign).max(0) as usize])
        };
        let terms: Vec<_> = signed.iter().map(|&(n, negative)| spell(n, negative)).collect();
        cases.push((bracketed(&mut random, "sum", &terms), flat("sum", "zero", left(1).chain(left(-1)))));
        let items: Vec<_> = signed.iter().map(|(n, _)| format!("item({n})")).collect();
        let distinct = flat("set", "", balance.keys().map(|n| format!("item({n})")));
        cases.push((format!("set({})", items.join(",")), distinct.clone()));
        cases.push((bracketed(&mut random, "set", &items), distinct));
    }
    let many = flat("sum", "", (0..40).map(|n| n.to_string()));
    let but_two = flat("sum", "", (1..39).map(|n| n.to_string()));
    cases.push((format!("sum(id({many}), neg(sum(0, 39)))"), but_two.clone()));
    cases.push((format!("sum(id(sum({but_two}, 0, neg(sum(0, 39)))), 39)"), but_two));
    cases.push(("neg(sum(zero, zero))".into(), "zero".into()));
    check_all(&module, &cases);
}

#[test]
fn a_rule_applies_to_any_part_of_a_list() {
    let module = Module::new(
        "var x, y ; func .(2), n(1), empty, id(1) ; assoc . ; unit .(empty) ;
         rule id(x) => x ; .(n(x), n(y)) => .(n(y), n(x)) if >(x, y) ; .(n(x), n(x)) => n(x) ;",
    );
    let (mut random, mut cases) = (random(), Vec::new());
    for size in &SIZES[..7] {
        let mut numbers: Vec<_> = (0..*size).map(|_| random.random_range(0..3 * size)).collect();
        let term = bracketed(&mut random, ".", &numbers.iter().map(|n| format!("n({n})")).collect::<Vec<_>>());
        numbers.sort();
        numbers.dedup();
        cases.push((term, flat(".", "empty", numbers.iter().map(|n| format!("n({n})")))));
    }
    check_all(&module, &cases);
}

#[test]
fn lists_are_taken_from_either_end() {
    let module = Module::new(
        "var x, l, m ; func .(2), n(1), empty, upto(1), rev(1), last(1), square(1), find(2), p(2) ; assoc . ; unit .(empty) ;
         rule upto(0) => empty ; upto(x) => .(upto(dec(x)), n(x)) if >(x, 0) ;
              rev(empty) => empty ; rev(.(n(x), l)) => .(rev(l), n(x)) ;
              last(.(l, n(x))) => x ;
              square(.(l, l)) => l ;
              find(x, .(l, n(x), m)) => p(l, m) ;",
    );
    module.check(&[
        ("rev(upto(3))", ".(n(3),n(2),n(1))"),
        ("p(last(upto(100)), last(rev(upto(100))))", "p(100,1)"),
        ("p(last(n(7)), last(empty))", "p(7,last(empty))"),
        ("=(square(.(upto(40), upto(40))), upto(40))", "true"),
        ("p(square(empty), square(.(n(1), n(2))))", "p(empty,square(.(n(1),n(2))))"),
        ("find(2, upto(4))", "p(n(1),.(n(3),n(4)))"),
        ("find(1, n(1))", "p(empty,empty)"),
    ]);
}

#[test]
fn a_failed_condition_tries_the_next_match_and_then_the_next_rule() {
    let module = Module::new(
        "var x, y, r, t ; func &(2), n(1), upto(1), sums(2), subset(2), total(1), common(2), none, p(2) ; ac & ;
         rule upto(1) => n(1) ; upto(x) => &(n(x), upto(dec(x))) if >(x, 1) ;
              sums(&(n(x), n(y), r), t) => p(x, y) if =(*(x, y), t), <(x, y) ; sums(r, t) => none otherwise ;
              total(n(x)) => x ; total(&(n(x), r)) => +(x, total(r)) ;
              subset(&(x, r), t) => x if =(total(x), t) ;
              common(&(n(x), r), &(n(x), t)) => x ;",
    );
    module.check(&[
        ("sums(upto(30), 667)", "p(23,29)"),
        ("sums(upto(30), 31)", "none"),
        ("subset(&(n(1), n(10), n(100), n(1000)), 1011)", "&(n(1),n(10),n(1000))"),
        ("common(&(n(99), n(50), n(77)), upto(60))", "50"),
    ]);
}

#[test]
fn commutative_functions_match_in_either_order() {
    let module = Module::new(
        "var x, y ; func gcd(2), edge(2), other(2), a, b, s(1) ; memo gcd ; comm gcd, edge ;
         rule gcd(x, 0) => x ; gcd(x, y) => gcd(%(x, y), y) if >=(x, y), >(y, 0) ;
              other(edge(x, y), x) => y ;",
    );
    module.check(&[
        ("gcd(462, 1071)", "21"),
        ("gcd(s(a), a)", "gcd(a,s(a))"),
        ("=(edge(a, b), edge(b, a))", "true"),
        ("edge(other(edge(b, a), b), other(edge(b, a), a))", "edge(a,b)"),
    ]);
}

#[test]
fn bags_serve_as_elements_and_as_keys_of_memo() {
    let module = Module::new(
        "var x, r ; func &(2), n(1), upto(1), size(1) ; memo size ; ac & ;
         rule upto(1) => n(1) ; upto(x) => &(n(x), upto(dec(x))) if >(x, 1) ;
              size(n(x)) => 1 ; size(&(n(x), r)) => inc(size(r)) ;",
    );
    module.check(&[("card({&(upto(40), n(1)), &(n(1), upto(39), n(40)), upto(41)})", "2")]);
    for options in STRESSED {
        let (result, steps) =
            module.run(&mut module.machine(options), "+(size(upto(50)), size(&(n(50), upto(49))))", &Limits::default());
        assert_eq!((result.as_str(), steps), ("100", 50 + 50 + 49));
    }
}

#[test]
fn a_key_of_any_kind_is_found_among_elements_of_any_kind() {
    let module = Module::new(
        "var k, v, m ; func with(2), get(2), entry(2), early(2), entryway(2), late(2), s(1), id(1), a, z, none ;
         ac with ; rule id(m) => m ; get(k, with(entry(k, v), m)) => v ; get(k, m) => none otherwise ;",
    );
    let key = |n: usize| match n % 5 {
        0 => n.to_string(),
        1 => format!("{n}{}", "0".repeat(30)),
        2 => format!("{n}.5"),
        3 => format!("\"{n}\""),
        _ => format!("s({n})"),
    };
    let (mut random, mut cases) = (random(), Vec::new());
    for size in SIZES[..7].iter().copied() {
        let element = |n: usize| match n % 6 {
            0 | 3 => format!("entry({},{n})", key(n)),
            1 => key(n),
            2 => format!("early({},{n})", key(n)),
            4 => format!("entryway({},{n})", key(n)),
            _ => format!("late({},{n})", key(n)),
        };
        let elements: Vec<_> = (0..size).map(element).chain(["a".into(), "z".into()]).collect();
        let bag = bracketed(&mut random, "with", &elements);
        for n in 0..size {
            cases.push((format!("get({}, {bag})", key(n)), if n % 3 == 0 { n.to_string() } else { "none".into() }));
        }
    }
    check_all(&module, &cases);
}

#[test]
fn a_subject_with_another_head_is_not_looked_into() {
    let module = Module::new(
        "var k, v, m ; func with(2), pair(2), get(2), from(1) ; ac with ;
         rule get(k, with(pair(k, v), m)) => v ; get(k, pair(k, v)) => v ; from(k) => :(k, from(inc(k))) ;
              get(k, :(v, m)) => v ;",
    );
    module.check(&[("get(2, pair(+(1, 1), 5))", "5"), ("get(0, from(7))", "7")]);
}

#[test]
fn a_variable_that_is_compared_takes_one_argument() {
    let module = Module::new(
        "var x, y, s ; func cat(2), with(2), big(1) ; assoc cat ; ac with ;
         rule cat(x, y) => cat(y, x) if >(x, y) ; big(with(x, s)) => x if and(>(inc(x), 100), =(%(x, 2), 0)) ;",
    );
    let numbers =
        |function, numbers: &mut dyn Iterator<Item = usize>| flat(function, "", numbers.map(|n| n.to_string()));
    let bag = numbers("with", &mut (0..60));
    check_all(
        &module,
        &[
            (numbers("cat", &mut (0..30).rev()), numbers("cat", &mut (0..30))),
            (format!("big({bag})"), format!("big({bag})")),
            (format!("big(with(101, 102, {bag}))"), "102".into()),
        ],
    );
}

#[test]
fn a_list_is_matched_outwards_from_an_application() {
    let module = Module::new(
        "var x, l, r ; func m(2), k(2), inv(1), up(1), down(2), e, a, b, c ; assoc m, k ; unit m(e) ;
         rule m(x, inv(x)) => e ; k(l, b, c, r) => k(l, r) ;
              up(0) => e ; up(x) => m(up(dec(x)), x) if >(x, 0) ;
              down(l, 0) => l ; down(l, x) => down(m(l, inv(x)), dec(x)) if >(x, 0) ;",
    );
    module.check(&[
        ("down(up(200), 200)", "e"),
        ("m(c, a, b, inv(m(a, b)), c)", "m(c,c)"),
        ("k(b, c, a, b, b, c, c, a, b, c)", "k(b,c,a,a,b,c)"),
    ]);
}

#[test]
fn otherwise_sees_the_whole_of_a_large_bag() {
    let module = Module::new(
        "var x ; func o(2), it(1), b, z, ok, bad ; ac o ;
         rule o(b, z) => ok ; o(z, it(x)) => bad otherwise ; o(ok, it(x)) => ok ;",
    );
    module.check(&[(
        &flat("o", "", ["b".into(), "z".into()].into_iter().chain((0..80).map(|n| format!("it({n})")))),
        "ok",
    )]);
}

#[test]
fn what_units_let_collapse_is_still_normalized() {
    let module = Module::new(
        "var x, y, z ; func cat(2), times(2), plus(2), one, lb, rb, a, b, c, d, h(2), q(1) ;
         assoc cat ; ac times, plus ; unit times(one) ;
         rule cat(lb, times(x, y), rb) => h(x, y) ; cat(b, c) => d ;
              times(x, plus(y, z)) => plus(times(x, z), times(x, y)) ;
              q(plus({2, 1}, x)) => x ;",
    );
    module.check(&[("cat(lb, b, c, rb)", "h(d,one)"), ("plus(a, b)", "plus(a,b)"), ("q(plus({1, 2}, b))", "b")]);
}

#[test]
fn limits_hold_inside_one_match() {
    let module = Module::new(
        "var x, y, r ; func &(2), |(2), halves(1), double(1), twice(1), a ; ac &, | ;
         rule halves(|(&(x, y), &(y, x, r))) => a ; double(x) => double(&(x, x)) if !=(x, 0) ;
              twice(x) => &(x, x) ;",
    );
    let bag = |first: usize| flat("&", "", (first..first + 60).map(|n| n.to_string()));
    let hopeless = format!("halves(|({}, {}))", bag(0), bag(100));
    let vast = format!("{}a{}", "twice(".repeat(18), ")".repeat(18));
    let limits = Limits { time: Some(Duration::from_millis(50)), memory: 4 << 20, ..Limits::default() };
    for options in [compiled()[0], compiled()[1], FAIR] {
        let mut machine = module.machine(options);
        assert_eq!(module.run(&mut machine, &hopeless, &limits).0, "Limit(Time)");
        for term in ["double(a)", &vast] {
            assert_eq!(module.run(&mut machine, term, &Limits { time: None, ..limits.clone() }).0, "Limit(Memory)");
        }
    }
}
