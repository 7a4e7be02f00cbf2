//! Has no code of its own: it makes the README's and the manual's examples into doc tests.

macro_rules! pages {
    ($($name:ident: $path:literal),* $(,)?) => {
        $(#[cfg(doctest)] #[doc = include_str!($path)] mod $name {})*
    };
}

pages! {
    readme: "../README.md",
    macros: "../docs/macros.md",
    runtime: "../docs/runtime.md",
    syntax: "../docs/syntax.md",
    derivatives: "../docs/derivatives.md",
    systems: "../docs/systems.md",
    types: "../docs/types.md",
    editor: "../docs/editor.md",
    switching: "../docs/switching.md",
}
