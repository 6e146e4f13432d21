/* ---- Output ---- */

static _Noreturn void cannot_write(void) {
    fprintf(stderr, "error: cannot write the output: %s\n", strerror(errno));
    _exit(OUTPUT_FAILED);
}

static void check_output(void) {
    if (ferror(stdout))
        cannot_write();
}

static void flush_output(void) {
    fflush(stdout);
    check_output();
}

/* Runs from a timer, so that what a program has printed is seen even if it then loops until it is
 * killed. A signal's handler may use stdio only if it has not interrupted stdio, and that is certain
 * in the program's own code. */
static void on_tick(int number, siginfo_t *info, void *context) {
    const uintptr_t at = (uintptr_t)((ucontext_t *)context)->uc_mcontext.gregs[REG_RIP];
    const int old_errno = errno;
    (void)number, (void)info;
    if (at >= quadrille_program.code && at < quadrille_program.code_end)
        flush_output();
    errno = old_errno;
}

/* The timer counts the processor's time, so it wakes no C function that sleeps. */
static void flush_regularly(void) {
    const struct sigaction tick = {.sa_sigaction = on_tick,
                                   .sa_flags = SA_SIGINFO | SA_ONSTACK | SA_RESTART};
    const struct itimerval period = {.it_interval.tv_usec = 10000, .it_value.tv_usec = 10000};
    sigaction(SIGVTALRM, &tick, NULL);
    setitimer(ITIMER_VIRTUAL, &period, NULL);
}

/* The program has one thread, so the stream needs no lock. */
void quadrille_put_char(int byte) {
    if (putc_unlocked(byte, stdout) == EOF)
        cannot_write();
}

void quadrille_put_text(const char *text, unsigned length) {
    if (fwrite_unlocked(text, 1, length, stdout) < length)
        cannot_write();
}

/* By hand, as printf spends most of its time on reading its format. */
void quadrille_put_int(int n) {
    char text[sizeof "-2147483648"], *end = text + sizeof text, *first = end;
    unsigned rest = n < 0 ? -(unsigned)n : (unsigned)n;
    do
        *--first = (char)('0' + rest % 10);
    while ((rest /= 10) > 0);
    if (n < 0)
        *--first = '-';
    quadrille_put_text(first, (unsigned)(end - first));
}

void quadrille_put_float(float x) {
    print_float(stdout, x);
    check_output();
}

void quadrille_put_truth(int truth) {
    fputs(truth ? "true" : "false", stdout);
    check_output();
}

void quadrille_newline(void) {
    quadrille_put_char('\n');
}

_Noreturn void quadrille_end(void) {
    flush_output();
    exit(0);
}
