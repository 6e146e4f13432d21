//! The real terminal: taking it, the event loop, and giving it back.

use std::io::{self, BufWriter, Write};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, LazyLock};
use std::time::{Duration, Instant};

use crossterm::event::{
    self, DisableBracketedPaste, DisableMouseCapture, EnableBracketedPaste, EnableMouseCapture,
};
use crossterm::terminal::{self, Clear, ClearType, EnterAlternateScreen, LeaveAlternateScreen};
use crossterm::{cursor, execute};
use ratatui::Terminal;
use ratatui::backend::CrosstermBackend;
use ratatui::buffer::Buffer;
use signal_hook::{consts, flag, low_level};

use crate::app::{App, Request};
use crate::draw;

/// The time between two pictures while the program runs.
const FRAME: Duration = Duration::from_millis(50);
/// How long we wait for a key before we look for a signal.
const PATIENCE: Duration = Duration::from_millis(200);

/// Shows `app` until it asks to quit, or a signal ends the process.
pub fn run(app: &mut App<'_>) -> io::Result<()> {
    let taken = Taken::new()?;
    let result = event_loop(app);
    drop(taken);
    match EXITS.signal.swap(0, SeqCst) {
        0 => result,
        signal => low_level::emulate_default_handler(signal as i32),
    }
}

fn event_loop(app: &mut App<'_>) -> io::Result<()> {
    let mut screen = Terminal::new(CrosstermBackend::new(BufWriter::new(io::stdout())))?;
    let (mut picture, mut drawn, mut ticked) = (Buffer::default(), Instant::now(), Instant::now());
    while EXITS.signal.load(SeqCst) == 0 {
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

/// What the panic hook and the signal handlers share with the loop. They cannot be removed, so they
/// are installed once, and stand aside while the terminal is not ours.
struct Exits {
    released: Arc<AtomicBool>,
    signal: Arc<AtomicUsize>,
}

static EXITS: LazyLock<Exits> = LazyLock::new(|| {
    let exits = Exits { released: Arc::new(AtomicBool::new(true)), signal: Arc::default() };
    for &signal in consts::TERM_SIGNALS {
        // Without its handlers a signal still ends the process, only less tidily.
        let _ = flag::register_usize(signal, exits.signal.clone(), signal as usize);
        // Off this screen, an interrupt is for our caller to handle: a prompt lives through it.
        if signal != consts::SIGINT {
            let _ = flag::register_conditional_default(signal, exits.released.clone());
        }
    }
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        release();
        report(panic);
    }));
    exits
});

/// The terminal is ours for as long as this lives.
struct Taken;

impl Taken {
    fn new() -> io::Result<Taken> {
        EXITS.signal.store(0, SeqCst);
        EXITS.released.store(false, SeqCst);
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

/// Tries every step, since a terminal that refuses one may still take the next.
fn release() {
    if !EXITS.released.swap(true, SeqCst) {
        let mut out = io::stdout();
        let _ = execute!(out, DisableBracketedPaste);
        let _ = execute!(out, DisableMouseCapture);
        let _ = execute!(out, LeaveAlternateScreen, cursor::Show);
        let _ = terminal::disable_raw_mode();
        let _ = out.flush();
    }
}
