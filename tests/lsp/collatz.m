module hard var x ; func c(1), even(1), half(1), triple(1), pick(2), s(1), z, y, n, answer ; rule answer =>
n ;
c(s(s(x))) => pick(even(x), s(s(x))) ; pick(y, x) => c(half(x)) ; pick(n, x) => c(s(triple(x))) ;
even(z) => y ; even(s(z)) => n ; even(s(s(x))) => even(x) ; triple(z) => z ; triple(s(x)) => s(s(s(triple(x)))) ;
half(z) => z ; half(s(z)) => z ; half(s(s(x))) => s(half(x)) ; eval
c(s(c(s(c(s(c(s(c(s(c(s(c(s(c(s(c(s(c(s(c(s(answer)))))))))))))))))))))) ;
end module hard
