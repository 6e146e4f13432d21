/* ---- The heap, and Cheney's copying collector ---- */

/* A program may spend most of its time from here on, even if `cc` was given no -O. */
#if defined __GNUC__ && !defined __clang__
#pragma GCC optimize("O2")
#endif

enum { WORD = sizeof(dynamic), SMALLEST_SPACE = 256 << 10 };

/* The free part of the current space, which is all zeros. The assembly takes cells from it. */
char *quadrille_heap_next, *quadrille_heap_end;

/* The number of the next cell, as a dynamic value. */
dynamic quadrille_allocations;

static char *space, *spare_space;
static uint64_t largest_space;

/* The stack's limit before the heap took its share of the memory. */
static char *stack_floor;

/* The code that called the run-time: a site in it, its %rbp and its %rsp. */
struct caller {
    const char *site;
    char *frame, *bottom;
};

#define CALLER                                                                                     \
    ((struct caller){__builtin_return_address(0), *(char **)__builtin_frame_address(0),            \
                     (char *)__builtin_frame_address(0) + 2 * WORD})

/* What a routine below needs after it has allocated. These are roots. */
static dynamic held[2];

/* Moves the cells that the values from `value` to `end` point to, to `next` and on in the spare
 * space, and gives where the next one goes. The size of a moved cell becomes a pointer to the copy. */
static dynamic *forward(dynamic *value, dynamic *end, dynamic *next) {
    const uint64_t more = 1 + quadrille_dynamics.numbers_cells;
    for (; value < end; value++) {
        const dynamic kind = *value & KIND;
        struct cell *cell = CELL(*value);
        if (kind != POINTER && kind != BOXED)
            continue;
        if (IS_SMALL(cell->size)) {
            const dynamic copy = (dynamic)next, *word = &cell->size;
            for (uint64_t words = SIZE(*value) + more; words > 0; words--)
                *next++ = *word++;
            cell->size = copy | kind;
        }
        *value = cell->size;
    }
    return next;
}

/* Copies all that is live to the spare space, and gives the end of the copies. A frame's first word
 * counts the dynamic values below it. The main program's frame is on the system's stack. */
static char *copy_live_cells(char *frame) {
    dynamic *scan = (dynamic *)spare_space, *globals = quadrille_dynamics.globals;
    dynamic *next = forward(held, held + 2, scan);
    next = forward(globals, globals + quadrille_dynamics.global_count, next);
    for (; frame >= stack_floor && frame < stack_top; frame = *(char **)frame) {
        int64_t *count = (int64_t *)frame - 1;
        next = forward(count - *count, count, next);
    }
    while (scan < next) {
        dynamic *end = next;
        next = forward(scan, end, next);
        scan = end;
    }
    return (char *)next;
}

static uint64_t at_most(uint64_t limit, uint64_t n) {
    return n < limit ? n : limit;
}

static uint64_t whole_pages(uint64_t size) {
    return (size + PAGE - 1) / PAGE * PAGE;
}

static void open_heap(void) {
    uint64_t size = quadrille_program.stack_size;
    space = quadrille_heap_next = quadrille_heap_end = reserve(2 * PAGE, &size);
    largest_space = size / 2 / PAGE * PAGE + PAGE;
    spare_space = space + largest_space;
    stack_floor = quadrille_stack_limit;
}

/* Zeroes the `used` bytes at `start`. The system takes back the pages after the first `kept` bytes. */
static void clear(char *start, uint64_t used, uint64_t kept) {
    kept = whole_pages(kept);
    memset(start, 0, at_most(kept, used));
    if (used > kept && madvise(start + kept, used - kept, MADV_DONTNEED) != 0)
        memset(start + kept, 0, used - kept);
}

/* Makes room for `wanted` bytes. The space becomes three times what a collection has to visit, so
 * collecting takes a constant share of the time. Both spaces and the stack fit in the limit. */
static void collect(struct caller caller, uint64_t wanted) {
    if (!space)
        open_heap();
    char *old = space, *end = copy_live_cells(caller.frame);
    const uint64_t used = (uint64_t)(quadrille_heap_next - old);
    const uint64_t live = (uint64_t)(end - spare_space);
    const uint64_t stack = (uint64_t)(stack_top - caller.bottom);
    /* The two spaces leave an eighth of what the stack has not taken, for it to grow. */
    const uint64_t most = at_most(largest_space, (quadrille_program.stack_size - stack) / 16 * 7);
    const uint64_t size = at_most(most, 3 * (live + stack) + wanted + SMALLEST_SPACE);
    /* With less to spare than this, the run would do little but collect. */
    if (live + wanted + (live + stack) / 32 > size)
        quadrille_fail(caller.site, quadrille_dynamics.out_of_memory, (long)caller.frame,
                       quadrille_depth(caller.frame), 0);
    space = spare_space;
    spare_space = old;
    quadrille_heap_next = end;
    quadrille_heap_end = space + size;
    clear(old, used, size);
    const uint64_t for_stack = quadrille_program.stack_size - 2 * size;
    quadrille_stack_limit = stack_top - at_most((uint64_t)(stack_top - stack_floor), for_stack);
}

/* A cell of zeros, with no number yet. */
static struct cell *take_cell(struct caller caller, uint64_t slots) {
    const uint64_t bytes = (1 + slots + quadrille_dynamics.numbers_cells) * WORD;
    if (bytes > (uint64_t)(quadrille_heap_end - quadrille_heap_next))
        collect(caller, bytes);
    struct cell *cell = (struct cell *)quadrille_heap_next;
    quadrille_heap_next += bytes;
    cell->size = SMALL(slots);
    return cell;
}

static dynamic allocate(struct caller caller, uint64_t slots) {
    struct cell *cell = take_cell(caller, slots);
    if (quadrille_dynamics.numbers_cells) {
        cell->slots[slots] = quadrille_allocations;
        quadrille_allocations += SMALL(1);
    }
    return (dynamic)cell | POINTER;
}

static dynamic make_integer(struct caller caller, uint64_t bits) {
    if (SMALL(bits) >> 1 == (int64_t)bits)
        return SMALL(bits);
    struct cell *box = take_cell(caller, 2);
    box->slots[0] = SMALL(bits >> 32);
    box->slots[1] = SMALL(bits & 0xffffffff);
    return (dynamic)box | BOXED;
}
