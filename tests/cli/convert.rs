use crate::Folder;

/// Two private functions of one name, one of which hides a built-in that the other module uses.
pub const MODULES: &str = "module one
export first ;
var x ;
func first(1), helper(1), +(2) ;
rule first(x) => helper(x) ;
     helper(x) => +(x, x) ;
end module one
module two
import one ;
export second ;
var x ;
func second(1), helper(1), `end` ;
memo helper ;
rule second(x) => :(first(x), helper(x)) ;
     helper(x) => +(x, 1) if >(x, 0), !=(x, 5) ;
     helper(x) => `end` otherwise ;
eval second(1) ; helper(5) == `end` ;
end module two";

const PEANO: &str = "(VAR x y) (RULES +(0, y) -> y  +(s(x), y) -> s(+(x, y))  fun -> true)";

#[test]
fn modules_are_flattened_without_clashes() {
    let folder = Folder::with(&[("two.m", MODULES)]);
    let converted = folder.lrr("convert two.m --to lrr").ok();
    insta::assert_snapshot!(converted);
    folder.write("flat.m", converted.as_bytes());
    assert_eq!(folder.lrr("run flat.m").ok(), ":(`+'`(1,1),2)\n`end`\n");
}

#[test]
fn a_plain_system_survives_every_format() {
    let folder = Folder::with(&[("a.trs", PEANO)]);
    let ari = folder.lrr("convert a.trs --to ari").ok();
    let rules = "(rule (+ |0| y) y)\n(rule (+ (s x) y) (s (+ x y)))\n(rule |fun| true)\n";
    assert_eq!(ari, format!("(format TRS)\n(fun + 2)\n(fun |0| 0)\n(fun s 1)\n(fun |fun| 0)\n(fun true 0)\n{rules}"));
    folder.write("b.ari", ari.as_bytes());
    folder.write("c.m", folder.lrr("convert b.ari --to lrr").ok().as_bytes());
    assert_eq!(folder.lrr("convert c.m --to ari").ok(), ari);
}

#[test]
fn what_the_target_cannot_say_is_refused_by_name() {
    let folder = Folder::with(&[("two.m", MODULES), ("s.m", "module s eval card({1.5}) ; end module s")]);
    let done = folder.lrr("convert two.m --to ari");
    for feature in ["a condition", "`otherwise`", "the built-in `+`"] {
        done.fails(1, &format!("ARI cannot say {feature}"));
    }
    assert_eq!(done.out, "");
    let done = folder.lrr("convert s.m --to maude");
    for feature in ["the built-in `card`", "LRR's sets", "LRR's floats"] {
        done.fails(1, &format!("Maude cannot say {feature}"));
    }
}

#[test]
fn only_ari_takes_a_rule_that_cannot_run() {
    let folder = Folder::with(&[("a.trs", "(VAR x) (RULES a -> x)")]);
    assert!(folder.lrr("convert a.trs --to ari").ok().contains("(rule a x)"));
    folder.lrr("convert a.trs --to lrr").fails(1, "unbound-variable");
}
