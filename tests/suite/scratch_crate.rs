//! Builds small crates against the macros, for what only a real compiler run can show.

use std::path::{Path, PathBuf};
use std::{fs, process::Command};

pub const ROOT: &str = env!("CARGO_MANIFEST_DIR");

pub struct Output {
    pub succeeded: bool,
    pub stdout: String,
    pub stderr: String,
}

impl Output {
    pub fn of(command: &mut Command) -> Self {
        command.output().unwrap().into()
    }

    #[track_caller]
    pub fn success(self) -> String {
        assert!(self.succeeded, "{}", self.stderr);
        self.stdout
    }

    #[track_caller]
    pub fn failure(self) -> String {
        assert!(!self.succeeded, "it succeeded with {}", self.stdout);
        assert!(!self.stderr.contains("panicked"), "{}", self.stderr);
        self.stderr
    }
}

impl From<std::process::Output> for Output {
    fn from(output: std::process::Output) -> Self {
        let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
        let (stdout, stderr) = (text(&output.stdout), text(&output.stderr));
        Self { succeeded: output.status.success(), stdout, stderr }
    }
}

/// A binary crate that depends on `expr-macros` alone.
pub struct ScratchCrate(PathBuf);

impl ScratchCrate {
    pub fn new(name: &str, edition: &str, main: &str) -> Self {
        let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("crates").join(name);
        fs::create_dir_all(folder.join("src")).unwrap();
        // With the workspace's versions, nothing has to be downloaded.
        fs::copy(Path::new(ROOT).join("Cargo.lock"), folder.join("Cargo.lock")).unwrap();
        let macros = Path::new(ROOT).join("expr-macros");
        let manifest = format!(
            "[package]\nname = {name:?}\nedition = {edition:?}\n[workspace]\n\
             [dependencies]\nexpr-macros = {{ path = {macros:?} }}\n"
        );
        let scratch = Self(folder);
        scratch.write("Cargo.toml", manifest);
        scratch.write("src/main.rs", main);
        scratch
    }

    /// Adds a line to its dependencies.
    pub fn depend(&self, line: &str) {
        self.write("Cargo.toml", fs::read_to_string(self.0.join("Cargo.toml")).unwrap() + line);
    }

    pub fn write(&self, path: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.0.join(path), contents).unwrap();
    }

    pub fn cargo(&self, arguments: &[&str]) -> Output {
        Output::of(&mut self.command(arguments))
    }

    /// Its source with the macros expanded.
    pub fn expansion(&self) -> String {
        let mut cargo = self.command(&["rustc", "--profile=check"]);
        // Only this crate gets the unstable option, so the others are not built again.
        let name = self.0.file_name().unwrap();
        Output::of(cargo.args(["--", "-Zunpretty=expanded"]).env("RUSTC_BOOTSTRAP", name)).success()
    }

    /// One page of what rustdoc writes for it.
    pub fn documentation(&self, page: &str) -> String {
        self.cargo(&["doc", "--no-deps"]).success();
        let folder = self.0.with_file_name("target").join("doc").join(self.0.file_name().unwrap());
        fs::read_to_string(folder.join(page)).unwrap()
    }

    fn command(&self, arguments: &[&str]) -> Command {
        let mut cargo = Command::new(env!("CARGO"));
        cargo.current_dir(&self.0).env("CARGO_TARGET_DIR", self.0.with_file_name("target"));
        cargo.args(arguments).args(["--quiet", "--offline", "--color=never"]);
        cargo
    }
}
