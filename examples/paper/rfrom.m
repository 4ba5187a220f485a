# From R. M. Verma and W. Guo, "The Laboratory for Rapid Rewriting
# Version 3.0" (2012), rules 45-47.
# The report misprints the recursive call of rule 46 as rffrom.
module rfrom
rem rfrom(x, y) lists y numbers, counting down from x. ;
export rfrom ;
var x, y ;
func rfrom(2), rffrom(3) ;
rule rfrom(x, y) => rffrom(>(y, 0), x, y) ;
     rffrom(true, x, y) => :(x, rfrom(-(x, 1), -(y, 1))) ;
     rffrom(false, x, y) => nil ;
eval rfrom(10, 3) == :(10, :(9, :(8, nil))) ;
     rfrom(10, 0) == nil ;
end module rfrom
