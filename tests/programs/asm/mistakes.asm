start:
pusw $t0                       ; error: unknown instruction `pusw`
li $t10 1                      ; error: unknown register `$t10`
li $t0 2147483648              ; error: does not fit in 32 bits
li $t0 -2147483648
li $t0 0x1F                    ; error: `0x1F` is not a number
add $t0, $t1, $t2              ; error: not by commas
add $t0 $t1 4                  ; error: `add` needs a register here, not `4`
mov $t0                        ; error: `mov` is missing a register
pushw $t0 $t1                  ; error: `$t1` is one too many for `pushw`
lw $t0 ($sp)                   ; error: an address with an offset
sw $t0 4($sp                   ; error: `sw` is missing `)`
jal                            ; error: `jal` is missing a label
halt
jal strat                      ; error: undefined label `strat`
start:                         ; error: `start` is defined twice
neg:                           ; error: cannot be a label
li $t0 #4                      ; error: stray character
42                             ; error: expected an instruction
jal                            ; error: `jal` is missing a label
