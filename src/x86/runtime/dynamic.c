/* ---- The quads on dynamic values, where the assembly's own few instructions do not serve ---- */

static const char not_a_cell[] = "this needs a pointer to a cell, and it got %v";

static void require_integers(const char *site, dynamic a, dynamic b, const char *op) {
    if (!IS_INTEGER(a) || !IS_INTEGER(b))
        quadrille_fail(site, "`%s` needs two integers, and it got %v", (long)op, IS_INTEGER(a) ? b : a, 0);
}

/* Unsigned arithmetic wraps, as does the division of the smallest integer by -1. */
dynamic quadrille_compute(dynamic a, dynamic b, const char *op) {
    const struct caller caller = CALLER;
    require_integers(caller.site, a, b, op);
    const uint64_t x = (uint64_t)integer(a), y = (uint64_t)integer(b);
    if (*op != '/' && *op != '%')
        return make_integer(caller, *op == '+' ? x + y : *op == '-' ? x - y : x * y);
    if (y == 0)
        quadrille_fail(caller.site, "division by zero: %v %s 0", a, (long)op, 0);
    if (b == SMALL(-1))
        return make_integer(caller, *op == '/' ? -x : 0);
    const int64_t result = *op == '/' ? (int64_t)x / (int64_t)y : (int64_t)x % (int64_t)y;
    return make_integer(caller, (uint64_t)result);
}

/* The symbol lists the outcomes that make it true: <=, ==, <>. */
int quadrille_compare(dynamic a, dynamic b, const char *op) {
    require_integers(__builtin_return_address(0), a, b, op);
    const int64_t x = integer(a), y = integer(b);
    return strchr(op, x < y ? '<' : x > y ? '>' : '=') != NULL;
}

dynamic quadrille_alloc(uint32_t slots) {
    return allocate(CALLER, slots);
}

static void require_slot(const char *site, dynamic cell, uint32_t slot) {
    if (!IS_POINTER(cell))
        quadrille_fail(site, not_a_cell, cell, 0, 0);
    if (slot >= SIZE(cell))
        quadrille_fail(site, "there is no slot %v in a cell of size %v", SMALL(slot), CELL(cell)->size, 0);
}

/* Says why a GET or a SET cannot be done. */
void quadrille_refuse_slot(dynamic cell, uint32_t slot) {
    require_slot(__builtin_return_address(0), cell, slot);
}

_Noreturn void quadrille_refuse_call(dynamic callee) {
    quadrille_fail(__builtin_return_address(0),
                   "this needs the location of a routine, and it got %v", callee, 0, 0);
}

dynamic quadrille_tag(dynamic value) {
    if (IS_INTEGER(value))
        return SMALL(INT_TAG);
    require_slot(__builtin_return_address(0), value, 0);
    return CELL(value)->slots[0];
}

/* The assembly has dealt with small integers, and with cells that hold a number. */
dynamic quadrille_unbox(dynamic value) {
    if (!IS_INTEGER(value))
        quadrille_fail(__builtin_return_address(0),
                       "this needs an integer or a character, and it got %v", value, 0, 0);
    return value;
}

dynamic quadrille_grow(dynamic cell, dynamic value) {
    const struct caller caller = CALLER;
    dynamic tag;
    if (!has_tag(cell) ||
        __builtin_add_overflow(CELL(cell)->slots[0], SMALL(quadrille_dynamics.stride), &tag))
        quadrille_fail(caller.site, not_a_cell, cell, 0, 0);
    const uint64_t size = SIZE(cell);
    held[0] = cell, held[1] = value;
    const dynamic grown = allocate(caller, size + 1);
    dynamic *slots = CELL(grown)->slots;
    memcpy(slots, CELL(held[0])->slots, size * WORD);
    slots[0] = tag;
    slots[size] = held[1];
    held[0] = held[1] = 0;
    return grown;
}
