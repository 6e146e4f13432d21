/* ---- Input ---- */

enum { LONGEST_WORD = 1 << 20, SHOWN_CHARACTERS = 40, LONGEST_CHARACTER = 4 };

/* The text of the number being read. */
static char word[LONGEST_WORD + 1];
static size_t word_length;

/* Skips a byte-order mark, or else leaves the input as it is. */
static void skip_mark(void) {
    static const unsigned char mark[] = {0xef, 0xbb, 0xbf};
    for (size_t matched = 0; matched < sizeof mark; matched++) {
        const int byte = getc(stdin);
        if (byte != mark[matched]) {
            ungetc(byte, stdin);
            while (matched > 0)
                ungetc(mark[--matched], stdin);
            return;
        }
    }
}

/* The next byte that is not white space. */
static int first_byte(const char *site, const char *wanted) {
    static int has_begun;
    int byte;
    flush_output();
    if (!has_begun)
        skip_mark();
    has_begun = 1;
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

/* Reads up to white space. */
static void read_word(const char *site, const char *wanted) {
    int byte = first_byte(site, wanted);
    for (word_length = 0; byte != EOF && !isspace(byte); byte = getc(stdin)) {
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
    read_word(site, "an int");
    long long n = strtoll(word, &end, 10);
    if (end != word + word_length || n < INT32_MIN || n > INT32_MAX)
        refuse_word(site, "an int");
    return (int)n;
}

/* A decimal number. strtof also takes `inf`, `nan` and hexadecimal, whose letters are kept out. */
float quadrille_read_float(const char *site) {
    char *end;
    read_word(site, "a float");
    float x = strtof(word, &end);
    if (end != word + word_length || strspn(word, "0123456789+-.eE") != word_length || isinf(x))
        refuse_word(site, "a float");
    return x;
}

int quadrille_read_char(const char *site) {
    return first_byte(site, "a char");
}
