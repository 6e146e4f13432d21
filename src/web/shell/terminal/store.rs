//! What lasts from one visit to the next, as text for the page to keep.

use quadrille::MAX_SOURCE_BYTES;
use quadrille_tui::{History, PromptKind};
use serde_json::json;

use super::console::harmless;
use crate::request::Fields;

/// A browser gives a page only a few megabytes, and the editor's text needs them more.
const MOST_ENTRIES: usize = 300;
const LONGEST_ENTRY: usize = 4096;

#[derive(Default)]
pub struct Store {
    pub history: History,
    /// The prompt's entries, as `:save` writes them.
    pub session: String,
}

impl Store {
    /// It, and the screen's settings. What cannot be read is left out.
    pub fn read(text: &str) -> (Store, String) {
        let value = serde_json::from_str(text).unwrap_or_default();
        let (fields, mut history) = (Fields(&value), History::default());
        for entry in fields.list("history").iter().rev() {
            history.add(PromptKind::Command, &harmless(entry));
        }
        let session = fields.text("session").to_owned();
        (Store { history, session }, fields.text("settings").to_owned())
    }

    pub fn write(&self, settings: &str) -> String {
        let entries = self.history.newest_first(PromptKind::Command);
        let history: Vec<_> =
            entries.filter(|entry| entry.len() <= LONGEST_ENTRY).take(MOST_ENTRIES).collect();
        let session =
            if self.session.len() <= MAX_SOURCE_BYTES { self.session.as_str() } else { "" };
        json!({ "history": history, "session": session, "settings": settings }).to_string()
    }
}
