/// With the system's allocator, a fifth of a turn's CPU goes on allocating.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    feedback_os::cli::run(std::env::args_os())
}
