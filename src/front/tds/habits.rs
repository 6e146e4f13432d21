//! What to write in TDS for what other languages have.

use super::edition::Edition;
use crate::front::kit::Habit::{self, *};
use crate::front::kit::Habits;

pub fn habits(edition: &Edition) -> &'static Habits {
    if edition.floats { &WITH_FLOATS } else { &WITHOUT_FLOATS }
}

const WITH_FLOATS: Habits = Habits {
    language: "TDS",
    advice: &[
        (Type("double real"), "write `float`"),
        (UnknownType, "the types are `int`, `boolean` and `float`"),
    ],
    shared: SHARED,
};

const WITHOUT_FLOATS: Habits = Habits {
    language: "this edition of TDS",
    advice: &[
        (
            Type("float double real"),
            "floats belong to the editions whose files do not start with `program`",
        ),
        (UnknownType, "the types are `integer` and `bool`"),
    ],
    shared: SHARED,
};

const NO_STRINGS: &str = "there are no strings: print numbers, with the extern `print_int`";
const NO_ARRAYS: &str = "declare a variable for each value";

const SHARED: &[(Habit, &str)] = &[
    (Comment("#"), "a comment starts with `//` or `/*`"),
    (ShortAssignment, "write {}"),
    (Operator("<>"), "write `!(a == b)`"),
    (Operator("and"), "write `&&`"),
    (Operator("or"), "write `||`"),
    (Operator("not"), "write `!`"),
    (Operator("mod"), "write `%`"),
    (Operator("** ^"), "multiply, in a loop if need be"),
    (Operator(":="), "write `=`"),
    (Statement("for do repeat"), "write `while (condition) { ... }`"),
    (Statement("elif elseif switch"), "write an `if` inside `else { ... }`"),
    (
        Statement("print printf println write"),
        "declare the extern `print_int`, and write `print_int(x);`",
    ),
    (Text, NO_STRINGS),
    (Type("string char"), NO_STRINGS),
    (Array, NO_ARRAYS),
    (List, NO_ARRAYS),
];
