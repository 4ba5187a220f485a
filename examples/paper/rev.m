# From R. M. Verma and W. Guo, "The Laboratory for Rapid Rewriting
# Version 3.0" (2012), rules 42-44.
module rev
rem Reverses a list. ;
export rev ;
var x, y, z, w ;
func rev(1), apprev(2) ;
rule rev(x) => apprev(x, nil) ;
     apprev(:(x, y), z) => apprev(y, :(x, z)) ;
     apprev(nil, w) => w ;
eval rev(:(1, :(2, :(3, nil)))) == :(3, :(2, :(1, nil))) ;
     rev(nil) == nil ;
end module rev
