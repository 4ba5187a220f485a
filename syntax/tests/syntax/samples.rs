//! A correct file of each format, and random damage to it.

use lrr_syntax::{Format, Span};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

pub const MODULE: &str = r#"# lrr: allow(unused)
module lists
rem it's a comment with # and => and "quotes ;
import ;
export sort, `end` ;
var x,y,größe;   # variables
func sort(1), if(3), eval(1), unit, ++(2), `end`, neg ( 1 ), &(2) ;
memo sort ; conj & ; assoc ++ ; unit ++(unit) ;
rule if(true,x,y)=>x;if(false,x,y)=>y;
     eval(x)=>+(x,1)if>(x,0), !=(x, 2.0e-3);
     rem between two rules ;

     eval(x)=>-1 otherwise; # lrr: allow(overlap)
     unit \ ++(nil,y)⇒y;
     neg(x) => if(=(x, {}),  # why
                  "a\"𝔹", {'\n', `end`}) ;
eval eval(1);neg(0)==unit;
end module lists
"#;

pub const TERMS: &str = "import lists ;\n# two\nsort(nil)\nf(1,\n  2) == 3 ; g\neval h\n";

pub const REC: &str = "REC-SPEC Sum : Bool Nat # imports
SORTS
  Nat List
CONS
  z : -> Nat % zero
  s : Nat -> Nat
OPNS
  if : Bool Nat Nat -> Nat
VARS
  N' M\"1 : Nat
RULES
  if (true; N', M\"1) -> N'
  if(z, z, z) -> z if z = z
    and-if s (z) <> z
EVAL
  s (z)
  z
META
  print \"(\" # {
END-META
END-SPEC
";

pub const ARI: &str =
    "; @author\n(format TRS)\n(fun + 2)\n(fun |0| 0) ; zero\n(rule (+ |0| y)\n  y)\n(rule (s (+ x y)) |a b|)\n";

pub const TRS: &str =
    "(VAR x y)\n(SIG (+ 2))\n(RULES\n  +(0,y)->y\n  +(s(x), y) -> s(+(x,y)) a() -> b\n)\n(COMMENT any (text) \")\n";

pub fn sample() -> impl Strategy<Value = (Format, &'static str)> {
    let samples = vec![
        (Format::Module, MODULE),
        (Format::Terms, TERMS),
        (Format::Rec, REC),
        (Format::Ari, ARI),
        (Format::Trs, TRS),
    ];
    prop_oneof![Just((Format::Module, MODULE)), prop::sample::select(samples)]
}

const PIECES: &str = "; , ( ) { } => -> == = \\ ` | \" ' # % : 𝔹 é “ ” ⇒ 1 -2 1.5e f x + if otherwise rem rule eval var func unit \
    end module MODULE import RULES VARS EVAL META END-META END-SPEC (RULES (VAR (COMMENT (THEORY (rule (fun (format :cost <> and-if \
    /* */ (* *) . - where else rules rec-spec END−SPEC −>";

/// An edit, to be fitted to whatever text there is by then.
#[derive(Clone, Debug)]
pub struct Damage {
    place: prop::sample::Index,
    removed: usize,
    pub text: String,
}

impl Damage {
    pub fn span(&self, text: &str) -> Span {
        let start = text.floor_char_boundary(self.place.index(text.len() + 1));
        (start..text.floor_char_boundary(start + self.removed)).into()
    }
}

pub fn damage() -> impl Strategy<Value = Damage> {
    let blanks = prop::sample::select(vec![" ", "\n", "\r\n", "\r", "\u{c}", "\n\n", " # lrr: allow(unused)\n"]);
    let piece = prop_oneof![2 => prop::sample::select(PIECES.split(' ').collect::<Vec<_>>()), 1 => blanks];
    let removed = prop_oneof![4 => Just(0), 4 => 0..4_usize, 1 => 0..90_usize];
    (any::<prop::sample::Index>(), removed, prop::collection::vec(piece, 0..4))
        .prop_map(|(place, removed, pieces)| Damage { place, removed, text: pieces.concat() })
}

/// `PROPTEST_CASES` asks for a longer run.
pub fn seeded() -> Config {
    Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}
