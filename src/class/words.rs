//! The fixed words of handouts and exercises: a row for each phrase, a column for each language.
//!
//! To add a language, add it to the end of [`Locale`] and its wording to the end of each row. A row
//! that lacks it gives the English. `{line}` is a gap for a value; a translation keeps the names of
//! the gaps, in any order. The Spanish was written by a language model.

use std::fmt::Display;

use quadrille_vm::{Machine, Trap};

/// The language of a sheet's fixed words.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Locale {
    /// English
    #[default]
    En,
    /// Spanish
    Es,
}

/// One phrase, in the order of [`Locale`].
pub(crate) type Phrase = &'static [&'static str];

/// Makes a constant of each row, so that a misspelt name does not compile.
macro_rules! phrases {
    ($($name:ident: $($wording:literal),+;)*) => {
        $(pub(crate) const $name: Phrase = &[$($wording),+];)*
        #[cfg(test)]
        const NAMED: &[Phrase] = &[$($name),*];
    };
}

phrases! {
    // Any sheet.
    LANGUAGE_TAG: "en", "es";
    NAME_LINE: "Name:", "Nombre:";
    SOURCE: "Source", "Código fuente";
    QUADS: "Quads", "Cuádruplos";
    QUAD: "quad", "cuádruplo";
    OPERATOR: "operator", "operador";
    LEFT: "left", "izquierdo";
    RIGHT: "right", "derecho";
    RESULT: "result", "resultado";
    LINE: "line", "línea";
    TYPE: "type", "tipo";
    NAME: "name", "nombre";
    VALUE: "value", "valor";
    ADDRESS: "address", "dirección";
    VIRTUAL_ADDRESS: "address", "dirección virtual";
    FUNCTION: "function", "función";
    EMPTY: "empty", "vacío";

    // Handouts.
    BEFORE_LINE: "{file} before line {line} (step {step})", "{file} antes de la línea {line} (paso {step})";
    WITHIN_LINE: "{file} within line {line} (step {step})", "{file} durante la línea {line} (paso {step})";
    AT_END: "{file} at its end (step {step})", "{file} al terminar (paso {step})";
    AT_ERROR: "{file} at its run-time error, on line {line} (step {step})", "{file} en su error de ejecución, en la línea {line} (paso {step})";
    ERROR: "Error: {message}", "Error: {message}";
    NEXT_QUAD: "Next is quad {quad}: {code}", "Sigue el cuádruplo {quad}: {code}";
    RETURN_POINT: "← return", "← regreso";
    OUTPUT: "Output", "Salida";
    NO_OUTPUT: "… nothing …", "… nada …";
    EARLIER_OUTPUT: "… earlier output is left out …", "… se omite la salida anterior …";
    LEFT_OUT: "… left out of the exercise …", "… se omite en el ejercicio …";
    GLOBAL_SEGMENT: "Global segment", "Memoria global";
    LOCAL_SEGMENT: "Local segment", "Memoria local";
    CONSTANT_SEGMENT: "Constant segment", "Tabla de constantes";
    FRAME_TITLE: "Frame {frame}: {function} ({standing})", "Marco {frame}: {function} ({standing})";
    MATRIX_TITLE: "{name}: {sizes}, by rows", "{name}: {sizes}, por renglones";
    IN_FRAME: "{name} in frame {frame}", "{name} en el marco {frame}";
    NO_VARIABLES: "no variables", "sin variables";
    OBJECT: "object", "objeto";
    UNSET: "unset", "sin asignar";
    CELL: "cell", "celda";
    FRAME: "frame", "marco";
    OFFSET: "offset", "desplazamiento";
    TOP: "top", "tope";
    CONTEXT_STACK: "Context stack", "Pila de contextos";
    OFFSET_STACK: "Offset stack", "Pila de desplazamientos";
    RETURNS_TO: "returns to", "regresa a";
    BYTE_STACK: "Byte stack", "Pila de bytes";
    SIZE: "size", "tamaño";
    WORD: "word", "palabra";
    BYTE: "byte", "byte";
    FREE: "free", "libre";
    HEAP_TITLE: "Heap ({live} live, {garbage} garbage)", "Heap (vivas: {live}, basura: {garbage})";
    SLOT: "slot", "campo";
    NO_SLOT: "none", "ninguno";
    GARBAGE: "garbage", "basura";
    IN_REGISTER: "in a register", "en un registro";
    X86_TITLE: "x86-64 frame: {function}", "Marco de x86-64: {function}";
    PLACE: "place", "lugar";
    MORE_CELL: "… 1 more cell …", "… 1 celda más …";
    MORE_CELLS: "… {count} more cells …", "… {count} celdas más …";
    MORE_FRAME: "… 1 more frame …", "… 1 marco más …";
    MORE_FRAMES: "… {count} more frames …", "… {count} marcos más …";
    MORE_LINE: "… 1 more line …", "… 1 línea más …";
    MORE_LINES: "… {count} more lines …", "… {count} líneas más …";
    MORE_QUAD: "… 1 more quad …", "… 1 cuádruplo más …";
    MORE_QUADS: "… {count} more quads …", "… {count} cuádruplos más …";
    MORE_ROW: "… 1 more row …", "… 1 renglón más …";
    MORE_ROWS: "… {count} more rows …", "… {count} renglones más …";
    MORE_SLOT: "… 1 more slot …", "… 1 campo más …";
    MORE_SLOTS: "… {count} more slots …", "… {count} campos más …";
    FILL_BLANKS: "Fill in the numbered blanks. A ? hides a value that would tell one.", "Completa los espacios numerados. Un ? oculta un valor que revelaría una respuesta.";
    KEY_TO_BLANKS: "The key: each answer follows its blank's number.", "Solución: cada respuesta sigue al número de su espacio.";
    NO_BLANKS: "There is no value to fill in.", "No hay ningún valor que completar.";
    FEWER_BLANKS: "The sheet has only {count} of the {wanted} blanks asked for.", "La hoja solo tiene {count} de los {wanted} espacios pedidos.";

    // The sheets of `quadrille exercise`.
    JUMPS_TITLE: "Jumps", "Saltos";
    ADDRESSES_TITLE: "Addresses", "Direcciones virtuales";
    STACKS_TITLE: "Stacks", "Pilas";
    KEY_TITLE: "Key to {title}", "Respuestas de {title}";
    COPY: "Version {number}", "Versión {number}";
    QUADS_TASK: "Write the quads of these lines, with _ for an unused field. Some rows are spare.",
        "Escribe los cuádruplos de estas líneas, con _ en los campos sin usar. Sobran renglones.";
    JUMPS_TASK: "These are the quads of these lines. Fill in the number of the quad that each jump goes to.",
        "Estos son los cuádruplos de estas líneas. Rellena cada salto con el número del cuádruplo al que va.";
    ADDRESSES_TASK: "Give each row its address, and its type where that is missing. The rows are in the order in which the compiler meets them, and each takes the next free addresses of its partition; for an array, give the first. Each function starts its own afresh. The constants 0 and 1 always come first. T1, T2… are temporaries.",
        "Da la dirección virtual de cada renglón, y su tipo donde falte. Están en el orden en que el compilador los encuentra, y cada uno toma las siguientes direcciones libres de su rango; de un arreglo, da la primera. Cada función reinicia las suyas. Las constantes 0 y 1 siempre van primero. T1, T2… son temporales.";
    STACKS_TASK: "Draw the stacks as they stand just after the token before each mark has been pushed. Spell operators as quads do. = is an operator, and a bracket or a call pushes a false bottom, written (.",
        "Dibuja las pilas justo después de meter el token que precede a cada marca. Escribe los operadores como en los cuádruplos. = es un operador, y un paréntesis, un corchete o una llamada mete un fondo falso, que se escribe (.";
    CUBE_RULE: "Each operation makes a new temporary: a bool for a comparison or logic, a float if an operand is one, or else an int. -x is 0 - x.",
        "Cada operación crea un temporal nuevo: booleano si es relacional o lógica, flotante si un operando lo es, y si no, entero. -x es 0 - x.";
    CALL_RULE: "After GOSUB, a result is copied from the cell with the function's name to a temporary.",
        "Tras GOSUB, el resultado se copia a un temporal desde la celda con el nombre de la función.";
    COUNTER_RULE: "A counted loop sets its counter, tests it with <, and after the body adds 1 through a temporary.",
        "Un ciclo con contador lo asigna, lo compara con <, y tras el cuerpo le suma 1 mediante un temporal.";
    SHORT_CIRCUIT_RULE: "&& and || jump round their right side. In a condition they make no temporary, and ! swaps GotoF and GotoT; elsewhere each side is copied to one temporary.",
        "&& y || saltan su lado derecho. En una condición no crean temporal, y ! intercambia GotoF y GotoT; fuera de ella, cada lado se copia a un mismo temporal.";
    SAVE_RULE: "A left operand that a call on its right could change is first copied to a temporary.",
        "Un operando izquierdo que una llamada a su derecha podría cambiar se copia antes a un temporal.";
    OPEN_RULE: "Write ? for a target that is still open after them.",
        "Escribe ? si el destino de un salto queda pendiente.";
    ARRAY_RULE: "For v[i], check i with VER, and add the base &v into a temporary t: (t) is the element. For m[i, j], check i, multiply it by the columns, check j, add j, and then add the base.",
        "Para v[i], verifica i con VER y suma la base &v en un temporal t: (t) es el elemento. Para m[i, j], verifica i, multiplica por las columnas, verifica j, suma j y luego suma la base.";
    BASE_RULE: "&v is the constant that holds the address of the array v.",
        "&v es la constante que guarda la dirección del arreglo v.";
    SKIP_RULE: "Before a row, skip as many addresses as it says: other lines have taken them.",
        "Antes de cada renglón, omite las direcciones que indica: otras líneas las ocupan.";
    NO_PARTITION_RULE: "A temporary whose type has no partition for temporaries goes among the variables.",
        "Un temporal cuyo tipo no tiene rango de temporales va entre las variables.";
    START_TITLE: "Before these lines", "Antes de estas líneas";
    START_WHAT: "what", "dato";
    START_QUAD: "next quad", "siguiente cuádruplo";
    FIRST_FREE: "first free {type} temporary of {function}", "primer temporal {type} libre de {function}";
    SYMBOLS_TITLE: "Symbol table", "Tabla de símbolos";
    SCOPE: "scope", "ámbito";
    SKIP: "skip", "omite";
    RESULT_CELL: "{function} (its result)", "{function} (su resultado)";
    DIRECTORY_TITLE: "Function directory", "Directorio de funciones";
    FIRST_QUAD: "first quad", "cuádruplo inicial";
    FORMS_TITLE: "How these quads are written", "Cómo se escriben estos cuádruplos";
    FIELDS: "fields", "campos";
    LAST_INDEX: "last-index", "último-índice";
    MAP_TITLE: "Memory map", "Mapa de memoria";
    MAP_PARTITION: "partition", "rango";
    MAP_RANGE: "its addresses", "direcciones virtuales";
    ATTRIBUTE_IN: "attribute in {method}", "atributo en {method}";
    POINT: "At {mark}, on line {line}", "En {mark}, línea {line}";
    STACK_NAME: "stack", "pila";
    BOTTOM_FIRST: "from bottom to top", "del fondo al tope";
    EMPTY_STACK: "(empty)", "(vacía)";
    OPERAND_STACK: "Operand stack", "Pila de operandos";
    TYPE_STACK: "Type stack", "Pila de tipos";
    OPERATOR_STACK: "Operator stack", "Pila de operadores";
    JUMP_STACK: "Jump stack", "Pila de saltos";

    // Traces.
    STEP: "step", "paso";
    STATEMENT: "statement", "estatuto";
    READ: "read", "lee";
    WRITTEN: "written", "escribe";
    PRINTED: "output", "salida";
    TRACE_TITLE: "Trace of {file}", "Traza de {file}";
    TRACE_TASK: "Fill in the numbered blanks. A ? hides a value that would give one away.",
        "Llena los espacios numerados. Un ? oculta un valor que revelaría una respuesta.";
    TRACE_KEY: "Answers: each follows the number of its blank.",
        "Respuestas: cada una sigue al número de su espacio.";
    TRACE_ENDED: "The program ended at step {step}.", "El programa terminó en el paso {step}.";
    TRACE_FAILED: "Run-time error at step {step}: {why}", "Error de ejecución en el paso {step}: {why}";
    TRACE_STEP_LIMIT: "Stopped after step {step}, the limit of --max-steps.",
        "Se detuvo tras el paso {step}, el límite de --max-steps.";
    TRACE_INTERRUPTED: "Interrupted after step {step}.", "Se interrumpió tras el paso {step}.";
    TRACE_GOES_ON: "The run goes on after step {step}.", "La ejecución continúa tras el paso {step}.";
    TRACE_ROW_LIMIT: "Stopped at 10,000 rows: --from {step} shows the next ones, and --to lifts the limit.",
        "Se detuvo a las 10,000 filas: --from {step} muestra las siguientes, y --to quita el límite.";
}

/// What the view model says in English, for [`Locale::reword`] to find.
#[rustfmt::skip]
const OF_THE_VIEW: &[Phrase] = &[
    &["dynamic", "dinámico"],
    &["pointer", "apuntador"],
    &["temp", "temporal"],
    &["attribute", "atributo"],
    &["constant", "constante"],
    &["tag", "etiqueta"],
    &["code", "código"],
    &["<not defined yet>", "<aún sin definir>"],
    &["<out of scope>", "<fuera de alcance>"],
    &["<optimised out>", "<eliminada al optimizar>"],
    &["running", "en ejecución"],
    &["waits at line {line}", "espera en la línea {line}"],
    &["opened, not yet called", "creado, aún sin llamar"],
    &["return address", "dirección de retorno"],
    &["→ {caller}, after quad {quad}, line {line}", "→ {caller}, tras el cuádruplo {quad}, línea {line}"],
    &["→ frame {caller}", "→ marco {caller}"],
    &["saved {register}", "{register} guardado"],
    &["argument {name} for {function}", "argumento {name} para {function}"],
    &["argument {name}", "argumento {name}"],
    &["receiver's {type}s", "{type} del objeto"],
    &["{type}s in reach", "{type} al alcance"],
    &["roots", "raíces"],
    &["no slot", "sin lugar"],
    &["the frame", "el marco"],
    &["<not made before the first test>", "<no se crea antes de la primera condición>"],
    &["<not kept here>", "<no se guarda aquí>"],
    &["<no caller's live value>", "<ningún valor vivo de quien llama>"],
    &["<as passed; the call changes its own copy>", "<como se pasó; la llamada cambia su copia>"],
    &["<only the index; the instruction adds the array>", "<solo el índice; la instrucción suma el arreglo>"],
    &["<in {register}>", "<en {register}>"],
    &["the run has ended, so there is no frame", "la ejecución terminó, así que no hay marco"],
    &["outside all calls there is no frame: the globals are in .bss", "fuera de toda llamada no hay marco: las globales están en .bss"],
    &["division by zero: {operation}", "división entre cero: {operation}"],
    &["index {index} is out of bounds: it must be from {low} to {high}", "el índice {index} está fuera de rango: debe ir de {low} a {high}"],
    &["`{function}` reached its end without returning a value", "`{function}` llegó a su fin sin regresar un valor"],
    &["the input has ended, and the program wants to read a{n} {type}", "la entrada terminó, y el programa quiere leer un {type}"],
    &["the program wants to read a{n} {type}, and the input has `{found}`", "el programa quiere leer un {type}, y la entrada tiene `{found}`"],
    &["{name} in {function} (frame {frame})", "{name} en {function} (marco {frame})"],
];

impl Locale {
    /// A phrase that has no gaps.
    pub(crate) fn say(self, phrase: Phrase) -> &'static str {
        phrase.get(self as usize).unwrap_or(&phrase[0])
    }

    /// A phrase with `values` in its gaps, given in the order that the English has them.
    pub(crate) fn fill(self, phrase: Phrase, values: &[&dyn Display]) -> String {
        let mut text = String::new();
        for (words, gap) in pieces(self.say(phrase)) {
            text += words;
            let position = gaps(phrase[0]).position(|name| Some(name) == gap);
            text.extend(position.and_then(|at| values.get(at)).map(ToString::to_string));
        }
        text
    }

    /// Translates a text that is already worded in English, if a row has its form. Never give it a
    /// bare name of the program's, which might be spelt like a phrase.
    pub(crate) fn reword(self, english: &str) -> String {
        let found =
            OF_THE_VIEW.iter().find_map(|&phrase| Some((phrase, values_in(english, phrase[0])?)));
        let Some((phrase, values)) = found else { return english.to_owned() };
        self.fill(phrase, &Vec::from_iter(values.iter().map(|value| value as &dyn Display)))
    }

    /// [`Locale::reword`], for what may be a bare name or value. Such a text has no space.
    pub(crate) fn reword_unless_bare(self, english: &str) -> String {
        if english.contains(' ') { self.reword(english) } else { english.to_owned() }
    }

    /// The run-time error that `machine` is at. Only the message has a translation, and not the
    /// details that follow it.
    pub(crate) fn describe_trap(self, machine: &Machine, trap: &Trap) -> String {
        match self {
            Locale::En => machine.describe_trap(trap),
            _ => self.reword(&machine.trap_message(trap)),
        }
    }
}

/// Each run of words in `wording`, with the name of the gap after it.
fn pieces(wording: &str) -> impl Iterator<Item = (&str, Option<&str>)> {
    wording.split('}').map(|piece| match piece.split_once('{') {
        Some((words, gap)) => (words, Some(gap)),
        None => (piece, None),
    })
}

fn gaps(wording: &str) -> impl Iterator<Item = &str> {
    pieces(wording).filter_map(|(_, gap)| gap)
}

/// What `text` has in the gaps of `wording`, if the rest of it is the same.
fn values_in<'a>(text: &'a str, wording: &str) -> Option<Vec<&'a str>> {
    let mut pieces = pieces(wording);
    let mut rest = text.strip_prefix(pieces.next()?.0)?;
    let mut values = Vec::new();
    for (words, gap) in pieces {
        let value;
        (value, rest) = match gap {
            Some(_) => rest.split_once(words)?,
            None => (rest.strip_suffix(words)?, ""),
        };
        values.push(value);
    }
    rest.is_empty().then_some(values)
}

#[test]
fn a_wording_has_only_gaps_that_the_english_has() {
    let names = |wording| std::collections::BTreeSet::from_iter(gaps(wording));
    for phrase in NAMED.iter().chain(OF_THE_VIEW) {
        assert!(
            phrase.iter().all(|wording| names(wording).is_subset(&names(phrase[0]))),
            "{phrase:?}"
        );
    }
}

#[test]
fn gaps_are_filled_by_name_and_a_value_is_not_read_as_a_gap() {
    let phrase = &["{a} of {b}", "{b}: {a}"];
    assert_eq!(Locale::Es.fill(phrase, &[&"{b}", &2]), "2: {b}");
    assert_eq!(Locale::Es.say(&["only English"]), "only English");
    assert_eq!(values_in("1 of 2", phrase[0]), Some(vec!["1", "2"]));
    assert_eq!(["dynamic", "dynamics"].map(|it| Locale::Es.reword(it)), ["dinámico", "dynamics"]);
    assert_eq!(
        ["tag", "Version 3"].map(|it| Locale::Es.reword_unless_bare(it)),
        ["tag", "Version 3"]
    );
}
