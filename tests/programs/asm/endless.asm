; The last word that fits would leave $sp below 0.
more:
pushw $t0                      ; traps: out of memory: `pushw $t0` takes $sp to 0 or below
jal more
