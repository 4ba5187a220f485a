use lrr_syntax::{Code, File, Format};

const TEXT: &str = "# lrr: allow(missing-case)
module m
# lrr: allow(unused)
var x,
    y ;
# Far away.

# Sorts
# a list.
func sort(1), other(1),
     last ; rem The last. ;
rule a => b ; c => d ; # lrr: allow(overlap, syntax)
     e => f ;
     # lrr: allow(overlap)
     g => h ;
     i => j ;
end module m";

fn offset(word: &str) -> u32 {
    TEXT.rfind(word).unwrap() as u32
}

#[test]
fn allow_covers_its_line_the_next_item_or_the_file() {
    let file = File::parse(TEXT, Format::Module);
    let places = ["x,\n", "y ;", "last ;", "a =>", "c =>", "e =>", "g =>", "i =>"];
    let silenced = |code| places.into_iter().filter(|place| file.allows(code, offset(place))).collect::<Vec<_>>();
    assert_eq!(silenced(Code::MissingCase), places);
    assert_eq!(silenced(Code::Unused), ["x,\n", "y ;"]);
    assert_eq!(silenced(Code::Overlap), ["a =>", "c =>", "g =>"]);
    assert!(silenced(Code::Syntax).is_empty());
}

#[test]
fn a_name_has_the_comment_above_or_beside_it() {
    let file = File::parse(TEXT, Format::Module);
    let comments = ["sort(", "other(", "last ;", "x,\n"].map(|place| file.comment(file.entry_at(offset(place))));
    assert_eq!(comments.each_ref().map(Option::as_deref), [Some("Sorts\na list."), None, Some("The last."), None]);
}
