//! The words that teams use for operators, unused fields, columns and headings.

use std::ops::RangeInclusive;
use std::sync::LazyLock;

use quadrille_vm::BinaryOp::{self, *};
use quadrille_vm::Type;
use rustc_hash::FxHashMap;

/// An operator of a dump.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Op {
    Binary(BinaryOp),
    Copy,
    /// `=` with two fields, and `==` with three.
    Equal,
    Negate,
    Not,
    Trunc,
    Goto,
    GotoMain,
    /// Taken when its condition is this.
    Branch(bool),
    Era,
    Parameter,
    Gosub,
    Return,
    EndFunc,
    End,
    Print,
    PrintLine,
    PrintBool,
    Put,
    Read,
    Ver,
    /// Does nothing, but may name its place.
    Label,
}

/// Each operator's spellings, as [`simplified`] leaves them. The first is ours.
const SPELLINGS: [(Op, &str); 35] = [
    (Op::Binary(Add), "+ add plus sum suma mas addition"),
    (Op::Binary(Sub), "- − sub minus subtract subtraction resta menos"),
    (Op::Binary(Mul), "* × mul mult multiply times multiplication multiplicacion por"),
    (Op::Binary(Div), "/ div divide division entre"),
    (Op::Binary(Rem), "% mod modulo rem"),
    (Op::Binary(Gt), "> gt greater greaterthan morethan mayor mayorque"),
    (Op::Binary(Lt), "< lt less lessthan menor menorque"),
    (Op::Binary(Ge), ">= ≥ ge gte geq greaterequal greatereq greaterthanorequal mayorigual"),
    (Op::Binary(Le), "<= ≤ le lte leq lessequal lesseq lessthanorequal menorigual"),
    (Op::Binary(Eq), "== eqeq equalequal isequal igualigual igualque"),
    (Op::Binary(Ne), "<> != ≠ ne neq noteq notequal notequals diff different diferente distinto"),
    (Op::Binary(And), "& && and"),
    (Op::Binary(Or), "| || or"),
    (Op::Copy, "= := assign assignment asign asig asigna asignar asignacion mov copy"),
    (Op::Equal, "= eq equal equals igual"),
    (Op::Negate, "- neg negate negative uminus unaryminus u- -u unary- menosunario"),
    (Op::Not, "! not"),
    (Op::Trunc, "trunc"),
    (Op::Goto, "goto jmp jump salto"),
    (Op::GotoMain, "goto gotomain main"),
    (
        Op::Branch(false),
        "gotof gotofalse gotofalso gotoiffalse jf jz jmpf jumpf jumpiffalse iffalse",
    ),
    (Op::Branch(true), "gotot gotov gototrue gotoverdadero jt jnz jmpt jumpt jumpiftrue iftrue"),
    (Op::Era, "era"),
    (Op::Parameter, "parameter param parametro arg"),
    (Op::Gosub, "gosub call gotosub"),
    (Op::Return, "return ret regresa retorna retorno"),
    (Op::EndFunc, "endfunc endproc endfun endf endfunction endprocedure endsub finfunc finfuncion"),
    (Op::End, "end endprog endprogram endp halt exit stop eof fin finprograma"),
    (Op::Print, "write print escribe escribir imprime imprimir cout output printstr printstring"),
    (Op::PrintLine, "write println writeln newline printnl printnewline endl endprint printend"),
    (Op::PrintBool, "writeb"),
    (Op::Put, "put"),
    (Op::Read, "read lee leer input"),
    (Op::Ver, "ver verify verifica"),
    (Op::Label, "label etiqueta nop noop func function beginfunc funcstart startfunc start"),
];

/// `word` in lower case, with no accents and no `_`.
pub fn simplified(word: &str) -> String {
    if word.is_ascii() {
        return word.to_ascii_lowercase().replace('_', "");
    }
    let plain = |c| "áéíóú".chars().position(|it| it == c).map_or(c, |at| b"aeiou"[at].into());
    word.chars().flat_map(char::to_lowercase).filter(|&c| c != '_').map(plain).collect()
}

impl Op {
    /// The operator that `word` spells, even as a member of an enum: `Op.PLUS`, `<Op.PLUS: 1>`.
    pub fn spelled(word: &str) -> Option<Op> {
        static BY_NAME: LazyLock<FxHashMap<&str, Op>> = LazyLock::new(|| {
            let rows = SPELLINGS.iter().rev();
            rows.flat_map(|&(op, names)| names.split(' ').map(move |name| (name, op))).collect()
        });
        if word.len() > 60 {
            return None;
        }
        let member = word.strip_prefix('<').and_then(|rest| rest.split_once(": "));
        let word = member.map_or(word, |(name, _)| name);
        let word = word.rsplit_once("::").or(word.rsplit_once('.')).map_or(word, |(_, last)| last);
        let word = simplified(word.trim_start_matches('\\'));
        let stems = ["", "op", "cmp"].into_iter().filter_map(|prefix| word.strip_prefix(prefix));
        stems.filter_map(|stem| BY_NAME.get(stem)).next().copied()
    }

    /// What our listings call it, but for the case of its letters.
    pub fn name(self) -> &'static str {
        let row = SPELLINGS.iter().find(|(op, _)| *op == self);
        row.and_then(|(_, names)| names.split(' ').next()).unwrap_or_default()
    }

    /// How many fields it can use.
    pub fn fields(self) -> RangeInclusive<usize> {
        match self {
            Op::Binary(Add | Sub) | Op::Copy | Op::Equal => 2..=3,
            Op::Binary(_) | Op::Ver => 3..=3,
            Op::Negate | Op::Not | Op::Trunc => 2..=2,
            Op::Branch(_) => 1..=2,
            Op::Goto | Op::GotoMain | Op::Return | Op::Label => 0..=2,
            Op::Era | Op::Parameter | Op::Gosub => 1..=3,
            Op::EndFunc | Op::End | Op::Print | Op::PrintLine => 0..=1,
            Op::PrintBool | Op::Put | Op::Read => 1..=1,
        }
    }
}

fn is_among(word: &str, words: &str) -> bool {
    // Most words of a dump are numbers and signs.
    word.len() < 30 && word.contains(|c: char| c.is_alphabetic() || c == '#') && {
        let word = simplified(word);
        words.split(' ').any(|it| it == word)
    }
}

/// Whether `word` marks a field as unused, or a jump as still open.
pub fn is_unused(word: &str) -> bool {
    word.chars().all(|c| matches!(c, ' ' | '_' | '-' | '~' | '?' | '–' | '—' | '∅' | '·'))
        || matches!(word, "None" | "none" | "NONE" | "null" | "Null" | "NULL" | "nil" | "<nil>")
        || matches!(word, "NaN" | "undefined" | "N/A" | "n/a" | "Nothing")
        || matches!(word, "pending" | "PENDING" | "pendiente" | "PENDIENTE")
}

pub fn is_main(name: &str) -> bool {
    is_among(name, "main principal inicio")
}

pub fn type_named(word: &str) -> Option<Type> {
    let names = [
        (Type::Int, "int integer entero cteint"),
        (Type::Float, "float flotante double real ctefloat"),
        (Type::Bool, "bool boolean booleano"),
        (Type::String, "string str letrero cadena char ctestring"),
    ];
    names.into_iter().find(|(_, names)| is_among(word, names)).map(|(ty, _)| ty)
}

/// What a column or a key of a quad holds, in the usual order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Column {
    Number,
    Operator,
    Left,
    Right,
    Result,
}

impl Column {
    pub fn named(word: &str) -> Option<Column> {
        if word.is_empty() || word.len() > 30 {
            return None;
        }
        let word = simplified(word).replace([' ', '.', '-'], "");
        let has = |parts: &str| parts.split(' ').any(|part| word.contains(part));
        let is_operand = ["op", "arg", "dir", "addr", "src"].iter().any(|it| word.starts_with(it));
        Some(
            if is_among(&word, "op oper operator operador operation operacion opcode instruction") {
                Column::Operator
            } else if is_among(&word, "# n no nº num numero number id idx index indice quad ip pc")
            {
                Column::Number
            } else if has("left izq lhs") || is_operand && word.ends_with('1') {
                Column::Left
            } else if has("right der rhs") || is_operand && word.ends_with('2') {
                Column::Right
            } else if word.starts_with("res") || has("result dest dst target") {
                Column::Result
            } else {
                return None;
            },
        )
    }
}

pub fn is_address_key(word: &str) -> bool {
    is_among(word, "address addr dir direccion vaddr virtualaddress direccionvirtual dirv")
}

pub fn is_value_key(word: &str) -> bool {
    is_among(word, "value val valor constant constante const cte name nombre")
}

/// What a heading or a key says that the data under it is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Topic {
    #[default]
    Unknown,
    Quads,
    Constants,
    Functions,
    Variables,
}

impl Topic {
    pub fn of(heading: &str) -> Option<Topic> {
        if !heading.contains(char::is_alphabetic) {
            return None;
        }
        let topics = [
            (Topic::Quads, "quad cuad"),
            (Topic::Constants, "const cte"),
            (Topic::Functions, "func proc director"),
            (Topic::Variables, "variable vars symbol simbol"),
        ];
        let heading = simplified(heading.get(..heading.floor_char_boundary(200))?);
        let found =
            topics.iter().find(|(_, stems)| stems.split(' ').any(|it| heading.contains(it)));
        found.map(|&(topic, _)| topic)
    }
}
