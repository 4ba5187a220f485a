# Where two rotations are possible the first rule wins, and either keeps the balance.
# lrr: allow(not-confluent, missing-case)
module redblack
rem Insertion into a red-black tree: deep patterns, and much live data. ;
var x, y, z, a, b, c, d, colour, n ;
func red, black, leaf, node(4), add(2), ins(2), blacken(1), balance(4), fill(3), depths(2) ;
rule add(x, a) => blacken(ins(x, a)) ;
     blacken(node(colour, a, x, b)) => node(black, a, x, b) ;
     ins(x, leaf) => node(red, leaf, x, leaf) ;
     ins(x, node(colour, a, y, b)) => balance(colour, ins(x, a), y, b) if <(x, y) ;
     ins(x, node(colour, a, y, b)) => balance(colour, a, y, ins(x, b)) if >=(x, y) ;
     balance(black, node(red, node(red, a, x, b), y, c), z, d) => node(red, node(black, a, x, b), y, node(black, c, z, d)) ;
     balance(black, node(red, a, x, node(red, b, y, c)), z, d) => node(red, node(black, a, x, b), y, node(black, c, z, d)) ;
     balance(black, a, x, node(red, node(red, b, y, c), z, d)) => node(red, node(black, a, x, b), y, node(black, c, z, d)) ;
     balance(black, a, x, node(red, b, y, node(red, c, z, d))) => node(red, node(black, a, x, b), y, node(black, c, z, d)) ;
     balance(colour, a, x, b) => node(colour, a, x, b) otherwise ;
     fill(0, x, a) => a ;
     fill(n, x, a) => fill(dec(n), %(*(x, 16807), 2147483647), add(x, a)) if >(n, 0) ;
     depths(leaf, n) => 0 ;
     depths(node(colour, a, x, b), n) => +(n, +(depths(a, inc(n)), depths(b, inc(n)))) ;
eval depths(fill(100000, 1, leaf), 1) ;
end module redblack
