/* The run-time of quadrille's executables: a stack, input, output, failures and a heap.
 *
 *     cc program.s runtime.c
 *
 * Output goes through stdio, so that it stays in order with that of the user's own C. */

#define _GNU_SOURCE 1
#include <ctype.h>
#include <errno.h>
#include <math.h>
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/time.h>
#include <unistd.h>

enum { OUTPUT_FAILED = 2, RUN_TIME_ERROR = 3 };

/* A place in the code that may be blamed. All but `line` are distances from the first site. */
struct site {
    int32_t code, file, line, function;
};

/* The assembly describes itself here. */
extern const struct program {
    void (*start)(char *stack);
    uint64_t stack_size;
    uintptr_t code, code_end;
    const char *bool_names[2];
    const struct site *sites;
    uint64_t site_count;
} quadrille_program;

/* Each prologue checks that its frame stays above this. */
char *quadrille_stack_limit;
