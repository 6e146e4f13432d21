; A label may stand on the first instruction, and `$ra` may be kept in memory.
again:  addi $t5 $t5 1
        li $t1 1
        beq $t5 $t1 again
        li $t0 4
        jal triangle
        printw $t0             ; prints: 10
        halt

triangle:
        beq $t0 $t9 back
        pushw $ra
        pushw $t0
        subi $t0 $t0 1
        jal triangle
        popw $t1
        add $t0 $t0 $t1
        popw $ra
back:   jr $ra
