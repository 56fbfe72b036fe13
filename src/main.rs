fn main() -> std::process::ExitCode {
    lucido::main()
}
