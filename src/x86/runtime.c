/* The run-time of quadrille's executables: a stack, input, output and failures.
 *
 *     cc program.s runtime.c
 *
 * Output goes through stdio, so that it stays in order with that of the user's own C. */

#define _DEFAULT_SOURCE 1
#include <ctype.h>
#include <errno.h>
#include <math.h>
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum { RUN_TIME_ERROR = 3 };

/* A place in the code that may be blamed. `code` and `file` are distances from the first site. */
struct site {
    int32_t code, file, line;
};

/* The assembly describes itself here. */
extern const struct program {
    void (*start)(char *stack);
    uint64_t stack_size;
    uint64_t reads_words;
    const char *bool_names[2];
    const struct site *sites;
    uint64_t site_count;
} quadrille_program;

/* Each prologue checks that its frame stays above this. */
char *quadrille_stack_limit;

/* ---- Failures ---- */

/* Sends out what the program has printed, and starts a message about the code at `address`. */
static void begin_error(const char *address) {
    const char *origin = (const char *)quadrille_program.sites;
    signal(SIGPIPE, SIG_IGN);
    fflush(stdout);
    for (uint64_t i = 0; i < quadrille_program.site_count; i++) {
        const struct site *site = &quadrille_program.sites[i];
        if (origin + site->code == address)
            fprintf(stderr, "%s:%d: ", origin + site->file, site->line);
    }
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

/* In `message`, %d, %f, %c and %b stand for the next value: an int, a float's bits, a char, a bool. */
_Noreturn void quadrille_fail(const char *site, const char *message, int a, int b, int c) {
    const int values[] = {a, b, c}, *value = values;
    float x;
    begin_error(site);
    for (; *message; message++) {
        switch (*message == '%' ? *++message : 0) {
        case 'd':
            fprintf(stderr, "%d", *value++);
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
            fputs(quadrille_program.bool_names[*value++ != 0], stderr);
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

/* ---- Input ---- */

enum { LONGEST_WORD = 1 << 20, SHOWN_CHARACTERS = 40, LONGEST_CHARACTER = 4 };

/* The text of the number being read. */
static char word[LONGEST_WORD + 1];
static size_t word_length;

/* The next byte that is not white space. */
static int first_byte(const char *site, const char *wanted) {
    int byte;
    flush_output();
    do
        byte = getc(stdin);
    while (isspace(byte));
    if (byte == EOF) {
        begin_error(site);
        fprintf(stderr, "the input has ended, and the program wants to read %s", wanted);
        end_error();
    }
    return byte;
}

/* Shows the UTF-8 character at `text` as the machine does, so that no terminal obeys it. Gives its
 * length, or that of the piece of one that is there. A zero byte must follow somewhere. */
static size_t show_character(const unsigned char *text) {
    unsigned first = text[0], code = first;
    size_t length = 1, full = first < 0xc2 || first > 0xf4 ? 1 : 2 + (first >= 0xe0) + (first >= 0xf0);
    unsigned low = first == 0xe0 ? 0xa0 : first == 0xf0 ? 0x90 : 0x80;
    unsigned high = first == 0xed ? 0x9f : first == 0xf4 ? 0x8f : 0xbf;
    for (; length < full && text[length] >= low && text[length] <= high; low = 0x80, high = 0xbf)
        code = code << 6 | (text[length++] & 0x3f);
    code &= full == 1 ? 0xff : (2u << 5 * full) - 1;
    if (code < ' ' || code == 0x7f)
        fprintf(stderr, "\xe2\x90%c", code < ' ' ? 0x80 + code : 0xa1);
    else if (length < full || (code >= 0x80 && (full == 1 || code <= 0x9f)) ||
             (code >= 0x2028 && code <= 0x202e) || (code >= 0x2066 && code <= 0x2069))
        fputs("\xef\xbf\xbd", stderr);
    else
        fwrite(text, 1, length, stderr);
    return length;
}

static _Noreturn void refuse_word(const char *site, const char *wanted) {
    size_t at = 0;
    int byte;
    while (word_length <= SHOWN_CHARACTERS * LONGEST_CHARACTER && (byte = getc(stdin)) != EOF &&
           !isspace(byte))
        word[word_length++] = (char)byte;
    word[word_length] = '\0';
    begin_error(site);
    fprintf(stderr, "the program wants to read %s, and the input has `", wanted);
    for (int shown = 0; at < word_length && shown < SHOWN_CHARACTERS; shown++)
        at += show_character((const unsigned char *)word + at);
    fputs(at < word_length ? "\xe2\x80\xa6`" : "`", stderr);
    end_error();
}

/* Reads up to white space or, if `ends_with_digits`, only up to the end of a run of digits. */
static void read_word(const char *site, const char *wanted, int ends_with_digits) {
    int byte = first_byte(site, wanted), is_int = 1;
    for (word_length = 0; byte != EOF && !isspace(byte); byte = getc(stdin)) {
        if (!isdigit(byte)) {
            if (ends_with_digits && is_int && word_length > 0 && isdigit(word[word_length - 1]))
                break;
            is_int &= word_length == 0 && (byte == '+' || byte == '-');
        }
        if (word_length == LONGEST_WORD)
            refuse_word(site, wanted);
        word[word_length++] = (char)byte;
    }
    word[word_length] = '\0';
    ungetc(byte, stdin);
}

/* [+-]? digit+ */
int quadrille_read_int(const char *site) {
    char *end;
    read_word(site, "an int", !quadrille_program.reads_words);
    long long n = strtoll(word, &end, 10);
    if (end != word + word_length || n < INT32_MIN || n > INT32_MAX)
        refuse_word(site, "an int");
    return (int)n;
}

/* A decimal number. strtof also takes `inf`, `nan` and hexadecimal, whose letters are kept out. */
float quadrille_read_float(const char *site) {
    char *end;
    read_word(site, "a float", 0);
    float x = strtof(word, &end);
    if (end != word + word_length || strspn(word, "0123456789+-.eE") != word_length || isinf(x))
        refuse_word(site, "a float");
    return x;
}

int quadrille_read_char(const char *site) {
    return first_byte(site, "a char");
}

/* ---- Starting ---- */

enum { PAGE = 4096, ROOM_FOR_C = 8 << 20 };

static char *stack_top;

/* How many calls are under way, from the one whose %rbp is `frame`. The main program's %rbp is
 * still on the system's stack. */
int quadrille_depth(char *frame) {
    int depth = 0;
    for (; frame >= quadrille_stack_limit && frame < stack_top; frame = *(char **)frame)
        depth++;
    return depth;
}

/* Gives the top of a new stack. Below the limit there is room for the C functions that the deepest
 * frame calls, and below that a page that faults. Pages cost nothing until they are touched. */
static char *make_stack(void) {
    const uint64_t most = (uint64_t)1 << 44;
    uint64_t size = quadrille_program.stack_size < most ? quadrille_program.stack_size : most;
    for (;; size /= 2) {
        size -= size % 16;
        char *bottom = mmap(NULL, ROOM_FOR_C + size, PROT_READ | PROT_WRITE,
                            MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
        if (bottom != MAP_FAILED) {
            mprotect(bottom, PAGE, PROT_NONE);
            quadrille_stack_limit = bottom + ROOM_FOR_C;
            return quadrille_stack_limit + size;
        }
        if (size == 0)
            fail(NULL, "out of memory: the system has no room for a stack");
    }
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
}

/* The program runs from a constructor and ends by calling exit, so the `main` below is never
 * reached. That way gdb's `break main` stops in the program's own `main`, and not here. */
__attribute__((constructor)) static void quadrille_start(void) {
    catch_signals();
    stack_top = make_stack();
    quadrille_program.start(stack_top);
}

__attribute__((weak)) int main(void) {
    return 0;
}
