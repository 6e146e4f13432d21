//! A page that steps, in a real browser.

use std::fs;
use std::process::Command;

use serde_json::{Value, json};

/// What the panes of `page` hold after each of `keys`, in Chromium, if that is installed.
pub fn browse(page: &str, keys: &[&str]) -> Option<Vec<Value>> {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("page.html");
    let script = format!("const keys = {};\n{}", json!(keys), include_str!("press.js"));
    fs::write(&file, format!("{page}<script type=\"module\">{script}</script>")).unwrap();
    let browser = Command::new("chromium")
        // Its sandbox does not start as root, which a build server often is.
        .args(["--headless", "--no-sandbox", "--disable-background-networking", "--dump-dom"])
        .arg(format!("--user-data-dir={}", folder.path().join("profile").display()))
        .arg(&file)
        .output();
    let Ok(browser) = browser else {
        // Past the test harness, which would hide it.
        std::io::Write::write_all(&mut std::io::stderr(), b"skipped: no chromium\n").unwrap();
        return None;
    };
    let dom = String::from_utf8_lossy(&browser.stdout);
    let errors = String::from_utf8_lossy(&browser.stderr);
    let seen = dom.rsplit_once("id=\"seen\">").expect(&errors).1.split("</script>").next();
    Some(serde_json::from_str(seen.unwrap()).unwrap())
}
