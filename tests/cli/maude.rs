//! Maude, given what `lrr convert` writes, must find our normal forms. Skipped without Maude, except in CI.

use std::collections::HashMap;
use std::process::{Command, Stdio};

use crate::{Folder, convert, repository};

const BUILTINS: &str = "module builtins
var c, x, y ;
func s(1), a_b, größe, if(3), fact(1), loop, same(2) ;
rule if(true, x, y) => x ;
     if(false, x, y) => y ;
     fact(x) => if(=(x, 0), 1, *(x, fact(dec(x)))) ;
     loop => loop ;
     same(x, x) => s(x) ;
eval /(-7, 2) ; %(-7, 2) ; /(1, 0) ; +(a_b, inc(2)) ; -(1, 3) ; fact(25) ; same(-1, -1) ; same(1, 2) ;
     and(false, loop) ; or(true, loop) ; and(true, größe) ; xor(true, not(true)) ; :(<=(1, 1), !=(a_b, nil)) ;
end module builtins";

/// No result has two arguments that commute, since Maude orders those in its own way.
const AXIOMS: &str = "module axioms
var x, r ;
func plus(2), times(2), set(2), .(2), eq(2), neg(1), last(1), box(1), zero, one, none, a, b, c ;
ac plus, times, set ;
assoc . ;
comm eq ;
unit plus(zero), times(one), set(none), .(nil) ;
rule plus(x, neg(x)) => zero ;
     times(x, zero) => zero ;
     plus(x, one) => one ;
     set(x, x) => x ;
     .(b, a) => .(a, b) ;
     last(.(r, box(x))) => x ;
     eq(a, box(x)) => x ;
eval plus(a, neg(b), c, b, neg(a)) ; neg(zero) ; times(a, zero, b) ; set(a, a, a) ; none ;
     .(b, b, a, c, b, a) ; last(box(4)) ; last(.(a, box(1))) ; eq(box(c), a) ; =(set(a, c), set(c, a)) ;
end module axioms";

const REC: &str = "REC-SPEC R
SORTS Bool
CONS true : -> Bool  false : -> Bool  s : Bool -> Bool
OPNS eq' : Bool Bool -> Bool
VARS X Y\" : Bool
RULES
  eq'(X, Y\") -> true if X = Y\"
  eq'(X, Y\") -> s(false) if X <> Y\" and-if X = true
EVAL
  eq'(true, true)
  eq'(true, false)
  eq'(false, true)
END-SPEC";

#[test]
fn maude_gives_our_results() {
    if is_missing() {
        return eprintln!("skipped: maude is not on the PATH");
    }
    let folder =
        Folder::with(&[("builtins.m", BUILTINS), ("two.m", convert::MODULES), ("r.rec", REC), ("axioms.m", AXIOMS)]);
    let examples = std::fs::read_dir(repository("examples/paper")).unwrap();
    let examples =
        examples.map(|entry| entry.unwrap().path().to_string_lossy().into_owned()).filter(|path| path.ends_with(".m"));
    let own = ["builtins.m", "two.m", "r.rec", "axioms.m"].map(String::from);
    for file in own.into_iter().chain(examples).chain([repository("examples/formats/peano.rec")]) {
        let ours = folder.lrr_with(&["run", &file]).ok().replace('`', "");
        assert!(!ours.is_empty());
        assert_eq!(results_of_maude(&folder, &file), ours, "{file}");
    }
}

pub fn is_missing() -> bool {
    let is_missing = Command::new("maude").arg("--version").output().is_err();
    assert!(!is_missing || std::env::var("CI").as_deref() != Ok("true"), "CI needs maude on the PATH");
    is_missing
}

/// A line each, in our spelling.
fn results_of_maude(folder: &Folder, file: &str) -> String {
    let module = folder.lrr_with(&["convert", file, "--to", "maude"]).ok();
    folder.write("out.maude", module.as_bytes());
    let mut maude = Command::new("maude");
    let done = maude
        .args(["-no-banner", "-no-wrap", "-batch"])
        .arg(folder.path("out.maude"))
        .stdin(Stdio::null())
        .output()
        .unwrap();
    assert_eq!(String::from_utf8_lossy(&done.stderr), "", "{module}");

    let legend: HashMap<_, _> =
        module.lines().filter_map(|line| line.strip_prefix("--- ")?.split_once(" stands for ")).collect();
    let out = String::from_utf8(done.stdout).unwrap();
    let results =
        out.lines().filter_map(|line| Some(line.strip_prefix("result ")?.split_once(": ")?.1.replace(' ', "") + "\n"));
    let signs = ['(', ')', ',', '\n'];
    let respell = |piece: &str| {
        let name = piece.trim_end_matches(signs);
        [legend.get(name).unwrap_or(&name), &piece[name.len()..]].concat()
    };
    results.collect::<String>().split_inclusive(signs).map(respell).collect()
}
