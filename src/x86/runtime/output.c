/* ---- Output ---- */

static void check_output(void) {
    if (ferror(stdout)) {
        fprintf(stderr, "error: cannot write the output: %s\n", strerror(errno));
        _exit(RUN_TIME_ERROR);
    }
}

static void flush_output(void) {
    fflush(stdout);
    check_output();
}

void quadrille_put_text(const char *text, unsigned length) {
    fwrite(text, 1, length, stdout);
    check_output();
}

void quadrille_put_int(int n) {
    fprintf(stdout, "%d", n);
    check_output();
}

void quadrille_put_float(float x) {
    print_float(stdout, x);
    check_output();
}

void quadrille_put_char(int byte) {
    putc(byte, stdout);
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
