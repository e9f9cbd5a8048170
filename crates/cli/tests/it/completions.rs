use crate::support::forkline;

#[test]
fn every_shell_gets_the_commands_and_flags() {
    for shell in ["bash", "zsh", "fish", "elvish", "powershell"] {
        let script = forkline(["completions", shell]).expect_status(0).stdout;
        assert!(
            script.contains("completions") && script.contains("color"),
            "{shell}"
        );
    }
}
