//! Superinstructions: one handler for a common run of quads, which saves the dispatches between
//! them. Each pair of a family's `first` and `then` has one.
//!
//! A type here reads as its quads do: `Add<Local, Immediate>` is `+ i 1 t`. A mode that is left out
//! is `Local`. Each entry that is added makes some fifty more handlers to compile.

use super::modes::*;
use super::ops::*;
use super::pairs::{Apply, Boxed, IfNumber, NewPair, OpenBox};
use super::select::Search;
use crate::BinaryOp;

const ADD: u8 = BinaryOp::Add as u8;
const SUB: u8 = BinaryOp::Sub as u8;
const MUL: u8 = BinaryOp::Mul as u8;
const DIV: u8 = BinaryOp::Div as u8;
const REM: u8 = BinaryOp::Rem as u8;
const GT: u8 = BinaryOp::Gt as u8;
const LT: u8 = BinaryOp::Lt as u8;
const GE: u8 = BinaryOp::Ge as u8;
const LE: u8 = BinaryOp::Le as u8;
const EQ: u8 = BinaryOp::Eq as u8;
const NE: u8 = BinaryOp::Ne as u8;

type Int<const OP: u8, A = Local, B = Local, To = Local> = Binary<OP, INTS, A, B, To>;
type Float<const OP: u8, A = Local, B = Local> = Binary<OP, FLOATS, A, B>;
type Long<const OP: u8, A = Local, B = Local, To = Local> = Binary<OP, DYNAMICS, A, B, To>;
type Add<A = Local, B = Local> = Int<ADD, A, B>;

/// `if a op b`
type If<const OP: u8, A, B> = (Int<OP, A, B>, Branch<Last>);
/// `x = a + b`, by way of a temporary
type Sum<B> = (Add<Local, B>, Move<Last>);
/// The address of `v[i]`
type Index<I = Local> = (Ver<I>, Add<I, Immediate>);
/// The first half of the address of `m[i, j]`, and the second
type Row = (Ver, Int<MUL, Local, Immediate>);
type Column = (Ver, Offset);
type Offset = (Add, Add<Last, Immediate>);
/// The jump back to a loop's test, and that test
type Again<const OP: u8, B> = (Goto, If<OP, Local, B>);

/// An address in byte memory, and its check
type ByteAddress = (Add<Local, Immediate>, Ver<Last>);
/// What is left of `popw` and `pushw` after that. A push compares `$sp` with its lowest value
type Pop = (LoadWord<Last>, Add<Local, Immediate>);
type Push = (StoreWord<Last>, (Add<Local, Immediate>, If<LT, Last, Local>));

/// A new heap cell, with its tag and its first field
type New<To, Field> = ((Alloc<To>, Set<Last, Signed>), Set<Last, Field>);
/// `if x` is this constructor
type IfTag<X> = (Tag<X>, (Long<EQ, Last, Signed>, Branch<Last>));

/// Defines a function that offers each of `first`, alone and then followed by each of `then`.
macro_rules! family {
    ($name:ident { first: [$($first:ty),* $(,)?], then: [$($then:ty),* $(,)?] $(,)? }) => {
        fn $name(search: &mut Search) {
            fn after<First: Op>(search: &mut Search) {
                if search.offer::<First>() {
                    $(search.offer::<(First, $then)>();)*
                }
            }
            $(after::<$first>(search);)*
        }
    };
}

family!(arithmetic {
    first: [
        Add<Local, Immediate>, Add, Int<SUB>, Int<MUL, Local, Immediate>, Int<MUL>,
        Int<DIV, Local, Immediate>, Int<REM, Local, Immediate>, Int<REM>,
        Sum<Immediate>, Sum<Local>, Move, Move<Immediate>, Move<Global>,
    ],
    then: [
        Add<Last, Immediate>, Add<Last>, Add<Local, Immediate>, Add, Int<SUB>,
        Int<MUL, Local, Immediate>, Int<MUL>, Move<Last, Global>, Move, Move<Immediate>,
        Sum<Immediate>, Sum<Local>, Index<Last>, Index, (Row, Column),
        If<LT, Last, Local>, If<LE, Last, Local>, If<GT, Last, Local>, If<GE, Last, Local>,
        If<EQ, Last, Local>, If<LT, Last, Global>,
        If<LT, Last, Immediate>, If<LE, Last, Immediate>, If<GT, Last, Immediate>,
        If<GE, Last, Immediate>, If<EQ, Last, Immediate>, If<NE, Last, Immediate>,
        Again<LT, Local>, Again<LT, Immediate>, Again<GT, Immediate>, Again<LE, Local>, Goto,
        Era, Gosub, (Move, Gosub), (Move<Last>, Gosub),
        Return<Last>, (Add<Last>, Return<Last>), EndFunc,
    ],
});

family!(loops {
    first: [Add<Local, Immediate>, Add],
    then: [
        (Int<MUL>, If<GT, Last, Local>), (Int<MUL>, If<LE, Last, Local>),
        If<LT, Local, Local>, If<LT, Local, Immediate>, If<GT, Local, Immediate>,
    ],
});

family!(arrays {
    first: [
        Index, Add<Local, Immediate>, Offset, Column, (Row, Column),
        (Add<Local, Immediate>, Index<Last>), (Add, Index<Last>),
    ],
    then: [
        Move<Local, Indexed>, Move<Immediate, Indexed>, Move<Indexed>, Move<Indexed, Element>,
        Add<Indexed>, Add<Indexed, Immediate>, Add<Indexed, Element>, Float<MUL, Indexed, Element>,
        Float<MUL, Indexed>, Index, (Row, Column), Column, Row,
        (Move<Immediate, Indexed>, Sum<Immediate>), (Move<Local, Indexed>, Sum<Immediate>),
        If<EQ, Indexed, Immediate>, If<NE, Indexed, Immediate>, If<GT, Indexed, Immediate>,
        If<LT, Indexed, Local>, If<GT, Indexed, Local>, If<EQ, Indexed, Local>,
        If<LT, Indexed, Element>, If<GT, Indexed, Element>, If<EQ, Indexed, Element>,
    ],
});

family!(floats {
    first: [
        Float<MUL>, Float<MUL, Local, Immediate>, Float<MUL, Rounded, Immediate>,
        Float<ADD>, Float<SUB>,
    ],
    then: [
        Float<ADD, Last>, Float<MUL, Last>, Float<ADD>, Float<SUB>, Float<MUL>, Float<DIV>,
        (Float<ADD, Last>, Move<Last>), (Float<GT, Last, Immediate>, Branch<Last>),
        (Float<LT, Last, Immediate>, Branch<Last>),
    ],
});

family!(calls {
    first: [Era, (Era, This), (Era, Move), (Era, Sum<Immediate>)],
    then: [
        Gosub, Move, Sum<Immediate>, Era, (Move, Gosub), (Move<Immediate>, Gosub),
        (Sum<Immediate>, Gosub), (Move, Move), ((Move, Move), Gosub), (Move<Attribute>, Gosub),
    ],
});

family!(methods_and_references {
    first: [
        Index<Attribute>, Index, Add<Attribute, Immediate>, Add<Attribute>,
        Add<Through, Immediate>, Add<Through>, Move<Global>,
        Int<ADD, Attribute, Immediate, Attribute>, Int<ADD, Through, Immediate, Through>,
    ],
    then: [
        Move<Last, Attribute>, Move<Last, Through>, Move<Local, AttributeElement>,
        Move<AttributeElement>, Add<AttributeElement>, EndFunc,
    ],
});

family!(stack_code {
    first: [ByteAddress, (Move, ByteAddress), (Move<Immediate>, ByteAddress), Ver],
    then: [LoadWord<Last>, StoreWord<Last>, Pop, Push],
});

family!(closures {
    first: [
        Move<Global>, Move<Local, Global>, Move<Global, Global>,
        NewPair<Global, Local>, NewPair<Global, Signed>, (New<Global, Signed>, Set<Last>),
        (OpenBox, Boxed<ADD, Signed>), (OpenBox, Boxed<SUB, Signed>),
        ((Move<Global>, OpenBox), Boxed<SUB, Signed>),
        ((OpenBox, OpenBox), Boxed<ADD, Local>), ((OpenBox, OpenBox<Global>), Boxed<ADD, Local>),
    ],
    then: [
        Apply<Local, Call<Last>>, Apply<Global, Call<Last>>,
        Apply<Local, TailCall<Last>>, Apply<Global, TailCall<Last>>, EndFunc,
    ],
});

family!(heap {
    first: [
        Move<Global>, Move<Local, Global>, Unbox, Unbox<Global>, Get, Get<Global>,
        Get<Global, Global>, Long<SUB, Local, Signed, Global>, Long<ADD, Local, Local, Global>,
        Set, Set<Local, Global>, New<Local, Local>, New<Global, Local>, New<Global, Signed>,
    ],
    then: [
        Move<Global>, Move<Local, Global>, Unbox, Unbox<Global>, Get, Set<Last>, Set<Last, Global>,
        Long<SUB, Last, Signed>, Long<ADD, Last>, IfTag<Local>, IfTag<Global>,
        IfNumber<NE>, IfNumber<GE>, IfNumber<LE>, Call<Signed>, Call<Last>, EndFunc,
    ],
});

/// Offers every superinstruction that fits.
pub fn offer(search: &mut Search) {
    arithmetic(search);
    loops(search);
    arrays(search);
    floats(search);
    calls(search);
    methods_and_references(search);
    stack_code(search);
    closures(search);
    heap(search);
    search.offer::<Again<LT, Local>>();
    search.offer::<Again<LT, Immediate>>();
    search.offer::<Again<GT, Immediate>>();
    search.offer::<IfTag<Local>>();
    search.offer::<IfTag<Global>>();
    search.offer::<Apply<Local, Call<Last>>>();
    search.offer::<Apply<Global, Call<Last>>>();
    search.offer::<Apply<Local, TailCall<Last>>>();
    search.offer::<Apply<Global, TailCall<Last>>>();
    search.offer::<NewPair<Local, Local>>();
    search.offer::<(Move<Global>, IfNumber<NE, Last>)>();
    search.offer::<(Move<Global>, IfNumber<GE, Last>)>();
    search.offer::<(Move<Global>, IfNumber<LE, Last>)>();
    search.offer::<(Move<Global>, IfNumber<GT, Last>)>();
    search.offer::<Row>();
    search.offer::<(Move<Last>, Gosub)>();
}
