# lrr: allow(non-left-linear)
module constraints
rem A constraint simplifier. A rule `context \ left => right` applies where the context is conjoined with the left
    side, or with any term around it. x(1), x(2) and so on are the unknowns ;
var A, B, I, M, N ;
func &(2), |(2), neg(1), eq(2), leq(2), plus(2), x(1), num(1), p, q, r ;
ac | ;
conj & ;
rule # Truth values.
     &(true, A) => A ;
     &(false, A) => false ;
     &(A, A) => A ;
     |(true, A) => true ;
     |(false, A) => A ;
     |(A, A) => A ;
     neg(true) => false ;
     neg(false) => true ;

     # What is asserted decides its negation and its disjunctions, however deep they stand.
     A \ neg(A) => false ;
     A \ |(A, B) => true ;

     # An unknown with a value is replaced everywhere but in its own equation.
     eq(x(I), num(N)) \ x(I) => num(N) ;
     eq(num(N), x(I)) => eq(x(I), num(N)) ;
     plus(num(M), num(N)) => num(+(M, N)) ;
     eq(num(M), num(N)) => =(M, N) ;
     leq(num(M), num(N)) => <=(M, N) ;

     # A bound decides the bounds that it implies or excludes.
     leq(A, num(M)) \ leq(A, num(N)) => true if <=(M, N) ;
     leq(A, num(M)) \ leq(num(N), A) => false if <(M, N) ;
     &(leq(A, B), leq(B, A)) => eq(A, B) ;
eval &(p, |(neg(p), q)) == &(p, q) ;
     &(p, |(r, &(q, |(p, neg(r))))) == &(p, |(q, r)) ;

     # Values travel through the conjunction, in whatever order it is written.
     &(eq(x(3), plus(x(1), x(2))), eq(x(2), plus(x(1), num(1))), eq(x(1), num(20)))
       == &(eq(x(1), num(20)), eq(x(2), num(21)), eq(x(3), num(41))) ;

     # Each branch has its own context.
     |(&(eq(x(1), num(2)), leq(x(1), num(1))), leq(x(1), num(7))) == leq(x(1), num(7)) ;
     &(leq(x(1), num(5)), |(leq(num(9), x(1)), &(q, leq(x(1), num(8))))) == &(leq(x(1), num(5)), q) ;

     # Two bounds give a value, which settles the rest.
     &(leq(x(1), num(4)), leq(num(4), x(1)), |(eq(x(1), num(3)), r)) == &(eq(x(1), num(4)), r) ;
end module constraints
