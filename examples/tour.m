# A tour of LRR. Change anything: the results follow as you type.

module tour
import streams ;    # Ctrl+click the name to open streams.m.
var n ;
func factorial(1), fib(1), coin, heads, tails ;

# n!, in two rules. Each replaces its left side by its right side.
rule factorial(0) => 1 ;
     factorial(n) => *(n, factorial(-(n, 1))) if >(n, 0) ;

     fib(n) => n if <(n, 2) ;
     fib(n) => +(fib(-(n, 1)), fib(-(n, 2))) otherwise ;

     # 1. Two rules disagree. Point at the squiggle, then delete one.
     coin => heads ;
     coin => tails ;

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
end module tour
