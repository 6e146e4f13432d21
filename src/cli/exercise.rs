//! The options that turn a handout or a trace into an exercise.

use quadrille::class::Exercise;

#[derive(clap::Args)]
#[group(id = "exercise")]
#[command(group = clap::ArgGroup::new("asks").args(["blanks", "blank"]).multiple(true))]
pub struct Args {
    /// Leave out this many values, for students to fill in
    #[arg(long, value_name = "N")]
    blanks: Option<usize>,
    /// Leave out the values of these, or with --blanks so many of them: n, t0, v[2], p.x, @1000
    #[arg(long, value_name = "NAME,...", value_parser = name_list)]
    blank: Vec<String>,
    /// Which values: the same seed gives the same sheet [default: 0]
    #[arg(long, value_name = "S", requires = "asks")]
    seed: Option<u64>,
    /// The key to the sheet that the same options give
    #[arg(long, requires = "asks")]
    answers: bool,
}

impl Args {
    pub fn exercise(&self) -> Option<Exercise> {
        let mut exercise = Exercise::default();
        exercise.blanks = self.blanks.or((!self.blank.is_empty()).then_some(usize::MAX))?;
        (exercise.seed, exercise.answers) = (self.seed.unwrap_or_default(), self.answers);
        Some(exercise)
    }

    /// The cells that `--blank` chooses.
    pub fn names(&self) -> Vec<String> {
        names(&self.blank)
    }
}

fn name_list(list: &str) -> Result<String, &'static str> {
    if names(&[list.to_owned()]).is_empty() {
        return Err("name a variable or a temporary, such as n,t0");
    }
    Ok(list.to_owned())
}

/// The different names in lists like `a,m[1,2]`: a comma between brackets belongs to its name.
pub fn names(lists: &[String]) -> Vec<String> {
    let mut names = Vec::new();
    for list in lists {
        let mut in_brackets = false;
        let separates = move |c| {
            in_brackets = c == '[' || (in_brackets && c != ']');
            c == ',' && !in_brackets
        };
        for name in list.split(separates).map(|name| name.trim().to_owned()) {
            if !name.is_empty() && !names.contains(&name) {
                names.push(name);
            }
        }
    }
    names
}
