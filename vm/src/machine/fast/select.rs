//! Picks each instruction's handler: of all that fit, the one that gets to the next jump with the
//! fewest others after it. Going from one handler to the next costs more than most quads do.

use std::cmp::Reverse;

use super::cpu::{Handler, Instr, handler};
use super::micro::{Domain, Kind, Micro, Slot};
use super::modes::*;
use super::ops::*;
use super::superinstructions;
use crate::BinaryOp;

/// A place in a page of decoded quads, and how many were passed to get there.
#[derive(Clone, Copy)]
pub struct Cursor<'a> {
    page: &'a [Micro],
    at: u16,
    passed: u16,
    /// Whether one of those may jump.
    has_jumped: bool,
}

impl<'a> Cursor<'a> {
    /// The quad here, unless that is off the page.
    pub fn micro(self) -> Option<&'a Micro> {
        self.page.get(usize::from(self.at))
    }

    /// One of the fields of the quad here.
    pub fn arg(self, field: usize) -> u32 {
        self.page[usize::from(self.at)].slots[field].arg
    }

    /// After a `GOTO`, that is its target.
    pub fn next(self) -> Cursor<'a> {
        if self.page[usize::from(self.at)].kind == Kind::Goto {
            self.target()
        } else {
            self.pass(1)
        }
    }

    /// Where the `GOTO` or the branch here jumps to.
    pub fn target(self) -> Cursor<'a> {
        self.pass(self.arg(2) as i32 / size_of::<Instr>() as i32)
    }

    fn pass(self, stride: i32) -> Cursor<'a> {
        let kind = self.page[usize::from(self.at)].kind;
        Cursor {
            at: (i32::from(self.at) + stride).try_into().unwrap_or(u16::MAX),
            passed: self.passed + 1,
            has_jumped: self.has_jumped || !kind.goes_on(),
            ..self
        }
    }
}

/// The search for one instruction's handler.
pub struct Search<'a> {
    start: Cursor<'a>,
    /// For each later quad of the page, how many handlers it takes from there to the next jump.
    costs: &'a [u16],
    best: Option<(Merit, Handler)>,
}

/// The least is the best.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Merit {
    handlers_after: u16,
    quads: Reverse<u16>,
    effort: u16,
}

impl Search<'_> {
    /// Considers the handler for `O`, and says whether it fits.
    #[inline(always)]
    pub fn offer<O: Op>(&mut self) -> bool {
        self.consider(O::fits, O::EFFORT, handler::<O>)
    }

    #[inline(never)]
    fn consider(
        &mut self,
        fits: fn(Cursor) -> Option<Cursor>,
        effort: u16,
        handler: Handler,
    ) -> bool {
        let Some(end) = fits(self.start) else { return false };
        let handlers_after = if end.has_jumped { 0 } else { self.costs[usize::from(end.at)] };
        let merit = Merit { handlers_after, quads: Reverse(end.passed), effort };
        if self.best.is_none_or(|(best, _)| merit < best) {
            self.best = Some((merit, handler));
        }
        true
    }
}

/// The instructions for a page. Unless they are `fused`, each runs one quad.
pub fn instructions(page: &[Micro], fused: bool, instrs: &mut [Instr]) {
    let mut costs = vec![0; page.len() + 1];
    for (at, micro) in page.iter().enumerate().rev() {
        let start = Cursor { page, at: at as u16, passed: 0, has_jumped: false };
        let mut search = Search { start, costs: &costs, best: None };
        single(&mut search, micro);
        if fused {
            if let Kind::Binary(op, domain) = micro.kind {
                with_sequel(&mut search, op, domain, micro.slots);
            }
            superinstructions::offer(&mut search);
        }
        let best = search.best;
        instrs[at] = best.map_or(Instr::LEAVE, |(_, handler)| Instr::new(handler, micro.slots));
        costs[at] = best.map_or(0, |(merit, _)| merit.handlers_after + 1);
    }
}

/// Names `$name` the first of these modes that fits `$slot`, and gives `$body`; false if none does.
macro_rules! by_mode {
    ($name:ident = $slot:ident as [$($mode:ident),*] => $body:expr) => {
        $(if $mode::fits($slot) { type $name = $mode; $body } else)* { false }
    };
}

/// Names `$name` the number of the operator `$op`, and gives `$body`; false if it is not listed.
macro_rules! by_operator {
    ($name:ident = $op:ident as [$($each:ident),*] => $body:expr) => {
        match $op {
            $(BinaryOp::$each => { const $name: u8 = BinaryOp::$each as u8; $body })*
            #[allow(unreachable_patterns)]
            _ => false,
        }
    };
}

/// Offers a handler for the one quad.
fn single(search: &mut Search, micro: &Micro) -> bool {
    let [a, _, r] = micro.slots;
    match micro.kind {
        Kind::Binary(op, Domain::Ints) => by_operator!(
            OP = op as [Add, Sub, Mul, Div, Rem, And, Or, Gt, Lt, Ge, Le, Eq, Ne]
                => binary::<OP, INTS>(search, micro.slots)
        ),
        Kind::Binary(op, Domain::Floats) => by_operator!(
            OP = op as [Add, Sub, Mul, Div, Gt, Lt, Ge, Le, Eq, Ne]
                => binary::<OP, FLOATS>(search, micro.slots)
        ),
        Kind::Binary(op, Domain::Dynamics) => by_operator!(
            OP = op as [Add, Sub, Mul, Div, Rem, Gt, Lt, Ge, Le, Eq, Ne]
                => binary::<OP, DYNAMICS>(search, micro.slots)
        ),
        Kind::Move => by_mode!(
            From = a as [Last, Local, Immediate, Global, Signed, Element, Attribute, Through, Any]
                => by_mode!(To = r as [Local, Global, Element, Attribute, Through, Any] => {
                    search.offer::<Move<From, To>>()
                })
        ),
        Kind::Ver => by_mode!(I = a as [Last, Local, Global, Any] => search.offer::<Ver<I>>()),
        Kind::Trunc => search.offer::<Trunc>() || search.offer::<Trunc<Any, Any>>(),
        Kind::LoadByte => search.offer::<LoadByte>() || search.offer::<LoadByte<Any, Any>>(),
        Kind::LoadWord => search.offer::<LoadWord>() || search.offer::<LoadWord<Any, Any>>(),
        Kind::StoreByte => search.offer::<StoreByte>() || search.offer::<StoreByte<Any, Any>>(),
        Kind::StoreWord => search.offer::<StoreWord>() || search.offer::<StoreWord<Any, Any>>(),
        Kind::Jump => by_mode!(I = a as [Last, Any] => search.offer::<Jump<I>>()),
        Kind::Goto => search.offer::<Goto>(),
        Kind::Branch => {
            by_mode!(C = a as [Last, Local, Global, Any] => search.offer::<Branch<C>>())
        }
        Kind::Era => search.offer::<Era>(),
        Kind::This => search.offer::<This>(),
        Kind::Gosub => search.offer::<Gosub>(),
        Kind::Return => {
            by_mode!(V = a as [Last, Local, Immediate, Any] => search.offer::<Return<V>>())
        }
        Kind::EndFunc => search.offer::<EndFunc>(),
        Kind::Alloc => by_mode!(To = r as [Local, Global] => search.offer::<Alloc<To>>()),
        Kind::Get => by_mode!(C = a as [Last, Local, Global] => {
            by_mode!(To = r as [Local, Global] => search.offer::<Get<C, To>>())
        }),
        Kind::Set => by_mode!(C = a as [Last, Local, Global] => {
            by_mode!(V = r as [Local, Global, Signed, Wide] => search.offer::<Set<C, V>>())
        }),
        Kind::Tag => by_mode!(V = a as [Last, Local, Global, Signed] => {
            by_mode!(To = r as [Local, Global] => search.offer::<Tag<V, To>>())
        }),
        Kind::Unbox => by_mode!(V = a as [Last, Local, Global, Signed] => {
            by_mode!(To = r as [Local, Global] => search.offer::<Unbox<V, To>>())
        }),
        Kind::Call => by_mode!(C = a as [Last, Signed, Any] => search.offer::<Call<C>>()),
        Kind::TailCall => by_mode!(C = a as [Last, Signed, Any] => search.offer::<TailCall<C>>()),
        Kind::Write => by_mode!(V = a as [Local, Any] => search.offer::<Write<V>>()),
        Kind::WriteText => search.offer::<WriteText>(),
        Kind::Slow => false,
    }
}

/// Names `$a` and `$b` the modes of an operator's operands, if they are common ones in its domain.
/// The conditions are constant, so the compiler makes no handlers for the other domains.
macro_rules! by_operands {
    ($domain:ident, $a:ident = $x:ident, $b:ident = $y:ident => $body:expr) => {
        if const { $domain == DYNAMICS } {
            by_mode!($a = $x as [Last, Local, Global] => {
                by_mode!($b = $y as [Local, Global, Signed] => $body)
            })
        } else {
            by_mode!($a = $x as [Last, Local, Global, Element] => {
                by_mode!($b = $y as [Local, Global, Immediate, Element] => $body)
            })
        }
    };
}

const fn is_comparison(op: u8) -> bool {
    BinaryOp::from_number(op).unwrap().is_comparison()
}

/// Whether an operator is worth few handlers: `&` and `|` seldom read anything but temporaries, and
/// a comparison of anything but ints seldom stands without its branch.
const fn is_rare(op: u8, domain: u8) -> bool {
    op == BinaryOp::And as u8 || op == BinaryOp::Or as u8 || is_comparison(op) && domain != INTS
}

fn binary<const OP: u8, const DOMAIN: u8>(search: &mut Search, [a, b, r]: [Slot; 3]) -> bool {
    let is_common = if const { is_rare(OP, DOMAIN) } {
        by_mode!(A = a as [Last, Local] => search.offer::<Binary<OP, DOMAIN, A, Local>>())
    } else {
        by_operands!(DOMAIN, A = a, B = b => if const { is_comparison(OP) } {
            search.offer::<Binary<OP, DOMAIN, A, B>>()
        } else if const { DOMAIN == DYNAMICS } {
            by_mode!(To = r as [Local, Global] => search.offer::<Binary<OP, DOMAIN, A, B, To>>())
        } else {
            by_mode!(To = r as [Local, Global, Element] => {
                search.offer::<Binary<OP, DOMAIN, A, B, To>>()
            })
        })
    };
    let is_half_common = !is_common
        && if const { DOMAIN == DYNAMICS } {
            false
        } else {
            by_mode!(B = b as [Immediate, Local] => search.offer::<Binary<OP, DOMAIN, Any, B>>())
        };
    is_common || is_half_common || search.offer::<Binary<OP, DOMAIN, Any, Any, Any>>()
}

/// Offers a handler for an operator and what nearly always follows it: a comparison is branched on,
/// and another result is kept in a variable or a parameter.
fn with_sequel(search: &mut Search, op: BinaryOp, domain: Domain, slots: [Slot; 3]) -> bool {
    fn test<const OP: u8, const DOMAIN: u8>(search: &mut Search, [a, b, _]: [Slot; 3]) -> bool {
        by_operands!(DOMAIN, A = a, B = b => {
            search.offer::<(Binary<OP, DOMAIN, A, B>, Branch<Last>)>()
        }) || search.offer::<(Binary<OP, DOMAIN, Any, Immediate>, Branch<Last>)>()
            || search.offer::<(Binary<OP, DOMAIN, Any, Any>, Branch<Last>)>()
    }
    fn keep<const OP: u8, const DOMAIN: u8>(search: &mut Search, [a, b, _]: [Slot; 3]) -> bool {
        by_operands!(DOMAIN, A = a, B = b => {
            search.offer::<(Binary<OP, DOMAIN, A, B>, Move<Last>)>()
        })
    }
    match (domain, op.is_comparison()) {
        (Domain::Ints, true) => {
            by_operator!(OP = op as [Gt, Lt, Ge, Le, Eq, Ne] => test::<OP, INTS>(search, slots))
        }
        (Domain::Floats, true) => {
            by_operator!(OP = op as [Gt, Lt, Ge, Le] => test::<OP, FLOATS>(search, slots))
        }
        (Domain::Dynamics, true) => {
            by_operator!(OP = op as [Gt, Lt, Ge, Le, Eq, Ne] => test::<OP, DYNAMICS>(search, slots))
        }
        (Domain::Ints, false) => {
            by_operator!(OP = op as [Add, Sub, Mul, Div, Rem] => keep::<OP, INTS>(search, slots))
        }
        (Domain::Floats, false) => {
            by_operator!(OP = op as [Add, Sub, Mul, Div] => keep::<OP, FLOATS>(search, slots))
        }
        (Domain::Dynamics, false) => false,
    }
}
