jal out
halt
printw $t0                     ; traps: went past the last instruction
out:
