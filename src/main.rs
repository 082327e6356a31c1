//! The `relplan` command.

fn main() -> std::process::ExitCode {
    relplan::cli_main()
}
