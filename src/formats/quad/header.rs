//! What the declarations say of the whole program: its map, its constants and its habits.

use quadrille_vm::{Addr, ByteStack, FunctionId, MemoryMap, Overlap, Segment, Span, Type, Value};

use super::operands::literal;
use super::reader::Reader;
use super::syntax::{Header, Word};
use crate::front::quote;
use crate::text::Diagnostic;

/// Constants lie side by side, so those that a listing skips are filled in: at most so many.
pub const WIDEST_GAP: u32 = 100_000;

impl<'s> Reader<'s> {
    pub fn declare_header(&mut self, header: &Header<'s>) -> Option<()> {
        self.declare_map(header)?;
        let map = &mut self.program.map;
        map.first_quad = header.first_quad.unwrap_or(map.first_quad);
        map.first_temp = header.first_temp.unwrap_or(map.first_temp);
        // A listing that has a `t0` counts from 0, whatever the map says.
        self.first_temp = map.first_temp.min(header.lowest_temp.unwrap_or(u32::MAX));
        (self.bare_addresses, self.has_strings) = (header.bare_addresses, header.has_strings);
        let program = &mut self.program;
        (program.name, program.dialect) = (header.name.to_owned(), header.dialect.clone());
        (program.numbers_cells, program.tags) = (header.numbers_cells, header.tags.clone());
        program.function_mut(FunctionId::TOP).name = header.main.unwrap_or("main").to_owned();

        let constants = header.constants.iter().filter_map(|&line| self.constant(line));
        let mut constants: Vec<_> = constants.collect();
        for (address, text) in &header.strings {
            let addr = self.constant_address(*address, Type::String, address.span);
            constants.extend(addr.map(|addr| (addr, self.program.string_value(text))));
        }
        constants.sort_by_key(|&(addr, _)| addr);
        for (addr, value) in constants {
            while self.program.cell_count(FunctionId::TOP, addr.partition) < addr.index {
                self.program.add_constant(Value::from_bits(value.ty(), 0));
            }
            self.program.add_constant(value);
        }
        if let Some((size, cells)) = &header.stack {
            let cells: Vec<_> =
                cells.iter().map(|&cell| self.address(cell)).collect::<Option<_>>()?;
            let (memory, lowest, pointers) = (cells[0], cells[1], cells[2..].to_vec());
            self.program.byte_stack = Some(ByteStack { memory, size: *size, pointers, lowest });
        }
        Some(())
    }

    pub fn declare_map(&mut self, header: &Header) -> Option<()> {
        let Some(named) = &header.map else { return Some(()) };
        for (index, &(partition, _, span)) in named.iter().enumerate() {
            if let Some(first) = named[..index].iter().find(|other| other.0 == partition) {
                let error = Diagnostic::error(span, format!("{partition} is in the map twice"));
                return self.fail(error.also(first.2, "first here"));
            }
        }
        let ranges: Vec<_> =
            named.iter().map(|(partition, range, _)| (*partition, range.clone())).collect();
        let map = if ranges.is_empty() {
            Ok(MemoryMap::default())
        } else {
            MemoryMap::with_ranges(&ranges)
        };
        match map {
            Ok(map) => self.program.map = map,
            Err(fault) => {
                let has_error = |partition| matches!(fault, Overlap::Between(_, p) | Overlap::PastTheEnd(p) if p == partition);
                let line = named.iter().find(|line| has_error(line.0)).or(named.last())?;
                return self.fail(Diagnostic::error(line.2, fault.to_string()));
            }
        }
        Some(())
    }

    fn constant(&mut self, (address, ty, value): (Word<'s>, Type, Word)) -> Option<(Addr, Value)> {
        let span = address.span.to(value.span);
        let addr = self.constant_address(address, ty, span)?;
        match literal(value.text, ty).map(|value| value.converted(ty)) {
            Some(value) if value.ty() == ty => Some((addr, value)),
            _ => self.fail(Diagnostic::error(span, format!("{} is no {ty}", quote(value.text)))),
        }
    }

    /// Claims `address` for the constant that is declared at `span`.
    fn constant_address(&mut self, address: Word<'s>, ty: Type, span: Span) -> Option<Addr> {
        let addr = self.address_of(address, Segment::Constant, ty)?;
        let message = if !self.constants.insert(addr) {
            "this address has a constant already".to_owned()
        } else if addr.index > self.constants.len() as u32 + WIDEST_GAP {
            format!("more than {WIDEST_GAP} cells before this constant are empty")
        } else {
            return Some(addr);
        };
        self.fail(Diagnostic::error(span, message))
    }
}
