//! Tagged cells: heap cells whose slot 0 says what they are.

/// What the tags of a program's cells mean. A structure's tag is its constructor's number, plus the
/// stride for each field, so that one comparison tests both.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tags {
    /// More than any constructor's number.
    pub stride: u32,
    /// The name for each number.
    pub names: Vec<String>,
}

impl Tags {
    /// Slot 1 is an integer.
    pub const INT: u32 = 1;
    /// Slot 1 is a character's code.
    pub const CHAR: u32 = 2;
    /// Slot 1 is a location, and the rest are captured values.
    pub const CLOSURE: u32 = 3;
    /// The constructor that a condition takes for true.
    pub const TRUE: u32 = 4;
    /// The one that it takes for false.
    pub const FALSE: u32 = 5;
    /// The end of a list.
    pub const NIL: u32 = 6;
    /// A list's link. A list of characters is shown as a string.
    pub const CONS: u32 = 7;

    /// A table with only the names above.
    pub fn new(stride: u32) -> Tags {
        let names = ["", "Int", "Char", "Closure", "True", "False", "Nil", "Cons"];
        Tags { stride, names: names.map(String::from).to_vec() }
    }

    /// The tag of a structure.
    pub fn tag(&self, constructor: u32, fields: usize) -> i64 {
        fields as i64 * i64::from(self.stride) + i64::from(constructor)
    }

    /// The name that `tag` stands for, whatever its number of fields.
    pub fn name(&self, tag: i64) -> Option<&str> {
        let number = usize::try_from(tag.checked_rem(self.stride.into())?).ok()?;
        self.names.get(number).map(String::as_str).filter(|name| !name.is_empty())
    }
}
