//! The two screens, on programs that were really compiled, driven as a shell drives them.

mod support;

use std::borrow::Cow;
use std::cell::RefCell;
use std::collections::BTreeMap;

use quadrille::vm::{Input, SourceFile};
use quadrille_tui::{App, Event, Key, Options};
use support::machines;

const SORT: &str = "\
programa orden;
variables int : datos[6], largo;

funcion void ordena(int : n);
variables int : tmp;
{
    desde i = 1 hasta n hacer {
        desde j = 0 hasta n - i hacer {
            si (datos[j + 1] < datos[j]) entonces {
                tmp = datos[j + 1];
                datos[j + 1] = datos[j];
                datos[j] = tmp;
            }
        }
    }
}

principal() {
    largo = 6;
    desde k = 0 hasta largo hacer { datos[k] = 60 - 10 * k; }
    ordena(largo);
}
";

const LOOP: &str = "\
programa p;
variables int : a, b, c, d;
principal() {
    a = b + c * d;
    mientras (a < 4) hacer {
        si (a > 1) entonces { b = 1; }
        a = a + 1;
    }
    escribe(a);
}
";

struct Screen<'a>(App<'a>);

fn open(file: SourceFile, options: &Options<'_>, test: impl FnOnce(&mut Screen<'_>)) {
    let lang = machines::language(&file);
    let compiled = quadrille::compile(file, lang, &Default::default()).unwrap();
    let (listings, translate) = (compiled.listings(), compiled.translator());
    let debugger = Box::new(compiled.debugger(Input::whole("3\n4\n5\n")).unwrap());
    let mut options = options.clone();
    options.translate = Some(&translate);
    let mut app = App::new(debugger, Cow::Owned(listings), &options);
    app.resize(80, 24);
    test(&mut Screen(app));
}

fn open_text(name: &str, text: &str, test: impl FnOnce(&mut Screen<'_>)) {
    open(SourceFile::new(name, text), &Options::default(), test);
}

impl Screen<'_> {
    /// A key for each character; `→` and `←` are the arrows.
    fn press(&mut self, keys: &str) -> &mut Self {
        for c in keys.chars() {
            self.0.handle(Event::Key(match c {
                '\n' => Key::Enter,
                '\t' => Key::Tab,
                '→' => Key::Right,
                '←' => Key::Left,
                '↑' => Key::Up,
                _ => Key::Char(c),
            }));
            while self.0.is_busy() {
                self.0.advance();
            }
        }
        self
    }

    fn grid(&mut self) -> Vec<Vec<String>> {
        let buffer = &self.0.draw().buffer;
        let rows = buffer.content.chunks(buffer.area.width.into());
        rows.map(|row| row.iter().map(|cell| cell.symbol().to_owned()).collect()).collect()
    }

    /// With one space for each run of them.
    fn text(&mut self) -> String {
        self.grid().iter().map(|row| squeezed(&row.concat()) + "\n").collect()
    }

    /// The rows of each pane that are not blank, by the first word of its title.
    fn panes(&mut self) -> BTreeMap<String, Vec<String>> {
        let (grid, mut panes) = (self.grid(), BTreeMap::new());
        let is_corner = |cell: &String| "╮┓".contains(cell.as_str());
        let is_edge = |cell: &String| "╮┓│┃↑↓".contains(cell.as_str());
        for (y, row) in grid.iter().enumerate() {
            for right in (0..row.len()).filter(|&x| is_corner(&row[x])) {
                let left = row[..right].iter().rposition(is_edge).map_or(0, |x| x + 1);
                let title = row[left + 1..right].concat();
                let below = grid[y + 1..]
                    .iter()
                    .take_while(|row| is_edge(&row[right]) && !is_corner(&row[right]));
                let rows = below
                    .map(|row| squeezed(&row[left..right].concat()))
                    .filter(|row| !row.is_empty());
                panes.insert(title.split_whitespace().next().unwrap().to_owned(), rows.collect());
            }
        }
        panes
    }

    #[track_caller]
    fn shows(&mut self, wanted: &[&str]) -> &mut Self {
        let text = self.text();
        for wanted in wanted {
            assert!(text.contains(wanted), "no `{wanted}` in\n{text}");
        }
        self
    }

    #[track_caller]
    fn lacks(&mut self, unwanted: &str) -> &mut Self {
        let text = self.text();
        assert!(!text.contains(unwanted), "`{unwanted}` in\n{text}");
        self
    }
}

fn squeezed(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn a_sort_shows_its_array_its_variables_and_its_loops_on_a_small_screen() {
    open_text("sort.ferlu", SORT, |screen| {
        let panes = screen.press(":break 11\nc").panes();
        assert!(["Quads", "x86-64", "Local"].iter().all(|&pane| !panes[pane].is_empty()));
        assert!(!panes.contains_key("Output"));
        screen.press("v").shows(&["60 50 40 30 20 10", "tmp 50", " i 1", " j 0"]);
        assert!(panes["Source"].len() >= 10 && screen.panes()["Source"].len() >= 10);
        screen.shows(&["●▶11"]).press(":disable\n").shows(&["○▶11"]);
    });
}

/// A wider pane may need fewer rows for the same output, so that one is compared by height alone.
#[test]
fn a_larger_window_never_shows_less() {
    const WIDTHS: [u16; 4] = [64, 80, 120, 200];
    const HEIGHTS: [u16; 11] = [16, 19, 20, 24, 25, 29, 30, 35, 39, 40, 60];
    let samples =
        machines::paths().into_iter().filter(|path| path.iter().any(|part| part == "samples"));
    let mut compared = 0;
    for (index, path) in samples.enumerate() {
        open(machines::read(&path), &Options::default(), |screen| {
            screen.press(":stepi 30\n").press(&"v".repeat(index % 4)).press("i");
            let mut shown = BTreeMap::new();
            for (x, y) in (0..WIDTHS.len()).flat_map(|x| (0..HEIGHTS.len()).map(move |y| (x, y))) {
                screen.0.resize(WIDTHS[x], HEIGHTS[y]);
                let mut counts: BTreeMap<_, _> =
                    screen.panes().into_iter().map(|(title, rows)| (title, rows.len())).collect();
                counts.insert(
                    "frames".to_owned(),
                    screen.text().matches("▸ #").count() + screen.text().matches("▾ #").count(),
                );
                for smaller in [(x.wrapping_sub(1), y), (x, y.wrapping_sub(1))] {
                    let before: Option<&BTreeMap<String, usize>> = shown.get(&smaller);
                    for (title, &rows) in before.into_iter().flatten() {
                        // Listings have blank lines, so the same rows may hold fewer that count.
                        let blanks = if ["Source", "x86-64", "Mamarracho"].contains(&title.as_str())
                        {
                            2
                        } else {
                            0
                        };
                        let is_rewrapped = title == "Output" && smaller.0 != x;
                        assert!(
                            is_rewrapped || counts.get(title).unwrap_or(&0) + blanks >= rows,
                            "{path:?} at {}x{} has less of {title} than {rows}:\n{}",
                            WIDTHS[x],
                            HEIGHTS[y],
                            screen.text()
                        );
                        compared += 1;
                    }
                }
                shown.insert((x, y), counts);
            }
        });
    }
    assert!(compared > 5000, "{compared}");
}

#[test]
fn the_offset_stack_stands_one_higher_after_era_and_frames_have_one_number() {
    let fib = machines::read(&std::path::Path::new(support::ROOT).join("samples/ferlu/fib.ferlu"));
    open(fib, &Options::default(), |screen| {
        screen.press(":break 12\ncci").shows(&["#1 fib(n = 5)", "#0 fib(n = 4)", "new fib"]);
        assert_eq!(screen.panes()["Stacks"][..2], ["contexts #1 #0", "offsets 0 1 2"]);
        screen.press(":frame 1\n:print n\n").shows(&["n = 5"]);
    });
}

#[test]
fn the_layout_and_the_commands_are_remembered() {
    let saved = RefCell::new(String::new());
    let save = |text: &str| _ = saved.replace(text.to_owned());
    let mut options = Options::default();
    options.save_settings = Some(&save);
    let file = SourceFile::new("sort.ferlu", SORT);
    open(file.clone(), &options, |screen| _ = screen.press(":break 11\nv2"));

    let settings = saved.take();
    options.settings = &settings;
    open(file, &options, |screen| {
        assert_eq!(screen.panes().into_keys().collect::<Vec<_>>(), ["Global", "Quads", "Source"]);
        screen.press(":↑").shows(&[":break 11"]);
    });
}

#[test]
fn why_has_a_row_for_each_statement_and_temporaries_on_request() {
    open_text("p.ferlu", LOOP, |screen| {
        screen.press("ss:why a\n").shows(&["`a = b + c * d"]).lacks("t0 = 0");
        screen.press("Y").shows(&["t0 = 0"]);
    });
}

#[test]
fn endless_recursion_pauses_with_its_first_calls() {
    let text = "programa p;\nfuncion void f(int : n); { f(n + 2); }\nprincipal() { f(1); }\n";
    open_text("p.ferlu", text, |screen| {
        screen.press("c").shows(&["depth 100000", "recursion", "1), f(n = 3)"]);
    });
}

#[test]
fn the_translation_shows_its_stacks_its_cube_and_a_fill() {
    open_text("p.ferlu", LOOP, |screen| {
        screen.press("M").shows(&["action 0", "0 GOTO _ _ ?", "jumps │ 0"]);
        screen.press("i").shows(&["0 GOTO _ _ ? → 1", "d int 3"]);
        screen.press("i←").shows(&[
            "operands │ a b c d",
            "types │ int int int int",
            "operators│ = + *",
        ]);
        screen.press("→").shows(&["int * int → int", "1 * c d t0", "2 next"]);
        screen.press("s").shows(&["3 = t1 _ a"]).lacks("GotoF");
        screen.press("s").shows(&["5 GotoF tb0 _ ?", "jumps │ 4 5"]);
        screen.press("Sn").shows(&["5 GotoF tb0 _ ? → 12"]);
        screen.press(">").shows(&["END"]).press("→").shows(&["complete"]);
    });
}

#[test]
fn one_key_goes_from_a_quad_to_its_making_and_back() {
    open_text("p.ferlu", LOOP, |screen| {
        screen.press("iiM").shows(&["translating", "* 2 + b t0 t1", "3 next"]);
        screen.press("iM").shows(&["step 2", "▶ 2 +", "› 3 ="]).lacks("translating");
    });
    open_text("p.fl", "def main = 1", |screen| {
        _ = screen.press("M").shows(&["Flecha"]).lacks("translating")
    });
}

#[test]
fn a_prediction_is_asked_for_first_and_told_what_differed() {
    open_text("p.ferlu", LOOP, |screen| {
        screen.press("Moi").shows(&["Quad 0 will jump to:"]).lacks("? →");
        screen.press("2\n").shows(&["No, quad 0 jumps to 1: you said 2."]);
        screen.press("i").shows(&["Quad 1 will be:"]).lacks("t0");
        screen.press("(*, 2, d, t0)\n").shows(&["Right: quad 1 is * c d t0."]);
        screen.press("i+ t0 b t1\n").shows(&["the first operand is b, not t0", "1 of 3 right"]);
        screen.press("i\n").shows(&["No guess: quad 3 is = t1 _ a."]);
        screen.press("i\nigotof tb0 ?\n").shows(&["Right: quad 5 is GotoF tb0 _ ?."]);
    });
}

#[test]
fn any_keys_work_on_a_translation_at_any_size() {
    let keys: Vec<_> = "→→→←iIsSnNfFcCtTbo\n\t<>[]jkgGazv1y/?MM".chars().collect();
    let mut random = fastrand::Rng::with_seed(1);
    for (width, height) in [(2, 2), (24, 8), (40, 12), (80, 24), (200, 60)] {
        open_text("sort.ferlu", SORT, |screen| {
            screen.press("M").0.resize(width, height);
            for _ in 0..400 {
                screen.press(&keys[random.usize(..keys.len())].to_string());
                assert_eq!(screen.grid().len(), usize::from(height));
            }
        });
    }
}
