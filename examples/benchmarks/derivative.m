module derivative
rem A high derivative of a small formula, simplified on the way and then evaluated modulo a prime. ;
var a, b, n, m ;
func t, num(1), sum(2), product(2), plus(2), times(2), derive(1), derivative(2), at(2), power(2) ;
rule plus(num(0), b) => b ;
     plus(a, b) => sum(a, b) otherwise ;
     times(num(0), b) => num(0) ;
     times(num(1), b) => b ;
     times(a, b) => product(a, b) otherwise ;
     derive(t) => num(1) ;
     derive(num(n)) => num(0) ;
     derive(sum(a, b)) => plus(derive(a), derive(b)) ;
     derive(product(a, b)) => plus(times(derive(a), b), times(derive(b), a)) ;
     derivative(0, a) => a ;
     derivative(n, a) => derive(derivative(dec(n), a)) if >(n, 0) ;
     power(a, 1) => a ;
     power(a, n) => product(a, power(a, dec(n))) if >(n, 1) ;
     at(t, m) => m ;
     at(num(n), m) => n ;
     at(sum(a, b), m) => %(+(at(a, m), at(b, m)), 1000003) ;
     at(product(a, b), m) => %(*(at(a, m), at(b, m)), 1000003) ;
eval at(derivative(6, power(sum(t, num(2)), 12)), 3) ;
end module derivative
