//! The identifiers that a plan declares.

use crate::syntax::Block;

/// Looks identifiers up in the tree. The checked plan lacks what had an error, and to call that
/// unknown as well would report one mistake twice.
#[derive(Clone, Copy)]
pub struct Outline<'a> {
    pub tree: &'a Block,
}

impl<'a> Outline<'a> {
    /// Whether a group, such as `test` or `params`, has the member `id`.
    pub fn declares(self, group: &str, id: &str) -> bool {
        self.tree
            .block(group)
            .is_some_and(|members| members.entries.contains_key(id))
    }

    /// The identifiers in a group, in the plan's order.
    pub fn ids(self, group: &str) -> impl Iterator<Item = &'a str> + Clone + use<'a> {
        let members = self.tree.block(group).into_iter();
        members
            .flat_map(|members| members.entries.keys())
            .map(String::as_str)
    }
}
