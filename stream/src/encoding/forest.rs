//! Builds trees from nodes in postorder, checking each against its shape.

use std::fmt::Display;

use super::damage::{Checked, Damage};
use super::shapes::{self, CONDITIONAL_LINK, IF_LINK, LEFT_LINK, Roles, Shape};
use crate::MAX_NESTING;
use crate::tree::Tree;

/// How deep a tree in a stream may be, chains aside. One level of nesting in the source can make a node for each level
/// of precedence.
pub(crate) const MAX_DEPTH: u32 = 16 * MAX_NESTING as u32;

/// Trees under construction, and what is known of each root so far.
pub(super) struct Forest<N> {
    tree: Tree<N>,
    roles: Vec<Roles>,
    roots: Vec<Root>,
}

#[derive(Clone, Copy)]
struct Root {
    depth: u32,
    line: u32,
}

impl<N> Default for Forest<N> {
    fn default() -> Self {
        Forest { tree: Tree::default(), roles: Vec::new(), roots: Vec::new() }
    }
}

impl<N> Forest<N> {
    /// The roles of the last `count` roots.
    #[inline]
    pub(super) fn last(&self, count: u32, line: u32) -> Checked<&[Roles]> {
        let first = self.roles.len().checked_sub(count as usize);
        let first = first.ok_or_else(|| Damage::BadValue("this node has more children than there are").on(line))?;
        Ok(&self.roles[first..])
    }

    /// Adds `node` over the last `count` roots. `label` is what a message calls it.
    #[inline]
    pub(super) fn push(
        &mut self,
        node: N,
        label: &impl Display,
        (roles, shape): (Roles, Shape),
        count: u32,
        line: u32,
    ) -> Checked {
        let children = self.last(count, line)?;
        if !shapes::fits(shape, children) {
            return Err(misfit(label, shape).on(line));
        }
        let first = self.roles.len() - children.len();
        let mut depth = 0;
        for (index, (&child, root)) in children.iter().zip(&self.roots[first..]).enumerate() {
            let links = match index {
                0 => LEFT_LINK,
                2 => IF_LINK | CONDITIONAL_LINK,
                _ => 0,
            };
            depth = depth.max(root.depth + u32::from(child & roles & links == 0));
        }
        if depth > MAX_DEPTH {
            return Err(Damage::TooDeep(MAX_DEPTH).on(line));
        }
        self.tree.push(node, count as usize);
        self.roles.truncate(first);
        self.roles.push(roles);
        self.roots.truncate(first);
        self.roots.push(Root { depth, line });
        Ok(())
    }

    /// Hands over the trees, whose roots must have one of the `allowed` roles.
    pub(super) fn take(&mut self, allowed: Roles) -> Checked<Tree<N>> {
        if let Some(stray) = self.roles.iter().position(|roles| roles & allowed == 0) {
            return Err(Damage::Misplaced("at the root of a tree").on(self.roots[stray].line));
        }
        self.roles.clear();
        self.roots.clear();
        let next = Tree::with_capacity(self.tree.ids().len().min(super::USUAL_UNIT));
        Ok(std::mem::replace(&mut self.tree, next))
    }
}

#[cold]
fn misfit(label: &dyn Display, shape: Shape) -> Damage {
    Damage::WrongChildren { node: label.to_string(), wanted: shapes::describe(shape) }
}
