//! A game whose rules are built in, and which a config file may override.
//!
//! `cargo run --example loot --features rules -- examples/data/loot.toml`

use expr_core::Rule;
use expr_macros::{Fields, rule};
use serde::Deserialize;
use std::{error::Error, process::ExitCode};

#[derive(Fields)]
enum Class {
    Knight,
    Thief,
}

#[derive(Fields)]
struct Item {
    name: &'static str,
    luck: u8,
}

#[derive(Fields)]
struct Player {
    name: &'static str,
    class: Class,
    level: u32,
    guild: Option<&'static str>,
    bag: Vec<Item>,
}

#[derive(Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Rules {
    opens_chest: Rule<Player, bool>,
    gold: Rule<Player, u64>,
    title: Rule<Player, String>,
}

/// A typo in one of these is a compile error. In the file, it is an error with the same words.
impl Default for Rules {
    fn default() -> Self {
        Self {
            opens_chest: rule!(Player -> bool, "class == 'Thief' or any(i.name == 'key' for i in bag)"),
            gold: rule!(Player -> u64, "10 * level + sum(i.luck for i in bag)"),
            title: rule!(Player -> String, "name + ' of ' + (guild ?? 'no guild')"),
        }
    }
}

fn play(path: Option<&str>) -> Result<(), Box<dyn Error>> {
    let rules: Rules = match path {
        Some(path) => toml::from_str(&expr_core::decode(&std::fs::read(path)?)?)?,
        None => Rules::default(),
    };
    let bag = vec![Item { name: "clover", luck: 7 }];
    for player in [
        Player {
            name: "The knight",
            class: Class::Knight,
            level: 12,
            guild: Some("the Tower"),
            bag: Vec::new(),
        },
        Player { name: "The thief", class: Class::Thief, level: 3, guild: None, bag },
    ] {
        let gold = if rules.opens_chest.eval(&player)? { rules.gold.eval(&player)? } else { 0 };
        println!("{} finds {gold} gold", rules.title.eval(&player)?);
    }
    Ok(())
}

fn main() -> ExitCode {
    let path = std::env::args().nth(1);
    if let Err(error) = play(path.as_deref()) {
        eprintln!("error: {}: {error:#}", path.unwrap_or_default());
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}
