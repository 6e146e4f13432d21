//! The real terminal: taking it, the event loop, and giving it back.

use std::io::{self, BufWriter, Write};
use std::sync::Once;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::time::{Duration, Instant};

use crossterm::event::{
    self, DisableBracketedPaste, DisableMouseCapture, EnableBracketedPaste, EnableMouseCapture,
};
use crossterm::terminal::{self, Clear, ClearType, EnterAlternateScreen, LeaveAlternateScreen};
use crossterm::{cursor, execute};
use ratatui::Terminal;
use ratatui::backend::CrosstermBackend;
use ratatui::buffer::Buffer;

use crate::app::{App, Request};
use crate::draw;

/// The time between two pictures while the program runs.
const FRAME: Duration = Duration::from_millis(50);
/// How long we wait for a key before we draw again.
const PATIENCE: Duration = Duration::from_millis(200);

/// Whether the terminal is ours.
static TAKEN: AtomicBool = AtomicBool::new(false);

/// Shows `app` until it asks to quit.
pub fn run(app: &mut App<'_>) -> io::Result<()> {
    let _taken = Taken::new()?;
    let mut screen = Terminal::new(CrosstermBackend::new(BufWriter::new(io::stdout())))?;
    let result = event_loop(app, &mut screen);
    if screen.show_cursor().is_err() {
        // The terminal is gone. The destructor would say so there, and panic when that fails too.
        std::mem::forget(screen);
    }
    result
}

fn event_loop(
    app: &mut App<'_>,
    screen: &mut Terminal<CrosstermBackend<impl Write>>,
) -> io::Result<()> {
    let (mut picture, mut drawn, mut ticked) = (Buffer::default(), Instant::now(), Instant::now());
    loop {
        let busy = app.is_busy() || event::poll(Duration::ZERO)?;
        if !busy || drawn.elapsed() >= FRAME {
            app.resize(screen.size()?.into());
            if app.is_replaying() {
                screen.draw(|frame| draw::replay(frame, &picture, app.view()))?;
            } else {
                picture.clone_from(screen.draw(|frame| draw::screen(frame, app.view()))?.buffer);
            }
            drawn = Instant::now();
        }
        let until_tick = app.interval().map(|interval| interval.saturating_sub(ticked.elapsed()));
        let wait = if busy { Duration::ZERO } else { until_tick.unwrap_or(PATIENCE).min(PATIENCE) };
        let request = if event::poll(wait)? {
            // What the user waits for now is the answer, not a picture of its first slice.
            drawn = if busy { drawn } else { Instant::now() };
            app.handle(event::read()?)
        } else {
            None
        };
        match request.or_else(|| app.advance()) {
            Some(Request::Quit) => break,
            Some(Request::Redraw) => screen.resize(screen.size()?.into())?,
            None => {}
        }
        if app.interval().is_some_and(|interval| ticked.elapsed() >= interval) {
            ticked = Instant::now();
            app.tick();
        }
    }
    Ok(())
}

/// The terminal is ours for as long as this lives.
struct Taken;

impl Taken {
    fn new() -> io::Result<Taken> {
        // A panic's message must not be lost with the screen. The hook cannot be removed.
        static HOOK: Once = Once::new();
        HOOK.call_once(|| {
            let report = std::panic::take_hook();
            std::panic::set_hook(Box::new(move |panic| {
                release();
                report(panic);
            }));
        });
        // Held, so that `abandon` comes wholly before this or after it.
        let _drawing = io::stdout().lock();
        TAKEN.store(true, SeqCst);
        let taken = Taken;
        terminal::enable_raw_mode()?;
        execute!(io::stdout(), EnterAlternateScreen, Clear(ClearType::All), EnableMouseCapture)?;
        // Old Windows consoles lack this; a paste then arrives as keys.
        let _ = execute!(io::stdout(), EnableBracketedPaste);
        Ok(taken)
    }
}

impl Drop for Taken {
    fn drop(&mut self) {
        release();
    }
}

/// Gives the terminal back from another thread, which is about to end the process: nothing can be
/// written to standard output afterwards.
pub fn abandon() {
    let drawing = io::stdout().lock();
    release();
    std::mem::forget(drawing);
}

/// Tries every step, since a terminal that refuses one may still take the next.
fn release() {
    let mut out = io::stdout().lock();
    if TAKEN.swap(false, SeqCst) {
        let _ = execute!(out, DisableBracketedPaste);
        let _ = execute!(out, DisableMouseCapture);
        let _ = execute!(out, LeaveAlternateScreen, cursor::Show);
        let _ = terminal::disable_raw_mode();
        let _ = out.flush();
    }
}
