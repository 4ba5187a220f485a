module permutations
rem Every permutation of a list, each weighed by its order: many short-lived lists. ;
var x, y, n, l, m, sum ;
func upto(1), permutations(1), spread(2), places(2), prefix(2), append(2), weigh(2), total(2) ;
rule upto(0) => nil ;
     upto(n) => :(n, upto(dec(n))) if >(n, 0) ;
     permutations(nil) => :(nil, nil) ;
     permutations(:(x, l)) => spread(x, permutations(l)) ;
     spread(x, nil) => nil ;
     spread(x, :(l, m)) => append(places(x, l), spread(x, m)) ;
     places(x, nil) => :(:(x, nil), nil) ;
     places(x, :(y, l)) => :(:(x, :(y, l)), prefix(y, places(x, l))) ;
     prefix(x, nil) => nil ;
     prefix(x, :(l, m)) => :(:(x, l), prefix(x, m)) ;
     append(nil, m) => m ;
     append(:(x, l), m) => :(x, append(l, m)) ;
     weigh(nil, sum) => sum ;
     weigh(:(x, l), sum) => weigh(l, +(*(sum, 2), x)) ;
     total(nil, sum) => sum ;
     total(:(l, m), sum) => total(m, weigh(l, %(sum, 1000003))) ;
eval total(permutations(upto(8)), 0) ;
end module permutations
