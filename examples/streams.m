module streams
rem Infinite lists. Only the part that is asked for is ever computed. ;
export take, from, primes ;
var x, n, l ;
func take(2), from(1), primes, sieve(1), without(2) ;

# The first n elements of a list.
rule take(0, l) => nil ;
     take(n, nil) => nil if >(n, 0) ;
     take(n, :(x, l)) => :(x, take(dec(n), l)) if >(n, 0) ;

     # n, n + 1, n + 2, ...
     from(n) => :(n, from(inc(n))) ;

     # 2, 3, 5, 7, ...
     primes => sieve(from(2)) ;
     sieve(nil) => nil ;
     sieve(:(x, l)) => :(x, sieve(without(x, l))) ;

     # A list without the multiples of n.
     without(n, nil) => nil ;
     without(n, :(x, l)) => without(n, l) if =(%(x, n), 0) ;
     without(n, :(x, l)) => :(x, without(n, l)) otherwise ;

eval take(3, from(7)) == :(7, :(8, :(9, nil))) ;
     take(4, primes) == :(2, :(3, :(5, :(7, nil)))) ;
end module streams
