//! The sheet as a page to print: the picture, cut between rows into pieces that each fit on A4.

use super::sheet::Handout;
use super::svg::Picture;
use crate::class::markup::html;

/// The room inside the margins, in millimetres.
const WIDTH: usize = 190;
const HEIGHT: usize = 274;

impl Handout {
    /// As one HTML page that needs no other file and no script.
    pub fn html(&self) -> String {
        let picture = Picture::of(self);
        let (mut pages, mut top) = (String::new(), 0);
        while top < picture.height {
            let end = picture.page_end(top, picture.width * HEIGHT / WIDTH);
            pages += &picture.svg(top..end);
            top = end;
        }
        format!(
            "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width\">\n<title>{}</title>\n<style>\n\
             @page {{ size: A4; margin: 10mm }}\n\
             body {{ margin: 0 auto; max-width: 60rem; background: white }}\n\
             svg {{ display: block; width: 100%; height: auto; break-inside: avoid }}\n\
             svg + svg {{ break-before: page }}\n\
             </style>\n</head>\n<body>\n{pages}</body>\n</html>\n",
            html(&self.title)
        )
    }
}
