//! What the compiler takes for ten times the program.

use crate::process::{Job, QUADRILLE, quickest};
use crate::table;

const LINES: [usize; 2] = [10_000, 100_000];

/// How to write a long program. In each piece `#` stands for its number, and `@` for the one before.
struct Recipe {
    extension: &'static str,
    start: &'static str,
    /// What comes before and after the `work` in a function.
    function: [&'static str; 2],
    /// A few lines that need `n`, and call the function before.
    work: &'static str,
    end: &'static str,
}

const RECIPES: [Recipe; 4] = [
    Recipe {
        extension: "ferlu",
        start: "programa p; variables int : v[100]; float : x;
                funcion int f0(int : n); { regresa(n + 1); }\n",
        function: ["funcion int f#(int : n); {\n", "regresa(n); }\n"],
        work: "desde i = 0 hasta 100 hacer {
                   v[i] = v[i] + n * #;
               }
               si (v[7] > n & x < 2.5) entonces {
                   n = f@(n - 1);
               } sino {
                   x = x / 2 + n;
               }\n",
        end: "principal() { lee(x); escribe(f#(3)); }",
    },
    Recipe {
        extension: "tds",
        start: "program { integer g = 1; void print(integer n) extern;
                integer f0(integer n) { return n + 1; }\n",
        function: ["integer f#(integer n) {\n", "return n; }\n"],
        work: "{ integer i = n % #;
                 while (i < 100 && g > 0) {
                     g = g + i * n;
                     i = i + 1;
                 }
                 if (g > n || i == #) then {
                     n = f@(n - i);
                 } }\n",
        end: "void main() { print(f#(3)); } }",
    },
    Recipe {
        extension: "slp",
        start: "{ int f0(var int n) { n = n + 1; return n; }\n",
        function: ["int f#(var int n) {\n", "return n; }\n"],
        work: "{ int a = n % #;
                 int b;
                 if (a < 100 && n > 0)
                     b = a * n;
                 else
                     b = f@(a);
                 n = n + b;
                 print n; }\n",
        end: "int n = 3; print f#(n); }",
    },
    Recipe {
        extension: "fl",
        start: "def f0 n = n + 1\n",
        function: ["def f# n =\n", "n\n"],
        work: "unsafePrintInt (
                 let pair = Pair (n * #) (\\ x -> x + n) in
                 case pair
                 | Pair a g ->
                     (if a > 100 && n > 0
                      then g a
                      else f@ (n - 1))
                 | Nil -> 0);\n",
        end: "def main = f# 3",
    },
];

impl Recipe {
    /// A program of about this many `lines`, with all its work in one function or spread over many.
    fn program(&self, lines: usize, as_one: bool) -> String {
        let fill = |piece: &str, own: usize, before: usize| {
            piece.replace('#', &own.to_string()).replace('@', &before.to_string())
        };
        let [open, close] = self.function;
        if as_one {
            let count = lines / self.work.lines().count();
            let body: String = (1..=count).map(|n| fill(self.work, n, 0)).collect();
            return fill(&[self.start, open, &body, close, self.end].concat(), 1, 0);
        }
        let function = [open, self.work, close].concat();
        let count = lines / function.lines().count();
        let functions: String = (1..=count).map(|n| fill(&function, n, n - 1)).collect();
        [self.start, &functions, &fill(self.end, count, 0)].concat()
    }
}

/// For each command, the worst figures of any language, with its work in many functions or in one.
pub fn measure() {
    table::header(["100,000 lines, at worst", "seconds", "MiB", "time / time of 10,000"]);
    let scratch = tempfile::tempdir().unwrap();
    for command in ["check", "emit quads -O", "emit x86 -O"] {
        let mut worst = [0.0_f64; 3];
        for (recipe, as_one) in RECIPES.iter().flat_map(|recipe| [(recipe, false), (recipe, true)])
        {
            let jobs = LINES.map(|lines| {
                let path = scratch.path().join(format!("{lines}.{}", recipe.extension));
                std::fs::write(&path, recipe.program(lines, as_one)).unwrap();
                Job::new(QUADRILLE, command).with(path)
            });
            let costs = quickest(&jobs, 1);
            let [small, large] = [0, 1].map(|size| costs[size].time.as_secs_f64());
            let figures = [large, costs[1].memory as f64 / f64::from(1 << 20), large / small];
            worst = std::array::from_fn(|column| worst[column].max(figures[column]));
        }
        let [seconds, memory, growth] = worst;
        table::row([
            format!("`{command}`"),
            format!("{seconds:.1}"),
            format!("{memory:.0}"),
            format!("{growth:.0}"),
        ]);
    }
}
