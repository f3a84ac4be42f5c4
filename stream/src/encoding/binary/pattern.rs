//! A pattern is a record without the fields that vary. A program has few, so a stream spells each out only once.

use std::hash::Hash;

use crate::Pos;
use crate::action::Action;
use crate::code::{Op, Operand, Target};
use crate::encoding::record::{Bulk, Numbered, Parent};
use crate::token::Token;
use crate::{Name, syntax, typed};

/// When this many patterns have come, both sides forget them all, so that memory stays bounded.
pub(super) const MAX_PATTERNS: usize = 1 << 14;

/// Takes the fields of a record that are no part of its pattern. Each is one word in the stream.
pub(super) trait Fields {
    fn number(&mut self, number: &mut u32);

    /// An operand that is spelled, which the stream knows by its place among those of its `class`.
    fn spelling(&mut self, class: Class, spelling: &mut Name);
}

/// What an operand's spelling stands for. The two are counted apart, so that one cannot pass for the other.
#[derive(Clone, Copy)]
pub(super) enum Class {
    Name,
    Constant,
}

/// One of the records that make up the bulk of a stream.
pub(super) trait Pattern: Bulk + Eq + Hash {
    /// Shows `fields` those that vary, in the order in which the record has them.
    fn vary(&mut self, fields: &mut impl Fields);
}

impl Pattern for Token {
    #[inline(always)]
    fn vary(&mut self, fields: &mut impl Fields) {
        pos(&mut self.pos, fields);
    }
}

impl Pattern for Parent<syntax::Node> {
    #[inline(always)]
    fn vary(&mut self, fields: &mut impl Fields) {
        pos(&mut self.node.pos, fields);
    }
}

impl Pattern for Parent<typed::Node> {
    #[inline(always)]
    fn vary(&mut self, fields: &mut impl Fields) {
        if let typed::Kind::Name { declared, .. } = &mut self.node.kind {
            pos(declared, fields);
        }
        pos(&mut self.node.pos, fields);
    }
}

impl Pattern for Numbered {
    #[inline(always)]
    fn vary(&mut self, fields: &mut impl Fields) {
        fields.number(&mut self.number);
        operands(&mut self.instruction.op, fields);
        if let Some(Target::Number(number)) = self.instruction.op.target_mut() {
            fields.number(number);
        }
        pos(&mut self.instruction.pos, fields);
    }
}

impl Pattern for Action {
    #[inline(always)]
    fn vary(&mut self, fields: &mut impl Fields) {
        match self {
            Action::Reduce { pos: place, .. } => pos(place, fields),
            Action::MakeList { list, instruction: number } | Action::Backpatch { list, target: number } => {
                fields.number(&mut list.number);
                fields.number(number);
            }
            Action::Merge { list, first, second } => {
                fields.number(&mut list.number);
                fields.number(&mut first.number);
                fields.number(&mut second.number);
            }
            Action::Copy { list, from } => {
                fields.number(&mut list.number);
                fields.number(&mut from.number);
            }
            Action::Open { list } => fields.number(&mut list.number),
        }
    }
}

#[inline(always)]
fn pos(pos: &mut Pos, fields: &mut impl Fields) {
    fields.number(&mut pos.line);
    fields.number(&mut pos.column);
}

#[inline(always)]
fn operands(op: &mut Op, fields: &mut impl Fields) {
    match op {
        Op::Binary { result: first, left: second, right: third, .. }
        | Op::Compare { result: first, left: second, right: third, .. }
        | Op::Load { result: first, base: second, index: third, .. }
        | Op::Store { base: first, index: second, value: third, .. } => {
            operand(first, fields);
            operand(second, fields);
            operand(third, fields);
        }
        Op::Unary { result: first, value: second, .. }
        | Op::Convert { result: first, value: second }
        | Op::Copy { result: first, value: second }
        | Op::Address { result: first, of: second }
        | Op::LoadThrough { result: first, pointer: second }
        | Op::StoreThrough { pointer: first, value: second }
        | Op::IfCompare { left: first, right: second, .. }
        | Op::Call { result: Some(first), function: second, .. }
        | Op::Allocate { variable: first, width: second }
        | Op::VaArg { result: first, list: second } => {
            operand(first, fields);
            operand(second, fields);
        }
        Op::If { value: only, .. }
        | Op::Param { value: only }
        | Op::Call { result: None, function: only, .. }
        | Op::Return { value: Some(only) }
        | Op::Clear { variable: only } => operand(only, fields),
        Op::Goto { .. } | Op::Return { value: None } | Op::Unknown { .. } => {}
    }
}

#[inline(always)]
fn operand(operand: &mut Operand, fields: &mut impl Fields) {
    match operand {
        Operand::Temp(number) => fields.number(number),
        Operand::Name(name) => fields.spelling(Class::Name, name),
        Operand::Constant(spelling) => fields.spelling(Class::Constant, spelling),
        Operand::Int(value) => {
            let mut bits = value.cast_unsigned();
            fields.number(&mut bits);
            *value = bits.cast_signed();
        }
    }
}

/// The spellings in the operands of the instructions that were spelled out, in order, for each [`Class`].
pub(super) struct Spellings<F>(pub(super) F);

impl<F: FnMut(Class, Name)> Fields for Spellings<F> {
    fn number(&mut self, _: &mut u32) {}

    fn spelling(&mut self, class: Class, spelling: &mut Name) {
        self.0(class, *spelling);
    }
}
