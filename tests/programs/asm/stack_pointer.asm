; $sp may hold anything above 0, however it gets there.
li $sp 20000
li $sp 1
printw $sp                     ; prints: 1
topw $sp                       ; traps: out of memory: `topw $sp`
halt
