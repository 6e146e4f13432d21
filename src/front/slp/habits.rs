//! What to write in SimpLanPlus for what other languages have.

use crate::front::kit::Habit::*;
use crate::front::kit::Habits;

const NO_STRINGS: &str = "`print` takes an int or a bool, and no string";
const NO_FLOATS: &str = "use an int, in hundredths if need be";

pub const HABITS: Habits = Habits {
    language: "SimpLanPlus",
    advice: &[
        (Comment("#"), "a comment starts with `//` or `/*`"),
        (ShortAssignment, "write {}"),
        (Operator("<>"), "write `!=`"),
        (Operator("and"), "write `&&`"),
        (Operator("or"), "write `||`"),
        (Operator("not"), "write `!`"),
        (Operator("mod"), "write `%`"),
        (Operator("**"), "write a function that multiplies"),
        (Operator(":="), "write `=`"),
        (Statement("while for do"), "there are no loops: write a function that calls itself"),
        (Statement("elif elseif switch"), "write `else if`"),
        (Statement("printf println write"), "write `print`"),
        (Text, NO_STRINGS),
        (Type("string char"), NO_STRINGS),
        (Float, NO_FLOATS),
        (Type("float double"), NO_FLOATS),
        (Type("boolean"), "write `bool`"),
        (Type("integer long"), "write `int`"),
        (UnknownType, "the types are `int` and `bool`"),
        (Array, "declare a variable for each value"),
        (List, "declare a variable for each value"),
    ],
    shared: &[],
};
