//! Paints the screen. Nothing here changes any state.

mod bars;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Color;
use ratatui::text::Line;
use ratatui::widgets::Widget;

pub use bars::status;

use crate::panes::{PaneId, PaneRow};
use crate::state::View;
use crate::text::Text;
use crate::theme;
use crate::timeline::Timeline;

/// What a shell shows.
#[doc(hidden)]
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Picture {
    pub buffer: Buffer,
    /// The column and the row of the caret, while a line is being typed.
    pub caret: Option<(u16, u16)>,
}

/// The whole screen, as `view` laid it out.
pub fn screen(picture: &mut Picture, view: View<'_>) {
    let (whole, areas, buffer) = (view.state.screen, &view.state.areas, &mut picture.buffer);
    buffer.resize(whole);
    buffer.reset();
    picture.caret = None;
    if areas.panes.is_empty() {
        return line(buffer, whole, Text::new("Too small. q quits", theme::PLAIN));
    }
    row(buffer, areas.title, bars::title(view), 0);
    for &(id, area) in &areas.panes {
        pane(buffer, area, id, view);
    }
    for (area, text) in areas.status.rows().zip(status(view)) {
        line(buffer, area, text);
    }
    line(buffer, areas.timeline, Timeline::new(view, areas.timeline.width).text());
    line(buffer, areas.hints, bars::hints(view, areas.hints.width.into()));
    drop_unwanted_color(buffer, view);
    if let Some(typed) = &view.state.prompt {
        let column = bars::prompt(view, typed).1.min(usize::from(whole.width - 1));
        picture.caret = Some((column as u16, areas.status.y));
    }
}

/// Keeps the panes of the last picture, cut or padded to `whole`, and says under them how far the
/// replay has got.
pub fn replay(picture: &mut Picture, whole: Rect, view: View<'_>) {
    let mut buffer = Buffer::empty(whole);
    let status = view.state.areas.status.intersection(whole);
    for at in whole.intersection(picture.buffer.area).positions() {
        if !status.contains(at) {
            buffer[at] = picture.buffer[at].clone();
        }
    }
    let progress = format!(" Replaying, at step {}. Ctrl-C stops.", view.machine().steps());
    line(&mut buffer, status, Text::new(progress, theme::ACCENT));
    drop_unwanted_color(&mut buffer, view);
    *picture = Picture { buffer, caret: None };
}

fn drop_unwanted_color(buffer: &mut Buffer, view: View<'_>) {
    if !view.state.color {
        buffer.content.iter_mut().for_each(|cell| cell.fg = Color::Reset);
    }
}

fn pane(buffer: &mut Buffer, area: Rect, id: PaneId, view: View<'_>) {
    let (pane, scroll) = (id.open(view), view.state.scroll(id));
    let inside = view.state.areas.inside(id);
    let rows = scroll.visible(&*pane, inside.height.into());
    let focused = id == view.state.active();

    let ([top, corner, side], rule_style, title_style) = if focused {
        (["━", "┓", "┃"], theme::ACCENT.not_bold(), theme::ACCENT)
    } else {
        (["─", "╮", "│"], theme::FAINT, theme::STRONG)
    };
    buffer.set_string(area.x, area.y, top.repeat(inside.width.into()) + corner, rule_style);
    for y in inside.top()..inside.bottom() {
        buffer.set_string(inside.right(), y, side, rule_style);
    }
    let mut title = Text::new(format!(" {} ", id.title(view)), title_style);
    let subtitle = rows.first().map(|&top| pane.subtitle(top)).unwrap_or_default();
    if !subtitle.is_empty() {
        title.push(subtitle + " ", theme::FAINT);
    }
    let key = id.key().filter(|_| inside.width > 16 && view.state.translating.is_none());
    if let Some(key) = key {
        buffer.set_string(inside.right() - 4, area.y, format!(" {key} "), theme::FAINT);
    }
    let room = inside.width.saturating_sub(if key.is_some() { 5 } else { 1 });
    line(buffer, Rect::new(area.x + 1, area.y, room, 1), title);

    for (&at, area) in rows.iter().zip(inside.rows()) {
        let content = pane.row(at, scroll.left + usize::from(area.width));
        row(buffer, area, content, scroll.left);
        if focused && scroll.selected == Some(at) {
            buffer.set_style(area, theme::SELECTED);
        }
    }

    // The rule says where there is more.
    if let (Some(&first), Some(&last)) = (rows.first(), rows.last()) {
        let above = (first != Default::default(), inside.top(), "↑");
        let below = (last != pane.last(), inside.bottom() - 1, "↓");
        for (_, y, sign) in [above, below].into_iter().filter(|&(more, ..)| more) {
            buffer.set_string(inside.right(), y, sign, theme::PLAIN.not_dim());
        }
    }
}

/// The body gives way to the right part, down to a few letters.
fn row(buffer: &mut Buffer, area: Rect, PaneRow { gutter, body, right }: PaneRow, left: usize) {
    let margin = usize::from(area.width >= 28 && right.width() > 0);
    let width = usize::from(area.width) - margin;
    let room = width.saturating_sub(gutter.width());
    let right = right.window(0, room.saturating_sub(body.width().min(5) + 1));
    let gap = usize::from(right.width() > 0);
    let mut text = gutter;
    text.append(body.window(left, room.saturating_sub(right.width() + gap)));
    text.pad_to(width - right.width());
    text.append(right);
    line(buffer, area, text);
}

fn line(buffer: &mut Buffer, area: Rect, text: Text) {
    let spans = text.window(0, area.width.into()).0;
    let line = Line::from(spans);
    let area = Rect { width: line.width() as u16, height: 1, ..area }.intersection(area);
    area.positions().for_each(|at| buffer[at].reset());
    line.render(area, buffer);
}
