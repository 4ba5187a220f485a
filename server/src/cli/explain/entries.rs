//! What each diagnostic code means.

use lrr_syntax::Code;

pub struct Entry {
    pub summary: &'static str,
    pub cause: &'static str,
    /// The name and the text of a file that gets the code.
    pub example: Option<(&'static str, &'static str)>,
    pub remedy: &'static str,
}

pub fn entry(code: Code) -> Entry {
    match code {
        Code::Syntax => Entry {
            summary: "The text does not follow the grammar.",
            cause: "\
The parser skips the item with the mistake and goes on with the next, so one broken rule costs only
that rule. The usual causes are a missing `;`, `->` in place of `=>`, a function written between its
arguments, and a section out of order.",
            example: Some((
                "m.m",
                "\
module m
var x ;
func double(1) ;
rule double(x) => x + x ;
end module m",
            )),
            remedy: "\
Here, write `+(x, x)`: every function comes before its arguments. The editor offers most such
repairs as quick fixes.",
        },
        Code::UnknownName => Entry {
            summary: "A name is neither declared, imported nor built in.",
            cause: "\
Variables are declared like functions, and letter case matters. An imported module shows only the
names of its `export` list.",
            example: Some((
                "m.m",
                "\
module m
func empty ;
rule empty => nill ;
end module m",
            )),
            remedy: "Correct the spelling, declare the name under `var` or `func`, or export it from its module.",
        },
        Code::Arity => Entry {
            summary: "A function is given the wrong number of arguments.",
            cause: "\
A function always takes as many arguments as its declaration says. Constants and variables take
none.",
            example: Some((
                "m.m",
                "\
module m
func pair(2) ;
eval pair(1, 2, 3) ;
end module m",
            )),
            remedy: "Change the term or the declaration.",
        },
        Code::Duplicate => Entry {
            summary: "A name is declared twice.",
            cause: "\
In a module a name has one meaning, whether it is declared there or imported. There is no
overloading by arity. Only a built-in may be hidden by a declaration.",
            example: Some((
                "m.m",
                "\
module m
func f(1), f(2) ;
end module m",
            )),
            remedy: "Remove or rename one of the two.",
        },
        Code::Import => Entry {
            summary: "An import cannot be used.",
            cause: "\
The module is missing or unreadable, has an error of its own, or imports its importer. `import a`
looks for a module `a` earlier in the file, then for `a.m` or `a.lrr` beside the file, then in the
import folders.",
            example: Some((
                "m.m",
                "\
module m
import nowhere ;
end module m",
            )),
            remedy: "\
Correct the name, or add the folder: `-I FOLDER` on the command line, `lrr.importFolders` in the
editor.",
        },
        Code::UnboundVariable => Entry {
            summary: "A rule uses a variable that its left side does not bind.",
            cause: "\
Matching the left side is what gives variables their values. Any other variable, on the right side
or in a condition, would have none.",
            example: Some((
                "m.m",
                "\
module m
var x, y ;
func f(1) ;
rule f(x) => y ;
end module m",
            )),
            remedy: "Use a variable of the left side. If the name was meant as a constant, declare it under `func`.",
        },
        Code::VariableLeftSide => Entry {
            summary: "A rule's left side is a variable.",
            cause: "\
Such a rule matches every term, its own results included, so no term would have a normal form. With
`unit plus(zero)`, the left side `plus(x, zero)` is the variable `x` too.",
            example: Some((
                "m.m",
                "\
module m
var x ;
func box(1) ;
rule x => box(x) ;
end module m",
            )),
            remedy: "Begin the left side with a function or a constant. If the rule is an equation, turn it round.",
        },
        Code::Axiom => Entry {
            summary: "An axiom is misplaced.",
            cause: "\
`ac`, `assoc`, `comm` and `conj` apply to functions of two arguments, in the module that declares
them. `unit f(e)` needs an associative `f` that has no other unit, and a constant `e` that has no
rules. A context rule needs a `conj` in its module or in one that it imports.",
            example: Some((
                "m.m",
                "\
module m
func f(1) ;
comm f ;
end module m",
            )),
            remedy: "Correct the declaration, or remove the axiom.",
        },
        Code::Unsupported => Entry {
            summary: "The file uses something that LRR recognizes but cannot run.",
            cause: "\
These are a literal or a set as a left side, a set with variables in a pattern, ARI formats other
than `TRS`, and theories, strategies, conditions and relative rules in `.trs` files. `lrr convert`
uses the code for what its target cannot say.",
            example: Some(("m.ari", "(format CTRS oriented)")),
            remedy: "Write the system with plain rules, or in an LRR module, which has conditions.",
        },
        Code::FailedExpectation => Entry {
            summary: "The two sides of `==` have different normal forms.",
            cause: "\
An item `term == expected` is a test. Both sides are normalized, and the results must be the same
term.",
            example: Some((
                "m.m",
                "\
module m
eval +(1, 1) == 3 ;
end module m",
            )),
            remedy: "Correct the rules or the expectation.",
        },
        Code::NotConfluent => Entry {
            summary: "A term has two different normal forms.",
            cause: "\
Two rules apply to one term, and what they give never meets again. The message shows the term and
both results. LRR takes the rule written first, so the result depends on the order of the rules, and
may depend on the order of evaluation.",
            example: Some((
                "m.m",
                "\
module m
var x ;
func f(2), a, b, c ;
rule f(x, a) => b ;
     f(a, x) => c ;
end module m",
            )),
            remedy: "\
Make the left sides distinct, add conditions that exclude one another, mark the fallback
`otherwise`, or add a rule that joins the two results.",
        },
        Code::OverlapUnresolved => Entry {
            summary: "Two rules overlap, and it is not known whether they agree.",
            cause: "\
Their results were neither joined nor shown to differ. They differ only inside built-ins that cannot
be evaluated without values, or the overlap rests on a condition that may never hold, or normalizing
them took too long.",
            example: Some((
                "m.m",
                "\
module m
var x, y ;
func f(1) ;
rule f(x) => +(x, 1) ;
     f(y) => +(1, y) ;
end module m",
            )),
            remedy: "\
If you know that the rules agree, silence the warning with `# lrr: allow(overlap-unresolved)`.
Otherwise treat it as `not-confluent`.",
        },
        Code::NonTerminating => Entry {
            summary: "Evaluation can run into a loop.",
            cause: "\
The message shows a term that leads back to itself in a way that the default engine really follows.
Recursion under a constructor, as in an infinite list, or in an argument that may never be needed is
not reported.",
            example: Some((
                "m.m",
                "\
module m
var x, y ;
func swap(2) ;
rule swap(x, y) => swap(y, x) ;
end module m",
            )),
            remedy: "Give the recursion a case that ends it, or a condition that fails in the end.",
        },
        Code::UnreachableRule => Entry {
            summary: "A rule can never apply.",
            cause: "\
Of the rules that match at one place the first wins, and here earlier rules match whatever this one
does.",
            example: Some((
                "m.m",
                "\
module m
var x ;
func f(1), a, b ;
rule f(x) => a ;
     f(a) => b ;
end module m",
            )),
            remedy: "Put the special case first and mark the general rule `otherwise`, or remove the rule.",
        },
        Code::NonLeftLinear => Entry {
            summary: "A variable stands more than once on a left side.",
            cause: "\
The rule applies only where those arguments are equal, so they are normalized to be compared. The
system is then not orthogonal: a term with a normal form may not reach it, and confluence no longer
follows from the absence of overlaps.",
            example: Some((
                "m.m",
                "\
module m
var x ;
func same(2) ;
rule same(x, x) => true ;
end module m",
            )),
            remedy: "This is often what is meant. To make the test visible, write `same(x, y) => true if =(x, y)`.",
        },
        Code::MissingCase => Entry {
            summary: "A function has no rule for some of its arguments.",
            cause: "\
The message lists the patterns that are left out. A call that no rule matches is no error: it stays
in the result as it is.",
            example: Some((
                "m.m",
                "\
module m
var x ;
func half(1), z, s(1) ;
rule half(z) => z ;
     half(s(s(x))) => s(half(x)) ;
end module m",
            )),
            remedy: "\
Add the missing rules, or one `otherwise` rule. If the function is partial on purpose, silence the
code.",
        },
        Code::AnalysisIncomplete => Entry {
            summary: "Part of the analysis was left out.",
            cause: "\
Each file has a budget for analysis, and each code a greatest number of reports, because some
systems have millions of overlaps. Patterns of an `assoc` function can overlap in endless ways, and
context rules are not analysed. The message says what was left out. For that part, the absence of a
warning means nothing.",
            example: None,
            remedy: "Mend what is reported to see more. `lrr prove` takes a `--timeout` of your choice.",
        },
        Code::Notice => Entry {
            summary: "Something was passed over, or is not what it seems.",
            cause: "\
A `META` block of a REC file is a program, and LRR runs nothing that a file holds. A REC fragment
uses names that only its importer declares. A `lrr: allow` comment may name a code that does not
exist. `memo` has no effect on an associative function. A rule among the terms of an import is not
in force. In a `.trs` file, a `−` from a PDF is another function than `-`.",
            example: Some((
                "m.rec",
                "\
REC-SPEC M
EVAL
META
  print \"zero\"
END-META
END-SPEC",
            )),
            remedy: "Write the block's terms under `EVAL`, and check a fragment through the file that imports it.",
        },
        Code::Overlap => Entry {
            summary: "Two rules overlap, and agree.",
            cause: "\
Both apply to one term, and both ways lead to the same normal form. This does no harm to the result,
but the system is not orthogonal.",
            example: Some((
                "m.m",
                "\
module m
var x ;
func add(2), z ;
rule add(z, x) => x ;
     add(x, z) => x ;
end module m",
            )),
            remedy: "Nothing need be done. One of the rules may be a shortcut, or may be redundant.",
        },
        Code::Unused => Entry {
            summary: "A declared name stands nowhere else.",
            cause: "No rule, term, axiom or `export` list of its module mentions it.",
            example: Some((
                "m.m",
                "\
module m
var x, y ;
func id(1) ;
rule id(x) => x ;
end module m",
            )),
            remedy: "Remove the declaration, or export the name.",
        },
    }
}
