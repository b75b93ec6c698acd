//! The `fjopt` command.

fn main() -> std::process::ExitCode {
    fjopt::embedded::in_default_mode(fjopt::command_line)
}
