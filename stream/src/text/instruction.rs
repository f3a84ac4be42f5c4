//! Instructions and semantic actions, as the textbook writes them.

use super::out::Out;
use super::pen::Pen;
use super::quoting;
use super::short::{Short, spell};
use crate::action::{Action, List, OpenList};
use crate::code::{Instruction, Op, Operand, Scale, Target};
use crate::operator::{BinaryOp, Relation, UnaryOp};
use crate::types::Type;

/// The words that open an instruction or a heading. An unknown statement that is so named must be quoted.
pub(super) const KEYWORDS: [&str; 9] =
    ["goto", "if", "ifFalse", "param", "call", "return", "clear", "allocate", "program"];

/// The type that a stream leaves unsaid. A conversion shows its own.
#[inline]
pub(super) fn usual_type(op: &Op) -> Type {
    match op {
        Op::Goto { .. } | Op::Unknown { .. } | Op::Return { value: None } | Op::Call { result: None, .. } => Type::VOID,
        _ => Type::INT,
    }
}

impl<P: Pen> Instructions for P {}

/// What any pen can write of an instruction.
pub(super) trait Instructions: Pen {
    #[inline(always)]
    fn instruction(&mut self, instruction: &Instruction) -> &mut Self {
        match &instruction.op {
            Op::Binary { result, op, left, right } => {
                spell!(self.sets(result).operand(left).ascii(" "), BinaryOp, *op).ascii(" ").operand(right)
            }
            Op::Compare { result, relation, left, right } => self.sets(result).comparison(left, *relation, right),
            Op::Unary { result, op, value } => spell!(self.sets(result), UnaryOp, *op).ascii(" ").operand(value),
            Op::Convert { result, value } => self.sets(result).ascii("(").ty(instruction.ty).ascii(") ").operand(value),
            Op::Copy { result, value } => self.sets(result).operand(value),
            Op::Load { result, base, index, .. } => self.sets(result).indexed(base, index),
            Op::Store { base, index, value, .. } => self.indexed(base, index).ascii(" = ").operand(value),
            Op::Address { result, of } => self.sets(result).ascii("&").operand(of),
            Op::LoadThrough { result, pointer } => self.sets(result).ascii("*").operand(pointer),
            Op::StoreThrough { pointer, value } => self.ascii("*").sets(pointer).operand(value),
            Op::Goto { target } => self.ascii("goto ").target(target),
            Op::If { sense, value, target } => self.test(*sense).operand(value).ascii(" goto ").target(target),
            Op::IfCompare { sense, relation, left, right, target } => {
                self.test(*sense).comparison(left, *relation, right).ascii(" goto ").target(target)
            }
            Op::Param { value } => self.ascii("param ").operand(value),
            Op::Call { result, function, count } => {
                if let Some(result) = result {
                    self.sets(result);
                }
                self.ascii("call ").operand(function).ascii(", ").number(*count)
            }
            Op::Return { value: Some(value) } => self.ascii("return ").operand(value),
            Op::Return { value: None } => self.ascii("return"),
            Op::Clear { variable } => self.ascii("clear ").operand(variable),
            Op::Allocate { variable, width } => self.ascii("allocate ").operand(variable).ascii(", ").operand(width),
            Op::VaArg { result, list } => self.sets(result).ascii("va_arg ").operand(list),
            Op::Unknown { name } => self.short_or(Short::EMPTY, |out| {
                let name = name.as_str();
                out.quoted_unless(quoting::is_plain_name(name) && !KEYWORDS.contains(&name), name)
            }),
        }
    }

    /// Appends, at `column`, what a listing leaves out: the type and the unit of a subscript, where they are unusual.
    #[inline(always)]
    fn remarks(&mut self, instruction: &Instruction, column: usize) -> &mut Self {
        let Instruction { op, ty, .. } = instruction;
        let by_elements =
            matches!(op, Op::Load { scale: Scale::Elements, .. } | Op::Store { scale: Scale::Elements, .. });
        if by_elements {
            self.pad(column, 1).ascii(": ").ty(*ty).ascii(" unscaled");
        } else if *ty != usual_type(op) && !matches!(op, Op::Convert { .. }) {
            self.pad(column, 1).ascii(": ").ty(*ty);
        }
        self
    }

    #[inline(always)]
    fn sets(&mut self, result: &Operand) -> &mut Self {
        self.operand(result).ascii(" = ")
    }

    #[inline(always)]
    fn comparison(&mut self, left: &Operand, relation: Relation, right: &Operand) -> &mut Self {
        spell!(self.operand(left).ascii(" "), Relation, relation).ascii(" ").operand(right)
    }

    #[inline(always)]
    fn indexed(&mut self, base: &Operand, index: &Operand) -> &mut Self {
        self.operand(base).ascii("[").operand(index).ascii("]")
    }

    #[inline(always)]
    fn test(&mut self, sense: bool) -> &mut Self {
        if sense { self.ascii("if ") } else { self.ascii("ifFalse ") }
    }

    #[inline(always)]
    fn target(&mut self, target: &Target) -> &mut Self {
        match *target {
            Target::Hole => self.ascii("_"),
            Target::Number(number) => self.number(number),
            Target::Label(label) => self.operand(&Operand::Name(label)),
        }
    }
}

impl Out {
    pub(super) fn action(&mut self, action: &Action) -> &mut Out {
        match action {
            Action::Reduce { production, .. } => self.ascii("reduce ").phrase(*production),
            Action::MakeList { list, instruction } => {
                self.list(list).ascii(" = makelist(").number(*instruction).ascii(")")
            }
            Action::Merge { list, first, second } => {
                self.list(list).ascii(" = merge(").list(first).ascii(", ").list(second).ascii(")")
            }
            Action::Copy { list, from } => self.list(list).ascii(" = ").list(from),
            Action::Backpatch { list, target } => {
                self.ascii("backpatch(").list(list).ascii(", ").number(*target).ascii(")")
            }
            Action::Open { list } => self.ascii("open(").list(list).ascii(")"),
        }
    }

    fn list(&mut self, list: &List) -> &mut Out {
        self.list_part(list.symbol).number(list.number).ascii(".").name(list.attribute)
    }

    /// The symbol is told from its number and attribute by its having no dot and no digit at its end.
    fn list_part(&mut self, symbol: crate::Name) -> &mut Out {
        match symbol.as_str() {
            "B" => self.ascii("B"),
            "S" => self.ascii("S"),
            text if text.ends_with(|last: char| last.is_ascii_digit()) || text.bytes().any(|byte| byte == b'.') => {
                self.quoted_unless(false, text)
            }
            _ => self.name(symbol),
        }
    }

    pub(super) fn open_list(&mut self, list: &OpenList) -> &mut Out {
        self.name(list.attribute).ascii(" = {");
        for (index, &hole) in list.holes.iter().enumerate() {
            self.ascii(if index == 0 { "" } else { ", " }).number(hole);
        }
        self.ascii("}")
    }
}
