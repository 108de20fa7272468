use std::process::ExitCode;

fn main() -> ExitCode {
    ExitCode::from(ringspan_cli::run(std::env::args_os(), std::time::Instant::now()))
}
