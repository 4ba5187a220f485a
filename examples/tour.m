# A tour of LRR. Change anything: the results follow as you type.

module tour
import streams ;    # Ctrl+click the name to open streams.m.
var x, n ;
func factorial(1), fib(1), power(2) ;

# n!, in two rules. Each replaces its left side by its right side.
rule factorial(0) => 1 ;
     factorial(n) => *(n, factorial(-(n, 1))) if >(n, 0) ;

     fib(n) => n if <(n, 2) ;
     fib(n) => +(fib(-(n, 1)), fib(-(n, 2))) otherwise ;

     # 1. These disagree. Point at the squiggle, then delete that rule.
     power(x, 0) => 1 ;
     power(0, n) => 0 ;
     power(x, n) => *(x, power(x, dec(n))) otherwise ;

# 2. A lens shows each normal form. Make the 20 a 2000, and click it.
eval factorial(20) ;

     # 3. Point at fib or factorial to see the value of that part.
     +(fib(10), factorial(5)) ;

     # 4. Evaluation is lazy: primes is an infinite list.
     take(5, primes) ;

     # 5. With == a term is a test. Try to break this one.
     fib(10) == 55 ;

     # 6. This is too much work to do unasked. Click its lens.
     fib(38) ;

# 7. The lens above the module says what is proved of it. Click it.
end module tour

# 8. Above any term, Steps draws its reduction and Compare races the engines.

# 9. Write your own: make a file that ends in .lrr, type module, and choose the snippet.
