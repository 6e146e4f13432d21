//! The lines that start with a dot.

use quadrille_vm::{Partition, Role, Segment, Span, Tags, Type};

use super::Parser;
use crate::formats::map::{HIGHEST_FIRST, temp_partitions};
use crate::formats::quad::FORMAT_VERSION;
use crate::formats::quad::lexer::Tok;
use crate::formats::quad::syntax::{Declaration, Holds, Section, Signature, Word};
use crate::front::{did_you_mean, quote};
use crate::text::Diagnostic;

const DIRECTIVES: &str = ".var .function .main .const .cells .addresses .map .quads .program \
    .prompt .farewell .quote-text .read-words .spell .number-cells .tags .location .stack .scratch \
    .object .attributes .method .extern .captures .entry .first-quad .first-temp";

const TYPES: [Type; 7] =
    [Type::Int, Type::Float, Type::Char, Type::Bool, Type::String, Type::Dynamic, Type::Reference];

impl<'s> Parser<'_, 's> {
    /// ".quads" NUMBER
    pub(super) fn version(&mut self) -> Result<(), Box<Diagnostic>> {
        let (_, Word { text, span }) = (self.bump(), self.bump());
        let error = match text.parse() {
            Ok(1..=FORMAT_VERSION) => {
                self.end();
                return Ok(());
            }
            Ok(newer @ 1..) => {
                Diagnostic::error(span, format!("this listing is in version {newer} of the format"))
                    .help(format!(
                        "this quadrille reads version {FORMAT_VERSION}; install a newer one"
                    ))
            }
            _ => Diagnostic::error(span, "expected the version of the format")
                .help(format!("write `.quads {FORMAT_VERSION}`")),
        };
        Err(Box::new(error))
    }

    pub(super) fn declaration(&mut self) -> Option<()> {
        let (span, directive) = (self.rest(), self.bump());
        let declaration = match directive.text {
            ".var" => return self.variables(Role::Declared),
            ".scratch" => return self.variables(Role::Scratch),
            ".function" => return self.function(),
            ".object" => Declaration::Object { class: self.name()?, name: self.name()? },
            ".cells" => self.cells(false)?,
            ".attributes" => self.cells(true)?,
            ".method" => Declaration::Method,
            ".extern" => Declaration::Extern,
            ".captures" => Declaration::Captures(self.strings()?),
            ".entry" => Declaration::Entry(self.label()?),
            _ => return self.header(directive),
        };
        self.section().declarations.push((declaration, span));
        Some(())
    }

    fn header(&mut self, directive: Word) -> Option<()> {
        match directive.text {
            ".main" => {
                self.listing.sections.push(Section::default());
                if !self.at_end() {
                    self.listing.header.main = Some(self.name()?.text);
                }
            }
            ".program" => self.listing.header.name = self.name()?.text,
            ".addresses" => self.listing.header.bare_addresses = true,
            ".prompt" => self.listing.header.dialect.prompt = self.string()?,
            ".farewell" => self.listing.header.dialect.farewell = self.string()?,
            ".quote-text" => self.listing.header.dialect.quotes_text = true,
            ".read-words" => self.listing.header.dialect.reads_words = true,
            ".number-cells" => self.listing.header.numbers_cells = true,
            ".spell" => {
                let spelling = (self.name()?.text.to_owned(), self.string()?);
                self.listing.header.dialect.spellings.push(spelling);
            }
            ".tags" => self.tags()?,
            ".map" => self.map()?,
            ".first-quad" => self.listing.header.first_quad = Some(self.first_number()?),
            ".first-temp" => self.listing.header.first_temp = Some(self.first_number()?),
            ".const" => {
                let (address, ty) = (self.address()?, self.ty()?);
                if ty == Type::String {
                    let text = self.string()?;
                    self.listing.header.strings.push((address, text));
                } else {
                    let value = self.word(&[Tok::Number, Tok::Char, Tok::Name], "a constant")?;
                    self.listing.header.constants.push((address, ty, value));
                }
            }
            ".location" => {
                let location = (self.label()?, self.count()?);
                self.listing.header.locations.push(location);
            }
            ".stack" => {
                let (size, mut cells) = (self.count()?, Vec::new());
                while cells.len() < 3 || !self.at_end() {
                    cells.push(self.address()?);
                }
                self.listing.header.stack = Some((size, cells));
            }
            unknown => {
                let help = did_you_mean(unknown, DIRECTIVES.split_whitespace());
                let usual = || "the usual ones are .var, .function, .main and .const".to_owned();
                let message = format!("unknown declaration {}", quote(unknown));
                return self.fail(
                    Diagnostic::error(directive.span, message).help(help.unwrap_or_else(usual)),
                );
            }
        }
        Some(())
    }

    /// ".var" [ ADDRESS ] holds cell { "," cell }
    fn variables(&mut self, role: Role) -> Option<()> {
        let mut address = matches!(self.kind(), Tok::Address | Tok::Number).then(|| self.bump());
        let holds = self.holds()?;
        loop {
            let name =
                if self.kind() == Tok::Name { self.cell()? } else { self.expected("a name")? };
            let span = name.word.span.to(self.previous());
            let variable = Declaration::Variable { role, address: address.take(), holds, name };
            self.section().declarations.push((variable, span));
            if !self.eat(",") {
                return Some(());
            }
        }
    }

    /// ".function" NAME [ "(" [ parameter { "," parameter } ] ")" ] [ "->" cell ]
    /// parameter = [ holds ] cell
    fn function(&mut self) -> Option<()> {
        let function = Some(self.name()?);
        self.listing.sections.push(Section { function, ..Section::default() });
        if self.at_end() {
            return Some(());
        }
        let mut signature = Signature::default();
        if self.eat("(") && !self.eat(")") {
            loop {
                let holds = if self.kind_at(1) == Tok::Name { Some(self.holds()?) } else { None };
                signature.parameters.push((holds, self.cell()?));
                if !self.eat(",") {
                    break;
                }
            }
            self.expect(")")?;
        }
        if self.eat("->") {
            signature.result = Some(self.cell()?);
        }
        self.section().signature = Some(signature);
        Some(())
    }

    /// ".cells" NUMBER sort { "," NUMBER sort }
    fn cells(&mut self, of_receiver: bool) -> Option<Declaration<'s>> {
        let mut counts = Vec::new();
        while counts.is_empty() || self.eat(",") {
            counts.push((self.count()?, self.sort()?));
        }
        Some(Declaration::Cells { of_receiver, counts })
    }

    /// ".tags" NUMBER { STRING }
    fn tags(&mut self) -> Option<()> {
        let (span, tags) =
            (self.peek(0).span, Tags { stride: self.count()?, names: self.strings()? });
        if (tags.stride as usize) < tags.names.len().max(1) {
            return self
                .fail(Diagnostic::error(span, "this must be more than any constructor's number"));
        }
        self.listing.header.tags = Some(tags);
        Some(())
    }

    /// ".map" ( "default" | ( partition | "temp" sort ) NUMBER ".." NUMBER )
    fn map(&mut self) -> Option<()> {
        self.listing.header.map.get_or_insert_default();
        if self.eat("default") {
            return Some(());
        }
        let (span, start) = (self.rest(), self.peek(0).span);
        let partitions = if self.eat("temp") {
            temp_partitions(&self.sort()?).or_else(|| self.no_such_partition(start))?.to_vec()
        } else {
            vec![self.partition()?]
        };
        let (first, (), last) = (self.count()?, self.expect("..")?, self.count()?);
        if last < first {
            return self.fail(Diagnostic::error(span, "the last address is below the first"));
        }
        let range = first..last.saturating_add(1);
        let lines = partitions.into_iter().map(|partition| (partition, range.clone(), span));
        self.listing.header.map.get_or_insert_default().extend(lines);
        Some(())
    }

    fn first_number(&mut self) -> Option<u32> {
        let (span, number) = (self.peek(0).span, self.count()?);
        if number > HIGHEST_FIRST {
            return self.fail(Diagnostic::error(span, format!("this is at most {HIGHEST_FIRST}")));
        }
        Some(number)
    }

    /// partition = SEGMENT sort
    pub(super) fn partition(&mut self) -> Option<Partition> {
        let start = self.peek(0).span;
        let segment = Segment::ALL.into_iter().find(|segment| self.eat(segment.name()));
        let segment = segment.or_else(|| self.expected("global, local, constant or attribute"))?;
        let label = self.sort()?;
        let partition = Partition::of(segment).find(|partition| partition.label() == label);
        partition.or_else(|| self.no_such_partition(start))
    }

    fn no_such_partition<T>(&mut self, start: Span) -> Option<T> {
        let error = Diagnostic::error(start.to(self.previous()), "there is no such partition");
        self.fail(error.help("`quadrille emit map` lists them"))
    }

    /// holds = [ "ref" ] TYPE
    fn holds(&mut self) -> Option<Holds> {
        Some(match self.ty()? {
            Type::Reference => Holds::Reference(self.ty()?),
            ty => Holds::Value(ty),
        })
    }

    /// sort = "pointer" | [ "temp" ] TYPE
    ///
    /// It gives the label of the partitions that hold such cells.
    fn sort(&mut self) -> Option<String> {
        if self.eat("pointer") {
            return Some("pointer".to_owned());
        }
        let kind = if self.eat("temp") { "temp " } else { "" };
        Some(format!("{kind}{}", self.ty()?))
    }

    fn ty(&mut self) -> Option<Type> {
        let ty = TYPES.into_iter().find(|ty| self.eat(ty.name()));
        self.listing.header.has_strings |= ty == Some(Type::String);
        ty.or_else(|| self.expected("a type: int, float, char, bool or string"))
    }

    fn strings(&mut self) -> Option<Vec<String>> {
        std::iter::from_fn(|| (!self.at_end()).then(|| self.string())).collect()
    }

    fn name(&mut self) -> Option<Word<'s>> {
        self.word(&[Tok::Name], "a name")
    }

    fn label(&mut self) -> Option<Word<'s>> {
        self.word(&[Tok::Name, Tok::Number], "a label or a quad's number")
    }

    fn address(&mut self) -> Option<Word<'s>> {
        self.word(&[Tok::Address, Tok::Number], "an address")
    }
}
