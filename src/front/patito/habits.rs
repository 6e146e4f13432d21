//! What to write in Patito for what other languages have.

use super::keywords::Keywords;
use crate::front::kit::Habit::{self, *};
use crate::front::kit::Habits;

pub fn habits(row: Keywords) -> &'static Habits {
    if row == Keywords::Spanish { &SPANISH } else { &ENGLISH }
}

const ENGLISH: Habits = Habits {
    language: "Patito",
    advice: &[
        (Statement("for"), "write `while (condition) do { ... };`"),
        (Statement("elif elseif switch"), "write an `if` inside `else { ... }`"),
        (Statement("printf println write"), "write `print(...)`"),
        (Operator("&& and"), "write one `if` inside another"),
        (Operator("|| or"), "write a second `if` inside `else { ... }`"),
        (Type("double real"), "write `float`"),
        (Type("integer long"), "write `int`"),
    ],
    shared: SHARED,
};

const SPANISH: Habits = Habits {
    language: "Patito in Spanish",
    advice: &[
        (Statement("for para desde while do"), "write `mientras (condition) haz { ... };`"),
        (Statement("if else"), "write `si (condition) { ... } sino { ... };`"),
        (Statement("sino_si elif switch"), "write a `si` inside `sino { ... }`"),
        (Statement("print printf println imprime escribir"), "write `escribe(...)`"),
        (Operator("&& and"), "write one `si` inside another"),
        (Operator("|| or"), "write a second `si` inside `sino { ... }`"),
        (Type("double real"), "write `flotante`"),
        (Type("integer long"), "write `entero`"),
    ],
    shared: SHARED,
};

const NO_ARRAYS: &str = "declare a variable for each value";

const SHARED: &[(Habit, &str)] = &[
    (ShortAssignment, "write {}"),
    (Operator("<>"), "write `!=`"),
    (Operator("! not"), "turn the comparison round, as `a != b` for `!(a == b)`"),
    (Operator("% mod"), "for ints, write `a - a / b * b`"),
    (Operator("** ^"), "multiply, in a loop if need be"),
    (Operator(":="), "write `=`"),
    (Statement("read input scanf lee"), "a program has no input: assign the value"),
    (Type("boolean"), "write `bool`"),
    (Type("char"), "write `string`"),
    (UnknownType, "a variable is declared after `var`, as in `var x: int;`"),
    (Array, NO_ARRAYS),
    (List, NO_ARRAYS),
];
