//! Which panes the user wants to see: a layout for a job, and the panes hidden or shown since.

use crate::Listings;
use crate::panes::PaneId::{self, *};

/// What a layout is for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Job {
    #[default]
    Overview,
    Bug,
    Quads,
    Native,
}

impl Job {
    const ALL: [Job; 4] = [Job::Overview, Job::Bug, Job::Quads, Job::Native];

    /// Its name in the file of settings, and what it is for.
    pub fn words(self) -> (&'static str, &'static str) {
        match self {
            Job::Overview => ("overview", "see a little of everything"),
            Job::Bug => ("bug", "find a bug"),
            Job::Quads => ("quads", "follow the quads and memory"),
            Job::Native => ("x86", "follow the x86-64"),
        }
    }

    fn panes(self) -> &'static [PaneId] {
        match self {
            Job::Overview => {
                &[Source, Quads, Assembly, Output, Global, Local, Heap, Stacks, Constant]
            }
            Job::Bug => &[Source, Output, Global, Local],
            Job::Quads => &[Source, Quads, Output, Global, Local, Heap, Stacks, Constant],
            Job::Native => &[Source, Quads, Assembly, Output, Frame, Global],
        }
    }

    /// The shares of the width for the code and for the memory.
    pub(super) fn widths(self) -> [u16; 2] {
        match self {
            Job::Overview | Job::Native => [5, 3],
            Job::Bug => [3, 2],
            Job::Quads => [1, 1],
        }
    }

    /// The share of its band's width for a pane of code.
    pub(super) fn share_of_band(self, id: PaneId) -> u16 {
        if self == Job::Native && id == Assembly { 3 } else { 2 }
    }
}

/// A job's layout, as the user has changed it.
#[derive(Clone, Debug, Default)]
pub struct Choice {
    pub job: Job,
    /// The panes that show though the job has not got them, and the other way round.
    toggled: Vec<PaneId>,
    /// Whether the x86-64 shows even if there is object code.
    pub prefers_assembly: bool,
}

impl Choice {
    /// Whether `id` is wanted, should it have something to show.
    pub fn shows(&self, id: PaneId, listings: &Listings) -> bool {
        // A course's own machine code takes the place of the x86-64, unless that is the job.
        let has_object =
            listings.object.is_some() && !self.prefers_assembly && self.job != Job::Native;
        match id {
            Displays => true,
            Object => has_object && self.is_on(Assembly),
            Assembly => !has_object && self.is_on(Assembly),
            ByteStack => self.is_on(Local),
            _ => self.is_on(id),
        }
    }

    pub fn is_on(&self, id: PaneId) -> bool {
        self.job.panes().contains(&id) != self.toggled.contains(&id)
    }

    pub fn toggle(&mut self, id: PaneId) {
        match self.toggled.iter().position(|&other| other == id) {
            Some(at) => _ = self.toggled.remove(at),
            None => self.toggled.push(id),
        }
    }

    /// Goes `by` layouts on, and shows that one as it comes.
    pub fn cycle(&mut self, by: isize) {
        let next = (self.job as isize + by).rem_euclid(Job::ALL.len() as isize);
        (self.job, self.toggled) = (Job::ALL[next as usize], Vec::new());
    }

    /// The job's name, and then the key of each pane that was toggled.
    pub fn write(&self) -> String {
        let keys: String = self.toggled.iter().filter_map(|id| id.key()).collect();
        format!("{} {keys}", self.job.words().0)
    }

    /// Reads what [`Choice::write`] gives, and passes over anything else.
    pub fn read(text: &str) -> Choice {
        let (name, keys) = text.split_once(' ').unwrap_or((text, ""));
        let job = Job::ALL.into_iter().find(|job| job.words().0 == name).unwrap_or_default();
        let toggled =
            PaneId::TILED.into_iter().filter(|id| id.key().is_some_and(|key| keys.contains(key)));
        Choice { job, toggled: toggled.collect(), prefers_assembly: false }
    }
}
