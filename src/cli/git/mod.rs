//! Reading a repository through the `git` program, without the network.

mod lfs;
mod links;
mod objects;
mod repository;
mod sides;
mod tree;
mod unavailable;

pub use repository::Repository;
pub use sides::Sides;
pub use unavailable::Unavailable;
