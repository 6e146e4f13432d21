//! Fair programs, modelled on some files.

use std::path::Path;

use fastrand::Rng;
use quadrille_vm::SourceFile;

use super::census::Census;
use super::examples::Examples;
use super::features::{DISPUTED, Features};
use super::make::{Generator, MISTAKES, Mistake};
use super::printer::Printer;
use super::tree::Program;
use super::{Case, Language, referee, shrink};
use crate::{Diagnostic, Lang, Options, compile};

/// How many programs are made, at most, in search of one that is fair.
const ATTEMPTS: usize = 60;

/// Random programs in the editions, the spellings and the constructs of some files.
pub struct Programs {
    editions: Vec<Edition>,
}

/// What the files of one edition have shown that a compiler takes.
pub(super) struct Edition {
    /// Its place among the editions of its [`Programs`].
    number: usize,
    language: &'static Language,
    lang: Lang,
    /// Which of the language's `editions` it is, if any.
    pattern: Option<usize>,
    extension: String,
    pub features: Features,
    examples: Examples,
    /// A right program, and then one for each mistake that these constructs allow. They stand in
    /// when every attempt fails.
    specimens: Vec<Case>,
    /// One round of the wrong programs: each is a specimen's mistake.
    round: Vec<usize>,
}

impl Programs {
    /// Programs like those of `files` that we accept.
    pub fn like(files: &[(Lang, SourceFile)]) -> Result<Programs, String> {
        let mut editions = Vec::<Edition>::new();
        for (lang, file) in files {
            let Some(edition) = Edition::of(*lang, file, editions.len()) else { continue };
            let is_same = |e: &&mut Edition| (e.lang, e.pattern) == (*lang, edition.pattern);
            match editions.iter_mut().find(is_same) {
                Some(same) => {
                    same.features.merge(edition.features);
                    same.examples.merge(edition.examples);
                }
                None => editions.push(edition),
            }
        }
        if files.iter().all(|(lang, _)| Language::of(*lang).is_none()) {
            return Err(NO_GENERATOR.to_owned());
        }
        if editions.is_empty() {
            return Err("random programs are modelled on the given files that have no errors, and there is none; add one".to_owned());
        }
        for edition in &mut editions {
            edition.prepare()?;
        }
        Ok(Programs { editions })
    }

    /// Programs in the core of the usual edition of `lang`.
    pub fn of(lang: Lang) -> Result<Programs, String> {
        let language = Language::of(lang).ok_or(NO_GENERATOR)?;
        let name = format!("model.{}", language.extension());
        Programs::like(&[(lang, SourceFile::new(name, language.model))])
    }

    /// What the files' language has and they do not, so that no program has it.
    pub fn left_out(&self) -> Vec<String> {
        let mut names = Vec::new();
        for Edition { language, .. } in &self.editions {
            for (name, constructs) in language.notable() {
                let mut kin = self.editions.iter().filter(|e| e.language.lang == language.lang);
                let is_used = kin.any(|e| constructs.iter().any(|&c| e.features.has(c)));
                if !is_used && !names.contains(&name) {
                    names.push(name);
                }
            }
        }
        names
    }

    /// Case `index` of the run that has this `seed`. Two in five have a mistake, and the kinds of
    /// mistake take turns.
    pub fn case(&self, seed: u64, index: u64) -> Case {
        let count = self.editions.len() as u64;
        let (edition, turn) = (&self.editions[(index % count) as usize], index / count);
        let (mut specimen, mut variant) = (0, 0);
        if turn % 5 % 2 == 1 && !edition.round.is_empty() {
            let (earlier, length) = (turn / 5 * 2 + turn % 5 / 2, edition.round.len() as u64);
            let (rounds, place) = ((earlier / length) as usize, (earlier % length) as usize);
            specimen = edition.round[place];
            let turns = |some: &[usize]| some.iter().filter(|&&other| other == specimen).count();
            variant = rounds * turns(&edition.round) + turns(&edition.round[..place]);
        }
        let specimen = &edition.specimens[specimen];
        let mut rng = Rng::with_seed(Rng::with_seed(seed).u64(..) ^ index).fork();
        edition.search(&mut rng, specimen.kind(), variant).unwrap_or_else(|| specimen.clone())
    }

    /// The smallest case that can be found for which `still_fails` holds. It is as fair as `case`,
    /// and has the same mistake. When `still_fails` gives none, the search stops.
    pub fn shrink(&self, case: Case, mut still_fails: impl FnMut(&Case) -> Option<bool>) -> Case {
        match self.editions.get(case.edition) {
            Some(edition) => shrink::shrink(edition, case, &mut still_fails),
            None => case,
        }
    }
}

const NO_GENERATOR: &str = "random programs are made only in FerLu, Patito, TDS and SimpLanPlus";

impl Edition {
    fn of(lang: Lang, file: &SourceFile, number: usize) -> Option<Edition> {
        let language = Language::of(lang)?;
        let Census { features, tokens: examples, .. } = Census::of(language, lang, file.text())?;
        let pattern = language.editions.iter().position(|pattern| examples.show(pattern));
        let extension = Path::new(file.name()).extension().unwrap_or_default();
        Some(Edition {
            number,
            language,
            lang,
            pattern,
            extension: extension.to_string_lossy().into_owned(),
            features,
            examples,
            specimens: Vec::new(),
            round: Vec::new(),
        })
    }

    /// Settles what may be used, once all the files are in, and finds which mistakes that allows.
    fn prepare(&mut self) -> Result<(), String> {
        self.features.add(self.language.basics);
        self.features.remove(DISPUTED);
        self.features.remove(self.language.disputed);
        self.features.settle();
        let mut rng = Rng::with_seed(0);
        let right = self.search(&mut rng, None, 0).ok_or(
            "the given files use too little of their language to make programs from; add one that assigns a variable and prints it",
        )?;
        self.specimens.push(right);
        let mut turns = Vec::new();
        for &(mistake, share, _) in MISTAKES {
            if let Some(case) = self.search(&mut rng, Some(mistake), 0) {
                turns.extend((0..share).map(|turn| (turn, self.specimens.len())));
                self.specimens.push(case);
            }
        }
        // Each mistake has its first turn before any has a second.
        turns.sort_unstable();
        self.round = turns.into_iter().map(|(_, specimen)| specimen).collect();
        Ok(())
    }

    fn search(&self, rng: &mut Rng, mistake: Option<Mistake>, variant: usize) -> Option<Case> {
        (0..ATTEMPTS).find_map(|_| {
            let mut generator = Generator::fair(self.language, &self.features, rng.fork());
            let tree = match mistake {
                Some(mistake) => generator.wrong_program(mistake, variant)?,
                None => generator.program(),
            };
            self.approve(tree, &generator.input(), mistake)
        })
    }

    pub fn spell(&self, tree: &Program) -> String {
        Printer::fair(self.language, &self.features, &self.examples).program(tree)
    }

    /// The case of `tree`, if but for its mistake it is fair, and that mistake is its one error.
    pub fn approve(&self, tree: Program, input: &str, mistake: Option<Mistake>) -> Option<Case> {
        let compile = |text| compile(SourceFile::new("", text), self.lang, &Options::default());
        let (mended, source) = (self.spell(&tree.mended()), self.spell(&tree.as_written()));
        let census = Census::of(self.language, self.lang, &mended)?;
        if !census.features.is_within(&self.features) || mistake.is_some() == (mended == source) {
            return None;
        }
        let read = referee::run(compile(mended).ok()?.program, &census.defaults, input)?;
        let error = match mistake {
            Some(kind) if !kind.is_in(&tree) => return None,
            Some(kind) => Some((kind, only_error(compile(source.clone()).err()?.diagnostics)?)),
            None => None,
        };
        Some(Case {
            lang: self.lang,
            extension: self.extension.clone(),
            source,
            input: input[..read].split_whitespace().map(|word| format!("{word}\n")).collect(),
            mistake: mistake.map(Mistake::name),
            tree,
            edition: self.number,
            error,
        })
    }
}

/// What is said of the error, if there is just one. A syntax error goes on to name the next token,
/// which is no part of the mistake.
fn only_error(mut diagnostics: Vec<Diagnostic>) -> Option<String> {
    diagnostics.retain(Diagnostic::is_error);
    let [error] = &diagnostics[..] else { return None };
    error.message.split(", found").next().map(str::to_owned)
}
