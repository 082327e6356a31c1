//! The `relplan` command.

// Typesetting and calibration make millions of small allocations.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    relplan::cli_main()
}
