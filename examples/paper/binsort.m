# From R. M. Verma and W. Guo, "The Laboratory for Rapid Rewriting
# Version 3.0" (2012), rules 5-16.
module binsort
rem Sorts a list that is not empty through a binary search tree, which drops repeated values.
    Rules 5-9 are those of bintree. ;
import bintree ;
export binsort ;
var x, y, z, n, l, v, r ;
func binsort(1), bs(2), makelist(1), cat(2) ;
rule cat(:(x, y), z) => :(x, cat(y, z)) ;
     cat(nil, z) => z ;
     binsort(:(x, y)) => bs(ins(x, nil), y) ;
     bs(n, :(x, y)) => bs(ins(x, n), y) ;
     bs(n, nil) => makelist(n) ;
     makelist(node(l, v, r)) => cat(makelist(l), :(v, makelist(r))) ;
     makelist(nil) => nil ;
eval binsort(:(3, :(1, :(2, nil)))) == :(1, :(2, :(3, nil))) ;
     binsort(:(2, :(1, :(2, nil)))) == :(1, :(2, nil)) ;
end module binsort
