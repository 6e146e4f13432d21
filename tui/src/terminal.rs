//! The shell for a real terminal: raw mode, the event loop and its clock. Only this file uses
//! crossterm.

use std::borrow::Cow;
use std::cell::RefCell;
use std::collections::VecDeque;
use std::io::{self, BufWriter, Write};
use std::sync::Once;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::time::{Duration, Instant};

use crossterm::event::{
    self, DisableBracketedPaste, DisableMouseCapture, EnableBracketedPaste, EnableMouseCapture,
    KeyCode, KeyEvent, KeyEventKind, KeyModifiers, MouseButton, MouseEvent, MouseEventKind,
};
use crossterm::terminal::{self, Clear, ClearType, EnterAlternateScreen, LeaveAlternateScreen};
use crossterm::{cursor, execute};
use quadrille_vm::Debugger;
use ratatui::terminal::{Frame, Terminal};
use ratatui_crossterm::CrosstermBackend;

use crate::{App, Event, Key, Listings, Mouse, Options, Request};

/// The time between two pictures while the program runs.
const FRAME: Duration = Duration::from_millis(50);
/// How long we wait for a key before we draw again.
const IDLE: Duration = Duration::from_millis(200);

/// Whether the terminal is in raw mode, and must be restored.
static TAKEN: AtomicBool = AtomicBool::new(false);

thread_local! {
    /// What [`ctrl_c_pressed`] has read past, for the event loop to handle next.
    static TYPED_AHEAD: RefCell<VecDeque<Event>> = RefCell::default();
}

/// Whether Ctrl-C has been pressed, for a slow [`crate::Reload`] to poll: in raw mode it is a key,
/// and sends no signal. It drops the keys before it, as a terminal does.
#[doc(hidden)]
pub fn ctrl_c_pressed() -> bool {
    while let Ok(true) = event::poll(Duration::ZERO)
        && let Ok(event) = event::read()
    {
        match translate(event) {
            Some(Event::Key(Key::Ctrl('c'))) => {
                TYPED_AHEAD.take();
                return true;
            }
            event => TYPED_AHEAD.with_borrow_mut(|events| events.extend(event)),
        }
    }
    false
}

/// Has the terminal obey escape sequences, which a Windows console does only when it is asked, and
/// tells whether it does.
#[doc(hidden)]
pub fn enable_escapes() -> bool {
    #[cfg(windows)]
    return crossterm::ansi_support::supports_ansi();
    #[cfg(not(windows))]
    true
}

/// Takes over the terminal and shows `debugger` until the user leaves. The terminal is restored on
/// every way out. Signals are for the caller to handle, with [`abandon`].
pub fn run(debugger: &mut Debugger, listings: &Listings, options: &Options<'_>) -> io::Result<()> {
    let mut app = App::new(debugger, Cow::Borrowed(listings), options);
    let _guard = TerminalGuard::new()?;
    // `options` has settled that. Under NO_COLOR crossterm would drop the colours, and bold too.
    crossterm::style::force_color_output(true);
    let mut screen = Terminal::new(CrosstermBackend::new(BufWriter::new(io::stdout())))?;
    let result = event_loop(&mut app, &mut screen);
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
    let (mut drawn, mut ticked) = (Instant::now(), Instant::now());
    loop {
        let typed_ahead = TYPED_AHEAD.with_borrow_mut(VecDeque::pop_front);
        let busy = app.is_busy() || typed_ahead.is_some() || event::poll(Duration::ZERO)?;
        if !busy || drawn.elapsed() >= FRAME {
            screen.draw(|frame| show(app, frame))?;
            drawn = Instant::now();
        }
        let until_tick = app.interval().map(|interval| interval.saturating_sub(ticked.elapsed()));
        let wait = if busy { Duration::ZERO } else { until_tick.unwrap_or(IDLE).min(IDLE) };
        let mut request = None;
        if let Some(event) = typed_ahead {
            request = app.handle(event);
        } else if event::poll(wait)? {
            if !busy {
                // Put off the next picture, so that a short motion shows only its end.
                drawn = Instant::now();
            }
            request = translate(event::read()?).and_then(|event| app.handle(event));
        }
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

fn show(app: &mut App<'_>, frame: &mut Frame<'_>) {
    app.resize(frame.area().width, frame.area().height);
    let picture = app.draw();
    frame.buffer_mut().clone_from(&picture.buffer);
    if let Some(caret) = picture.caret {
        frame.set_cursor_position(caret);
    }
}

/// The screen's event for one of crossterm's, unless the screen has no use for it.
fn translate(event: event::Event) -> Option<Event> {
    match event {
        event::Event::Key(key) if key.kind != KeyEventKind::Release => {
            translate_key(key).map(Event::Key)
        }
        event::Event::Mouse(MouseEvent { kind, column, row, .. }) => {
            let action = match kind {
                MouseEventKind::Down(MouseButton::Left) => Mouse::Press,
                MouseEventKind::Drag(MouseButton::Left) => Mouse::Drag,
                MouseEventKind::ScrollUp => Mouse::WheelUp,
                MouseEventKind::ScrollDown => Mouse::WheelDown,
                _ => return None,
            };
            Some(Event::Mouse { action, column, row })
        }
        event::Event::Paste(text) => Some(Event::Paste(text)),
        _ => None,
    }
}

fn translate_key(key: KeyEvent) -> Option<Key> {
    Some(match key.code {
        // On Windows, AltGr is Ctrl with Alt, and types a plain character.
        KeyCode::Char(c) if key.modifiers == KeyModifiers::CONTROL => Key::Ctrl(c),
        KeyCode::Char(c) => Key::Char(c),
        KeyCode::F(number) => Key::F(number),
        KeyCode::BackTab => Key::ShiftTab,
        KeyCode::Enter => Key::Enter,
        KeyCode::Esc => Key::Esc,
        KeyCode::Tab => Key::Tab,
        KeyCode::Backspace => Key::Backspace,
        KeyCode::Delete => Key::Delete,
        KeyCode::Left => Key::Left,
        KeyCode::Right => Key::Right,
        KeyCode::Up => Key::Up,
        KeyCode::Down => Key::Down,
        KeyCode::Home => Key::Home,
        KeyCode::End => Key::End,
        KeyCode::PageUp => Key::PageUp,
        KeyCode::PageDown => Key::PageDown,
        _ => return None,
    })
}

/// Holds the terminal in raw mode, on its alternate screen, until it is dropped.
struct TerminalGuard;

impl TerminalGuard {
    fn new() -> io::Result<TerminalGuard> {
        // A panic's message must not be lost with the screen. The hook cannot be removed.
        static HOOK: Once = Once::new();
        HOOK.call_once(|| {
            let report = std::panic::take_hook();
            std::panic::set_hook(Box::new(move |panic| {
                release();
                report(panic);
            }));
        });
        // `abandon` takes the same lock, so it never finds the terminal half set up.
        let _drawing = io::stdout().lock();
        TAKEN.store(true, SeqCst);
        let guard = TerminalGuard;
        terminal::enable_raw_mode()?;
        execute!(io::stdout(), EnterAlternateScreen, Clear(ClearType::All), EnableMouseCapture)?;
        // Old Windows consoles lack this; a paste then arrives as keys.
        let _ = execute!(io::stdout(), EnableBracketedPaste);
        Ok(guard)
    }
}

impl Drop for TerminalGuard {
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

/// Restores the terminal. It tries every step, since a terminal that refuses one may still take the next.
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
