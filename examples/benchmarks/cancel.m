# The rule alone is not confluent on terms such as neg(neg(x)), which do not arise here.
# lrr: allow(not-confluent, non-left-linear)
module cancel
rem Terms that cancel in a large sum, modulo associativity and commutativity. ;
var x, n ;
func sum(2), neg(1), item(1), zero, items(1), opposites(1), run(1) ;
ac sum ;
unit sum(zero) ;
rule sum(x, neg(x)) => zero ;
     items(0) => zero ;
     items(n) => sum(item(n), items(dec(n))) if >(n, 0) ;
     opposites(1) => zero ;
     opposites(n) => sum(neg(item(n)), opposites(dec(n))) if >(n, 1) ;
     run(n) => sum(items(n), opposites(n)) ;
eval run(2000) ;
end module cancel
