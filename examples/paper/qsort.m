# From R. M. Verma and W. Guo, "The Laboratory for Rapid Rewriting
# Version 3.0" (2012), rules 30-41.
module qsort
rem Quicksort. ;
export sort ;
var x, y, z ;
func sort(1), cat(2), smaller(2), larger(2), f(4), g(4) ;
rule cat(:(x, y), z) => :(x, cat(y, z)) ;
     cat(nil, z) => z ;
     sort(nil) => nil ;
     sort(:(x, y)) => cat(sort(smaller(x, y)), cat(:(x, nil), sort(larger(x, y)))) ;
     smaller(x, nil) => nil ;
     smaller(x, :(y, z)) => f(<(x, y), x, y, z) ;
     f(true, x, y, z) => smaller(x, z) ;
     f(false, x, y, z) => :(y, smaller(x, z)) ;
     larger(x, nil) => nil ;
     larger(x, :(y, z)) => g(<(x, y), x, y, z) ;
     g(true, x, y, z) => :(y, larger(x, z)) ;
     g(false, x, y, z) => larger(x, z) ;
eval sort(:(3, :(1, :(2, nil)))) == :(1, :(2, :(3, nil))) ;
     sort(:(2, :(1, :(2, nil)))) == :(1, :(2, :(2, nil))) ;
     sort(nil) == nil ;
end module qsort
