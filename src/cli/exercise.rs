//! The options that turn a handout or a trace into an exercise.

use quadrille::class::Exercise;

#[derive(clap::Args)]
#[group(id = "exercise")]
pub struct Args {
    /// Leave out this many values, for students to fill in
    #[arg(long, value_name = "N")]
    blanks: Option<usize>,
    /// Which values: the same seed gives the same sheet [default: 0]
    #[arg(long, value_name = "S", requires = "blanks")]
    seed: Option<u64>,
    /// The key to the sheet that the same --blanks and --seed give
    #[arg(long, requires = "blanks")]
    answers: bool,
}

impl Args {
    pub fn exercise(&self) -> Option<Exercise> {
        let mut exercise = Exercise::default();
        (exercise.blanks, exercise.seed) = (self.blanks?, self.seed.unwrap_or_default());
        exercise.answers = self.answers;
        Some(exercise)
    }
}
