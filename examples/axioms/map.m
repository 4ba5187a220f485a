# After the map in Steven Eker's "Associative-Commutative Rewriting on Large Terms".
# An AC function is blind to order, so nothing says that a key stands only once in a map. `lrr check` shows the maps
# that would give two results, and `bind` never builds one.
# lrr: allow(not-confluent, overlap-unresolved, non-left-linear)
module map
rem A finite map as a bag of entries. Binding and looking up a key take logarithmic time. ;
export empty, bind, lookup, undefined ;
var key, value, old, rest, n, known ;
func empty, entry(2), &(2), bind(3), lookup(2), undefined, table(1), grow(2), sequence(1) ;
ac & ;
unit &(empty) ;
rule bind(key, value, &(entry(key, old), rest)) => &(entry(key, value), rest) ;
     bind(key, value, rest) => &(entry(key, value), rest) otherwise ;
     lookup(key, &(entry(key, value), rest)) => value ;
     lookup(key, rest) => undefined otherwise ;

     # The paper's test: each value is the sum of two that the table already holds.
     table(0) => entry(0, 1) ;
     table(n) => grow(dec(n), table(dec(n))) if >(n, 0) ;
     grow(n, known) => bind(inc(n), +(lookup(/(n, 2), known), lookup(/(n, 4), known)), known) ;
     sequence(n) => lookup(/(n, 2), table(n)) ;
eval bind(2, 4, bind(1, 1, empty)) == &(entry(1, 1), entry(2, 4)) ;
     bind(1, 9, &(entry(2, 4), entry(1, 1))) == &(entry(1, 9), entry(2, 4)) ;
     lookup(1, entry(1, 7)) == 7 ;
     lookup(3, empty) == undefined ;
     sequence(100) == 16 ;
end module map
