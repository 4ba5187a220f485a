module deep
rem A long list that is built, reversed and summed, with recursion as deep as it is long. ;
var x, n, l, m ;
func upto(1), reverse(2), sum(1), run(1) ;
rule upto(0) => nil ;
     upto(n) => :(n, upto(dec(n))) if >(n, 0) ;
     reverse(nil, m) => m ;
     reverse(:(x, l), m) => reverse(l, :(x, m)) ;
     sum(nil) => 0 ;
     sum(:(x, l)) => +(x, sum(l)) ;
     run(n) => sum(reverse(upto(n), nil)) ;
eval run(1000000) ;
end module deep
