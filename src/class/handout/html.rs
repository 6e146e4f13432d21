//! The sheet as a page to print: one slide, or the picture cut between rows into pieces of A4.

use super::layout::{A4_HEIGHT, A4_WIDTH};
use super::sheet::Handout;
use super::svg::Picture;
use crate::class::markup::html;
use crate::class::words;

const A4: &str = "@page { size: A4; margin: 10mm }
body { margin: 0 auto; max-width: 60rem; background: white }
svg { display: block; width: 100%; height: auto; break-inside: avoid }
svg + svg { break-before: page }";

const SLIDE: &str = "@page { size: 320mm 180mm; margin: 0 }
body { margin: 0; background: white }
svg { display: block; width: 100vw; height: 100vh }";

impl Handout {
    /// As one HTML page that needs no other file and no script.
    pub fn html(&self) -> String {
        let picture = Picture::of(self);
        let (mut pages, mut top) = (String::new(), 0);
        while top < picture.height {
            let end = picture.page_end(top, picture.width * A4_HEIGHT / A4_WIDTH);
            pages += &picture.svg(top..end);
            top = end;
        }
        let (title, style) = (html(&self.title), if self.landscape { SLIDE } else { A4 });
        let language = self.locale.say(words::LANGUAGE_TAG);
        format!(
            "<!DOCTYPE html>\n<html lang=\"{language}\">\n<head>\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width\">\n<title>{title}</title>\n\
             <style>\n{style}\n</style>\n</head>\n<body>\n{pages}</body>\n</html>\n"
        )
    }
}
