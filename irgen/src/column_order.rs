//! Which arrays can be laid out by columns.
//!
//! In column order a row is not in one piece, so nothing can point to it. Only a named array that always has all its
//! subscripts is therefore laid out that way; the others stay in row order, with a warning.

use dragonpipe_stream::symbols::{Initial, Program, Symbol};
use dragonpipe_stream::tree::{NodeId, Tree};
use dragonpipe_stream::typed::{Kind, Node};
use dragonpipe_stream::types::{Layouts, Type};
use dragonpipe_stream::{Diagnostics, Name, Pos};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::problem::Problem;
use crate::translator::Translator;

/// For each global array of several dimensions, whether it is in column order. The first unit to declare it decides.
#[derive(Default)]
pub(crate) struct ColumnOrder {
    globals: FxHashMap<Name, bool>,
}

impl ColumnOrder {
    pub(crate) fn choose(&mut self, unit: &mut Program<Tree<Node>>, layouts: &Layouts, diagnostics: &mut Diagnostics) {
        let mut partial_uses: FxHashMap<Name, Pos> = FxHashMap::default();
        let mut note = |name: Name, pos: Pos, is_global: bool| {
            if is_global && self.globals.get(&name) == Some(&true) {
                diagnostics.report(pos, Problem::RowOfColumnArray(name));
            }
            partial_uses.entry(name).or_insert(pos);
        };
        for procedure in &unit.procedures {
            for (name, pos) in used_in_part(&procedure.body) {
                note(name, pos, procedure.locals.iter().all(|local| local.name != name));
            }
        }
        for global in &unit.globals {
            for datum in &global.initial {
                match datum.value {
                    Initial::Address { of, .. } => note(of, global.pos, true),
                    Initial::Constant(_) if is_row_of(datum.ty, global.ty) => note(global.name, global.pos, true),
                    Initial::Constant(_) => {}
                }
            }
        }
        let mut can_be_by_column = |symbol: &Symbol| match partial_uses.get(&symbol.name) {
            None if symbol.ty.has_variable_length() || layouts.width(symbol.ty).is_some() => true,
            partial => {
                diagnostics.report(partial.copied().unwrap_or(symbol.pos), Problem::StaysInRowOrder(symbol.name));
                false
            }
        };
        for global in unit.globals.iter_mut().filter(|global| is_matrix(global.ty)) {
            global.column_major = *self.globals.entry(global.name).or_insert_with(|| can_be_by_column(global));
            for datum in global.initial.iter_mut().filter(|_| global.column_major) {
                datum.offset = transposed(global.ty, datum.offset, layouts);
            }
        }
        for local in
            unit.procedures.iter_mut().flat_map(|procedure| &mut procedure.locals).filter(|local| is_matrix(local.ty))
        {
            local.column_major = can_be_by_column(local);
        }
    }
}

impl Translator<'_> {
    pub(crate) fn is_in_column_order(&self, name: Name) -> bool {
        self.generator.options.array_order == crate::ArrayOrder::Column
            && match self.visible.iter().find(|local| local.name == name) {
                Some(local) => local.column_major,
                None => self.generator.column_order.globals.get(&name) == Some(&true),
            }
    }
}

fn is_matrix(ty: Type) -> bool {
    ty.dimensions().nth(1).is_some()
}

/// Whether a value of type `part` may fill more than one element of `matrix`, as a string does.
fn is_row_of(part: Type, matrix: Type) -> bool {
    is_matrix(matrix) && part.is_array()
}

/// The uses of arrays of several dimensions that lack some subscript.
fn used_in_part(tree: &Tree<Node>) -> impl Iterator<Item = (Name, Pos)> {
    let mut whole_uses: FxHashSet<NodeId> = FxHashSet::default();
    for id in tree.ids() {
        let fills_rows = |element| tree.children(element).any(|value| is_row_of(tree[value].used_as, tree[id].ty));
        match tree[id].kind {
            Kind::Index if tree[id].ty.as_array().is_none() => {
                let base = |&node: &NodeId| tree.children(node).next().filter(|_| tree[node].kind == Kind::Index);
                whole_uses.extend(std::iter::successors(Some(id), base).last());
            }
            Kind::Initialize if tree[id].ty == tree[id].used_as && !tree.children(id).any(fills_rows) => {
                whole_uses.extend(tree.children(id).next())
            }
            Kind::Allocate => whole_uses.extend(tree.children(id).next()),
            _ => {}
        }
    }
    tree.ids().filter_map(move |id| match tree[id] {
        Node { kind: Kind::Name { name, .. }, ty, pos, .. } if is_matrix(ty) && !whole_uses.contains(&id) => {
            Some((name, pos))
        }
        _ => None,
    })
}

/// Where the byte at `offset` of an array in row order lies when the array is in column order.
pub(crate) fn transposed(array: Type, mut offset: u64, layouts: &Layouts) -> u64 {
    let (mut elements, mut stride, mut width) = (0_u64, 1_u64, 1);
    for (length, element) in array.dimensions() {
        width = layouts.width(element).unwrap_or(1).max(1);
        elements = elements.wrapping_add((offset / width).wrapping_mul(stride));
        offset %= width;
        stride = stride.wrapping_mul(length.count().unwrap_or(1));
    }
    elements.wrapping_mul(width).wrapping_add(offset)
}
