//! The `hornero` command.

fn main() -> std::process::ExitCode {
    hornero::run_command_line()
}
