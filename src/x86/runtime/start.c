/* ---- Starting ---- */

enum { PAGE = 4096, ROOM_FOR_C = 8 << 20 };

/* Gives `fixed + *size` zeroed bytes, with a smaller `*size` if the system insists. Pages cost
 * nothing until they are touched. */
static char *reserve(uint64_t fixed, uint64_t *size) {
    const uint64_t most = (uint64_t)1 << 44;
    for (*size = *size < most ? *size : most;; *size /= 2) {
        *size -= *size % 16;
        char *start = mmap(NULL, fixed + *size, PROT_READ | PROT_WRITE,
                           MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
        if (start != MAP_FAILED)
            return start;
        if (*size == 0)
            fail(NULL, "out of memory: the system has no room for the program");
    }
}

/* Gives the top of a new stack. Below the limit there is room for the C functions that the deepest
 * frame calls, and below that a page that faults. */
static char *make_stack(void) {
    uint64_t size = quadrille_program.stack_size;
    char *bottom = reserve(ROOM_FOR_C, &size);
    mprotect(bottom, PAGE, PROT_NONE);
    quadrille_stack_limit = bottom + ROOM_FOR_C;
    return quadrille_stack_limit + size;
}

static void on_closed_pipe(int number) {
    (void)number;
    _exit(0);
}

/* The program's own code checks all that it does, so a crash is an extern's. Flushing here is not
 * strictly safe, but the alternative is to lose the output for certain. */
static void on_crash(int number) {
    begin_error(NULL);
    fprintf(stderr, "an extern's C function crashed: %s\n", strsignal(number));
    _exit(RUN_TIME_ERROR);
}

static void catch_signals(void) {
    static char spare[1 << 16];
    const stack_t spare_stack = {.ss_sp = spare, .ss_size = sizeof spare};
    const struct sigaction crash = {.sa_handler = on_crash, .sa_flags = SA_ONSTACK | SA_RESETHAND};
    const int crashes[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT};
    sigaltstack(&spare_stack, NULL);
    for (size_t i = 0; i < sizeof crashes / sizeof *crashes; i++)
        sigaction(crashes[i], &crash, NULL);
    signal(SIGPIPE, on_closed_pipe);
    /* A write past the limit on a file's size then fails as on a full disk. */
    signal(SIGXFSZ, SIG_IGN);
}

/* The program runs from a constructor and ends by calling exit, so the `main` below is never
 * reached. That way gdb's `break main` stops in the program's own `main`, and not here. */
__attribute__((constructor)) static void quadrille_start(void) {
    catch_signals();
    flush_regularly();
    stack_top = make_stack();
    quadrille_program.start(stack_top);
}

__attribute__((weak)) int main(void) {
    return 0;
}
