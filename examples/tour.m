# A tour of LRR. Change anything: the results follow as you type.

module tour
import streams ;    # streams.m, beside this file. Press F12 on the name to go there.
var n ;
func factorial(1), fib(1), coin, heads, tails ;

# A rule replaces what matches its left side by its right side.
rule factorial(0) => 1 ;
     factorial(n) => *(n, factorial(-(n, 1))) if >(n, 0) ;

     fib(n) => n if <(n, 2) ;
     fib(n) => +(fib(-(n, 1)), fib(-(n, 2))) otherwise ;

     # 1. These two rules overlap and disagree. Point at the squiggle, then delete one of them.
     coin => heads ;
     coin => tails ;

# 2. The lens above each term shows its normal form. Make the 20 a 2000, then click the lens.
eval factorial(20) ;

     # 3. Point at `fib` or `factorial` to see the value of that part alone.
     +(fib(10), factorial(5)) ;

     # 4. Evaluation is lazy: `primes` is an infinite list.
     take(5, primes) ;

     # 5. `==` makes a test, which the Testing view lists. Try to break it.
     fib(10) == 55 ;

     # 6. This takes too long to run unasked. Click its lens to evaluate it.
     fib(38) ;
end module tour
