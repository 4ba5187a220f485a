# From R. M. Verma and W. Guo, "The Laboratory for Rapid Rewriting
# Version 3.0" (2012), rules 26-29.
module merge
rem Merges two lists by taking from each in turn. ;
export merge ;
var x, y, u, v ;
func merge(2) ;
rule merge(nil, nil) => nil ;
     merge(:(x, y), nil) => :(x, y) ;
     merge(nil, :(x, y)) => :(x, y) ;
     merge(:(x, y), :(u, v)) => :(x, :(u, merge(y, v))) ;
eval merge(:(1, :(3, nil)), :(2, :(4, nil))) == :(1, :(2, :(3, :(4, nil)))) ;
     merge(:(9, nil), :(1, :(2, nil))) == :(9, :(1, :(2, nil))) ;
     merge(nil, nil) == nil ;
end module merge
