# From R. M. Verma and W. Guo, "The Laboratory for Rapid Rewriting
# Version 3.0" (2012), rules 48-56.
module sieve
rem The sieve of Eratosthenes: sieve(l, y) gives the first y primes of the list l = 2, 3, 4, ...
    The last rule overlaps the two before it, harmlessly. ;
export sieve ;
var x, y, n, l ;
func sieve(2), fsieve(4), filter(2), ffilt(4) ;
rule fsieve(true, x, l, y) => :(x, sieve(filter(x, l), -(y, 1))) ;
     fsieve(false, x, l, y) => nil ;
     filter(n, :(x, l)) => ffilt(=(%(x, n), 0), n, x, l) ;
     filter(n, nil) => nil ;
     ffilt(true, n, x, l) => filter(n, l) ;
     ffilt(false, n, x, l) => :(x, filter(n, l)) ;
     sieve(:(x, l), y) => fsieve(>(y, 0), x, l, y) ;
     sieve(nil, y) => nil ;
     sieve(x, 0) => nil ;
eval sieve(:(2, :(3, :(4, :(5, :(6, nil))))), 10) == :(2, :(3, :(5, nil))) ;
     sieve(:(2, :(3, :(4, :(5, :(6, nil))))), 2) == :(2, :(3, nil)) ;
end module sieve
