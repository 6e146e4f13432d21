/* ---- The calls under way ---- */

/* As in the machine: how many calls on each side of the stack's middle are looked at, and how many
 * functions a message names. */
enum { SAMPLE = 128, MOST_NAMES = 3 };

static char *stack_top;

/* How many calls are under way, from the one whose %rbp is `frame`. The main program's %rbp is
 * still on the system's stack. */
int quadrille_depth(char *frame) {
    int depth = 0;
    for (; frame >= quadrille_stack_limit && frame < stack_top; frame = *(char **)frame)
        depth++;
    return depth;
}

/* What a field of a site points to. */
static const char *from_sites(int32_t distance) {
    return (const char *)quadrille_program.sites + distance;
}

static const struct site *site_at(const char *address) {
    for (uint64_t i = 0; i < quadrille_program.site_count; i++)
        if (from_sites(quadrille_program.sites[i].code) == address)
            return &quadrille_program.sites[i];
    return NULL;
}

static int by_name(const void *a, const void *b) {
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

/* Puts in `names` the functions that have more than one call in the middle of the stack, in
 * alphabetical order, and gives their number. The innermost call is at `address`, in `frame`. */
static int find_recursion(const char *address, char *frame, const char **names) {
    const int deepest = quadrille_depth(frame);
    int calls = 0, count = 0;
    for (int depth = deepest; depth > 0 && depth >= deepest / 2 - SAMPLE; depth--) {
        const struct site *site = depth <= deepest / 2 + SAMPLE ? site_at(address) : NULL;
        if (site)
            names[calls++] = from_sites(site->function);
        address = ((char **)frame)[1];
        frame = ((char **)frame)[0];
    }
    qsort(names, (size_t)calls, sizeof *names, by_name);
    for (int first = 0, end = 0; first < calls; first = end) {
        while (end < calls && names[end] == names[first])
            end++;
        if (end - first > 1)
            names[count++] = names[first];
    }
    return count;
}

/* Writes what goes before "out of memory", if recursion has taken a good part of that. */
static void blame_recursion(const char *address, char *frame) {
    const char *names[2 * SAMPLE + 1];
    const int count = find_recursion(address, frame, names);
    if (count == 0 || (uint64_t)(stack_top - frame) < quadrille_program.stack_size / 16)
        return;
    fputs("the recursion of ", stderr);
    for (int i = 0; i < count && i < MOST_NAMES; i++)
        fprintf(stderr, "%s`%s`", i == 0 ? "" : i == count - 1 ? " and " : ", ", names[i]);
    fputs(count > MOST_NAMES ? " and others has run " : " has run ", stderr);
}
