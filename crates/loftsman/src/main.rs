//! The `loftsman` program: two front doors to the library.

mod cli;
#[cfg(feature = "editor")]
mod edit;

fn main() -> std::process::ExitCode {
    cli::main()
}
