module queens
rem How many ways are there to place n queens? Integers, conditions and short lists. ;
var n, row, column, distance, q, placed ;
func queens(1), extend(3), try(4), safe(3) ;
rule queens(n) => extend(n, n, nil) ;
     extend(n, 0, placed) => 1 ;
     extend(n, row, placed) => try(n, row, n, placed) if >(row, 0) ;
     try(n, row, 0, placed) => 0 ;
     try(n, row, column, placed) => +(extend(n, dec(row), :(column, placed)), try(n, row, dec(column), placed))
       if >(column, 0), safe(column, 1, placed) ;
     try(n, row, column, placed) => try(n, row, dec(column), placed) otherwise ;
     safe(column, distance, nil) => true ;
     safe(column, distance, :(q, placed)) => safe(column, inc(distance), placed)
       if !=(q, column), !=(q, +(column, distance)), !=(q, -(column, distance)) ;
     safe(column, distance, placed) => false otherwise ;
eval queens(10) ;
end module queens
