//! The command of `--with`. It is split into words once, and no shell ever sees it, so a file's
//! name stays one argument whatever it holds.

use std::ffi::OsString;
use std::path::Path;
use std::process::Command;

const PLACEHOLDER: &str = "{}";
const SHELL_OPERATORS: [&str; 9] = ["|", "||", "&&", "&", ";", "<", ">", ">>", "2>&1"];

/// A program and its arguments, with `{}` where the file to compile goes.
#[derive(Clone)]
pub struct Template {
    pub words: Vec<String>,
}

impl Template {
    /// Splits `text` as a shell would, by blanks and quotes.
    pub fn parse(text: &str) -> Result<Template, String> {
        // On Windows a backslash parts folders, and escapes nothing.
        let text = if cfg!(windows) { text.replace('\\', "\\\\") } else { text.to_owned() };
        let words = shell_words::split(&text).map_err(|_| "a quote is never closed")?;
        if let Some(operator) = words.iter().find(|word| SHELL_OPERATORS.contains(&word.as_str())) {
            return Err(format!(
                "no shell runs it, so `{operator}` means nothing: put the commands in a script, \
                 and write 'sh run.sh {{}}'"
            ));
        }
        if !words.iter().any(|word| word.contains(PLACEHOLDER)) {
            return Err("write {} where the program's file goes: 'python3 main.py {}'".to_owned());
        }
        if words[0].contains(PLACEHOLDER) {
            return Err("name your compiler before the {}: 'python3 main.py {}'".to_owned());
        }
        Ok(Template { words })
    }

    /// Whether `file` may stand for the `{}`. In `sh -c 'cc {}'` the user's own shell reads the name,
    /// so there it must be one that no shell takes apart.
    pub fn takes(&self, file: &Path) -> bool {
        let is_script = |word: &String| word.contains(PLACEHOLDER) && word.contains(' ');
        let is_plain = |c: char| c.is_alphanumeric() || "._-/".contains(c);
        !self.words.iter().any(is_script) || file.to_string_lossy().chars().all(is_plain)
    }

    /// The command that compiles and runs `file`.
    pub fn command(&self, file: &Path) -> Command {
        // Such a name would pass for an option.
        let is_dashed = file.as_os_str().as_encoded_bytes().starts_with(b"-");
        let file = if is_dashed { Path::new(".").join(file) } else { file.to_owned() };
        let mut command = Command::new(&self.words[0]);
        for word in &self.words[1..] {
            let parts: Vec<_> = word.split(PLACEHOLDER).map(OsString::from).collect();
            command.arg(parts.join(file.as_os_str()));
        }
        command
    }
}

#[test]
fn a_name_stays_one_argument() {
    let template = Template::parse("python3 'my compiler.py' {} --log={}.txt").unwrap();
    let command = template.command(Path::new("a b; $(c) {}"));
    let arguments: Vec<_> = command.get_args().collect();
    assert_eq!(arguments, ["my compiler.py", "a b; $(c) {}", "--log=a b; $(c) {}.txt"]);
    for bad in ["", "{}", "cc", "cc '{}", "cc {} && ./a.out"] {
        assert!(Template::parse(bad).is_err(), "{bad}");
    }
}
