//! A pattern is a record without the fields that vary. A program has few, so a stream spells each out only once.

use std::hash::Hash;
use std::mem::discriminant;

use crate::action::{Action, List};
use crate::code::{Instruction, Op, Operand, Target};
use crate::encoding::record::{Bulk, Numbered, Parent};
use crate::token::Token;
use crate::{Name, Pos, syntax, typed};

/// When this many patterns have come, both sides forget them all, so that memory stays bounded.
pub(super) const MAX_PATTERNS: usize = 1 << 14;

/// Takes the fields of a record. Each one that varies is a word in the stream.
pub(super) trait Fields {
    /// A field that belongs to the pattern.
    #[inline(always)]
    fn fixed(&mut self, _: &impl Hash) {}

    fn number(&mut self, number: &mut u32);

    /// An operand, whose kind belongs to the pattern. If it is spelled, the stream knows it by its place among the
    /// spellings of that kind, so that a name cannot pass for a constant.
    fn operand(&mut self, operand: &mut Operand);
}

/// One of the records that make up the bulk of a stream.
pub(super) trait Pattern: Bulk {
    /// Shows `fields` every field, and those that vary in the order in which the record has them.
    fn show(&mut self, fields: &mut impl Fields);
}

impl Pattern for Token {
    #[inline(always)]
    fn show(&mut self, fields: &mut impl Fields) {
        let Token { kind, text, pos } = self;
        place(pos, fields);
        fields.fixed(&(text, kind));
    }
}

impl Pattern for Parent<syntax::Node> {
    #[inline(always)]
    fn show(&mut self, fields: &mut impl Fields) {
        let Parent { node: syntax::Node { kind, pos }, children } = self;
        place(pos, fields);
        fields.fixed(&(children, kind));
    }
}

impl Pattern for Parent<typed::Node> {
    #[inline(always)]
    fn show(&mut self, fields: &mut impl Fields) {
        let Parent { node: typed::Node { kind, ty, used_as, pos }, children } = self;
        fields.fixed(&(children, ty, used_as));
        let variant = discriminant(kind);
        if let typed::Kind::Name { name, declared } = kind {
            fields.fixed(&(variant, name));
            place(declared, fields);
        } else {
            fields.fixed(kind);
        }
        place(pos, fields);
    }
}

impl Pattern for Numbered {
    #[inline(always)]
    fn show(&mut self, fields: &mut impl Fields) {
        let Numbered { number, instruction: Instruction { op, ty, pos } } = self;
        fields.number(number);
        fields.fixed(&(ty, discriminant(op)));
        operation(op, fields);
        place(pos, fields);
    }
}

impl Pattern for Action {
    #[inline(always)]
    fn show(&mut self, fields: &mut impl Fields) {
        fields.fixed(&discriminant(self));
        match self {
            Action::Reduce { production, pos } => {
                fields.fixed(production);
                place(pos, fields);
            }
            Action::MakeList { list, instruction: number } | Action::Backpatch { list, target: number } => {
                list_name(list, fields);
                fields.number(number);
            }
            Action::Merge { list, first, second } => {
                list_name(list, fields);
                list_name(first, fields);
                list_name(second, fields);
            }
            Action::Copy { list, from } => {
                list_name(list, fields);
                list_name(from, fields);
            }
            Action::Open { list } => list_name(list, fields),
        }
    }
}

#[inline(always)]
fn place(Pos { file, line, column }: &mut Pos, fields: &mut impl Fields) {
    fields.fixed(file);
    fields.number(line);
    fields.number(column);
}

#[inline(always)]
fn list_name(List { symbol, number, attribute }: &mut List, fields: &mut impl Fields) {
    fields.fixed(&(symbol, attribute));
    fields.number(number);
}

#[inline(always)]
fn operation(op: &mut Op, fields: &mut impl Fields) {
    match op {
        Op::Binary { result, op, left, right } => parts(op, [result, left, right], fields),
        Op::Compare { result, relation, left, right } => parts(relation, [result, left, right], fields),
        Op::Load { result: first, base: second, index: third, scale }
        | Op::Store { base: first, index: second, value: third, scale } => parts(scale, [first, second, third], fields),
        Op::Unary { result, op, value } => parts(op, [result, value], fields),
        Op::Convert { result: first, value: second }
        | Op::Copy { result: first, value: second }
        | Op::Address { result: first, of: second }
        | Op::LoadThrough { result: first, pointer: second }
        | Op::StoreThrough { pointer: first, value: second }
        | Op::Allocate { variable: first, width: second }
        | Op::VaArg { result: first, list: second } => parts((), [first, second], fields),
        Op::Goto { target } => jump(target, fields),
        Op::If { sense, value, target } => {
            parts(sense, [value], fields);
            jump(target, fields);
        }
        Op::IfCompare { sense, relation, left, right, target } => {
            parts((sense, relation), [left, right], fields);
            jump(target, fields);
        }
        Op::Call { result: Some(result), function, count } => parts((true, count), [result, function], fields),
        Op::Call { result: None, function, count } => parts((false, count), [function], fields),
        Op::Param { value: only } | Op::Clear { variable: only } => parts((), [only], fields),
        Op::Return { value: Some(value) } => parts(true, [value], fields),
        Op::Return { value: None } => parts(false, [], fields),
        Op::Unknown { name } => parts(name, [], fields),
    }
}

#[inline(always)]
fn parts<const COUNT: usize>(fixed: impl Hash, operands: [&mut Operand; COUNT], fields: &mut impl Fields) {
    fields.fixed(&fixed);
    for operand in operands {
        fields.operand(operand);
    }
}

#[inline(always)]
fn jump(target: &mut Target, fields: &mut impl Fields) {
    let variant = discriminant(target);
    if let Target::Number(number) = target {
        fields.fixed(&variant);
        fields.number(number);
    } else {
        fields.fixed(target);
    }
}

/// Is told each spelling among the operands of an instruction, and the kind of its operand.
pub(super) struct Spellings<F>(pub(super) F);

impl<F: FnMut(usize, Name)> Fields for Spellings<F> {
    fn number(&mut self, _: &mut u32) {}

    fn operand(&mut self, operand: &mut Operand) {
        if let Operand::Name(spelling) | Operand::Constant(spelling) = *operand {
            self.0(operand.kind_and_number().0, spelling);
        }
    }
}
