//! The real binary in a pseudo-terminal, with a screen to look at.

use std::io::{Read, Write};
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};

/// Only a test that is failing waits this long.
const PATIENCE: Duration = Duration::from_secs(30);

pub struct Terminal {
    pub parser: vt100::Parser,
    pub child: Box<dyn Child + Send + Sync>,
    master: Box<dyn MasterPty + Send>,
    keys: Box<dyn Write + Send>,
    drawn: Receiver<Vec<u8>>,
    home: tempfile::TempDir,
}

impl Terminal {
    /// Starts `quadrille ARGS` in the project's root, with a home of its own.
    pub fn open(args: &[&str], cols: u16, rows: u16) -> Terminal {
        Terminal::open_in(super::ROOT.as_ref(), args, cols, rows)
    }

    /// Starts `quadrille ARGS` in `folder`.
    pub fn open_in(folder: &std::path::Path, args: &[&str], cols: u16, rows: u16) -> Terminal {
        Terminal::open_with(folder, args, &[], cols, rows)
    }

    /// Starts `quadrille ARGS` in `folder`, with more `variables` in its environment.
    pub fn open_with(
        folder: &std::path::Path,
        args: &[&str],
        variables: &[(&str, &str)],
        cols: u16,
        rows: u16,
    ) -> Terminal {
        let pty =
            native_pty_system().openpty(PtySize { rows, cols, ..PtySize::default() }).unwrap();
        let home = tempfile::tempdir().unwrap();
        let mut command = CommandBuilder::new(super::BINARY);
        command.args(args);
        command.cwd(folder);
        command.env("TERM", "xterm-256color");
        command.env_remove("NO_COLOR");
        command.env("HOME", home.path());
        command.env("XDG_STATE_HOME", home.path());
        for (name, value) in variables {
            command.env(name, value);
        }
        let child = pty.slave.spawn_command(command).unwrap();
        let (mut reader, (sender, drawn)) = (pty.master.try_clone_reader().unwrap(), channel());
        std::thread::spawn(move || {
            let mut buffer = [0; 4096];
            while let Ok(read @ 1..) = reader.read(&mut buffer) {
                let _ = sender.send(buffer[..read].to_vec());
            }
        });
        let keys = pty.master.take_writer().unwrap();
        Terminal {
            parser: vt100::Parser::new(rows.try_into().unwrap(), cols.try_into().unwrap(), 0),
            child,
            master: pty.master,
            keys,
            drawn,
            home,
        }
    }

    pub fn press(&mut self, keys: &str) -> &mut Self {
        self.keys.write_all(keys.as_bytes()).unwrap();
        self.keys.flush().unwrap();
        self
    }

    pub fn repeat(&mut self, times: usize, key: &str) -> &mut Self {
        self.press(&key.repeat(times))
    }

    /// Types a line at the prompt that is open, and sends it.
    pub fn enter(&mut self, line: &str) -> &mut Self {
        self.press(line).press("\r")
    }

    /// Runs a command from the screen's `:` line.
    pub fn command(&mut self, line: &str) -> &mut Self {
        self.press(super::keys::COMMAND_LINE).enter(line)
    }

    /// Clicks the left button on a cell, counted from 0.
    pub fn click(&mut self, column: u16, row: u16) {
        let place = format!("\x1b[<0;{};{}", column + 1, row + 1);
        self.press(&format!("{place}M{place}m"));
    }

    pub fn resize(&mut self, cols: u16, rows: u16) {
        self.parser.screen_mut().set_size(rows.try_into().unwrap(), cols.try_into().unwrap());
        self.master.resize(PtySize { rows, cols, ..PtySize::default() }).unwrap();
    }

    /// Waits until the screen shows `text`, and gives the screen.
    pub fn expect(&mut self, text: &str) -> String {
        self.until(text, |screen| screen.contents().contains(text))
    }

    /// Waits until `holds` of the screen, and gives the screen.
    pub fn until(&mut self, what: &str, holds: impl Fn(&vt100::Screen) -> bool) -> String {
        let deadline = Instant::now() + PATIENCE;
        while !holds(self.parser.screen()) {
            match self.drawn.recv_timeout(deadline.saturating_duration_since(Instant::now())) {
                Ok(bytes) => self.parser.process(&bytes),
                Err(_) => {
                    panic!("the screen never showed {what:?}:\n{}", self.parser.screen().contents())
                }
            }
        }
        self.parser.screen().contents()
    }

    /// Whether keys reach the program at once and unseen, as they must not once it has ended.
    #[cfg(unix)]
    pub fn is_raw(&self) -> bool {
        !format!("{:?}", self.master.get_termios().unwrap().local_flags).contains("ICANON")
    }

    /// Waits for the end, and gives the exit status.
    pub fn finish(&mut self) -> u32 {
        while let Ok(bytes) = self.drawn.recv_timeout(PATIENCE) {
            self.parser.process(&bytes);
        }
        self.child.try_wait().unwrap().unwrap_or_else(|| self.child.wait().unwrap()).exit_code()
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        let _ = self.child.kill();
    }
}
