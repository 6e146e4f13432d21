//! What to write in Flecha for what other languages have.

use crate::front::kit::Habit::*;
use crate::front::kit::Habits;

pub const HABITS: Habits = Habits {
    language: "Flecha",
    advice: &[
        (Comment("// /* #"), "a comment starts with `--`, and ends with its line"),
        (Operator("++"), "to add one, write `x + 1`; to join lists, define a function with `case`"),
        (ShortAssignment, "a variable never changes: make a new one, as in `let y = x + 1 in ...`"),
        (Operator("<> /="), "write `!=`"),
        (Operator("and"), "write `&&`"),
        (Operator("or"), "write `||`"),
        (Operator("not"), "write `!`"),
        (Operator("mod"), "write `%`"),
        (Operator("** ^"), "define a function that multiplies"),
        (Operator("=>"), "write `->`"),
        (Operator(":"), "put `x` before the list `xs` with `Cons x xs`; types are not declared"),
        (Operator("true false"), "write `True` or `False`"),
        (Operator("while for do"), "there are no loops: define a function that calls itself"),
        (
            Operator("print printf println putStrLn"),
            "write `unsafePrintInt n` or `unsafePrintChar c`",
        ),
        (Operator("return"), "a function's value is its body: leave the word out"),
        (Float, "use an integer, in hundredths if need be"),
        (List, "a list is `Cons 1 (Cons 2 Nil)`, and `case` takes it apart"),
    ],
    shared: &[],
};
