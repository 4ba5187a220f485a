# Hsiang's system. It writes a formula as an exclusive or of conjunctions, and that form is unique: a tautology
# becomes `true`, a contradiction `false`, and two equivalent formulas become the same term.
# lrr: allow(overlap, non-left-linear)
module tautology
rem Propositional logic as a Boolean ring. ;
export &, ^, |, ~, ->, <-> ;
var x, y, z ;
func &(2), ^(2), |(2), ~(1), ->(2), <->(2), p, q, r ;
ac &, ^ ;
rule &(x, true) => x ;
     &(x, false) => false ;
     &(x, x) => x ;
     ^(x, false) => x ;
     ^(x, x) => false ;
     &(x, ^(y, z)) => ^(&(x, y), &(x, z)) ;

     ~(x) => ^(x, true) ;
     |(x, y) => ^(&(x, y), x, y) ;
     ->(x, y) => ^(&(x, y), x, true) ;
     <->(x, y) => ^(x, y, true) ;
eval |(p, ~(p)) == true ;
     &(p, ~(p)) == false ;
     ->(->(->(p, q), p), p) == true ; # Peirce's law
     ->(&(->(p, q), ->(q, r)), ->(p, r)) == true ;
     <->(~(&(p, q)), |(~(p), ~(q))) == true ;
     ->(p, q) == ->(~(q), ~(p)) ;

     # Not a tautology: it fails where `q` holds and `p` does not.
     ->(->(p, q), ->(q, p)) == ^(&(p, q), q, true) ;
end module tautology
