//! Drives the shell as the page does, with an emulated terminal in place of xterm.

use std::cell::Cell;

use serde_json::{Value, json};

use crate::Shell;

const COUNTS: &str = "{ int n = 0; n = n + 1; print n; }";
const ASKS: &str = "program { integer get_int() extern; void print_int(integer n) extern;
    void main() { print_int(get_int() * get_int()); } }";

/// Each look at it takes ten milliseconds.
fn clock() -> f64 {
    thread_local!(static NOW: Cell<f64> = const { Cell::new(0.0) });
    NOW.replace(NOW.get() + 10.0)
}

fn ask(shell: &mut Shell, request: Value) -> Value {
    serde_json::from_str(&shell.answer(request.to_string().as_bytes())).unwrap()
}

fn tool(request: Value) -> Value {
    ask(&mut Shell::new(clock), request)
}

fn sample(name: &str) -> Value {
    let file = quadrille::class::Sample::find(name).unwrap().file();
    json!({ "name": file.name(), "text": file.text() })
}

struct Page {
    shell: Shell,
    xterm: vt100::Parser,
    turn: Value,
    saved: Value,
    downloads: Vec<Value>,
}

impl Page {
    fn start(project: Value, saved: Value) -> Page {
        let [rows, columns] = [30, 100].map(|length: u16| length.try_into().unwrap());
        let (shell, xterm) = (Shell::new(clock), vt100::Parser::new(rows, columns, 0));
        let mut page = Page { shell, xterm, turn: json!({}), saved, downloads: Vec::new() };
        let saved = page.saved.clone();
        page.send(
            json!({ "op": "start", "columns": 100, "rows": 30, "project": project, "saved": saved }),
        );
        page
    }

    fn new() -> Page {
        Page::start(Value::Null, Value::Null)
    }

    fn send_one(&mut self, request: Value) {
        self.turn = ask(&mut self.shell, request);
        self.xterm.process(self.turn["write"].as_str().unwrap().as_bytes());
        self.downloads.extend(self.turn["downloads"].as_array().unwrap().clone());
        if !self.turn["saved"].is_null() {
            self.saved = self.turn["saved"].clone();
        }
    }

    /// Sends `request`, and lets the work that follows go on for a while.
    fn send(&mut self, request: Value) -> &mut Page {
        self.send_one(request);
        for _ in 0..4 {
            if self.turn["wake"] == 0.0 {
                self.send_one(json!({ "op": "advance" }));
            }
        }
        self
    }

    fn keys(&mut self, data: &str) -> &mut Page {
        self.send(json!({ "op": "keys", "data": data }))
    }

    fn open(&mut self, what: &str, project: &Value, step: Option<u64>) -> &mut Page {
        self.send(json!({ "op": "open", "what": what, "project": project, "step": step }))
    }

    #[track_caller]
    fn shows(&mut self, text: &str) -> &mut Page {
        let screen = self.xterm.screen().contents();
        assert!(screen.contains(text), "no `{text}` in\n{screen}");
        self
    }
}

#[test]
fn entries_are_edited_gathered_and_recalled() {
    let mut page = Page::new();
    page.keys("integer total = 6\x1b[D1\x1b[F;\r").keys("tot\t* 2\r").shows("32 : integer");
    page.keys("while (total < 20) {\r").shows("...").keys("total = total + 1;\r").keys("}\r");
    page.keys("\x12* 2\r").shows("40 : integer");
    page.keys("\x1b[200~total = 1;\r:undo\rtotal + 3\x1b[201~\r").keys("").shows("23 : integer");
    page.keys("oops {\r\x03").keys(":re\t").shows("redo    reload  reset");
}

#[test]
fn a_line_wider_than_the_terminal_is_edited_in_place() {
    let mut page = Page::new();
    let sum = "1 + ".repeat(40) + "1";
    for key in sum.chars() {
        page.keys(&key.to_string());
    }
    page.keys("\x01");
    assert_eq!(page.xterm.screen().cursor_position(), (3, 5));
    assert_eq!(page.xterm.screen().contents().matches("tds>").count(), 1);
    page.keys("\r").shows("41 : integer");
}

#[test]
fn an_endless_entry_is_stopped_and_changes_nothing() {
    let mut page = Page::new();
    page.keys("integer n = 5;\r").keys("while (true) { n = n + 1; }\r");
    assert_eq!((&page.turn["busy"], &page.turn["wake"]), (&json!(true), &json!(0.0)));
    page.keys("\x03").shows("interrupted").keys("n\r").shows("5 : integer");
}

#[test]
fn endless_output_comes_in_small_pieces() {
    let text = "program p; main { while (1) do { print(\"again and again\"); }; } end";
    let mut page = Page::new();
    page.open("run", &json!({ "name": "a.patito", "text": text }), None).shows("again and again");
    assert!(page.turn["write"].as_str().unwrap().len() < 200_000);
    page.send(json!({ "op": "stop" })).shows("stopped after").shows("tds>");
}

#[test]
fn a_run_reads_the_box_and_then_asks() {
    let mut page = Page::new();
    let project = json!({ "name": "a.tds", "text": ASKS, "input": "6" });
    page.open("run", &project, None).shows("input>").keys("7\r").shows("42\n── ended");
    page.open("run", &project, None).keys("\x04").shows("the input has ended");
    page.open("run", &project, None).send(json!({ "op": "close" })).shows("stopped");
    assert_eq!(page.turn["mode"], "prompt");
}

#[test]
fn output_cannot_command_the_terminal() {
    let text = "def main = unsafePrintChar '\x1b'; unsafePrintChar 'c'";
    Page::new()
        .open("run", &json!({ "name": "\x1bc.fl", "text": text }), None)
        .shows("␛c.fl ──\n␛c");
}

#[test]
fn a_screen_opens_at_a_step_and_tells_its_place() {
    let fib = sample("fib");
    let mut page = Page::start(fib.clone(), Value::Null);
    page.open("debug", &fib, Some(40)).keys("\x1b[C\x1b[C\x1b[D").shows("step 41");
    assert_eq!(page.turn["place"]["step"], 41);
    page.keys("\x1b[<0;4;29M\x1b[<0;4;29m");
    assert_eq!(page.turn["place"]["step"], 0, "a click on the timeline's start");
    page.keys("H").keys("q").shows("ferlu>");
    assert_eq!(page.downloads[0]["name"], "handout-step-0.html");

    page.open("translate", &fib, Some(7)).shows("action 7");
    assert_eq!(page.turn["mode"], "translate");
    page.send(json!({ "op": "edit", "project": { "name": "b.slp", "text": COUNTS } }));
    assert!(page.turn["place"].is_null());
    page.keys("M:reload\r").shows("b.slp").keys("q").shows("slp>");
}

#[test]
fn the_prompt_has_its_debugger_and_outlasts_the_page() {
    let mut page = Page::new();
    page.keys("integer n = 6 * 7;\r").keys(":debug\r");
    assert!(page.turn["mode"] == "debug" && page.turn["place"].is_null());
    page.keys("q").keys(":save work\r");
    assert_eq!(page.downloads[0]["name"], "work");

    let mut page = Page::start(Value::Null, page.saved);
    page.keys("\x1b[A").shows("tds> :save work");
    page.keys("\x15:load prev\t\r").keys("n\r").shows("42 : integer");
    Page::start(Value::Null, json!("{ damaged")).shows("tds>");
}

#[test]
fn the_editor_counts_in_utf16() {
    let project = json!({ "name": "a.slp", "text": "/* ñ𝄞 */ { print x; }" });
    let found = &tool(json!({ "op": "check", "project": project }))["diagnostics"][0];
    assert_eq!((&found["from"], &found["to"]), (&json!(18), &json!(19)));
    let tokens = &tool(json!({ "op": "tokens", "project": project }))["tokens"];
    assert_eq!(tokens, &json!([[0, 9, "comment"], [12, 17, "keyword"]]));
}

#[test]
fn what_needs_a_c_compiler_says_where_to_find_one() {
    let text = "program { void mine() extern; void main() { mine(); } }";
    let project = json!({ "name": "a.tds", "text": text });
    Page::new().open("run", &project, None).shows("needs the installed quadrille");
}

#[test]
fn quads_are_compared_with_their_source() {
    let project = json!({ "text": "program p; var a : int; main { a = 7 - 2; print(a); } end" });
    for (first, same) in [("- 7 2 t1", true), ("- 2 7 t1", false)] {
        let quads = format!("GOTO _ _ 1\n{first}\n= t1 _ a\nPRINT _ _ a\nEND");
        let answer = tool(json!({ "op": "compare", "project": project, "quads": quads }));
        assert_eq!(answer["same"], same, "{answer}");
    }
}

#[test]
fn no_keys_at_any_size_break_it() {
    let keys = [
        "ñ",
        "漢",
        "(",
        "{",
        "1",
        ";",
        ":",
        "\r",
        "\t",
        "\x03",
        "\x04",
        "\x08",
        "\x12",
        "\x7f",
        "q",
        "\x1b",
        "\x1b[",
        "\x1b[A",
        "\x1b[B",
        "\x1b[D",
        "\x1b[1;5C",
        "\x1b[<65;9;3M",
        "\x1b[<0;0;0M",
        "\x1b[200~a\r\x1bé\t/*\x1b[201~",
        ":debug 1\r",
    ];
    let (mut random, mut page) = (fastrand::Rng::with_seed(1), Page::new());
    for _ in 0..1500 {
        let (columns, rows) = (random.u8(..90), random.u8(..30));
        let request = match random.u8(..40) {
            0 => json!({ "op": "resize", "columns": columns, "rows": rows }),
            _ => json!({ "op": "keys", "data": random.choice(keys) }),
        };
        assert!(ask(&mut page.shell, request)["write"].is_string());
    }
}
