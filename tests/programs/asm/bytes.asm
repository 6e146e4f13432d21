; Words are big-endian and need no alignment. A byte is stored as a truth value.
printw $sp                     ; prints: 9999
printw $fp                     ; prints: 9999
li $t0 16909311                ; the bytes 1, 2, 3 and 255
pushw $t0
topb $t1          printw $t1   ; prints: 1
lb $t1 0($fp)     printw $t1   ; prints: -1
li $t2 256
sb $t2 -1 ( $fp )
topw $t1          printw $t1   ; prints: 16908799
pushb $t2
printw $sp                     ; prints: 9994
popb $t1          printw $t1   ; prints: 1
sw $t2 0($t9)
lw $t1 1($t9)     printw $t1   ; prints: 65536
popw $t1
printw $sp                     ; prints: 9999
popb $t1                       ; traps: `popb $t1` reaches for the byte at address 10000
halt
