# From R. M. Verma and W. Guo, "The Laboratory for Rapid Rewriting
# Version 3.0" (2012), rules 22-25.
module dfa
rem A finite automaton, which reads its word from the inside out.
    It ends in q1 after an odd number of the letter a. ;
export a, b, q0, q1 ;
func a(1), b(1), q0, q1 ;
rule a(q0) => q1 ;
     b(q0) => q0 ;
     a(q1) => q0 ;
     b(q1) => q1 ;
eval b(a(b(q0))) == q1 ;
     a(b(b(a(q0)))) == q0 ;
end module dfa
