lw $t0 -3($fp)
sw $t0 -2($fp)                 ; traps: `sw $t0 -2($fp)` reaches for the word at address 9997
halt
