# From R. M. Verma and W. Guo, "The Laboratory for Rapid Rewriting
# Version 3.0" (2012), rules 1-3.
module fib
rem Fibonacci numbers, from fib(0) = fib(1) = 1. ;
export fib ;
var x ;
func fib(1), f(2) ;
rule fib(x) => f(>(x, 1), x) ;
     f(true, x) => +(fib(-(x, 1)), fib(-(x, 2))) ;
     f(false, x) => 1 ;
eval fib(2) == 2 ;
     fib(10) == 89 ;
     fib(20) == 10946 ;
end module fib
