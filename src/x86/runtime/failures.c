/* ---- Failures ---- */

/* Sends out what the program has printed, and starts a message about the code at `address`. */
static void begin_error(const char *address) {
    const struct site *site = site_at(address);
    signal(SIGPIPE, SIG_IGN);
    fflush(stdout);
    if (site)
        fprintf(stderr, "%s:%d: ", from_sites(site->file), site->line);
    fputs("error: ", stderr);
}

static _Noreturn void end_error(void) {
    fputc('\n', stderr);
    exit(RUN_TIME_ERROR);
}

/* Shows a char as it is written between quotes, so that no terminal obeys it. */
static void show_byte(unsigned char byte) {
    static const char escaped[] = "\t\r\n\\'\"", letters[] = "trn\\'\"0";
    const char *found = strchr(escaped, byte);
    if (found)
        fprintf(stderr, "\\%c", letters[found - escaped]);
    else
        fprintf(stderr, byte >= ' ' && byte <= '~' ? "%c" : "\\x%02x", byte);
}

static void print_float(FILE *stream, float x) {
    if (isnan(x))
        fputs("nan", stream); /* printf would show its sign */
    else
        fprintf(stream, "%g", x);
}

/* Shows a float in a message, with the fewest digits that give it back: 2.0, 0.1, 1e30. */
static void show_float(float x) {
    char text[32];
    int decimals = -1;
    if (!isfinite(x)) {
        print_float(stderr, x);
        return;
    }
    do
        snprintf(text, sizeof text, "%.*e", ++decimals, x);
    while (strtof(text, NULL) != x);
    const char *e = strchr(text, 'e');
    int exponent = atoi(e + 1);
    if (exponent < -4 || exponent >= 16)
        fprintf(stderr, "%.*se%d", (int)(e - text), text, exponent);
    else
        fprintf(stderr, "%.*f", decimals > exponent ? decimals - exponent : 1, strtod(text, NULL));
}

/* Weak, as an executable with no dynamic values is built without it. */
__attribute__((weak)) void quadrille_show(int64_t value);

/* In `message`, %d, %f, %c and %b stand for the next value: an int, a float's bits, a char, a bool.
 * %v stands for a dynamic value, %s for a string, and %r for the recursion under a frame. */
_Noreturn void quadrille_fail(const char *site, const char *message, long a, long b, long c) {
    const long values[] = {a, b, c}, *value = values;
    float x;
    begin_error(site);
    for (; *message; message++) {
        switch (*message == '%' ? *++message : 0) {
        case 'd':
            fprintf(stderr, "%d", (int)*value++);
            break;
        case 'f':
            memcpy(&x, value++, sizeof x);
            show_float(x);
            break;
        case 'c':
            fputc('\'', stderr);
            show_byte((unsigned char)*value++);
            fputc('\'', stderr);
            break;
        case 'b':
            fputs(quadrille_program.bool_names[(int)*value++ != 0], stderr);
            break;
        case 's':
            fputs((const char *)*value++, stderr);
            break;
        case 'r':
            blame_recursion(site, (char *)*value++);
            break;
        case 'v':
            quadrille_show(*value++);
            break;
        default:
            fputc(*message, stderr);
        }
    }
    end_error();
}

static _Noreturn void fail(const char *site, const char *message) {
    quadrille_fail(site, message, 0, 0, 0);
}
