# From R. M. Verma and W. Guo, "The Laboratory for Rapid Rewriting
# Version 3.0" (2012), rules 17-21.
module bintree
rem Inserts a value into a binary search tree. ;
export ins, node ;
var x, l, v, r ;
func ins(2), instest(6), node(3) ;
rule ins(x, nil) => node(nil, x, nil) ;
     ins(x, node(l, v, r)) => instest(x, >(x, v), <(x, v), l, v, r) ;
     instest(x, false, true, l, v, r) => node(ins(x, l), v, r) ;
     instest(x, true, false, l, v, r) => node(l, v, ins(x, r)) ;
     instest(x, false, false, l, v, r) => node(l, v, r) ;
eval ins(1, nil) == node(nil, 1, nil) ;
     ins(3, ins(1, ins(2, nil))) == node(node(nil, 1, nil), 2, node(nil, 3, nil)) ;
     ins(1, ins(1, nil)) == node(nil, 1, nil) ;
end module bintree
