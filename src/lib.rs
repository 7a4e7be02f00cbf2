//! Has no code of its own: it makes the README's and the manual's examples into doc tests.

macro_rules! pages {
    ($($(#[$only:meta])* $name:ident: $path:literal),* $(,)?) => {
        $($(#[$only])* #[cfg(doctest)] #[doc = include_str!($path)] mod $name {})*
    };
}

pages! {
    #[cfg(feature = "rules")]
    readme: "../README.md",
    macros: "../docs/macros.md",
    runtime: "../docs/runtime.md",
    #[cfg(feature = "rules")]
    rules: "../docs/rules.md",
    syntax: "../docs/syntax.md",
    derivatives: "../docs/derivatives.md",
    systems: "../docs/systems.md",
    types: "../docs/types.md",
    editor: "../docs/editor.md",
    switching: "../docs/switching.md",
}
