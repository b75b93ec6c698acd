//! The `fjopt` command.

fn main() -> std::process::ExitCode {
    fjopt::command_line()
}
