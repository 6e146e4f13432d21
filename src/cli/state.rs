//! What lasts from one use of quadrille to the next, and what changes under it during one.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use etcetera::BaseStrategy;

/// The screen's layout and the commands typed on it.
const SCREEN: &str = "screen";

/// The file `name` in the user's folder for state, which is made if need be.
pub fn state_file(name: &str) -> Option<PathBuf> {
    let places = etcetera::choose_base_strategy().ok()?;
    let folder = places.state_dir().unwrap_or_else(|| places.data_dir()).join("quadrille");
    fs::create_dir_all(&folder).ok()?;
    Some(folder.join(name))
}

/// Empty the first time.
pub fn read_screen_settings() -> String {
    state_file(SCREEN).and_then(|path| fs::read_to_string(path).ok()).unwrap_or_default()
}

/// Settings that cannot be written last until the user leaves, which is no reason to stop them.
pub fn write_screen_settings(text: &str) {
    let write = || {
        let path = state_file(SCREEN)?;
        let mut draft = tempfile::NamedTempFile::new_in(path.parent()?).ok()?;
        draft.write_all(text.as_bytes()).ok()?;
        draft.persist(path).ok()
    };
    write();
}

/// When a file was last written, and its length. Another stamp means that it has changed.
pub fn stamp(path: &Path) -> Option<(SystemTime, u64)> {
    let metadata = fs::metadata(path).ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}
