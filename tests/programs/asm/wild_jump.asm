; No `jal` has set $ra.
jr $ra                         ; traps: `jr $ra` has nowhere to go
halt
