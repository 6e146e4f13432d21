/* ---- Dynamic values ---- */

/* The low bits give the kind. An integer n is n << 1, so a zeroed word is the integer 0. One that
 * needs all 64 bits is boxed: it points to a cell with its two halves. */
typedef int64_t dynamic;
enum { KIND = 7, POINTER = 1, LOCATION = 3, BOXED = 5 };

/* What slot 0 says of a cell that follows the layout of Flecha's handout. */
enum { INT_TAG = 1, CHAR_TAG = 2, CLOSURE_TAG = 3 };

/* Every word of a cell is a dynamic value, even its size. Where cells are numbered, the number
 * follows the last slot. */
struct cell {
    dynamic size;
    dynamic slots[];
};

/* `code` is a distance from the first entry, and 0 in the main program, which cannot be called. */
struct entry {
    int32_t code;
    uint32_t number;
};

/* Assembly that has dynamic values describes them here. */
__attribute__((weak)) extern const struct dynamics {
    dynamic *globals;
    uint64_t global_count;
    uint64_t numbers_cells;
    const struct entry *entries;
    uint64_t stride; /* 0 if tags mean nothing */
    const char *const *names;
    uint64_t name_count;
    const char *out_of_memory;
} quadrille_dynamics;

#define SMALL(n) ((dynamic)((uint64_t)(n) << 1))
#define IS_SMALL(value) (((value) & 1) == 0)
#define IS_INTEGER(value) (IS_SMALL(value) || ((value) & KIND) == BOXED)
#define IS_POINTER(value) (((value) & KIND) == POINTER)
#define CELL(value) ((struct cell *)((value) & ~(dynamic)KIND))
#define SIZE(value) ((uint64_t)CELL(value)->size >> 1)

/* The number in an integer, boxed or not. */
static int64_t integer(dynamic value) {
    if (IS_SMALL(value))
        return value >> 1;
    return (int64_t)((uint64_t)CELL(value)->slots[0] << 31 | (uint64_t)CELL(value)->slots[1] >> 1);
}

/* The number that printing shows, for a value of any kind. */
static int64_t number_of(dynamic value) {
    if (IS_INTEGER(value))
        return integer(value);
    if (!IS_POINTER(value))
        return quadrille_dynamics.entries[value >> 3].number;
    return quadrille_dynamics.numbers_cells ? CELL(value)->slots[SIZE(value)] >> 1 : 0;
}

static void print_dynamic(FILE *stream, dynamic value) {
    const char *format = IS_INTEGER(value) ? "%ld" : IS_POINTER(value) ? "VPtr(%ld)" : "VLoc(%ld)";
    fprintf(stream, format, (long)number_of(value));
}

void quadrille_put_dynamic(dynamic value) {
    print_dynamic(stdout, value);
    check_output();
}

void quadrille_put_byte(dynamic value) {
    quadrille_put_char((unsigned char)number_of(value));
}

static int has_tag(dynamic value) {
    return IS_POINTER(value) && SIZE(value) > 0 && IS_SMALL(CELL(value)->slots[0]);
}

/* Shows a value briefly, for a message: 5, 'a', a closure, `Cons` with 2 fields. */
void quadrille_show(dynamic value) {
    const uint64_t stride = quadrille_dynamics.stride;
    const int64_t tag = stride && has_tag(value) ? integer(CELL(value)->slots[0]) : 0;
    const int has_number = tag > 0 && SIZE(value) > 1 && IS_INTEGER(CELL(value)->slots[1]);
    if (tag == INT_TAG && has_number) {
        print_dynamic(stderr, CELL(value)->slots[1]);
    } else if (tag == CHAR_TAG && has_number) {
        fputc('\'', stderr);
        show_byte((unsigned char)integer(CELL(value)->slots[1]));
        fputc('\'', stderr);
    } else if (tag == CLOSURE_TAG) {
        fputs("a closure", stderr);
    } else if (tag > CLOSURE_TAG && (uint64_t)tag % stride < quadrille_dynamics.name_count) {
        const unsigned long fields = SIZE(value) - 1;
        fprintf(stderr, "`%s`", quadrille_dynamics.names[(uint64_t)tag % stride]);
        if (fields > 0)
            fprintf(stderr, " with %lu field%s", fields, fields == 1 ? "" : "s");
    } else if (IS_INTEGER(value)) {
        print_dynamic(stderr, value);
    } else {
        fputs(IS_POINTER(value) ? "a pointer" : "a location", stderr);
    }
}
