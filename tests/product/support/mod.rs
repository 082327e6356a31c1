//! Ways to run the product, and to look at what it gives.

mod assertions;
mod in_memory;
mod project;
mod random;
mod sandbox;
mod shell;

pub use assertions::{assert_shows, codes, near, number, wording};
pub use in_memory::{BREAKER, HEAD, KINDS, assess, assessed, plan, plan_of, planned};
pub use project::{file_names, fixture, read, root};
pub use random::{Random, weibull_life};
pub use sandbox::{BINARY, Output, Sandbox, finished};
pub use serde_json::Value as Json;
pub use shell::{expect_shell, shell, shell_sandbox};
