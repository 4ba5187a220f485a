module takeuchi
rem Takeuchi's function on unary numbers: nothing but constructors and calls. ;
var x, y, z, n ;
func zero, s(1), unary(1), value(1), below(2), pred(1), tak(3), choose(4) ;
rule unary(0) => zero ;
     unary(n) => s(unary(dec(n))) if >(n, 0) ;
     value(zero) => 0 ;
     value(s(x)) => inc(value(x)) ;
     below(x, zero) => false ;
     below(zero, s(y)) => true ;
     below(s(x), s(y)) => below(x, y) ;
     pred(zero) => zero ;
     pred(s(x)) => x ;
     tak(x, y, z) => choose(below(y, x), x, y, z) ;
     choose(false, x, y, z) => z ;
     choose(true, x, y, z) => tak(tak(pred(x), y, z), tak(pred(y), z, x), tak(pred(z), x, y)) ;
eval value(tak(unary(27), unary(18), unary(9))) ;
end module takeuchi
