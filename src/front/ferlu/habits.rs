//! What to write in FerLu for what other languages have.

use crate::front::kit::Habit::*;
use crate::front::kit::Habits;

pub const HABITS: Habits = Habits {
    language: "FerLu",
    advice: &[
        (Comment("// /* #"), "a comment starts with `%%`, and ends with its line"),
        (ShortAssignment, "write {}"),
        (Operator("!="), "write `<>`"),
        (Operator("&& and"), "write `&`"),
        (Operator("|| or"), "write `|`"),
        (Operator("! not"), "turn the comparison round, as `a <> b` for `!(a == b)`"),
        (Operator("% mod"), "for ints, write `a - a / b * b`"),
        (Operator("** ^"), "multiply, in a loop if need be"),
        (Operator(":="), "write `=`"),
        (Operator("true false"), "use a comparison, or an int that is 1 or 0"),
        (Statement("for para"), "write `desde i = 0 hasta n hacer { ... }`"),
        (Statement("while do"), "write `mientras (condition) hacer { ... }`"),
        (Statement("if switch"), "write `si (condition) entonces { ... } sino { ... }`"),
        (Statement("else elif"), "write `sino { ... }`"),
        (Statement("print printf println write escribir imprime"), "write `escribe(...)`"),
        (Statement("read scanf input leer"), "write `lee(...)`"),
        (Statement("return regresar"), "write `regresa(...)`"),
        (Type("string"), "a string can only be printed, as in `escribe(\"text\");`"),
        (List, "assign each element on its own, as in `v[0] = 1;`"),
        (Type("bool boolean"), "use an int that is 1 or 0"),
        (Type("double real flotante"), "write `float`"),
        (Type("integer long entero"), "write `int`"),
        (UnknownType, "the types are `int`, `float`, `char` and classes, as in `int : x;`"),
    ],
    shared: &[],
};
