; Each operator, at its edges.
li $t0 -17
li $t1 5
add $t2 $t0 $t1   printw $t2   ; prints: -12
sub $t2 $t0 $t1   printw $t2   ; prints: -22
mult $t2 $t0 $t1  printw $t2   ; prints: -85
div $t2 $t0 $t1   printw $t2   ; prints: -3
mod $t2 $t0 $t1   printw $t2   ; prints: -2
li $t9 2147483647
addi $t9 $t9 1    printw $t9   ; prints: -2147483648
divi $t2 $t9 -1   printw $t2   ; prints: -2147483648
modi $t2 $t9 -1   printw $t2   ; prints: 0
neg $t2 $t9       printw $t2   ; prints: -2147483648
subi $t2 $t9 1    printw $t2   ; prints: 2147483647
multi $t2 $t2 2   printw $t2   ; prints: -2
lt $t2 $t0 $t1    printw $t2   ; prints: 1
lte $t2 $t1 $t1   printw $t2   ; prints: 1
gt $t2 $t0 $t1    printw $t2   ; prints: 0
gte $t2 $t0 $t1   printw $t2   ; prints: 0
eq $t2 $t0 $t0    printb $t2   ; prints: true
neq $t2 $t0 $t0   printb $t2   ; prints: false
; Logic goes by truth, not by bits.
li $t3 2
and $t2 $t3 $t1   printw $t2   ; prints: 1
or $t2 $t8 $t0    printw $t2   ; prints: 1
not $t2 $t3       printw $t2   ; prints: 0
div $t2 $t1 $t8                ; traps: division by zero
halt
